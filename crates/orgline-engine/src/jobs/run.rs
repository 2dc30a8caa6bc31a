//! Running a job on this gateway.

use super::Job;
use crate::{
    access::Caller,
    context::{Result, SECOND, bug_in_write, random_hex, refusal},
    stored::{
        Entries,
        jobs::{JobKind, JobState, StoredJob},
        key_of,
    },
    tenant::Written,
};
use futures_util::FutureExt;
use orgline_core::{Code, Refusal, Time};
use orgline_exchange::Report;
use orgline_log::Table;
use parking_lot::Mutex;
use std::{collections::BTreeMap, convert::Infallible, panic::AssertUnwindSafe, sync::Arc, time::Duration};
use tokio::sync::Notify;
use tracing::Instrument;

/// Each holds a whole file or directory in memory.
const MAX_RUNNING: usize = 16;
const HEARTBEAT: Duration = Duration::from_secs(1);
/// A job that has not been heard of for this long counts as failed.
const LEASE: Time = 30 * SECOND;

/// How a job ended.
pub(crate) struct JobOutcome {
    pub(crate) written: Result<Written>,
    pub(crate) report: Option<Report>,
}

/// Where a job says how far it is.
#[derive(Clone)]
pub(crate) struct JobProgress {
    id: Arc<str>,
    count: Arc<Mutex<(u64, Option<u64>)>>,
}

impl JobProgress {
    pub(crate) fn job_id(&self) -> &str {
        &self.id
    }

    pub(crate) fn set(&self, done: u64, total: Option<u64>) {
        *self.count.lock() = (done, total);
    }

    fn get(&self) -> (u64, Option<u64>) {
        *self.count.lock()
    }
}

/// The jobs that run here, by their keys in the store.
#[derive(Default)]
pub(crate) struct Jobs {
    running: Mutex<BTreeMap<String, JobProgress>>,
    pub(super) ended: Notify,
}

pub(super) fn require_to_run(caller: &Caller, kind: JobKind) -> Result<()> {
    match kind {
        JobKind::Import => caller.require_writer(),
        JobKind::Sync => caller.require_operator(),
    }
}

/// A job's place among the [`Jobs`], until it is dropped.
struct Running {
    jobs: Arc<Jobs>,
    caller: Caller,
    progress: JobProgress,
}

impl Running {
    fn enlist(jobs: &Arc<Jobs>, caller: &Caller) -> Result<Running> {
        let progress = JobProgress { id: random_hex::<8>().map_err(refusal)?.into(), count: Arc::default() };
        let prefix = key_of(&caller.tenant.id, "");
        let mut running = jobs.running.lock();
        if running.keys().filter(|key| key.starts_with(&prefix)).count() >= MAX_RUNNING {
            return Err(Refusal::new(Code::Limit, format!("{MAX_RUNNING} jobs are running; wait for one to end")));
        }
        running.insert(prefix + progress.job_id(), progress.clone());
        Ok(Running { jobs: jobs.clone(), caller: caller.clone(), progress })
    }

    fn entries(&self) -> Entries<StoredJob> {
        self.caller.tenant.entries(Table::Jobs)
    }

    async fn run(self, started: StoredJob, work: impl Future<Output = JobOutcome>) {
        let generation = self.caller.tenant.published().generation.clone();
        let outcome = tokio::select! {
            outcome = AssertUnwindSafe(work).catch_unwind() => outcome,
            never = self.beat() => match never {},
        };
        let JobOutcome { written, report } =
            outcome.unwrap_or_else(|_| JobOutcome { written: Err(bug_in_write("a job panicked")), report: None });

        let now = self.caller.context().now();
        let mut ended = StoredJob { finished_at: Some(now), ..started };
        ended.report = serde_json::to_value(report).unwrap_or_default();
        (ended.done, ended.total) = self.progress.get();
        match written {
            Ok(Written { commit, before, after, .. }) => {
                ended.state = JobState::Succeeded;
                ended.revision = commit.map(|commit| commit.revision);
                ended.done = ended.total.unwrap_or(ended.done);
                if ended.revision.is_none() {
                    // In the generation that it started in, which an erasure since then has put out of reach.
                    // The views have the rights of whoever started the job, and keep them for any later reader.
                    generation.previews.keep(self.progress.id.clone(), now, (before, after));
                }
            }
            Err(refusal) => ended.fail(&refusal),
        }
        let finish = |held: Option<StoredJob>| {
            let mut ended = ended.clone();
            if held.is_some_and(|held| held.saw_erasure) {
                ended.blank(&|_| true);
            }
            Ok(Some(ended))
        };
        while self.entries().update(self.progress.job_id(), finish).await.is_err() {
            tokio::time::sleep(HEARTBEAT).await;
        }
    }

    /// Tells other gateways how far the job is, and that it is alive.
    async fn beat(&self) -> Infallible {
        if !self.caller.tenant.context.log.is_shared() {
            return std::future::pending().await;
        }
        loop {
            tokio::time::sleep(HEARTBEAT).await;
            let ((done, total), alive_until) = (self.progress.get(), self.caller.context().now() + LEASE);
            let renew = |held: Option<StoredJob>| Ok(held.map(|job| StoredJob { done, total, alive_until, ..job }));
            // The next beat tries again.
            drop(self.entries().update(self.progress.job_id(), renew).await);
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.jobs.running.lock().remove(&key_of(&self.caller.tenant.id, self.progress.job_id()));
        self.jobs.ended.notify_waiters();
    }
}

impl Jobs {
    /// How far a job that runs here is.
    pub(super) fn progress_of(&self, tenant: &str, id: &str) -> Option<(u64, Option<u64>)> {
        self.running.lock().get(&key_of(tenant, id)).map(JobProgress::get)
    }

    /// Stores a running job, and does its work in the background.
    pub(crate) async fn start<F>(
        self: &Arc<Jobs>,
        caller: &Caller,
        kind: JobKind,
        work: impl FnOnce(JobProgress) -> F,
    ) -> Result<Job>
    where
        F: Future<Output = JobOutcome> + Send + 'static,
    {
        require_to_run(caller, kind)?;
        let running = Running::enlist(self, caller)?;
        let now = caller.context().now();
        let started = StoredJob {
            kind,
            caller: caller.id().into(),
            state: JobState::Running,
            done: 0,
            total: None,
            error: None,
            error_code: None,
            revision: None,
            report: serde_json::Value::Null,
            started_at: now,
            finished_at: None,
            alive_until: now + LEASE,
            saw_erasure: false,
            hidden: caller.view().hidden_fields().map(|hidden| hidden.names()).unwrap_or_default(),
        };
        running.entries().swap(running.progress.job_id(), None, Some(&started)).await?;
        let job = Job::new(running.progress.job_id(), started.clone(), None);
        let work = work(running.progress.clone());
        let span = tracing::error_span!("job", id = job.id);
        caller.context().spawn(running.run(started, work).instrument(span));
        Ok(job)
    }
}
