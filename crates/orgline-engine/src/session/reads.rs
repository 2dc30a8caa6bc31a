//! The present and the past.

use super::Session;
use crate::{
    access::Scope,
    context::Result,
    reports::{self, When},
    tenant::Commit,
    verify::{Expected, Verification, verify_open},
};
use orgline_core::{Code, Refusal, Revision, Time, View};
use orgline_exchange::{AuditReport, ReportTopic};
use orgline_log::{Hash, Head};
use std::sync::Arc;

impl Session {
    /// The directory at the latest revision.
    ///
    /// Its [past](View::past) opens only if this session has AUDIT.
    pub fn view(&self) -> View {
        self.0.caller.view()
    }

    /// The latest revision and its hash.
    pub fn head(&self) -> Head {
        self.0.caller.tenant.published().head
    }

    /// The directory after that revision, or `None` beyond the latest. Needs AUDIT.
    pub fn view_at(&self, revision: Revision) -> Result<Option<View>> {
        self.check()?;
        Ok(self.view().past()?.at(revision))
    }

    /// The directory after the last commit at or before that time. Needs AUDIT.
    pub fn view_at_time(&self, time: Time) -> Result<View> {
        self.check()?;
        Ok(self.view().past()?.at_time(time))
    }

    /// A table for an auditor, which names the revisions and the hash that it covers. Needs AUDIT.
    pub async fn report(&self, topic: ReportTopic, when: When) -> Result<AuditReport> {
        self.require(Scope::Audit)?;
        reports::make(&self.0.caller, topic, when).await
    }

    /// The hash of that revision, or `None` beyond the latest.
    pub async fn hash_at(&self, revision: Revision) -> Result<Option<Hash>> {
        self.0.caller.tenant.hash_at(revision).await
    }

    /// One commit, or `None` if there is no such revision. Needs AUDIT.
    pub async fn commit(&self, revision: Revision) -> Result<Option<Arc<Commit>>> {
        Ok(self.commits(&[revision]).await?.pop())
    }

    /// Those of these commits that exist, in the order asked. Needs AUDIT.
    pub async fn commits(&self, revisions: &[Revision]) -> Result<Vec<Arc<Commit>>> {
        self.require(Scope::Audit)?;
        let commits = self.0.caller.tenant.commits(revisions).await?;
        Ok(commits.into_iter().map(|commit| commit.read_by(self.0.caller.reader())).collect())
    }

    /// Recomputes the tenant's chain from the stored bytes, and replays it. Needs AUDIT.
    pub async fn verify(&self, expected: Option<Expected>) -> Result<Verification> {
        self.require(Scope::Audit)?;
        verify_open(&self.parts().context, self.tenant(), expected).await
    }

    /// Waits, briefly, until reads here include that revision: for one that another gateway answered.
    pub async fn wait_for(&self, revision: Revision) -> Result<()> {
        let tenant = &self.0.caller.tenant;
        if self.head().revision >= revision {
            return Ok(());
        }
        tenant.catch_up_soon();
        let reached = tenant.published_when(|published| published.head.revision >= revision);
        tokio::time::timeout(tenant.context.config.revision_wait, reached).await.map(drop).map_err(|_| {
            let latest = self.head().revision;
            Refusal::new(Code::Unavailable, format!("revision {revision} has not arrived; the latest here is {latest}"))
        })
    }
}
