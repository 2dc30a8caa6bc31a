//! Opening a store, wiring its parts together, and closing it.

use crate::{
    access::Access,
    context::{Config, Context, KeepOpen, Result, Storage, blocking, refusal},
    engine::{Engine, Parts},
    jobs::Jobs,
    mail, maintenance, plans,
    sync::{self, Syncs},
    verify::{Expected, Verification, verify_closed},
};
use orgline_core::Refusal;
use orgline_log::{Log, Mode};
use std::sync::Arc;

impl Engine {
    /// Opens the store, replays every tenant's log, and commits the expiries and plans that are overdue.
    pub async fn open(config: Config) -> Result<Engine> {
        if config.operator_token.as_ref().is_some_and(|token| token.is_empty() || token.trim() != token) {
            return Err(Refusal::invalid("the operator's token must not be empty, nor start or end with a space"));
        }
        let (storage, mode) = (config.storage.clone(), if config.create { Mode::Create } else { Mode::Existing });
        let log = blocking(move || storage.open(mode).map_err(refusal)).await?;
        Engine::open_log(log, config).await
    }

    /// Like [`Engine::open`], on a log that the caller has opened in place of `config.storage`.
    pub async fn open_log(log: Arc<dyn Log>, config: Config) -> Result<Engine> {
        let context = Arc::new(Context::new(config, log));
        let jobs = Arc::new(Jobs::default());
        let parts = Parts {
            access: Arc::new(Access::new(context.clone())),
            syncs: Arc::new(Syncs::new(jobs.clone())),
            keep_open: Arc::new(KeepOpen(context.clone())),
            jobs,
            context,
        };
        parts.access.stored(maintenance::start).await?;
        // Nobody may read access that ended while the store was closed.
        for tenant in parts.access.all_tenants().into_iter().filter(|tenant| tenant.is_due()) {
            tenant.caught_up().await;
        }
        parts.context.spawn(plans::keep_time(parts.access.clone()));
        if parts.context.config.background {
            start_background(&parts);
        }
        Ok(Engine { parts: Arc::new(parts) })
    }

    /// Ends every feed, finishes the writes that are waiting, and lets go of the store.
    pub async fn close(&self) {
        self.parts.context.closed.set();
        let closing = self.parts.access.stored(|access| {
            access.all_tenants().iter().for_each(|tenant| tenant.writer.drain());
            access.context.log.close();
            Ok(())
        });
        if let Err(error) = closing.await {
            tracing::warn!(%error, "the store was not closed cleanly");
        }
    }

    /// Like [`Session::verify`](crate::Session::verify), on a store that is not open and may be too damaged to open.
    /// It changes nothing.
    pub async fn verify_storage(storage: Storage, tenant: &str, expected: Option<Expected>) -> Result<Verification> {
        verify_closed(storage, tenant, expected).await
    }
}

fn start_background(Parts { context, access, syncs, .. }: &Parts) {
    context.spawn(sync::run_schedule(access.clone(), syncs.clone()));
    context.spawn(mail::run_outbox(access.clone()));
    context.spawn(plans::watch_risks(access.clone()));
    for tenant in access.all_tenants() {
        tenant.warm();
    }
}
