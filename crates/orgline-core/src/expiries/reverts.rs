//! What the passing of time means for a revert.

use super::{EXPIRY_ACTOR, Expiry, LinkRef};
use crate::{
    Actor, Draft, Event, FactNo, Field, FieldChange, Revision, View,
    draft::distinct,
    projection::{List, Stamp, Topic, Touch},
};
use std::sync::Arc;

impl Draft {
    /// The expiries that undoing these events would bring back, and whose time has passed.
    pub(crate) fn overdue_in(&self, events: &[Event]) -> Vec<Arc<Expiry>> {
        let mut seen = foldhash::HashSet::default();
        let first_replaced = events.iter().filter_map(|event| {
            let Event::ExpirySet { number, before, .. } = event else { return None };
            if seen.insert(*number) { before.as_ref() } else { None }
        });
        first_replaced.filter(|expiry| expiry.until <= self.time).cloned().collect()
    }
}

impl View {
    /// Events that bring back the links which have reached the ends that a commit gave them. An end is part of that
    /// commit's own doing, and so must not be in the way of undoing it.
    pub(crate) fn undo_expiries_after(&self, revision: Revision, events: &[Event]) -> Vec<Event> {
        let given = |event: &Event| match event {
            Event::ExpirySet { number, after: Some(_), .. } => Some(*number),
            _ => None,
        };
        let numbers = distinct(events.iter().filter_map(given).collect());
        numbers.into_iter().filter_map(|number| self.undo_expiry(number, revision as Stamp)).flatten().collect()
    }

    /// `None` unless the first thing to happen to the expiry since that commit was that it came due.
    fn undo_expiry(&self, number: FactNo, since: Stamp) -> Option<[Event; 2]> {
        let first_after = |touches: &[Touch]| touches.iter().map(|it| it.stamp).find(|it| *it > since);
        let stamp = self.shared.touches.read(Topic::of_fact(number), self.stamp, first_after)?;
        self.shared.commits.read().by_actor(&Actor::Named(EXPIRY_ACTOR.into())).binary_search(&stamp).ok()?;
        let before = self.at_stamp(stamp - 1);
        let expiry = before.expiry_at(number)?;
        Some([before.event_giving(&expiry.link)?, Event::ExpirySet { number, before: None, after: Some(expiry) }])
    }

    /// The event that gives the link as it is here.
    fn event_giving(&self, link: &LinkRef) -> Option<Event> {
        Some(match *link {
            LinkRef::Membership { person, unit } => {
                Event::MembersAdded { unit, members: vec![(person, self.seat(person, unit)?)] }
            }
            LinkRef::Entry { group, entry } => Event::EntriesAdded { group, entries: vec![self.entry(group, entry)?] },
            LinkRef::Grant { holder, ref namespace, ref resource } => {
                let (number, grant) = self.grants_on(List::Grants(holder), namespace, resource).pop()?;
                Event::GrantSet { number, before: None, after: Some(grant) }
            }
            LinkRef::StandIn { person } => {
                let after = self.profile(person)?.get(&Field::StandIn).cloned();
                Event::NodeUpdated {
                    node: person,
                    changes: vec![FieldChange { field: Field::StandIn, before: None, after }],
                }
            }
        })
    }
}
