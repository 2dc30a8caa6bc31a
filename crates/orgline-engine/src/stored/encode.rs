//! From the core's events to a record, with personal data set aside.
//!
//! Of a person, the hashed part keeps only their number, their links, their stand-in, whether they are disabled or have
//! left, whether they sign in by their id, and which source they came from. Past headcounts need no more. Numbers are
//! never reused. `tests/format-1` keeps a store with every kind of event, which must stay readable.
//!
//! A record has one attachment for each person's data, one for the reason and one for each notice. An OIDC caller who
//! is no person in the directory has their name in one too; a caller who is one is named by number.

use super::types::{self as stored, no_stored_form};
use bincode::Encode;
use orgline_core::{
    Actor, Event, Field, FieldChange, Grant, Link, LinkRef, NodeNo, NodeType, Profile, ReviewerSource, ReviewerTable,
    Seat, Site, Time, Value,
};
use orgline_log::{Body, Error, Head, Label, Record, Result, SALT_BYTES};
use std::collections::BTreeMap;

/// All of a commit but its events.
#[derive(Clone, Copy)]
pub(crate) struct Heading<'a> {
    pub(crate) time: Time,
    pub(crate) effective_at: Time,
    pub(crate) actor: &'a Actor,
    /// Whether the actor's name is personal data.
    pub(crate) is_outsider: bool,
    pub(crate) command: &'a str,
    pub(crate) reason: Option<&'a str>,
}

/// A commit that is ready to be sealed.
pub(crate) struct Encoded<'a> {
    body: Body<'a>,
    events: Vec<u8>,
    /// People first, by number.
    pub(crate) attachments: Vec<(Label, Vec<u8>)>,
}

