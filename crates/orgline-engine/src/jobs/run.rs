//! Running a job on this gateway.

use super::{Job, JobKind, JobState, stored::StoredJob};
use crate::{
    Result, Session, Written,
    clock::SECOND,
    entries::{Entries, key_of},
    error::{internal, random_hex, refusal},
};
use futures_util::FutureExt;
use orgline_core::{Code, Refusal, Time, View};
use orgline_exchange::Report;
use orgline_log::Table;
use parking_lot::Mutex;
use std::{
    collections::{BTreeMap, VecDeque},
    convert::Infallible,
    panic::AssertUnwindSafe,
    sync::Arc,
    time::Duration,
};
use tokio::sync::Notify;

/// Each holds a whole file or directory in memory.
const MAX_RUNNING: usize = 16;
const HEARTBEAT: Duration = Duration::from_secs(1);
/// A job that has not been heard of for this long counts as failed.
const LEASE: Time = 30 * SECOND;
const KEPT_PREVIEWS: usize = 4;
const PREVIEW_LIFE: Time = 3600 * SECOND;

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

    pub(super) fn get(&self) -> (u64, Option<u64>) {
        *self.count.lock()
    }
}

/// The jobs that run here, by their keys in the store.
#[derive(Default)]
pub(crate) struct LocalJobs {
    running: Mutex<BTreeMap<String, JobProgress>>,
    pub(super) ended: Notify,
}

impl LocalJobs {
    pub(super) fn get(&self, key: &str) -> Option<JobProgress> {
        self.running.lock().get(key).cloned()
    }
}

/// A job's place among the [`LocalJobs`], until it is dropped.
struct Running {
    session: Session,
    progress: JobProgress,
}

impl Running {
    fn enlist(session: &Session) -> Result<Running> {
        let progress = JobProgress { id: random_hex::<8>().map_err(refusal)?.into(), count: Arc::default() };
        let (mut running, prefix) = (session.engine().inner.jobs.running.lock(), key_of(session.tenant(), ""));
        if running.keys().filter(|key| key.starts_with(&prefix)).count() >= MAX_RUNNING {
            return Err(Refusal::new(Code::Limit, format!("{MAX_RUNNING} jobs are running; wait for one to end")));
        }
        running.insert(prefix + progress.job_id(), progress.clone());
        Ok(Running { session: session.clone(), progress })
    }

    fn entries(&self) -> Entries<StoredJob> {
        self.session.entries(Table::Jobs)
    }

    async fn run(self, started: StoredJob, work: impl Future<Output = JobOutcome>) {
        let generation = self.session.home().published().generation.clone();
        let outcome = tokio::select! {
            outcome = AssertUnwindSafe(work).catch_unwind() => outcome,
            never = self.beat() => match never {},
        };
        let JobOutcome { written, report } =
            outcome.unwrap_or_else(|_| JobOutcome { written: Err(internal()), report: None });

        let now = self.session.engine().now();
        let mut ended = StoredJob { finished_at: Some(now), ..started };
        ended.report = serde_json::to_value(report).unwrap_or_default();
        (ended.done, ended.total) = self.progress.get();
        match written {
            Ok(Written { commit, before, after, .. }) => {
                (ended.state, ended.revision) = (JobState::Succeeded, commit.map(|commit| commit.revision));
                ended.done = ended.total.unwrap_or(ended.done);
                if ended.revision.is_none() {
                    // In the generation that it started in, which an erasure since then has put out of reach.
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
        if !self.session.home().base.log.is_shared() {
            return std::future::pending().await;
        }
        loop {
            tokio::time::sleep(HEARTBEAT).await;
            let ((done, total), alive_until) = (self.progress.get(), self.session.engine().now() + LEASE);
            let renew = |held: Option<StoredJob>| Ok(held.map(|job| StoredJob { done, total, alive_until, ..job }));
            // The next beat tries again.
            drop(self.entries().update(self.progress.job_id(), renew).await);
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let jobs = &self.session.engine().inner.jobs;
        jobs.running.lock().remove(&key_of(self.session.tenant(), self.progress.job_id()));
        jobs.ended.notify_waiters();
    }
}

impl Session {
    /// Stores a running job, and does its work in the background.
    pub(crate) async fn start_job<F>(&self, kind: JobKind, work: impl FnOnce(JobProgress) -> F) -> Result<Job>
    where
        F: Future<Output = JobOutcome> + Send + 'static,
    {
        self.require_to_run(kind)?;
        let (running, now) = (Running::enlist(self)?, self.engine().now());
        let started = StoredJob {
            kind,
            caller: self.caller().into(),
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
        };
        running.entries().swap(running.progress.job_id(), None, Some(&started)).await?;
        let (job, work) = (started.clone().into_job(running.progress.job_id(), None), work(running.progress.clone()));
        self.engine().spawn(|_| running.run(started, work));
        Ok(job)
    }
}

/// What the latest dry runs would have changed.
#[derive(Default)]
pub(crate) struct Previews(Mutex<VecDeque<Preview>>);

struct Preview {
    job: Arc<str>,
    made_at: Time,
    change: (View, View),
}

impl Previews {
    fn keep(&self, job: Arc<str>, made_at: Time, change: (View, View)) {
        let mut previews = self.0.lock();
        previews.truncate(KEPT_PREVIEWS - 1);
        previews.push_front(Preview { job, made_at, change });
    }

    pub(super) fn get(&self, job: &str) -> Option<(View, View)> {
        self.0.lock().iter().find(|preview| *preview.job == *job).map(|preview| preview.change.clone())
    }

    pub(crate) fn expire(&self, now: Time) {
        self.0.lock().retain(|preview| now.saturating_sub(preview.made_at) < PREVIEW_LIFE);
    }
}
