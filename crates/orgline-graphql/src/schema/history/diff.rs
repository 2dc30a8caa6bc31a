//! The net difference between two states. Each part is worked out only if it is selected.

use super::{
    events::{Event, Holder},
    node_events::{NodeMoved, NodeUpdated},
};
use crate::{
    context::{Many, One},
    schema::{
        Result,
        connections::{Connected, Connection, paging, slice},
        enums::Sort,
        grants::Resource,
        nodes::{OrgNode, Person, Views},
        slow,
    },
};
use async_graphql::{Context, ID, Object, SimpleObject};
use orgline_core::View;
use std::sync::Arc;

pub(in crate::schema) struct Diff {
    views: Views,
    diff: Arc<orgline_core::Diff>,
}

impl Diff {
    pub(in crate::schema) fn between(before: View, after: View) -> One<Diff> {
        let views = Views::between(before.clone(), after.clone());
        One(Diff { views, diff: Arc::new(orgline_core::Diff::between(before, after)) })
    }

    fn events<T>(
        &self,
        part: fn(&orgline_core::Diff) -> &[orgline_core::Event],
        first: i32,
        offset: Option<i32>,
    ) -> Result<Many<Event<T>>> {
        let holder = Arc::new(Part(self.diff.clone(), part));
        slice(holder.events(), first, offset)?.map(|at| Event::new(&self.views, holder.clone(), at)).collect()
    }
}

struct Part(Arc<orgline_core::Diff>, fn(&orgline_core::Diff) -> &[orgline_core::Event]);

impl Holder for Part {
    fn events(&self) -> &[orgline_core::Event] {
        self.1(&self.0)
    }
}

/// The net difference between two states, which is empty only if they hold the same facts. Its nodes read as in the
/// second; a removed one, as in the first.
#[Object]
impl Diff {
    /// The nodes that only the second state has.
    async fn added(
        &self,
        ctx: &Context<'_>,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connected<OrgNode>> {
        slow(ctx).await?;
        Ok(Connection::sorted(self.views.clone(), self.diff.added(), sort, paging(first, after, last, before, None)?))
    }

    /// The nodes that only the first state has.
    async fn removed(
        &self,
        ctx: &Context<'_>,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connected<OrgNode>> {
        slow(ctx).await?;
        Ok(Connection::sorted(self.views.clone(), self.diff.removed(), sort, paging(first, after, last, before, None)?))
    }

    /// The units with another parent, and the groups kept in another unit.
    async fn moved(
        &self,
        ctx: &Context<'_>,
        #[graphql(default = 100)] first: i32,
        offset: Option<i32>,
    ) -> Result<Many<Event<NodeMoved>>> {
        slow(ctx).await?;
        self.events(orgline_core::Diff::moved, first, offset)
    }

    /// How many nodes moved.
    async fn moved_count(&self, ctx: &Context<'_>) -> Result<usize> {
        slow(ctx).await.map(|()| self.diff.moved().len())
    }

    /// The nodes whose own fields differ.
    async fn updated(
        &self,
        ctx: &Context<'_>,
        #[graphql(default = 100)] first: i32,
        offset: Option<i32>,
    ) -> Result<Many<Event<NodeUpdated>>> {
        slow(ctx).await?;
        self.events(orgline_core::Diff::updated, first, offset)
    }

    /// How many nodes were updated.
    async fn updated_count(&self, ctx: &Context<'_>) -> Result<usize> {
        slow(ctx).await.map(|()| self.diff.updated().len())
    }

    /// The net changes to memberships, titles, chiefs, entries, relations, merges, grants, reviewer tables and sites:
    /// an event for each.
    async fn links(
        &self,
        ctx: &Context<'_>,
        #[graphql(default = 100)] first: i32,
        offset: Option<i32>,
    ) -> Result<Many<Event>> {
        slow(ctx).await?;
        self.events(orgline_core::Diff::links, first, offset)
    }

    /// How many links differ.
    async fn link_count(&self, ctx: &Context<'_>) -> Result<usize> {
        slow(ctx).await.map(|()| self.diff.links().len())
    }

    /// People whose `flatGroups`, resources, reviewers or manager differ, or who were disabled or enabled, whether or
    /// not a commit named them.
    async fn impacts(
        &self,
        ctx: &Context<'_>,
        #[graphql(default = 100)] first: i32,
        offset: Option<i32>,
    ) -> Result<Many<Impact>> {
        slow(ctx).await?;
        let affected = self.diff.affected();
        let impacts = self.diff.impacts_on(&affected[slice(affected, first, offset)?]);
        Ok(impacts.iter().map(|impact| Impact::new(&self.views, impact)).collect())
    }

    /// How many people are affected.
    async fn impact_count(&self, ctx: &Context<'_>) -> Result<usize> {
        slow(ctx).await.map(|()| self.diff.affected().len())
    }
}

/// What a difference means for one person.
#[derive(SimpleObject)]
struct Impact {
    /// Who is affected.
    person: Person,
    /// What their `flatGroups` gained.
    joined: Many<OrgNode>,
    /// What their `flatGroups` lost.
    left: Many<OrgNode>,
    /// Resources, with the actions that they gained.
    gained: Many<Resource>,
    /// Resources, with the actions that they lost.
    lost: Many<Resource>,
    /// The tables and steps at which others now review them.
    reviewers: Many<ReviewerChange>,
    /// Null when their `manager` is the same.
    manager: Option<One<ManagerChange>>,
    /// True when they were disabled, false when they were enabled, and otherwise null.
    disabled: Option<bool>,
}

/// A person's `manager`, before and after.
#[derive(SimpleObject)]
struct ManagerChange {
    /// Null when they had none.
    before: Option<Person>,
    /// Null when they now have none.
    after: Option<Person>,
}

/// A person's reviewers at one step of one table, before and after.
#[derive(SimpleObject)]
struct ReviewerChange {
    /// The table's id.
    table: ID,
    /// Null for a request that names no step.
    step: Option<String>,
    /// Who reviewed.
    before: Many<Person>,
    /// Who reviews now.
    after: Many<Person>,
}

impl Impact {
    fn new(views: &Views, impact: &orgline_core::Impact) -> Impact {
        let reviewers = impact.reviewers.iter().map(|change| ReviewerChange {
            table: ID::from(&change.table),
            step: change.step.as_deref().map(String::from),
            before: views.nodes(change.before.iter().copied()),
            after: views.nodes(change.after.iter().copied()),
        });
        Impact {
            person: views.node(impact.person),
            joined: views.nodes(impact.joined.iter().copied()),
            left: views.nodes(impact.left.iter().copied()),
            gained: Resource::all(views, impact.gained.iter().cloned()),
            lost: Resource::all(views, impact.lost.iter().cloned()),
            reviewers: reviewers.collect(),
            manager: impact.manager.map(|change| {
                let [before, after] = [change.before, change.after].map(|manager| Some(views.node(manager?)));
                One(ManagerChange { before, after })
            }),
            disabled: impact.disabled,
        }
    }
}
