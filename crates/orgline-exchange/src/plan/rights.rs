//! A file and its writer's rights: making fields private, and leaving them alone for one who may not set them.

use super::{Planner, seat_units::Found};
use crate::{
    Location, Problem, Record, Report, hint,
    text::{first_few, quote},
};
use orgline_core::{Code, Field, Input, NodeNo, NodeType, NodeType::Person, PrivateFields, Refusal};
use std::collections::BTreeSet;

/// The field by which a record with no lasting id finds its person.
fn key_of(record: &Record) -> Option<Field> {
    match record.id {
        Some(_) => record.id_is_login.then_some(Field::Login),
        None => [Field::ExternalId, Field::Login, Field::Email].into_iter().find(|key| record.text(key).is_some()),
    }
}

/// The draft would refuse this only at its end, and then as a whole.
pub(super) fn no_home() -> Refusal {
    let why = "this token writes only within some units, and the row gives its person no primary unit among those";
    Refusal::new(Code::Forbidden, why)
}

/// The attribute that holds the same as the record's login.
fn login_copy(record: &Record) -> Option<&Field> {
    let login = record.text(&Field::Login)?;
    let is_copy = |(_, input): &&(Field, Input)| matches!(input, Input::Json(json) if json == login);
    record.fields.set.iter().find(is_copy).map(|(field, _)| field)
}

impl Planner<'_> {
    /// Comes before any value is written.
    pub(super) fn settle_private(&mut self) -> Result<(), Refusal> {
        self.draft.add_private_fields(&self.roster.private)?;
        let private = self.view().private_today().unwrap_or_default();
        self.warn_of_sensitive(|field| !private.covers(field));
        if private.is_empty() {
            return Ok(());
        }
        let copy = self.roster.people.iter().find_map(|person| login_copy(&person.record));
        self.login_copy = copy.filter(|copy| private.covers(&Field::Login) && !private.covers(copy));
        if let Some(copy) = self.login_copy.map(Field::name) {
            self.warnings
                .add("PRIVATE_LEFT", format!("{copy} would repeat the login, which is private, so it is left out"));
        }
        let mut left_alone = BTreeSet::new();
        for record in self.roster.people.iter().map(|person| &person.record) {
            // Matching by a private value would let a file test guesses, and not matching would add everyone again.
            if let Some(key) = key_of(record).filter(|key| self.draft.is_locked(Person, key)) {
                let (location, key) = (&record.location, key.name());
                let why = format!(
                    "{location} is known only by its {key}, which is private; give each person an id, or use a token with the PRIVATE scope"
                );
                return Err(Refusal::new(Code::Forbidden, why));
            }
            let given = record.fields.set.iter().map(|(field, _)| field);
            left_alone.extend(given.filter(|field| self.draft.is_locked(Person, field)));
        }
        if !left_alone.is_empty() {
            let names = first_few(left_alone.iter().map(|field| field.name().into_owned()), 12);
            let message =
                format!("these are private, so without the PRIVATE scope the file's values are left out: {names}");
            self.warnings.add("PRIVATE_LEFT", message);
        }
        Ok(())
    }

    fn warn_of_sensitive(&mut self, is_open: impl Fn(&Field) -> bool) {
        let open: Vec<_> = self.roster.advice.sensitive.iter().filter(|column| is_open(&column.field)).collect();
        if open.is_empty() {
            return;
        }
        let addresses: Vec<&str> = open.iter().map(|column| column.address.as_str()).collect();
        let hide = addresses.iter().map(|address| hint::flag("private", address)).collect::<Vec<_>>().join(" ");
        let drop = hint::pair("map", "drop", &addresses.join("+"));
        let names = first_few(open.iter().map(|column| quote(&column.label)), 12);
        let risk = "whoever can read the directory sees its attributes, and history keeps them";
        let remedy = format!("to hide it, pass {hide}; to leave it out, pass {drop}");
        self.warnings
            .add("PRIVATE_DATA", format!("there seems to be private data under {names}, and {risk}; {remedy}"));
    }

    /// Says what has become private, and how a writer who is kept within units can place a file's.
    pub(super) fn note_rights(&self, report: &mut Report) {
        let held = self.before.private_today().unwrap_or_default();
        let new = PrivateFields::of(self.roster.private.iter().filter(|field| !held.covers(field)).cloned());
        if !new.is_empty() {
            report.notes.push(format!("Made private: {}", new.names().join(", ")));
        }
        let is_misplaced =
            |problem: &Problem| problem.code == Code::Forbidden && problem.message.contains("at the top");
        if self.under.is_none() && report.problems.iter().any(is_misplaced) {
            let flag = hint::flag("under", "UNIT");
            report.notes.push(format!("To put the file's units inside one that this token writes in, pass {flag}"));
        }
    }

    /// For a right that only this row lacks. Each row is named once.
    pub(super) fn forbid_row(&mut self, location: &Location, refusal: Refusal) {
        if self.forbidden_rows.insert(location.whole().to_string()) {
            self.problems.push(Problem::new(location, refusal.code, refusal.message));
        }
    }

    /// A limited writer can add nobody to no unit. `named` is what became of the unit that the row names, if it does.
    pub(super) fn spare_home(&self, named: Option<&Found>) -> Result<NodeNo, Refusal> {
        match named {
            None => self.under.ok_or_else(no_home),
            Some(found) => found.clone()?.ok_or_else(no_home),
        }
    }

    pub(super) fn is_forbidden(&self, row: &Location) -> bool {
        !self.forbidden_rows.is_empty() && self.forbidden_rows.contains(&row.whole().to_string())
    }

    pub(super) fn leave_out_locked(&self, node_type: NodeType, set: &mut Vec<(Field, Input)>) {
        let is_copy = |field: &Field| node_type == Person && self.login_copy == Some(field);
        set.retain(|(field, _)| !self.draft.is_locked(node_type, field) && !is_copy(field));
    }

    /// Has the file's references find the node by the private keys that its own record gives.
    pub(super) fn promise_locked_keys(&mut self, node: NodeNo, record: &Record) {
        for key in [Field::Email, Field::Login, Field::ExternalId] {
            if self.draft.is_locked(node.node_type(), &key) {
                self.promise_key(node, record, &key);
            }
        }
    }
}
