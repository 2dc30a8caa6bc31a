//! Imports and syncs that run in the background. Their state is in the store, so any gateway can tell of it.

mod run;
mod stored;

pub(crate) use run::{JobOutcome, JobProgress, LocalJobs, Previews};
pub(crate) use stored::{has_expired, without};

use crate::{Result, Scope, Session, entries::key_of};
use orgline_core::{Code, Refusal, Revision, Time, View};
use orgline_exchange::Report;
use orgline_log::Table;
use serde::{Deserialize, Serialize};
use std::time::Duration;
use stored::StoredJob;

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

impl Session {
    /// The job with that id. It is seen by whoever may start it.
    pub async fn job(&self, id: &str) -> Result<Option<Job>> {
        self.require_writer()?;
        // Asked first: a job leaves this list only after its end is stored.
        let local = self.engine().inner.jobs.get(&key_of(self.tenant(), id));
        let Some(held) = self.entries::<StoredJob>(Table::Jobs).get(id).await? else { return Ok(None) };
        let mut stored = held.value;
        self.require_to_run(stored.kind)?;
        if stored.state == JobState::Running {
            let may_run_elsewhere = self.home().base.log.is_shared() && stored.alive_until >= self.engine().now();
            match local {
                Some(progress) => (stored.done, stored.total) = progress.get(),
                None if may_run_elsewhere => {}
                None => stored.interrupt(),
            }
        }
        if stored.revision.is_some_and(|revision| revision > self.head().revision) {
            self.home().catch_up().await;
        }
        let may_see_change = self.has(Scope::Audit) || stored.caller == self.caller();
        let change = may_see_change.then(|| self.change_of(id, &stored)).flatten();
        Ok(Some(stored.into_job(id, change)))
    }

    /// Waits for the job to end.
    pub async fn finished_job(&self, id: &str) -> Result<Job> {
        loop {
            let ended = self.engine().inner.jobs.ended.notified();
            let job =
                self.job(id).await?.ok_or_else(|| Refusal::new(Code::NotFound, format!("there is no job {id}")))?;
            if job.state != JobState::Running {
                return Ok(job);
            }
            // One that runs on another gateway gives no sign.
            drop(tokio::time::timeout(Duration::from_millis(250), ended).await);
        }
    }

    fn require_to_run(&self, kind: JobKind) -> Result<()> {
        match kind {
            JobKind::Import => self.require_writer(),
            JobKind::Sync => self.require_operator(),
        }
    }

    fn change_of(&self, id: &str, stored: &StoredJob) -> Option<(View, View)> {
        let published = self.home().published();
        match stored.revision {
            Some(revision) => published.view.at(revision.checked_sub(1)?).zip(published.view.at(revision)),
            None => published.generation.previews.get(id),
        }
    }
}
