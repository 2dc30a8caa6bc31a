//! One request, while it runs.

use super::Budget;
use crate::{answer::located, library::Meter};
use async_graphql::{ContextBase, Pos, ServerResult};
use futures_util::future::BoxFuture;
use orgline_core::{Refusal, Revision, View, Warning};
use orgline_engine::{Commit, Session};
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    sync::{Arc, OnceLock},
};

/// A commit with more events than this is slow to read again.
const FEW_EVENTS: usize = 100;
/// The most events of such commits that one request holds on to.
const KEPT_EVENTS: usize = 1_000_000;

/// What the resolvers of one request share.
pub(crate) struct Run {
    pub(crate) session: Session,
    pub(crate) budget: Budget,
    /// Whether the library's own executor runs it, for a comparison with ours.
    pub(crate) is_stock: bool,
    present: OnceLock<Arc<View>>,
    committed: Mutex<Option<Revision>>,
    warnings: Mutex<Vec<Warning>>,
    large_commits: Mutex<Option<HashMap<Revision, Arc<Commit>>>>,
}

impl Run {
    pub(crate) fn new(session: Session, budget: Budget) -> Run {
        Run {
            session,
            budget,
            is_stock: false,
            present: OnceLock::new(),
            committed: Mutex::new(None),
            warnings: Mutex::default(),
            large_commits: Mutex::default(),
        }
    }

    pub(crate) fn shared<'a, T>(ctx: &ContextBase<'a, T>) -> &'a Arc<Run> {
        ctx.data_unchecked()
    }

    pub(crate) fn of<'a, T>(ctx: &ContextBase<'a, T>) -> &'a Run {
        Run::shared(ctx)
    }

    /// The one revision that a query reads.
    pub(crate) fn present(&self) -> &Arc<View> {
        self.present.get_or_init(|| Arc::new(self.session.view()))
    }

    /// Says something about the answer, in its `extensions`.
    pub(crate) fn warn(&self, warnings: impl IntoIterator<Item = Warning>) {
        let mut held = self.warnings.lock();
        for warning in warnings {
            if !held.contains(&warning) {
                held.push(warning);
            }
        }
    }

    pub(crate) fn take_warnings(&self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings.lock())
    }

    /// One import may have begun everyone's period, so a large commit is read only once.
    pub(crate) async fn commit(&self, revision: Revision) -> Result<Option<Arc<Commit>>, Refusal> {
        if let Some(commit) = self.large_commits.lock().as_ref().and_then(|kept| kept.get(&revision)) {
            return Ok(Some(commit.clone()));
        }
        let commit = self.session.commit(revision).await?;
        if let Some(large) = commit.as_ref().filter(|commit| commit.events.len() > FEW_EVENTS) {
            let mut kept = self.large_commits.lock();
            let kept = kept.get_or_insert_default();
            if kept.values().map(|commit| commit.events.len()).sum::<usize>() < KEPT_EVENTS {
                kept.insert(revision, large.clone());
            }
        }
        Ok(commit)
    }

    /// Notes a write that is in the log, so that it is reported whatever becomes of its result.
    pub(crate) fn note_commit(&self, revision: Revision) {
        *self.committed.lock() = Some(revision);
    }

    /// The latest write of this request that is in the log.
    pub(crate) fn committed(&self) -> Option<Revision> {
        *self.committed.lock()
    }
}

impl Meter for Run {
    fn before_field(&self, pos: Pos) -> BoxFuture<'_, ServerResult<()>> {
        Box::pin(async move {
            self.budget.count_objects(1).map_err(|refusal| located(refusal, pos))?;
            self.budget.pace().await.map_err(|refusal| located(refusal, pos))
        })
    }

    fn after_field(&self, pos: Pos, bytes: usize) -> ServerResult<()> {
        self.budget.count_bytes(bytes).map_err(|refusal| located(refusal, pos))
    }
}
