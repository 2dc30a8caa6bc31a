//! Imports and syncs that run in the background.

use super::ImportReport;
use crate::{
    context::One,
    schema::{
        Result,
        enums::not_in_schema,
        history::Diff,
        scalars::{DateTime, Revision},
    },
};
use async_graphql::{Enum, ID, Object};

/// What a job does.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum JobKind {
    /// Reads a file or a document.
    Import,
    /// Pulls from a source.
    Sync,
}

impl JobKind {
    #[deny(clippy::wildcard_enum_match_arm)]
    fn of(kind: orgline_engine::JobKind) -> Result<JobKind> {
        match kind {
            orgline_engine::JobKind::Import => Ok(JobKind::Import),
            orgline_engine::JobKind::Sync => Ok(JobKind::Sync),
            _ => Err(not_in_schema("kind of job")),
        }
    }
}

/// How far a job has come.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "orgline_engine::JobState")]
enum JobState {
    /// It has not ended.
    Running,
    /// It ended well, whether or not it had anything to store.
    Succeeded,
    /// It stored nothing. See `error`.
    Failed,
}

pub(in crate::schema) struct Job(pub(in crate::schema) orgline_engine::Job);

/// An import or a sync. Ask `Query.job` again until it has ended.
#[Object]
impl Job {
    /// For `Query.job`.
    fn id(&self) -> ID {
        ID::from(&self.0.id)
    }

    /// Whether it is an import or a sync.
    fn kind(&self) -> Result<JobKind> {
        JobKind::of(self.0.kind)
    }

    /// Whether it has ended, and how.
    fn state(&self) -> JobState {
        self.0.state.into()
    }

    /// How many records it has handled.
    fn done(&self) -> u64 {
        self.0.done
    }

    /// How many there are. Null until that is known.
    fn total(&self) -> Option<u64> {
        self.0.total
    }

    /// Why it failed.
    fn error(&self) -> Option<&str> {
        self.0.error.as_deref()
    }

    /// The kind of its failure, as in an error's `extensions.code`.
    fn error_code(&self) -> Option<&str> {
        self.0.error_code.map(orgline_core::Code::name)
    }

    /// Its commit. Null when it stored nothing.
    fn revision(&self) -> Option<Revision> {
        self.0.revision.map(Revision)
    }

    /// What it did, or the problems that stopped it.
    fn report(&self) -> Option<One<ImportReport>> {
        self.0.report.clone().map(ImportReport).map(One)
    }

    /// What it changed, or in a dry run would change. A dry run's is held only by the server that ran it.
    fn diff(&self) -> Option<One<Diff>> {
        self.0.change.clone().map(|(before, after)| Diff::between(before, after))
    }

    /// When it began.
    fn started_at(&self) -> DateTime {
        DateTime(self.0.started_at)
    }

    /// Null while it runs.
    fn finished_at(&self) -> Option<DateTime> {
        self.0.finished_at.map(DateTime)
    }
}
