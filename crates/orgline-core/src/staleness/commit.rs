//! What one commit made stale in the things that it named, and in the lists that hold them directly.

use super::{MOST_NAMED, MOST_WORK, Subject, marks::Marks};
use crate::{EventType, FactNo, Field, NodeNo, NodeType, View, initials, pinyin, projection::*};
use std::ops::ControlFlow;

/// What looking at a commit counts for, beside the objects in it.
pub(super) const WORK: usize = 10;

/// Compares the two sides of one commit.
pub(super) struct Comparison<'c> {
    pub before: &'c View,
    pub after: &'c View,
    pub marks: &'c mut Marks,
    pub people: Vec<NodeNo>,
    /// Units and groups that differ in something that the people below them see.
    pub over_people: Vec<NodeNo>,
    /// Units and groups that differ in something that the units and groups below them see.
    pub over_containers: Vec<NodeNo>,
    /// People with another line manager.
    pub relined: Vec<NodeNo>,
}

/// Breaks when everything is to be stale.
pub(super) fn mark_commit(before: &View, after: &View, marks: &mut Marks) -> ControlFlow<()> {
    let erased = after.shared.commits.read().by_type(EventType::PersonErased).binary_search(&after.stamp).is_ok();
    let topics = after.shared.commits.read().topics(before.stamp, after.stamp).len();
    marks.work += WORK + topics;
    if erased || topics > 2 * MOST_NAMED || marks.work > MOST_WORK {
        return ControlFlow::Break(());
    }
    marks.root(&["revision", "hash", "asOf", "commit", "history", "diff"]);
    let (people, over_people, over_containers, relined) = Default::default();
    let mut comparison = Comparison { before, after, marks, people, over_people, over_containers, relined };
    for (topic, _) in before.topics_between(after).into_iter().filter(|(_, t)| *t != EventType::NoticePublished.bit()) {
        comparison.marks.root(&["export"]);
        topic.node().inspect(|&node| comparison.named_node(node));
        topic.fact().inspect(|&fact| comparison.named_fact(fact));
    }
    comparison.derived();
    ControlFlow::Continue(())
}

