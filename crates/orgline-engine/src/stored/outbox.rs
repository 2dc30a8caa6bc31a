//! The welcome mail that waits to be sent. An entry is only a person's number: name and address are read when it is sent.

use super::key_of;
use orgline_core::{NodeNo, Time};
use orgline_log::{Edit, Table};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Waiting {
    pub(crate) tries: u32,
    pub(crate) first_tried: Option<Time>,
    pub(crate) not_before: Time,
}

pub(super) fn key(tenant: &str, person: NodeNo) -> String {
    key_of(tenant, person.to_bits())
}

/// The entry for a mail that has not been tried yet.
pub(crate) fn enqueue(tenant: &str, person: NodeNo) -> Edit {
    Edit::put(Table::Mail, key(tenant, person), Some(b"{}".into()))
}
