//! Every commit, in order.

use super::position::{Cursor, Following, News, Position, Resume};
use crate::{
    context::Result,
    tenant::{Commit, Tenant},
};
use orgline_core::Reader;
use orgline_log::Head;
use std::{sync::Arc, vec};

pub(crate) struct Commits {
    position: Position,
    reader: Reader,
    loaded: vec::IntoIter<Arc<Commit>>,
    _following: Following,
}

impl Commits {
    pub(crate) async fn start(tenant: &Arc<Tenant>, reader: Reader, resume: Resume) -> Result<Commits> {
        let position = Position::start(tenant, resume).await?;
        if position.generation.is_none() {
            return Err(position.conflict());
        }
        Ok(Commits { position, reader, loaded: Vec::new().into_iter(), _following: Following::new(tenant) })
    }
}

impl Cursor for Commits {
    type Item = Arc<Commit>;

    async fn next(&mut self) -> Result<Option<Arc<Commit>>> {
        loop {
            // What was loaded before an erasure must not be sent after it.
            if let Some(commit) = self.loaded.next().filter(|_| self.position.is_current()) {
                self.position.head = Head { revision: commit.revision, hash: commit.hash };
                return Ok(Some(commit.read_by(self.reader)));
            }
            self.loaded = Vec::new().into_iter();
            let News::Ahead(published) = self.position.news().await? else { return Err(self.position.conflict()) };
            let loading = self.position.tenant.commits_after(published, self.position.head.revision);
            self.loaded = Box::pin(loading).await?.into_iter();
        }
    }
}
