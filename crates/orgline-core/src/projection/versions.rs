//! A map whose keys keep every value they have had.

use dashmap::DashMap;
use foldhash::fast::RandomState;
use smallvec::{Array, SmallVec};
use std::{borrow::Borrow, hash::Hash};

/// A revision as the projections hold it. Memory ends long before 2^30 commits do.
pub(crate) type Stamp = u32;

/// One key's values, oldest first. Before the first, the key has the default value.
#[derive(Default)]
pub(super) struct Versions<V>(SmallVec<[(Stamp, V); 1]>);

impl<V: Clone + Default + PartialEq> Versions<V> {
    #[inline]
    pub(super) fn at(&self, stamp: Stamp) -> Option<&V> {
        match self.0.last() {
            Some((newest, value)) if *newest <= stamp => Some(value),
            _ => self.0[..self.0.partition_point(|(held, _)| *held <= stamp)].last().map(|(_, value)| value),
        }
    }

    /// Changes the value at `stamp`, the newest. Says whether it now differs from the revision before.
    pub(super) fn update(&mut self, stamp: Stamp, change: impl FnOnce(&mut V)) -> bool {
        let mut value = match self.0.last() {
            Some((newest, _)) if *newest == stamp => self.0.pop().map(|(_, value)| value),
            older => older.map(|(_, value)| value.clone()),
        }
        .unwrap_or_default();
        change(&mut value);
        let differs = self.0.last().map_or_else(|| value != V::default(), |(_, before)| value != *before);
        if differs {
            push_tightly(&mut self.0, (stamp, value));
        }
        differs
    }

    pub(super) fn retract(&mut self, head: Stamp) {
        self.0.truncate(self.0.partition_point(|(stamp, _)| *stamp <= head));
    }
}

/// Grows by a quarter, not by doubling: histories are most of the memory, and their slack is never given back.
pub(super) fn push_tightly<A: Array>(list: &mut SmallVec<A>, item: A::Item) {
    if list.len() == list.capacity() {
        list.reserve_exact(1 + list.len() / 4);
    }
    list.push(item);
}

pub(crate) struct Versioned<K, V>(DashMap<K, Versions<V>, RandomState>);

impl<K: Hash + Eq, V> Default for Versioned<K, V> {
    fn default() -> Self {
        Versioned(DashMap::default())
    }
}

impl<K: Hash + Eq, V: Clone + Default + PartialEq> Versioned<K, V> {
    /// `read` runs under the shard's guard, so it must not touch a map.
    #[inline]
    pub(super) fn read<Q, R>(&self, key: &Q, stamp: Stamp, read: impl FnOnce(&V) -> R) -> R
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        let versions = self.0.get(key);
        match versions.as_ref().and_then(|versions| versions.at(stamp)) {
            Some(value) => read(value),
            None => read(&V::default()),
        }
    }

    /// As [`Versions::update`]. `change` must not touch a map either.
    pub(super) fn update(&self, key: K, stamp: Stamp, change: impl FnOnce(&mut V)) -> bool {
        self.0.entry(key).or_default().update(stamp, change)
    }

    pub(super) fn retract(&self, head: Stamp) {
        self.0.retain(|_, versions| {
            versions.retract(head);
            !versions.0.is_empty()
        });
    }
}
