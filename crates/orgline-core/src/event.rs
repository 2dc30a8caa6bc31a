//! What happened. Each event holds the fact before and after, so it describes and inverts itself.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::{
    Expiry, FactNo, FieldChange, Grant, Link, NodeNo, PrivateFields, Profile, Relation, ReviewerTable, Seat, Site,
    Text, private::SETTING,
};
use std::sync::Arc;

/// One change to one fact. People are named by number; their personal data is the [personal](crate::Field::is_personal)
/// fields and id in a person's profile or changes, each seat's job title, and a notice's payload.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// `parent` is a unit's parent, or the unit that a group is kept in.
    NodeAdded {
        node: NodeNo,
        profile: Arc<Profile>,
        parent: Option<NodeNo>,
    },
    NodeUpdated {
        node: NodeNo,
        changes: Vec<FieldChange>,
    },
    NodeMoved {
        node: NodeNo,
        from: Option<NodeNo>,
        to: Option<NodeNo>,
    },
    /// Earlier events of the same commit have ended all its links.
    NodeRemoved {
        node: NodeNo,
        profile: Arc<Profile>,
        parent: Option<NodeNo>,
    },
    MembersAdded {
        unit: NodeNo,
        members: Vec<(NodeNo, Seat)>,
    },
    MembersRemoved {
        unit: NodeNo,
        members: Vec<(NodeNo, Seat)>,
    },
    MembershipUpdated {
        person: NodeNo,
        unit: NodeNo,
        before: Seat,
        after: Seat,
    },
    EntriesAdded {
        group: NodeNo,
        entries: Vec<Link>,
    },
    EntriesRemoved {
        group: NodeNo,
        entries: Vec<Link>,
    },
    /// A colleague link is mutual, so it comes with one such event for each end.
    RelationSet {
        person: NodeNo,
        relation: Relation,
        before: Vec<Link>,
        after: Vec<Link>,
    },
    ReviewerTableSet {
        number: FactNo,
        before: Option<Arc<ReviewerTable>>,
        after: Option<Arc<ReviewerTable>>,
    },
    GrantSet {
        number: FactNo,
        before: Option<Arc<Grant>>,
        after: Option<Arc<Grant>>,
    },
    SiteSet {
        number: FactNo,
        before: Option<Arc<Site>>,
        after: Option<Arc<Site>>,
    },
    /// `payload` is serialised JSON; `None` once an erasure has destroyed it.
    NoticePublished {
        to: NodeNo,
        payload: Option<Text>,
    },
    /// `tombstones` are one-way digests of the ids under which a source could bring the person back.
    PersonErased {
        person: NodeNo,
        tombstones: Vec<u64>,
    },
    /// `node` is merged into another, or with `merged` false no longer is. Other events move its links and remove it.
    MergeSet {
        node: NodeNo,
        into: NodeNo,
        merged: bool,
    },
    /// A link gets an end, another one, or none. It loses its end just before the event that ends it.
    ExpirySet {
        number: FactNo,
        before: Option<Arc<Expiry>>,
        after: Option<Arc<Expiry>>,
    },
    PrivateFieldsSet {
        before: Arc<PrivateFields>,
        after: Arc<PrivateFields>,
    },
}

/// The types of event as callers know them, which are also their GraphQL type names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventType {
    NodeAdded,
    NodeUpdated,
    NodeMoved,
    NodeRemoved,
    /// To a unit or to a group.
    MembersAdded,
    /// From a unit or from a group.
    MembersRemoved,
    MembershipUpdated,
    RelationSet,
    ReviewerTableSet,
    GrantSet,
    SiteSet,
    NoticePublished,
    PersonErased,
    MergeSet,
    ExpirySet,
    PrivateFieldsSet,
}

impl EventType {
    /// The bits of the types that can change a node's own fields.
    pub(crate) const OF_FIELDS: u16 =
        EventType::NodeAdded.bit() | EventType::NodeUpdated.bit() | EventType::NodeRemoved.bit();

    /// Every type with its name.
    pub const NAMED: &[(&str, EventType)] = &[
        ("NodeAdded", EventType::NodeAdded),
        ("NodeUpdated", EventType::NodeUpdated),
        ("NodeMoved", EventType::NodeMoved),
        ("NodeRemoved", EventType::NodeRemoved),
        ("MembersAdded", EventType::MembersAdded),
        ("MembersRemoved", EventType::MembersRemoved),
        ("MembershipUpdated", EventType::MembershipUpdated),
        ("RelationSet", EventType::RelationSet),
        ("ReviewerTableSet", EventType::ReviewerTableSet),
        ("GrantSet", EventType::GrantSet),
        ("SiteSet", EventType::SiteSet),
        ("NoticePublished", EventType::NoticePublished),
        ("PersonErased", EventType::PersonErased),
        ("MergeSet", EventType::MergeSet),
        ("ExpirySet", EventType::ExpirySet),
        ("PrivateFieldsSet", EventType::PrivateFieldsSet),
    ];

