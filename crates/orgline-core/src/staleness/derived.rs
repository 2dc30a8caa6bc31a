//! What one commit changed below the things that it named: paths, flat groups, counts, resources and lines.

use super::{
    Aspect::{self, *},
    Criterion, MOST_NAMED, Subject,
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
        self.marks.root(&[Reviews, Access]);
        self.marks.root_only(PersonList, &[Criterion::In]);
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
                let translated =
                    |view: &View| Vec::from_iter(view.profile_path(node).map(|unit| unit.translations().to_vec()));
                if self.differs(translated) {
                    self.marks.node_only(self.after, node, Path, &[Criterion::Locale]);
                }
                self.compare(node, &[Company], |view| view.company(node));
            }
        }
    }

    fn reporting_lines(&mut self) {
        if self.relined.is_empty() {
            return;
        }
        if self.relined.iter().any(|&person| self.differs(|view| view.line_managers(person).next())) {
            self.marks.root(&[Reviews]);
        }
        let mut people: HashSet<NodeNo> = self.after.all_subordinates(self.relined.clone());
        people.extend(&self.relined);
        self.marks.work += people.len().min(MOST_NAMED);
        if people.len() > MOST_NAMED {
            return self.marks.every(Subject::Person, &[ReportingLine, Above]);
        }
        for person in people {
            self.compare(person, &[ReportingLine], |view| view.reporting_line(person));
            self.compare(person, &[Above], |view| view.all_superiors(vec![person]));
        }
    }

    fn person(&mut self, person: NodeNo, turnover: &mut HashMap<NodeNo, Turnover>) {
        let reaches = self.views().map(|view| view.reach(person));
        let standings = self.views().map(|view| view.standing(person));
        let ([old, new], shift) = (&reaches, self.shift_of(person));
        let direct = reaches.each_ref().map(|reach| -> HashSet<NodeNo> {
            reach.steps().filter(|(_, from)| *from == person).map(|(node, _)| node).collect()
        });
        let mut regrouped = false;
        for &node in old.containers().iter().chain(new.containers().iter().filter(|&&node| !old.holds(node))) {
            let (deep, direct) =
                ([old.holds(node), new.holds(node)], direct.each_ref().map(|held| held.contains(&node)));
            self.mark_deep_list(node, Members, &shift, [direct, deep]);
            let is_moved = deep[0] != deep[1] || direct[0] != direct[1];
            if is_moved {
                self.marks.root_only(PersonList, &[Criterion::In]);
            }
            if is_moved && node.is_unit() {
                self.marks.root_only(Matches, &[Criterion::SearchScope, Criterion::WiderSearch]);
            }
            if is_moved || shift.restood {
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
        if allowed[0] != allowed[1] {
            self.marks.root(&[Access]);
        } else if let Some(only) = shift.in_list([!allowed[1].is_empty(); 2]) {
            self.marks.root_only(Access, only);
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
