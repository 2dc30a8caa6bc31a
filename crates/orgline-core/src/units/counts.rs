//! Keeps each unit's counts of the people and units below it.
//!
//! A move rewrites no descendant. It reads the subtree only to check depth and codes, and to find the people who also
//! sit outside it. Groups keep no such count: their deep members are found by walking their nesting.

use crate::{NodeNo, View, projection::*};
use foldhash::HashSet;
use smallvec::SmallVec;

type Chain = SmallVec<[NodeNo; 16]>;

impl View {
    /// The enabled people in the unit's subtree.
    pub(crate) fn enabled_heads(&self, unit: NodeNo) -> u32 {
        let added = if self.overlay.is_some() { self.get(&ADDED_HEADS, unit) } else { 0 };
        self.get(&HEADCOUNTS, unit).wrapping_add(added)
    }

    pub(crate) fn headcount(&self, unit: NodeNo) -> Size {
        Size::of(self.enabled_heads(unit), self.get(&DISABLED_COUNTS, unit))
    }
}

impl Editor {
    pub(crate) fn count_heads(&mut self, unit: NodeNo, difference: Size) {
        let [shown, disabled] = difference.parts();
        if shown != 0 {
            self.add_heads(unit, shown);
        }
        if disabled != 0 {
            self.update(&DISABLED_COUNTS, unit, |count| *count = count.wrapping_add(disabled));
        }
    }

    /// Changes the count of `parent` and of each unit above it.
    pub(crate) fn count_descendants(&mut self, parent: Option<NodeNo>, difference: Size) {
        for unit in self.upwards(parent).collect::<Chain>() {
            self.update(&DESCENDANT_COUNTS, unit, |size| *size = size.plus(difference));
        }
    }

    /// Counts a person in or out of `unit` and those above it, as far as their `other_units` do not count them.
    pub(crate) fn count_seat(&mut self, unit: NodeNo, other_units: &[NodeNo], difference: Size) {
        let counted = self.units_over(other_units.iter().copied());
        for unit in self.upwards(Some(unit)).take_while(|unit| !counted.contains(unit)).collect::<Chain>() {
            self.count_heads(unit, difference);
        }
    }

    /// Carries a subtree's counts from its old ancestors to its new ones.
    pub(crate) fn move_counts(&mut self, unit: NodeNo, from: Option<NodeNo>, to: Option<NodeNo>) {
        let none = Size::default();
        let units = self.get(&DESCENDANT_COUNTS, unit).plus(self.standing(unit).1.size());
        self.count_descendants(from, none.minus(units));
        self.count_descendants(to, units);

        self.flush_deferred();
        let heads = self.headcount(unit);
        if heads == none {
            return;
        }
        // Someone who also sits outside the subtree stays counted above that seat, wherever the subtree goes.
        let inside: HashSet<NodeNo> = self.subtree(unit).into_iter().map(|(unit, _)| unit).collect();
        let shared: HashSet<NodeNo> = inside.iter().flat_map(|&unit| self.scan(List::Shared(unit)).nodes()).collect();
        let mut staying = foldhash::HashMap::<NodeNo, Size>::default();
        for person in shared {
            let size = self.standing(person).1.size();
            for above in self.units_over(self.units_of(person).into_iter().filter(|unit| !inside.contains(unit))) {
                let count = staying.entry(above).or_default();
                *count = count.plus(size);
            }
        }
        let carried = |above: &NodeNo| heads.minus(staying.get(above).copied().unwrap_or_default());
        for above in self.upwards(from).collect::<Chain>() {
            self.count_heads(above, none.minus(carried(&above)));
        }
        for above in self.upwards(to).collect::<Chain>() {
            self.count_heads(above, carried(&above));
        }
    }
}
