//! What a node must meet to be in a list, and whom a change can bring in or take out.

use super::{
    indexes::{Effort, Index, NodeSet, Snapshots, Step},
    values::{Facet, ValueKey},
};
use crate::{
    EventType, Field, GroupKind, NodeNo, NodeType, Time, View,
    grants::AccessCheck,
    nodes::UPDATED_AT,
    projection::{FACTS, List, PLACES, RECORDS, SEATS, SETS, SUPERIORS, UPDATES},
    search::Needles,
};
use std::sync::Arc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    /// In one of the ordered sets.
    Listed {
        list: List,
        include_disabled: bool,
    },
    /// At any depth below a unit, a group or a person.
    Below(NodeNo),
    ReportsTo(NodeNo),
    TopManager,
    HasManager(bool),
    Can(Arc<AccessCheck>),
    Text(Needles),
    UpdatedSince(Time),
    Has(Facet, ValueKey),
    External(bool),
    Kind(GroupKind),
}

/// A condition on the nodes of one type.
pub(crate) type Typed = (NodeType, Condition);

impl Condition {
    pub(super) fn holds(&self, view: &View, node: NodeNo) -> bool {
        match self {
            Condition::Listed { list: List::All(_), include_disabled: true } => view.exists(node),
            Condition::Listed { list: List::All(_), include_disabled: false } => view.is_enabled(node),
            Condition::Listed { list, include_disabled } => {
                view.presence(*list, view.standing(node).0).counts(*include_disabled)
            }
            Condition::Below(top) => node != *top && view.in_scope(node, *top, true),
            Condition::ReportsTo(manager) => view.is_enabled(node) && view.manager(node) == Some(*manager),
            Condition::TopManager => view.is_enabled(node) && view.is_top_manager(node),
            Condition::HasManager(wanted) => view.exists(node) && view.manager(node).is_some() == *wanted,
            Condition::Can(check) => view.can(node, &check.namespace, &check.resource, check.action.as_deref()),
            Condition::Text(needles) => needles.fit(view, node),
            Condition::UpdatedSince(time) => view.exists(node) && view.updated_at(node) >= *time,
            Condition::Has(facet, value) => facet.keys(view, node).contains(value),
            Condition::External(wanted) => {
                view.stored_profile(node).is_some_and(|p| p.flag(&Field::External) == *wanted)
            }
            Condition::Kind(kind) => view.profile(node).is_some_and(|profile| profile.group_kind() == *kind),
        }
    }

    fn kept_in<'v>(&self, view: &'v View) -> &'v Snapshots<NodeSet> {
        let indexes = &view.shared.lists;
        match self {
            Condition::Listed { list: List::All(_), .. }
            | Condition::TopManager
            | Condition::HasManager(_)
            | Condition::External(_)
            | Condition::Kind(_) => &indexes.fixed_sets,
            Condition::Listed { .. }
            | Condition::Below(_)
            | Condition::ReportsTo(_)
            | Condition::Can(_)
            | Condition::Has(..) => &indexes.named_sets,
            Condition::Text(_) | Condition::UpdatedSince(_) => &indexes.passing_sets,
        }
    }
}

impl View {
    /// The nodes that meet the condition. A set that is quick to gather is not kept.
    pub(super) fn meeting(&self, typed: &Typed, effort: Effort) -> Option<Arc<NodeSet>> {
        let kept = |effort| typed.1.kept_in(self).get(typed, self, effort);
        let gathered = || self.gather(typed, Effort::Quick).map(|nodes| Arc::new(NodeSet::of(nodes)));
        // Gathering reads single keys, so a live query that does so is woken by fewer commits.
        let quickly = match self.reads {
            Some(_) => gathered().or_else(|| kept(Effort::Quick)),
            None => kept(Effort::Quick).or_else(gathered),
        };
        quickly.or_else(|| kept(Some(effort).filter(|effort| *effort == Effort::Any)?))
    }
}

impl Index for NodeSet {
    type Key = Typed;

    const TOPIC_COST: usize = 32;

