//! From a record to the core's events, with placeholders where personal data was destroyed.

use super::{Logged, pool::Pool, types as stored};
use bincode::BorrowDecode;
use orgline_core::{
    Actor, Event, Expiry, Field, FieldChange, Grant, Link, LinkRef, NodeNo, PrivateFields, Profile, ReviewerRule,
    ReviewerSource, ReviewerTable, Seat, Site, Text, Translation, Value,
};
use orgline_log::{Attachment, Contents, Error, Label, Result};
use std::sync::Arc;

/// The name of an outside actor whose own was destroyed.
const ERASED_ACTOR: &str = "erased";

/// Reads records. Values that recur, such as job titles and cost centres, share one allocation among all that it reads.
#[derive(Default)]
pub(crate) struct Decoder {
    texts: Pool<Text>,
    /// Apart from the texts, which an attribute that differs for each person would crowd out.
    attributes: Pool<Text>,
    tag_lists: Pool<Arc<[Text]>>,
}

impl Decoder {
    pub(crate) fn decode(&mut self, contents: &Contents) -> Result<Logged> {
        let Contents { head, body, attachments, .. } = contents;
        let people = attachments.iter().map_while(|attachment| match attachment.label {
            Label::Person(person) => Some((person, attachment.bytes)),
            _ => None,
        });
        let people: Vec<_> = people.collect();
        let others = &attachments[people.len()..];
        let text_of = |label| others.iter().find(|other| other.label == label).map_or(Ok(None), text);

        let actor = match body.actor {
            orgline_log::Actor::Named(name) => Actor::Named(self.shared(name)),
            orgline_log::Actor::Person(person) => Actor::Person(node(person)?),
            orgline_log::Actor::Outside => Actor::Named(self.shared(text_of(Label::Subject)?.unwrap_or(ERASED_ACTOR))),
        };
        let (command, reason) = (self.shared(body.command), text_of(Label::Reason)?.map(Text::from));
        let mut reading = Reading { decoder: self, people, notices: others.iter() };
        let (mut events, mut rest, mut effective_at) = (Vec::new(), body.events, body.time);
        while !rest.is_empty() {
            match take(&mut rest)? {
                stored::Event::EffectiveAt(time) if time < effective_at && events.is_empty() => effective_at = time,
                event => events.push(reading.event(event)?),
            }
        }
        Ok(Logged { head: *head, time: body.time, effective_at, actor, command, reason, events })
    }

    fn shared(&mut self, text: &str) -> Text {
        self.texts.share(text)
    }

    fn fields<'r>(
        &mut self,
        stored: impl Iterator<Item = (stored::Field<'r>, stored::Value<'r>)>,
    ) -> Result<Vec<(Field, Value)>> {
        let mut fields = Vec::with_capacity(stored.size_hint().0);
        for (field, value) in stored {
            let field = field.load(|key| self.shared(key));
            let value = self.value(&field, value)?;
            fields.push((field, value));
        }
        Ok(fields)
    }

    fn change(&mut self, stored::Change { field, before, after }: stored::Change) -> Result<FieldChange> {
        let field = field.load(|key| self.shared(key));
        let mut value = |value: Option<stored::Value>| value.map(|value| self.value(&field, value)).transpose();
        Ok(FieldChange { before: value(before)?, after: value(after)?, field })
    }

    fn value(&mut self, field: &Field, value: stored::Value) -> Result<Value> {
        use stored::Value as Stored;
        Ok(match value {
            Stored::Text(text) if matches!(field, Field::Source | Field::Location) => Value::Text(self.shared(text)),
            Stored::Text(text) => Value::Text(text.into()),
            Stored::Number(number) => Value::Number(number),
            Stored::Flag => Value::Flag,
            Stored::Node(number) => Value::Node(node(number)?),
            Stored::UnitKind(kind) => Value::UnitKind(kind.into()),
            Stored::GroupKind(kind) => Value::GroupKind(kind.into()),
            Stored::Tags(tags) => {
                let tags: Vec<Text> = tags.into_iter().map(|tag| self.shared(tag)).collect();
                Value::Tags(self.tag_lists.share(tags.as_slice()))
            }
            Stored::Translations(all) => Value::Translations(all.into_iter().map(translation).collect()),
            Stored::Json(json) => Value::Json(self.attributes.share(json)),
        })
    }

    fn links(&mut self, links: Vec<stored::Link>) -> Result<Vec<Link>> {
        let link =
            |(number, origin): stored::Link| Ok(Link { node: node(number)?, origin: origin.map(|id| self.shared(id)) });
        links.into_iter().map(link).collect()
    }
}

