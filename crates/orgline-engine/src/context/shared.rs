//! The open log, with its settings and its health.

use super::{Config, Latch, Result, blocking, closed, refusal};
use orgline_core::{Code, Field, Refusal, Time};
use orgline_log::Log;
use parking_lot::Mutex;
use std::sync::Arc;
use tokio::sync::Notify;

/// What all tenants share.
pub(crate) struct Context {
    pub(crate) config: Config,
    pub(crate) log: Arc<dyn Log>,
    pub(crate) closed: Latch,
    /// Told when a write has queued mail.
    pub(crate) mail_queued: Notify,
    /// Held while the files are rewritten after an erasure.
    pub(crate) wiping: Mutex<()>,
    /// Held while a log is verified.
    pub(crate) verifying: tokio::sync::Mutex<()>,
    /// The field that people sign in by, if they do.
    pub(crate) sign_in_key: Mutex<Option<Field>>,
    /// Why the store last failed, until a write works again.
    trouble: Mutex<Option<String>>,
}

impl Context {
    pub(crate) fn new(config: Config, log: Arc<dyn Log>) -> Context {
        Context {
            config,
            log,
            closed: Latch::default(),
            mail_queued: Notify::new(),
            wiping: Mutex::default(),
            verifying: tokio::sync::Mutex::default(),
            sign_in_key: Mutex::default(),
            trouble: Mutex::default(),
        }
    }

    pub(crate) fn now(&self) -> Time {
        self.config.clock.now()
    }

    /// Runs calls on the log off the async threads.
    pub(crate) async fn stored<T: Send + 'static>(
        &self,
        work: impl FnOnce(&dyn Log) -> orgline_log::Result<T> + Send + 'static,
    ) -> Result<T> {
        let log = self.log.clone();
        blocking(move || work(&*log).map_err(refusal)).await
    }

    /// Runs a task until it ends or the engine closes.
    pub(crate) fn spawn(self: &Arc<Context>, task: impl Future<Output = ()> + Send + 'static) {
        let context = self.clone();
        tokio::spawn(async move {
            tokio::select! {
                () = context.closed.wait() => {}
                () = task => {}
            }
        });
    }

    /// Whether writes can be stored.
    pub(crate) fn health(&self) -> Result<()> {
        self.require_open()?;
        self.trouble.lock().as_ref().map_or(Ok(()), |why| Err(Refusal::new(Code::Unavailable, why)))
    }

    pub(crate) fn is_troubled(&self) -> bool {
        self.trouble.lock().is_some()
    }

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

/// Closes the store when it is dropped. The engine's own background tasks hold none, so they do not keep it open.
pub(crate) struct KeepOpen(pub(crate) Arc<Context>);

impl Drop for KeepOpen {
    fn drop(&mut self) {
        self.0.closed.set();
        self.0.log.close();
    }
}
