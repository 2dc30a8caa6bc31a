//! A commit, decoded.

use orgline_core::{Actor, Event, Text, Time};
use orgline_log::Head;

/// A commit as a record holds it.
#[derive(Debug, PartialEq)]
pub(crate) struct Logged {
    pub(crate) head: Head,
    pub(crate) time: Time,
    pub(crate) effective_at: Time,
    pub(crate) actor: Actor,
    pub(crate) command: Text,
    pub(crate) reason: Option<Text>,
    pub(crate) events: Vec<Event>,
}

impl Logged {
    pub(crate) fn erases(&self) -> bool {
        self.events.iter().any(|event| matches!(event, Event::PersonErased { .. }))
    }
}
