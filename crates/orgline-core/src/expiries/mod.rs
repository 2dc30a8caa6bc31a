//! Links that end by themselves. An expiry is a fact beside its link, and never outlasts it.
//!
//! Expiries lie in a set that is ordered by time. Whatever ends a link first takes its expiry away, in an event of its
//! own. The commit of one that has come has the command `expire`.

mod reverts;
mod rules;
mod words;

pub(crate) use rules::later;

use crate::{Event, FactNo, Field, Grant, NodeNo, Text, Time, View, projection::*};
use smallvec::{SmallVec, smallvec};
use std::sync::Arc;

/// Who makes the commits in which links reach their end.
pub const EXPIRY_ACTOR: &str = "expiry";

/// Names a link that can have an end.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LinkRef {
    Membership {
        person: NodeNo,
        unit: NodeNo,
    },
    Entry {
        group: NodeNo,
        entry: NodeNo,
    },
    Grant {
        holder: NodeNo,
        namespace: Text,
        resource: Text,
    },
    /// Whoever stands in for this person.
    StandIn {
        person: NodeNo,
    },
}

/// When a link ends.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expiry {
    pub link: LinkRef,
    /// The first moment without it.
    pub until: Time,
}

impl Expiry {
    /// That link, until that time.
    pub fn new(link: LinkRef, until: Time) -> Expiry {
        Expiry { link, until }
    }
}

impl LinkRef {
    /// That grant.
    pub fn of_grant(grant: &Grant) -> LinkRef {
        LinkRef::Grant { holder: grant.holder, namespace: grant.namespace.clone(), resource: grant.resource.clone() }
    }

    /// Whose link it is: the member, the entry, the holder, or the person who is stood in for.
    pub fn node(&self) -> NodeNo {
        match self {
            LinkRef::Membership { person, .. } | LinkRef::StandIn { person } => *person,
            LinkRef::Entry { entry, .. } => *entry,
            LinkRef::Grant { holder, .. } => *holder,
        }
    }

    /// The unit of a membership, or the group of an entry.
    pub fn container(&self) -> Option<NodeNo> {
        match self {
            LinkRef::Membership { unit, .. } => Some(*unit),
            LinkRef::Entry { group, .. } => Some(*group),
            LinkRef::Grant { .. } | LinkRef::StandIn { .. } => None,
        }
    }
}

/// The links that the event ends, of the kinds that can have an expiry.
#[deny(clippy::wildcard_enum_match_arm)]
pub(crate) fn links_ended_by(event: &Event) -> SmallVec<[LinkRef; 1]> {
    match event {
        Event::MembersRemoved { unit, members } => {
            members.iter().map(|(person, _)| LinkRef::Membership { person: *person, unit: *unit }).collect()
        }
        Event::EntriesRemoved { group, entries } => {
            entries.iter().map(|link| LinkRef::Entry { group: *group, entry: link.node }).collect()
        }
        Event::GrantSet { before: Some(grant), after: None, .. } => smallvec![LinkRef::of_grant(grant)],
        Event::NodeUpdated { node, changes }
            if changes.iter().any(|change| change.field == Field::StandIn && change.after.is_none()) =>
        {
            smallvec![LinkRef::StandIn { person: *node }]
        }
        Event::NodeRemoved { node, .. } if node.is_person() => smallvec![LinkRef::StandIn { person: *node }],
        Event::NodeAdded { .. }
        | Event::NodeUpdated { .. }
        | Event::NodeMoved { .. }
        | Event::NodeRemoved { .. }
        | Event::MembersAdded { .. }
        | Event::MembershipUpdated { .. }
        | Event::EntriesAdded { .. }
        | Event::RelationSet { .. }
        | Event::ReviewerTableSet { .. }
        | Event::GrantSet { .. }
        | Event::SiteSet { .. }
        | Event::NoticePublished { .. }
        | Event::PersonErased { .. }
        | Event::MergeSet { .. }
        | Event::PrivateFieldsSet { .. }
        | Event::ExpirySet { .. } => SmallVec::new(),
    }
}

/// A number that sorts as times do.
fn rank_of(time: Time) -> u64 {
    time.cast_unsigned() ^ 1 << 63
}

impl View {
    /// When the link ends by itself. `None` if it lasts, or does not exist.
    pub fn until(&self, link: &LinkRef) -> Option<Time> {
        Some(self.find_expiry(link)?.1.until)
    }

    /// The expiries at or after that time, soonest first.
    ///
    /// It steps over each that has ended since `from`, so give the latest time that is known to be early enough.
    pub fn expiries(&self, from: Time) -> impl Iterator<Item = Arc<Expiry>> {
        // No fact has the number 0.
        let slots = self.scan_after(List::Expiries, Some(Slot::new(rank_of(from), 0)), true);
        slots.filter_map(|slot| self.expiry_at(slot.item))
    }

    /// The entries of a group that end by themselves, each after its time, soonest first.
    pub fn temporary_entries(&self, group: NodeNo) -> Vec<(Time, NodeNo)> {
        let entries = [List::Nested(group), List::Members(group)].into_iter().flat_map(|list| self.scan(list).nodes());
        let with_end = |entry| Some((self.until(&LinkRef::Entry { group, entry })?, entry));
        let mut ending: Vec<_> = entries.filter_map(with_end).collect();
        ending.sort_unstable();
        ending
    }

    /// How many links will end by themselves.
    pub fn expiry_count(&self) -> usize {
        self.size(List::Expiries).count(true)
    }

    fn expiry_at(&self, number: FactNo) -> Option<Arc<Expiry>> {
        if let Fact::Expiry(expiry) = self.get(&FACTS, number) { Some(expiry) } else { None }
    }

    pub(crate) fn find_expiry(&self, link: &LinkRef) -> Option<(FactNo, Arc<Expiry>)> {
        let number = self.read(&EXPIRIES, link, |number| *number)?;
        Some((number, self.expiry_at(number)?))
    }

    pub(crate) fn has_link(&self, link: &LinkRef) -> bool {
        match link {
            LinkRef::Membership { person, unit } => self.seat(*person, *unit).is_some(),
            LinkRef::Entry { group, entry } => self.entry(*group, *entry).is_some(),
            LinkRef::Grant { holder, namespace, resource } => {
                !self.grants_on(List::Grants(*holder), namespace, resource).is_empty()
            }
            LinkRef::StandIn { person } => self.profile(*person).is_some_and(|it| it.get(&Field::StandIn).is_some()),
        }
    }
}

impl Editor {
    pub(crate) fn set_expiry(&mut self, number: FactNo, expiry: Option<&Arc<Expiry>>) {
        let before = self.expiry_at(number);
        let filed = |expiry: &Arc<Expiry>| (List::Expiries, rank_of(expiry.until));
        self.refile(number, before.as_ref().map(filed), expiry.map(filed));
        if let Some(either) = expiry.or(before.as_ref()) {
            self.put(&EXPIRIES, either.link.clone(), expiry.map(|_| number));
        }
        self.put_fact(number, expiry.cloned().map_or(Fact::Absent, Fact::Expiry));
    }
}
