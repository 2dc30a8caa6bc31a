//! From the rows of a table to records.

use super::{
    Choices, Row, Table, cells,
    mapping::{Mapping, Span},
    vocabulary::Role,
};
use crate::{
    Dn, Location, Mention, PersonRecord, Placement, Problem, Record, Reference, Roster, SeatRecord, TableKind, Target,
    UnitRecord,
    read::{Reading, secrets},
    text::{first_few, fold, quote, split_list, split_path, squeeze, tidy, tidy_name},
};
use foldhash::HashSet;
use orgline_core::{Code, Field, Input, Refusal};
use serde_json::Value;
use std::borrow::Cow;

/// Adds a record for each row of that kind, and gives each row's place in the roster, unless it is left out.
pub(crate) fn read_rows(
    table: &Table,
    kind: TableKind,
    choices: &Choices,
    reading: &mut Reading,
) -> Result<Vec<Option<usize>>, Refusal> {
    let mapping = Mapping::new(table, kind, choices)?;
    let keys = [Role::Id, Role::Name, Role::Path].into_iter();
    if !keys.chain([Field::Email, Field::ExternalId, Field::Code].map(Role::Value)).any(|role| mapping.has(&role)) {
        choices.all_used(&table.header)?;
        let columns = first_few(table.header.iter().map(|text| quote(text)), 12);
        return Err(Refusal::invalid(format!("none of {columns} is known as the name or id; pass --map name=COLUMN")));
    }
    let shown: HashSet<_> = reading.mapping.iter().map(|known| (known.column.clone(), known.field.clone())).collect();
    let unshown = mapping.shown.iter().filter(|new| !shown.contains(&(new.column.clone(), new.field.clone())));
    reading.mapping.extend(unshown.cloned());
    mapping.declare(kind, &mut reading.roster.columns);
    reading.roster.is_export |= table.type_column.is_some();

    let mut reader = Reader { table, mapping, choices, roster: &mut reading.roster, named_units: HashSet::default() };
    Ok(table.rows.iter().map(|row| table.is_of(row, kind).then(|| reader.row(row, kind))?).collect())
}

struct Reader<'r> {
    table: &'r Table,
    mapping: Mapping,
    choices: &'r Choices<'r>,
    roster: &'r mut Roster,
    /// The units that rows of people have given both an id and a name.
    named_units: HashSet<(String, Target)>,
}

/// What one row says.
#[derive(Default)]
struct Said {
    record: Record,
    parent: Option<Reference>,
    path: Option<(Vec<String>, Location)>,
    units: Vec<Reference>,
    unit_ids: Vec<Reference>,
    seat: SeatRecord,
    superiors: Vec<Reference>,
    dotted_lines: Vec<Reference>,
    /// A unit's owner, or a person's stand-in.
    mention: Mention,
}

impl Said {
    fn at(row: &Row) -> Said {
        Said { record: Record::at(row.location.clone()), ..Said::default() }
    }
}

