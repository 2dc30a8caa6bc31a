//! Which request goes where, and what wraps them all.

use crate::{
    Failure, Gateway, SettingsError, backup, console, cors, dialects, files, graphql, headers::REQUEST_ID,
    metrics::Route, probes, request_id, scim,
};
use axum::{
    Router,
    body::Body,
    http::{Extensions, HeaderMap, HeaderValue, Method, Request, StatusCode, Version, header},
    response::{IntoResponse, Response},
};
use futures_util::FutureExt;
use hyper::body::Incoming;
use orgline_core::Code;
use orgline_graphql::bug;
use std::{convert::Infallible, panic::AssertUnwindSafe, pin::pin, sync::Arc, time::Instant};
use tower::{Service, ServiceBuilder, ServiceExt};
use tower_http::compression::{CompressionBody, CompressionLayer, CompressionLevel, Predicate, predicate::SizeAbove};
use tracing::Instrument;

/// What fits in one packet gains nothing from compression.
const WORTH_COMPRESSING: u16 = 1400;

/// What answers a connection's requests.
pub(crate) trait HttpService:
    Service<Request<Incoming>, Response = Response<CompressionBody<Body>>, Error = Infallible, Future: Send>
    + Clone
    + Send
    + Sync
    + 'static
{
}

impl<S> HttpService for S where
    S: Service<Request<Incoming>, Response = Response<CompressionBody<Body>>, Error = Infallible, Future: Send>
        + Clone
        + Send
        + Sync
        + 'static
{
}

pub(crate) fn service(gateway: &Gateway) -> Result<impl HttpService + use<>, SettingsError> {
    let compression = CompressionLayer::new()
        .quality(CompressionLevel::Fastest)
        .compress_when(SizeAbove::new(WORTH_COMPRESSING.into()).and(is_text));
    let routes = Arc::new(Routes { gateway: gateway.clone(), router: router(gateway) });
    // Boxed, or each layer would copy the kilobytes of a request that is being answered.
    Ok(ServiceBuilder::new()
        .layer(compression)
        .option_layer(cors::layer(&gateway.settings().cors_origins)?)
        .service_fn(move |request| Box::pin(routes.clone().answer(request))))
}

fn router(gateway: &Gateway) -> Router {
    let mut router = Router::new()
        .merge(probes::routes())
        .merge(files::routes())
        .merge(backup::routes())
        .method_not_allowed_fallback(wrong_method)
        .merge(scim::routes())
        .merge(console::routes());
    if gateway.settings().dialects {
        router = router.merge(dialects::routes());
    }
    router.fallback(no_such_route).with_state(gateway.clone())
}

struct Routes {
    gateway: Gateway,
    router: Router,
}

impl Routes {
    async fn answer(self: Arc<Self>, request: Request<Incoming>) -> Result<Response, Infallible> {
        let started = Instant::now();
        let route = Route::of(request.uri().path());
        let method = request.method().clone();
        let id = request_id::of(request.headers());
        // At the highest level, so that the id stands on whatever is logged at all.
        let span = tracing::error_span!("request", id = %id.to_str().unwrap_or_default());

        let answering = AssertUnwindSafe(self.dispatch(route, request)).catch_unwind();
        let mut answering = pin!(answering.instrument(span));
        let answered = answering.as_mut().await;
        let span = answering.span();
        let mut response = answered.unwrap_or_else(|_| span.in_scope(|| cut_short(&method)));
        let headers = response.headers_mut();
        headers.insert(header::X_CONTENT_TYPE_OPTIONS, const { HeaderValue::from_static("nosniff") });
        headers.insert(REQUEST_ID, id);

        let (status, elapsed) = (response.status(), started.elapsed());
        self.gateway.metrics.count_request(route, status, elapsed);
        // A path can hold a person's id and a query string a token, so only the route is logged.
        let micros = elapsed.as_micros() as u64;
        tracing::debug!(parent: span, %method, route = route.name(), status = status.as_u16(), micros, "request");
        Ok(response)
    }

    async fn dispatch(&self, route: Route, request: Request<Incoming>) -> Response {
        // Nearly every request is this one, so it skips the router and its allocations.
        if route == Route::GRAPHQL {
            return graphql::answer(&self.gateway, request).await;
        }
        let Ok(response) = Box::pin(self.router.clone().oneshot(request)).await;
        response
    }
}

/// The answer to a request whose handler panicked.
fn cut_short(method: &Method) -> Response {
    Failure::cut_short(bug("a route panicked"), method).into_response()
}

/// Events are left alone: a compressor would hold them back.
fn is_text(_: StatusCode, _: Version, headers: &HeaderMap, _: &Extensions) -> bool {
    let media_type = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let is_text =
        media_type.starts_with("text/") || ["json", "javascript", "svg"].iter().any(|kind| media_type.contains(kind));
    is_text && !media_type.starts_with("text/event-stream")
}

async fn wrong_method(method: Method) -> Failure {
    let message = format!("this route does not take {method}; the Allow header says what it takes");
    Failure::new(StatusCode::METHOD_NOT_ALLOWED, Code::Invalid, message)
}

async fn no_such_route() -> Failure {
    Failure::new(StatusCode::NOT_FOUND, Code::NotFound, "there is no such route; the API is at /graphql")
}
