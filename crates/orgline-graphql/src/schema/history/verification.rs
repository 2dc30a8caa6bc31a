//! The proof that a log is whole.

use crate::{
    context::One,
    schema::{Result, scalars::Revision},
};
use async_graphql::{Object, SimpleObject};
use orgline_core::Refusal;
use orgline_engine::Hash;

pub(in crate::schema) fn read_hash(text: Option<String>) -> Result<Option<Hash>> {
    let hash = text.map(|text| text.parse()).transpose();
    hash.map_err(|_| Refusal::invalid("hash must be the 64 hex digits that the server gave"))
}

pub(in crate::schema) struct Verification(pub(in crate::schema) orgline_engine::Verification);

/// What a walk of the whole log found.
#[Object]
impl Verification {
    /// The last revision that is sound.
    fn revision(&self) -> Revision {
        Revision(self.0.revision)
    }

    /// The hash at that revision.
    fn hash(&self) -> String {
        self.0.hash.to_string()
    }

    /// How many events were replayed.
    fn events(&self) -> u64 {
        self.0.events
    }

    /// How many people have been erased.
    fn erased_people(&self) -> u64 {
        self.0.erased_people
    }

    /// The revision at which the given hash was found.
    fn expected_at(&self) -> Option<Revision> {
        self.0.expected_at.map(Revision)
    }

    /// Null when all is well.
    fn fault(&self) -> Option<One<Fault>> {
        let fault = self.0.fault.as_ref()?;
        Some(One(Fault { revision: fault.revision.map(Revision), message: fault.message.clone() }))
    }
}

/// The first thing wrong with a log.
#[derive(SimpleObject)]
struct Fault {
    /// The first bad revision, where one can be named.
    revision: Option<Revision>,
    /// What is wrong.
    message: String,
}
