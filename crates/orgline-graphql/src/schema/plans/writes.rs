//! The mutations of plans. Only applying one makes a commit.

use super::Plan;
use crate::{
    context::{One, Run},
    schema::{
        Result,
        scalars::DateTime,
        session,
        writes::{Change, Outcome, WriteOptions, WriteResult, engine_options},
    },
};
use async_graphql::{Context, ID, InputObject, Object};
use orgline_core::Refusal;
use orgline_engine::PlanEdit;

#[derive(Default)]
pub(in crate::schema) struct PlanWrites;

async fn edited(ctx: &Context<'_>, edit: impl Future<Output = Result<orgline_engine::Plan>>) -> Result<Outcome<Plan>> {
    let run = Run::of(ctx);
    let plan = run.budget.excused(edit).await?;
    run.warn(plan.broken_plans.clone());
    Ok(Some(One(Plan(plan))))
}

#[Object]
impl PlanWrites {
    /// A new draft. It may have problems, but needs the scopes of its changes.
    async fn create_plan(&self, ctx: &Context<'_>, input: CreatePlanInput) -> Result<Outcome<Plan>> {
        let changes = Change::all_for_engine(input.changes.unwrap_or_default())?;
        edited(ctx, session(ctx).create_plan(input.id.as_deref().map(String::as_str), &input.name, changes)).await
    }

    /// Drops the changes at those indexes, then adds. A scheduled or failed plan whose changes are edited is a draft
    /// again.
    async fn update_plan(&self, ctx: &Context<'_>, input: UpdatePlanInput) -> Result<Outcome<Plan>> {
        let index = |index: i32| {
            usize::try_from(index).map_err(|_| Refusal::invalid(format!("drop takes indexes from 0, not {index}")))
        };
        let mut edit = PlanEdit::default();
        edit.name = input.name;
        edit.drop = input.drop.into_iter().flatten().map(index).collect::<Result<_>>()?;
        edit.add = Change::all_for_engine(input.add.unwrap_or_default())?;
        edited(ctx, session(ctx).update_plan(&input.id, edit)).await
    }

    /// Has the plan applied at that time, in the caller's name. CONFLICT while it has problems as of then. A later plan
    /// that this breaks is named in `extensions.warnings`.
    async fn schedule_plan(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The plan's id.")] id: ID,
        #[graphql(desc = "A time to come. Null makes it a draft again.")] at: Option<DateTime>,
    ) -> Result<Outcome<Plan>> {
        edited(ctx, session(ctx).schedule_plan(&id, at.map(|at| at.0))).await
    }

    /// Now, as one commit, or not at all. A refusal names its change in `extensions.index`.
    async fn apply_plan(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The plan's id.")] id: ID,
        options: Option<WriteOptions>,
    ) -> Result<Outcome<WriteResult>> {
        WriteResult::of(ctx, session(ctx).apply_plan(&id, engine_options(options))).await?.alone()
    }

    /// Says whether there was such a plan. The commit of one that was applied stays.
    async fn remove_plan(&self, ctx: &Context<'_>, #[graphql(desc = "The plan's id.")] id: ID) -> Result<bool> {
        let run = Run::of(ctx);
        let (was_there, broken_plans) = run.budget.excused(run.session.remove_plan(&id)).await?;
        run.warn(broken_plans);
        Ok(was_there)
    }
}

/// A new plan.
#[derive(InputObject)]
struct CreatePlanInput {
    /// Generated when omitted.
    id: Option<ID>,
    /// What people call it.
    name: String,
    /// In order. A node that is created without an id gets one now, which `changes` shows.
    changes: Option<Vec<Change>>,
}

/// Changes to a plan.
#[derive(InputObject)]
struct UpdatePlanInput {
    /// The plan to change.
    id: ID,
    /// Its new name.
    name: Option<String>,
    /// The indexes, from 0, of the changes that go.
    drop: Option<Vec<i32>>,
    /// These come after the changes that are left.
    add: Option<Vec<Change>>,
}
