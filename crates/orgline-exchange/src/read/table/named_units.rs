//! The units that rows of people give both an id and a name.

use super::{row::Meanings, sheet::Sheet, slots::Role};
use crate::{
    Placement, Problem, Record, Reference, Roster, Target, UnitRecord,
    advice::{Advice, Remedy},
    hint,
    read::vocabulary::plain,
    text::{fold, quote, split_path},
};
use foldhash::{HashMap, HashSet};
use orgline_core::{Code, Field};

#[derive(Default)]
pub(super) struct NamedUnits {
    /// For each id, the name that most of its rows give.
    names: HashMap<String, String>,
    described: HashSet<(String, Target)>,
    are_codes: bool,
}

fn names_of(unit: &Reference) -> Vec<String> {
    match (&unit.split, &unit.target) {
        (Some(split), _) => split.names.clone(),
        (None, Target::Text(text)) => split_path(text),
        (None, Target::Path(names)) => names.clone(),
        (None, _) => Vec::new(),
    }
}

impl NamedUnits {
    pub(super) fn of(sheet: &Sheet, meanings: &Meanings, advice: &mut Advice) -> NamedUnits {
        let mapping = &meanings.mapping;
        let (Some(ids), Some(units)) = (mapping.span(&Role::UnitId), mapping.span(&Role::Unit)) else {
            advice.remedies.extend(mapping.span(&Role::UnitId).map(|ids| {
                let text =
                    format!("import the units first, or pass {} to do without them", hint::pair("map", "unit-id", ""));
                Remedy::for_column(&ids.label, Code::NotFound, text)
            }));
            return NamedUnits::default();
        };
        // For each id and name, how many rows give them, and the first that does.
        let mut votes = HashMap::<_, (usize, usize)>::default();
        for (at, row) in sheet.rows.iter().enumerate() {
            let last =
                units.columns.iter().rev().map(|&column| meanings.cell(row, column)).find(|cell| !cell.is_empty());
            let id = ids.text(|column| meanings.cell(row, column));
            last.into_iter().for_each(|cell| votes.entry((id.clone(), cell)).or_insert((0, at)).0 += 1);
        }
        let mut votes: Vec<_> = votes.into_iter().collect();
        votes.sort_unstable_by_key(|&(_, (count, first))| (count, std::cmp::Reverse(first)));
        let last_name =
            |cell: &str| if units.columns.len() > 1 { Some(cell.into()) } else { meanings.units.names(cell).pop() };
        let names = votes.into_iter().filter_map(|((id, cell), _)| Some((id.into_owned(), last_name(cell)?))).collect();

        let text = format!("to go by the names alone, pass {}", hint::pair("map", "unit-id", ""));
        advice.remedies.push(Remedy::for_column(&units.label, Code::Conflict, text));
        NamedUnits { names, described: HashSet::default(), are_codes: plain(&ids.label).ends_with("code") }
    }

    /// Adds the unit's record, unless an earlier row has. If the id is that of another unit, the person is put in neither.
    pub(super) fn describe(&mut self, link: &mut Reference, unit: &Reference, person: &Record, roster: &mut Roster) {
        let Target::Text(id) = link.target.clone() else { return };
        let key = (id, unit.target.clone());
        if self.described.contains(&key) {
            return;
        }
        let (id, mut names) = (&key.0, names_of(unit));
        let Some(name) = names.pop() else { return };
        if let Some(usual) = self.names.get(id).filter(|usual| fold(usual) != fold(&name)) {
            let message = format!("the unit {} is {} elsewhere, and {} here", quote(id), quote(usual), quote(&name));
            roster.problems.push(Problem::new(&unit.location, Code::Conflict, message));
            *link = Reference::to_skipped(link.location.clone());
            return;
        }
        let mut record = Record::at(unit.location.clone());
        match self.are_codes {
            true => record.set_text(Field::Code, id),
            false => record.id = Some(id.clone()),
        }
        record.set_text(Field::Name, &name);
        record.cells = person.cells.as_ref().map(|cells| cells.of_their_unit());
        let above = (!names.is_empty()).then(|| Reference::new(Target::Path(names), unit.location.clone()).or_create());
        let parent = above.map_or(Placement::Unknown, Placement::In);
        roster.units.push(UnitRecord { record, parent, ..UnitRecord::default() });
        self.described.insert(key);
    }
}
