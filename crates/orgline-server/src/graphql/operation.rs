//! Checking and starting an operation, the same way on every transport.

use crate::{Gateway, gateway::off_thread};
use axum::body::Bytes;
use futures_util::{FutureExt, Stream, StreamExt, stream};
use orgline_engine::Session;
use orgline_graphql::{Answer, OperationKind, Prepared};

/// A larger request takes long enough to read and check that it would hold up others.
const SMALL_REQUEST: usize = 8 * 1024;

/// Why a request cannot run.
pub(super) enum Refused {
    /// It is not a GraphQL request at all.
    Malformed(Answer),
    /// Its document or its variables are wrong, or over a limit.
    Invalid(Answer),
}

type Reader = fn(&[u8]) -> Result<orgline_graphql::Request, Answer>;

pub(super) async fn prepare(gateway: &Gateway, bytes: Bytes, read: Reader) -> Result<Prepared, Refused> {
    let prepare = move |gateway: &Gateway, bytes: &[u8]| {
        gateway.api().prepare(read(bytes).map_err(Refused::Malformed)?).map_err(Refused::Invalid)
    };
    let prepared = if bytes.len() <= SMALL_REQUEST {
        prepare(gateway, &bytes)
    } else {
        let gateway = gateway.clone();
        let prepared = off_thread(move || prepare(&gateway, &bytes)).await;
        prepared.unwrap_or_else(|refusal| Err(Refused::Invalid(refusal.into())))
    };
    match &prepared {
        Ok(prepared) => gateway.metrics.count_operation(prepared.kind()),
        Err(Refused::Malformed(answer) | Refused::Invalid(answer)) => gateway.metrics.count_errors(answer),
    }
    prepared
}

/// The answers of any operation. A subscription has begun when this returns, so it sees every later commit.
pub(super) fn start(
    gateway: &Gateway,
    session: &Session,
    prepared: Prepared,
) -> impl Stream<Item = Answer> + Unpin + use<> {
    let held = (prepared.kind() == OperationKind::Subscription).then(|| gateway.metrics.subscriptions.hold());
    let mut answers = gateway.api().subscribe(session, prepared).fuse();
    let first = held.as_ref().and_then(|_| tokio::task::unconstrained(answers.next()).now_or_never().flatten());
    // The stream outlives the handler of its request, so it takes that one's span along.
    let span = tracing::Span::current();
    let later = stream::poll_fn(move |context| span.in_scope(|| answers.poll_next_unpin(context)));
    let gateway = gateway.clone();
    stream::iter(first).chain(later).inspect(move |answer| {
        let _counted_while_it_runs = &held;
        gateway.metrics.count_errors(answer);
    })
}
