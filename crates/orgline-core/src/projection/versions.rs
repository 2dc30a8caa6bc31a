//! Every value that one key has had.

use std::mem::{replace, take};

/// A revision as the projections hold it. Memory ends long before 2^30 commits do.
pub(crate) type Stamp = u32;
/// A set keeps a flag in the same word as a stamp.
pub(super) const MAX_STAMP: Stamp = Stamp::MAX >> 1;

/// How many versions to each side of its guess a look-up reads before it falls back to halving.
const NEAR: usize = 8;

/// One key's values. Before the first, the key has the default value.
#[derive(Default)]
pub(crate) struct Versions<V> {
    /// Held in place, so that the present costs no second cache miss.
    newest: V,
    /// When `newest` was set, or 0 while the key has no value.
    since: Stamp,
    /// How much of `older` is used. It fits in the padding beside `since`, where a `Vec` would take another word.
    length: u32,
    /// Oldest first.
    older: Box<[(Stamp, V)]>,
}

impl<V: Clone + Default + PartialEq> Versions<V> {
    fn older(&self) -> &[(Stamp, V)] {
        &self.older[..self.length as usize]
    }

    #[inline]
    pub(super) fn at(&self, stamp: Stamp) -> Option<&V> {
        if self.since <= stamp {
            return Some(&self.newest);
        }
        // Changes are mostly spread over time, so the search starts where an even spread would put the revision.
        let older = self.older();
        let guess = (u64::from(stamp) * u64::from(self.length) / u64::from(self.since)) as usize;
        let near = guess.saturating_sub(NEAR)..older.len().min(guess + NEAR);
        let passed = older[near.clone()].iter().filter(|(held, _)| *held <= stamp).count();
        let is_within = (passed > 0 || near.start == 0) && (passed < near.len() || near.end == older.len());
        let end = if is_within { near.start + passed } else { older.partition_point(|(held, _)| *held <= stamp) };
        Some(&older[end.checked_sub(1)?].1)
    }

    /// Changes the value at `stamp`, the newest. Says whether it now differs from the revision before.
    pub(super) fn update(&mut self, stamp: Stamp, change: impl FnOnce(&mut V)) -> bool {
        assert!(self.since <= stamp, "a value of the past must not change");
        if self.since == stamp {
            change(&mut self.newest);
            let value = &self.newest;
            let differs = self.older().last().map_or_else(|| *value != V::default(), |(_, before)| value != before);
            if !differs {
                self.retract(stamp - 1);
            }
            return differs;
        }
        let mut value = self.newest.clone();
        change(&mut value);
        if value == self.newest {
            return false;
        }
        let held_since = replace(&mut self.since, stamp);
        let held = replace(&mut self.newest, value);
        // The default value of a new key needs no version.
        if held_since > 0 {
            self.keep((held_since, held));
        }
        true
    }

    fn keep(&mut self, version: (Stamp, V)) {
        let length = self.length as usize;
        if length == self.older.len() {
            let mut grown = take(&mut self.older).into_vec();
            grown.reserve_exact(growth::<(Stamp, V)>(length, 1));
            grown.resize_with(grown.capacity(), Default::default);
            self.older = grown.into();
        }
        self.older[length] = version;
        self.length += 1;
    }

    pub(super) fn has_value(&self) -> bool {
        self.since > 0
    }

    /// The revisions that gave it a value, oldest first.
    pub(super) fn stamps(&self) -> impl Iterator<Item = Stamp> {
        self.older().iter().map(|(stamp, _)| *stamp).chain([self.since])
    }

    pub(super) fn retract(&mut self, head: Stamp) {
        while self.since > head {
            let last = self.length.checked_sub(1);
            (self.since, self.newest) = last.map(|last| take(&mut self.older[last as usize])).unwrap_or_default();
            self.length = last.unwrap_or(0);
        }
    }
}

/// How much room to reserve in a list of `length` items, for `more`. Histories are most of the memory and their slack
/// stays, so a list does not double: it fills the allocator's next size, of which there are four to a power of two.
pub(super) fn growth<T>(length: usize, more: usize) -> usize {
    let bytes = (length + more) * size_of::<T>();
    bytes.next_multiple_of((bytes.next_power_of_two() / 8).max(16)) / size_of::<T>() - length
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_revision_keeps_its_value_however_changes_are_spread() {
        let mut rng = fastrand::Rng::with_seed(5);
        for busy in [0..1000, 0..100, 450..550, 900..1000] {
            let (mut versions, mut revisions) = (Versions::<u8>::default(), vec![0]);
            while revisions.len() < 1000 {
                let (stamp, before) = (revisions.len() as Stamp, revisions[revisions.len() - 1]);
                let mut now = before;
                for _ in 0..if busy.contains(&stamp) || rng.u8(..50) == 0 { rng.usize(..3) } else { 0 } {
                    now = rng.u8(..4);
                    assert_eq!(versions.update(stamp, |value| *value = now), now != before);
                }
                revisions.push(now);
                if rng.u8(..20) == 0 {
                    revisions.truncate(revisions.len().saturating_sub(3).max(1));
                    versions.retract(revisions.len() as Stamp - 1);
                }
            }
            assert_eq!(Vec::from_iter((0..1000).map(|stamp| versions.at(stamp).copied().unwrap_or(0))), revisions);
        }
    }
}
