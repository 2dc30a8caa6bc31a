//! Which projections exist, shared and in a draft's overlay.

use super::{
    Area, Topic,
    hashing::NearbyMap,
    sets::{DraftSet, List, Presence, Size, Slot, VersionedSets},
    versioned::{Key, Versioned},
    versions::Stamp,
};
use crate::{
    Expiry, FactNo, Grant, Link, LinkOrigin, LinkRef, NodeNo, PrivateFields, Profile, Seat, Site, Text, Time, View,
    reviewers::IndexedTable,
};
use smallvec::SmallVec;
use std::{hash::Hash, sync::Arc};

/// A node's fields. They stay after a removal, for events that name the node.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Record {
    pub profile: Option<Arc<Profile>>,
    pub present: bool,
}

/// All that an upward walk needs of a node, in one look-up.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Place {
    /// Sorts as `order` does.
    pub rank: u64,
    pub present: bool,
    pub disabled: bool,
    /// Spares a review the look at the profile.
    pub has_stand_in: bool,
    pub parent: Option<NodeNo>,
    /// The groups that list the node, by number.
    pub groups: SmallVec<[NodeNo; 4]>,
}

/// The latest node to have an id.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Holder {
    pub node: Option<NodeNo>,
    pub present: bool,
}

/// The highest numbers given out.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Counters {
    pub nodes: u32,
    pub facts: FactNo,
}

#[derive(Clone, Default, PartialEq)]
pub(crate) enum Fact {
    #[default]
    Absent,
    Grant(Arc<Grant>),
    Table(Arc<IndexedTable>),
    Site(Arc<Site>),
    Expiry(Arc<Expiry>),
    PrivateFields(Arc<PrivateFields>),
}

/// A person's seats, oldest first.
pub(crate) type Seats = SmallVec<[(NodeNo, Seat); 1]>;
pub(crate) type Links = SmallVec<[Link; 1]>;

/// Names one projection, wherever it lies.
pub(crate) struct Table<K: Key, V: Default> {
    pub(crate) area: Area,
    pub(super) shared: fn(&Tables) -> &Versioned<K, V>,
    pub(super) drafted: fn(&Overlay) -> &NearbyMap<K, V>,
    pub(super) drafted_mut: fn(&mut Overlay) -> &mut NearbyMap<K, V>,
    pub(super) undo: fn(K, Option<V>) -> Undo,
}

fn put_back<K: Hash + Eq, V>(map: &mut NearbyMap<K, V>, key: K, value: Option<V>) {
    match value {
        Some(value) => map.insert(key, value),
        None => map.remove(&key),
    };
}

