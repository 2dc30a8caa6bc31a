//! All the nodes of a type, sorted by one key, with each one's position at hand.

use super::{
    Effort, Index, Step,
    sorted::{Column, Place, Sorted},
};
use crate::{
    Cursor, EventType, NodeNo, NodeType, View,
    lists::order::{Order, Position, SortKey, Tail},
    nodes::UPDATED_AT,
    projection::{List, PLACES, RECORDS, UPDATES},
};
use std::{cmp::Ordering, sync::Arc};

#[derive(Clone)]
pub(crate) struct Ranking {
    nodes: Sorted<NodeNo>,
    /// By serial number, as are the tails. Inverted, so that the commonest head is 0 and takes no memory.
    heads: Column<u64>,
    tails: Column<Tail>,
}

/// The part of a ranking that lies between two positions, in one direction.
pub(in crate::lists) struct Stretch {
    pub above: Option<Position>,
    pub below: Option<Position>,
    pub descending: bool,
}

impl Ranking {
    #[inline]
    fn head(&self, node: NodeNo) -> u64 {
        !self.heads.get(node.serial()).copied().unwrap_or_default()
    }

    #[inline]
    fn tail(&self, node: NodeNo) -> &[u8] {
        self.tails.get(node.serial()).map_or(&[], |tail| tail)
    }

    #[inline]
    pub(super) fn compare(&self, node: NodeNo, position: &Position) -> Ordering {
        let by_rest = || compare_rests((self.tail(node), node), (&position.tail, position.node));
        self.head(node).cmp(&position.head).then_with(by_rest)
    }

    pub(super) fn position(&self, node: NodeNo) -> Position {
        Position { head: self.head(node), tail: self.tail(node).into(), node }
    }

    fn place_of(&self, position: &Position) -> Place {
        self.nodes.seek(|node| self.compare(node, position).is_lt())
    }

    fn note_position(&mut self, Position { head, tail, node }: Position) {
        self.heads.set(node.serial(), !head);
        self.tails.set(node.serial(), tail);
    }

    pub(in crate::lists) fn cursor(&self, order: Order, node: NodeNo) -> Cursor {
        order.cursor(self.head(node), self.tail(node), node)
    }

    /// The nodes of the stretch, a page at a time, lowest first.
    pub(in crate::lists) fn pages(&self, stretch: &Stretch) -> impl DoubleEndedIterator<Item = &[NodeNo]> {
        let past = |position| self.nodes.seek(|node| self.compare(node, position).is_le());
        let from = stretch.above.as_ref().map_or(self.nodes.start(), past);
        let until = stretch.below.as_ref().map_or(self.nodes.end(), |position| self.place_of(position));
        self.nodes.between(from, until)
    }

    /// The first `count` nodes of the stretch that pass. `None` if that takes looking at more than about `most`.
    pub(in crate::lists) fn sift(
        &self,
        stretch: &Stretch,
        count: usize,
        most: usize,
        passes: impl Fn(NodeNo) -> bool,
    ) -> Option<Vec<NodeNo>> {
        let (mut pages, mut found, mut seen) = (self.pages(stretch), Vec::with_capacity(count.min(128)), 0);
        while found.len() < count {
            let Some(page) = (if stretch.descending { pages.next_back() } else { pages.next() }) else { break };
            if seen > most {
                return None;
            }
            seen += page.len();
            let (passing, wanted) = (page.iter().copied().filter(|&node| passes(node)), count - found.len());
            if stretch.descending {
                found.extend(passing.rev().take(wanted));
            } else {
                found.extend(passing.take(wanted));
            }
        }
        Some(found)
    }

    pub(super) fn sort(&self, nodes: Vec<NodeNo>) -> Vec<NodeNo> {
        let mut entries: Vec<_> = nodes.into_iter().map(|node| (self.head(node), node)).collect();
        entries.sort_unstable_by(|(head, node), (other_head, other)| {
            head.cmp(other_head).then_with(|| compare_rests((self.tail(*node), *node), (self.tail(*other), *other)))
        });
        entries.iter().map(|(_, node)| *node).collect()
    }

    fn reposition(&mut self, key: SortKey, step: &Step, node: NodeNo) {
        let held = step.before.exists(node).then(|| self.position(node));
        let position = step.after.exists(node).then(|| key.position(step.after, node));
        if held == position {
            return;
        }
        if let Some(held) = held {
            self.nodes.remove(self.place_of(&held));
        }
        if let Some(position) = position {
            self.nodes.insert(self.place_of(&position), node);
            self.note_position(position);
        }
    }
}

/// For equal heads. Only names have tails, and comparing two empty slices can take a hundred nanoseconds.
#[inline]
fn compare_rests(one: (&[u8], NodeNo), other: (&[u8], NodeNo)) -> Ordering {
    if one.0.is_empty() || other.0.is_empty() {
        (one.0.len(), one.1).cmp(&(other.0.len(), other.1))
    } else {
        one.cmp(&other)
    }
}

impl View {
    pub(in crate::lists) fn ranking(&self, node_type: NodeType, key: SortKey, effort: Effort) -> Option<Arc<Ranking>> {
        self.shared.lists.rankings.get(&(node_type, key), self, effort)
    }
}

impl Index for Ranking {
    type Key = (NodeType, SortKey);

    const TOPIC_COST: usize = 2;

    fn note_reads((_, key): &Self::Key, view: &View) {
        match key {
            SortKey::Order => view.note_area(PLACES.area),
            SortKey::Name => view.note_area(RECORDS.area),
            SortKey::Update => view.note_area(UPDATED_AT),
            // Which nodes a list has is up to its sets.
            SortKey::Creation => {}
        }
    }

    fn build(&(node_type, key): &Self::Key, view: &View) -> Ranking {
        let mut ranking = Ranking { nodes: Sorted::of(&[]), heads: Column::default(), tails: Column::default() };
        let mut nodes = Vec::with_capacity(view.size(List::All(node_type)).count(true));
        nodes.extend(view.scan(List::All(node_type)).nodes());
        for &node in &nodes {
            ranking.note_position(key.position(view, node));
        }
        ranking.nodes = Sorted::of(&ranking.sort(nodes));
        ranking
    }

    fn affected(&(node_type, key): &Self::Key, step: &Step) -> Option<Vec<NodeNo>> {
        Some(step.named(node_type, if key == SortKey::Update { UPDATES } else { EventType::OF_FIELDS }).collect())
    }

    fn update(&mut self, (_, key): &Self::Key, step: &Step, affected: Vec<NodeNo>) {
        for node in affected {
            self.reposition(*key, step, node);
        }
    }
}
