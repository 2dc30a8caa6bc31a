//! The events about reviewer tables, grants, sites, expiries, notices and private fields.

use crate::{
    context::One,
    schema::{
        Result,
        enums::not_in_schema,
        grants::{Grant, Site},
        nodes::{OrgNode, Views},
        reviewers::ReviewerTable,
        scalars::{DateTime, Json},
    },
};
use async_graphql::{Enum, Object, SimpleObject};
use orgline_core::{Expiry, LinkRef, NodeNo};
use std::sync::Arc;

/// A reviewer table was created, replaced or removed.
#[derive(SimpleObject)]
pub(super) struct ReviewerTableSet {
    /// Null when it is new.
    before: Option<One<ReviewerTable>>,
    /// Null when it was removed.
    after: Option<One<ReviewerTable>>,
}

impl ReviewerTableSet {
    pub(super) fn new(views: &Views, tables: [&Option<Arc<orgline_core::ReviewerTable>>; 2]) -> ReviewerTableSet {
        let [before, after] = tables.map(|table| Some(One(ReviewerTable(views.clone(), table.clone()?))));
        ReviewerTableSet { before, after }
    }
}

pub(super) struct GrantSet {
    pub(super) views: Views,
    pub(super) before: Option<Arc<orgline_core::Grant>>,
    pub(super) after: Option<Arc<orgline_core::Grant>>,
}

/// A grant was given, changed or revoked.
#[Object]
impl GrantSet {
    /// Who holds or held it.
    fn node(&self) -> Result<OrgNode> {
        let grant = self.after.as_ref().or(self.before.as_ref());
        let grant = grant.ok_or_else(|| orgline_core::Refusal::invalid("the event holds no grant"))?;
        Ok(self.views.node(grant.holder))
    }

    /// Null when it is new.
    fn before(&self) -> Option<One<Grant>> {
        Some(One(Grant::new(self.views.before(), self.before.clone()?)))
    }

    /// Null when it was revoked as a whole.
    fn after(&self) -> Option<One<Grant>> {
        Some(One(Grant::new(&self.views.after, self.after.clone()?)))
    }
}

/// A site was created, replaced or removed.
#[derive(SimpleObject)]
pub(super) struct SiteSet {
    /// Null when it is new.
    before: Option<One<Site>>,
    /// Null when it was removed.
    after: Option<One<Site>>,
}

impl SiteSet {
    pub(super) fn new(sites: [&Option<Arc<orgline_core::Site>>; 2]) -> SiteSet {
        let [before, after] = sites.map(|site| site.clone().map(Site).map(One));
        SiteSet { before, after }
    }
}

/// The kinds of link that can end by themselves.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum LinkKind {
    /// A person's place in a unit.
    Membership,
    /// An entry of a group.
    Entry,
    /// A grant.
    Grant,
    /// A person's stand-in.
    StandIn,
}

/// A link got an `until`, another one, or none. It also loses its `until` just before the event that ends it.
#[derive(SimpleObject)]
pub(super) struct ExpirySet {
    /// What kind of link it is.
    link: LinkKind,
    /// Whose link it is: the member, the entry, the holder, or the person who is stood in for.
    node: OrgNode,
    /// The unit of a membership, or the group of an entry.
    container: Option<OrgNode>,
    /// The namespace of a grant.
    namespace: Option<String>,
    /// The resource of a grant.
    resource: Option<String>,
    /// Null when it had no end.
    before: Option<DateTime>,
    /// Null when it has no end now, or is gone.
    after: Option<DateTime>,
}

impl ExpirySet {
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn new(views: &Views, sides: [&Option<Arc<Expiry>>; 2]) -> Result<ExpirySet> {
        let of = &sides.into_iter().flatten().next().ok_or_else(|| not_in_schema("expiry"))?.link;
        let (link, granted) = match of {
            LinkRef::Membership { .. } => (LinkKind::Membership, None),
            LinkRef::Entry { .. } => (LinkKind::Entry, None),
            LinkRef::Grant { namespace, resource, .. } => {
                (LinkKind::Grant, Some((namespace.to_string(), resource.to_string())))
            }
            LinkRef::StandIn { .. } => (LinkKind::StandIn, None),
            _ => return Err(not_in_schema("link")),
        };
        let (node, container) = (views.node(of.node()), of.container().map(|container| views.node(container)));
        let (namespace, resource) = granted.unzip();
        let [before, after] = sides.map(|expiry| expiry.as_ref().map(|expiry| DateTime(expiry.until)));
        Ok(ExpirySet { link, node, container, namespace, resource, before, after })
    }
}

/// Other fields of people are private.
#[derive(SimpleObject)]
pub(super) struct PrivateFieldsSet {
    /// All that were private before.
    pub(super) before: Vec<String>,
    /// All that are private afterwards.
    pub(super) after: Vec<String>,
}

/// A notice was published.
#[derive(SimpleObject)]
pub(super) struct NoticePublished {
    /// The node that it was sent to.
    to: OrgNode,
    /// Null once an erasure has destroyed it.
    payload: Option<Json>,
}

impl NoticePublished {
    pub(super) fn new(views: &Views, to: NodeNo, payload: Option<&str>) -> NoticePublished {
        NoticePublished { to: views.node(to), payload: payload.map(Json::verbatim) }
    }
}
