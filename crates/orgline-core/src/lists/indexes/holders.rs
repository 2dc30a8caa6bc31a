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

impl Index for Holders {
    type Key = (NodeType, Facet);

    const TOPIC_COST: usize = 2;

    fn note_reads((_, facet): &Self::Key, view: &View) {
        view.note_area(if *facet == Facet::JobTitle { SEATS.area } else { RECORDS.area });
    }

    fn build(&(node_type, facet): &Self::Key, view: &View) -> Holders {
        let slots_of = |node| facet.keys(view, node).into_iter().map(move |value| Slot::of(value, node));
        let mut slots: Vec<Slot> = view.scan(List::All(node_type)).nodes().flat_map(slots_of).collect();
        slots.sort_unstable();
        Holders(Sorted::of(&slots))
    }

    fn affected(&(node_type, facet): &Self::Key, step: &Step) -> Option<Vec<NodeNo>> {
        let types = if facet == Facet::JobTitle { UPDATES } else { EventType::OF_FIELDS };
        Some(step.named(node_type, types).filter(|&node| step.differs(|view| facet.keys(view, node))).collect())
    }

    fn update(&mut self, (_, facet): &Self::Key, step: &Step, node: NodeNo) {
        for slot in facet.keys(&step.before, node).into_iter().map(|value| Slot::of(value, node)) {
            self.0.remove(self.0.seek(|held| held < slot));
        }
        for slot in facet.keys(step.after, node).into_iter().map(|value| Slot::of(value, node)) {
            self.0.insert(self.0.seek(|held| held < slot), slot);
        }
    }
}
