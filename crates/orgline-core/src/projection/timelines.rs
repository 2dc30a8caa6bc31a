//! What a key or a set held over many revisions, read without visiting each. Drafts are left out.

use super::{List, Presence, Slot, Stamp, Table, sets::CHUNK, versioned::Key};
use crate::View;
use std::ops::Range;

/// One item's time in a set.
#[derive(Clone)]
pub(crate) struct Stay {
    pub slot: Slot,
    pub stamps: Range<Stamp>,
    pub presence: Presence,
}

impl View {
    /// Each value that the key had within those revisions, with the revisions at which it had it. Oldest first.
    pub(crate) fn timeline<K, V>(
        &self,
        table: &Table<K, V>,
        key: &K::Borrowed,
        within: &Range<Stamp>,
    ) -> Vec<(Range<Stamp>, V)>
    where
        K: Key,
        V: Clone + Default + PartialEq,
    {
        let versions = (table.shared)(&self.shared.tables);
        let changes = versions.changes_after(key, within.start).into_iter().take_while(|stamp| *stamp < within.end);
        let mut start = within.start;
        let held_until = |end| {
            let stamps = std::mem::replace(&mut start, end)..end;
            let value = versions.read(key, stamps.start, V::clone);
            (stamps, value)
        };
        changes.chain([within.end]).map(held_until).collect()
    }

    /// The stays in a set, or in one rank of it, cut to those revisions.
    pub(crate) fn stays(&self, list: List, rank: Option<u64>, within: &Range<Stamp>) -> Vec<Stay> {
        let (first, last) =
            rank.map_or((Slot::FIRST, Slot::LAST), |rank| (Slot::new(rank, 0), Slot::new(rank, u32::MAX)));
        let (mut stays, mut next) = (Vec::new(), Some(first));
        while let Some(from) = next.take() {
            self.shared.tables.sets.read(list, |spans| {
                let mut previous = from;
                for (seen, span) in spans.skipping(|span| span.slot < from).take_while(|s| s.slot <= last).enumerate() {
                    // The guard is let go between two items, so that the writer never waits for long.
                    if seen >= CHUNK && span.slot != previous {
                        next = Some(span.slot);
                        break;
                    }
                    previous = span.slot;
                    let stamps = span.stamps().start.max(within.start)..span.stamps().end.min(within.end);
                    if !stamps.is_empty() {
                        stays.push(Stay { slot: span.slot, presence: span.at(stamps.start), stamps });
                    }
                }
            });
        }
        stays
    }
}
