//! Which keys an answer read and a commit wrote, so that a live query runs again only when they meet.

use super::Stamp;
use crate::View;
use foldhash::{HashMap, HashSet, quality::RandomState};
use parking_lot::Mutex;
use std::{
    borrow::Cow,
    hash::{BuildHasher, Hash},
    sync::{Arc, LazyLock},
};

/// Past this many keys, a read depends on whole projections and a write wakes everyone.
const MAX_KEYS: usize = 4096;

/// A hash that is the same throughout this process, and that callers cannot steer.
pub(crate) fn fingerprint(value: impl Hash) -> u64 {
    static STATE: LazyLock<RandomState> = LazyLock::new(RandomState::default);
    STATE.hash_one(value)
}

/// One projection as a whole.
#[derive(Clone, Copy, Hash)]
pub(crate) struct Area(pub &'static str);

/// The keys that a [recording](View::recording) view has read.
#[derive(Clone, Default)]
pub struct Reads(Arc<Noted>);

#[derive(Default)]
struct Noted {
    keys: Mutex<HashSet<u64>>,
    /// Set to note, in place of the keys, the commits that changed them.
    changes: Option<Mutex<HashSet<Stamp>>>,
}

impl Reads {
    /// Each once. An answer can differ only after a commit whose [`Writes`] hold one of them.
    pub fn keys(&self) -> Vec<u64> {
        self.0.keys.lock().iter().copied().collect()
    }

    /// Notes which commits changed what is read, so that a check need not be made again after the others.
    pub(crate) fn of_changes() -> Reads {
        Reads(Arc::new(Noted { keys: Mutex::default(), changes: Some(Mutex::default()) }))
    }

    pub(super) fn wants_changes(&self) -> bool {
        self.0.changes.is_some()
    }

    pub(super) fn note_changes(&self, stamps: impl IntoIterator<Item = Stamp>) {
        if let Some(changes) = &self.0.changes {
            changes.lock().extend(stamps);
        }
    }

    /// Every commit later than the view that changed what was read, and perhaps others. In any order.
    pub(crate) fn changes(&self) -> Vec<Stamp> {
        self.0.changes.as_ref().map_or_else(Vec::new, |changes| changes.lock().iter().copied().collect())
    }

    #[cold]
    fn note(&self, area: Area, key: u64) {
        if self.wants_changes() {
            return;
        }
        let mut keys = self.0.keys.lock();
        let key = if keys.len() < MAX_KEYS || keys.contains(&key) { key } else { fingerprint(area) };
        keys.insert(key);
    }
}

/// The keys that a commit changed.
#[derive(Clone, Debug)]
pub struct Writes(Option<Vec<u64>>);

impl Writes {
    pub(crate) const UNKNOWN: Writes = Writes(None);

    /// `None` when there are too many to list, or they were not noted.
    pub fn keys(&self) -> Option<&[u64]> {
        self.0.as_deref()
    }
}

/// Gathers [`Writes`]. A key that ends the commit with the value it began with is left out.
#[derive(Default)]
pub(crate) struct WriteLog(HashMap<u64, bool>);

impl WriteLog {
    /// Past this, the commit counts as having written every key.
    pub(super) fn is_full(&self) -> bool {
        self.0.len() > MAX_KEYS
    }

    pub(super) fn key(&self, area: Area, key: &impl Hash) -> Option<u64> {
        (!self.is_full()).then(|| fingerprint((area, key)))
    }

    pub(super) fn note(&mut self, area: Area, key: u64, differs: bool) {
        self.0.insert(key, differs);
        self.0.insert(fingerprint(area), true);
    }

    pub(super) fn finish(self) -> Writes {
        let complete = !self.is_full();
        Writes(complete.then(|| self.0.into_iter().filter_map(|(key, differs)| differs.then_some(key)).collect()))
    }
}

impl View {
    /// This view, noting every key that is read through it or its clones.
    pub fn recording(&self) -> (View, Reads) {
        let reads = Reads::default();
        (View { reads: Some(reads.clone()), ..self.clone() }, reads)
    }

    /// This view, noting nothing.
    pub(crate) fn unrecorded(&self) -> Cow<'_, View> {
        match self.reads {
            Some(_) => Cow::Owned(View { reads: None, ..self.clone() }),
            None => Cow::Borrowed(self),
        }
    }

    #[inline(always)]
    pub(crate) fn note_read<Q: Hash + ?Sized>(&self, area: Area, key: &Q) {
        if let Some(reads) = &self.reads {
            reads.note(area, fingerprint((area, key)));
        }
    }

    /// For an answer that any key of a projection could change.
    pub(crate) fn note_area(&self, area: Area) {
        if let Some(reads) = &self.reads {
            reads.note(area, fingerprint(area));
        }
    }
}
