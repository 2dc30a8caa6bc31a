//! The terms of every node in one view: those in the index, and a draft's own.

use super::{SearchIndex, index::terms, needles::Grade};
use crate::{
    EventType, NodeNo, View,
    projection::{RECORDS, Stamp},
};
use parking_lot::RwLockReadGuard;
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
        self.index_for_search();
        Documents { stamp: self.stamp, drafted: self.drafted_terms(), index: self.shared.search.read() }
    }

    pub(crate) fn index_for_search(&self) {
        while self.shared.search.read().stamp < self.stamp {
            let mut index = self.shared.search.write();
            for stamp in index.stamp + 1..=self.stamp.min(index.stamp + STRIDE) {
                let topics = self.shared.commits.read().topics(stamp - 1, stamp).to_vec();
                let then = self.at_stamp(stamp);
                let changed = topics.into_iter().filter(|(_, types)| types & EventType::OF_FIELDS != 0);
                for node in changed.filter_map(|(topic, _)| topic.node()) {
                    index.set(node, stamp, then.profile(node).map(|profile| terms(node, &profile)).as_deref());
                }
                index.stamp = stamp;
            }
        }
    }

    fn drafted_terms(&self) -> Vec<(NodeNo, Option<String>)> {
        let Some(overlay) = &self.overlay else { return Vec::new() };
        let stored = self.at_stamp(self.stamp);
        let terms_in = |view: &View, node| view.profile(node).map(|profile| terms(node, &profile));
        let changed = overlay.topics.iter().filter(|(_, types)| *types & EventType::OF_FIELDS != 0);
        let nodes = changed.filter_map(|(topic, _)| topic.node());
        let mut drafted: Vec<_> = nodes.map(|node| (node, terms_in(self, node))).collect();
        drafted.retain(|(node, terms)| *terms != terms_in(&stored, *node));
        drafted.sort_unstable();
        drafted
    }
}
