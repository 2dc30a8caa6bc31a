//! Writes to the projections: into a draft's overlay, or in place at a revision that is not yet published.

use super::{
    ADDED_HEADS, Area, HEADCOUNTS, List, Presence, Slot, Stamp, Table, Topic, Touch, Writes,
    deferred::DeferredWrites,
    sets::{DraftSet, SETS},
    tables::Undo,
    topics_of,
    tracking::WriteLog,
    versioned::Key,
};
use crate::{Event, NodeNo, Time, View};
use std::{
    collections::{BTreeMap, hash_map::Entry},
    hash::Hash,
    iter::once,
    ops::Deref,
    sync::Arc,
};

pub(crate) struct Editor {
    pub view: View,
    writes: Option<WriteLog>,
    deferred: Option<Box<DeferredWrites>>,
    /// How to take back a draft's latest writes, oldest first.
    journal: Option<Vec<Undo>>,
}

impl Deref for Editor {
    type Target = View;

    fn deref(&self) -> &View {
        &self.view
    }
}

impl Editor {
    pub(crate) fn new(view: View, track_writes: bool) -> Editor {
        Editor { view, writes: track_writes.then(WriteLog::default), deferred: None, journal: None }
    }

    /// Writes to an overlay on that view, with changes that bear that time.
    pub(crate) fn drafting(mut view: View, time: Time) -> Editor {
        Arc::make_mut(view.overlay.get_or_insert_default()).time = time;
        Editor::new(view, false)
    }

    /// A point in a draft to which [`Editor::roll_back`] can return.
    pub(crate) fn mark_journal(&mut self) -> usize {
        self.journal.get_or_insert_default().len()
    }

    /// Gives up every mark.
    pub(crate) fn forget_journal(&mut self) {
        self.journal.iter_mut().for_each(Vec::clear);
    }

    pub(crate) fn roll_back(&mut self, mark: usize) {
        let journal = self.journal.as_mut().expect("the journal was marked");
        let overlay = Arc::make_mut(self.view.overlay.get_or_insert_default());
        for undo in journal.drain(mark..).rev() {
            overlay.undo(undo);
        }
    }

    /// Notes that events of those types in this draft name the topic.
    fn note_drafted(&mut self, topic: Topic, types: u16) {
        let overlay = Arc::make_mut(self.view.overlay.get_or_insert_default());
        let held = overlay.topics.entry(topic).or_default();
        if let Some(journal) = &mut self.journal {
            journal.push(Undo::Topic(topic, Some(*held).filter(|types| *types != 0)));
        }
        *held |= types;
    }

    /// Folds a late entry into this draft.
    pub(crate) fn lay_over(&mut self, stamp: Stamp, events: &[Event]) {
        events.iter().for_each(|event| self.apply_drafted(event));
        Arc::make_mut(self.view.overlay.get_or_insert_default()).late.push(stamp);
    }

    /// Folds one event into this draft.
    pub(crate) fn apply_drafted(&mut self, event: &Event) {
        self.apply(event);
        for (topic, types) in topics_of(event) {
            self.note_drafted(topic, types);
        }
    }

    /// For a long run of events. From now on, a fold that reads a set or a headcount must first call [`Editor::flush_deferred`].
    pub(crate) fn start_bulk(&mut self) {
        self.deferred = Some(Box::new(DeferredWrites::new(self.view.shared.clone())));
    }

    /// Makes the writes that were deferred.
    pub(crate) fn flush_deferred(&mut self) {
        if let Some(deferred) = &mut self.deferred {
            deferred.flush();
        }
    }

    pub(crate) fn finish(mut self) -> Writes {
        self.flush_deferred();
        self.writes.map_or(Writes::UNKNOWN, WriteLog::finish)
    }

    pub(crate) fn note_write(&mut self, area: Area, key: &impl Hash) {
        if let Some(writes) = &mut self.writes
            && let Some(key) = writes.key(area, key)
        {
            writes.note(area, key, true);
        }
    }