impl<'a> Encoded<'a> {
    pub(crate) fn new(heading: Heading<'a>, events: &[Event]) -> Result<Encoded<'a>> {
        let (mut aside, mut bytes) = (Aside::default(), Vec::new());
        if heading.effective_at < heading.time {
            put(&mut bytes, &stored::Event::EffectiveAt(heading.effective_at))?;
        }
        for event in events {
            put(&mut bytes, &aside.event(event)?)?;
        }
        let people = aside.people.into_iter().map(|(person, bytes)| (Label::Person(person), bytes));
        let mut attachments: Vec<_> =
            people.chain(aside.notices.into_iter().map(|bytes| (Label::Notice, bytes))).collect();
        attachments.extend(heading.reason.map(|reason| (Label::Reason, reason.into())));
        let actor = match heading.actor {
            Actor::Person(person) => orgline_log::Actor::Person(person.to_bits()),
            Actor::Named(name) if heading.is_outsider => {
                attachments.push((Label::Subject, name.as_bytes().into()));
                orgline_log::Actor::Outside
            }
            Actor::Named(name) => orgline_log::Actor::Named(name),
        };
        let body = Body { time: heading.time, actor, command: heading.command, events: &[], destroys: Vec::new() };
        Ok(Encoded { body, events: bytes, attachments })
    }

    /// The record that follows `previous`, with salts from `random`.
    pub(crate) fn seal(
        self,
        previous: Head,
        destroys: Vec<(u64, u32)>,
        random: impl FnOnce(&mut [u8]) -> Result<()>,
    ) -> Result<Record> {
        let mut salts = vec![0; SALT_BYTES * self.attachments.len()];
        random(&mut salts)?;
        let attachments: Vec<_> = self.attachments.iter().map(|(label, bytes)| (*label, bytes.as_slice())).collect();
        Record::seal(previous, &Body { events: &self.events, destroys, ..self.body }, &attachments, &salts)
    }
}

fn put(out: &mut Vec<u8>, value: &impl Encode) -> Result<()> {
    let written = bincode::encode_into_std_write(value, out, bincode::config::standard());
    written.map(drop).map_err(|error| Error::Invalid(error.to_string()))
}

/// What the events so far have put beside the record.
#[derive(Default)]
struct Aside {
    people: BTreeMap<u32, Vec<u8>>,
    notices: Vec<Vec<u8>>,
}

impl Aside {
    #[deny(clippy::wildcard_enum_match_arm)]
    fn event<'e>(&mut self, event: &'e Event) -> Result<stored::Event<'e>> {
        use stored::Event as Stored;
        let number = |node: &Option<NodeNo>| node.map(NodeNo::to_bits);
        Ok(match event {
            Event::NodeAdded { node, profile, parent } => Stored::NodeAdded {
                node: node.to_bits(),
                profile: self.profile(*node, profile)?,
                parent: number(parent),
            },
            Event::NodeUpdated { node, changes } => {
                let edits = changes.iter().map(|change| self.edit(*node, change)).collect::<Result<_>>()?;
                Stored::NodeUpdated { node: node.to_bits(), edits }
            }
            Event::NodeMoved { node, from, to } => {
                Stored::NodeMoved { node: node.to_bits(), from: number(from), to: number(to) }
            }
            Event::NodeRemoved { node, profile, parent } => Stored::NodeRemoved {
                node: node.to_bits(),
                profile: self.profile(*node, profile)?,
                parent: number(parent),
            },
            Event::MembersAdded { unit, members } => {
                Stored::MembersAdded { unit: unit.to_bits(), members: self.members(members)? }
            }
            Event::MembersRemoved { unit, members } => {
                Stored::MembersRemoved { unit: unit.to_bits(), members: self.members(members)? }
            }
            Event::MembershipUpdated { person, unit, before, after } => Stored::MembershipUpdated {
                person: person.to_bits(),
                unit: unit.to_bits(),
                before: self.seat(*person, before)?,
                after: self.seat(*person, after)?,
            },
            Event::EntriesAdded { group, entries } => {
                Stored::EntriesAdded { group: group.to_bits(), entries: links(entries) }
            }
            Event::EntriesRemoved { group, entries } => {
                Stored::EntriesRemoved { group: group.to_bits(), entries: links(entries) }
            }
            Event::RelationSet { person, relation, before, after } => Stored::RelationSet {
                person: person.to_bits(),
                relation: (*relation).into(),
                before: links(before),
                after: links(after),
            },
            Event::ReviewerTableSet { number, before, after } => Stored::ReviewerTableSet {
                number: *number,
                before: before.as_deref().map(table).transpose()?,
                after: after.as_deref().map(table).transpose()?,
            },
            Event::GrantSet { number, before, after } => Stored::GrantSet {
                number: *number,
                before: before.as_deref().map(grant),
                after: after.as_deref().map(grant),
            },
            Event::SiteSet { number, before, after } => Stored::SiteSet {
                number: *number,
                before: before.as_deref().map(site),
                after: after.as_deref().map(site),
            },
            Event::NoticePublished { to, payload } => {
                self.notices.push(payload.as_deref().unwrap_or("null").into());
                Stored::NoticePublished { to: to.to_bits() }
            }
            Event::PersonErased { person, tombstones } => {
                Stored::PersonErased { person: person.to_bits(), tombstones: tombstones.clone() }
            }
            Event::MergeSet { node, into, merged } => {
                Stored::MergeSet { node: node.to_bits(), into: into.to_bits(), merged: *merged }
            }
            Event::ExpirySet { number, before, after } => {
                let either = after.as_ref().or(before.as_ref()).ok_or_else(|| no_stored_form("expiry"))?;
                let [before, after] = [before, after].map(|expiry| expiry.as_ref().map(|expiry| expiry.until));
                Stored::ExpirySet { number: *number, link: link_ref(&either.link)?, before, after }
            }
            Event::PrivateFieldsSet { before, after } => {
                let [before, after] =
                    [before, after].map(|side| side.fields().iter().map(stored::Field::of).collect::<Result<_>>());
                Stored::PrivateFieldsSet { before: before?, after: after? }
            }
            _ => return Err(no_stored_form("event")),
        })
    }

    fn keep(&mut self, person: NodeNo, value: &impl Encode) -> Result<()> {
        put(self.people.entry(person.to_bits()).or_default(), value)
    }

    fn profile<'e>(&mut self, node: NodeNo, profile: &'e Profile) -> Result<stored::Profile<'e>> {
        let fields = |personal: bool| -> Result<stored::Fields> {
            let chosen = profile.fields().iter().filter(|(field, _)| is_personal(node, field) == personal);
            chosen.map(|(field, held)| Ok((stored::Field::of(field)?, value(held)?))).collect()
        };
        if node.node_type() != NodeType::Person {
            return Ok(stored::Profile::Open { id: profile.id(), fields: fields(false)? });
        }
        self.keep(node, &(profile.id(), fields(true)?))?;
        Ok(stored::Profile::Person { kept: fields(false)? })
    }

    fn edit<'e>(&mut self, node: NodeNo, change: &'e FieldChange) -> Result<stored::Edit<'e>> {
        let FieldChange { field, before, after } = change;
        let (before, after) = (before.as_ref().map(value).transpose()?, after.as_ref().map(value).transpose()?);
        let change = stored::Change { field: stored::Field::of(field)?, before, after };
        match is_personal(node, field) {
            true => self.keep(node, &change).map(|()| stored::Edit::Personal),
            false => Ok(stored::Edit::Open(change)),
        }
    }

    fn members<'e>(&mut self, members: &'e [(NodeNo, Seat)]) -> Result<Vec<(stored::Node, stored::Seat<'e>)>> {
        members.iter().map(|(person, seat)| Ok((person.to_bits(), self.seat(*person, seat)?))).collect()
    }

    fn seat<'e>(&mut self, person: NodeNo, seat: &'e Seat) -> Result<stored::Seat<'e>> {
        let &Seat { seniority, ref job_title, chief, pinned, ref origin } = seat;
        if let Some(title) = job_title.as_deref() {
            self.keep(person, &title)?;
        }
        Ok(stored::Seat { seniority, titled: job_title.is_some(), chief, pinned, origin: origin.as_deref() })
    }
}

