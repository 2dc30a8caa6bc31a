//! Where a feed stands in the log.

use crate::{
    context::Result,
    tenant::{Published, Tenant},
};
use futures_util::stream::BoxStream;
use orgline_core::{Code, Refusal, Revision};
use orgline_log::{Hash, Head};
use std::sync::{Arc, atomic::Ordering};

/// A stream whose last item, if it has one, may be the reason why it ended.
pub type Feed<T> = BoxStream<'static, Result<T>>;

/// Where a feed starts. The default is the present.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Resume {
    /// Right after this revision, however old.
    pub after: Option<Revision>,
    /// The hash that the caller saw at that revision. A restore can give its number to another commit.
    pub hash: Option<Hash>,
}

/// What a feed takes its items from.
pub(crate) trait Cursor: Send + 'static {
    type Item: Send;

    /// `None` at the end.
    fn next(&mut self) -> impl Future<Output = Result<Option<Self::Item>>> + Send;
}

/// The last commit that a feed has dealt with.
pub(super) struct Position {
    pub(super) tenant: Arc<Tenant>,
    pub(super) head: Head,
    /// The generation of the projections whose log is known to hold that commit.
    pub(super) generation: Option<u64>,
}

/// What a [`Position`] wakes to.
pub(super) enum News {
    /// Later commits.
    Ahead(Arc<Published>),
    /// A log without the position's commit.
    Diverged(Arc<Published>),
}

impl Position {
    pub(super) async fn start(tenant: &Arc<Tenant>, Resume { after, hash }: Resume) -> Result<Position> {
        if after.is_some_and(|after| after > tenant.published().head.revision) {
            tenant.catch_up().await;
        }
        let published = tenant.published();
        let (head, generation) = match (after, hash) {
            (None, Some(_)) => return Err(Refusal::invalid("`hash` needs `after`: the revision that it was seen at")),
            (None, None) => (published.head, Some(published.generation.number)),
            (Some(revision), hash) => {
                let (found, latest) = (tenant.hash_at(revision).await?, published.head.revision);
                if found.is_none() {
                    // A gateway that is cut off cannot know whether that revision exists.
                    tenant.context.health()?;
                }
                let beyond =
                    || Refusal::invalid(format!("cannot resume after revision {revision}: the latest is {latest}"));
                let hash = hash.or(found).ok_or_else(beyond)?;
                (Head { revision, hash }, (found == Some(hash)).then_some(published.generation.number))
            }
        };
        Ok(Position { tenant: tenant.clone(), head, generation })
    }

    pub(super) async fn news(&mut self) -> Result<News> {
        loop {
            let (revision, generation) = (self.head.revision, self.generation);
            let is_news = |it: &Published| it.head.revision > revision || Some(it.generation.number) != generation;
            let published = self.tenant.published_when(is_news).await;
            if Some(published.generation.number) == generation {
                return Ok(News::Ahead(published));
            }
            // Boxed, because idle feeds are many and this is rare.
            if Box::pin(self.tenant.hash_at(revision)).await? != Some(self.head.hash) {
                return Ok(News::Diverged(published));
            }
            self.generation = Some(published.generation.number);
        }
    }

    /// Whether the projections have not been rebuilt since the last news: what was read from them is still right.
    pub(super) fn is_current(&self) -> bool {
        self.generation == Some(self.tenant.published().generation.number)
    }

    pub(super) fn conflict(&self) -> Refusal {
        let revision = self.head.revision;
        let why = "after a restore or a failover, the log no longer holds the commit that was seen at revision";
        Refusal::new(Code::Conflict, format!("{why} {revision}; start again from an earlier one"))
    }
}

/// Counts a feed that reads whole commits, for as long as it is open.
pub(super) struct Following(Arc<Tenant>);

impl Following {
    pub(super) fn new(tenant: &Arc<Tenant>) -> Following {
        tenant.followers.fetch_add(1, Ordering::Relaxed);
        Following(tenant.clone())
    }
}

impl Drop for Following {
    fn drop(&mut self) {
        self.0.followers.fetch_sub(1, Ordering::Relaxed);
    }
}
