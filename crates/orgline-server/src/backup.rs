//! The whole store, out and in, as a stream that is never held in memory.

use crate::{
    Failure, Gateway,
    body::{next_chunk_within, require_plain},
    failure::{JSON, respond},
    headers::attachment,
    parameters::Parameters,
};
use axum::{
    Router,
    body::{Body, Bytes},
    extract::State,
    http::{HeaderMap, StatusCode},
    response::Response,
    routing::{get, post},
};
use futures_util::TryStreamExt;
use jiff::Timestamp;
use serde_json::json;
use std::{
    future::pending,
    io::{self, Read},
    pin::pin,
};
use tokio::sync::mpsc;

pub(crate) fn routes() -> Router<Gateway> {
    Router::new().route("/backup", get(backup)).route("/restore", post(restore))
}

async fn backup(
    State(gateway): State<Gateway>,
    parameters: Parameters,
    headers: HeaderMap,
) -> Result<Response, Failure> {
    let session = gateway.sign_in(&headers).await?;
    session.require_operator()?;
    parameters.finish("none")?;
    // A failure on the way breaks the connection, and `restore` refuses a file that lacks its end.
    let chunks = session.backup().await?.inspect_err(|cause| tracing::error!(%cause, "a backup broke off"));
    tracing::info!("sending a backup");
    let response = respond(StatusCode::OK, "application/octet-stream", Body::from_stream(chunks));
    Ok(attachment(response, &format!("orgline-{}.backup", Timestamp::now().strftime("%Y%m%dT%H%M%SZ"))))
}

async fn restore(
    State(gateway): State<Gateway>,
    mut parameters: Parameters,
    headers: HeaderMap,
    mut body: Body,
) -> Result<Response, Failure> {
    let session = gateway.sign_in(&headers).await?;
    session.require_operator()?;
    let up_to = parameters.revision("upTo")?;
    parameters.finish("upTo")?;
    require_plain(&headers)?;

    let (sender, chunks) = mpsc::channel(4);
    let mut broken = None;
    let restored = {
        let receive = pin!(async {
            loop {
                match next_chunk_within(&mut body, gateway.settings().request_timeout).await {
                    Ok(Some(chunk)) => drop(sender.send(chunk).await),
                    end => break broken = end.err(),
                }
            }
            // The engine now reads the end, and refuses a backup that is cut short.
            drop(sender);
            pending().await
        });
        tokio::select! {
            restored = session.restore(Upload { chunks, current: Bytes::new() }, up_to) => restored,
            never = receive => never,
        }
    };
    let heads = restored.map_err(|refusal| broken.unwrap_or(refusal.into()))?;
    tracing::info!(tenants = heads.len(), "restored a backup");
    let heads = heads
        .iter()
        .map(|head| json!({ "tenant": head.tenant, "revision": head.revision, "hash": head.hash.to_string() }));
    Ok(respond(StatusCode::OK, JSON, json!({ "restored": heads.collect::<Vec<_>>() }).to_string()))
}

/// A request's body, for a thread that may block.
struct Upload {
    chunks: mpsc::Receiver<Bytes>,
    current: Bytes,
}

impl Read for Upload {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.is_empty() {
            let Some(chunk) = self.chunks.blocking_recv() else { return Ok(0) };
            self.current = chunk;
        }
        let part = self.current.split_to(buffer.len().min(self.current.len()));
        buffer[..part.len()].copy_from_slice(&part);
        Ok(part.len())
    }
}
