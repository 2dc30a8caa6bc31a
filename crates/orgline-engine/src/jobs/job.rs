//! A job as callers see it.

use crate::stored::jobs::{JobKind, JobState, StoredJob};
use orgline_core::{Code, Revision, Time, View};
use orgline_exchange::Report;

/// A job as it stands now.
#[derive(Clone)]
#[non_exhaustive]
pub struct Job {
    pub id: String,
    pub kind: JobKind,
    pub state: JobState,
    pub done: u64,
    pub total: Option<u64>,
    /// Why it failed.
    pub error: Option<String>,
    pub error_code: Option<Code>,
    /// That of its commit, if it made one.
    pub revision: Option<Revision>,
    pub report: Option<Report>,
    pub started_at: Time,
    pub finished_at: Option<Time>,
    /// The directory before and after, for whoever started the job or has AUDIT.
    /// Of a dry run it is kept only for a while, and only on the gateway that ran it.
    pub change: Option<(View, View)>,
}

impl std::fmt::Debug for Job {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut out = f.debug_struct("Job");
        out.field("id", &self.id).field("state", &self.state).field("error", &self.error).finish_non_exhaustive()
    }
}

impl Job {
    pub(super) fn new(id: &str, stored: StoredJob, change: Option<(View, View)>) -> Job {
        let StoredJob { kind, state, done, total, error, revision, started_at, finished_at, .. } = stored;
        let error_code = Code::ALL.iter().copied().find(|code| Some(code.name()) == stored.error_code.as_deref());
        let report = serde_json::from_value(stored.report).ok().flatten();
        Job {
            id: id.into(),
            kind,
            state,
            done,
            total,
            error,
            error_code,
            revision,
            report,
            started_at,
            finished_at,
            change,
        }
    }
}
