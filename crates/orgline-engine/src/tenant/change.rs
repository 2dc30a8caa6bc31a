//! What a write or a plan is made of, and who makes it.

use crate::context::Result;
use orgline_core::{Actor, Code, Command, Refusal};

const MAX_CHANGES: usize = 100_000;

/// A command, and what should follow from it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    pub command: Command,
    /// Whether to send welcome mail to the person that it creates.
    pub send_mail: bool,
}

impl Change {
    /// Refuses more changes than one write may hold, for callers of [`Session::write_with`](crate::Session::write_with)
    /// that take a list.
    pub fn check_count(count: usize) -> Result<()> {
        if count > MAX_CHANGES {
            return Err(Refusal::new(Code::Limit, format!("one write may hold {MAX_CHANGES} changes, not {count}")));
        }
        Ok(())
    }
}

impl From<Command> for Change {
    fn from(command: Command) -> Change {
        Change { command, send_mail: false }
    }
}

/// Whose name a commit carries.
#[derive(Clone)]
pub(crate) struct Author {
    pub(crate) actor: Actor,
    /// Whether the actor's name is that of someone outside the directory, and so personal data.
    pub(crate) is_outsider: bool,
}
