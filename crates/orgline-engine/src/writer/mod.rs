//! A tenant's one writer: a bounded queue, and a thread that runs while there is work.

mod catch_up;
pub(crate) mod erasure;
pub(crate) mod idempotency;
mod request;
mod round;
mod turn;

pub use request::Writing;
pub(crate) use request::{Answer, Request, Work, dry_run};

use crate::{
    Result, Written,
    error::{internal, outcome_unknown},
    tenant::Tenant,
};
use orgline_core::{Code, Refusal};
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::{
    collections::VecDeque,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering},
    },
    time::Duration,
};
use tokio::sync::oneshot;
use turn::{Queued, Turn};

/// How long the thread waits for more work before it ends.
const LINGER: Duration = Duration::from_secs(5);
/// The most writes that share one transaction.
const GROUP: usize = 512;

#[derive(Default)]
pub(crate) struct Writer {
    queue: Mutex<Queue>,
    changed: Condvar,
    stuck: AtomicBool,
    pub(crate) commits: AtomicU64,
    pub(crate) appends: AtomicU64,
    pub(crate) shed: AtomicU64,
}

#[derive(Default)]
struct Queue {
    writes: VecDeque<Queued>,
    /// `Some` when a look at the log is wanted. Dropping the senders tells those who wait for it.
    catch_up: Option<Vec<oneshot::Sender<()>>>,
    is_running: bool,
    /// What the last thread knew of the log, for the next.
    standing: turn::Standing,
}

impl Writer {
    pub(crate) fn queued(&self) -> usize {
        self.queue.lock().writes.len()
    }

    /// Whether its last try to come in line with the log failed.
    pub(crate) fn is_stuck(&self) -> bool {
        self.stuck.load(Ordering::Relaxed)
    }

    /// Waits until the thread has answered every write and ended. The engine must be closed.
    pub(crate) fn drain(&self) {
        let mut queue = self.queue.lock();
        self.changed.notify_all();
        self.changed.wait_while(&mut queue, |queue| queue.is_running);
    }
}

impl Tenant {
    pub(crate) async fn write(self: &Arc<Tenant>, request: Request) -> Result<Answer> {
        let (reply, replied) = oneshot::channel();
        {
            let mut queue = self.writer.queue.lock();
            self.base.require_open()?;
            let limit = self.base.config.write_queue.max(1);
            if queue.writes.len() >= limit {
                self.writer.shed.fetch_add(1, Ordering::Relaxed);
                return Err(Refusal::new(
                    Code::Limit,
                    format!("the write queue is full at {limit}; try again shortly"),
                ));
            }
            self.wake_writer(&mut queue)?;
            queue.writes.push_back(Queued { request, reply });
        }
        let reply = replied.await.map_err(|_| outcome_unknown(&internal().message))??;
        let commit = match reply.commit {
            None if reply.receipt.committed => self.commits(&[reply.receipt.revision]).await?.pop(),
            commit => commit,
        };
        let before = commit.as_ref().map_or_else(|| reply.view.clone(), |commit| commit.before());
        let (revision, node) = (reply.receipt.revision, reply.receipt.node());
        Ok(Answer {
            written: Written { revision, commit, before, after: reply.view, node },
            value: reply.receipt.value,
        })
    }

    /// Has the writer take in what the log holds beyond the published state.
    pub(crate) fn catch_up_soon(self: &Arc<Tenant>) {
        self.ask_to_catch_up(None);
    }

    /// The same, and waits until it has tried.
    pub(crate) async fn caught_up(self: &Arc<Tenant>) {
        let (done, tried) = oneshot::channel();
        self.ask_to_catch_up(Some(done));
        drop(tried.await);
    }

    /// The same, but waits only briefly.
    pub(crate) async fn catch_up(self: &Arc<Tenant>) {
        drop(tokio::time::timeout(self.base.config.revision_wait, self.caught_up()).await);
    }

    fn ask_to_catch_up(self: &Arc<Tenant>, done: Option<oneshot::Sender<()>>) {
        let mut queue = self.writer.queue.lock();
        if !self.base.closed.is_set() && self.wake_writer(&mut queue).is_ok() {
            queue.catch_up.get_or_insert_default().extend(done);
        }
    }

    fn wake_writer(self: &Arc<Tenant>, queue: &mut Queue) -> Result<()> {
        if !queue.is_running {
            let tenant = self.clone();
            let spawned = std::thread::Builder::new().name("orgline-writer".into()).spawn(move || tenant.run_writer());
            spawned.map_err(|error| Refusal::new(Code::Unavailable, format!("cannot start the writer: {error}")))?;
            queue.is_running = true;
        }
        self.writer.changed.notify_all();
        Ok(())
    }

    fn run_writer(&self) {
        let is_idle = |queue: &Queue| queue.writes.is_empty() && queue.catch_up.is_none();
        let mut queue = self.writer.queue.lock();
        let mut turn = Turn { tenant: self, standing: queue.standing };
        loop {
            self.writer.changed.wait_while_for(
                &mut queue,
                |queue| is_idle(queue) && !self.base.closed.is_set(),
                LINGER,
            );
            if is_idle(&queue) {
                break;
            }
            let count = queue.writes.len().min(GROUP);
            let (writes, catch_up) = (queue.writes.drain(..count).collect(), queue.catch_up.take());
            MutexGuard::unlocked(&mut queue, || turn.take(writes, catch_up));
        }
        (queue.standing, queue.is_running) = (turn.standing, false);
        self.writer.changed.notify_all();
    }
}
