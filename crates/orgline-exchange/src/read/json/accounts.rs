//! What SCIM and Keycloak have in common: accounts, which are read as a table of people, and the groups that list them.

use super::{
    object::Object,
    rows::{Rows, text_cell},
};
use crate::{
    GroupRecord, Placement, Record, Reference, TableKind, Target,
    read::{
        Reading,
        secrets::is_secret,
        table::{Cell, Choices, full_name, read_rows},
    },
};
use foldhash::HashMap;
use orgline_core::{Field, NodeType, Refusal};

#[derive(Default)]
pub(super) struct Accounts {
    rows: Rows,
    groups: Vec<GroupRecord>,
    /// By id.
    places: HashMap<String, usize>,
    /// A row, and a group that it is in.
    memberships: Vec<(usize, usize)>,
}

/// The cells of one account.
#[derive(Default)]
pub(super) struct Account(pub(super) Vec<(String, Cell)>);

impl Account {
    pub(super) fn set(&mut self, header: &str, text: Option<String>) {
        self.0.extend(text.map(|text| (header.into(), text_cell(text))));
    }

    /// An account need not have a name, and then it goes by its login.
    pub(super) fn set_name(
        &mut self,
        whole: Option<String>,
        [given, family]: [Option<String>; 2],
        login: Option<String>,
    ) {
        let joined = Some(full_name(&given.unwrap_or_default(), &family.unwrap_or_default()));
        self.set("name", whole.or(joined).filter(|name| !name.is_empty()).or(login));
    }

    /// Keeps each key as an attribute, but those in `read`.
    pub(super) fn keep_the_rest(&mut self, object: &Object, read: &str) {
        let is_read =
            |key: &str| key.starts_with("urn:") || read.split_whitespace().any(|it| it.eq_ignore_ascii_case(key));
        for (key, item) in object.entries().filter(|(key, item)| !is_read(key) && !item.is_empty()) {
            self.keep(key, item.cell());
        }
    }

    pub(super) fn keep(&mut self, key: &str, cell: Cell) {
        // Under its own key, a secret is dropped and reported.
        self.0.push((if is_secret(key) { key.into() } else { format!("attributes.{key}") }, cell));
    }
}

impl Accounts {
    /// Gives its row.
    pub(super) fn add(&mut self, object: &Object, account: Account) -> Result<usize, Refusal> {
        self.rows.push(object.location.clone(), account.0, None)
    }

    pub(super) fn find_group(&self, key: &str) -> Option<usize> {
        self.places.get(key).copied()
    }

    /// The group that has that id, which is added if it is new.
    pub(super) fn group(&mut self, id: &str, name: Option<String>, at: &Object) -> usize {
        let place = *self.places.entry(id.into()).or_insert(self.groups.len());
        if place == self.groups.len() {
            let record = Record { id: Some(id.into()), ..Record::at(at.location.clone()) };
            self.groups.push(GroupRecord { record, unit: Placement::Unknown, entries: None });
        }
        let record = &mut self.groups[place].record;
        name.filter(|_| record.get(&Field::Name).is_none())
            .into_iter()
            .for_each(|name| record.set_text(Field::Name, &name));
        place
    }

    /// The group's entries, which the file is thereby known to give.
    pub(super) fn entries(&mut self, group: usize) -> &mut Vec<(Option<NodeType>, Reference)> {
        self.groups[group].entries.get_or_insert_default()
    }

    pub(super) fn join(&mut self, row: usize, group: usize) {
        self.memberships.push((row, group));
    }

    pub(super) fn read(mut self, choices: &Choices, reading: &mut Reading) -> Result<(), Refusal> {
        let has_rows = !self.rows.holders.is_empty();
        let people =
            if has_rows { read_rows(&self.rows.table, TableKind::People, choices, reading)? } else { Vec::new() };
        choices.all_used(&self.rows.table.header)?;
        for (row, group) in std::mem::take(&mut self.memberships) {
            let location = self.rows.table.rows[row].location.clone();
            let person = match people[row] {
                Some(at) => Reference::new(Target::Record(at), location),
                None => Reference::to_skipped(location),
            };
            self.entries(group).push((Some(NodeType::Person), person));
        }
        reading.roster.groups = self.groups;
        reading.roster.may_name_outsiders = true;
        Ok(())
    }
}
