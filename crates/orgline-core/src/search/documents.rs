//! The terms of every node in one view: those in the index, and a draft's own.

use super::{SearchIndex, index::terms, needles::Grade};
use crate::{
    EventType, NodeNo, View,
    fields::FieldBits,
    projection::{RECORDS, Stamp},
};
use parking_lot::{RwLockReadGuard, RwLockWriteGuard};
use std::ops::ControlFlow;

/// How many commits are indexed under one lock.
const STRIDE: Stamp = 4096;

/// It holds the index's lock, so a thread may have only one at a time.
pub(super) struct Documents<'v> {
    stamp: Stamp,
    index: RwLockReadGuard<'v, SearchIndex>,
    /// The nodes whose terms a draft has changed, by number.
    drafted: Vec<(NodeNo, Option<String>)>,
}

impl Documents<'_> {
    /// Visits each node that fits the grade, with its terms and the revision that gave them, in that order.
    pub(super) fn scan(
        &self,
        grade: &Grade,
        after: Option<(Stamp, NodeNo)>,
        mut visit: impl FnMut(NodeNo, Stamp, &str) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let first = after.map_or(0, |(from, node)| self.index.place_after(from, node));
        self.index.scan(&grade.0[0], first, |document, terms| {
            let is_redrafted = self.drafted.binary_search_by_key(&document.node, |(node, _)| *node).is_ok();
            let fits = || grade.0.len() == 1 || grade.fits(terms);
            if (document.from..document.until).contains(&self.stamp) && !is_redrafted && fits() {
                visit(document.node, document.from, terms)?;
            }
            ControlFlow::Continue(())
        })?;
        let drafted = self.drafted.iter().filter_map(|(node, terms)| Some((*node, terms.as_deref()?)));
        let mut fitting = drafted.filter(|(node, terms)| Some((self.stamp + 1, *node)) > after && grade.fits(terms));
        fitting.try_for_each(|(node, terms)| visit(node, self.stamp + 1, terms))
    }
}

impl View {
    pub(super) fn documents(&self) -> Documents<'_> {
        self.note_area(RECORDS.area);
        Documents { stamp: self.stamp, drafted: self.drafted_terms(), index: self.search_index() }
    }

    /// Those of the searched fields that its reader may not see.
    pub(super) fn hidden_terms(&self) -> FieldBits {
        let Some(hidden) = self.hidden_fields() else { return 0 };
        hidden.fields().iter().filter(|field| field.spec().is_searched()).fold(0, |bits, field| bits | field.bit())
    }

    pub(super) fn terms_of(&self, node: NodeNo, hidden: FieldBits) -> Option<String> {
        self.stored_profile(node).map(|profile| terms(node, &profile, hidden))
    }

    /// The index for its reader, brought up to its revision.
    pub(crate) fn search_index(&self) -> RwLockReadGuard<'_, SearchIndex> {
        let hidden = self.hidden_terms();
        let lock = if hidden == 0 { &self.shared.search } else { &self.shared.open_search };
        loop {
            let index = lock.read();
            if index.hidden == hidden && index.stamp >= self.stamp {
                return index;
            }
            drop(index);
            let mut index = lock.write();
            let is_rebuilt = index.hidden != hidden;
            if is_rebuilt {
                *index = SearchIndex::without(hidden);
            }
            // Two readers from either side of a change of the setting would undo each other's strides for ever.
            let last = if is_rebuilt { self.stamp } else { self.stamp.min(index.stamp + STRIDE) };
            self.extend_index(&mut index, last);
            if is_rebuilt {
                return RwLockWriteGuard::downgrade(index);
            }
        }
    }

    fn extend_index(&self, index: &mut SearchIndex, last: Stamp) {
        for stamp in index.stamp + 1..=last {
            let topics = self.shared.commits.read().topics(stamp - 1, stamp).to_vec();
            let then = self.at_stamp(stamp);
            let changed = topics.into_iter().filter(|(_, types)| types & EventType::OF_FIELDS != 0);
            for node in changed.filter_map(|(topic, _)| topic.node()) {
                index.set(node, stamp, then.terms_of(node, index.hidden).as_deref());
            }
            index.stamp = stamp;
        }
    }

    fn drafted_terms(&self) -> Vec<(NodeNo, Option<String>)> {
        let Some(overlay) = &self.overlay else { return Vec::new() };
        let (stored, hidden) = (self.at_stamp(self.stamp), self.hidden_terms());
        let changed = overlay.topics.iter().filter(|(_, types)| *types & EventType::OF_FIELDS != 0);
        let nodes = changed.filter_map(|(topic, _)| topic.node());
        let mut drafted: Vec<_> = nodes.map(|node| (node, self.terms_of(node, hidden))).collect();
        drafted.retain(|(node, terms)| *terms != stored.terms_of(*node, hidden));
        drafted.sort_unstable();
        drafted
    }
}
