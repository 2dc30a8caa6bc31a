//! Which nodes have each value of a facet.

use super::{Index, Step, sorted::Sorted};
use crate::{
    EventType, NodeNo, NodeType, View,
    lists::values::{Facet, ValueKey},
    projection::{List, RECORDS, SEATS, Slot, UPDATES},
};

/// Each slot is ranked by the key of a value that its node has.
#[derive(Clone)]
pub(crate) struct Holders(Sorted<Slot>);

impl Holders {
    pub(crate) fn of(&self, value: ValueKey) -> impl Iterator<Item = NodeNo> {
        let (from, until) = (self.0.seek(|slot| slot.rank() < value), self.0.seek(|slot| slot.rank() <= value));
        self.0.between(from, until).flatten().map(|slot| slot.node())
    }

    /// Each value, with one of its holders.
    pub(crate) fn values(&self) -> impl Iterator<Item = (ValueKey, NodeNo)> {
        let first_from = |place| self.0.between(place, self.0.end()).flatten().next().copied();
        let next = move |last: &Slot| first_from(self.0.seek(|slot| slot.rank() <= last.rank()));
        std::iter::successors(first_from(self.0.start()), next).map(|slot| (slot.rank(), slot.node()))
    }
}

fn slots_of(facet: Facet, view: &View, node: NodeNo) -> impl Iterator<Item = Slot> {
    facet.keys(view, node).into_iter().map(move |value| Slot::of(value, node))
}

impl Index for Holders {
    type Key = (NodeType, Facet);

    const TOPIC_COST: usize = 2;

    fn note_reads((_, facet): &Self::Key, view: &View) {
        view.note_area(if *facet == Facet::JobTitle { SEATS.area } else { RECORDS.area });
    }

    fn build(&(node_type, facet): &Self::Key, view: &View) -> Holders {
        let mut slots = Vec::with_capacity(view.size(List::All(node_type)).count(true));
        slots.extend(view.scan(List::All(node_type)).nodes().flat_map(|node| slots_of(facet, view, node)));
        slots.sort_unstable();
        Holders(Sorted::of(&slots))
    }

    fn affected(&(node_type, facet): &Self::Key, step: &Step) -> Option<Vec<NodeNo>> {
        let types = if facet == Facet::JobTitle { UPDATES } else { EventType::OF_FIELDS };
        Some(step.named(node_type, types).filter(|&node| step.differs(|view| facet.keys(view, node))).collect())
    }

    fn update(&mut self, (_, facet): &Self::Key, step: &Step, affected: Vec<NodeNo>) {
        for slot in affected.iter().flat_map(|&node| slots_of(*facet, &step.before, node)) {
            self.0.remove(self.0.seek(|held| held < slot));
        }
        for slot in affected.iter().flat_map(|&node| slots_of(*facet, step.after, node)) {
            self.0.insert(self.0.seek(|held| held < slot), slot);
        }
    }
}
