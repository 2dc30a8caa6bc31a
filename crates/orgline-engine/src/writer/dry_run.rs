//! Deciding a write without storing it.

use crate::{
    context::{Result, blocking, closed, refusal},
    tenant::{Answer, Decision, Request, Tenant, Written},
};
use orgline_core::{Code, Draft, Refusal};
use std::sync::Arc;

impl Tenant {
    /// Decides on the published state, without the writer. A few run at once, and the others wait.
    pub(crate) async fn dry_run(self: &Arc<Tenant>, request: Request) -> Result<Answer> {
        let full = |_| Refusal::new(Code::Limit, "too many dry runs are waiting; try again shortly");
        let _admitted = self.dry_runs_admitted.try_acquire().map_err(full)?;
        if self.context.log.is_shared() && self.context.health().is_ok() {
            self.catch_up().await;
        }
        let running = self.dry_runs_running.clone().acquire_owned().await.map_err(|_| closed())?;
        let tenant = self.clone();
        // The thread holds the permit, because it goes on when its caller hangs up.
        blocking(move || {
            let _running = running;
            tenant.decide_on_published(request)
        })
        .await
    }

    fn decide_on_published(&self, mut request: Request) -> Result<Answer> {
        let published = self.published();
        let revision = published.head.revision;
        let time = published.time.max(self.context.now());
        let draft = Draft::new(published.view.clone(), time, request.authority.rights);
        let mut decision = request.decide(&self.context.config, revision, draft)?;
        decision.survey(&*self.context.log, &self.id, &request).map_err(refusal)?;
        let Decision { decided, node, value, warnings, .. } = decision;
        let written =
            Written { node, known_warnings: warnings, ..Written::between(revision, decided.before, decided.after) };
        Ok(Answer { written, value })
    }
}