impl Reader<'_> {
    fn row(&mut self, row: &Row, kind: TableKind) -> Option<usize> {
        let mut said = Said::at(row);
        let problems = self.roster.problems.len();
        let width = self.table.header.len();
        if let Some(extra) = (width..row.width()).find(|&column| !row.cell(column).is_empty()) {
            let message = format!("the header has only {width} columns; a cell that holds the delimiter needs quotes");
            self.roster.problems.push(Problem::new(
                &row.location.part((extra + 1).to_string()),
                Code::Invalid,
                message,
            ));
            self.skip_ragged(row, kind);
            return None;
        }
        for span in &self.mapping.spans {
            if let Err(message) = self.span(row, span, &mut said) {
                self.roster.problems.push(Problem::new(&row.location.part(span.label.clone()), Code::Invalid, message));
            }
        }
        for (column, key) in &self.mapping.attributes {
            let cell = self.cell(row, *column);
            if !cell.is_empty() {
                let typed = row.is_json(*column).then(|| serde_json::from_str(cell).ok()).flatten();
                let mut value = typed.unwrap_or_else(|| Value::String(tidy(cell).into()));
                secrets::scrub(&mut value);
                said.record.set(Field::Attribute(key.clone()), Input::Json(value));
            }
        }
        let is_blank = || (0..width).all(|column| self.cell(row, column).is_empty());
        if is_blank() {
            return None;
        }
        if self.roster.problems.len() > problems {
            self.roster.skipped.push((kind.node_type(), said.record));
            return None;
        }
        Some(match kind {
            TableKind::Units => self.unit(said),
            TableKind::People => self.person(said),
        })
    }

    /// The id of a row with too many cells stands before the stray delimiter, or that many cells further on.
    fn skip_ragged(&mut self, row: &Row, kind: TableKind) {
        let id_is_first = self.mapping.spans.iter().any(|span| span.slot.role == Role::Id && span.columns == [0]);
        let shifted = (!id_is_first).then(|| row.last_cells(self.table.header.len()));
        for row in [row].into_iter().chain(&shifted) {
            let mut said = Said::at(row);
            self.mapping.spans.iter().for_each(|span| drop(self.span(row, span, &mut said)));
            // Its status may be that of another column.
            said.record.fields.set.retain(|(field, _)| *field != Field::Disabled);
            self.roster.skipped.push((kind.node_type(), said.record));
        }
    }

    fn cell<'c>(&self, row: &'c Row, column: usize) -> &'c str {
        Some(row.cell(column)).filter(|cell| !self.choices.is_empty_marker(cell)).unwrap_or_default()
    }

    fn span(&self, row: &Row, span: &Span, said: &mut Said) -> Result<(), String> {
        let role = &span.slot.role;
        let filled = || span.columns.iter().map(|&column| self.cell(row, column)).filter(|cell| !cell.is_empty());
        let text: Cow<str> = match span.columns[..] {
            [column] => self.cell(row, column).into(),
            [given, family] if span.is_split_name => {
                cells::full_name(self.cell(row, given), self.cell(row, family)).into()
            }
            _ => cells::joined(&filled().collect::<Vec<_>>()).into(),
        };
        if text.is_empty() {
            return Ok(());
        }
        let is_export = self.table.type_column.is_some();
        if !is_export {
            let is_digits = matches!(role, Role::Id | Role::Value(Field::Code | Field::ExternalId | Field::Mobile));
            filled().try_for_each(|cell| cells::intact(cell, is_digits))?;
        }
        let location = || row.location.part(span.label.clone());
        let to = |text: String| Reference::new(Target::Text(text), location());
        let levels = (span.columns.len() > 1).then(|| filled().map(tidy_name).collect::<Vec<_>>());
        let place = |names| Reference::new(Target::Path(names), location());
        let list =
            || split_list(&text).into_iter().filter(|item| !self.choices.is_empty_marker(item)).map(to).collect();
        match role {
            Role::Id => (said.record.id_is_login, said.record.id) = (self.mapping.is_login(&text), Some(text.into())),
            Role::Value(Field::Login) if !is_export && cells::is_placeholder(&text) => {}
            Role::Name if is_export => said.record.set(Field::Name, Input::Text(tidy(&text).into())),
            Role::Name => said.record.set(Field::Name, Input::Text(tidy_name(&text))),
            Role::Dn => said.record.dn = Some(Dn::parse(&text).ok_or_else(|| format!("{} is no DN", quote(&text)))?),
            Role::Parent => said.parent = Some(levels.map_or_else(|| to(text.into()), place)),
            Role::Path => said.path = Some((levels.unwrap_or_else(|| split_path(&text)), location())),
            Role::Unit => said.units = levels.map_or_else(list, |names| vec![place(names)]),
            Role::UnitId => said.unit_ids = list(),
            Role::Superior => said.superiors = list(),
            Role::DottedLine => said.dotted_lines = list(),
            Role::Owner | Role::StandIn => said.mention = Mention::Set(Box::new(to(text.into()))),
            Role::JobTitle if is_export => said.seat.job_title = Some(Some(tidy(&text).into())),
            Role::JobTitle => said.seat.job_title = Some(Some(tidy_name(&text))),
            Role::Primary => said.seat.primary = cells::flag(&text)?,
            Role::Chief => said.seat.chief = Some(cells::flag(&text)?),
            Role::Enabled => said.record.set(Field::Disabled, Input::Flag(!cells::flag(&text)?)),
            Role::Value(field) => said.record.set(field.clone(), cells::input(field, &text)?),
            Role::Attributes => {
                let mut attributes = serde_json::from_str(&text).unwrap_or(Value::Bool(false));
                if !is_export {
                    secrets::scrub(&mut attributes);
                }
                if !attributes.is_null() {
                    said.record.fields.merge_attributes(attributes).map_err(|refusal| refusal.message)?;
                }
            }
        }
        Ok(())
    }

    fn unit(&mut self, said: Said) -> usize {
        let Said { mut record, parent, path, mention, .. } = said;
        let knows_parents = self.mapping.has(&Role::Parent) || self.mapping.has(&Role::Path);
        let mut placement = if knows_parents { Placement::Top } else { Placement::Unknown };
        if let Some((mut names, location)) = path {
            // Beside a name, a path may end with the unit or with its parent.
            match record.text(&Field::Name).map(fold) {
                Some(name) => _ = names.pop_if(|last| fold(last) == name),
                None => names.pop().into_iter().for_each(|name| record.set(Field::Name, Input::Text(name))),
            }
            if !names.is_empty() && !self.mapping.has(&Role::Parent) {
                placement = Placement::In(Reference::new(Target::Path(names), location).or_create());
            }
        }
        let parent = parent.map_or(placement, Placement::In);
        self.roster.units.push(UnitRecord { record, parent, owner: mention, distinct: false });
        self.roster.units.len() - 1
    }

    fn person(&mut self, said: Said) -> usize {
        let Said { record, units, unit_ids, seat, superiors, dotted_lines, mention, .. } = said;
        if let ([id], [unit], None) = (&unit_ids[..], &units[..], self.table.type_column) {
            self.name_unit(id, unit);
        }
        let units = if unit_ids.is_empty() { units.into_iter().map(Reference::or_create).collect() } else { unit_ids };
        let mut seats: Vec<_> = units.into_iter().map(SeatRecord::of).collect();
        // Of several units in one cell, the row's title and marks go to the first.
        match seats.first_mut() {
            Some(first) => *first = SeatRecord { unit: first.unit.take(), ..seat },
            None => seats.push(seat),
        }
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

    /// A row that gives both the id and the name of its unit describes that unit.
    fn name_unit(&mut self, id: &Reference, unit: &Reference) {
        let (Target::Text(id), target) = (&id.target, &unit.target) else { return };
        let mut names = match target {
            _ if !self.named_units.insert((id.clone(), target.clone())) => return,
            Target::Text(text) => split_path(text),
            Target::Path(names) => names.clone(),
            _ => return,
        };
        let mut record = Record::at(unit.location.clone());
        let is_code = |span: &Span| span.slot.role == Role::UnitId && squeeze(&span.label).ends_with("code");
        match self.mapping.spans.iter().any(is_code) {
            true => record.set_text(Field::Code, id),
            false => record.id = Some(id.clone()),
        }
        names.pop().into_iter().for_each(|name| record.set_text(Field::Name, &name));
        let above = (!names.is_empty()).then(|| Reference::new(Target::Path(names), unit.location.clone()).or_create());
        let parent = above.map_or(Placement::Unknown, Placement::In);
        self.roster.units.push(UnitRecord { record, parent, ..UnitRecord::default() });
    }
}
