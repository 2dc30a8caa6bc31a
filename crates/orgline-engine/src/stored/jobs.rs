//! A job's entry in the store.

use super::{
    from_json,
    personal::{BLANK, Mentions, blank},
    to_json,
};
use crate::context::DAY;
use orgline_core::{Code, Refusal, Revision, Time};
use orgline_log::Table;
use serde::{Deserialize, Serialize};
use serde_json::Value;

const KEPT_FOR: Time = 30 * DAY;

/// What a job does, which decides who may see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum JobKind {
    Import,
    Sync,
}

/// How far a job is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum JobState {
    Running,
    Succeeded,
    Failed,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct StoredJob {
    pub(crate) kind: JobKind,
    pub(crate) caller: String,
    pub(crate) state: JobState,
    pub(crate) done: u64,
    pub(crate) total: Option<u64>,
    pub(crate) error: Option<String>,
    pub(crate) error_code: Option<String>,
    pub(crate) revision: Option<Revision>,
    pub(crate) report: Value,
    pub(crate) started_at: Time,
    pub(crate) finished_at: Option<Time>,
    /// Its gateway renews this while it runs.
    pub(crate) alive_until: Time,
    /// Someone was erased while it ran. Nothing tells any longer which texts name them, so it keeps none.
    pub(crate) saw_erasure: bool,
    /// The private fields that its starter could not see, and so that its texts cannot quote from the directory.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) hidden: Vec<String>,
}

impl StoredJob {
    pub(crate) fn fail(&mut self, refusal: &Refusal) {
        self.state = JobState::Failed;
        self.error_code = Some(refusal.code.name().into());
        self.error = Some(refusal.message.clone());
    }

    pub(crate) fn interrupt(&mut self) {
        let why = "the server that ran the job stopped; its commit is in the history whole or not at all, and running \
                   it again is safe";
        self.fail(&Refusal::new(Code::OutcomeUnknown, why));
    }

    /// Whether any text had to go.
    pub(crate) fn blank(&mut self, mentions: Mentions) -> bool {
        let is_in_error = self.error.as_deref().is_some_and(mentions);
        if is_in_error {
            self.error = Some(BLANK.into());
        }
        let is_in_report = blank(&mut self.report, mentions);
        is_in_error || is_in_report
    }
}

/// The entry without the texts that `mentions` picks, or `None` if it can stay.
pub(super) fn without(bytes: &[u8], mentions: Mentions) -> orgline_log::Result<Option<Vec<u8>>> {
    let mut job: StoredJob = from_json(Table::Jobs, bytes)?;
    let is_running = job.state == JobState::Running;
    job.saw_erasure |= is_running;
    (job.blank(mentions) || is_running).then(|| to_json(&job)).transpose()
}

pub(super) fn has_expired(bytes: &[u8], now: Time) -> bool {
    serde_json::from_slice(bytes).is_ok_and(|job: StoredJob| now.saturating_sub(job.started_at) > KEPT_FOR)
}