    /// `change` may run under a map's guard, so it must not touch a map.
    #[inline]
    pub(crate) fn update<K, V>(&mut self, table: &Table<K, V>, key: K, change: impl FnOnce(&mut V))
    where
        K: Key,
        V: Clone + Default + PartialEq,
    {
        let (shared, stamp) = ((table.shared)(&self.view.shared.tables), self.view.stamp);
        if let Some(overlay) = &mut self.view.overlay {
            let entry = (table.drafted_mut)(Arc::make_mut(overlay)).entry(key);
            if let Some(journal) = &mut self.journal {
                let drafted = match &entry {
                    Entry::Occupied(held) => Some(held.get().clone()),
                    Entry::Vacant(_) => None,
                };
                journal.push((table.undo)(entry.key().clone(), drafted));
            }
            return change(entry.or_insert_with_key(|key| shared.read(key.borrow(), stamp, V::clone)));
        }
        let tracked = self.writes.as_mut().and_then(|writes| Some((writes.key(table.area, &key)?, writes)));
        let differs = shared.update(key, stamp, change);
        if let Some((key, writes)) = tracked {
            writes.note(table.area, key, differs);
        }
    }

    #[inline]
    pub(crate) fn put<K, V>(&mut self, table: &Table<K, V>, key: K, value: V)
    where
        K: Key,
        V: Clone + Default + PartialEq,
    {
        self.update(table, key, |held| *held = value);
    }

    pub(crate) fn set_presence(&mut self, list: List, slot: Slot, presence: Presence) {
        self.replace_presence(list, slot, None, presence);
    }

    /// The same for a caller that knows what the set `held`, which spares a draft the look-up.
    pub(crate) fn replace_presence(&mut self, list: List, slot: Slot, held: Option<Presence>, presence: Presence) {
        let (sets, stamp) = (&self.view.shared.tables.sets, self.view.stamp);
        if let Some(overlay) = &mut self.view.overlay {
            let untouched = || DraftSet { entries: BTreeMap::new(), size: sets.size(list, stamp) };
            let set = Arc::make_mut(overlay).sets.entry(list).or_insert_with(untouched);
            let drafted = set.entries.insert(slot, presence);
            if let Some(journal) = &mut self.journal {
                journal.push(Undo::Set(list, slot, drafted, set.size));
            }
            let before = drafted.or(held).unwrap_or_else(|| sets.presence(list, slot, stamp));
            set.size = set.size.minus(before.size()).plus(presence.size());
        } else {
            match &mut self.deferred {
                Some(deferred) => deferred.set_presence(list, slot, stamp, presence),
                None => sets.set(list, once((slot, stamp, presence))),
            }
            self.note_write(SETS, &list);
        }
    }

    /// `difference` wraps, so it can also take away.
    pub(crate) fn add_heads(&mut self, unit: NodeNo, difference: u32) {
        if self.view.overlay.is_some() {
            return self.update(&ADDED_HEADS, unit, |added| *added = added.wrapping_add(difference));
        }
        // Only making the write tells whether it changed the count.
        let is_tracked = self.writes.as_ref().is_some_and(|writes| !writes.is_full());
        match self.deferred.as_mut().filter(|_| !is_tracked) {
            Some(deferred) => deferred.add_heads(unit, self.view.stamp, difference),
            None => self.update(&HEADCOUNTS, unit, |count| *count = count.wrapping_add(difference)),
        }
    }

    /// Notes that events of those types in this commit name the topic.
    pub(crate) fn touch(&mut self, topic: Topic, types: u16) {
        let touch = Touch { stamp: self.view.stamp, types };
        match &mut self.deferred {
            Some(deferred) => deferred.touch(topic, touch),
            None => self.view.shared.touches.extend(topic, once(touch)),
        }
    }

    /// Moves an item of a set that is ranked by fingerprint. `None` is not in the set.
    pub(crate) fn refile(&mut self, item: u32, from: Option<(List, u64)>, to: Option<(List, u64)>) {
        if from != to {
            for (filed, presence) in [(from, Presence::Absent), (to, Presence::Shown)] {
                if let Some((list, rank)) = filed {
                    self.set_presence(list, Slot::new(rank, item), presence);
                }
            }
        }
    }
}
