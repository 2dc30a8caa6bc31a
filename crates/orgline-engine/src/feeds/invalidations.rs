//! What the commits after a revision have changed.

use super::position::{Cursor, News, Position, Resume};
use crate::{
    context::{Result, blocking, bug},
    tenant::{Outdated, Published, Tenant},
};
use orgline_core::{Changed, Reader, Revision, changed_between};
use orgline_log::Head;
use std::sync::Arc;

pub(crate) struct Invalidations {
    position: Position,
    /// The caller may not learn the ids of what was gone by this revision.
    hidden_until: Revision,
}

impl Invalidations {
    pub(crate) async fn start(tenant: &Arc<Tenant>, reader: Reader, resume: Resume) -> Result<Invalidations> {
        let position = Position::start(tenant, resume).await?;
        let hidden_until = if reader.audit { 0 } else { tenant.published().head.revision };
        Ok(Invalidations { position, hidden_until })
    }

    async fn step(&self, published: Arc<Published>) -> Result<Arc<Outdated>> {
        let from = self.position.head.revision;
        if from < published.erased_at {
            return Ok(Outdated::new(published.head, Changed::everything()));
        }
        let names_removed = from >= self.hidden_until;
        let step = published.generation.steps.after(from, published.head, names_removed);
        let to = step.to;
        let work_out = move || {
            let views = published.view.at(from).zip(published.view.at(to.revision));
            let (before, after) = views.ok_or_else(|| bug("an invalidation reaches beyond the head"))?;
            Ok(Outdated::new(to, changed_between(&before, &after, names_removed)))
        };
        step.message.get_or_try_init(|| blocking(work_out)).await.cloned()
    }
}

impl Cursor for Invalidations {
    type Item = Arc<Outdated>;

    async fn next(&mut self) -> Result<Option<Arc<Outdated>>> {
        let message = match self.position.news().await? {
            News::Ahead(published) => Box::pin(self.step(published)).await?,
            News::Diverged(published) => {
                self.position.generation = Some(published.generation.number);
                self.hidden_until = 0;
                Outdated::new(published.head, Changed::everything())
            }
        };
        self.position.head = Head { revision: message.revision, hash: message.hash };
        Ok(Some(message))
    }
}
