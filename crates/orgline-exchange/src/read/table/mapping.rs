//! Which columns fill which field: what the caller chose, then what the headers say, then what the values show. The
//! rest are attributes.

use super::{
    Row, by_header, by_values, cells,
    choices::Purpose,
    headers::meaning,
    links,
    sheet::Sheet,
    slots::{Role, Slot},
};
use crate::{
    MappedColumn, TableKind,
    advice::Advice,
    columns::Columns,
    read::{
        secrets::is_secret,
        vocabulary::{LOGIN_ENDINGS, plain},
    },
};
use foldhash::HashSet;
use orgline_core::{Field, Refusal, Text};
use std::borrow::Cow;

pub(super) const ATTRIBUTE: &str = "attribute";
pub(super) const DROPPED: &str = "dropped";

/// The columns of one field.
pub(super) struct Span {
    pub(super) slot: &'static Slot,
    pub(super) columns: Vec<usize>,
    /// The columns are a given name and then family names.
    pub(super) is_split_name: bool,
    /// Its headers left no doubt, so no import has ever kept these columns as attributes.
    pub(super) is_customary: bool,
    /// The headers, for the location of a problem.
    pub(super) label: Text,
}

impl Span {
    /// Its cells as one text. `cell` gives that of a column.
    pub(super) fn text<'c>(&self, cell: impl Fn(usize) -> &'c str) -> Cow<'c, str> {
        let joined = |columns: &[usize]| {
            cells::joined(&columns.iter().map(|&at| cell(at)).filter(|text| !text.is_empty()).collect::<Vec<_>>())
        };
        match &self.columns[..] {
            [column] => cell(*column).into(),
            [given, family @ ..] if self.is_split_name => cells::full_name(cell(*given), &joined(family)).into(),
            columns => joined(columns).into(),
        }
    }
}

pub(super) struct Mapping {
    pub(super) spans: Vec<Span>,
    pub(super) attributes: Vec<(usize, Text)>,
    /// The fields that the caller has read from no column.
    pub(super) unread: Vec<&'static Slot>,
    /// For each column, the names of its fields, `attribute` or `dropped`.
    pub(super) uses: Vec<Vec<&'static str>>,
    /// For each column, whether the caller said what it is.
    pub(super) is_chosen: Vec<bool>,
    /// The column whose values the superiors or parents give, where that is no key which the directory keeps.
    pub(super) link_key: Option<usize>,
    /// The names are written like `Ada Byron (1001)`.
    pub(super) has_ids_in_names: bool,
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
    pub(super) fn new(sheet: &Sheet, advice: &mut Advice) -> Result<Mapping, Refusal> {
        let (mapping, outcome) = Mapping::as_far_as_known(sheet, advice);
        outcome.map(|()| mapping)
    }

    /// With a refusal, it holds only what the choices and the headers decide.
    pub(super) fn as_far_as_known(sheet: &Sheet, advice: &mut Advice) -> (Mapping, Result<(), Refusal>) {
        let width = sheet.columns().len();
        let mut mapping = Mapping {
            spans: Vec::new(),
            attributes: Vec::new(),
            unread: Vec::new(),
            uses: vec![Vec::new(); width],
            is_chosen: vec![false; width],
            link_key: None,
            has_ids_in_names: false,
            ids: Ids::Lasting,
        };
        sheet.table.type_column.into_iter().for_each(|column| mapping.uses[column].push("type"));
        let keys = mapping.apply_choices(sheet);
        if let Err(refusal) = by_header::choose(sheet, &mut mapping) {
            return (mapping, Err(refusal));
        }
        if !sheet.table.is_literal {
            by_values::choose_names(sheet, &mut mapping, advice);
            links::judge(sheet, &mut mapping, advice);
            by_values::choose_rest(sheet, &mut mapping, advice);
        }
        if sheet.kind == TableKind::People {
            mapping.find_login(sheet);
        }
        mapping.unread = mapping.spans.extract_if(.., |span| span.columns.is_empty()).map(|span| span.slot).collect();
        mapping.keep_the_rest(sheet, keys);
        (mapping, Ok(()))
    }

    /// Gives the keys that the caller chose for attributes.
    fn apply_choices(&mut self, sheet: &Sheet) -> Vec<Option<String>> {
        let mut keys = vec![None; self.uses.len()];
        for (purpose, columns, is_split_name) in sheet.choices.fitting(&sheet.table.header, sheet.kind) {
            match &purpose {
                Purpose::Slot(slot) => self.add(sheet, slot, &columns).is_split_name = is_split_name,
                Purpose::Attribute(key) => columns.iter().for_each(|&column| {
                    keys[column].clone_from(key);
                    self.uses[column].push(ATTRIBUTE);
                }),
                Purpose::Dropped => columns.iter().for_each(|&column| self.uses[column].push(DROPPED)),
            }
            columns.iter().for_each(|&column| self.is_chosen[column] = true);
        }
        keys
    }

    /// With no columns, it keeps the field from being recognised.
    pub(super) fn add(&mut self, sheet: &Sheet, slot: &'static Slot, columns: &[usize]) -> &mut Span {
        columns.iter().for_each(|&column| self.uses[column].push(slot.name));
        let at = self.spans.iter().position(|span| span.slot == slot).unwrap_or_else(|| {
            let label = Text::default();
            self.spans.push(Span { slot, columns: Vec::new(), is_split_name: false, is_customary: false, label });
            self.spans.len() - 1
        });
        let span = &mut self.spans[at];
        span.columns.extend(columns);
        span.label = span.columns.iter().map(|&column| sheet.label(column)).collect::<Vec<_>>().join(" + ").into();
        span
    }

