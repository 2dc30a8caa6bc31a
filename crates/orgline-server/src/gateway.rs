//! What all routes share.

use crate::{Settings, SettingsError, metrics::Metrics, oidc::Oidc, rate_limit::RateLimit, transfers::Transfers};
use orgline_core::{Code, Refusal};
use orgline_engine::Engine;
use orgline_graphql::{Api, bug};
use std::{
    ops::Deref,
    sync::{Arc, OnceLock},
};
use tokio_util::sync::CancellationToken;

#[derive(Clone)]
pub(crate) struct Gateway(Arc<Shared>);

pub(crate) struct Shared {
    settings: Settings,
    api: Api,
    engine: OnceLock<Engine>,
    pub(crate) oidc: Option<Arc<Oidc>>,
    pub(crate) rate_limit: Option<RateLimit>,
    pub(crate) metrics: Metrics,
    pub(crate) imports: Transfers,
    pub(crate) exports: Transfers,
    /// Take nothing new, and end the streams.
    pub(crate) stopping: CancellationToken,
    /// The grace is over: drop whatever is left.
    pub(crate) halted: CancellationToken,
}

impl Gateway {
    pub(crate) fn new(settings: Settings) -> Result<Gateway, SettingsError> {
        let times = [
            ("the request time-out", settings.request_timeout),
            ("the header time-out", settings.header_timeout),
            ("the keep-alive time", settings.keep_alive),
        ];
        if let Some((name, _)) = times.iter().find(|(_, time)| time.is_zero()) {
            return Err(SettingsError(format!("{name} must be more than zero")));
        }
        Ok(Gateway(Arc::new(Shared {
            api: Api::new(settings.graphql.clone()),
            engine: OnceLock::new(),
            oidc: settings.oidc.clone().map(Oidc::new).transpose()?.map(Arc::new),
            rate_limit: settings.rate_limit.map(RateLimit::new).transpose()?,
            metrics: Metrics::default(),
            imports: Transfers::of("imports"),
            exports: Transfers::of("exports"),
            stopping: CancellationToken::new(),
            halted: CancellationToken::new(),
            settings,
        })))
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn api(&self) -> &Api {
        &self.api
    }

    pub(crate) fn engine(&self) -> Result<&Engine, Refusal> {
        let starting = || Refusal::new(Code::Unavailable, "the server is still reading its log; try again shortly");
        self.engine.get().ok_or_else(starting)
    }

    pub(crate) fn set_engine(&self, engine: Engine) {
        if let Some(oidc) = &self.settings.oidc {
            engine.expect_sign_ins(oidc.person_by);
        }
        self.engine.get_or_init(|| engine);
    }
}

impl Deref for Gateway {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

/// Runs long work off the threads that serve requests.
pub(crate) async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Refusal> {
    let span = tracing::Span::current();
    let joined = tokio::task::spawn_blocking(move || span.in_scope(work)).await;
    joined.map_err(|_| bug("blocking work panicked"))
}
