//! Writes to the projections: into a draft's overlay, or in place at a revision that is not yet published.

use super::{
    Area, HEADCOUNTS, List, Presence, Slot, Table, Topic, Touch, Writes,
    backlog::Backlog,
    rolls::{DraftRoll, ROLLS},
    tracking::WriteLog,
};
use crate::{NodeNo, View};
use std::{collections::BTreeMap, hash::Hash, iter::once, ops::Deref, sync::Arc};

pub(crate) struct Editor {
    pub view: View,
    writes: Option<WriteLog>,
    backlog: Option<Box<Backlog>>,
}

impl Deref for Editor {
    type Target = View;

    fn deref(&self) -> &View {
        &self.view
    }
}

impl Editor {
    pub(crate) fn new(view: View, track_writes: bool) -> Editor {
        Editor { view, writes: track_writes.then(WriteLog::default), backlog: None }
    }

    /// For a long run of events. From now on, a fold that reads a set or a headcount must first [`Editor::catch_up`].
    pub(crate) fn start_bulk(&mut self) {
        self.backlog = Some(Box::new(Backlog::new(self.view.shared.clone())));
    }

    /// Makes the writes that were put off.
    pub(crate) fn catch_up(&mut self) {
        if let Some(backlog) = &mut self.backlog {
            backlog.clear();
        }
    }

    pub(crate) fn finish(mut self) -> Writes {
        self.catch_up();
        self.writes.unwrap_or_default().finish()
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
        K: Hash + Eq,
        V: Clone + Default + PartialEq,
    {
        let (shared, stamp) = ((table.shared)(&self.view.shared.tables), self.view.stamp);
        if let Some(overlay) = &mut self.view.overlay {
            let entry = (table.drafted_mut)(Arc::make_mut(overlay)).entry(key);
            return change(entry.or_insert_with_key(|key| shared.read(key, stamp, V::clone)));
        }
        let tracked = self.writes.as_mut().and_then(|writes| Some((writes.key(table.area, &key)?, writes)));
        let differs = shared.update(key, stamp, change);
        if let Some((key, writes)) = tracked {
            writes.note(table.area, key, differs);
        }
    }

    #[inline]
    pub(crate) fn put<K: Hash + Eq, V: Clone + Default + PartialEq>(&mut self, table: &Table<K, V>, key: K, value: V) {
        self.update(table, key, |held| *held = value);
    }

    pub(crate) fn set_presence(&mut self, list: List, slot: Slot, presence: Presence) {
        let (rolls, stamp) = (&self.view.shared.tables.rolls, self.view.stamp);
        if let Some(overlay) = &mut self.view.overlay {
            let untouched = || DraftRoll { entries: BTreeMap::new(), size: rolls.size(list, stamp) };
            let roll = Arc::make_mut(overlay).rolls.entry(list).or_insert_with(untouched);
            let before = roll.entries.insert(slot, presence).unwrap_or_else(|| rolls.presence(list, slot, stamp));
            roll.size = roll.size.minus(before.size()).plus(presence.size());
        } else {
            match &mut self.backlog {
                Some(backlog) => backlog.set_presence(list, slot, stamp, presence),
                None => rolls.set(list, once((slot, stamp, presence))),
            }
            self.note_write(ROLLS, &list);
        }
    }

    /// `difference` wraps, so it can also take away.
    pub(crate) fn add_heads(&mut self, unit: NodeNo, difference: u32) {
        // Only making the write tells whether it changed the count.
        let is_tracked = self.writes.as_ref().is_some_and(|writes| !writes.is_full());
        match self.backlog.as_mut().filter(|_| !is_tracked) {
            Some(backlog) => backlog.add_heads(unit, self.view.stamp, difference),
            None => self.update(&HEADCOUNTS, unit, |count| *count = count.wrapping_add(difference)),
        }
    }

    /// Notes that events of those types in this commit name the topic.
    pub(crate) fn touch(&mut self, topic: Topic, types: u16) {
        let touch = Touch { stamp: self.view.stamp, types };
        match &mut self.backlog {
            Some(backlog) => backlog.touch(topic, touch),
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
