//! From the dated facts of a census to its numbers.

use super::{Census, Fact, Turnover, spells::Spells};
use crate::{NodeNo, Time, Warning};
use foldhash::{HashMap, HashSet};
use std::ops::Range;

/// When each unit lay in the subtree that was asked for.
type Subtree = HashMap<NodeNo, Spells>;

impl Census {
    /// One row for each time.
    ///
    /// Changes with the same effective time count by their net result, so a revert that is dated to its commit cancels
    /// it. A duplicate leaves when it is merged, unless the record that stays comes to be counted in its place.
    pub fn turnover(&self) -> Vec<Turnover> {
        let row = |&at: &Time| Turnover { at, headcount: 0, joiners: 0, leavers: 0 };
        let mut rows: Vec<Turnover> = self.times.iter().map(row).collect();
        let subtree = self.unit.is_some().then(|| self.subtree());
        let handovers = self.handovers(subtree.as_ref());
        for &person in self.facts.keys().filter(|node| node.is_person()) {
            let counted = self.counted(person, subtree.as_ref());
            for (time, joins) in counted.edges().filter(|(time, _)| !handovers.contains(&(person, *time))) {
                match rows.get_mut(self.times.partition_point(|at| *at < time)) {
                    Some(row) if joins => row.joiners += 1,
                    Some(row) => row.leavers += 1,
                    None => break,
                }
            }
        }
        let mut headcount = 0;
        for row in &mut rows {
            headcount = headcount + row.joiners - row.leavers;
            row.headcount = headcount;
        }
        if let Some(first) = rows.first_mut() {
            (first.joiners, first.leavers) = (0, 0);
        }
        rows
    }

    /// Says so if no unit has had the id, since a misspelt one would read as "nobody".
    pub fn warning(&self) -> Option<Warning> {
        let id = self.unit.as_ref()?;
        let is_known = self.all_facts().any(|(_, fact, _)| fact == Fact::Asked);
        let message = format!("no unit has had the id {id}, and no plan gives it to one by these times");
        (!is_known).then(|| Warning::new("UNKNOWN_UNIT", message))
    }

    fn all_facts(&self) -> impl Iterator<Item = (NodeNo, Fact, &Spells)> {
        self.facts.iter().flat_map(|(node, facts)| facts.iter().map(|(fact, spells)| (*node, *fact, spells)))
    }

    /// At any one time the units form a tree, so no stretch is passed down to a unit twice.
    fn subtree(&self) -> Subtree {
        let mut children = HashMap::<NodeNo, Vec<(NodeNo, &Spells)>>::default();
        let mut pending = Vec::new();
        for (unit, fact, spells) in self.all_facts().filter(|(node, ..)| node.is_unit()) {
            match fact {
                Fact::In(parent) => children.entry(parent).or_default().push((unit, spells)),
                Fact::Asked => pending.extend(spells.stretches().map(|stretch| (unit, stretch))),
                Fact::Enabled | Fact::MergedInto(_) => {}
            }
        }
        let mut inside = HashMap::<NodeNo, Vec<Range<Time>>>::default();
        while let Some((unit, stretch)) = pending.pop() {
            for (child, spells) in children.get(&unit).into_iter().flatten() {
                pending.extend(spells.within(stretch.clone()).map(|part| (*child, part)));
            }
            inside.entry(unit).or_default().push(stretch);
        }
        inside.into_iter().map(|(unit, stretches)| (unit, Spells::union(stretches))).collect()
    }

    /// When the person counted.
    fn counted(&self, person: NodeNo, subtree: Option<&Subtree>) -> Spells {
        let facts = self.facts.get(&person).map_or(&[][..], |facts| facts);
        let Some((_, enabled)) = facts.iter().find(|(fact, _)| *fact == Fact::Enabled) else {
            return Spells::default();
        };
        let Some(subtree) = subtree else { return enabled.clone() };
        let mut stretches = Vec::new();
        for (fact, seated) in facts {
            let Fact::In(unit) = fact else { continue };
            let Some(inside) = subtree.get(unit) else { continue };
            let seated_inside = seated.stretches().flat_map(|stretch| inside.within(stretch));
            stretches.extend(seated_inside.flat_map(|stretch| enabled.within(stretch)));
        }
        Spells::union(stretches)
    }

    /// Where a merge or its undoing put one record of a person in the place of another: each record, with the time.
    fn handovers(&self, subtree: Option<&Subtree>) -> HashSet<(NodeNo, Time)> {
        let mut handovers = HashSet::default();
        for (duplicate, fact, merged) in self.all_facts() {
            let Fact::MergedInto(kept) = fact else { continue };
            let [of_duplicate, of_kept] = [duplicate, kept].map(|person| self.counted(person, subtree));
            for (time, is_merge) in merged.edges() {
                let is_swap =
                    of_duplicate.began_at(time) == Some(!is_merge) && of_kept.began_at(time) == Some(is_merge);
                let both = [(duplicate, time), (kept, time)];
                if is_swap && both.iter().all(|edge| !handovers.contains(edge)) {
                    handovers.extend(both);
                }
            }
        }
        handovers
    }
}
