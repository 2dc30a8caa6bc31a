//! Writes to the projections: into a draft's overlay, or in place at a revision that is not yet published.

use super::{
    Area, List, Presence, Slot, Table, Writes,
    rolls::{DraftRoll, ROLLS},
    tracking::WriteLog,
};
use crate::View;
use std::{collections::BTreeMap, hash::Hash, ops::Deref, sync::Arc};

pub(crate) struct Editor {
    pub view: View,
    writes: Option<WriteLog>,
}

impl Deref for Editor {
    type Target = View;

    fn deref(&self) -> &View {
        &self.view
    }
}

impl Editor {
    pub(crate) fn new(view: View, track_writes: bool) -> Editor {
        Editor { view, writes: track_writes.then(WriteLog::default) }
    }

    pub(crate) fn into_writes(self) -> Writes {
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
            rolls.set(list, slot, stamp, presence);
            self.note_write(ROLLS, &list);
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
