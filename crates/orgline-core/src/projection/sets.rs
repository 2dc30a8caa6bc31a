//! Ordered sets with a history. Adding or removing one item copies no list, however long.

use super::{
    Area,
    hashing::Nearby,
    spans::Spans,
    versions::{Stamp, Versions},
};
use crate::{NodeNo, NodeType, View};
use dashmap::DashMap;
use std::collections::BTreeMap;

pub(crate) const SETS: Area = Area("sets");
/// How many spans one guard reads or writes, so that readers and the writer never hold each other up for long.
pub(super) const CHUNK: usize = 128;

/// Which set. Items are nodes ranked by their `order`, unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum List {
    All(NodeType),
    /// Of a unit, or the roots.
    Children(Option<NodeNo>),
    /// The groups kept in a unit.
    Kept(NodeNo),
    /// The people directly in a unit or a group.
    Members(NodeNo),
    /// The units and groups that a group lists.
    Nested(NodeNo),
    Chiefs(NodeNo),
    /// The members of a unit who also sit in another.
    Shared(NodeNo),
    Subordinates(NodeNo),
    /// The nodes whose owner or stand-in is this person. Unranked.
    Referrers(NodeNo),
    /// Children, ranked by the fingerprint of their name.
    ByName(Option<NodeNo>),
    /// Units, ranked by the fingerprint of their code.
    ByCode,
    /// One share of the nodes that are found by text in any case, ranked by its fingerprint. See `nodes::caseless`.
    ByCaseless(u16),
    /// The nodes that were merged into others. Unranked.
    Merged,
    /// A node's grants, ranked by the fingerprint of namespace and resource.
    Grants(NodeNo),
    /// All grants, ranked likewise.
    AllGrants,
    /// Ranked by the fingerprint of their id, as are sites.
    ReviewerTables,
    Sites,
    /// Ranked by their time.
    Expiries,
}

/// A position in a set. Twelve bytes, where a `u64` would pad it to sixteen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot {
    rank: [u32; 2],
    pub item: u32,
}

impl Slot {
    pub(crate) const FIRST: Slot = Slot::new(0, 0);
    pub(crate) const LAST: Slot = Slot::new(u64::MAX, u32::MAX);
    pub(crate) const BYTES: usize = 12;

    pub(crate) const fn new(rank: u64, item: u32) -> Slot {
        Slot { rank: [(rank >> 32) as u32, rank as u32], item }
    }

    pub(crate) fn of(rank: u64, node: NodeNo) -> Slot {
        Slot::new(rank, node.to_bits())
    }

    pub(crate) fn rank(self) -> u64 {
        u64::from(self.rank[0]) << 32 | u64::from(self.rank[1])
    }

    pub(crate) fn node(self) -> NodeNo {
        NodeNo::from_slot(self.item)
    }

    /// Bytes that sort as slots do.
    pub(crate) fn to_bytes(self) -> [u8; Slot::BYTES] {
        let words = [self.rank[0], self.rank[1], self.item].map(u32::to_be_bytes);
        std::array::from_fn(|at| words[at / 4][at % 4])
    }

    pub(crate) fn from_bytes(bytes: &[u8; Slot::BYTES]) -> Slot {
        let word = |at: usize| u32::from_be_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
        Slot { rank: [word(0), word(4)], item: word(8) }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Presence {
    Absent,
    Shown,
    Disabled,
}

impl Presence {
    pub(crate) fn of(present: bool, disabled: bool) -> Presence {
        match (present, disabled) {
            (false, _) => Presence::Absent,
            (true, false) => Presence::Shown,
            (true, true) => Presence::Disabled,
        }
    }

    pub(crate) fn counts(self, include_disabled: bool) -> bool {
        self == Presence::Shown || (include_disabled && self == Presence::Disabled)
    }

    pub(crate) fn size(self) -> Size {
        Size { shown: self.counts(false).into(), all: self.counts(true).into() }
    }
}

/// A count without and with the disabled.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Size {
    shown: u32,
    all: u32,
}

impl Size {
    pub(crate) fn of(shown: u32, disabled: u32) -> Size {
        Size { shown, all: shown.wrapping_add(disabled) }
    }

