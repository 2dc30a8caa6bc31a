//! Server-sent events, as graphql-sse's "distinct connections" mode has them.
//!
//! When its token is revoked or expires, a stream ends with an UNAUTHENTICATED error.

use super::operation::start;
use crate::{Gateway, failure::respond, headers::unbuffered};
use axum::{body::Body, http::StatusCode, response::Response};
use futures_util::{StreamExt, stream};
use orgline_engine::Session;
use orgline_graphql::{Answer, OperationKind, Prepared};
use std::convert::Infallible;
use tokio::time::sleep;

const COMPLETE: &[u8] = b"event: complete\ndata:\n\n";
const SIGN_OF_LIFE: &[u8] = b":\n\n";

/// The protocol reports a bad document inside the stream, because `EventSource` cannot read the body of a 400.
pub(super) fn refusal(answer: &Answer) -> Response {
    response(last(answer).into())
}

/// The next answer is computed only once the connection has taken the one before, so nothing queues.
pub(super) fn stream(gateway: &Gateway, session: Session, prepared: Prepared) -> Response {
    let is_subscription = prepared.kind() == OperationKind::Subscription;
    let keep_alive = gateway.settings().keep_alive;
    let stopping = gateway.stopping.child_token();
    let answers = start(gateway, &session, prepared);
    let interruption = Box::pin(async move {
        tokio::select! {
            biased;
            // With no `complete`, a client reconnects.
            () = stopping.cancelled() => None,
            refusal = session.ended() => Some(last(&refusal.into())),
        }
    });
    let events = stream::unfold(Some((answers, interruption)), move |state| async move {
        let (mut answers, mut interruption) = state?;
        let event = tokio::select! {
            biased;
            // A mutation that revokes its own token is still answered.
            farewell = &mut interruption, if is_subscription => return Some((farewell?, None)),
            answer = answers.next() => match answer {
                Some(answer) => next(&answer),
                None => return Some((COMPLETE.to_vec(), None)),
            },
            () = sleep(keep_alive) => SIGN_OF_LIFE.to_vec(),
        };
        Some((event, Some((answers, interruption))))
    });
    // A first line at once makes proxies pass the headers on.
    response(Body::from_stream(stream::iter([SIGN_OF_LIFE.to_vec()]).chain(events).map(Ok::<_, Infallible>)))
}

/// Compact JSON holds no line break, so an answer is one `data` line.
fn next(answer: &Answer) -> Vec<u8> {
    [b"event: next\ndata: ", answer.json(), b"\n\n"].concat()
}

fn last(answer: &Answer) -> Vec<u8> {
    [&next(answer), COMPLETE].concat()
}

fn response(body: Body) -> Response {
    unbuffered(respond(StatusCode::OK, "text/event-stream; charset=utf-8", body))
}
