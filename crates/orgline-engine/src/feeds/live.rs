//! The present, again and again.

use super::Cursor;
use crate::{
    context::Result,
    tenant::{LiveRun, Tenant},
};
use orgline_core::{Reader, View};
use std::sync::Arc;

/// One live query.
pub(crate) struct Watcher {
    tenant: Arc<Tenant>,
    reader: Reader,
    id: u64,
    last: Option<LiveRun>,
}

impl Watcher {
    pub(crate) fn new(tenant: Arc<Tenant>, reader: Reader) -> Watcher {
        let id = tenant.live.open();
        Watcher { tenant, reader, id, last: None }
    }

    /// The present, once a commit has touched what was read from the last view.
    pub(crate) async fn next_view(&mut self) -> View {
        if let Some(run) = self.last.take() {
            drop(self.tenant.live.file(self.id, run).await);
        }
        let published = self.tenant.published();
        let (view, reads) = published.view.recording();
        self.last = Some(LiveRun { reads, revision: published.head.revision, generation: published.generation.number });
        view.read_by(self.reader)
    }
}

impl Cursor for Watcher {
    type Item = View;

    async fn next(&mut self) -> Result<Option<View>> {
        Ok(Some(self.next_view().await))
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.tenant.live.close(self.id);
    }
}
