//! What one commit changed below the things that it named: paths, flat groups, counts, resources and lines.

use super::{
    Aspect::{self, *},
    MOST_NAMED, Subject,
    commit::Comparison,
};
use crate::{
    NodeNo, Resource, View,
    draft::distinct,
    projection::{List, Presence, Slot},
};
use foldhash::{HashMap, HashSet};

const OF_PEOPLE: [Aspect; 8] =
    [DirectGroups, OrderedReach, Principals, Reach, Routes, Licences, Resources, Permissions];
const OF_UNITS: [Aspect; 7] = [Rootness, Depth, Ancestors, Path, Root, Company, Resources];

/// How the enabled members of a unit or group changed in number.
#[derive(Default, PartialEq)]
struct Turnover {
    direct: isize,
    deep: isize,
}

impl Comparison<'_> {
    pub(super) fn derived(&mut self) {
        self.containers();
        self.reporting_lines();

        let mut people = std::mem::take(&mut self.people);
        let below = self.views().map(|view| view.containers_below(self.over_people.iter().copied()));
        let seats = |side: usize| {
            let view = self.views()[side];
            below[side].iter().map(|&node| view.size(List::Members(node)).count(true)).sum::<usize>()
        };
        if seats(0).max(seats(1)) > MOST_NAMED {
            self.too_many_people();
        } else {
            for (view, containers) in self.views().into_iter().zip(below) {
                people.extend(view.people_in(containers, true).into_iter().map(Slot::node));
            }
        }
        let mut turnover = HashMap::default();
        for person in distinct(people) {
            self.marks.work += 1;
            self.person(person, &mut turnover);
        }
        for (node, _) in turnover.into_iter().filter(|(_, turnover)| *turnover != Turnover::default()) {
            self.mark(node, &[Headcount]);
        }
    }

    /// Names the people as a type, and the units and groups that could have gained or lost them.
    fn too_many_people(&mut self) {
        self.marks.work += MOST_NAMED;
        self.marks.every(Subject::Person, &OF_PEOPLE);
        self.marks.root(&[PersonList, Matches, Reviews, Access]);
        for top in self.over_people.clone() {
            let [old, new] = self.views().map(|view| view.reach(top));
            for &node in old.containers().iter().chain(new.containers()).filter(|&&n| old.holds(n) != new.holds(n)) {
                self.mark(node, &[Members, Headcount]);
            }
        }
        // With people passed over, a person's own gain or loss may not be the whole of a count's.
        for person in self.before.topics_between(self.after).into_iter().filter_map(|(topic, _)| topic.node()) {
            if person.is_person() {
                for node in self.views().map(|view| view.reach(person).containers().to_vec()).concat() {
                    self.mark(node, &[Headcount]);
                }
            }
        }
    }

    fn containers(&mut self) {
        let below = self.views().map(|view| view.containers_below(self.over_containers.iter().copied()));
        let below = distinct(below.concat());
        self.marks.work += below.len().min(MOST_NAMED);
        if below.len() > MOST_NAMED {
            self.marks.every(Subject::Unit, &OF_UNITS);
            return self.marks.every(Subject::Group, &[Resources]);
        }
        for node in below {
            self.compare(node, &[Resources], |view| view.resources(node, None, None));
            if node.is_unit() {
                if self.compare(node, &[Ancestors], |view| view.ancestors(node)) {
                    self.compare(node, &[Depth], |view| view.depth(node));
                    self.compare(node, &[Rootness], |view| view.parent(node).is_none());
                    self.compare(node, &[Root], |view| view.organization(node));
                }
                self.compare(node, &[Path], |view| view.name_path(node));
                self.compare(node, &[Company], |view| view.company(node));
            }
        }
    }

    /// Marks who manages a named person, and whom the person's place in the line decides that for.
    pub(super) fn managers(&mut self, person: NodeNo) {
        // Reports can be sorted by name or by the time of update, so any update may change the list.
        if self.after.updated_stamp(person) == self.after.stamp {
            self.mark_reports_holding(person);
        }
        if !self.differs(|view| (view.manager(person), view.is_disabled(person))) {
            return;
        }
        let below = self.views().map(|view| view.next_below(person)).concat();
        self.marks.work += below.len().min(MOST_NAMED);
        for report in distinct([below, vec![person]].concat()) {
            if self.compare(report, &[Manager], |view| view.manager(report)) {
                self.mark_reports_holding(report);
            }
        }
    }

    fn mark_reports_holding(&mut self, person: NodeNo) {
        let managers = self.views().map(|view| view.manager(person).filter(|_| !view.is_disabled(person)));
        managers.into_iter().flatten().for_each(|manager| self.mark(manager, &[Reports]));
    }

    fn reporting_lines(&mut self) {
        if self.relined.is_empty() {
            return;
        }
        self.marks.root(&[Reviews]);
        let mut people: HashSet<NodeNo> = self.after.all_subordinates(self.relined.clone());
        people.extend(&self.relined);
        self.marks.work += people.len().min(MOST_NAMED);
        if people.len() > MOST_NAMED {
            return self.marks.every(Subject::Person, &[ReportingLine]);
        }
        for person in people {
            self.compare(person, &[ReportingLine], |view| view.reporting_line(person));
        }
    }

    fn person(&mut self, person: NodeNo, turnover: &mut HashMap<NodeNo, Turnover>) {
        let reaches = self.views().map(|view| view.reach(person));
        let standings = self.views().map(|view| view.standing(person));
        let ([old, new], restood) = (&reaches, standings[0] != standings[1]);
        let direct = reaches.each_ref().map(|reach| -> HashSet<NodeNo> {
            reach.steps().filter(|(_, from)| *from == person).map(|(node, _)| node).collect()
        });
        let mut regrouped = false;
        for &node in old.containers().iter().chain(new.containers().iter().filter(|&&node| !old.holds(node))) {
            let (deep, direct) =
                ([old.holds(node), new.holds(node)], direct.each_ref().map(|held| held.contains(&node)));
            if restood || deep[0] != deep[1] || direct[0] != direct[1] {
                self.mark(node, &[Members]);
                self.marks.root(&[PersonList, Matches]);
                let counted =
                    |within: [bool; 2], side: usize| isize::from(within[side] && standings[side].1 == Presence::Shown);
                let turnover = turnover.entry(node).or_default();
                turnover.direct += counted(direct, 1) - counted(direct, 0);
                turnover.deep += counted(deep, 1) - counted(deep, 0);
            }
            regrouped |= deep[0] != deep[1];
        }
        if regrouped {
            self.marks.root(&[Reviews]);
        }
        let reordered = old.in_order() != new.in_order();
        let steps = reaches.each_ref().map(|reach| reach.steps().collect::<HashSet<_>>());
        let switched = old.disabled != new.disabled;
        let resources = [0, 1].map(|side| self.views()[side].resources_within(&reaches[side]));
        let allowed = resources.each_ref().map(|resources| allowances(resources));
        let changes = [
            (OrderedReach, reordered),
            (Principals, switched || (reordered && !new.disabled)),
            (Reach, switched || (regrouped && !new.disabled)),
            (Routes, steps[0] != steps[1]),
            (Resources, resources[0] != resources[1]),
            (Permissions, allowed[0] != allowed[1]),
        ];
        for (aspect, _) in changes.into_iter().filter(|(_, changed)| *changed) {
            self.mark(person, &[aspect]);
        }
        if allowed[0] != allowed[1] || (restood && !allowed[1].is_empty()) {
            self.marks.root(&[Access]);
        }
        self.compare(person, &[DirectGroups], |view: &View| view.groups_of(person));
        self.compare(person, &[Licences], |view| view.licensed_services(person));
    }
}

/// What `can` goes by: each resource alone, and with each of its actions.
fn allowances(resources: &[Resource]) -> HashSet<(&str, &str, Option<&str>)> {
    let mut allowances = HashSet::default();
    for Resource { namespace, code, actions, .. } in resources {
        let actions = actions.iter().map(|action| Some(&**action)).chain([None]);
        allowances.extend(actions.map(|action| (&**namespace, &**code, action)));
    }
    allowances
}
