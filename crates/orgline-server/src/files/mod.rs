//! Organisations and reports as files: upload and download.

mod export;
mod import;
mod report;

use crate::Gateway;
use axum::{
    Router,
    routing::{get, post},
};

pub(crate) fn routes() -> Router<Gateway> {
    Router::new()
        .route("/import", post(import::upload))
        .route("/import/columns", post(import::columns))
        .route("/export", get(export::download))
        .route("/report/{name}", get(report::download))
}
