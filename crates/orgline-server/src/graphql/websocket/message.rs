//! The messages and close codes of graphql-transport-ws.
//!
//! ```text
//! 1001  The server is stopping, or its pings went unanswered for the request timeout.
//! 1009  A message is larger than a body may be, or over 64 KiB came before connection_ack.
//! 1013  Sign-in must wait: for the rate limit, Orgline-Min-Revision or an unreachable OIDC issuer.
//! 4400  A message is malformed.
//! 4401  subscribe came before connection_init.
//! 4403  The token is missing or wrong, or has since been revoked or has expired.
//! 4406  The client asked for another subprotocol.
//! 4408  No connection_init came within the header timeout.
//! 4409  An operation's id is in use.
//! 4429  A second connection_init came.
//! ```
//!
//! The keys in the payload of `connection_init` match in any letter case.

use crate::Failure;
use axum::body::Bytes;
use orgline_core::Code;
use orgline_graphql::Answer;
use serde::Deserialize;
use serde_json::value::RawValue;
use tokio_tungstenite::tungstenite::protocol::CloseFrame;

const MAX_ID_BYTES: usize = 256;
/// What a close frame has room for.
const MAX_REASON_BYTES: usize = 123;

pub(super) const ACK: &[u8] = br#"{"type":"connection_ack"}"#;
pub(super) const PONG: &[u8] = br#"{"type":"pong"}"#;

/// What a client sends. Payloads are still JSON.
pub(super) enum Received {
    Init(Option<Bytes>),
    Ping,
    /// A pong, or a control frame.
    SignOfLife,
    Subscribe {
        id: String,
        payload: Bytes,
    },
    Complete {
        id: String,
    },
}

#[derive(Deserialize)]
struct Envelope<'a> {
    #[serde(rename = "type")]
    kind: String,
    id: Option<String>,
    #[serde(borrow)]
    payload: Option<&'a RawValue>,
}

impl Received {
    pub(super) fn parse(json: &Bytes) -> Result<Received, Close> {
        let envelope = json.trim_ascii_start().starts_with(b"{").then(|| serde_json::from_slice(json).ok()).flatten();
        // The parser's own message could quote a token.
        let Envelope { kind, id, payload } = envelope
            .ok_or_else(|| Close::bad_request("A message must be a JSON object with a type, and its id a string"))?;
        let payload = payload.map(|payload| json.slice_ref(payload.get().as_bytes()));
        if payload.as_ref().is_some_and(|payload| !payload.starts_with(b"{")) {
            return Err(Close::bad_request("A payload must be an object"));
        }
        let id = || {
            let id = id.filter(|id| (1..=MAX_ID_BYTES).contains(&id.len()));
            id.ok_or_else(|| Close::bad_request(format!("This message needs an id of 1 to {MAX_ID_BYTES} bytes")))
        };
        Ok(match kind.as_str() {
            "connection_init" => Received::Init(payload),
            "ping" => Received::Ping,
            "pong" => Received::SignOfLife,
            "subscribe" => {
                let payload = payload.ok_or_else(|| Close::bad_request("A subscribe message needs a payload"))?;
                Received::Subscribe { id: id()?, payload }
            }
            "complete" => Received::Complete { id: id()? },
            _ => {
                return Err(Close::bad_request(
                    "A client may send connection_init, subscribe, complete, ping and pong",
                ));
            }
        })
    }
}

pub(super) fn next(id: &str, answer: &Answer) -> Vec<u8> {
    about(id, "next", Some(answer.json()))
}

pub(super) fn error(id: &str, answer: &Answer) -> Vec<u8> {
    about(id, "error", Some(&serde_json::to_vec(answer.errors()).expect("errors are plain data")))
}

pub(super) fn complete(id: &str) -> Vec<u8> {
    about(id, "complete", None)
}

fn about(id: &str, kind: &str, payload: Option<&[u8]>) -> Vec<u8> {
    let mut json = Vec::with_capacity(48 + id.len() + payload.map_or(0, <[u8]>::len));
    json.extend_from_slice(br#"{"id":"#);
    serde_json::to_writer(&mut json, id).expect("text serialises into memory");
    json.extend_from_slice(br#","type":""#);
    json.extend_from_slice(kind.as_bytes());
    json.push(b'"');
    if let Some(payload) = payload {
        json.extend_from_slice(br#","payload":"#);
        json.extend_from_slice(payload);
    }
    json.push(b'}');
    json
}

/// How a socket ends: with a close frame, or without one when the client is gone.
pub(super) struct Close(pub(super) Option<CloseFrame>);

impl Close {
    pub(super) const GONE: Close = Close(None);

    fn new(code: u16, reason: impl AsRef<str>) -> Close {
        let reason = reason.as_ref();
        Close(Some(CloseFrame {
            code: code.into(),
            reason: reason[..reason.floor_char_boundary(MAX_REASON_BYTES)].into(),
        }))
    }

    pub(super) fn stopping() -> Close {
        Close::new(1001, "The server is stopping")
    }

    pub(super) fn silent() -> Close {
        Close::new(1001, "No answer to pings")
    }

    pub(super) fn broken_frame() -> Close {
        Close::new(1002, "Not a valid WebSocket frame")
    }

    pub(super) fn too_large(limit: usize) -> Close {
        Close::new(1009, format!("This message is limited to {limit} bytes"))
    }

    pub(super) fn bad_request(reason: impl AsRef<str>) -> Close {
        Close::new(4400, reason)
    }

    pub(super) fn not_initialised() -> Close {
        Close::new(4401, "Unauthorized")
    }

    pub(super) fn wrong_protocol() -> Close {
        Close::new(4406, "Subprotocol not acceptable")
    }

    pub(super) fn init_timeout() -> Close {
        Close::new(4408, "Connection initialisation timeout")
    }

    pub(super) fn duplicate(id: &str) -> Close {
        Close::new(4409, format!("Subscriber for {id} already exists"))
    }

    pub(super) fn second_init() -> Close {
        Close::new(4429, "Too many initialisation requests")
    }
}

impl From<Failure> for Close {
    fn from(Failure { refusal, .. }: Failure) -> Close {
        let code = match refusal.code {
            Code::Invalid => 4400,
            // "Try again later", which clients do.
            Code::Unavailable | Code::Limit => 1013,
            _ => 4403,
        };
        Close::new(code, refusal.message)
    }
}