/// One record on its way.
struct Reading<'d, 'r> {
    decoder: &'d mut Decoder,
    /// What is still unread of each person's attachment, by number. `None` if it was destroyed.
    people: Vec<(u32, Option<&'r [u8]>)>,
    notices: std::slice::Iter<'r, Attachment<'r>>,
}

impl<'r> Reading<'_, 'r> {
    fn event(&mut self, event: stored::Event<'r>) -> Result<Event> {
        use stored::Event as Stored;
        let maybe = |number: Option<u32>| number.map(node).transpose();
        Ok(match event {
            Stored::NodeAdded { node: number, profile, parent } => Event::NodeAdded {
                node: node(number)?,
                profile: self.profile(number, profile)?,
                parent: maybe(parent)?,
            },
            Stored::NodeUpdated { node: number, edits } => {
                Event::NodeUpdated { node: node(number)?, changes: self.changes(number, edits)? }
            }
            Stored::NodeMoved { node: number, from, to } => {
                Event::NodeMoved { node: node(number)?, from: maybe(from)?, to: maybe(to)? }
            }
            Stored::NodeRemoved { node: number, profile, parent } => Event::NodeRemoved {
                node: node(number)?,
                profile: self.profile(number, profile)?,
                parent: maybe(parent)?,
            },
            Stored::MembersAdded { unit, members } => {
                Event::MembersAdded { unit: node(unit)?, members: self.members(members)? }
            }
            Stored::MembersRemoved { unit, members } => {
                Event::MembersRemoved { unit: node(unit)?, members: self.members(members)? }
            }
            Stored::MembershipUpdated { person, unit, before, after } => Event::MembershipUpdated {
                person: node(person)?,
                unit: node(unit)?,
                before: self.seat(person, before)?,
                after: self.seat(person, after)?,
            },
            Stored::EntriesAdded { group, entries } => {
                Event::EntriesAdded { group: node(group)?, entries: self.decoder.links(entries)? }
            }
            Stored::EntriesRemoved { group, entries } => {
                Event::EntriesRemoved { group: node(group)?, entries: self.decoder.links(entries)? }
            }
            Stored::RelationSet { person, relation, before, after } => Event::RelationSet {
                person: node(person)?,
                relation: relation.into(),
                before: self.decoder.links(before)?,
                after: self.decoder.links(after)?,
            },
            Stored::ReviewerTableSet { number, before, after } => Event::ReviewerTableSet {
                number,
                before: before.map(table).transpose()?,
                after: after.map(table).transpose()?,
            },
            Stored::GrantSet { number, before, after } => {
                Event::GrantSet { number, before: before.map(grant).transpose()?, after: after.map(grant).transpose()? }
            }
            Stored::SiteSet { number, before, after } => {
                Event::SiteSet { number, before: before.map(site), after: after.map(site) }
            }
            Stored::NoticePublished { to } => {
                let attachment =
                    self.notices.next().filter(|next| next.label == Label::Notice).ok_or_else(unreadable)?;
                Event::NoticePublished { to: node(to)?, payload: text(attachment)?.map(Text::from) }
            }
            Stored::PersonErased { person, tombstones } => Event::PersonErased { person: node(person)?, tombstones },
            Stored::MergeSet { node: number, into, merged } => {
                Event::MergeSet { node: node(number)?, into: node(into)?, merged }
            }
            Stored::ExpirySet { number, link, before, after } => {
                let link = link_ref(link)?;
                let [before, after] = [before, after].map(|until| Some(Arc::new(Expiry::new(link.clone(), until?))));
                Event::ExpirySet { number, before, after }
            }
            Stored::PrivateFieldsSet { before, after } => {
                let load = |side: Vec<stored::Field>| {
                    Arc::new(PrivateFields::of(side.into_iter().map(|field| field.load(|key| key.into()))))
                };
                Event::PrivateFieldsSet { before: load(before), after: load(after) }
            }
            Stored::EffectiveAt(_) => return Err(unreadable()),
        })
    }

