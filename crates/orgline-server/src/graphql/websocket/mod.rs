//! GraphQL over WebSocket, by the protocol graphql-transport-ws.

mod conversation;
mod message;
mod operations;
mod wire;

use crate::{
    Failure, Gateway,
    sign_in::{Credentials, header},
    socket::Socket,
};
use axum::{
    body::{Body, Bytes},
    http::{
        HeaderMap, HeaderName, HeaderValue, Request,
        header::{ORIGIN, SEC_WEBSOCKET_PROTOCOL},
    },
    response::Response,
};
use hyper::{body::Incoming, upgrade::OnUpgrade};
use hyper_util::rt::TokioIo;
use message::{Close, Received};
use orgline_core::Refusal;
use orgline_engine::Session;
use serde_json::{Map, Value};
use tokio::time::timeout;
use tokio_tungstenite::tungstenite::handshake::server::create_response_with_body;
use tokio_util::sync::CancellationToken;
use tracing::Instrument;
use wire::Wire;

const PROTOCOL: &str = "graphql-transport-ws";

pub(super) fn upgrade(gateway: &Gateway, mut request: Request<Incoming>) -> Result<Response, Failure> {
    gateway.engine()?;
    let mut response = create_response_with_body(&request, Body::empty)
        .map_err(|error| Refusal::invalid(format!("cannot open a WebSocket: {error}")))?;
    let offered = request.headers().get_all(SEC_WEBSOCKET_PROTOCOL).into_iter().filter_map(|list| list.to_str().ok());
    let is_spoken = offered.flat_map(|list| list.split(',')).any(|protocol| protocol.trim() == PROTOCOL);
    if is_spoken {
        response.headers_mut().insert(SEC_WEBSOCKET_PROTOCOL, HeaderValue::from_static(PROTOCOL));
    }
    let upgrade = hyper::upgrade::on(&mut request);
    // Any page may open a WebSocket, and a proxy may sign it in by cookie. So a browser's headers do not count.
    let headers = Some(request.into_parts().0.headers).filter(|headers| !headers.contains_key(ORIGIN));
    tokio::spawn(serve(gateway.clone(), upgrade, is_spoken, headers.unwrap_or_default()).in_current_span());
    Ok(response)
}

async fn serve(gateway: Gateway, upgrade: OnUpgrade, is_spoken: bool, headers: HeaderMap) {
    // The steps before and after the conversation are boxed, so that an idle subscriber does not carry their state.
    let Some(mut wire) = Box::pin(open(upgrade, gateway.settings().max_body_bytes)).await else { return };
    let _counted = gateway.metrics.websockets.hold();
    let stopping = gateway.stopping.child_token();
    let talk = async {
        let close = match Box::pin(greet(&gateway, &mut wire, is_spoken, headers, &stopping)).await {
            Ok(session) => conversation::hold(&gateway, &mut wire, &session, &stopping).await,
            Err(close) => close,
        };
        Box::pin(wire.close(close)).await;
    };
    let halted = async {
        stopping.cancelled().await;
        gateway.halted.cancelled().await;
    };
    tokio::select! {
        biased;
        () = talk => {}
        () = halted => {}
    }
}

async fn open(upgrade: OnUpgrade, max_message: usize) -> Option<Wire> {
    let parts = upgrade.await.ok()?.downcast::<TokioIo<Socket>>().ok()?;
    Some(Wire::new(parts.io.into_inner(), parts.read_buf.to_vec(), max_message).await)
}

/// From the upgrade to `connection_ack`.
async fn greet(
    gateway: &Gateway,
    wire: &mut Wire,
    is_spoken: bool,
    headers: HeaderMap,
    stopping: &CancellationToken,
) -> Result<Session, Close> {
    if !is_spoken {
        return Err(Close::wrong_protocol());
    }
    let waited = stopping.run_until_cancelled(timeout(gateway.settings().header_timeout, init_payload(wire))).await;
    let payload = waited.ok_or_else(Close::stopping)?.map_err(|_| Close::init_timeout())??;
    let session = sign_in(gateway, payload, &headers).await?;
    wire.trust();
    wire.send(message::ACK).await?;
    Ok(session)
}

async fn init_payload(wire: &mut Wire) -> Result<Option<Bytes>, Close> {
    loop {
        match wire.receive().await? {
            Received::Init(payload) => return Ok(payload),
            Received::Ping => wire.send(message::PONG).await?,
            Received::Subscribe { .. } => return Err(Close::not_initialised()),
            Received::SignOfLife | Received::Complete { .. } => {}
        }
    }
}

async fn sign_in(gateway: &Gateway, payload: Option<Bytes>, headers: &HeaderMap) -> Result<Session, Failure> {
    let parameters = parameters(payload)?;
    let value_of = |name: &HeaderName| match parameters.iter().find(|(key, _)| key.eq_ignore_ascii_case(name.as_str()))
    {
        Some((_, value)) => Ok(Some(value.as_str())),
        None => header(headers, name),
    };
    let credentials = Credentials::read(value_of)?;
    gateway.admit(&credentials).await
}

/// The payload's entries as text. Some clients nest them under `headers`.
fn parameters(payload: Option<Bytes>) -> Result<Vec<(String, String)>, Refusal> {
    let Some(payload) = payload else { return Ok(Vec::new()) };
    let mut entries: Map<String, Value> = serde_json::from_slice(&payload)
        .map_err(|_| Refusal::invalid("the payload of connection_init nests too deeply, or holds a broken value"))?;
    let nested = match entries.remove("headers") {
        Some(Value::Object(nested)) => nested,
        _ => Map::new(),
    };
    let as_text = |(key, value)| match value {
        Value::Null => None,
        Value::String(text) => (!text.is_empty()).then_some((key, text)),
        other => Some((key, other.to_string())),
    };
    Ok(entries.into_iter().chain(nested).filter_map(as_text).collect())
}
