//! What clients' caches must drop. Each message is worked out once, for all who need it.

use super::{Cursor, Feed, News, Position, Resume};
use crate::{
    Hash, Head, Result, Scope, Session,
    error::{blocking, internal},
    tenant::Published,
};
use orgline_core::{Revision, Stale, stale_between};
use parking_lot::Mutex;
use std::{collections::BTreeMap, sync::Arc};
use tokio::sync::OnceCell;

const KEPT_STEPS: usize = 256;

/// What one or more commits made stale.
#[derive(Debug)]
#[non_exhaustive]
pub struct Invalidation {
    /// The last of those commits.
    pub revision: Revision,
    pub hash: Hash,
    pub stale: Vec<Stale>,
}

/// The latest messages, by the revision that they start after and by whether they name what is gone.
///
/// A feed takes the step that starts where it stands, even if the head has moved on since. So all fall in step.
#[derive(Default)]
pub(crate) struct Steps(Mutex<BTreeMap<(Revision, bool), Arc<Step>>>);

struct Step {
    to: Head,
    message: OnceCell<Arc<Invalidation>>,
}

impl Steps {
    fn after(&self, from: Revision, head: Head, names_removed: bool) -> Arc<Step> {
        let mut steps = self.0.lock();
        // One that hides what is gone must reach the present, or it would name what has gone since.
        let is_usable = |step: &&Arc<Step>| step.to == head || (names_removed && step.to.revision < head.revision);
        if let Some(step) = steps.get(&(from, names_removed)).filter(is_usable) {
            return step.clone();
        }
        if steps.len() >= KEPT_STEPS {
            steps.pop_first();
        }
        let step = Arc::new(Step { to: head, message: OnceCell::new() });
        steps.insert((from, names_removed), step.clone());
        step
    }
}

impl Session {
    /// What a cache that is right as of that revision must drop, from then on. If the hash differs, everything.
    pub async fn watch_invalidations(&self, resume: Resume) -> Result<Feed<Arc<Invalidation>>> {
        self.require(Scope::Read)?;
        let position = Position::start(self, resume).await?;
        let hidden_until = if self.has(Scope::Audit) { 0 } else { self.head().revision };
        Ok(self.feed(Invalidations { position, hidden_until }))
    }
}

struct Invalidations {
    position: Position,
    /// The caller may not learn the ids of what was gone by this revision.
    hidden_until: Revision,
}

impl Invalidations {
    async fn step(&self, published: Arc<Published>) -> Result<Arc<Invalidation>> {
        let from = self.position.head.revision;
        if from < published.erased_at {
            return Ok(everything(published.head));
        }
        let names_removed = from >= self.hidden_until;
        let step = published.generation.steps.after(from, published.head, names_removed);
        let Head { revision, hash } = step.to;
        let work_out = move || {
            let (before, after) = published.view.at(from).zip(published.view.at(revision)).ok_or_else(internal)?;
            Ok(Arc::new(Invalidation { revision, hash, stale: stale_between(&before, &after, names_removed) }))
        };
        step.message.get_or_try_init(|| blocking(work_out)).await.cloned()
    }
}

impl Cursor for Invalidations {
    type Item = Arc<Invalidation>;

    async fn next(&mut self) -> Result<Option<Arc<Invalidation>>> {
        let message = match self.position.news().await? {
            News::Ahead(published) => Box::pin(self.step(published)).await?,
            News::Diverged(published) => {
                (self.position.generation, self.hidden_until) = (Some(published.generation.number), 0);
                everything(published.head)
            }
        };
        self.position.head = Head { revision: message.revision, hash: message.hash };
        Ok(Some(message))
    }
}

fn everything(Head { revision, hash }: Head) -> Arc<Invalidation> {
    Arc::new(Invalidation { revision, hash, stale: Stale::everything() })
}
