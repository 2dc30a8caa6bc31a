//! Imports and syncs that run in the background, and their reports.

use crate::{
    context::{Many, One},
    schema::{
        Result,
        enums::not_in_schema,
        history::Diff,
        scalars::{DateTime, Revision, Texts},
    },
};
use async_graphql::{Enum, ID, Object, SimpleObject};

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

pub(in crate::schema) struct ImportReport(pub(in crate::schema) orgline_engine::Report);

/// What an import or a sync did, and what stood in its way.
#[Object]
impl ImportReport {
    /// How many nodes are new.
    fn created(&self) -> usize {
        self.0.total().created
    }

    /// How many nodes changed, in their fields or links.
    fn updated(&self) -> usize {
        self.0.total().updated
    }

    /// How many nodes were as given already.
    fn unchanged(&self) -> usize {
        self.0.total().unchanged
    }

    /// The counts for units alone.
    fn units(&self) -> One<ImportCounts> {
        One(ImportCounts(self.0.units))
    }

    /// The counts for people alone.
    fn people(&self) -> One<ImportCounts> {
        One(ImportCounts(self.0.people))
    }

    /// The counts for groups alone.
    fn groups(&self) -> One<ImportCounts> {
        One(ImportCounts(self.0.groups))
    }

    /// The rows and links that could not be imported.
    fn problems(&self) -> Many<Problem> {
        let problems = self.0.problems.iter();
        problems
            .map(|it| Problem { location: it.location.to_string(), code: it.code.name(), message: it.message.clone() })
            .collect()
    }

    /// For a table, how each column was read.
    fn mapping(&self) -> Many<MappedColumn> {
        self.0.mapping.iter().map(|it| MappedColumn { column: it.column.clone(), field: it.field.clone() }).collect()
    }

    /// How the input was read, and what was dropped.
    fn notes(&self) -> Texts {
        Texts::of(&self.0.notes)
    }
}

struct ImportCounts(orgline_engine::Counts);

/// What became of the nodes of one type.
#[Object]
impl ImportCounts {
    /// How many are new.
    fn created(&self) -> usize {
        self.0.created
    }

    /// How many changed, in their fields or links.
    fn updated(&self) -> usize {
        self.0.updated
    }

    /// How many were as given already.
    fn unchanged(&self) -> usize {
        self.0.unchanged
    }
}

/// A row or a link that cannot be imported.
#[derive(SimpleObject)]
struct Problem {
    /// Its row and column, its JSON path or its entry.
    location: String,
    /// Its kind, as in an error's `extensions.code`.
    code: &'static str,
    /// What to fix.
    message: String,
}

/// How one column of a table was read.
#[derive(SimpleObject)]
struct MappedColumn {
    /// Its header.
    column: String,
    /// A field as `orgline import --map` names it, `attribute`, or `dropped`.
    field: String,
}
