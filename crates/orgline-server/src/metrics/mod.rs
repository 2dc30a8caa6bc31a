//! What the server counts. Every label comes from a fixed list, so no request can grow the memory held here.

mod report;

use axum::http::StatusCode;
use orgline_core::Code;
use orgline_graphql::{Answer, OperationKind};
use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::Duration,
};

/// The upper bounds of the buckets of request times, in microseconds.
const BUCKETS: [u64; 12] =
    [100, 250, 1_000, 2_500, 10_000, 25_000, 100_000, 250_000, 1_000_000, 2_500_000, 10_000_000, 30_000_000];
const STATUSES: usize = 600;
const KINDS: [(OperationKind, &str); 3] = [
    (OperationKind::Query, "query"),
    (OperationKind::Mutation, "mutation"),
    (OperationKind::Subscription, "subscription"),
];

/// A kind of request, known by the first part of its path.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Route(usize);

impl Route {
    pub(crate) const GRAPHQL: Route = Route(0);
    const NAMES: [&str; 14] = [
        "graphql", "import", "export", "backup", "restore", "healthz", "readyz", "metrics", "console", "graphiql",
        "everydo", "workplus", "easemob", "other",
    ];

    pub(crate) fn of(path: &str) -> Route {
        let name = match path {
            "/graphql" | "/graphql/" => return Route::GRAPHQL,
            "/" => "console",
            _ => path.split('/').nth(1).filter(|name| *name != "graphql").unwrap_or_default(),
        };
        Route(Route::NAMES.iter().position(|known| *known == name).unwrap_or(Route::NAMES.len() - 1))
    }

    pub(crate) fn name(self) -> &'static str {
        Route::NAMES[self.0]
    }
}

pub(crate) struct Metrics {
    routes: Vec<Requests>,
    operations: [AtomicU64; KINDS.len()],
    errors: [AtomicU64; Code::ALL.len()],
    pub(crate) connections: Gauge,
    pub(crate) websockets: Gauge,
    pub(crate) subscriptions: Gauge,
}

struct Requests {
    by_status: [AtomicU64; STATUSES],
    /// The last is for those above every bound.
    by_time: [AtomicU64; BUCKETS.len() + 1],
    nanos: AtomicU64,
}

impl Default for Metrics {
    fn default() -> Metrics {
        let requests = |_| Requests { by_status: zeros(), by_time: zeros(), nanos: AtomicU64::new(0) };
        Metrics {
            routes: Route::NAMES.iter().map(requests).collect(),
            operations: zeros(),
            errors: zeros(),
            connections: Gauge::default(),
            websockets: Gauge::default(),
            subscriptions: Gauge::default(),
        }
    }
}

impl Metrics {
    pub(crate) fn count_request(&self, route: Route, status: StatusCode, elapsed: Duration) {
        let (requests, nanos) = (&self.routes[route.0], elapsed.as_nanos() as u64);
        add_one(&requests.by_status, Some(status.as_u16().into()));
        add_one(&requests.by_time, Some(BUCKETS.partition_point(|micros| micros * 1000 < nanos)));
        requests.nanos.fetch_add(nanos, Relaxed);
    }

    pub(crate) fn count_operation(&self, kind: OperationKind) {
        add_one(&self.operations, KINDS.iter().position(|(known, _)| *known == kind));
    }

    /// Counts an answer by its first error, if it has one.
    pub(crate) fn count_errors(&self, answer: &Answer) {
        add_one(&self.errors, answer.code().and_then(|code| Code::ALL.iter().position(|known| *known == code)));
    }
}

fn zeros<const N: usize>() -> [AtomicU64; N] {
    [const { AtomicU64::new(0) }; N]
}

fn add_one(counters: &[AtomicU64], at: Option<usize>) {
    if let Some(counter) = at.and_then(|at| counters.get(at)) {
        counter.fetch_add(1, Relaxed);
    }
}

/// How many of something there are now.
#[derive(Default)]
pub(crate) struct Gauge(Arc<()>);

/// One of them, until it is dropped.
pub(crate) struct Held {
    _share: Arc<()>,
}

impl Gauge {
    pub(crate) fn hold(&self) -> Held {
        Held { _share: self.0.clone() }
    }

    fn count(&self) -> usize {
        Arc::strong_count(&self.0) - 1
    }
}