    /// The type with that name, or a refusal that lists the names.
    pub fn from_name(name: &str) -> Result<EventType, crate::Refusal> {
        let found = EventType::NAMED.iter().find(|(known, _)| *known == name);
        found.map(|&(_, event_type)| event_type).ok_or_else(|| {
            let names = EventType::NAMED.iter().map(|(known, _)| *known).collect::<Vec<_>>().join(", ");
            crate::Refusal::invalid(format!("there is no event type {name}; the types are {names}"))
        })
    }

    /// Such as `NodeMoved`.
    pub fn name(self) -> &'static str {
        EventType::NAMED[self as usize].0
    }

    pub(crate) const fn bit(self) -> u16 {
        1 << self as u16
    }
}

impl Event {
    /// The type under which callers see this event.
    pub fn event_type(&self) -> EventType {
        match self {
            Event::NodeAdded { .. } => EventType::NodeAdded,
            Event::NodeUpdated { .. } => EventType::NodeUpdated,
            Event::NodeMoved { .. } => EventType::NodeMoved,
            Event::NodeRemoved { .. } => EventType::NodeRemoved,
            Event::MembersAdded { .. } | Event::EntriesAdded { .. } => EventType::MembersAdded,
            Event::MembersRemoved { .. } | Event::EntriesRemoved { .. } => EventType::MembersRemoved,
            Event::MembershipUpdated { .. } => EventType::MembershipUpdated,
            Event::RelationSet { .. } => EventType::RelationSet,
            Event::ReviewerTableSet { .. } => EventType::ReviewerTableSet,
            Event::GrantSet { .. } => EventType::GrantSet,
            Event::SiteSet { .. } => EventType::SiteSet,
            Event::NoticePublished { .. } => EventType::NoticePublished,
            Event::PersonErased { .. } => EventType::PersonErased,
            Event::MergeSet { .. } => EventType::MergeSet,
            Event::ExpirySet { .. } => EventType::ExpirySet,
            Event::PrivateFieldsSet { .. } => EventType::PrivateFieldsSet,
        }
    }

    /// The nodes in whose history this event stands. One may come twice.
    pub fn nodes(&self) -> impl Iterator<Item = NodeNo> + use<> {
        let mut nodes = smallvec::SmallVec::<[NodeNo; 4]>::new();
        match self {
            Event::NodeAdded { node, .. }
            | Event::NodeUpdated { node, .. }
            | Event::NodeMoved { node, .. }
            | Event::NodeRemoved { node, .. }
            | Event::NoticePublished { to: node, .. }
            | Event::PersonErased { person: node, .. } => nodes.push(*node),
            Event::MembersAdded { unit, members } | Event::MembersRemoved { unit, members } => {
                nodes.push(*unit);
                nodes.extend(members.iter().map(|(person, _)| *person));
            }
            Event::MergeSet { node, into, .. } => nodes.extend([*node, *into]),
            Event::MembershipUpdated { person, unit, .. } => nodes.extend([*person, *unit]),
            Event::EntriesAdded { group, entries } | Event::EntriesRemoved { group, entries } => {
                nodes.push(*group);
                nodes.extend(entries.iter().map(|entry| entry.node));
            }
            Event::RelationSet { person, before, after, .. } => {
                nodes.push(*person);
                for (these, those) in [(before, after), (after, before)] {
                    nodes.extend(these.iter().map(|link| link.node).filter(|&n| !those.iter().any(|l| l.node == n)));
                }
            }
            Event::ReviewerTableSet { before, after, .. } => {
                let differing = crate::facts::differing_rules(before.as_deref(), after.as_deref());
                nodes.extend(differing.into_iter().flat_map(|rule| rule.nodes()));
            }
            Event::GrantSet { before, after, .. } => nodes.extend(after.iter().chain(before).map(|grant| grant.holder)),
            Event::ExpirySet { before, after, .. } => {
                if let Some(expiry) = after.as_ref().or(before.as_ref()) {
                    nodes.push(expiry.link.node());
                    nodes.extend(expiry.link.container());
                }
            }
            Event::SiteSet { .. } | Event::PrivateFieldsSet { .. } => {}
        }
        nodes.into_iter()
    }

    /// The grant, reviewer table, site, expiry or setting that this event sets.
    pub(crate) fn fact(&self) -> Option<FactNo> {
        match self {
            Event::ReviewerTableSet { number, .. }
            | Event::GrantSet { number, .. }
            | Event::SiteSet { number, .. }
            | Event::ExpirySet { number, .. } => Some(*number),
            Event::PrivateFieldsSet { .. } => Some(SETTING),
            Event::NodeAdded { .. }
            | Event::NodeUpdated { .. }
            | Event::NodeMoved { .. }
            | Event::NodeRemoved { .. }
            | Event::MembersAdded { .. }
            | Event::MembersRemoved { .. }
            | Event::MembershipUpdated { .. }
            | Event::EntriesAdded { .. }
            | Event::EntriesRemoved { .. }
            | Event::RelationSet { .. }
            | Event::NoticePublished { .. }
            | Event::MergeSet { .. }
            | Event::PersonErased { .. } => None,
        }
    }
}
