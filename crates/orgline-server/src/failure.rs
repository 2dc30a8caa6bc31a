//! A refusal as HTTP carries it.

use axum::{
    http::{HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use orgline_core::{Code, Refusal};
use orgline_graphql::Answer;

pub(crate) const JSON: &str = "application/json; charset=utf-8";

/// Every route's failures have the body of a GraphQL response, so that a client needs one way to read them.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) status: StatusCode,
    pub(crate) refusal: Refusal,
}

impl Failure {
    /// For a request that a bug cut short, perhaps after its write.
    pub(crate) fn cut_short(mut bug: Refusal, method: &Method) -> Failure {
        if !method.is_safe() {
            bug.code = Code::OutcomeUnknown;
            bug.message += "; if it was a write, that may have been stored";
        }
        bug.into()
    }

    pub(crate) fn new(status: StatusCode, code: Code, message: impl Into<String>) -> Failure {
        Failure { status, refusal: Refusal::new(code, message) }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Failure {
        Failure { status: status_of(refusal.code), refusal }
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        respond(self.status, JSON, Answer::from(self.refusal).into_json())
    }
}

pub(crate) fn status_of(code: Code) -> StatusCode {
    match code {
        Code::Unauthenticated => StatusCode::UNAUTHORIZED,
        Code::Forbidden => StatusCode::FORBIDDEN,
        Code::NotFound => StatusCode::NOT_FOUND,
        Code::AlreadyExists | Code::Conflict | Code::Cycle | Code::NotEmpty => StatusCode::CONFLICT,
        Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        // Not 503, which invites a proxy to send the write again.
        Code::OutcomeUnknown | Code::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        _ => StatusCode::BAD_REQUEST,
    }
}

/// A response with the headers that its status calls for.
pub(crate) fn respond(status: StatusCode, media_type: &'static str, body: impl Into<axum::body::Body>) -> Response {
    let mut response = Response::new(body.into());
    *response.status_mut() = status;
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_TYPE, HeaderValue::from_static(media_type));
    headers.insert(header::CACHE_CONTROL, const { HeaderValue::from_static("no-store") });
    match status {
        StatusCode::UNAUTHORIZED => headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")),
        StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => {
            headers.insert(header::RETRY_AFTER, HeaderValue::from_static("1"))
        }
        _ => None,
    };
    response
}
