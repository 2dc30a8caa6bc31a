//! The root of queries.

use super::{
    Result,
    admin::{Job, Source, Token, Viewer},
    connections::window,
    directory::Directory,
    filters::NodeRef,
    history::{Commit, CommitConnection, Diff, HistoryFilter, Moment, TenureConnection, Turnover, Verification},
    plans::{Plan, PlanState, Upcoming},
    scalars::{DateTime, Revision},
    session,
};
use crate::context::{Many, One, Run};
use async_graphql::{Context, ID, Object};
use orgline_core::{AccessCheck, Holding, Moment as Recorded, Past, Refusal, View};
use orgline_engine::Expected;

pub(crate) struct Query;

/// All up to the revision that this request reads, if its caller may see it.
fn past<'a>(ctx: &Context<'a>) -> Result<Past<'a>> {
    Run::of(ctx).present().past()
}

/// The directory as it truly was at that time, or will be.
async fn effective_state(ctx: &Context<'_>, known: &View, time: DateTime) -> Result<View> {
    if time.0 > session(ctx).engine().now() || known.past()?.kept_effective(time.0).is_none() {
        super::slow(ctx).await?;
    }
    let (state, warnings) = session(ctx).effective(known, time.0).await?;
    Run::of(ctx).warn(warnings);
    Ok(state)
}

/// Every field of `Directory` at the latest revision, and the past. One request reads one revision, however many writes land while it runs.
#[Object]
impl Query {
    #[graphql(flatten)]
    fn present(&self, ctx: &Context<'_>) -> Directory {
        Directory(Run::of(ctx).present().clone())
    }

