//! The kinds of name by which a caller's person is found.

use crate::context::Result;
use orgline_core::{Code, Field, NodeNo, NodeType, Refusal, View};
use std::{fmt, str::FromStr};

/// What a caller's person is found by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PersonBy {
    /// Ignoring case. Someone with no login is found by their id.
    #[default]
    Login,
    /// The whole address, ignoring case.
    Email,
    ExternalId,
}

impl PersonBy {
    const NAMED: [(&str, PersonBy); 3] =
        [("login", PersonBy::Login), ("email", PersonBy::Email), ("external-id", PersonBy::ExternalId)];

    pub(crate) fn field(self) -> Field {
        match self {
            PersonBy::Login => Field::Login,
            PersonBy::Email => Field::Email,
            PersonBy::ExternalId => Field::ExternalId,
        }
    }

    pub(super) fn find(self, view: &View, name: &str) -> Result<Option<NodeNo>> {
        let found = match self {
            PersonBy::Login => view.find_signed_in(name),
            PersonBy::Email => view.find_by_email(name),
            PersonBy::ExternalId => Ok(view.find_by_external_id(NodeType::Person, name)),
        };
        // The cause names people, and this caller has not signed in.
        found.map_err(|_| Refusal::new(Code::Unauthenticated, format!("the token's {self} fits more than one person")))
    }
}

impl FromStr for PersonBy {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<PersonBy> {
        let found = PersonBy::NAMED.into_iter().find(|(name, _)| *name == text).map(|(_, by)| by);
        found.ok_or_else(|| Refusal::invalid("a person is found by login, email or external-id"))
    }
}

impl fmt::Display for PersonBy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(PersonBy::NAMED[*self as usize].0)
    }
}
