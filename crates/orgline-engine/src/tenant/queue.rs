//! The writes that wait for a tenant's one writer.

use super::{Commit, Request};
use crate::{context::Result, stored::receipts::Receipt};
use orgline_core::View;
use parking_lot::{Condvar, Mutex};
use std::{
    collections::VecDeque,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering},
    },
    time::Instant,
};
use tokio::sync::oneshot;

/// The most writes that share one transaction.
const GROUP: usize = 512;

#[derive(Default)]
pub(crate) struct Writer {
    pub(crate) queue: Mutex<Queue>,
    pub(crate) changed: Condvar,
    pub(crate) stuck: AtomicBool,
    pub(crate) commits: AtomicU64,
    pub(crate) appends: AtomicU64,
    pub(crate) shed: AtomicU64,
}

#[derive(Default)]
pub(crate) struct Queue {
    pub(crate) writes: VecDeque<Queued>,
    /// `Some` when a look at the log is wanted. Dropping the senders tells those who wait for it.
    pub(crate) catch_up: Option<Vec<oneshot::Sender<()>>>,
    pub(crate) is_running: bool,
    /// What the last thread knew of the log, for the next.
    pub(crate) position: LogPosition,
}

impl Queue {
    /// Moves writes from here to the end of `group`, as far as that has room.
    pub(crate) fn fill(&mut self, group: &mut VecDeque<Queued>) {
        let count = self.writes.len().min(GROUP.saturating_sub(group.len()));
        group.extend(self.writes.drain(..count));
    }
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

pub(crate) struct Queued {
    pub(crate) request: Request,
    pub(crate) reply: oneshot::Sender<Result<Reply>>,
}

pub(crate) struct Reply {
    pub(crate) receipt: Receipt,
    /// `None` also when the commit is an earlier one.
    pub(crate) commit: Option<Arc<Commit>>,
    pub(crate) view: View,
}

/// How the published state stands to the log.
#[derive(Clone, Copy, Default)]
pub(crate) struct LogPosition {
    /// The log may hold more: a write failed, or another gateway got in.
    pub(crate) may_be_behind: bool,
    /// Only a replay can bring the projections in line.
    pub(crate) needs_rebuild: bool,
    /// When another gateway was last seen to write.
    pub(crate) rival_seen_at: Option<Instant>,
}

impl LogPosition {
    /// Whether the writer must look at the log before it decides anything.
    pub(crate) fn is_in_doubt(&self) -> bool {
        self.may_be_behind || self.needs_rebuild
    }
}
