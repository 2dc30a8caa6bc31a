//! The walk upward from a node, which flat groups, grants and reviewers all start from.
//!
//! One walk upward serves flat groups, `isIn`, `why`, grants and reviewers.

use crate::{NodeNo, View, projection::*};
use foldhash::HashSet;
use smallvec::SmallVec;

/// Up to this many nodes, looking through the list is quicker than hashing.
const SHORT: usize = 48;

/// A node and all that it is in, nearest first.
#[derive(Default)]
pub(crate) struct Reach {
    /// The start comes first.
    nodes: SmallVec<[NodeNo; SHORT]>,
    /// For each node, the place in `nodes` of the one it was reached from.
    previous: SmallVec<[u32; SHORT]>,
    /// For each node that was visited.
    ranks: SmallVec<[u64; SHORT]>,
    seen: Option<HashSet<NodeNo>>,
    /// Whether the start is disabled.
    pub disabled: bool,
}

impl Reach {
    pub(crate) fn holds(&self, node: NodeNo) -> bool {
        self.seen.as_ref().map_or_else(|| self.nodes.contains(&node), |seen| seen.contains(&node))
    }

    /// With the start.
    pub(crate) fn nodes(&self) -> &[NodeNo] {
        &self.nodes
    }

    /// Without the start.
    pub(crate) fn containers(&self) -> &[NodeNo] {
        &self.nodes[1..]
    }

    /// Each container with the node that it was reached from.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (NodeNo, NodeNo)> {
        self.nodes.iter().zip(&self.previous).skip(1).map(|(&node, &from)| (node, self.nodes[from as usize]))
    }

    /// The containers, as lists run.
    pub(crate) fn in_order(&self) -> Vec<NodeNo> {
        let ranked = self.ranks.iter().copied().zip(self.nodes.iter().copied());
        let mut ranked: SmallVec<[(u64, NodeNo); SHORT]> = ranked.skip(1).collect();
        ranked.sort_unstable();
        ranked.iter().map(|(_, node)| *node).collect()
    }

    pub(crate) fn chain_to(&self, node: NodeNo) -> Option<Vec<NodeNo>> {
        let end = self.nodes.iter().position(|held| *held == node).filter(|&at| at > 0)?;
        let places = std::iter::successors(Some(end), |&at| Some(self.previous[at] as usize).filter(|&at| at > 0));
        let mut chain: Vec<NodeNo> = places.map(|at| self.nodes[at]).collect();
        chain.reverse();
        Some(chain)
    }

    #[inline]
    fn add(&mut self, node: NodeNo, from: usize) {
        if self.holds(node) {
            return;
        }
        self.nodes.push(node);
        self.previous.push(from as u32);
        match &mut self.seen {
            Some(seen) => drop(seen.insert(node)),
            None if self.nodes.len() > SHORT => self.seen = Some(self.nodes.iter().copied().collect()),
            None => {}
        }
    }
}

impl View {
    pub(crate) fn reach(&self, start: NodeNo) -> Reach {
        self.reach_until(start, None)
    }

    /// Breadth first, so the first way to a node is a shortest one. It ends early once `goal` is visited.
    pub(super) fn reach_until(&self, start: NodeNo, goal: Option<NodeNo>) -> Reach {
        let mut reach = Reach::default();
        reach.add(start, 0);
        if start.is_person() {
            self.read(&SEATS, &start, |seats| seats.iter().for_each(|(unit, _)| reach.add(*unit, 0)));
        }
        let mut at = 0;
        while let Some(&node) = reach.nodes.get(at).filter(|&&node| Some(node) != goal) {
            self.read(&PLACES, &node, |place| {
                reach.ranks.push(place.rank);
                reach.disabled |= at == 0 && place.disabled;
                // Keeping a group in a unit makes nobody a member of that unit.
                if let Some(parent) = place.parent.filter(|_| node.is_unit()) {
                    reach.add(parent, at);
                }
                place.groups.iter().for_each(|&group| reach.add(group, at));
            });
            at += 1;
        }
        reach
    }
}
