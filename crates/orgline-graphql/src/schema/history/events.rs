//! The interface `Event`.

use super::{fact_events::*, node_events::*};
use crate::{
    context::{Many, resolve_object},
    library::{AnyObject, Interface, InterfaceName, Member, Registrar, Resolving, output_type},
    schema::{
        Result,
        connections::slice,
        enums::not_in_schema,
        nodes::{OrgNode, Views},
    },
};
use async_graphql::{ContainerType, Context, Object, OutputType, SimpleObject};
use orgline_core::{Event as Stored, Link};
use std::{borrow::Cow, marker::PhantomData, sync::Arc};

/// What holds events: a commit, or a part of one or of a difference.
pub(super) trait Holder: Send + Sync {
    fn events(&self) -> &[Stored];
}

impl Holder for orgline_engine::Commit {
    fn events(&self) -> &[Stored] {
        &self.events
    }
}

impl Holder for Vec<Stored> {
    fn events(&self) -> &[Stored] {
        self
    }
}

/// An event in an answer. `T` only tells the schema its type; its fields follow from the event itself.
pub(super) struct Event<T = Interface<AnyEvent>> {
    shared: SharedFields,
    own: Box<dyn AnyObject>,
    shown_as: PhantomData<fn() -> T>,
}

impl<T> Event<T> {
    pub(super) fn new(views: &Views, holder: Arc<dyn Holder>, at: usize) -> Result<Event<T>> {
        let own = own_fields(views.clone(), &holder.events()[at])?;
        Ok(Event { shared: SharedFields { views: views.clone(), holder, at }, own, shown_as: PhantomData })
    }
}

#[deny(clippy::wildcard_enum_match_arm)]
fn own_fields(views: Views, event: &Stored) -> Result<Box<dyn AnyObject>> {
    let seated = |node, members: &[(_, _)]| Members {
        views: views.clone(),
        node,
        members: members.iter().map(|it| it.0).collect(),
    };
    let listed = |node, links: &[Link]| Members {
        views: views.clone(),
        node,
        members: links.iter().map(|it| it.node).collect(),
    };
    Ok(match event {
        Stored::NodeAdded { node, .. } => Box::new(NodeAdded { node: views.node(*node) }),
        Stored::NodeUpdated { node, changes } => Box::new(NodeUpdated::new(&views, *node, changes)),
        Stored::NodeMoved { node, from, to } => Box::new(NodeMoved::new(&views, *node, *from, *to)),
        Stored::NodeRemoved { node, .. } => Box::new(NodeRemoved { node: views.node(*node) }),
        Stored::MembersAdded { unit, members } => Box::new(MembersAdded { of: seated(*unit, members) }),
        Stored::MembersRemoved { unit, members } => Box::new(MembersRemoved { of: seated(*unit, members) }),
        Stored::EntriesAdded { group, entries } => Box::new(MembersAdded { of: listed(*group, entries) }),
        Stored::EntriesRemoved { group, entries } => Box::new(MembersRemoved { of: listed(*group, entries) }),
        Stored::MembershipUpdated { person, unit, before, after } => {
            Box::new(MembershipUpdated::new(&views, *person, *unit, before, after))
        }
        Stored::RelationSet { person, relation, before, after } => {
            Box::new(RelationSet::new(&views, *person, *relation, before, after))
        }
        Stored::ReviewerTableSet { before, after, .. } => Box::new(ReviewerTableSet::new(&views, [before, after])),
        Stored::GrantSet { before, after, .. } => {
            Box::new(GrantSet { views, before: before.clone(), after: after.clone() })
        }
        Stored::SiteSet { before, after, .. } => Box::new(SiteSet::new([before, after])),
        Stored::NoticePublished { to, payload } => Box::new(NoticePublished::new(&views, *to, payload.as_deref())),
        Stored::PersonErased { person, .. } => Box::new(PersonErased { person: views.node(*person) }),
        Stored::MergeSet { node, into, merged } => {
            Box::new(MergeSet { node: views.node(*node), into: views.node(*into), merged: *merged })
        }
        Stored::ExpirySet { before, after, .. } => Box::new(ExpirySet::new(&views, [before, after])?),
        Stored::PrivateFieldsSet { before, after } => {
            Box::new(PrivateFieldsSet { before: before.names(), after: after.names() })
        }
        _ => return Err(not_in_schema("event")),
    })
}

struct SharedFields {
    views: Views,
    holder: Arc<dyn Holder>,
    at: usize,
}

/// One change to one fact. Its nodes read as of its commit; a removed one, as it was just before.
#[Object(name = "SharedEventFields")]
impl SharedFields {
    /// What happened, as a line for people to read.
    fn summary(&self) -> String {
        let (event, after) = (&self.holder.events()[self.at], &self.views.after);
        // A difference that goes back in time names nodes that its second state never had.
        let is_known = event.nodes().all(|node| after.last_profile(node).is_some());
        if is_known { after.describe(event) } else { self.views.before().describe(event) }
    }

    /// Each fact that it changed, in words. Unlike `summary`, these leave nothing out.
    fn details(&self, #[graphql(default = 100)] first: i32, offset: Option<i32>) -> Result<Many<Detail>> {
        let mut details = self.views.after.details(self.views.before(), &self.holder.events()[self.at]);
        let page = slice(&details, first, offset)?;
        let shown = |orgline_core::Detail { node, what, before, after, .. }| Detail {
            node: node.map(|node| self.views.node(node)),
            what,
            before,
            after,
        };
        Ok(details.drain(page).map(shown).collect())
    }
}

/// One fact before and after an event, as text for people to read.
#[derive(SimpleObject)]
struct Detail {
    /// Whose fact it is. Null for a reviewer table, a site or the private fields.
    node: Option<OrgNode>,
    /// Such as `email`, or `membership of unit Sales (sales)`.
    what: String,
    /// Null when it was not there.
    before: Option<String>,
    /// Null when it is gone.
    after: Option<String>,
}

impl<T> AnyObject for Event<T> {
    fn concrete_type(&self) -> Cow<'static, str> {
        self.own.concrete_type()
    }

    fn field<'a>(&'a self, ctx: &'a Context<'a>) -> Resolving<'a> {
        let (own, shared) = (&self.own, &self.shared);
        Box::pin(async move {
            match shared.resolve_field(ctx).await? {
                None => own.field(ctx).await,
                value => Ok(value),
            }
        })
    }
}

output_type!(impl[T: OutputType] Event<T> as T; |self, ctx, _| resolve_object(ctx, self));

pub(super) enum AnyEvent {}

impl InterfaceName for AnyEvent {
    const NAME: &'static str = "Event";
}

pub(in crate::schema) fn complete_interface(schema: &mut Registrar) {
    let members = [
        Member::of::<NodeAdded>(),
        Member::of::<NodeUpdated>(),
        Member::of::<NodeMoved>(),
        Member::of::<NodeRemoved>(),
        Member::of::<MembersAdded>(),
        Member::of::<MembersRemoved>(),
        Member::of::<MembershipUpdated>(),
        Member::of::<RelationSet>(),
        Member::of::<ReviewerTableSet>(),
        Member::of::<GrantSet>(),
        Member::of::<SiteSet>(),
        Member::of::<NoticePublished>(),
        Member::of::<PersonErased>(),
        Member::of::<MergeSet>(),
        Member::of::<ExpirySet>(),
        Member::of::<PrivateFieldsSet>(),
    ];
    schema.fill_interface::<AnyEvent, SharedFields>(&members);
}
