//! The figures that change with each request.

use super::{Route, sources::Sources};
use axum::http::StatusCode;
use orgline_core::Code;
use orgline_graphql::{Answer, OperationKind};
use prometheus_client::{
    encoding::EncodeLabelSet,
    metrics::{counter::Counter, family::Family, gauge::Gauge, histogram::Histogram},
};
use std::{sync::OnceLock, time::Duration};

/// The upper bounds of the buckets of request times, in seconds.
const BUCKETS: [f64; 12] = [0.0001, 0.00025, 0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 30.0];

type Label = [(&'static str, &'static str); 1];

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
pub(super) struct Outcome {
    route: &'static str,
    status: u16,
}

pub(crate) struct Metrics {
    pub(super) requests: Family<Outcome, Counter>,
    pub(super) durations: Family<Label, Histogram>,
    pub(super) operations: Family<Label, Counter>,
    pub(super) errors: Family<Label, Counter>,
    pub(crate) connections: Open,
    pub(crate) websockets: Open,
    pub(crate) subscriptions: Open,
    pub(super) sources: Sources,
    /// Nearly every request is a GraphQL one that is answered with 200, so its figures are not looked up each time.
    usual: OnceLock<(Counter, Histogram)>,
}

impl Default for Metrics {
    fn default() -> Metrics {
        let metrics = Metrics {
            requests: Family::default(),
            durations: Family::new_with_constructor(|| Histogram::new(BUCKETS)),
            operations: Family::default(),
            errors: Family::default(),
            connections: Open::default(),
            websockets: Open::default(),
            subscriptions: Open::default(),
            sources: Sources::default(),
            usual: OnceLock::new(),
        };
        // These show as 0 from the start, so that a rate sees the first one.
        for kind in [OperationKind::Query, OperationKind::Mutation, OperationKind::Subscription] {
            drop(metrics.operations.get_or_create(&kind_label(kind)));
        }
        for code in Code::ALL {
            drop(metrics.errors.get_or_create(&[("code", code.name())]));
        }
        metrics
    }
}

impl Metrics {
    pub(crate) fn count_request(&self, route: Route, status: StatusCode, elapsed: Duration) {
        let look_up = || {
            let requests = self.requests.get_or_create_owned(&Outcome { route: route.name(), status: status.as_u16() });
            (requests, self.durations.get_or_create_owned(&[("route", route.name())]))
        };
        let is_usual = route == Route::GRAPHQL && status == StatusCode::OK;
        let (requests, durations) = if is_usual { self.usual.get_or_init(look_up) } else { &look_up() };
        requests.inc();
        durations.observe(elapsed.as_secs_f64());
    }

    pub(crate) fn count_operation(&self, kind: OperationKind) {
        self.operations.get_or_create(&kind_label(kind)).inc();
    }

    /// Counts an answer by its first error, if it has one.
    pub(crate) fn count_errors(&self, answer: &Answer) {
        if let Some(code) = answer.code() {
            self.errors.get_or_create(&[("code", code.name())]).inc();
        }
    }
}

fn kind_label(kind: OperationKind) -> Label {
    let name = match kind {
        OperationKind::Query => "query",
        OperationKind::Mutation => "mutation",
        OperationKind::Subscription => "subscription",
    };
    [("kind", name)]
}

/// How many of something are open now.
#[derive(Default)]
pub(crate) struct Open(pub(super) Gauge);

/// One of them, until it is dropped.
pub(crate) struct Held(Gauge);

impl Open {
    pub(crate) fn hold(&self) -> Held {
        self.0.inc();
        Held(self.0.clone())
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.0.dec();
    }
}