macro_rules! tables {
    ($($(#[$doc:meta])* $name:ident, $field:ident: $key:ty => $value:ty;)+) => {
        #[derive(Default)]
        pub(crate) struct Tables {
            pub(super) sets: VersionedSets,
            $($field: Versioned<$key, $value>,)+
        }

        /// What a draft has changed, and nobody else sees.
        #[derive(Clone, Default)]
        pub(crate) struct Overlay {
            pub(crate) time: Time,
            /// In an effective state, the late entries that it holds, in order.
            pub(crate) late: Vec<Stamp>,
            /// The event types that have named each topic.
            pub(crate) topics: NearbyMap<Topic, u16>,
            pub(super) sets: NearbyMap<List, DraftSet>,
            $($field: NearbyMap<$key, $value>,)+
        }

        /// What one key of an overlay held before a write. `None` is a key that the draft had not changed.
        #[expect(non_camel_case_types, reason = "each variant has the name of its table")]
        pub(super) enum Undo {
            Topic(Topic, Option<u16>),
            Set(List, Slot, Option<Presence>, Size),
            $($field($key, Option<$value>),)+
        }

        impl Overlay {
            pub(super) fn undo(&mut self, undo: Undo) {
                match undo {
                    Undo::Topic(topic, types) => put_back(&mut self.topics, topic, types),
                    Undo::Set(list, slot, presence, size) => {
                        self.sets.get_mut(&list).expect("the write drafted the set").put_back(slot, presence, size);
                    }
                    $(Undo::$field(key, value) => put_back(&mut self.$field, key, value),)+
                }
            }
        }

        impl Tables {
            pub(crate) fn retract(&self, head: Stamp) {
                self.sets.retract(head);
                $(self.$field.retract(head);)+
            }
        }

        $($(#[$doc])* pub(crate) const $name: Table<$key, $value> = Table {
            area: Area(stringify!($field)),
            shared: |tables| &tables.$field,
            drafted: |overlay| &overlay.$field,
            drafted_mut: |overlay| &mut overlay.$field,
            undo: Undo::$field,
        };)+
    };
}

tables! {
    RECORDS, records: NodeNo => Record;
    PLACES, places: NodeNo => Place;
    SEATS, seats: NodeNo => Seats;
    SUPERIORS, superiors: NodeNo => Links;
    COLLEAGUES, colleagues: NodeNo => Links;
    /// By group and entry. Only links from a source have a row.
    ENTRY_ORIGINS, entry_origins: (NodeNo, NodeNo) => LinkOrigin;
    /// The people in a unit's subtree, each once, without the disabled.
    HEADCOUNTS, headcounts: NodeNo => u32;
    /// In a draft only: what it adds to a headcount, wrapping. So changing one need not look it up.
    ADDED_HEADS, added_heads: NodeNo => u32;
    /// The disabled ones. They are kept apart because headcounts are most of what a move adds to memory.
    DISABLED_COUNTS, disabled_counts: NodeNo => u32;
    /// The units below a unit.
    DESCENDANT_COUNTS, descendant_counts: NodeNo => Size;
    FACTS, facts: FactNo => Fact;
    /// The number of each link's expiry.
    EXPIRIES, expiries: LinkRef => Option<FactNo>;
    COUNTERS, counters: () => Counters;
    UNIT_IDS, unit_ids: Text => Holder;
    PERSON_IDS, person_ids: Text => Holder;
    GROUP_IDS, group_ids: Text => Holder;
    /// External ids and ids in a source, keyed as `nodes::aliases` spells them.
    ALIASES, aliases: Text => Option<NodeNo>;
    /// The node that a removed one was merged into.
    MERGED_INTO, merged_into: NodeNo => Option<NodeNo>;
    /// The parent that it had then.
    MERGED_FROM_UNDER, merged_from_under: NodeNo => Option<NodeNo>;
    ERASED, erased: NodeNo => bool;
    /// The newest erased record that left each tombstone.
    TOMBSTONES, tombstones: u64 => Option<NodeNo>;
}

impl Overlay {
    /// The key's value, if this draft has changed it.
    pub(crate) fn drafted<K: Key + 'static, V: Default>(&self, table: &Table<K, V>, key: &K) -> Option<&V> {
        (table.drafted)(self).get::<K>(key)
    }
}

impl View {
    /// Reads the stored value of another revision, also a later one.
    pub(crate) fn read_at<K, V, R>(&self, stamp: Stamp, table: &Table<K, V>, key: &K, read: impl FnOnce(&V) -> R) -> R
    where
        K: Key,
        V: Clone + Default + PartialEq,
    {
        self.note_read(table.area, key);
        (table.shared)(&self.shared.tables).read(key.borrow(), stamp, read)
    }

    /// `read` may run under a map's guard, so it must not touch a map.
    #[inline(always)]
    pub(crate) fn read<K, V, R>(&self, table: &Table<K, V>, key: &K::Borrowed, read: impl FnOnce(&V) -> R) -> R
    where
        K: Key,
        V: Clone + Default + PartialEq,
    {
        if self.reads.is_some() {
            self.note_key(table, key);
        }
        match self.overlay.as_deref().and_then(|overlay| (table.drafted)(overlay).get(key)) {
            Some(value) => read(value),
            None => (table.shared)(&self.shared.tables).read(key, self.stamp, read),
        }
    }

    #[cold]
    #[inline(never)]
    fn note_key<K: Key, V: Clone + Default + PartialEq>(&self, table: &Table<K, V>, key: &K::Borrowed) {
        self.note_read(table.area, key);
        if let Some(reads) = self.reads.as_ref().filter(|reads| reads.wants_changes()) {
            reads.note_changes((table.shared)(&self.shared.tables).changes_after(key, self.stamp));
        }
    }

    #[inline(always)]
    pub(crate) fn get<K: Key, V: Clone + Default + PartialEq>(&self, table: &Table<K, V>, key: K) -> V {
        self.read(table, key.borrow(), V::clone)
    }
}
