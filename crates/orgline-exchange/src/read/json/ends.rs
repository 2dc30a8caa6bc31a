//! The `until` of the links in an export. A link whose end has passed since the export was made is not given again.

use super::object::Item;
use crate::{Location, Problem, Roster};
use jiff::Timestamp;
use orgline_core::{Command, Time};

/// The ends of one record's links. They are decided last, as commands that name their nodes by id.
pub(super) struct Ends {
    now: Time,
    facts: Vec<(Location, Command)>,
    passed: Vec<Location>,
}

pub(super) fn time(item: &Item) -> Result<Option<Timestamp>, Problem> {
    item.parse().map_err(|_| item.problem("this must be a time such as 2026-03-31T17:00:00Z"))
}

impl Ends {
    pub(super) fn at(now: Time) -> Ends {
        Ends { now, facts: Vec::new(), passed: Vec::new() }
    }

    /// Notes the end of the link that `giving` gives, and says whether that link still holds.
    pub(super) fn holds(
        &mut self,
        item: &Item,
        until: Option<Timestamp>,
        giving: impl FnOnce() -> Option<Command>,
    ) -> Result<bool, Problem> {
        let Some(until) = until.map(Timestamp::as_microsecond) else { return Ok(true) };
        if until <= self.now {
            self.passed.push(item.location());
            return Ok(false);
        }
        let command = giving().ok_or_else(|| item.problem("a link with an end needs the id of its owner"))?;
        self.facts.push((item.location(), command.until(Some(until))));
        Ok(true)
    }

    pub(super) fn add_to(self, roster: &mut Roster) {
        roster.facts.extend(self.facts);
        for location in self.passed {
            roster.advice.warn("ENDED", format!("{location}: its end has passed, so that link is left out"));
        }
    }
}
