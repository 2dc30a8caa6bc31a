//! Live queries. They are indexed by the keys that they read, so a commit pays only for those that it touches.

use orgline_core::{Reads, Revision, Writes};
use parking_lot::Mutex;
use std::collections::{BTreeSet, VecDeque};
use tokio::sync::oneshot;

/// A query with more keys than this is searched by each commit, instead of filling the index.
const MAX_INDEXED_KEYS: usize = 1024;
/// How many written keys are remembered, for queries that were still running when they were written.
const REMEMBERED_KEYS: usize = 1 << 16;

/// All the live queries of one tenant.
#[derive(Default)]
pub(crate) struct LiveQueries(Mutex<Index>);

#[derive(Default)]
struct Index {
    generation: u64,
    /// The last revision that `touch` was told of.
    revision: Revision,
    next_id: u64,
    queries: foldhash::HashMap<u64, Query>,
    /// Each a key, and a query that read it.
    readers: BTreeSet<(u64, u64)>,
    /// The queries that `readers` leaves out.
    broad: BTreeSet<u64>,
    /// What the commits up to `revision` wrote. Kept only while there are queries.
    history: VecDeque<Writes>,
    history_keys: usize,
}

#[derive(Default)]
struct Query {
    /// Sorted.
    keys: Vec<u64>,
    read_at: Revision,
    /// `None` while it runs.
    wake: Option<oneshot::Sender<()>>,
}

impl Query {
    fn is_touched_by(&self, writes: &Writes) -> bool {
        writes.keys().is_none_or(|written| written.iter().any(|key| self.keys.binary_search(key).is_ok()))
    }

    /// Dropping the sender wakes the query.
    fn wake_for(&mut self, revision: Revision) {
        if self.read_at < revision {
            self.wake = None;
        }
    }
}

fn weight(writes: &Writes) -> usize {
    4 + writes.keys().map_or(0, <[u64]>::len)
}

impl LiveQueries {
    pub(crate) fn open_queries(&self) -> usize {
        self.0.lock().queries.len()
    }

    /// Adds a query that has not run yet, and gives its id.
    pub(crate) fn open(&self) -> u64 {
        let index = &mut *self.0.lock();
        index.next_id += 1;
        index.queries.insert(index.next_id, Query::default());
        index.next_id
    }

    pub(crate) fn close(&self, id: u64) {
        self.0.lock().forget(id);
    }

    /// Wakes the queries that read what these commits, already published, wrote.
    pub(crate) fn touch(&self, commits: Vec<(Revision, Writes)>) {
        let index = &mut *self.0.lock();
        for (revision, writes) in commits {
            index.revision = revision;
            if index.queries.is_empty() {
                index.forget_history();
                continue;
            }
            match writes.keys() {
                None => index.queries.values_mut().for_each(|query| query.wake_for(revision)),
                Some(keys) => {
                    let readers = keys.iter().flat_map(|&key| index.readers.range((key, 0)..=(key, u64::MAX)));
                    for (id, is_certain) in
                        readers.map(|(_, id)| (id, true)).chain(index.broad.iter().map(|id| (id, false)))
                    {
                        if let Some(query) = index.queries.get_mut(id).filter(|query| query.wake.is_some())
                            && (is_certain || query.is_touched_by(&writes))
                        {
                            query.wake_for(revision);
                        }
                    }
                }
            }
            index.history_keys += weight(&writes);
            index.history.push_back(writes);
            while index.history_keys > REMEMBERED_KEYS {
                index.history_keys -= index.history.pop_front().as_ref().map_or(0, weight);
            }
        }
    }

    /// Wakes every query, because the projections were rebuilt.
    pub(crate) fn restart(&self, generation: u64, revision: Revision) {
        let index = &mut *self.0.lock();
        index.generation = generation;
        index.revision = revision;
        index.forget_history();
        index.queries.values_mut().for_each(|query| query.wake = None);
    }

    /// Files what a query read. The receiver is closed once that has changed, which may be so already.
    pub(crate) fn file(&self, id: u64, LiveRun { reads, revision, generation }: LiveRun) -> oneshot::Receiver<()> {
        let mut keys = reads.keys();
        keys.sort_unstable();
        keys.dedup();
        keys.shrink_to_fit();
        let (wake, woken) = oneshot::channel();
        let mut query = Query { keys, read_at: revision, wake: None };

        let index = &mut *self.0.lock();
        let missed = usize::try_from(index.revision.saturating_sub(revision)).unwrap_or(usize::MAX);
        let is_stale = generation < index.generation
            || missed > index.history.len()
            || index.history.iter().rev().take(missed).any(|writes| query.is_touched_by(writes));
        query.wake = Some(wake).filter(|_| !is_stale);
        if index.queries.get(&id).is_none_or(|filed| filed.keys != query.keys) {
            index.forget(id);
            match query.keys.len() > MAX_INDEXED_KEYS {
                true => drop(index.broad.insert(id)),
                false => index.readers.extend(query.keys.iter().map(|&key| (key, id))),
            }
        }
        index.queries.insert(id, query);
        woken
    }
}

impl Index {
    fn forget_history(&mut self) {
        self.history = VecDeque::new();
        self.history_keys = 0;
    }

    fn forget(&mut self, id: u64) {
        let Some(query) = self.queries.remove(&id) else { return };
        let was_broad = self.broad.remove(&id);
        if !was_broad {
            for key in query.keys {
                self.readers.remove(&(key, id));
            }
        }
    }
}

/// One run of a live query: the view that it was given.
pub(crate) struct LiveRun {
    pub(crate) reads: Reads,
    pub(crate) revision: Revision,
    pub(crate) generation: u64,
}
