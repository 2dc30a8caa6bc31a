//! Which columns fill which field: what the caller chose, then what the headers say, and attributes for the rest.

use super::{
    Choices, Table, cells,
    choices::Purpose,
    headers::{Meaning, Part, meaning},
    vocabulary::{LOGINS, Role, SLOTS, Slot},
};
use crate::{
    MappedColumn, TableKind,
    columns::Columns,
    read::secrets::is_secret,
    text::{quote, squeeze},
};
use foldhash::HashSet;
use orgline_core::{Code, Field, Refusal, Text};

/// The columns of one field.
pub(super) struct Span {
    pub(super) slot: &'static Slot,
    pub(super) columns: Vec<usize>,
    /// The columns are a given name and a family name, in that order.
    pub(super) is_split_name: bool,
    /// The headers, for the location of a problem.
    pub(super) label: Text,
}

pub(super) struct Mapping {
    pub(super) spans: Vec<Span>,
    pub(super) attributes: Vec<(usize, Text)>,
    /// Each column, and what it is used for.
    pub(super) shown: Vec<MappedColumn>,
    ids: Ids,
}

/// Whether the ids of people are what they sign in as.
#[derive(Clone, Copy)]
enum Ids {
    Lasting,
    Logins,
    /// A `User ID` is a number in some systems, and a login in others.
    Either,
}

impl Mapping {
    pub(super) fn new(table: &Table, kind: TableKind, choices: &Choices) -> Result<Mapping, Refusal> {
        let header = &table.header;
        let mut mapping = Mapping { spans: Vec::new(), attributes: Vec::new(), shown: Vec::new(), ids: Ids::Lasting };
        let mut uses: Vec<Vec<&str>> = vec![Vec::new(); header.len()];
        table.type_column.into_iter().for_each(|column| uses[column].push("type"));
        let mut keys = vec![None; header.len()];
        for (purpose, columns) in choices.fitting(header, kind) {
            let name = match &purpose {
                Purpose::Slot(slot) => {
                    mapping.add(slot, &columns, false);
                    slot.name
                }
                Purpose::Attribute(key) => {
                    columns.iter().for_each(|&column| keys[column].clone_from(key));
                    "attribute"
                }
                Purpose::Dropped => "dropped",
            };
            columns.iter().for_each(|&column| uses[column].push(name));
        }
        let is_filled =
            |column: usize| table.rows.iter().any(|row| table.is_of(row, kind) && !row.cell(column).is_empty());
        let meanings: Vec<(usize, Meaning)> = (0..header.len())
            .filter(|&column| uses[column].is_empty())
            .filter_map(|column| Some((column, meaning(&header[column], kind)?)))
            .filter(|(column, meaning)| suits_values(table, *column, meaning.slot, choices))
            .collect();
        for slot in SLOTS.iter().filter(|slot| !mapping.has(&slot.role)).collect::<Vec<_>>() {
            let mut candidates: Vec<_> = meanings.iter().copied().filter(|(_, meaning)| meaning.slot == slot).collect();
            if candidates.len() > 1 && candidates.iter().any(|&(column, _)| is_filled(column)) {
                candidates.retain(|&(column, meaning)| meaning.part != Part::Whole || is_filled(column));
            }
            if let Some((columns, is_split_name)) = best(table, slot, candidates)? {
                columns.iter().for_each(|&column| uses[column].push(slot.name));
                mapping.add(slot, &columns, is_split_name);
            }
        }
        if let Some((column, slot)) = mapping.parent_by_prefix(table, &uses).zip(Slot::with(&Role::Parent))
            && kind == TableKind::Units
        {
            uses[column].push(slot.name);
            mapping.add(slot, &[column], false);
        }
        if kind == TableKind::People {
            mapping.find_login(table, &meanings, &mut uses);
        }
        mapping.spans.retain(|span| !span.columns.is_empty());
        for span in &mut mapping.spans {
            span.label =
                span.columns.iter().map(|&column| label(header, column)).collect::<Vec<_>>().join(" + ").into();
        }
        let mut taken = HashSet::default();
        for (column, mut uses) in uses.into_iter().enumerate() {
            let label = label(header, column);
            let named = label.strip_prefix("attributes.").filter(|key| !key.is_empty());
            if uses.is_empty() && !is_filled(column) && (header[column].is_empty() || table.type_column.is_some()) {
                continue;
            } else if uses.is_empty() {
                uses.push(if named.is_none() && is_secret(&label) { "dropped" } else { "attribute" });
            }
            if uses.contains(&"attribute") {
                let mut key = keys[column].take().unwrap_or_else(|| named.unwrap_or(&label).to_owned());
                if header[column].is_empty() || !taken.insert(key.clone()) {
                    key = format!(
                        "{}column {}",
                        if header[column].is_empty() { "".into() } else { key + ", " },
                        column + 1
                    );
                }
                mapping.attributes.push((column, key.into()));
            }
            mapping.shown.push(MappedColumn { column: label, field: uses.join(", ") });
        }
        Ok(mapping)
    }

