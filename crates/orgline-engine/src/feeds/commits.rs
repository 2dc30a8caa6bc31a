//! Every commit, in order.

use super::{Cursor, Feed, Following, News, Position, Resume};
use crate::{Commit, Head, Result, Scope, Session};
use std::{sync::Arc, vec};

impl Session {
    /// Every commit from there on, with no gap and no repeat. CONFLICT if the hash differs. Needs AUDIT.
    pub async fn watch_commits(&self, resume: Resume) -> Result<Feed<Arc<Commit>>> {
        self.require(Scope::Audit)?;
        let position = Position::start(self, resume).await?;
        if position.generation.is_none() {
            return Err(position.conflict());
        }
        Ok(self.feed(Commits { position, loaded: Vec::new().into_iter(), _following: Following::new(self.home()) }))
    }
}

struct Commits {
    position: Position,
    loaded: vec::IntoIter<Arc<Commit>>,
    _following: Following,
}

impl Cursor for Commits {
    type Item = Arc<Commit>;

    async fn next(&mut self) -> Result<Option<Arc<Commit>>> {
        loop {
            // What was loaded before an erasure must not be sent after it.
            if let Some(commit) = self.loaded.next().filter(|_| self.position.is_current()) {
                self.position.head = Head { revision: commit.revision, hash: commit.hash };
                return Ok(Some(commit));
            }
            self.loaded = Vec::new().into_iter();
            let News::Ahead(published) = self.position.news().await? else { return Err(self.position.conflict()) };
            let loading = self.position.tenant.commits_after(published, self.position.head.revision);
            self.loaded = Box::pin(loading).await?.into_iter();
        }
    }
}
