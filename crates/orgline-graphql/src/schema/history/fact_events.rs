//! The events about reviewer tables, grants, sites and notices.

use crate::{
    context::One,
    schema::{
        grants::{Grant, Site},
        nodes::{OrgNode, Views},
        reviewers::ReviewerTable,
        scalars::Json,
    },
};
use async_graphql::{Object, SimpleObject};
use orgline_core::NodeNo;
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
    fn node(&self) -> crate::schema::Result<OrgNode> {
        let grant = self.after.as_ref().or(self.before.as_ref());
        let grant = grant.ok_or_else(|| orgline_core::Refusal::invalid("the event holds no grant"))?;
        Ok(self.views.node(grant.holder))
    }

    /// Null when it is new.
    fn before(&self) -> Option<One<Grant>> {
        self.before.clone().map(Grant).map(One)
    }

    /// Null when it was revoked as a whole.
    fn after(&self) -> Option<One<Grant>> {
        self.after.clone().map(Grant).map(One)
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
