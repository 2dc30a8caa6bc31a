//! An open store: its tenants, its tokens, and its life from open to close.

use crate::{
    Config, Result,
    access::Access,
    error::{blocking, closed, refusal},
    jobs::LocalJobs,
    mail, maintenance,
    sync::{self, Connectors},
    tenant::Tenant,
};
use orgline_core::{Code, Refusal, Revision, Time};
use orgline_log::{Log, Mode};
use parking_lot::{Mutex, RwLock};
use std::{
    collections::BTreeMap,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};
use tokio::sync::Notify;

/// An open store. Clones share it. It closes with [`Engine::close`], or when the last clone and session are dropped.
#[derive(Clone)]
pub struct Engine {
    pub(crate) inner: Arc<Inner>,
    /// `None` in the engine's own background tasks, which must not keep it open.
    _closer: Option<Arc<Closer>>,
}

pub(crate) struct Inner {
    pub(crate) base: Arc<Base>,
    pub(crate) tenants: RwLock<BTreeMap<String, Arc<Tenant>>>,
    pub(crate) access: Access,
    pub(crate) jobs: LocalJobs,
    pub(crate) connectors: Connectors,
    pub(crate) verifying: tokio::sync::Mutex<()>,
}

/// What all tenants share.
pub(crate) struct Base {
    pub(crate) config: Config,
    pub(crate) log: Arc<dyn Log>,
    pub(crate) closed: Latch,
    pub(crate) mail_queued: Notify,
    /// Why the store last failed, until a write works again.
    pub(crate) trouble: Mutex<Option<String>>,
    /// Held while the files are rewritten after an erasure.
    pub(crate) wiping: Mutex<()>,
}

/// Something that happens once, and can be waited for.
#[derive(Default)]
pub(crate) struct Latch {
    set: AtomicBool,
    wake: Notify,
}

struct Closer(Arc<Base>);

/// What one tenant has done since this engine opened.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TenantStats {
    pub tenant: String,
    pub revision: Revision,
    /// Writes that are waiting now.
    pub queued: usize,
    /// Commits that this engine stored.
    pub commits: u64,
    /// The durable transactions that held those commits.
    pub appends: u64,
    /// Writes turned away because the queue was full.
    pub shed: u64,
    /// Live queries that are open now.
    pub live_queries: usize,
}

impl Engine {
    /// Opens the store and replays every tenant's log.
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
        let access = Access::new(config.operator_token.as_deref());
        let base = Base {
            config,
            log,
            closed: Latch::default(),
            mail_queued: Notify::new(),
            trouble: Mutex::default(),
            wiping: Mutex::default(),
        };
        let base = Arc::new(base);
        let inner = Inner {
            base: base.clone(),
            tenants: RwLock::default(),
            access,
            jobs: LocalJobs::default(),
            connectors: Connectors::default(),
            verifying: <_>::default(),
        };
        let engine = Engine { inner: Arc::new(inner), _closer: Some(Arc::new(Closer(base))) };
        engine.stored(maintenance::start).await?;
        if engine.config().background {
            engine.start_background();
        }
        Ok(engine)
    }

    fn start_background(&self) {
        self.spawn(sync::run_schedule);
        self.spawn(mail::run_outbox);
        for tenant in self.inner.all_tenants() {
            tenant.warm();
        }
    }

    /// Ends every feed, finishes the writes that are waiting, and lets go of the store.
    pub async fn close(&self) {
        self.inner.base.closed.set();
        let closing = self.stored(|inner| {
            inner.all_tenants().iter().for_each(|tenant| tenant.writer.drain());
            inner.base.log.close();
            Ok(())
        });
        if let Err(error) = closing.await {
            tracing::warn!(%error, "the store was not closed cleanly");
        }
    }

    /// Whether writes can be stored. Reads work either way.
    pub fn health(&self) -> Result<()> {
        let base = &self.inner.base;
        base.require_open()?;
        base.trouble.lock().as_ref().map_or(Ok(()), |why| Err(Refusal::new(Code::Unavailable, why)))
    }

    /// The time on the engine's clock.
    pub fn now(&self) -> Time {
        self.config().clock.now()
    }

    /// Figures for monitoring, by tenant.
    pub fn stats(&self) -> Vec<TenantStats> {
        let stats = |tenant: &Arc<Tenant>| TenantStats {
            tenant: tenant.id.clone(),
            revision: tenant.published().head.revision,
            queued: tenant.writer.queued(),
            commits: tenant.writer.commits.load(Ordering::Relaxed),
            appends: tenant.writer.appends.load(Ordering::Relaxed),
            shed: tenant.writer.shed.load(Ordering::Relaxed),
            live_queries: tenant.live.open_queries(),
        };
        self.inner.all_tenants().iter().map(stats).collect()
    }

    pub(crate) fn config(&self) -> &Config {
        &self.inner.base.config
    }

    pub(crate) fn tenant_ids(&self) -> Vec<String> {
        self.inner.tenants.read().keys().cloned().collect()
    }

    /// Runs a task until it ends or the engine closes. The engine that it is given does not keep the store open.
    pub(crate) fn spawn<F: Future<Output = ()> + Send + 'static>(&self, task: impl FnOnce(Engine) -> F) {
        let (base, task) = (self.inner.base.clone(), task(Engine { inner: self.inner.clone(), _closer: None }));
        tokio::spawn(async move {
            tokio::select! {
                () = base.closed.wait() => {}
                () = task => {}
            }
        });
    }

    /// Returns once a write through this engine has queued mail since the last call.
    pub(crate) async fn mail_queued(&self) {
        self.inner.base.mail_queued.notified().await;
    }

    /// Runs calls on the log off the async threads.
    pub(crate) async fn stored<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Arc<Inner>) -> orgline_log::Result<T> + Send + 'static,
    ) -> Result<T> {
        let inner = self.inner.clone();
        blocking(move || work(&inner).map_err(refusal)).await
    }
}

impl Inner {
    pub(crate) fn all_tenants(&self) -> Vec<Arc<Tenant>> {
        self.tenants.read().values().cloned().collect()
    }
}

impl Base {
    pub(crate) fn require_open(&self) -> Result<()> {
        if self.closed.is_set() { Err(closed()) } else { Ok(()) }
    }

    /// Makes the engine unhealthy until the store works again.
    pub(crate) fn report(&self, error: &orgline_log::Error) {
        if self.trouble.lock().replace(error.to_string()).is_none() && !self.closed.is_set() {
            tracing::error!(%error, "the store has failed; reads go on, and writes resume when it is back");
        }
    }

    pub(crate) fn recovered(&self) {
        if self.trouble.lock().take().is_some() {
            tracing::info!("the store works again");
        }
    }
}

impl Latch {
    pub(crate) fn set(&self) {
        self.set.store(true, Ordering::SeqCst);
        self.wake.notify_waiters();
    }

    pub(crate) fn is_set(&self) -> bool {
        self.set.load(Ordering::SeqCst)
    }

    pub(crate) async fn wait(&self) {
        let woken = self.wake.notified();
        if !self.is_set() {
            woken.await;
        }
    }
}

impl Drop for Closer {
    fn drop(&mut self) {
        self.0.closed.set();
        self.0.log.close();
    }
}
