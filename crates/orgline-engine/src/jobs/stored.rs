//! A job's entry in the store.

use super::{Job, JobKind, JobState};
use crate::{
    clock::DAY,
    entries::{from_json, to_json},
    writer::erasure::{BLANK, blank},
};
use orgline_core::{Code, Refusal, Revision, Time, View};
use orgline_log::Table;
use serde::{Deserialize, Serialize};
use serde_json::Value;

const KEPT_FOR: Time = 30 * DAY;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct StoredJob {
    pub(super) kind: JobKind,
    pub(super) caller: String,
    pub(super) state: JobState,
    pub(super) done: u64,
    pub(super) total: Option<u64>,
    pub(super) error: Option<String>,
    pub(super) error_code: Option<String>,
    pub(super) revision: Option<Revision>,
    pub(super) report: Value,
    pub(super) started_at: Time,
    pub(super) finished_at: Option<Time>,
    /// Its gateway renews this while it runs.
    pub(super) alive_until: Time,
    /// Someone was erased while it ran. Nothing tells any longer which texts name them, so it keeps none.
    pub(super) saw_erasure: bool,
}

impl StoredJob {
    pub(super) fn fail(&mut self, refusal: &Refusal) {
        (self.state, self.error_code) = (JobState::Failed, Some(refusal.code.name().into()));
        self.error = Some(refusal.message.clone());
    }

    pub(super) fn interrupt(&mut self) {
        let why = "the server that ran the job stopped; its commit is in the history whole or not at all, and running \
                   it again is safe";
        self.fail(&Refusal::new(Code::OutcomeUnknown, why));
    }

    /// Whether any text had to go.
    pub(super) fn blank(&mut self, mentions: &dyn Fn(&str) -> bool) -> bool {
        let error = self.error.as_mut().filter(|error| mentions(error));
        error.map(|error| *error = BLANK.into()).is_some() | blank(&mut self.report, mentions)
    }

    pub(super) fn into_job(self, id: &str, change: Option<(View, View)>) -> Job {
        let StoredJob { kind, state, done, total, error, revision, started_at, finished_at, .. } = self;
        let error_code = Code::ALL.iter().copied().find(|code| Some(code.name()) == self.error_code.as_deref());
        let report = serde_json::from_value(self.report).ok().flatten();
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

/// The entry without the texts that `mentions` picks, or `None` if it can stay.
pub(crate) fn without(bytes: &[u8], mentions: &dyn Fn(&str) -> bool) -> orgline_log::Result<Option<Vec<u8>>> {
    let mut job: StoredJob = from_json(Table::Jobs, bytes)?;
    let is_running = job.state == JobState::Running;
    job.saw_erasure |= is_running;
    (job.blank(mentions) || is_running).then(|| to_json(&job)).transpose()
}

pub(crate) fn has_expired(bytes: &[u8], now: Time) -> bool {
    serde_json::from_slice(bytes).is_ok_and(|job: StoredJob| now.saturating_sub(job.started_at) > KEPT_FOR)
}
