//! The net difference in all that is not a node's own fields or parent. Each link gets an event of its own.

use crate::{
    Event, FactNo, LinkRef, NodeNo, Relation, Seat, Text, View,
    draft::distinct,
    projection::{FACTS, Fact, MERGED_INTO, PLACES, SEATS, Seats},
};
use foldhash::HashMap;

pub(super) fn links_between(before: &View, after: &View) -> Vec<Event> {
    let (views, topics, mut events) = ([before, after], before.topics_between(after), Vec::new());
    for node in after.in_order(topics.iter().filter_map(|(topic, _)| topic.node()).collect()) {
        if node.is_person() {
            add_seats(&mut events, node, views.map(|view| view.get(&SEATS, node)));
            add_relations(&mut events, node, views);
        }
        add_entries(&mut events, node, views);
        add_fate(&mut events, node, views);
    }
    add_facts(&mut events, topics.iter().filter_map(|(topic, _)| topic.fact()), views);
    events
}

fn add_seats(events: &mut Vec<Event>, person: NodeNo, [old, new]: [Seats; 2]) {
    let seat_in = |seats: &Seats, unit| seats.iter().find(|(held, _)| *held == unit).map(|(_, seat)| seat.clone());
    let kept = |these: &Seats, those: &Seats| -> Vec<NodeNo> {
        these.iter().map(|(unit, _)| *unit).filter(|&unit| seat_in(those, unit).is_some()).collect()
    };
    // Leaving and joining again gives a seat another number. That matters only where it changes their order.
    let is_reordered = kept(&old, &new) != kept(&new, &old);
    for (unit, before) in old.iter().cloned() {
        let Some(after) = seat_in(&new, unit) else {
            events.push(Event::MembersRemoved { unit, members: vec![(person, before)] });
            continue;
        };
        let before = if is_reordered { before } else { Seat { seniority: after.seniority, ..before } };
        if before != after {
            events.push(Event::MembershipUpdated { person, unit, before, after });
        }
    }
    let joined = new.iter().filter(|(unit, _)| seat_in(&old, *unit).is_none()).cloned();
    events.extend(joined.map(|(unit, seat)| Event::MembersAdded { unit, members: vec![(person, seat)] }));
}

fn add_relations(events: &mut Vec<Event>, person: NodeNo, views: [&View; 2]) {
    for relation in [Relation::Superior, Relation::Colleague] {
        let [before, after] = views.map(|view| view.relation(person, relation));
        if before != after {
            events.push(Event::RelationSet { person, relation, before, after });
        }
    }
}

fn add_entries(events: &mut Vec<Event>, node: NodeNo, views: [&View; 2]) {
    for group in distinct(views.iter().flat_map(|view| view.get(&PLACES, node).groups).collect()) {
        let [before, after] = views.map(|view| view.entry(group, node));
        if before != after {
            events.extend(before.map(|link| Event::EntriesRemoved { group, entries: vec![link] }));
            events.extend(after.map(|link| Event::EntriesAdded { group, entries: vec![link] }));
        }
    }
}

/// A merge and an erasure each decide whether a sync can bring the node back.
fn add_fate(events: &mut Vec<Event>, node: NodeNo, views: [&View; 2]) {
    let [before, after] = views.map(|view| view.get(&MERGED_INTO, node));
    if before != after {
        events.extend(before.map(|into| Event::MergeSet { node, into, merged: false }));
        events.extend(after.map(|into| Event::MergeSet { node, into, merged: true }));
    }
    // An erasure reaches the past too, so going back does not undo it.
    if node.is_person() && views[1].is_erased(node) && !views[0].is_erased(node) {
        events.push(Event::PersonErased { person: node, tombstones: Vec::new() });
    }
}

/// What callers know a fact by. One that is removed and made again has another number, and is still the same fact.
#[derive(PartialEq, Eq, Hash)]
enum Name {
    Grant(NodeNo, Text, Text),
    Table(Text),
    Site(Text),
    Expiry(LinkRef),
    PrivateFields,
}

fn name_of(fact: &Fact) -> Option<Name> {
    match fact {
        Fact::Absent => None,
        Fact::Grant(grant) => Some(Name::Grant(grant.holder, grant.namespace.clone(), grant.resource.clone())),
        Fact::Table(held) => Some(Name::Table(held.table.id.clone())),
        Fact::Site(site) => Some(Name::Site(site.id.clone())),
        Fact::Expiry(expiry) => Some(Name::Expiry(expiry.link.clone())),
        Fact::PrivateFields(_) => Some(Name::PrivateFields),
    }
}

fn add_facts(events: &mut Vec<Event>, numbers: impl Iterator<Item = FactNo>, views: [&View; 2]) {
    let mut pairs = HashMap::<Name, (FactNo, [Fact; 2])>::default();
    for number in numbers {
        for (side, fact) in views.map(|view| view.get(&FACTS, number)).into_iter().enumerate() {
            if let Some(name) = name_of(&fact) {
                pairs.entry(name).or_insert_with(|| (number, Default::default())).1[side] = fact;
            }
        }
    }
    let mut pairs: Vec<_> = pairs.into_values().filter(|(_, [before, after])| before != after).collect();
    pairs.sort_unstable_by_key(|(number, _)| *number);
    events.extend(pairs.into_iter().filter_map(|(number, sides)| fact_event(number, sides)));
}

fn fact_event(number: FactNo, sides: [Fact; 2]) -> Option<Event> {
    Some(match sides.iter().find(|fact| **fact != Fact::Absent)? {
        Fact::Absent => return None,
        Fact::Grant(_) => {
            let [before, after] = sides.map(|fact| if let Fact::Grant(grant) = fact { Some(grant) } else { None });
            Event::GrantSet { number, before, after }
        }
        Fact::Table(_) => {
            let table = |fact| if let Fact::Table(held) = fact { Some(held.table.clone()) } else { None };
            let [before, after] = sides.map(table);
            Event::ReviewerTableSet { number, before, after }
        }
        Fact::Site(_) => {
            let [before, after] = sides.map(|fact| if let Fact::Site(site) = fact { Some(site) } else { None });
            Event::SiteSet { number, before, after }
        }
        Fact::Expiry(_) => {
            let [before, after] = sides.map(|fact| if let Fact::Expiry(expiry) = fact { Some(expiry) } else { None });
            Event::ExpirySet { number, before, after }
        }
        Fact::PrivateFields(_) => {
            let fields = |fact| if let Fact::PrivateFields(fields) = fact { fields } else { Default::default() };
            let [before, after] = sides.map(fields);
            Event::PrivateFieldsSet { before, after }
        }
    })
}
