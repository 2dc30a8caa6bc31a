//! From the rows of a table to records.

use super::{
    Choices, Row, Table,
    fit::loose,
    named_units::NamedUnits,
    row::{Meanings, Said},
    sheet::Sheet,
    slots::Role,
    summary,
};
use crate::{
    PersonRecord, Placement, Problem, Record, Reference, Roster, SeatRecord, TableKind, Target, UnitRecord,
    read::Reading, row_cells::RowCells, text::fold,
};
use foldhash::HashMap;
use orgline_core::{Code, Field, Input, Refusal};

/// Adds a record for each row of that kind, and gives each such row's place in the roster, unless it is left out.
pub(crate) fn read_rows(
    table: &Table,
    kind: TableKind,
    choices: &Choices,
    reading: &mut Reading,
) -> Result<Vec<Option<usize>>, Refusal> {
    let sheet = Sheet::new(table, kind, choices);
    summary::refuse_lost_columns(&sheet)?;
    let meanings = Meanings::judge(&sheet, &mut reading.roster.advice)?;
    summary::refuse_nameless(&sheet, &meanings.mapping)?;
    summary::record(&sheet, &meanings, reading);
    super::private::note_chosen(&sheet, &meanings.mapping, &mut reading.roster)?;

    let roster = &mut reading.roster;
    match kind {
        TableKind::Units => roster.units.reserve(sheet.rows.len()),
        TableKind::People => roster.people.reserve(sheet.rows.len()),
    }
    let cells = summary::row_cells(&sheet, &meanings);
    let named_units = NamedUnits::of(&sheet, &meanings, &mut roster.advice);
    let mut reader = Reader { sheet: &sheet, meanings: &meanings, roster, named_units };
    let read = |(at, row): (usize, &&Row)| reader.row(row, cells.as_ref().map(|table| RowCells::new(table, at)));
    let places: Vec<Option<usize>> = sheet.rows.iter().enumerate().map(read).collect();
    reader.follow_link_key(&places);
    Ok(places)
}

struct Reader<'r, 't> {
    sheet: &'r Sheet<'t>,
    meanings: &'r Meanings<'r, 't>,
    roster: &'r mut Roster,
    named_units: NamedUnits,
}

impl Reader<'_, '_> {
    fn row(&mut self, row: &Row, cells: Option<RowCells>) -> Option<usize> {
        let (width, node_type) = (self.sheet.columns().len(), self.sheet.kind.node_type());
        if let Some(extra) = (width..row.width()).find(|&column| !row.cell(column).is_empty()) {
            let message = format!("the header has only {width} columns; a cell that holds the delimiter needs quotes");
            self.roster.problems.push(Problem::new(
                &row.location.part((extra + 1).to_string()),
                Code::Invalid,
                message,
            ));
            self.skip_ragged(row);
            return None;
        }
        if self.sheet.columns().all(|column| self.meanings.cell(row, column).is_empty()) {
            return None;
        }
        let mut said = self.meanings.read(row, &mut self.roster.problems);
        said.record.cells = cells;
        if said.is_unusable {
            self.roster.skipped.push((node_type, said.record));
            self.roster.rows_left_out += 1;
            return None;
        }
        if said.lacks_a_value {
            // So that a full import does not take the value for an empty one.
            self.roster.skipped.push((node_type, Record { lacks_only_a_value: true, ..said.record.clone() }));
        }
        Some(match self.sheet.kind {
            TableKind::Units => self.unit(said),
            TableKind::People => self.person(said),
        })
    }

    /// The id of a row with too many cells stands before the stray delimiter, or that many cells further on.
    fn skip_ragged(&mut self, row: &Row) {
        let id_is_first = self.meanings.mapping.column(&Role::Id) == Some(0);
        let shifted = (!id_is_first).then(|| row.last_cells(self.sheet.columns().len()));
        for row in [row].into_iter().chain(&shifted) {
            let mut record = self.meanings.read(row, &mut Vec::new()).record;
            // Its status may be that of another column.
            record.fields.set.retain(|(field, _)| *field != Field::Disabled);
            self.roster.skipped.push((self.sheet.kind.node_type(), record));
        }
        self.roster.rows_left_out += 1;
    }

    fn unit(&mut self, said: Said) -> usize {
        let Said { mut record, parent, path, mention, .. } = said;
        let knows_parents = self.meanings.mapping.has(&Role::Parent) || self.meanings.mapping.has(&Role::Path);
        let mut placement = if knows_parents { Placement::Top } else { Placement::Unknown };
        if let Some((mut names, location)) = path {
            // Beside a name, a path may end with the unit or with its parent.
            match record.text(&Field::Name).map(fold) {
                Some(name) => _ = names.pop_if(|last| fold(last) == name),
                None => names.pop().into_iter().for_each(|name| record.set(Field::Name, Input::Text(name))),
            }
            if !names.is_empty() && !self.meanings.mapping.has(&Role::Parent) {
                placement = Placement::In(Reference::new(Target::Path(names), location).or_create());
            }
        }
        let parent = parent.map_or(placement, Placement::In);
        self.roster.units.push(UnitRecord { record, parent, owner: mention, distinct: false });
        self.roster.units.len() - 1
    }

    fn person(&mut self, said: Said) -> usize {
        let Said { record, units, mut unit_ids, seat, chiefs, superiors, dotted_lines, mention, .. } = said;
        if let ([id], [unit], None) = (&mut unit_ids[..], &units[..], self.sheet.table.type_column) {
            self.named_units.describe(id, unit, &record, self.roster);
        }
        let units = if unit_ids.is_empty() { units.into_iter().map(Reference::or_create).collect() } else { unit_ids };
        let mut seats: Vec<_> = units.into_iter().map(SeatRecord::of).collect();
        // Of several units in one cell, the row's title and marks go to the first.
        match seats.first_mut() {
            Some(first) => *first = SeatRecord { unit: first.unit.take(), ..seat },
            None => seats.push(seat),
        }
        seats.iter_mut().zip(chiefs).for_each(|(seat, is_chief)| seat.chief = Some(is_chief));
        self.roster.people.push(PersonRecord {
            record,
            seats: Some(seats),
            superiors: (!superiors.is_empty()).then_some(superiors),
            dotted_lines,
            colleagues: Vec::new(),
            stand_in: mention,
        });
        self.roster.people.len() - 1
    }

    /// Has each link that gives a value of the link's key name that row's record.
    fn follow_link_key(&mut self, places: &[Option<usize>]) {
        let Some(column) = self.meanings.mapping.link_key else { return };
        let keys = self.sheet.rows.iter().map(|row| loose(row.cell(column)));
        let by_key: HashMap<String, Option<usize>> = keys.zip(places.iter().copied()).collect();
        let follow = |link: &mut Reference| {
            let Target::Text(text) = &link.target else { return };
            match by_key.get(&loose(text)) {
                Some(Some(at)) => link.target = Target::Record(*at),
                Some(None) => *link = Reference::to_skipped(link.location.clone()),
                // Such a value must not be taken for an id of the same spelling.
                None => link.is_unknown = true,
            }
        };
        for &at in places.iter().flatten() {
            match self.sheet.kind {
                TableKind::People => self.roster.people[at].superiors.iter_mut().flatten().for_each(follow),
                TableKind::Units => {
                    if let Placement::In(parent) = &mut self.roster.units[at].parent {
                        follow(parent);
                    }
                }
            }
        }
    }
}
