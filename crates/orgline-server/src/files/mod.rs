//! Organisations as files: upload and download.

mod export;
mod import;

use crate::{Failure, Gateway};
use axum::{
    Router,
    http::{HeaderValue, StatusCode, header},
    response::Response,
    routing::{get, post},
};
use orgline_core::Code;
use std::{sync::Arc, time::Duration};
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    time::timeout,
};

/// Each holds a whole file in memory.
const AT_ONCE: usize = 4;

pub(crate) fn routes() -> Router<Gateway> {
    Router::new().route("/import", post(import::upload)).route("/export", get(export::download))
}

/// Who may upload or export now.
pub(crate) struct Turns {
    imports: Arc<Semaphore>,
    exports: Arc<Semaphore>,
}

impl Default for Turns {
    fn default() -> Turns {
        Turns { imports: Arc::new(Semaphore::new(AT_ONCE)), exports: Arc::new(Semaphore::new(AT_ONCE)) }
    }
}

async fn wait_turn(turns: &Arc<Semaphore>, what: &str, patience: Duration) -> Result<OwnedSemaphorePermit, Failure> {
    timeout(patience, turns.clone().acquire_owned()).await.ok().and_then(Result::ok).ok_or_else(|| {
        let message = format!("the server is limited to {AT_ONCE} {what} at a time; try again shortly");
        Failure::new(StatusCode::TOO_MANY_REQUESTS, Code::Limit, message)
    })
}

/// Makes a browser save the response. Only what is safe in a header and in any file system is kept of the name.
pub(crate) fn attachment(mut response: Response, name: &str) -> Response {
    let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric() && !"-.".contains(letter), "_");
    let disposition =
        HeaderValue::try_from(format!("attachment; filename=\"{name}\"")).expect("the name is plain ASCII");
    response.headers_mut().insert(header::CONTENT_DISPOSITION, disposition);
    response
}