    /// The shown, and the disabled.
    pub(crate) fn parts(self) -> [u32; 2] {
        [self.shown, self.all.wrapping_sub(self.shown)]
    }

    pub(crate) fn count(self, include_disabled: bool) -> usize {
        (if include_disabled { self.all } else { self.shown }) as usize
    }

    pub(crate) fn plus(self, other: Size) -> Size {
        Size { shown: self.shown.wrapping_add(other.shown), all: self.all.wrapping_add(other.all) }
    }

    /// Wraps, so that a difference can be added later.
    pub(crate) fn minus(self, other: Size) -> Size {
        Size { shown: self.shown.wrapping_sub(other.shown), all: self.all.wrapping_sub(other.all) }
    }
}

#[derive(Default)]
struct VersionedSet {
    spans: Spans,
    sizes: Versions<Size>,
}

#[derive(Default)]
pub(super) struct VersionedSets(DashMap<List, VersionedSet, Nearby>);

impl VersionedSets {
    /// Makes the changes in order. Their stamps must not go back.
    pub(super) fn set(&self, list: List, mut changes: impl ExactSizeIterator<Item = (Slot, Stamp, Presence)>) {
        while changes.len() > 0 {
            let set = &mut *self.0.entry(list).or_default();
            for (slot, stamp, presence) in changes.by_ref().take(CHUNK) {
                let before = set.spans.set(slot, stamp, presence);
                set.sizes.update(stamp, |size| *size = size.minus(before.size()).plus(presence.size()));
            }
        }
    }

    pub(super) fn presence(&self, list: List, slot: Slot, stamp: Stamp) -> Presence {
        self.0.get(&list).map_or(Presence::Absent, |set| set.spans.presence(slot, stamp))
    }

    /// `read` runs under the map's guard, so it must not touch a map.
    pub(super) fn read(&self, list: List, read: impl FnOnce(&Spans)) {
        if let Some(set) = self.0.get(&list) {
            read(&set.spans);
        }
    }

    pub(super) fn size(&self, list: List, stamp: Stamp) -> Size {
        self.0.get(&list).and_then(|set| set.sizes.at(stamp).copied()).unwrap_or_default()
    }

    /// The revisions that changed its size.
    fn resizings(&self, list: List) -> Vec<Stamp> {
        self.0.get(&list).map_or_else(Vec::new, |set| set.sizes.stamps().collect())
    }

    pub(super) fn retract(&self, head: Stamp) {
        self.0.retain(|_, set| {
            set.sizes.retract(head);
            set.spans.retract(head);
            !set.spans.is_empty()
        });
    }
}

/// A draft's changes to one set.
#[derive(Clone)]
pub(super) struct DraftSet {
    pub entries: BTreeMap<Slot, Presence>,
    pub size: Size,
}

impl DraftSet {
    pub(super) fn put_back(&mut self, slot: Slot, presence: Option<Presence>, size: Size) {
        match presence {
            Some(presence) => self.entries.insert(slot, presence),
            None => self.entries.remove(&slot),
        };
        self.size = size;
    }
}

impl View {
    /// Whether the set holds that slot, and how.
    pub(crate) fn presence(&self, list: List, slot: Slot) -> Presence {
        self.note_read(SETS, &list);
        let drafted = self.overlay.as_ref().and_then(|overlay| overlay.sets.get(&list)?.entries.get(&slot).copied());
        drafted.unwrap_or_else(|| self.shared.tables.sets.presence(list, slot, self.stamp))
    }

    pub(crate) fn size(&self, list: List) -> Size {
        self.note_read(SETS, &list);
        if let Some(reads) = self.reads.as_ref().filter(|reads| reads.wants_changes()) {
            reads.note_changes(self.shared.tables.sets.resizings(list));
        }
        match self.overlay.as_ref().and_then(|overlay| overlay.sets.get(&list)) {
            Some(drafted) => drafted.size,
            None => self.shared.tables.sets.size(list, self.stamp),
        }
    }
}
