//! All the nodes of a type, sorted by one key, with each one's position at hand.

use super::{
    Index, NodeSet, Step,
    sorted::{Column, Place, Sorted},
};
use crate::{
    Cursor, EventType, NodeNo, NodeType, View,
    lists::order::{Order, Position, SortKey, Tail},
    nodes::UPDATED_AT,
    projection::{List, PLACES, RECORDS, UPDATES},
};
use std::cmp::Ordering;

#[derive(Clone)]
pub(crate) struct Ranking {
    nodes: Sorted<NodeNo>,
    /// By serial number, as are the tails.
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
        self.heads.get(node.serial()).copied().unwrap_or_default()
    }

    #[inline]
    fn tail(&self, node: NodeNo) -> &[u8] {
        self.tails.get(node.serial()).map_or(&[], |tail| tail)
    }

    #[inline]
    fn compare(&self, node: NodeNo, position: &Position) -> Ordering {
        let by_rest = || (self.tail(node), node).cmp(&(&position.tail, position.node));
        self.head(node).cmp(&position.head).then_with(by_rest)
    }

    /// Each node comes with its head.
    #[inline]
    fn compare_nodes(&self, (head, node): (u64, NodeNo), (other_head, other): (u64, NodeNo)) -> Ordering {
        head.cmp(&other_head).then_with(|| (self.tail(node), node).cmp(&(self.tail(other), other)))
    }

    fn place_of(&self, position: &Position) -> Place {
        self.nodes.seek(|node| self.compare(node, position).is_lt())
    }

    fn note_position(&mut self, Position { head, tail, node }: Position) {
        self.heads.set(node.serial(), head);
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

    /// The first `count` of the set's nodes that lie in the stretch and pass. It costs what the set holds.
    pub(in crate::lists) fn pick(
        &self,
        stretch: &Stretch,
        count: usize,
        set: &NodeSet,
        passes: impl Fn(NodeNo) -> bool,
    ) -> Vec<NodeNo> {
        let direction = |one: &(u64, NodeNo), other: &(u64, NodeNo)| match stretch.descending {
            false => self.compare_nodes(*one, *other),
            true => self.compare_nodes(*other, *one),
        };
        let is_inside = |node| {
            stretch.above.as_ref().is_none_or(|above| self.compare(node, above).is_gt())
                && stretch.below.as_ref().is_none_or(|below| self.compare(node, below).is_lt())
        };
        let (mut best, room) = (Vec::with_capacity(set.len().min(256)), count.saturating_mul(2));
        // Once `count` are known that come before this one, only those that do so too are worth keeping.
        let mut bar = None;
        set.visit(stretch.descending, |node| {
            let entry = (self.head(node), node);
            if bar.is_none_or(|bar| direction(&entry, &bar).is_lt()) && is_inside(node) && passes(node) {
                best.push(entry);
                if best.len() > room {
                    bar = Some(*best.select_nth_unstable_by(count, direction).1);
                    best.truncate(count);
                }
            }
        });
        best.sort_unstable_by(direction);
        best.into_iter().take(count).map(|(_, node)| node).collect()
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
        let mut entries = Vec::new();
        for node in view.scan(List::All(node_type)).nodes() {
            let position = key.position(view, node);
            entries.push((position.head, node));
            ranking.note_position(position);
        }
        entries.sort_unstable_by(|one, other| ranking.compare_nodes(*one, *other));
        ranking.nodes = Sorted::of(&Vec::from_iter(entries.into_iter().map(|(_, node)| node)));
        ranking
    }

    fn affected(&(node_type, key): &Self::Key, step: &Step) -> Option<Vec<NodeNo>> {
        Some(step.named(node_type, if key == SortKey::Update { UPDATES } else { EventType::OF_FIELDS }).collect())
    }

    fn update(&mut self, (_, key): &Self::Key, step: &Step, node: NodeNo) {
        let held =
            step.before.exists(node).then(|| Position { head: self.head(node), tail: self.tail(node).into(), node });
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