    /// The directory at another time: as recorded at a `revision` or a `time`, as it truly was, or as it will be. Null
    /// for a revision that is yet to come. Needs AUDIT.
    async fn as_of(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "After this revision.")] revision: Option<Revision>,
        #[graphql(desc = "After the last commit at or before this time.")] time: Option<DateTime>,
        #[graphql(
            desc = "As it truly was at this time; with `revision` or `time`, as far as was known then. NOT_FOUND before the first commit. A time to come gives the present, with the plans and expiries that are due by then."
        )]
        effective: Option<DateTime>,
    ) -> Result<Option<One<Directory>>> {
        let past = past(ctx)?;
        let known = match (revision, time) {
            (Some(revision), None) => past.at(revision.0),
            (None, Some(time)) => Some(past.at_time(time.0)),
            (None, None) if effective.is_some() => past.at(past.latest()),
            _ => return Err(Refusal::invalid("give exactly one of revision and time, or effective with at most one")),
        };
        let (Some(known), Some(effective)) = (&known, effective) else {
            Run::of(ctx).warn(time.and_then(|time| past.before_history(time.0)));
            return Ok(known.map(Directory::of));
        };
        Ok(Some(Directory::of(effective_state(ctx, known, effective).await?)))
    }

    /// One commit. Needs AUDIT.
    async fn commit(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its revision, from 1.")] revision: Revision,
    ) -> Result<Option<One<Commit>>> {
        if revision.0 > past(ctx)?.latest() {
            return Ok(None);
        }
        Ok(session(ctx).commit(revision.0).await?.map(Commit).map(One))
    }

    /// The commits that match. Needs AUDIT.
    async fn history(
        &self,
        ctx: &Context<'_>,
        filter: Option<HistoryFilter>,
        #[graphql(default = true, desc = "False for the oldest first.")] newest_first: bool,
        #[graphql(default = 50)] first: i32,
        after: Option<String>,
    ) -> Result<Option<One<CommitConnection>>> {
        let past = past(ctx)?;
        let (first, _) = window(first, None)?;
        let filter = filter.unwrap_or_default().on(past)?;
        super::slow(ctx).await?;
        Ok(Some(One(CommitConnection::new(past.history(&filter), newest_first, first, after)?)))
    }

    /// The net difference between two revisions. Needs AUDIT.
    fn diff(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The revision to compare with.")] from: Revision,
        #[graphql(desc = "The latest revision when omitted. It may be the earlier of the two.")] to: Option<Revision>,
    ) -> Result<Option<One<Diff>>> {
        let past = past(ctx)?;
        let at = |revision| past.recorded(Recorded::Revision(revision));
        Ok(Some(Diff::between(at(from.0)?, at(to.map_or(past.latest(), |to| to.0))?)))
    }

    /// The net difference between the directory as it truly was, or will be, at two times. Needs AUDIT.
    async fn effective_diff(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The time to compare with. Before the first commit, the directory is empty.")] from: DateTime,
        #[graphql(desc = "It may be the earlier of the two.")] to: DateTime,
        #[graphql(desc = "As far as was known at this revision. The latest when omitted.")] revision: Option<Revision>,
    ) -> Result<Option<One<Diff>>> {
        let known = past(ctx)?.recorded(Recorded::Revision(revision.map_or(past(ctx)?.latest(), |it| it.0)))?;
        let past = known.past()?;
        super::slow(ctx).await?;
        let [first, last] = if from.0 <= to.0 { [from, to] } else { [to, from] };
        let later = effective_state(ctx, &known, last).await?;
        let earlier = match past.before_effective_history(first.0).filter(|_| first.0 <= session(ctx).engine().now()) {
            Some(warning) => {
                Run::of(ctx).warn([warning]);
                past.effective(first.0)
            }
            None => effective_state(ctx, &known, first).await?,
        };
        Ok(Some(if from.0 <= to.0 { Diff::between(earlier, later) } else { Diff::between(later, earlier) }))
    }

    /// The headcount, joiners and leavers at each time, as it truly was or will be. Before the first commit, the
    /// headcount is 0. Needs AUDIT.
    async fn turnover(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Counts only the deep members of the unit that had this id, and nobody while none had.")]
        unit: Option<ID>,
        #[graphql(desc = "Up to 200, ascending. Times to come include the plans and expiries that are due by then.")]
        times: Vec<DateTime>,
    ) -> Result<Option<Many<Turnover>>> {
        let (run, times) = (Run::of(ctx), Vec::from_iter(times.iter().map(|time| time.0)));
        super::slow(ctx).await?;
        let (rows, warnings) = run.session.turnover(run.present(), unit.as_ref().map(|id| id.as_str()), &times).await?;
        run.warn(warnings);
        Ok(Some(rows.into_iter().map(Turnover::from).collect()))
    }

    /// Everyone whom `peopleWhoCan` gave at any revision from `from` to `to`, both included, as the log recorded it.
    /// Needs AUDIT.
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn access_during(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The application.")] namespace: String,
        #[graphql(desc = "The resource. A grant on `books:*` covers `books:1`.")] resource: String,
        #[graphql(desc = "Without one, any grant counts.")] action: Option<String>,
        #[graphql(desc = "The start of the period.")] from: Moment,
        #[graphql(desc = "Its end. Now when omitted.")] to: Option<Moment>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
    ) -> Result<Option<One<TenureConnection>>> {
        let holding = Holding::Access(AccessCheck::new(&namespace, &resource, action.as_deref()));
        TenureConnection::of(ctx, holding, (from, to), first, after).await
    }

    /// Everyone who was an enabled deep member at any revision from `from` to `to`, both included, as the log recorded
    /// it. Needs AUDIT.
    async fn members_during(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A unit or a group: at each revision, the one that had this id.")] node: NodeRef,
        #[graphql(desc = "The start of the period.")] from: Moment,
        #[graphql(desc = "Its end. Now when omitted.")] to: Option<Moment>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
    ) -> Result<Option<One<TenureConnection>>> {
        TenureConnection::of(ctx, Holding::Membership(node.into()), (from, to), first, after).await
    }

    /// Recomputes the hash chain and replays the whole log. Needs AUDIT.
    async fn verify(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A hash noted earlier, which must be in the chain.")] hash: Option<String>,
        #[graphql(desc = "The revision at which that hash was noted.")] revision: Option<Revision>,
    ) -> Result<Option<One<Verification>>> {
        let expected = match (super::history::read_hash(hash)?, revision) {
            (None, Some(_)) => return Err(Refusal::invalid("revision needs the hash that was noted there")),
            (hash, revision) => hash.map(|hash| Expected { hash, revision: revision.map(|revision| revision.0) }),
        };
        let run = Run::of(ctx);
        Ok(Some(One(Verification(run.budget.excused(run.session.verify(expected)).await?))))
    }

    /// One plan. Plans can be confidential: a caller sees those that they could apply, or with AUDIT all.
    async fn plan(&self, ctx: &Context<'_>, #[graphql(desc = "Its id.")] id: ID) -> Result<Option<One<Plan>>> {
        Ok(session(ctx).plan(Run::of(ctx).present(), &id).await?.map(Plan).map(One))
    }

    /// The plans that the caller may see. Those with a time come first, soonest first; the others follow, oldest first.
    async fn plans(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Only those in this state.")] state: Option<PlanState>,
    ) -> Result<Many<Plan>> {
        let all = session(ctx).plans(Run::of(ctx).present()).await?.into_iter();
        Ok(all.filter(|plan| state.is_none_or(|state| state == plan.state.into())).map(Plan).collect())
    }

    /// The scheduled plans that the caller may see, and the expiries, soonest first.
    async fn upcoming(
        &self,
        ctx: &Context<'_>,
        #[graphql(default = 100)] first: i32,
        offset: Option<i32>,
    ) -> Result<Many<Upcoming>> {
        let (count, skipped) = window(first, offset)?;
        Ok(session(ctx).upcoming(Run::of(ctx).present(), skipped, count).await?.into_iter().map(Upcoming).collect())
    }

    /// Who is asking.
    fn viewer(&self) -> One<Viewer> {
        One(Viewer)
    }

    /// An import or a sync. A job is seen by whoever may start it.
    async fn job(&self, ctx: &Context<'_>, #[graphql(desc = "Its id.")] id: ID) -> Result<Option<One<Job>>> {
        Ok(session(ctx).job(&id).await?.map(Job).map(One))
    }

    /// The tenant's API tokens, without their secrets. Needs ADMIN.
    async fn tokens(&self, ctx: &Context<'_>) -> Result<Option<Many<Token>>> {
        Ok(Some(session(ctx).tokens().await?.into_iter().map(Token).collect()))
    }

    /// The id of every tenant. Needs the operator's token.
    async fn tenants(&self, ctx: &Context<'_>) -> Result<Option<Vec<ID>>> {
        Ok(Some(session(ctx).tenants().await?.into_iter().map(ID).collect()))
    }

    /// The tenant's sources, without their secrets. Needs the operator's token.
    async fn sources(&self, ctx: &Context<'_>) -> Result<Option<Many<Source>>> {
        Ok(Some(session(ctx).sources().await?.into_iter().map(Source).collect()))
    }

    /// One source, without its secret. Needs the operator's token.
    async fn source(&self, ctx: &Context<'_>, #[graphql(desc = "Its id.")] id: ID) -> Result<Option<One<Source>>> {
        Ok(session(ctx).source(&id).await?.map(Source).map(One))
    }
}