    pub(super) fn add_as(&mut self, sheet: &Sheet, role: &Role, column: usize) {
        Slot::with(role).into_iter().for_each(|slot| _ = self.add(sheet, slot, &[column]));
    }

    fn keep_the_rest(&mut self, sheet: &Sheet, mut keys: Vec<Option<String>>) {
        let mut taken = HashSet::default();
        for column in sheet.columns() {
            let (header, label) = (sheet.header(column), sheet.label(column));
            let named = label.strip_prefix("attributes.").filter(|key| !key.is_empty());
            let says_more = self.role_of(column).is_some_and(Role::says_more);
            let is_blank = || sheet.rows.iter().all(|row| row.cell(column).is_empty());
            let uses = &mut self.uses[column];
            if uses.is_empty() {
                let is_optional = header.is_empty() || sheet.table.type_column.is_some();
                if sheet.is_kept_elsewhere(column) || (is_optional && is_blank()) {
                    continue;
                }
                uses.push(if named.is_none() && is_secret(&label) { DROPPED } else { ATTRIBUTE });
            } else if says_more && !uses.contains(&ATTRIBUTE) && !uses.contains(&DROPPED) {
                uses.push(ATTRIBUTE);
            }
            if uses.contains(&ATTRIBUTE) {
                let key = keys[column].take().unwrap_or_else(|| named.unwrap_or(&label).to_owned());
                let key = match () {
                    _ if header.is_empty() && key == label => format!("column {}", column + 1),
                    _ if !taken.insert(key.clone()) => format!("{key}, column {}", column + 1),
                    _ => key,
                };
                self.attributes.push((column, key.into()));
            }
        }
    }

    /// Each column, and what it is used for.
    pub(super) fn shown(&self, sheet: &Sheet) -> impl Iterator<Item = MappedColumn> {
        let used = self.uses.iter().enumerate().filter(|(_, uses)| !uses.is_empty());
        used.map(|(column, uses)| MappedColumn { column: sheet.label(column), field: uses.join(", ") })
    }

    /// The login is the id's own column, or else the best of those that could have been the id.
    fn find_login(&mut self, sheet: &Sheet) {
        let login = |column: usize| {
            let header = plain(sheet.header(column));
            let meaning = meaning(sheet.header(column), TableKind::People).filter(|it| it.slot.role == Role::Id)?;
            LOGIN_ENDINGS.ranked().any(|(_, word)| header.ends_with(word)).then_some(meaning)
        };
        self.ids = match self.column(&Role::Id) {
            Some(column) if login(column).is_some() => Ids::Logins,
            Some(column) if plain(sheet.header(column)) == "userid" => Ids::Either,
            _ => Ids::Lasting,
        };

        let spare = self.unused().filter_map(|column| Some((column, login(column)?)));
        let is_shared = |column: usize| sheet.distinct(column).len() < sheet.values(column).count();
        let spare = spare.filter(|(column, meaning)| {
            !meaning.is_tentative || (by_header::bears_out(sheet, *column, meaning) && !is_shared(*column))
        });
        let role = Role::Value(Field::Login);
        if let Some((column, meaning)) = spare.min_by_key(|(_, meaning)| meaning.rank).filter(|_| !self.has(&role)) {
            Slot::with(&role)
                .into_iter()
                .for_each(|slot| self.add(sheet, slot, &[column]).is_customary = !meaning.is_tentative);
            // Programs may read it from the attributes, where such a column has always gone.
            let is_kept = sheet.table.type_column.is_none() && !sheet.is_kept_elsewhere(column);
            self.uses[column].extend(is_kept.then_some(ATTRIBUTE));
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
                Role::Enabled | Role::Status | Role::AccountControl => columns.active[node_type as usize] = true,
                Role::TerminationDate | Role::HireDate => {}
                Role::Id | Role::Name | Role::Dn | Role::Parent | Role::Path | Role::Primary | Role::Attributes => {}
            }
        }
    }

    pub(super) fn span(&self, role: &Role) -> Option<&Span> {
        self.spans.iter().find(|span| span.slot.role == *role)
    }

    pub(super) fn has(&self, role: &Role) -> bool {
        self.span(role).is_some()
    }

    /// Of a field that is read from just one.
    pub(super) fn column(&self, role: &Role) -> Option<usize> {
        self.span(role).and_then(|span| <[usize; 1]>::try_from(&span.columns[..]).ok()).map(|[column]| column)
    }

    pub(super) fn role_of(&self, column: usize) -> Option<&'static Role> {
        self.spans.iter().find(|span| span.columns.contains(&column)).map(|span| &span.slot.role)
    }

    pub(super) fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.uses.len()).filter(|&column| self.uses[column].is_empty())
    }

    /// The name that a row gives, or an empty one.
    pub(super) fn name_in<'t>(&self, row: &'t Row) -> Cow<'t, str> {
        self.span(&Role::Name).map(|span| span.text(|column| row.cell(column))).unwrap_or_default()
    }
}
