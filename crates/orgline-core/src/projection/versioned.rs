//! A map whose keys keep every value they have had.
//!
//! Node numbers are dense, so neighbours share a page. The map then stays small: it has no empty slots the size of a
//! value, and growing it moves none.

use super::{
    hashing::Nearby,
    versions::{Stamp, Versions},
};
use crate::{FactNo, LinkRef, NodeNo, Text};
use dashmap::DashMap;
use std::{borrow::Borrow, hash::Hash};

const NODES_IN_PAGE: u32 = 32;

pub(crate) struct Versioned<K: Key, V: Default>(DashMap<K, K::Page<V>, Nearby>);

impl<K: Key, V: Default> Default for Versioned<K, V> {
    fn default() -> Self {
        Versioned(DashMap::default())
    }
}

impl<K: Key, V: Clone + Default + PartialEq> Versioned<K, V> {
    #[inline(always)]
    fn with_versions<R>(&self, key: &K::Borrowed, then: impl FnOnce(Option<&Versions<V>>) -> R) -> R {
        K::with_place(key, |key, place| then(self.0.get(key).as_ref().map(|page| &page.keys()[place])))
    }

    /// `read` runs under the shard's guard, so it must not touch a map.
    #[inline]
    pub(super) fn read<R>(&self, key: &K::Borrowed, stamp: Stamp, read: impl FnOnce(&V) -> R) -> R {
        self.with_versions(key, |versions| match versions.and_then(|versions| versions.at(stamp)) {
            Some(value) => read(value),
            None => read(&V::default()),
        })
    }

    /// The revisions after that one which changed the key, oldest first.
    pub(super) fn changes_after(&self, key: &K::Borrowed, after: Stamp) -> Vec<Stamp> {
        self.with_versions(key, |versions| {
            versions.into_iter().flat_map(Versions::stamps).filter(|stamp| *stamp > after).collect()
        })
    }

    /// As [`Versions::update`]. `change` must not touch a map either.
    pub(super) fn update(&self, key: K, stamp: Stamp, change: impl FnOnce(&mut V)) -> bool {
        let (key, place) = key.into_place();
        self.0.entry(key).or_default().keys_mut()[place].update(stamp, change)
    }

    pub(super) fn retract(&self, head: Stamp) {
        self.0.retain(|_, page| {
            page.keys_mut().iter_mut().for_each(|versions| versions.retract(head));
            page.keys().iter().any(Versions::has_value)
        });
    }
}

/// The versions of the keys that share an entry.
pub(crate) trait Page<V>: Default {
    fn keys(&self) -> &[Versions<V>];

    fn keys_mut(&mut self) -> &mut [Versions<V>];
}

impl<V: Default> Page<V> for Versions<V> {
    fn keys(&self) -> &[Versions<V>] {
        std::slice::from_ref(self)
    }

    fn keys_mut(&mut self) -> &mut [Versions<V>] {
        std::slice::from_mut(self)
    }
}

impl<V: Default> Page<V> for Box<[Versions<V>; NODES_IN_PAGE as usize]> {
    fn keys(&self) -> &[Versions<V>] {
        &**self
    }

    fn keys_mut(&mut self) -> &mut [Versions<V>] {
        &mut **self
    }
}

pub(crate) trait Key: Hash + Eq + Clone + Borrow<Self::Borrowed> {
    /// What a look-up takes.
    type Borrowed: Hash + Eq + ?Sized;
    type Page<V: Default>: Page<V>;

    /// The key of its page, and its place there.
    fn into_place(self) -> (Self, usize) {
        (self, 0)
    }

    /// The same for a look-up.
    #[inline(always)]
    fn with_place<R>(key: &Self::Borrowed, then: impl FnOnce(&Self::Borrowed, usize) -> R) -> R {
        then(key, 0)
    }
}

impl Key for NodeNo {
    type Borrowed = NodeNo;
    type Page<V: Default> = Box<[Versions<V>; NODES_IN_PAGE as usize]>;

    #[inline(always)]
    fn into_place(self) -> (NodeNo, usize) {
        (NodeNo::new(self.node_type(), self.serial() / NODES_IN_PAGE), (self.serial() % NODES_IN_PAGE) as usize)
    }

    #[inline(always)]
    fn with_place<R>(node: &NodeNo, then: impl FnOnce(&NodeNo, usize) -> R) -> R {
        let (page, place) = node.into_place();
        then(&page, place)
    }
}

macro_rules! keys_with_a_page_each {
    ($($key:ty => $borrowed:ty),+) => {$(
        impl Key for $key {
            type Borrowed = $borrowed;
            type Page<V: Default> = Versions<V>;
        }
    )+};
}

keys_with_a_page_each!(
    Text => str,
    (NodeNo, NodeNo) => (NodeNo, NodeNo),
    FactNo => FactNo,
    LinkRef => LinkRef,
    u64 => u64,
    () => ()
);
