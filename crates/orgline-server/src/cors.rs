//! Lets the pages of listed origins call the server.

use crate::{
    SettingsError,
    headers::{REQUEST_ID, REVISION, WARNING},
};
use axum::http::{HeaderValue, Method, header};
use reqwest::Url;
use std::time::Duration;
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

/// The most that Chromium allows.
const PREFLIGHT_LIFE: Duration = Duration::from_secs(2 * 3600);

pub(crate) fn layer(origins: &[String]) -> Result<Option<CorsLayer>, SettingsError> {
    if origins.is_empty() {
        return Ok(None);
    }
    let listed = origins.iter().filter(|origin| *origin != "*").map(|origin| as_browsers_send(origin));
    let listed = listed.collect::<Result<Vec<_>, _>>()?;
    let allowed = if listed.len() < origins.len() { AllowOrigin::any() } else { AllowOrigin::list(listed) };
    let layer = CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods([Method::GET, Method::POST, Method::PUT, Method::DELETE])
        // Client libraries and tracers add headers of their own, and no header but the token grants anything.
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([REVISION, WARNING, REQUEST_ID, header::RETRY_AFTER, header::CONTENT_DISPOSITION])
        .max_age(PREFLIGHT_LIFE);
    Ok(Some(layer))
}

/// Browsers send an origin in lower case, with no default port and no final slash.
fn as_browsers_send(origin: &str) -> Result<HeaderValue, SettingsError> {
    let is_origin = |url: &Url| {
        let is_bare = matches!(url.path(), "" | "/") && url.query().is_none() && url.username().is_empty();
        is_bare && url.host_str().is_some_and(|host| !host.contains('*'))
    };
    let spell = |url: Url| {
        let port = url.port().map(|port| format!(":{port}")).unwrap_or_default();
        HeaderValue::try_from(format!("{}://{}{port}", url.scheme(), url.host_str()?)).ok()
    };
    Url::parse(origin).ok().filter(is_origin).and_then(spell).ok_or_else(|| {
        SettingsError(format!(
            "{origin:?} is not a CORS origin; give a scheme and one host, such as https://app.example.com, or * for all"
        ))
    })
}
