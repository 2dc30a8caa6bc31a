//! Walks a set in either direction, a chunk at a time, holding no guard in between.

use super::{
    List, SETS, Slot,
    sets::CHUNK,
    spans::{Span, Spans},
};
use crate::{NodeNo, View};
use smallvec::SmallVec;
use std::ops::{
    Bound::{self, Excluded, Included, Unbounded},
    RangeBounds,
};

pub(crate) struct Scan<'v> {
    view: &'v View,
    list: List,
    include_disabled: bool,
    backward: bool,
    /// Where the next chunk starts. `None` at the end.
    from: Option<Bound<Slot>>,
    /// Where the walk ends.
    last: Slot,
    /// The current chunk, with the next item at its end.
    chunk: SmallVec<[Slot; 16]>,
}

impl Scan<'_> {
    fn fill(&mut self, from: Bound<Slot>) {
        let (view, list) = (self.view, self.list);
        view.shared.tables.sets.read(list, |spans| self.take_stored(spans, from));
        if let Some(drafted) = view.overlay.as_ref().and_then(|overlay| overlay.sets.get(&list)) {
            let until = match self.from {
                Some(Excluded(until)) => Included(until),
                _ => Included(self.last),
            };
            let changes = drafted.entries.range(if self.backward { (until, from) } else { (from, until) });
            self.chunk.retain(|slot| !drafted.entries.contains_key(slot));
            self.chunk.extend(changes.filter(|(_, now)| now.counts(self.include_disabled)).map(|(slot, _)| *slot));
            self.chunk.sort_unstable();
            if self.backward {
                return;
            }
        }
        self.chunk.reverse();
    }

    fn take_stored(&mut self, spans: &Spans, from: Bound<Slot>) {
        let last = self.last;
        if self.backward {
            self.take_chunk(spans.back_over(|span| (Unbounded, from).contains(&span.slot)));
        } else {
            let ahead = spans.skipping(|span| !(from, Unbounded).contains(&span.slot));
            self.take_chunk(ahead.take_while(|span| span.slot <= last));
        }
    }

    fn take_chunk<'s>(&mut self, spans: impl Iterator<Item = &'s Span>) {
        let mut previous = Slot::FIRST;
        for (seen, span) in spans.enumerate() {
            // A chunk ends between items, because the next one starts after an item.
            if seen >= CHUNK && span.slot != previous {
                self.from = Some(Excluded(previous));
                break;
            }
            if let Some(reads) = &self.view.reads {
                reads.note_changes([span.stamps().start, span.stamps().end]);
            }
            if span.at(self.view.stamp).counts(self.include_disabled) {
                self.chunk.push(span.slot);
            }
            previous = span.slot;
        }
    }

    pub(crate) fn nodes(self) -> impl Iterator<Item = NodeNo> {
        self.map(Slot::node)
    }
}

impl Iterator for Scan<'_> {
    type Item = Slot;

    fn next(&mut self) -> Option<Slot> {
        while self.chunk.is_empty() {
            let from = self.from.take()?;
            self.fill(from);
        }
        self.chunk.pop()
    }
}

impl View {
    pub(crate) fn scan_after(&self, list: List, after: Option<Slot>, include_disabled: bool) -> Scan<'_> {
        self.note_read(SETS, &list);
        let from = Some(after.map_or(Included(Slot::FIRST), Excluded));
        Scan { view: self, list, include_disabled, backward: false, from, last: Slot::LAST, chunk: SmallVec::new() }
    }

    /// Last first.
    pub(crate) fn scan_before(&self, list: List, before: Option<Slot>, include_disabled: bool) -> Scan<'_> {
        let from = Some(before.map_or(Included(Slot::LAST), Excluded));
        Scan { backward: true, from, last: Slot::FIRST, ..self.scan_after(list, None, include_disabled) }
    }

    /// Every item, the disabled too.
    pub(crate) fn scan(&self, list: List) -> Scan<'_> {
        self.scan_after(list, None, true)
    }

    /// The items of one rank.
    pub(crate) fn scan_rank(&self, list: List, rank: u64) -> Scan<'_> {
        Scan { from: Some(Included(Slot::new(rank, 0))), last: Slot::new(rank, u32::MAX), ..self.scan(list) }
    }
}
