//! Puts off the writes to sets, headcounts and histories, so that a long run of events makes them on a second thread.
//!
//! Made one by one, nearly each is a cache miss. Sorted by key, those to one key share theirs.

use super::{HEADCOUNTS, List, Presence, Slot, Stamp, Topic, Touch};
use crate::{NodeNo, store::Shared};
use std::{
    mem::take,
    panic::resume_unwind,
    sync::{Arc, mpsc},
    thread::{self, JoinHandle},
};

/// How much the helper is given at once.
const BATCH_BYTES: usize = 4 << 20;

#[derive(Default)]
struct Batch {
    presences: Vec<(List, Slot, Stamp, Presence)>,
    heads: Vec<(NodeNo, Stamp, u32)>,
    touches: Vec<(Topic, Touch)>,
}

impl Batch {
    fn is_full(&self) -> bool {
        size_of_val(&*self.presences) + size_of_val(&*self.heads) + size_of_val(&*self.touches) >= BATCH_BYTES
    }

    fn write(mut self, shared: &Shared) {
        // The sorts are stable, so each key's writes keep their order.
        self.presences.sort_by_key(|(list, ..)| *list);
        for run in self.presences.chunk_by(|a, b| a.0 == b.0) {
            shared.tables.sets.set(run[0].0, run.iter().map(|&(_, slot, stamp, presence)| (slot, stamp, presence)));
        }
        self.heads.sort_by_key(|(unit, ..)| *unit);
        let headcounts = (HEADCOUNTS.shared)(&shared.tables);
        for run in self.heads.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let add = |count: &mut u32| *count = run.iter().fold(*count, |count, head| count.wrapping_add(head.2));
            headcounts.update(run[0].0, run[0].1, add);
        }
        self.touches.sort_by_key(|(topic, _)| *topic);
        for run in self.touches.chunk_by(|a, b| a.0 == b.0) {
            shared.touches.extend(run[0].0, run.iter().map(|(_, touch)| *touch));
        }
    }
}

struct Helper {
    batches: mpsc::SyncSender<Batch>,
    thread: JoinHandle<()>,
}

impl Helper {
    fn start(shared: Arc<Shared>) -> Option<Helper> {
        let (batches, received) = mpsc::sync_channel::<Batch>(1);
        let work = move || received.into_iter().for_each(|batch| batch.write(&shared));
        Some(Helper { batches, thread: thread::Builder::new().name("orgline-deferred".into()).spawn(work).ok()? })
    }
}

pub(super) struct DeferredWrites {
    shared: Arc<Shared>,
    batch: Batch,
    /// Started by the first full batch.
    helper: Option<Helper>,
}

impl DeferredWrites {
    pub(super) fn new(shared: Arc<Shared>) -> DeferredWrites {
        DeferredWrites { shared, batch: Batch::default(), helper: None }
    }

    pub(super) fn set_presence(&mut self, list: List, slot: Slot, stamp: Stamp, presence: Presence) {
        self.batch.presences.push((list, slot, stamp, presence));
        self.hand_over_if_full();
    }

    pub(super) fn add_heads(&mut self, unit: NodeNo, stamp: Stamp, difference: u32) {
        self.batch.heads.push((unit, stamp, difference));
        self.hand_over_if_full();
    }

    pub(super) fn touch(&mut self, topic: Topic, touch: Touch) {
        self.batch.touches.push((topic, touch));
        self.hand_over_if_full();
    }

    fn hand_over_if_full(&mut self) {
        if !self.batch.is_full() {
            return;
        }
        self.helper = self.helper.take().or_else(|| Helper::start(self.shared.clone()));
        match &self.helper {
            // Only a helper that has panicked takes no more, and `flush` passes that on.
            Some(helper) => drop(helper.batches.send(take(&mut self.batch))),
            None => take(&mut self.batch).write(&self.shared),
        }
    }

    /// Returns once every write is made.
    pub(super) fn flush(&mut self) {
        if let Some(Helper { batches, thread }) = self.helper.take() {
            drop(batches);
            thread.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
        take(&mut self.batch).write(&self.shared);
    }
}