impl Comparison<'_> {
    pub(super) fn views(&self) -> [&View; 2] {
        [self.before, self.after]
    }

    pub(super) fn differs<T: PartialEq>(&self, answer: impl Fn(&View) -> T) -> bool {
        answer(self.before) != answer(self.after)
    }

    /// Marks these fields of the node if the answer differs, and says whether it did.
    pub(super) fn compare<T: PartialEq>(&mut self, node: NodeNo, names: &[&str], answer: impl Fn(&View) -> T) -> bool {
        let differs = self.differs(answer);
        if differs {
            self.mark(node, names);
        }
        differs
    }

    pub(super) fn mark(&mut self, node: NodeNo, names: &[&str]) {
        self.marks.node(self.after, node, names);
    }

    fn named_node(&mut self, node: NodeNo) {
        let [old, new] = self.views().map(|view| view.get(&PLACES, node));
        if !old.present && !new.present {
            return;
        }
        if old.present != new.present {
            self.mark(node, &[]);
            self.marks.root(&[node.node_type().name(), "nodes", "search", "review"]);
        }
        self.own_fields(node);
        // A list can be sorted or filtered by updatedAt, so any update may change it.
        if self.after.updated_stamp(node) == self.after.stamp {
            self.compare(node, &["updatedAt"], |view| view.updated_at(node));
            self.marks.root(match node.node_type() {
                NodeType::Unit if [&old, &new].iter().any(|p| p.present && p.parent.is_none()) => {
                    &["units", "organizations"]
                }
                NodeType::Unit => &["units"],
                NodeType::Person => &["people"],
                NodeType::Group => &["groups"],
            });
        }
        let restood = self.differs(|view| view.standing(node));
        for &group in old.groups.iter().chain(&new.groups) {
            if restood || old.groups.binary_search(&group).is_ok() != new.groups.binary_search(&group).is_ok() {
                self.mark(group, &["entries"]);
            }
        }
        let regranted = self.compare(node, &["grants"], |view| view.grants(node, None));
        if node.is_person() {
            return self.named_person(node, restood);
        }
        let moved = old.parent != new.parent;
        if moved {
            self.mark(node, if node.is_unit() { &["parent"] } else { &["unit"] });
            self.marks.root(if node.is_unit() { &["search", "groups", "review"] } else { &["search"] });
        }
        if restood || moved {
            for parent in old.parent.into_iter().chain(new.parent) {
                self.mark(parent, if node.is_unit() { &["children"] } else { &["groups"] });
            }
        }
        if node.is_unit() {
            self.named_unit(node, restood, moved);
        }
        if regranted || old.groups != new.groups || (moved && node.is_unit()) {
            self.over_containers.push(node);
            self.over_people.push(node);
        } else if old.rank != new.rank {
            self.over_people.push(node);
        }
    }

    fn own_fields(&mut self, node: NodeNo) {
        let [old, new] = self.views().map(|view| view.profile(node));
        let held = |profile: &Option<std::sync::Arc<crate::Profile>>| -> Vec<Field> {
            profile.iter().flat_map(|profile| profile.fields()).map(|(field, _)| field.clone()).collect()
        };
        let changed = match (&old, &new) {
            (Some(old), Some(new)) => old.changes_to(new).into_iter().map(|change| change.field).collect(),
            _ => [held(&old), held(&new)].concat(),
        };
        for field in changed {
            match field {
                Field::Departed => {}
                Field::Source | Field::SourceId => self.mark(node, &["origin"]),
                Field::Attribute(_) => self.mark(node, &["attributes"]),
                _ => self.mark(node, &[&field.name()]),
            }
            match (field, node.node_type()) {
                (Field::Name, NodeType::Person) => {
                    self.marks.root(&["search"]);
                    self.compare(node, &["pinyin"], |view| pinyin(view.profile(node)?.name()));
                    self.compare(node, &["initials"], |view| initials(view.profile(node)?.name()));
                }
                (Field::Name, NodeType::Unit) => {
                    self.marks.root(&["search", "unitByPath"]);
                    self.over_containers.push(node);
                }
                (Field::Kind, NodeType::Unit) => self.over_containers.push(node),
                (Field::Service, _) => self.over_people.push(node),
                (Field::Code, _) => self.marks.root(&["search", "unitByCode"]),
                (Field::ExternalId, node_type) => self.marks.root(&["search", &format!("{node_type}ByExternalId")]),
                (Field::Disabled | Field::Order | Field::StandIn, NodeType::Person) => {
                    self.marks.root(&["search", "review", "topManagers"]);
                }
                (
                    Field::Name | Field::Disabled | Field::Translations | Field::Email | Field::Mobile | Field::Phone,
                    _,
                ) => {
                    self.marks.root(&["search"]);
                }
                _ => {}
            }
        }
    }

    fn named_unit(&mut self, unit: NodeNo, restood: bool, moved: bool) {
        if restood || moved {
            for ancestor in self.views().map(|view| view.ancestors(unit)).concat() {
                self.mark(ancestor, &["descendants"]);
            }
        }
        if moved {
            self.marks.root(&["unitByPath"]);
            if self.differs(|view| view.organization(unit)) {
                self.marks.root(&["unitByCode"]);
            }
        }
    }

    fn named_person(&mut self, person: NodeNo, restood: bool) {
        self.people.push(person);
        if self.compare(person, &["memberships"], |view| view.memberships(person)) {
            self.compare(person, &["primaryUnit"], |view| view.primary_unit(person));
            self.marks.root(&["review"]);
        }
        let seats = self.views().map(|view| view.memberships(person)).concat();
        for unit in seats.into_iter().filter(|seat| seat.chief).map(|seat| seat.unit) {
            self.compare(unit, &["chiefs"], |view| view.chiefs(unit));
        }
        self.compare(person, &["colleagues"], |view| view.colleagues(person));
        if restood {
            for colleague in self.after.colleagues(person) {
                self.compare(colleague, &["colleagues"], |view| view.colleagues(colleague));
            }
        }
        let relinked = self.compare(person, &["superiors"], |view| view.superiors(person));
        if relinked {
            self.marks.root(&["topManagers", "search"]);
        }
        if relinked || restood {
            let direct = self.views().map(|view| view.superiors(person));
            let above = self.views().map(|view| view.all_superiors(vec![person]));
            for superior in above[0].union(&above[1]) {
                let one_side = above[0].contains(superior) != above[1].contains(superior);
                if restood || one_side || direct[0].contains(superior) != direct[1].contains(superior) {
                    self.mark(*superior, &["subordinates"]);
                }
            }
            self.relined.extend((direct[0].first() != direct[1].first()).then_some(person));
        }
    }

    fn named_fact(&mut self, number: FactNo) {
        match self.views().map(|view| view.get(&FACTS, number)) {
            [Fact::Site(old), Fact::Site(new)] => {
                for (name, _) in [("title", old.title != new.title), ("url", old.url != new.url)].iter().filter(|f| f.1)
                {
                    self.marks.object(Subject::Site, new.id.clone(), &[name]);
                }
            }
            [Fact::Site(site), _] | [_, Fact::Site(site)] => {
                self.marks.object(Subject::Site, site.id.clone(), &[]);
                self.marks.root(&["site", "sites"]);
            }
            [Fact::Table(old), Fact::Table(new)] => {
                if old.table.name != new.table.name {
                    self.marks.object(Subject::ReviewerTable, new.table.id.clone(), &["name"]);
                }
                if old.table.rules != new.table.rules {
                    self.marks.object(Subject::ReviewerTable, new.table.id.clone(), &["rules"]);
                    self.marks.root(&["review"]);
                }
            }
            [Fact::Table(held), _] | [_, Fact::Table(held)] => {
                self.marks.object(Subject::ReviewerTable, held.table.id.clone(), &[]);
                self.marks.root(&["reviewerTable", "reviewerTables", "review"]);
            }
            // A grant's holder is named too.
            _ => {}
        }
    }
}
