//! The present and the past.

use crate::{Commit, Hash, Head, Result, Scope, Session};
use orgline_core::{Code, Refusal, Revision, Time, View};
use std::sync::Arc;

impl Session {
    /// The directory at the latest revision.
    ///
    /// A view can step into its own past. Before doing that for a caller, [`require`](Session::require) AUDIT.
    pub fn view(&self) -> View {
        self.home().view()
    }

    /// The latest revision and its hash.
    pub fn head(&self) -> Head {
        self.home().published().head
    }

    /// The directory after that revision, or `None` beyond the latest. Needs AUDIT.
    pub fn view_at(&self, revision: Revision) -> Result<Option<View>> {
        self.require(Scope::Audit)?;
        Ok(self.view().at(revision))
    }

    /// The directory after the last commit at or before that time. Needs AUDIT.
    pub fn view_at_time(&self, time: Time) -> Result<View> {
        self.require(Scope::Audit)?;
        let published = self.home().published();
        Ok(published.view.at(published.generation.store.revision_at(time)).unwrap_or_else(|| published.view.clone()))
    }

    /// The hash of that revision, or `None` beyond the latest.
    pub async fn hash_at(&self, revision: Revision) -> Result<Option<Hash>> {
        self.home().hash_at(revision).await
    }

    /// One commit, or `None` if there is no such revision. Needs AUDIT.
    pub async fn commit(&self, revision: Revision) -> Result<Option<Arc<Commit>>> {
        Ok(self.commits(&[revision]).await?.pop())
    }

    /// Those of these commits that exist, in the order asked. Needs AUDIT.
    pub async fn commits(&self, revisions: &[Revision]) -> Result<Vec<Arc<Commit>>> {
        self.require(Scope::Audit)?;
        self.home().commits(revisions).await
    }

    /// Waits, briefly, until reads here include that revision: for one that another gateway answered.
    pub async fn wait_for(&self, revision: Revision) -> Result<()> {
        let tenant = self.home();
        if self.head().revision >= revision {
            return Ok(());
        }
        tenant.catch_up_soon();
        let reached = tenant.published_when(|published| published.head.revision >= revision);
        tokio::time::timeout(tenant.base.config.revision_wait, reached).await.map(drop).map_err(|_| {
            let latest = self.head().revision;
            Refusal::new(Code::Unavailable, format!("revision {revision} has not arrived; the latest here is {latest}"))
        })
    }
}
