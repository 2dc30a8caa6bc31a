//! Plans, and what is to come.

mod change_json;
mod writes;

pub(super) use writes::PlanWrites;

use super::{
    Result,
    admin::Problem,
    connections::slice,
    directory::Directory,
    history::{Commit, Diff},
    scalars::{DateTime, Json, Revision},
    session, slow,
    warnings::Warning,
};
use crate::context::{Many, One};
use async_graphql::{Context, Enum, ID, Object, SimpleObject};
use change_json::change_json;
use orgline_core::Refusal;

/// How far a plan is.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "orgline_engine::PlanState")]
pub(crate) enum PlanState {
    /// It has no time.
    Draft,
    /// It waits for its time.
    Scheduled,
    /// Its changes are made.
    Applied,
    /// It had problems when it was due, and changed nothing. It can be mended, scheduled again or applied.
    Failed,
}

pub(super) struct Plan(pub(super) orgline_engine::Plan);

impl Plan {
    /// Call before reading what it comes to.
    async fn tried(&self, ctx: &Context<'_>) -> Result<&orgline_engine::Plan> {
        if !self.0.is_tried() {
            slow(ctx).await?;
        }
        Ok(&self.0)
    }
}

/// Changes that are kept, and not yet made. They are decided anew on whatever the present is.
#[Object]
impl Plan {
    /// Unique among plans.
    fn id(&self) -> ID {
        ID::from(&self.0.id)
    }

    /// What people call it. It is also the reason of its commit, unless another is given.
    fn name(&self) -> &str {
        &self.0.name
    }

    /// How far it is.
    fn state(&self) -> PlanState {
        self.0.state.into()
    }

    /// Who created it, as a commit's `actor`.
    fn author(&self) -> &str {
        &self.0.author
    }

    /// When it was created.
    fn created_at(&self) -> DateTime {
        DateTime(self.0.created_at)
    }

    /// When it is due, or was.
    fn scheduled_at(&self) -> Option<DateTime> {
        self.0.scheduled_at.map(DateTime)
    }

    /// Who scheduled it. It runs in their name, and with the rights that they had.
    fn scheduler(&self) -> Option<&str> {
        self.0.scheduler.as_deref()
    }

    /// In order.
    async fn changes(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "How many. All when omitted.")] first: Option<i32>,
        offset: Option<i32>,
    ) -> Result<Many<PlannedChange>> {
        let all = self.0.changes();
        let page = slice(all, first.unwrap_or(0), offset)?;
        let changes = if first.is_some() { &all[page] } else { &all[page.start..] };
        slow(ctx).await?;
        let planned = |(change, summary)| Ok(PlannedChange { summary, input: Json::of(&change_json(change)?) });
        changes.iter().zip(self.0.summaries(changes)).map(planned).collect()
    }

    /// How many changes it has.
    fn change_count(&self) -> usize {
        self.0.changes().len()
    }

    /// What would stop it if it ran: tried on the present, after the plans and expiries that are due before it.
    /// `location` is the change's index. For a failed plan, they are what stopped it.
    async fn problems(&self, ctx: &Context<'_>) -> Result<Many<Problem>> {
        let problem = |Refusal { code, message, index, .. }| {
            let location = index.map_or_else(|| "plan".into(), |index| index.to_string());
            Problem { location, code: code.name(), message }
        };
        Ok(self.tried(ctx).await?.problems()?.into_iter().map(problem).collect())
    }

    /// What it would do that its author may not have meant. Empty once it is applied.
    async fn warnings(&self, ctx: &Context<'_>) -> Result<Many<Warning>> {
        slow(ctx).await?;
        Ok(Warning::all(&self.0.warnings()?))
    }

    /// As it would be, leaving out the changes that have problems. Once it is applied: as it was then, which needs
    /// AUDIT.
    async fn directory(&self, ctx: &Context<'_>) -> Result<Option<One<Directory>>> {
        Ok(Some(Directory::of(self.tried(ctx).await?.diff()?.after().clone())))
    }

    /// What it changes of the directory that it is tried on. Once it is applied: what it changed, which needs AUDIT.
    async fn diff(&self, ctx: &Context<'_>) -> Result<Option<One<Diff>>> {
        let diff = self.tried(ctx).await?.diff()?;
        Ok(Some(Diff::between(diff.before().clone(), diff.after().clone())))
    }

    /// That of its commit, once it is applied. Null then too, if all of it was true already.
    fn revision(&self) -> Option<Revision> {
        self.0.revision.map(Revision)
    }

    /// Once it is applied. Needs AUDIT.
    async fn commit(&self, ctx: &Context<'_>) -> Result<Option<One<Commit>>> {
        let Some(revision) = self.0.revision else { return Ok(None) };
        // Another gateway may have applied it a moment ago.
        session(ctx).wait_for(revision).await?;
        Ok(session(ctx).commit(revision).await?.map(Commit).map(One))
    }
}

/// One change of a plan.
#[derive(SimpleObject)]
struct PlannedChange {
    /// One line for people to read.
    summary: String,
    /// The `Change`, as JSON, with the id of the node that it creates.
    input: Json,
}

pub(super) struct Upcoming(pub(super) orgline_engine::Upcoming);

/// A scheduled plan, or the end of a link.
#[Object]
impl Upcoming {
    /// When it is due.
    fn at(&self) -> DateTime {
        DateTime(self.0.at)
    }

    /// One line for people to read.
    fn summary(&self) -> &str {
        &self.0.summary
    }

    /// Null for the end of a link.
    fn plan(&self) -> Option<One<Plan>> {
        self.0.plan.clone().map(Plan).map(One)
    }
}
