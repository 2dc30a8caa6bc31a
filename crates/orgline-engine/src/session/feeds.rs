//! Following a tenant's changes.

use super::Session;
use crate::{
    access::Scope,
    context::Result,
    feeds::{Commits, Feed, Invalidations, Notice, Notices, Resume, Watcher},
    tenant::{Commit, Invalidation, Outdated},
};
use futures_util::{StreamExt, TryStreamExt};
use orgline_core::{Code, NodeType, Refusal, Revision, View};
use std::sync::Arc;

impl Session {
    /// Every commit from there on, with no gap and no repeat. CONFLICT if the hash differs. Needs AUDIT.
    pub async fn watch_commits(&self, resume: Resume) -> Result<Feed<Arc<Commit>>> {
        self.require(Scope::Audit)?;
        let caller = &self.0.caller;
        let commits = Commits::start(&caller.tenant, caller.reader(), resume).await?;
        Ok(caller.feed(commits))
    }

    /// What a cache that is right as of that revision must drop, from then on. If the hash differs, everything.
    pub async fn watch_outdated(&self, resume: Resume) -> Result<Feed<Arc<Outdated>>> {
        self.require(Scope::Read)?;
        let caller = &self.0.caller;
        let invalidations = Invalidations::start(&caller.tenant, caller.reader(), resume).await?;
        Ok(caller.feed(invalidations))
    }

    /// As [`Session::watch_outdated`], in the words of the first release's API.
    pub async fn watch_invalidations(&self, resume: Resume) -> Result<Feed<Arc<Invalidation>>> {
        let feed = self.watch_outdated(resume).await?;
        Ok(feed.map_ok(|outdated| outdated.invalidation()).boxed())
    }

    /// The present, and then the present again whenever a commit has touched what was read from the last view.
    ///
    /// Ask for the next view only when done with the last. A slow reader skips to the latest.
    pub fn watch_live(&self) -> Result<Feed<View>> {
        self.require(Scope::Read)?;
        let caller = &self.0.caller;
        Ok(caller.feed(Watcher::new(caller.tenant.clone(), caller.reader())))
    }

    /// The notices that reach that person from there on. Another's need AUDIT.
    pub async fn watch_notices(&self, person: &str, after: Option<Revision>) -> Result<Feed<Notice>> {
        self.require(Scope::Read)?;
        let caller = &self.0.caller;
        let is_own = self.person().is_some_and(|own| self.view().find(NodeType::Person, person) == Some(own));
        if !is_own && !caller.reader().audit {
            return Err(Refusal::new(Code::Forbidden, "another person's notices need a token with the scope AUDIT"));
        }
        let notices = Notices::start(&caller.tenant, caller.reader(), person, after).await?;
        Ok(caller.feed(notices))
    }
}