    fn add(&mut self, slot: &'static Slot, columns: &[usize], is_split_name: bool) {
        match self.spans.iter_mut().find(|span| span.slot == slot) {
            Some(span) => span.columns.extend(columns),
            None => self.spans.push(Span { slot, columns: columns.into(), is_split_name, label: Text::default() }),
        }
    }

    /// The login is the id's own column, or else the best of those that could have been the id.
    fn find_login(&mut self, table: &Table, meanings: &[(usize, Meaning)], uses: &mut [Vec<&str>]) {
        let is_login = |column: usize| LOGINS.split(' ').any(|word| squeeze(&table.header[column]).ends_with(word));
        let could_be_id =
            |column: usize| meaning(&table.header[column], TableKind::People).is_some_and(|m| m.slot.role == Role::Id);
        let id = self.spans.iter().find(|span| span.slot.role == Role::Id);
        self.ids = match id.map(|id| &id.columns[..]) {
            Some(&[column]) if is_login(column) && could_be_id(column) => Ids::Logins,
            Some(&[column]) if squeeze(&table.header[column]) == "userid" => Ids::Either,
            _ => Ids::Lasting,
        };

        let spare = meanings.iter().filter(|(column, m)| m.slot.role == Role::Id && uses[*column].is_empty());
        let login = spare.filter(|(column, _)| is_login(*column)).min_by_key(|(_, meaning)| meaning.rank);
        let role = Role::Value(Field::Login);
        if let Some((&(column, _), slot)) = login.zip(Slot::with(&role)).filter(|_| !self.has(&role)) {
            self.add(slot, &[column], false);
            uses[column].push(slot.name);
            // Programs may read it from the attributes, where such a column has always gone.
            uses[column].extend(table.type_column.is_none().then_some("attribute"));
        }
    }

    /// Whether that value of the id's column is a login.
    pub(super) fn is_login(&self, id: &str) -> bool {
        let count = |is_counted: fn(char) -> bool| id.chars().filter(|&letter| is_counted(letter)).count();
        match self.ids {
            Ids::Lasting => false,
            Ids::Logins => true,
            Ids::Either => {
                !self.has(&Role::Value(Field::Login)) && count(char::is_alphabetic) > count(char::is_numeric)
            }
        }
    }

    /// Says what the table speaks of, even where all its cells are empty.
    pub(super) fn declare(&self, kind: TableKind, columns: &mut Columns) {
        let node_type = kind.node_type();
        columns.people |= kind == TableKind::People;
        columns.units |= kind == TableKind::Units;
        self.attributes.iter().for_each(|(_, key)| columns.add(node_type, &Field::Attribute(key.clone())));
        for span in &self.spans {
            match &span.slot.role {
                Role::Value(field) => columns.add(node_type, field),
                Role::Unit | Role::UnitId => columns.seats = true,
                Role::JobTitle => columns.job_title = true,
                Role::Chief => columns.chief = true,
                Role::Superior => columns.superiors = true,
                Role::DottedLine => columns.dotted_lines = true,
                Role::StandIn => columns.stand_in = true,
                Role::Owner => columns.owner = true,
                Role::Enabled => columns.active = true,
                Role::Id | Role::Name | Role::Dn | Role::Parent | Role::Path | Role::Primary | Role::Attributes => {}
            }
        }
    }