    fn note_reads((_, condition): &Typed, view: &View) {
        let areas = match condition {
            Condition::Listed { list, .. } => return view.note_read(SETS, list),
            Condition::Below(top) if top.is_person() => &[SUPERIORS.area][..],
            Condition::Below(_) => &[PLACES.area, SEATS.area],
            Condition::ReportsTo(_) | Condition::TopManager | Condition::HasManager(_) => {
                &[PLACES.area, SUPERIORS.area]
            }
            Condition::Can(_) => &[PLACES.area, SEATS.area, FACTS.area],
            Condition::UpdatedSince(_) => &[UPDATED_AT],
            Condition::Has(Facet::JobTitle, _) => &[SEATS.area],
            Condition::Text(_) | Condition::Has(..) | Condition::External(_) | Condition::Kind(_) => &[RECORDS.area],
        };
        areas.iter().for_each(|area| view.note_area(*area));
    }

    fn build(typed: &Typed, view: &View) -> NodeSet {
        NodeSet::of(view.gather(typed, Effort::Any).expect("any effort is enough"))
    }

    fn affected((node_type, condition): &Typed, step: &Step) -> Option<Vec<NodeNo>> {
        let named = |types| step.named(*node_type, types).collect();
        match condition {
            Condition::Listed { list: List::All(_), .. }
            | Condition::Text(_)
            | Condition::Has(Facet::Location | Facet::Tag | Facet::Attribute, _)
            | Condition::External(_)
            | Condition::Kind(_) => Some(named(EventType::OF_FIELDS)),
            Condition::Listed { .. } | Condition::UpdatedSince(_) | Condition::Has(Facet::JobTitle, _) => {
                Some(named(UPDATES))
            }
            Condition::Below(top) if top.is_person() => (!crosses_line(step, *top)).then(|| named(OF_LINES)),
            Condition::Below(top) => (!crosses_border(step, &[*top])).then(|| named(UPDATES)),
            Condition::Can(check) => {
                let is_regranted = step.names_a_fact() && step.differs(|view| view.grantees(check));
                let is_regrouped = || crosses_border(step, &step.after.grantees(check).deep);
                let has_moves = relinked_containers(step).next().is_some();
                let is_outdated = is_regranted || (has_moves && is_regrouped());
                (!is_outdated).then(|| named(UPDATES))
            }
            Condition::ReportsTo(_) | Condition::TopManager | Condition::HasManager(_) => {
                let people = step.named(NodeType::Person, OF_LINES);
                Some(people.flat_map(|person| step.before.relined_by(step.after, person)).collect())
            }
        }
    }

    fn update(&mut self, (_, condition): &Typed, step: &Step, affected: Vec<NodeNo>) {
        for node in affected {
            self.set(node, condition.holds(step.after, node));
        }
    }
}

/// The events that can change who manages whom.
const OF_LINES: u16 = EventType::OF_FIELDS | EventType::RelationSet.bit();

/// Every link of a node that came or went is new or gone too, so the nodes at their other ends are named.
fn lasts(step: &Step, node: NodeNo) -> bool {
    step.before.exists(node) && step.after.exists(node)
}

/// The lasting units and groups that have another parent, or that other groups list.
fn relinked_containers<'s>(step: &'s Step) -> impl Iterator<Item = NodeNo> + 's {
    let named = step.named(NodeType::Unit, UPDATES).chain(step.named(NodeType::Group, UPDATES));
    let links = |view: &View, node| view.read(&PLACES, &node, |place| (place.parent, place.groups.clone()));
    named.filter(move |&node| step.differs(|view| links(view, node)) && lasts(step, node))
}

/// Whether a unit or a group has come or gone below one of the tops, with all that it holds.
///
/// Of those that have, at least one was itself relinked, so the others need not be looked at.
fn crosses_border(step: &Step, tops: &[NodeNo]) -> bool {
    relinked_containers(step).any(|node| {
        let reaches = [&step.before, step.after].map(|view| view.reach(node));
        tops.iter().any(|&top| reaches[0].holds(top) != reaches[1].holds(top))
    })
}

/// Whether someone who has subordinates has come or gone below the top.
fn crosses_line(step: &Step, top: NodeNo) -> bool {
    step.named(NodeType::Person, EventType::RelationSet.bit()).any(|person| {
        let leads = |view: &View| view.size(List::Subordinates(person)).count(true) > 0;
        lasts(step, person) && leads(&step.before) && step.differs(|view| view.in_scope(person, top, true))
    })
}
