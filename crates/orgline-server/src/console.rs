//! Serves the console and the query explorer from files inside the binary.
//!
//! The files hold no data, so they need no token: the console is an ordinary client of the API.

use axum::{
    Router,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};

/// The console may load only its own files and call only this server, and no string can become markup or script.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

const PAGE: &str = "/console/index.html";

/// Everything under `console/`, as `build.rs` lists it.
static ASSETS: &[Asset] = include!(concat!(env!("OUT_DIR"), "/console_assets.rs"));

struct Asset {
    path: &'static str,
    media_type: &'static str,
    etag: &'static str,
    bytes: &'static [u8],
}

/// `/`, `/graphiql` and the files under `/console/`.
pub(crate) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    ASSETS.iter().fold(Router::new(), |router, asset| {
        let serve = get(move |request: HeaderMap| async move { asset.respond(&request) });
        match asset.path {
            PAGE => router.route("/", serve.clone()).route("/graphiql", serve),
            path => router.route(path, serve),
        }
    })
}

impl Asset {
    fn respond(&self, request: &HeaderMap) -> Response {
        let headers = [
            (header::CONTENT_TYPE, self.media_type),
            (header::ETAG, self.etag),
            // Checked on each use, so that an upgrade never mixes old modules with new ones.
            (header::CACHE_CONTROL, "no-cache"),
            (header::CONTENT_SECURITY_POLICY, POLICY),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (header::REFERRER_POLICY, "no-referrer"),
        ];
        let known = request.get(header::IF_NONE_MATCH).and_then(|tags| tags.to_str().ok()).unwrap_or_default();
        if known.split(',').any(|tag| tag.trim() == self.etag) {
            (StatusCode::NOT_MODIFIED, headers).into_response()
        } else {
            (headers, self.bytes).into_response()
        }
    }
}