    pub(super) fn has(&self, role: &Role) -> bool {
        self.spans.iter().any(|span| span.slot.role == *role)
    }

    /// Where codes grow with depth, as those of regions and cost centres do, the parent's is in the column that holds
    /// the longest start of each row's own.
    fn parent_by_prefix(&self, table: &Table, uses: &[Vec<&str>]) -> Option<usize> {
        if self.has(&Role::Parent) || self.has(&Role::Path) {
            return None;
        }
        let own = self.spans.iter().find(|span| matches!(span.slot.role, Role::Id | Role::Value(Field::Code)))?;
        let own = *own.columns.first()?;
        let length = |column: usize| {
            let mut rows = table.rows.iter().map(|row| (row.cell(own), row.cell(column)));
            rows.try_fold(0, |sum, (own, cell)| (own.starts_with(cell) && own != cell).then_some(sum + cell.len()))
        };
        let is_code = |text: &str| ["code", "id", "编码", "代码"].iter().any(|word| squeeze(text).ends_with(word));
        let free = (0..uses.len()).filter(|&column| uses[column].is_empty() && is_code(&table.header[column]));
        free.filter_map(|column| Some((length(column).filter(|&sum| sum > 0)?, column))).max().map(|(_, column)| column)
    }
}

fn label(header: &[String], column: usize) -> String {
    if header[column].is_empty() { (column + 1).to_string() } else { header[column].clone() }
}

/// `Type` is a unit's kind only if it holds kinds.
fn suits_values(table: &Table, column: usize, slot: &Slot, choices: &Choices) -> bool {
    let is_kind = |cell: &str| cell.is_empty() || choices.is_empty_marker(cell) || cells::unit_kind(cell).is_some();
    slot.role != Role::Value(Field::Kind) || table.rows.iter().all(|row| is_kind(row.cell(column)))
}

/// The columns that a field is read from, and whether they are the halves of a name.
fn best(table: &Table, slot: &Slot, mut all: Vec<(usize, Meaning)>) -> Result<Option<(Vec<usize>, bool)>, Refusal> {
    all.sort_by_key(|(_, meaning)| (meaning.part, meaning.rank));
    let levels: Vec<usize> = all.iter().filter(|(_, m)| matches!(m.part, Part::Level(_))).map(|(at, _)| *at).collect();
    if levels.len() > 1 || !levels.is_empty() && levels.len() == all.len() {
        return Ok(Some((levels, false)));
    }
    let first = |part| all.iter().find(|(_, meaning)| meaning.part == part).copied();
    let header = |column: usize| squeeze(&table.header[column]);
    Ok(Some(match (first(Part::Whole), first(Part::GivenName), first(Part::FamilyName)) {
        // Beside a surname, a plain `Name` is the given name.
        (Some((name, _)), None, Some((family, _)))
            if header(name).ends_with("name") && !header(name).contains("full") =>
        {
            (vec![name, family], true)
        }
        (Some((column, chosen)), ..) => {
            let differs = |other: usize| table.rows.iter().any(|row| row.cell(other) != row.cell(column));
            let is_tied =
                |&&(other, m): &&(usize, Meaning)| m.part == Part::Whole && m.rank == chosen.rank && differs(other);
            if let Some(&(other, _)) = all.iter().find(is_tied) {
                let [one, other] = [column, other].map(|at| format!("{} ({})", at + 1, quote(&table.header[at])));
                let (field, number) = (slot.name, column + 1);
                let message = format!(
                    "the columns {one} and {other} could both be the {field}; pick one, as in --map {field}={number}"
                );
                return Err(Refusal::new(Code::Ambiguous, message));
            }
            (vec![column], false)
        }
        (None, Some((given, _)), Some((family, _))) => (vec![given, family], true),
        (None, Some((half, _)), None) | (None, None, Some((half, _))) => (vec![half], false),
        (None, None, None) => return Ok(None),
    }))
}
