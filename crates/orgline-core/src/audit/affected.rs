//! Who has an impact, without working out what it is. Most whom a reorganisation reaches are settled a unit at a time.

use super::{
    candidates::{Candidates, candidates, table_pairs},
    impacts::impact_within,
};
use crate::{
    NodeNo, View,
    projection::{List, Slot},
};
use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

/// In the order of the later view.
pub(super) fn affected_between(views: [&View; 2]) -> Vec<NodeNo> {
    let (after, tables) = (views[1], table_pairs(views));
    let Candidates { containers, people } = candidates(views, &tables);
    let mut doubtful: Vec<Slot> = people.iter().map(|&person| after.standing(person).0).collect();
    // The others have the same seats on both sides.
    let singled_out: HashSet<NodeNo> = people.into_iter().collect();
    let (mut shifts, mut affected) = (Shifts { views, known: HashMap::default() }, Vec::new());
    for container in containers {
        let members = after.scan(List::Members(container)).filter(|slot| !singled_out.contains(&slot.node()));
        let Some(shift) = shifts.of(container) else {
            doubtful.extend(members);
            continue;
        };
        let shared: SmallVec<[Slot; 16]> = after.scan(List::Shared(container)).collect();
        for member in members {
            let is_sure = shared.binary_search(&member).is_err() || !shift.is_bridged(member.node());
            if is_sure { affected.push(member) } else { doubtful.push(member) }
        }
    }

    let has_impact = |person| {
        let [old, new] = views.map(|view| view.reach(person));
        let is_regrouped = old.nodes().len() != new.nodes().len() || !old.nodes().iter().all(|node| new.holds(*node));
        is_regrouped || impact_within(&[old, new], views, &tables).is_some()
    };
    doubtful.sort_unstable();
    doubtful.dedup();
    affected.extend(doubtful.into_iter().filter(|slot| has_impact(slot.node())));
    affected.sort_unstable();
    affected.dedup();
    affected.into_iter().map(Slot::node).collect()
}

/// A unit lies below `above` on one side only, and so do its members, unless they have another seat there.
#[derive(Clone, Copy)]
struct Shift<'v> {
    above: NodeNo,
    /// The side on which it does not.
    apart: &'v View,
}

impl Shift<'_> {
    fn is_bridged(&self, person: NodeNo) -> bool {
        self.apart.units_of(person).into_iter().any(|unit| self.apart.is_within(Some(unit), self.above))
    }
}

struct Shifts<'v> {
    views: [&'v View; 2],
    known: HashMap<NodeNo, Option<Shift<'v>>>,
}

impl<'v> Shifts<'v> {
    fn of(&mut self, container: NodeNo) -> Option<Shift<'v>> {
        if !container.is_unit() {
            return None;
        }
        let [old, new] = self.views.map(|view| view.parent(container));
        let inherited = old.filter(|_| old == new).and_then(|parent| self.known.get(&parent).copied());
        let shift = inherited.unwrap_or_else(|| self.find(container));
        self.known.insert(container, shift);
        shift
    }

    fn find(&self, unit: NodeNo) -> Option<Shift<'v>> {
        let lines = self.views.map(|view| view.upwards(Some(unit)).collect::<Vec<_>>());
        [(0, 1), (1, 0)].into_iter().find_map(|(side, other)| {
            let above = *lines[side].iter().find(|above| !lines[other].contains(above))?;
            Some(Shift { above, apart: self.views[other] })
        })
    }
}
