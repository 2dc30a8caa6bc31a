//! The mutations of the directory.

mod change;
mod changes;
mod link_inputs;
mod node_inputs;
mod operations;
mod results;

pub(super) use change::Change;
pub(super) use changes::Changes;
pub(super) use link_inputs::ReviewerRuleInput;
pub(super) use operations::Operations;
pub(super) use results::{Outcome, WriteResult};

use super::{
    Result,
    scalars::{DateTime, Revision},
};
use async_graphql::{InputObject, MaybeUndefined};
use orgline_core::Command;

/// An input that stands for one command.
trait ToCommand {
    fn command(self) -> Result<Command>;
}

/// The command, with the end that is given for its links. Omitted, that stays as it is.
fn ending(command: Command, until: MaybeUndefined<DateTime>) -> Command {
    match until {
        MaybeUndefined::Undefined => command,
        given => command.until(given.take().map(|time| time.0)),
    }
}

/// What every write takes.
#[derive(InputObject)]
pub(super) struct WriteOptions {
    /// Kept in the commit.
    reason: Option<String>,
    /// Answers as the write would, with the same generated ids, but stores nothing; `revision` is the one it was tried on.
    #[graphql(default)]
    dry_run: bool,
    /// CONFLICT unless this is the latest revision: commits exactly what was previewed.
    expected_revision: Option<Revision>,
    /// CONFLICT if a commit since then touched the `updatedAt` of a node that this write names: for edit forms.
    unchanged_since: Option<Revision>,
    /// For a day, the same caller's retry gets the first outcome, also after a restart or a no-op. With other input it is a CONFLICT.
    idempotency_key: Option<String>,
    /// When it became true in the company; not in the future, which takes a plan. CONFLICT, naming the commit in the
    /// way, unless it also fits the directory as it truly was from then until now.
    effective_at: Option<DateTime>,
}

pub(super) fn engine_options(given: Option<WriteOptions>) -> orgline_engine::WriteOptions {
    let mut options = orgline_engine::WriteOptions::default();
    if let Some(given) = given {
        options.reason = given.reason;
        options.dry_run = given.dry_run;
        options.expected_revision = given.expected_revision.map(|revision| revision.0);
        options.unchanged_since = given.unchanged_since.map(|revision| revision.0);
        options.idempotency_key = given.idempotency_key;
        options.effective_at = given.effective_at.map(|time| time.0);
    }
    options
}
