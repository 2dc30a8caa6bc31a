//! The stretches of history in which items were in one set, sorted by item, in pages.

use super::{Presence, Slot, Stamp, versions::growth};
use smallvec::SmallVec;
use std::ops::Range;

/// No change moves more spans than this.
const PAGE: usize = 64;
const OPEN: Stamp = Stamp::MAX;

/// One stay in a set, shown or disabled throughout.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub slot: Slot,
    /// The first revision, shifted left, with the low bit set if disabled.
    start: u32,
    /// The first revision after it.
    until: Stamp,
}

impl Span {
    fn from(&self) -> Stamp {
        self.start >> 1
    }

    /// The revisions that it covers.
    pub(super) fn stamps(&self) -> Range<Stamp> {
        self.from()..self.until
    }

    pub(super) fn at(&self, stamp: Stamp) -> Presence {
        Presence::of(self.from() <= stamp && stamp < self.until, self.start & 1 == 1)
    }
}

/// By slot, then oldest first. No page is empty. Most sets are small, where a B-tree's first node would be mostly slack.
#[derive(Default)]
pub(super) struct Spans(SmallVec<[Vec<Span>; 1]>);

impl Spans {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The page and the place just after the spans that come before. Place 0 means that none does.
    fn seek(&self, is_before: impl Fn(&Span) -> bool) -> (usize, usize) {
        let Some((last, earlier)) = self.0.split_last() else { return (0, 0) };
        // New nodes have the highest numbers, so most additions go at the end.
        if is_before(&last[last.len() - 1]) {
            return (earlier.len(), last.len());
        }
        let page = self.0[1..].partition_point(|page| is_before(&page[0]));
        (page, self.0[page].partition_point(is_before))
    }

    /// The spans after those that come before.
    pub(super) fn skipping(&self, is_before: impl Fn(&Span) -> bool) -> impl Iterator<Item = &Span> {
        let from_start = self.0.first().is_none_or(|first| !is_before(&first[0]));
        let (page, place) = if from_start { (0, 0) } else { self.seek(is_before) };
        self.0[page..].iter().flatten().skip(place)
    }

    /// The spans that come before, last first.
    pub(super) fn back_over(&self, is_before: impl Fn(&Span) -> bool) -> impl Iterator<Item = &Span> {
        let (page, place) = self.seek(is_before);
        let partial = self.0.get(page).map_or(&[][..], |spans| &spans[..place]);
        self.0[..page].iter().flatten().chain(partial).rev()
    }

    pub(super) fn presence(&self, slot: Slot, stamp: Stamp) -> Presence {
        let (page, place) = self.seek(|span| (span.slot, span.from()) <= (slot, stamp));
        let latest = place.checked_sub(1).map(|place| &self.0[page][place]);
        latest.filter(|span| span.slot == slot).map_or(Presence::Absent, |span| span.at(stamp))
    }

    /// Sets an item's presence from `stamp`, the newest, on. Gives what it was.
    pub(super) fn set(&mut self, slot: Slot, stamp: Stamp, presence: Presence) -> Presence {
        let (page, place) = self.seek(|span| span.slot <= slot);
        let latest = place.checked_sub(1).map(|place| &mut self.0[page][place]);
        let open = latest.filter(|span| span.slot == slot && span.until == OPEN);
        assert!(open.as_ref().is_none_or(|span| span.from() <= stamp), "a set of the past must not change");
        let before = open.as_ref().map_or(Presence::Absent, |span| span.at(stamp));
        if before != presence {
            if let Some(open) = open {
                open.until = stamp;
            }
            if presence != Presence::Absent {
                let start = stamp << 1 | u32::from(presence == Presence::Disabled);
                self.insert(page, place, Span { slot, start, until: OPEN });
            }
        }
        before
    }

    fn insert(&mut self, page: usize, place: usize, span: Span) {
        let is_last = page + 1 >= self.0.len();
        if self.0.is_empty() || is_last && place == PAGE {
            return self.0.push(vec![span]);
        }
        let spans = &mut self.0[page];
        if spans.len() == spans.capacity() {
            spans.reserve_exact(growth::<Span>(spans.len(), 1));
        }
        spans.insert(place, span);
        if spans.len() > PAGE {
            let later = spans.split_off(PAGE / 2);
            *spans = spans.to_vec();
            self.0.insert(page + 1, later);
        }
    }

    pub(super) fn retract(&mut self, head: Stamp) {
        self.0.retain(|page| {
            page.retain(|span| span.from() <= head);
            page.iter_mut().filter(|span| span.until > head).for_each(|span| span.until = OPEN);
            !page.is_empty()
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pages_answer_as_a_plain_table_of_every_revision_does() {
        const ITEMS: usize = 150;
        let mut rng = fastrand::Rng::with_seed(11);
        let (mut spans, mut revisions) = (Spans::default(), vec![[Presence::Absent; ITEMS]]);
        for _ in 0..300 {
            let (stamp, mut now) = (revisions.len() as Stamp, revisions[revisions.len() - 1]);
            for _ in 0..rng.usize(..20) {
                // A few items change so often that their spans fill several pages.
                let item = if rng.bool() { rng.usize(70..73) } else { rng.usize(..ITEMS) };
                let presence = Presence::of(rng.bool(), rng.bool());
                let before = spans.set(Slot::new(0, item as u32), stamp, presence);
                assert!(before == std::mem::replace(&mut now[item], presence));
            }
            revisions.push(now);
            if rng.u8(..10) == 0 {
                revisions.truncate(revisions.len().saturating_sub(rng.usize(1..4)).max(1));
                spans.retract(revisions.len() as Stamp - 1);
            }
        }
        assert!(spans.0.len() > 10);
        for (stamp, then) in (0..).zip(&revisions) {
            assert!((0..).zip(then).all(|(item, held)| spans.presence(Slot::new(0, item), stamp) == *held));
            let first = rng.u32(..ITEMS as u32);
            let listed = spans.skipping(|span| span.slot.item < first).filter(|s| s.at(stamp) != Presence::Absent);
            let expected = (first..ITEMS as u32).filter(|&item| then[item as usize] != Presence::Absent);
            assert!(listed.map(|span| span.slot.item).eq(expected));
            let listed = spans.back_over(|span| span.slot.item < first).filter(|s| s.at(stamp) != Presence::Absent);
            let expected = (0..first).rev().filter(|&item| then[item as usize] != Presence::Absent);
            assert!(listed.map(|span| span.slot.item).eq(expected));
        }
    }
}
