//! What one commit changed in the things that it named, and in the lists that hold them directly.

use super::{
    Aspect::{self, *},
    Criterion, MOST_NAMED, MOST_WORK, Subject,
    lists::list_of,
    marks::Marks,
};
use crate::{
    EventType, FactNo, Field, LinkRef, NodeNo, NodeType, View,
    fields::{Effect, Setter},
    initials, pinyin,
    projection::{FACTS, Fact, PLACES},
};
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
    /// People with other superiors.
    pub relined: Vec<NodeNo>,
}

/// Breaks when everything counts as changed.
pub(super) fn mark_commit(before: &View, after: &View, marks: &mut Marks) -> ControlFlow<()> {
    let holds = |event_type| after.shared.commits.read().by_type(event_type).binary_search(&after.stamp).is_ok();
    let changes_the_past = holds(EventType::PersonErased) || holds(EventType::PrivateFieldsSet);
    let topics = after.shared.commits.read().topics(before.stamp, after.stamp).len();
    marks.work += WORK + topics;
    if changes_the_past || topics > 2 * MOST_NAMED || marks.work > MOST_WORK {
        return ControlFlow::Break(());
    }
    marks.root(&[Log]);
    let (people, over_people, over_containers, relined) = Default::default();
    let mut comparison = Comparison { before, after, marks, people, over_people, over_containers, relined };
    for (topic, _) in before.topics_between(after).into_iter().filter(|(_, t)| *t != EventType::NoticePublished.bit()) {
        comparison.marks.root(&[Contents]);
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

    /// Marks these aspects of the node if the answer differs, and says whether it did.
    pub(super) fn compare<T: PartialEq>(
        &mut self,
        node: NodeNo,
        aspects: &[Aspect],
        answer: impl Fn(&View) -> T,
    ) -> bool {
        let differs = self.differs(answer);
        if differs {
            self.mark(node, aspects);
        }
        differs
    }

    pub(super) fn mark(&mut self, node: NodeNo, aspects: &[Aspect]) {
        self.marks.node(self.after, node, aspects);
    }

    fn named_node(&mut self, node: NodeNo) {
        let [old, new] = self.views().map(|view| view.get(&PLACES, node));
        if !old.present && !new.present {
            return;
        }
        if old.present != new.present {
            self.marks.whole_node(self.after, node);
            self.marks.root(&[Matches, Reviews]);
            self.marks.root(match node.node_type() {
                NodeType::Unit => &[UnitIds],
                NodeType::Person => &[PersonIds, Logins],
                NodeType::Group => &[GroupIds],
            });
            // A list that is narrowed to a unit or a group is NOT_FOUND without it, and empty with an empty one.
            self.marks.root_only(PersonList, &[Criterion::In]);
            if node.is_unit() {
                self.marks.root_only(GroupList, &[Criterion::Under]);
            }
        }
        self.own_fields(node);
        let shift = self.shift_of(node);
        if shift.orders.contains(&Criterion::UpdateOrder) {
            self.mark(node, &[UpdateTime]);
        }
        self.lists_holding(node, &shift);
        let restood = shift.restood;
        let regranted = self.compare(node, &[Grants], |view| view.grants(node, None));
        if node.is_person() {
            return self.named_person(node, restood);
        }
        let moved = old.parent != new.parent;
        if moved {
            self.mark(node, &[Parent]);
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
        let changed: Vec<Field> = match self.views().map(|view| view.profile(node)) {
            [Some(old), Some(new)] => old.changes_to(&new).into_iter().map(|change| change.field).collect(),
            sides => {
                let held = sides.iter().flatten().flat_map(|only| only.fields()).map(|(field, _)| field);
                // All readers share one message, so it must not tell whether a private field was set.
                let private = self.after.private_today().filter(|_| node.is_person());
                held.chain(private.iter().flat_map(|private| private.fields())).cloned().collect()
            }
        };
        for field in changed {
            let spec = field.spec();
            match spec.setter {
                Setter::Caller => self.marks.field(self.after, node, &field),
                Setter::Origin => self.mark(node, &[Origin]),
                Setter::Internal => {}
            }
            if spec.is_searched() {
                self.marks.root(&[Matches]);
                self.marks.root_only(list_of(node), &[Criterion::Text]);
            }
            for &effect in spec.effects {
                self.effect(node, effect);
            }
        }
    }

    /// Marks what is worked out from a field of the node.
    fn effect(&mut self, node: NodeNo, effect: Effect) {
        use NodeType::{Group, Person, Unit};
        match (effect, node.node_type()) {
            (Effect::Naming, Person) => {
                self.compare(node, &[Pinyin], |view| pinyin(view.profile(node)?.name()));
                self.compare(node, &[Initials], |view| initials(view.profile(node)?.name()));
            }
            (Effect::Naming, Unit) => {
                self.marks.root(&[UnitPaths]);
                self.over_containers.push(node);
            }
            (Effect::Company, Unit) => self.over_containers.push(node),
            (Effect::Licences, _) => self.over_people.push(node),
            (Effect::CodeLookUp, _) => self.marks.root(&[UnitCodes]),
            (Effect::ExternalIdLookUp, Unit) => self.marks.root(&[UnitExternalIds]),
            (Effect::ExternalIdLookUp, Person) => self.marks.root(&[PersonExternalIds]),
            (Effect::ExternalIdLookUp, Group) => self.marks.root(&[GroupExternalIds]),
            (Effect::LoginLookUp, Person) => self.marks.root(&[Logins]),
            (Effect::EmailLookUp, Person) => self.marks.root(&[Emails]),
            (Effect::Visibility, _) => self.marks.root(&[Matches]),
            (Effect::Availability, Person) => self.marks.root(&[Reviews]),
            (Effect::Filter(criterion), _) => self.marks.root_only(list_of(node), &[criterion]),
            (Effect::WiderSearch, _) => self.marks.root_only(Matches, &[Criterion::WiderSearch]),
            (Effect::LocalNames, _) => {
                self.marks.node_only(self.after, node, LocalName, &[Criterion::Locale]);
                self.over_containers.push(node);
            }
            (Effect::Naming, Group)
            | (Effect::Company, Person | Group)
            | (Effect::Availability | Effect::LoginLookUp | Effect::EmailLookUp, Unit | Group) => {}
        }
    }

    fn named_unit(&mut self, unit: NodeNo, restood: bool, moved: bool) {
        if restood || moved {
            for ancestor in self.views().map(|view| view.ancestors(unit)).concat() {
                self.mark(ancestor, &[Descendants]);
            }
        }
        if moved {
            self.marks.root(&[UnitPaths, Reviews]);
            if self.differs(|view| view.organization(unit)) {
                self.marks.root(&[UnitCodes]);
            }
        }
    }

    fn named_person(&mut self, person: NodeNo, restood: bool) {
        self.people.push(person);
        if self.compare(person, &[Seats], |view| view.memberships(person)) {
            self.compare(person, &[PrimaryUnit], |view| view.primary_unit(person));
            self.compare(person, &[JobTitle], |view| view.job_title(person));
            self.marks.root(&[Reviews]);
        }
        let seats = self.views().map(|view| view.memberships(person)).concat();
        for unit in seats.into_iter().filter(|seat| seat.chief).map(|seat| seat.unit) {
            self.compare(unit, &[Chiefs], |view| view.chiefs(unit));
        }
        self.compare(person, &[Colleagues], |view| view.colleagues(person));
        if restood {
            for colleague in self.after.colleagues(person) {
                self.compare(colleague, &[Colleagues], |view| view.colleagues(colleague));
            }
        }
        if self.compare(person, &[Superiors], |view| view.superiors(person)) {
            self.relined.push(person);
        }
    }

    fn named_fact(&mut self, number: FactNo) {
        match self.views().map(|view| view.get(&FACTS, number)) {
            [Fact::Site(old), Fact::Site(new)] => {
                if old.title != new.title {
                    self.marks.object(Subject::Site, new.id.clone(), &[Label]);
                }
                if old.url != new.url {
                    self.marks.object(Subject::Site, new.id.clone(), &[Address]);
                }
            }
            [Fact::Table(old), Fact::Table(new)] => {
                if old.table.name != new.table.name {
                    self.marks.object(Subject::ReviewerTable, new.table.id.clone(), &[Label]);
                }
                if old.table.rules != new.table.rules {
                    self.marks.object(Subject::ReviewerTable, new.table.id.clone(), &[Rules]);
                    self.marks.root(&[Reviews]);
                }
            }
            sides => sides.iter().for_each(|fact| self.whole_fact(fact)),
        }
    }

    fn whole_fact(&mut self, fact: &Fact) {
        match fact {
            Fact::Site(site) => {
                self.marks.whole_object(Subject::Site, site.id.clone());
                self.marks.root(&[Sites]);
            }
            Fact::Table(held) => {
                self.marks.whole_object(Subject::ReviewerTable, held.table.id.clone());
                self.marks.root(&[ReviewerTables, Reviews]);
            }
            Fact::Expiry(expiry) => match expiry.link {
                LinkRef::Membership { person, .. } => self.mark(person, &[Seats]),
                LinkRef::Entry { group, .. } => self.mark(group, &[EntryEnds]),
                LinkRef::Grant { holder, .. } => self.mark(holder, &[Grants]),
                LinkRef::StandIn { person } => self.mark(person, &[StandInEnd]),
            },
            // The commit names a grant's holder too, and the grant is compared there.
            Fact::Grant(_) => {}
            Fact::PrivateFields(_) | Fact::Absent => {}
        }
    }
}
