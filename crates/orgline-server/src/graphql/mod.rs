//! `/graphql`: one route, three transports.

mod accept;
mod events;
mod http;
mod websocket;

use crate::{
    Gateway,
    gateway::{off_thread, unfinished},
};
use axum::{
    body::Bytes,
    http::{HeaderName, Request, header},
    response::{IntoResponse, Response},
};
use futures_util::{FutureExt, Stream, StreamExt, stream};
use hyper::body::Incoming;
use orgline_engine::Session;
use orgline_graphql::{Answer, OperationKind, Prepared};
use std::panic::AssertUnwindSafe;

/// The revision that a query read, or the latest after a mutation.
pub(crate) const REVISION: HeaderName = HeaderName::from_static("orgline-revision");

/// A larger request takes long enough to read and check that it would hold up others.
const SMALL_REQUEST: usize = 8 * 1024;

pub(crate) async fn answer(gateway: &Gateway, request: Request<Incoming>) -> Response {
    let upgrade = request.headers().get(header::UPGRADE);
    let answered = if upgrade.is_some_and(|protocol| protocol.as_bytes().eq_ignore_ascii_case(b"websocket")) {
        websocket::upgrade(gateway, request)
    } else {
        http::answer(gateway, request).await
    };
    answered.unwrap_or_else(IntoResponse::into_response)
}

/// Why a request cannot run.
enum Refused {
    /// It is not a GraphQL request at all.
    Malformed(Answer),
    /// Its document or its variables are wrong, or over a limit.
    Invalid(Answer),
}

type Reader = fn(&[u8]) -> Result<orgline_graphql::Request, Answer>;

async fn prepare(gateway: &Gateway, bytes: Bytes, read: Reader) -> Result<Prepared, Refused> {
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
fn start(gateway: &Gateway, session: &Session, prepared: Prepared) -> impl Stream<Item = Answer> + Unpin + use<> {
    let held = (prepared.kind() == OperationKind::Subscription).then(|| gateway.metrics.subscriptions.hold());
    // A stream that died without a last answer would leave its client waiting for ever.
    let answers = AssertUnwindSafe(gateway.api().subscribe(session, prepared)).catch_unwind();
    let mut answers = answers.map(|answer| answer.unwrap_or_else(|_| unfinished().into())).fuse();
    let first = held.as_ref().and_then(|_| tokio::task::unconstrained(answers.next()).now_or_never().flatten());
    let gateway = gateway.clone();
    stream::iter(first).chain(answers).inspect(move |answer| {
        let _counted_while_it_runs = &held;
        gateway.metrics.count_errors(answer);
    })
}
