//! Reads request bodies, within limits of size and time.

use crate::{Failure, Gateway};
use axum::{
    body::{Bytes, HttpBody},
    http::{HeaderMap, StatusCode, header},
};
use http_body_util::BodyExt;
use orgline_core::{Code, Refusal};
use std::time::Duration;
use tokio::time::timeout;

/// What a client may send before it has signed in.
pub(crate) const STRANGER_BYTES: usize = 64 * 1024;

/// The body of a request, from hyper or from the router.
pub(crate) trait RequestBody: HttpBody<Data = Bytes> + Unpin {}
impl<B: HttpBody<Data = Bytes> + Unpin> RequestBody for B {}

impl Gateway {
    /// An ordinary body, which must arrive whole within the request time-out.
    pub(crate) async fn read_body(&self, mut body: impl RequestBody) -> Result<Bytes, Failure> {
        let (limit, patience) = (self.settings().max_body_bytes, self.settings().request_timeout);
        let read = async {
            check_size("a request body", body.size_hint().lower(), limit)?;
            let first = next_chunk(&mut body).await?.unwrap_or_default();
            // Most bodies come in one piece, which needs no copy.
            if body.is_end_stream() && first.len() <= limit {
                return Ok(first);
            }
            gather(body, first.into(), "a request body", limit, patience).await.map(Bytes::from)
        };
        timeout(patience, read).await.unwrap_or_else(|_| Err(too_slow(patience)))
    }

    /// The whole body, or else the chunks of it that first come to more than [`STRANGER_BYTES`].
    pub(crate) async fn read_start(&self, body: &mut impl RequestBody) -> Result<Vec<u8>, Failure> {
        let (limit, patience) = (self.settings().max_body_bytes, self.settings().request_timeout);
        check_size("a request body", body.size_hint().lower(), limit)?;
        let read = async {
            let mut start = Vec::new();
            while start.len() <= STRANGER_BYTES
                && let Some(chunk) = next_chunk(body).await?
            {
                start.extend_from_slice(&chunk);
            }
            Ok(start)
        };
        timeout(patience, read).await.unwrap_or_else(|_| Err(too_slow(patience)))
    }

    /// A file, which may take any time while it keeps coming.
    pub(crate) async fn read_file(&self, body: impl RequestBody) -> Result<Vec<u8>, Failure> {
        let limit = self.settings().max_import_bytes;
        check_size("an import", body.size_hint().lower(), limit)?;
        gather(body, Vec::new(), "an import", limit, self.settings().request_timeout).await
    }
}

/// Memory grows with the bytes that have come, never with the length that was announced.
async fn gather(
    mut body: impl RequestBody,
    mut bytes: Vec<u8>,
    what: &str,
    limit: usize,
    patience: Duration,
) -> Result<Vec<u8>, Failure> {
    check_size(what, bytes.len() as u64, limit)?;
    while let Some(chunk) = next_chunk_within(&mut body, patience).await? {
        check_size(what, (bytes.len() + chunk.len()) as u64, limit)?;
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

pub(crate) async fn next_chunk_within(
    body: &mut impl RequestBody,
    patience: Duration,
) -> Result<Option<Bytes>, Failure> {
    timeout(patience, next_chunk(body)).await.unwrap_or_else(|_| Err(too_slow(patience)))
}

async fn next_chunk(body: &mut impl RequestBody) -> Result<Option<Bytes>, Failure> {
    match body.frame().await {
        Some(Ok(frame)) => Ok(Some(frame.into_data().unwrap_or_default())),
        Some(Err(_)) => Err(Refusal::invalid("the request body broke off before its end").into()),
        None => Ok(None),
    }
}

/// Refuses a body that is not the plain bytes of the thing itself.
pub(crate) fn require_plain(headers: &HeaderMap) -> Result<(), Failure> {
    let is_form = |value: &[u8]| value.get(..10).is_some_and(|start| start.eq_ignore_ascii_case(b"multipart/"));
    if headers.get(header::CONTENT_TYPE).is_some_and(|value| is_form(value.as_bytes())) {
        return Err(unsupported("send the file itself as the body, not in a form: with curl, --data-binary @FILE"));
    }
    require_uncompressed(headers)
}

pub(crate) fn require_uncompressed(headers: &HeaderMap) -> Result<(), Failure> {
    match headers.get(header::CONTENT_ENCODING) {
        Some(coding) if coding != "identity" => Err(unsupported("send the request body without a Content-Encoding")),
        _ => Ok(()),
    }
}

pub(crate) fn unsupported(message: &str) -> Failure {
    Failure::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, Code::Invalid, message)
}

fn check_size(what: &str, size: u64, limit: usize) -> Result<(), Failure> {
    if size <= limit as u64 {
        return Ok(());
    }
    Err(Failure::new(StatusCode::PAYLOAD_TOO_LARGE, Code::Limit, format!("{what} is limited to {limit} bytes")))
}

fn too_slow(patience: Duration) -> Failure {
    let message = format!("the request body did not arrive within the time limit of {patience:?}");
    Failure::new(StatusCode::REQUEST_TIMEOUT, Code::Limit, message)
}
