//! Subscriptions as `multipart/mixed`, which Apollo's clients ask for over plain HTTP. async-graphql-axum serves them.
//!
//! Each message is a part with a `payload`, and a quiet stream gets an empty part as a sign of life.
//!
//! A client asks for this with `Accept: multipart/mixed;subscriptionSpec=1.0`.

use super::operation::start;
use crate::{Gateway, headers::unbuffered};
use async_graphql::{Data, Executor};
use async_graphql_axum::GraphQL;
use axum::{
    body::{Body, BodyDataStream, Bytes},
    http::{HeaderValue, Request, header},
    response::Response,
};
use futures_util::{
    StreamExt, TryStreamExt,
    stream::{self, BoxStream},
};
use orgline_core::{Code, Refusal};
use orgline_engine::Session;
use orgline_graphql::{Answer, Prepared};
use parking_lot::Mutex;
use std::{sync::Arc, time::Duration};
use tokio::time::timeout;
use tower::ServiceExt;

/// The one spelling that the library knows.
const ACCEPT: &str = "multipart/mixed;boundary=graphql;subscriptionSpec=1.0";
const BOUNDARY: &[u8] = b"--graphql";
const HEARTBEAT: &[u8] = b"{}";
/// The library takes a message as a tree of values. Building a longer one would hold up other requests.
const SHORT_BYTES: usize = 16 * 1024;

/// A long message on its way round the library, which sends an empty one in its place before it asks for the next.
type LongMessage = Arc<Mutex<Option<Bytes>>>;

pub(super) async fn stream(gateway: &Gateway, session: Session, prepared: Prepared) -> Response {
    // The real request has been read within our limits and admitted, so the service gets one that only picks the mode.
    let mut request = Request::new(Body::from("{}"));
    *request.method_mut() = axum::http::Method::POST;
    request.headers_mut().insert(header::ACCEPT, HeaderValue::from_static(ACCEPT));
    let long_message = LongMessage::default();
    let admitted = Admitted { gateway: gateway.clone(), session, prepared, long_message: long_message.clone() };
    let Ok(response) = GraphQL::new(admitted).oneshot(request).await;
    let put_back = move |chunk: Bytes| match is_message(&chunk) {
        true => long_message.lock().take().unwrap_or(chunk),
        false => chunk,
    };
    let response = response.map(|body| Body::from_stream(body.into_data_stream().map_ok(put_back)));

    let mut response = frame_multipart(response, gateway.settings().keep_alive);
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    unbuffered(response)
}

/// An executor of one operation, whatever it is asked.
#[derive(Clone)]
struct Admitted {
    gateway: Gateway,
    session: Session,
    prepared: Prepared,
    long_message: LongMessage,
}

impl Executor for Admitted {
    async fn execute(&self, _: async_graphql::Request) -> async_graphql::Response {
        self.gateway.api().execute(&self.session, self.prepared.clone()).await.into()
    }

    fn execute_stream(
        &self,
        _: async_graphql::Request,
        _: Option<Arc<Data>>,
    ) -> BoxStream<'static, async_graphql::Response> {
        let answers = start(&self.gateway, &self.session, self.prepared.clone());
        let stopping = self.gateway.stopping.child_token();
        let until_stopped = stream::unfold(Some((answers, stopping)), |state| async move {
            let (mut answers, stopping) = state?;
            match stopping.run_until_cancelled(answers.next()).await {
                Some(answer) => Some((answer?, Some((answers, stopping)))),
                // A plain end would tell the client that nothing more is to come.
                None => Some((stopped(), None)),
            }
        });
        let long_message = self.long_message.clone();
        let to_response = move |answer: Answer| {
            if answer.json().len() <= SHORT_BYTES {
                return answer.into();
            }
            *long_message.lock() = Some(answer.into_json().into());
            async_graphql::Response::default()
        };
        until_stopped.map(to_response).boxed()
    }
}

fn stopped() -> Answer {
    Refusal::new(Code::Unavailable, "the server is stopping; subscribe again, after the last revision seen").into()
}

/// Makes a `multipart/mixed` response of async-graphql-axum follow Apollo's protocol. Any other is left as it is.
///
/// The library sends a part's closing boundary only with the next part, and a client waits for that boundary. It also
/// leaves out the `payload` around each message. A quiet stream gets a heartbeat every `keep_alive`.
pub fn frame_multipart(response: Response, keep_alive: Duration) -> Response {
    let media_type = response.headers().get(header::CONTENT_TYPE);
    if !media_type.is_some_and(|value| value.as_bytes().starts_with(b"multipart/mixed")) {
        return response;
    }
    response.map(|body| {
        let parts = stream::unfold(Some(body.into_data_stream()), move |state| async move {
            let mut chunks = state?;
            match timeout(keep_alive, next_message(&mut chunks)).await {
                Err(_) => Some((Ok(part(&[HEARTBEAT])), Some(chunks))),
                Ok(Some(Ok(json))) => Some((Ok(part(&[b"{\"payload\":", &json, b"}"])), Some(chunks))),
                Ok(Some(Err(error))) => Some((Err(error), None)),
                Ok(None) => Some((Ok(b"--\r\n".to_vec()), None)),
            }
        });
        // A first part at once makes proxies pass the headers on.
        let first = [BOUNDARY, &part(&[HEARTBEAT])].concat();
        Body::from_stream(stream::iter([Ok(first)]).chain(parts))
    })
}

/// The library sends each response as a chunk of its own, between those of its framing and its heartbeats.
fn is_message(chunk: &[u8]) -> bool {
    chunk.starts_with(b"{") && !chunk.starts_with(HEARTBEAT)
}

async fn next_message(chunks: &mut BodyDataStream) -> Option<Result<Bytes, axum::Error>> {
    loop {
        match chunks.next().await? {
            Ok(chunk) if !is_message(&chunk) => {}
            message => return Some(message),
        }
    }
}

/// From just after one boundary to the end of the next.
fn part(json: &[&[u8]]) -> Vec<u8> {
    let mut part = b"\r\nContent-Type: application/json\r\n\r\n".to_vec();
    json.iter().for_each(|piece| part.extend_from_slice(piece));
    part.extend_from_slice(b"\r\n");
    part.extend_from_slice(BOUNDARY);
    part
}
