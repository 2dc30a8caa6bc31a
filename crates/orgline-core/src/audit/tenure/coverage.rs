//! At which revisions each person was below some units and groups.

use crate::{
    NodeNo, View,
    grants::Passing,
    groups::nested_list,
    projection::{List, PLACES, Presence, Stamp, Stay},
};
use foldhash::HashMap;
use std::ops::Range;

fn overlap(one: &Range<Stamp>, other: &Range<Stamp>) -> Option<Range<Stamp>> {
    Some(one.start.max(other.start)..one.end.min(other.end)).filter(|shared| !shared.is_empty())
}

/// Runs of revisions, in order, with a gap between each two.
#[derive(Default)]
struct Runs(Vec<Range<Stamp>>);

impl Runs {
    /// Gives the parts that it did not hold before.
    fn add(&mut self, run: Range<Stamp>) -> Vec<Range<Stamp>> {
        let first = self.0.partition_point(|held| held.end < run.start);
        let end = self.0.partition_point(|held| held.start <= run.end);
        let (mut new, mut next, mut joined) = (Vec::new(), run.start, run.clone());
        for held in &self.0[first..end] {
            new.push(next..held.start);
            next = held.end;
            joined = joined.start.min(held.start)..joined.end.max(held.end);
        }
        new.push(next..run.end);
        new.retain(|part| !part.is_empty());
        self.0.splice(first..end, [joined]);
        new
    }

    /// The parts of `run` that it holds.
    fn within<'r>(&'r self, run: &'r Range<Stamp>) -> impl Iterator<Item = Range<Stamp>> {
        let first = self.0.partition_point(|held| held.end <= run.start);
        self.0[first..].iter().map_while(|held| overlap(held, run))
    }
}

pub(super) struct Coverage<'v> {
    view: &'v View,
    interval: Range<Stamp>,
    /// When everyone below each unit and group counts, and the stays of the units and groups that it held.
    deep: HashMap<NodeNo, (Runs, Vec<Stay>)>,
    /// When the people directly in each count.
    direct: HashMap<NodeNo, Runs>,
    /// In any order, and they may overlap.
    people: Vec<(NodeNo, Range<Stamp>)>,
}

impl<'v> Coverage<'v> {
    pub(super) fn new(view: &'v View, interval: Range<Stamp>) -> Coverage<'v> {
        Coverage { view, interval, deep: HashMap::default(), direct: HashMap::default(), people: Vec::new() }
    }

    /// At those revisions, counts those to whom something passes from that node.
    pub(super) fn add(&mut self, node: NodeNo, passing: Passing, stamps: Range<Stamp>) {
        match passing {
            Passing::Holder => {
                let places = self.view.timeline(&PLACES, &node, &stamps).into_iter();
                let enabled = places.filter(|(_, place)| place.present && !place.disabled);
                self.people.extend(enabled.map(|(stamps, _)| (node, stamps)));
            }
            Passing::Direct => drop(self.direct.entry(node).or_default().add(stamps)),
            Passing::Deep => self.add_below(node, stamps),
        }
    }

    /// Over time two units can each lie below the other, so only what is new is passed down.
    fn add_below(&mut self, top: NodeNo, stamps: Range<Stamp>) {
        let mut pending = vec![(top, stamps)];
        while let Some((container, stamps)) = pending.pop() {
            let unvisited = || (Runs::default(), self.view.stays(nested_list(container), None, &self.interval));
            let (runs, nested) = self.deep.entry(container).or_insert_with(unvisited);
            for new in runs.add(stamps) {
                pending.extend(nested.iter().filter_map(|stay| Some((stay.slot.node(), overlap(&stay.stamps, &new)?))));
                self.direct.entry(container).or_default().add(new);
            }
        }
    }

    /// Each person with the runs in which they counted and were enabled, by number.
    pub(super) fn people(mut self) -> Vec<(NodeNo, Vec<Range<Stamp>>)> {
        for (&container, runs) in &self.direct {
            for stay in self.view.stays(List::Members(container), None, &self.interval) {
                if stay.presence == Presence::Shown {
                    self.people.extend(runs.within(&stay.stamps).map(|stamps| (stay.slot.node(), stamps)));
                }
            }
        }
        self.people.sort_unstable_by_key(|(person, stamps)| (*person, stamps.start));
        let joined = |own: &[(NodeNo, Range<Stamp>)]| {
            let mut runs = Runs::default();
            own.iter().for_each(|(_, stamps)| drop(runs.add(stamps.clone())));
            (own[0].0, runs.0)
        };
        self.people.chunk_by(|a, b| a.0 == b.0).map(joined).collect()
    }
}