    /// The next piece of that person's data, or `None` if it was destroyed.
    fn personal<T: BorrowDecode<'r, ()>>(&mut self, person: u32) -> Result<Option<T>> {
        let place = self.people.binary_search_by_key(&person, |(number, _)| *number).map_err(|_| unreadable())?;
        self.people[place].1.as_mut().map(take).transpose()
    }

    fn profile(&mut self, number: u32, profile: stored::Profile<'r>) -> Result<Arc<Profile>> {
        Ok(Arc::new(match profile {
            stored::Profile::Open { id, fields } => Profile::new(id.into(), self.decoder.fields(fields.into_iter())?),
            stored::Profile::Person { kept } => match self.personal::<(&str, stored::Fields)>(number)? {
                Some((id, fields)) => Profile::new(id.into(), self.decoder.fields(fields.into_iter().chain(kept))?),
                None => Profile::placeholder(node(number)?, self.decoder.fields(kept.into_iter())?),
            },
        }))
    }

    fn changes(&mut self, number: u32, edits: Vec<stored::Edit<'r>>) -> Result<Vec<FieldChange>> {
        let mut changes = Vec::with_capacity(edits.len());
        for edit in edits {
            let change = match edit {
                stored::Edit::Open(change) => Some(change),
                stored::Edit::Personal => self.personal(number)?,
            };
            changes.extend(change.map(|change| self.decoder.change(change)).transpose()?);
        }
        Ok(changes)
    }

    fn members(&mut self, members: Vec<(u32, stored::Seat)>) -> Result<Vec<(NodeNo, Seat)>> {
        members.into_iter().map(|(person, seat)| Ok((node(person)?, self.seat(person, seat)?))).collect()
    }

    fn seat(
        &mut self,
        person: u32,
        stored::Seat { seniority, titled, chief, pinned, origin }: stored::Seat,
    ) -> Result<Seat> {
        let title: Option<&str> = if titled { self.personal(person)? } else { None };
        let [job_title, origin] = [title, origin].map(|text| text.map(|text| self.decoder.shared(text)));
        Ok(Seat { seniority, job_title, chief, pinned, origin })
    }
}

/// Takes one value off the front.
fn take<'r, T: BorrowDecode<'r, ()>>(bytes: &mut &'r [u8]) -> Result<T> {
    // The limit counts sizes in memory, and is far above what the largest import needs for one event.
    let config = bincode::config::standard().with_limit::<{ 1 << 31 }>();
    let (value, length) = bincode::borrow_decode_from_slice(bytes, config).map_err(|_| unreadable())?;
    *bytes = &bytes[length..];
    Ok(value)
}

fn unreadable() -> Error {
    Error::Damaged("its events cannot be read; if a newer Orgline wrote them, upgrade".into())
}

fn text<'r>(attachment: &Attachment<'r>) -> Result<Option<&'r str>> {
    attachment.bytes.map(|bytes| str::from_utf8(bytes).map_err(|_| unreadable())).transpose()
}

fn node(number: u32) -> Result<NodeNo> {
    NodeNo::from_bits(number).ok_or_else(unreadable)
}

fn link_ref(link: stored::LinkRef) -> Result<LinkRef> {
    use stored::LinkRef as Stored;
    Ok(match link {
        Stored::Membership { person, unit } => LinkRef::Membership { person: node(person)?, unit: node(unit)? },
        Stored::Entry { group, entry } => LinkRef::Entry { group: node(group)?, entry: node(entry)? },
        Stored::Grant { holder, namespace, resource } => {
            LinkRef::Grant { holder: node(holder)?, namespace: namespace.into(), resource: resource.into() }
        }
        Stored::StandIn { person } => LinkRef::StandIn { person: node(person)? },
    })
}

fn translation((locale, name, description): (&str, Option<&str>, Option<&str>)) -> Translation {
    Translation { locale: locale.into(), name: name.map(Into::into), description: description.map(Into::into) }
}

fn table(stored::ReviewerTable { id, name, rules }: stored::ReviewerTable) -> Result<Arc<ReviewerTable>> {
    let source = |source| match source {
        stored::ReviewerSource::Person(person) => node(person).map(ReviewerSource::Person),
        stored::ReviewerSource::Group(group) => node(group).map(ReviewerSource::Group),
        stored::ReviewerSource::Superior(nth) => Ok(ReviewerSource::Superior(nth)),
        stored::ReviewerSource::Chief(nth) => Ok(ReviewerSource::Chief(nth)),
        stored::ReviewerSource::Manager(nth) => Ok(ReviewerSource::Manager(nth)),
    };
    let rules = rules.into_iter().map(|stored::ReviewerRule { step, covers, reviewers }| {
        Ok(ReviewerRule {
            step: step.map(Text::from),
            covers: covers.into_iter().map(node).collect::<Result<_>>()?,
            reviewers: reviewers.into_iter().map(source).collect::<Result<_>>()?,
        })
    });
    Ok(Arc::new(ReviewerTable { id: id.into(), name: name.into(), rules: rules.collect::<Result<_>>()? }))
}

fn grant(grant: stored::Grant) -> Result<Arc<Grant>> {
    Ok(Arc::new(Grant {
        holder: node(grant.holder)?,
        namespace: grant.namespace.into(),
        resource: grant.resource.into(),
        resource_type: grant.resource_type.into(),
        actions: grant.actions.into_iter().map(Text::from).collect(),
        inherit: grant.inherit,
    }))
}

fn site((id, title, url): stored::Site) -> Arc<Site> {
    Arc::new(Site { id: id.into(), title: title.into(), url: url.into() })
}
