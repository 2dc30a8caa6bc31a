//! The root of subscriptions.

use super::{
    Result,
    directory::Directory,
    history::{Commit, read_hash},
    nodes::{OrgNode, Typed},
    scalars::{DateTime, Json, Revision, Texts},
    session,
    stale_fields::{stale_arguments, stale_fields},
};
use crate::context::{Many, One, Run};
use async_graphql::{Context, ID, Object, Subscription};
use futures_util::{Stream, StreamExt, stream::BoxStream};
use orgline_engine::{Outdated, Resume};
use std::sync::Arc;

pub(crate) struct Subscription;

/// Each message starts with a whole budget.
fn messages<T, U>(
    ctx: &Context<'_>,
    feed: BoxStream<'static, Result<T>>,
    show: fn(T) -> U,
) -> BoxStream<'static, Result<One<U>>>
where
    T: 'static,
    U: 'static,
{
    let run = Run::shared(ctx).clone();
    let shown = feed.map(move |item| {
        run.budget.renew();
        item.map(show).map(One)
    });
    shown.boxed()
}

fn resume(after: Option<Revision>, hash: Option<String>) -> Result<Resume> {
    Ok(Resume { after: after.map(|revision| revision.0), hash: read_hash(hash)? })
}

/// With `after`, a stream starts right after that revision, however old, with no gap and no repeat.
/// A restore can give a revision number to another commit, so a client may also send the `hash` that it saw there.
#[Subscription]
impl Subscription {
    /// Every commit, in order. Needs AUDIT.
    async fn commits(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The last revision seen. Without it, the stream starts now.")] after: Option<Revision>,
        #[graphql(desc = "The hash seen at that revision. CONFLICT if it differs.")] hash: Option<String>,
    ) -> Result<impl Stream<Item = Result<One<Commit>>>> {
        Ok(messages(ctx, session(ctx).watch_commits(resume(after, hash)?).await?, Commit))
    }

    /// What a client's cache must drop. One message may stand for several commits.
    async fn invalidations(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The last revision seen. Without it, the stream starts now.")] after: Option<Revision>,
        #[graphql(desc = "The hash seen at that revision. If it differs, everything is stale.")] hash: Option<String>,
    ) -> Result<impl Stream<Item = Result<One<Invalidation>>>> {
        Ok(messages(ctx, session(ctx).watch_outdated(resume(after, hash)?).await?, Invalidation))
    }

    /// The selection now, and again whenever its answer differs in anything but `revision` and `hash`. A slow client skips to the latest answer.
    async fn live(&self, ctx: &Context<'_>) -> Result<impl Stream<Item = Result<One<Directory>>>> {
        Ok(messages(ctx, session(ctx).watch_live()?, |view| Directory(Arc::new(view))))
    }

    /// The notices that reach a person: one's own, or with AUDIT anyone's.
    async fn notices(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The person's id.")] person: ID,
        #[graphql(desc = "The last revision seen. Without it, the stream starts now.")] after: Option<Revision>,
    ) -> Result<impl Stream<Item = Result<One<Notice>>>> {
        Ok(messages(ctx, session(ctx).watch_notices(&person, after.map(|revision| revision.0)).await?, Notice))
    }
}

struct Invalidation(Arc<Outdated>);

/// The answers that one or more commits changed.
#[Object]
impl Invalidation {
    /// The last commit that it stands for.
    fn revision(&self) -> Revision {
        Revision(self.0.revision)
    }

    /// That commit's hash.
    fn hash(&self) -> String {
        self.0.hash.to_string()
    }

    /// What to drop.
    fn stale(&self) -> Many<Stale> {
        (0..self.0.changed.len()).map(|at| Stale(self.0.clone(), at)).collect()
    }
}

struct Stale(Arc<Outdated>, usize);

/// Every field whose answer changed is named, derived ones included. Where a field leads to an object that has
/// an id, only that id counts as its answer: a rename stales the person's name, and not each list that holds them.
#[Object]
impl Stale {
    /// The object's type, or `Query` for the root fields.
    fn typename(&self) -> &str {
        self.0.changed[self.1].subject.type_name()
    }

    /// Null for Query, or for every object of the type: when there are too many to name, after an erasure, or when
    /// a catch-up without AUDIT would name something that no longer exists.
    fn id(&self) -> Option<ID> {
        self.0.changed[self.1].id.as_deref().map(ID::from)
    }

    /// Empty for the whole object, as when it is gone.
    fn fields(&self) -> Texts {
        Texts::of(&stale_fields(&self.0.changed[self.1]))
    }

    /// When set, the fields are stale only for calls that use one of these arguments: `filter.text` for any value but
    /// null, or `sort:UPDATED_DESC` for that value. So an object may have several entries. A client that ignores it
    /// evicts more than it needs to, and is still right.
    fn only(&self) -> Option<Texts> {
        stale_arguments(&self.0.changed[self.1]).map(|arguments| Texts::of(&arguments))
    }
}

struct Notice(orgline_engine::Notice);

/// A message from `publishNotice`.
#[Object]
impl Notice {
    /// The commit that published it.
    fn revision(&self) -> Revision {
        Revision(self.0.revision)
    }

    /// When it was published.
    fn time(&self) -> DateTime {
        DateTime(self.0.time)
    }

    /// The node that it was sent to.
    fn to(&self) -> OrgNode {
        Typed::new(&Arc::new(self.0.view.clone()), self.0.to)
    }

    /// As it was published.
    fn payload(&self) -> Json {
        Json::verbatim(self.0.payload.as_bytes())
    }
}
