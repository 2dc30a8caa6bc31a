//! The nodes that meet one condition, in the order of a ranking.

use super::{Effort, Index, NodeSet, Ranking, Step, Stretch};
use crate::{
    NodeNo, View,
    lists::{condition::Typed, order::SortKey},
};
use std::sync::Arc;

/// For a set whose nodes lie too far apart in the ranking to be sifted from it.
#[derive(Clone)]
pub(crate) struct Shortlist(Vec<NodeNo>);

impl Shortlist {
    /// The first `count` nodes of the stretch that pass. The ranking must be of the same view.
    pub(in crate::lists) fn take(
        &self,
        ranking: &Ranking,
        stretch: &Stretch,
        count: usize,
        passes: impl Fn(NodeNo) -> bool,
    ) -> Vec<NodeNo> {
        let mut nodes = &self.0[..];
        if let Some(above) = &stretch.above {
            nodes = &nodes[nodes.partition_point(|&node| ranking.compare(node, above).is_le())..];
        }
        if let Some(below) = &stretch.below {
            nodes = &nodes[..nodes.partition_point(|&node| ranking.compare(node, below).is_lt())];
        }
        let passing = nodes.iter().copied().filter(|&node| passes(node));
        if stretch.descending { passing.rev().take(count).collect() } else { passing.take(count).collect() }
    }
}

fn ranking_in(view: &View, ((node_type, _), key): &(Typed, SortKey)) -> Arc<Ranking> {
    view.ranking(*node_type, *key, Effort::Any).expect("any effort is enough")
}

impl Index for Shortlist {
    type Key = (Typed, SortKey);

    const TOPIC_COST: usize = 64;

    /// Whoever reads it has read its set and its ranking, and it depends on nothing else.
    fn note_reads(_: &Self::Key, _: &View) {}

    fn build(key @ (typed, _): &Self::Key, view: &View) -> Shortlist {
        let set = view.meeting(typed, Effort::Any).expect("any effort is enough");
        Shortlist(ranking_in(view, key).sort(set.filtered(|_| true)))
    }

    fn affected((typed @ (node_type, condition), key): &Self::Key, step: &Step) -> Option<Vec<NodeNo>> {
        let mut nodes = [NodeSet::affected(typed, step)?, Ranking::affected(&(*node_type, *key), step)?].concat();
        nodes.sort_unstable();
        nodes.dedup();
        nodes.retain(|&node| condition.holds(&step.before, node) || condition.holds(step.after, node));
        Some(nodes)
    }

    fn update(&mut self, key @ ((_, condition), _): &Self::Key, step: &Step, affected: Vec<NodeNo>) {
        let ranking = ranking_in(step.after, key);
        // All go before any comes back, since a search needs the rest to stand in the new order.
        self.0.retain(|node| affected.binary_search(node).is_err());
        for node in affected.into_iter().filter(|&node| condition.holds(step.after, node)) {
            let position = ranking.position(node);
            let at = self.0.partition_point(|&held| ranking.compare(held, &position).is_lt());
            self.0.insert(at, node);
        }
    }
}
