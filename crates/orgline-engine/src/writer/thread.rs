//! Handing writes to a tenant's writer: a bounded queue, and a thread that runs while there is work.

use super::writer_loop::WriterLoop;
use crate::{
    context::{Result, bug_in_write, outcome_unknown},
    tenant::{Answer, Queue, Queued, Request, Tenant, Written},
};
use orgline_core::{Code, Refusal};
use parking_lot::MutexGuard;
use std::{
    collections::VecDeque,
    sync::{Arc, atomic::Ordering},
    time::Duration,
};
use tokio::sync::oneshot;

/// How long the thread waits for more work before it ends.
const LINGER: Duration = Duration::from_secs(5);

impl Tenant {
    pub(crate) async fn write(self: &Arc<Tenant>, request: Request) -> Result<Answer> {
        let (reply, replied) = oneshot::channel();
        {
            let mut queue = self.writer.queue.lock();
            self.context.require_open()?;
            let limit = self.context.config.write_queue.max(1);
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
        let reply = replied.await.map_err(|_| bug_in_write("the writer panicked"))??;
        let commit = match reply.commit {
            None if reply.receipt.committed => {
                let read = self.commits(&[reply.receipt.revision]).await;
                // The write is stored, so the caller must not hear that it failed.
                read.map_err(|refusal| outcome_unknown(&refusal.message))?.pop()
            }
            commit => commit,
        };
        let before = commit.as_ref().map_or_else(|| reply.view.clone(), |commit| commit.before());
        let (node, known_warnings) = (reply.receipt.node(), reply.receipt.warnings());
        let written =
            Written { commit, node, known_warnings, ..Written::between(reply.receipt.revision, before, reply.view) };
        Ok(Answer { written, value: reply.receipt.value })
    }

    /// Has the writer take in what the log holds beyond the published state, and commit what is due.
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
        drop(tokio::time::timeout(self.context.config.revision_wait, self.caught_up()).await);
    }

    fn ask_to_catch_up(self: &Arc<Tenant>, done: Option<oneshot::Sender<()>>) {
        let mut queue = self.writer.queue.lock();
        if !self.context.closed.is_set() && self.wake_writer(&mut queue).is_ok() {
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
        let mut writer = WriterLoop { tenant: self, position: queue.position };
        loop {
            self.writer.changed.wait_while_for(
                &mut queue,
                |queue| is_idle(queue) && !self.context.closed.is_set(),
                LINGER,
            );
            if is_idle(&queue) {
                break;
            }
            let (mut writes, catch_up) = (VecDeque::new(), queue.catch_up.take());
            queue.fill(&mut writes);
            MutexGuard::unlocked(&mut queue, || writer.step(writes, catch_up));
        }
        queue.position = writer.position;
        queue.is_running = false;
        self.writer.changed.notify_all();
    }
}
