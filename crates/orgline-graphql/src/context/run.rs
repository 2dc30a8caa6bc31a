//! One request, while it runs.

use super::Budget;
use crate::{answer::located, library::Meter};
use async_graphql::{ContextBase, Pos, ServerResult};
use futures_util::future::BoxFuture;
use orgline_core::{Revision, View, Warning};
use orgline_engine::Session;
use parking_lot::Mutex;
use std::sync::{Arc, OnceLock};

/// What the resolvers of one request share.
pub(crate) struct Run {
    pub(crate) session: Session,
    pub(crate) budget: Budget,
    /// Whether the library's own executor runs it, for a comparison with ours.
    pub(crate) is_stock: bool,
    present: OnceLock<Arc<View>>,
    committed: Mutex<Option<Revision>>,
    warnings: Mutex<Vec<Warning>>,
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
