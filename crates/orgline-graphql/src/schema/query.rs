//! The root of queries.

use super::{
    Result,
    admin::{Job, Source, Token, Viewer},
    connections::window,
    directory::Directory,
    history::{Commit, CommitConnection, Diff, HistoryFilter, Verification},
    scalars::{DateTime, Revision},
    session,
};
use crate::context::{Many, One, Run};
use async_graphql::{Context, ID, Object};
use orgline_core::{Code, Past, Refusal};
use orgline_engine::Expected;

pub(crate) struct Query;

/// All up to the revision that this request reads, if its caller may see it.
fn past<'a>(ctx: &Context<'a>) -> Result<Past<'a>> {
    Run::of(ctx).present().past()
}

/// Every field of `Directory` at the latest revision, and the past. One request reads one revision, however many writes land while it runs.
#[Object]
impl Query {
    #[graphql(flatten)]
    fn present(&self, ctx: &Context<'_>) -> Directory {
        Directory(Run::of(ctx).present().clone())
    }

    /// The directory in the past. Give exactly one of the two arguments. Null for a revision that is yet to come. Needs AUDIT.
    fn as_of(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "After this revision.")] revision: Option<Revision>,
        #[graphql(desc = "After the last commit at or before this time.")] time: Option<DateTime>,
    ) -> Result<Option<One<Directory>>> {
        let past = past(ctx)?;
        let view = match (revision, time) {
            (Some(revision), None) => past.at(revision.0),
            (None, Some(time)) => Some(past.at_time(time.0)),
            _ => return Err(Refusal::invalid("give exactly one of revision and time")),
        };
        Ok(view.map(Directory::of))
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
        let latest = past.latest();
        let unknown =
            |revision| Refusal::new(Code::NotFound, format!("there is no revision {revision}; the latest is {latest}"));
        let at = |revision| past.at(revision).ok_or_else(|| unknown(revision));
        Ok(Some(Diff::between(at(from.0)?, at(to.map_or(latest, |to| to.0))?)))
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