fn is_personal(node: NodeNo, field: &Field) -> bool {
    node.node_type() == NodeType::Person && field.is_personal()
}

#[deny(clippy::wildcard_enum_match_arm)]
fn value(value: &Value) -> Result<stored::Value<'_>> {
    use stored::Value as Stored;
    Ok(match value {
        Value::Text(text) => Stored::Text(text),
        Value::Number(number) => Stored::Number(*number),
        Value::Flag => Stored::Flag,
        Value::Node(node) => Stored::Node(node.to_bits()),
        Value::UnitKind(kind) => Stored::UnitKind((*kind).into()),
        Value::GroupKind(kind) => Stored::GroupKind((*kind).into()),
        Value::Tags(tags) => Stored::Tags(tags.iter().map(|tag| &**tag).collect()),
        Value::Translations(all) => Stored::Translations(
            all.iter().map(|one| (&*one.locale, one.name.as_deref(), one.description.as_deref())).collect(),
        ),
        Value::Json(json) => Stored::Json(json),
        _ => return Err(no_stored_form("value")),
    })
}

fn links(links: &[Link]) -> Vec<stored::Link<'_>> {
    links.iter().map(|Link { node, origin }| (node.to_bits(), origin.as_deref())).collect()
}

#[deny(clippy::wildcard_enum_match_arm)]
fn link_ref(link: &LinkRef) -> Result<stored::LinkRef<'_>> {
    use stored::LinkRef as Stored;
    Ok(match link {
        LinkRef::Membership { person, unit } => Stored::Membership { person: person.to_bits(), unit: unit.to_bits() },
        LinkRef::Entry { group, entry } => Stored::Entry { group: group.to_bits(), entry: entry.to_bits() },
        LinkRef::Grant { holder, namespace, resource } => {
            Stored::Grant { holder: holder.to_bits(), namespace, resource }
        }
        LinkRef::StandIn { person } => Stored::StandIn { person: person.to_bits() },
        _ => return Err(no_stored_form("link")),
    })
}

#[deny(clippy::wildcard_enum_match_arm)]
fn source(source: &ReviewerSource) -> Result<stored::ReviewerSource> {
    Ok(match *source {
        ReviewerSource::Person(person) => stored::ReviewerSource::Person(person.to_bits()),
        ReviewerSource::Group(group) => stored::ReviewerSource::Group(group.to_bits()),
        ReviewerSource::Superior(nth) => stored::ReviewerSource::Superior(nth),
        ReviewerSource::Chief(nth) => stored::ReviewerSource::Chief(nth),
        ReviewerSource::Manager(nth) => stored::ReviewerSource::Manager(nth),
        _ => return Err(no_stored_form("source of reviewers")),
    })
}

fn table(ReviewerTable { id, name, rules }: &ReviewerTable) -> Result<stored::ReviewerTable<'_>> {
    let rules = rules.iter().map(|rule| {
        Ok(stored::ReviewerRule {
            step: rule.step.as_deref(),
            covers: rule.covers.iter().map(|node| node.to_bits()).collect(),
            reviewers: rule.reviewers.iter().map(source).collect::<Result<_>>()?,
        })
    });
    Ok(stored::ReviewerTable { id, name, rules: rules.collect::<Result<_>>()? })
}

fn grant(Grant { holder, namespace, resource, resource_type, actions, inherit }: &Grant) -> stored::Grant<'_> {
    let (resource_type, actions) = ((*resource_type).into(), actions.iter().map(|action| &**action).collect());
    stored::Grant { holder: holder.to_bits(), namespace, resource, resource_type, actions, inherit: *inherit }
}

fn site(Site { id, title, url }: &Site) -> stored::Site<'_> {
    (id, title, url)
}
