//! GraphQL over HTTP: GET and POST.
//!
//! A GET takes `query`, `operationName`, `variables` and `extensions`. A POST must be `application/json`, which a form
//! on another site cannot send.
//!
//! ```text
//! 200  The operation ran, and `errors` has the fields that were refused.
//! 400  The body is no GraphQL request. A refused document too, under application/graphql-response+json; else 200.
//! 401  The token is missing, unknown or expired.
//! 403  The token is another tenant's.
//! 404  The tenant does not exist.
//! 405  A mutation came by GET.
//! 406  No type in Accept is served.
//! 408  The body was too slow.
//! 413  The body is too large.
//! 415  Content-Type is not JSON.
//! 429  The token is over its rate.
//! 500  A bug: INTERNAL, or OUTCOME_UNKNOWN if a write may have been stored.
//! 503  The log is being replayed, or Orgline-Min-Revision is not reached. Retry-After says when to try again.
//! ```

use super::{
    accept::{Accepted, Media, require_json},
    events, multipart,
    operation::{Refused, prepare},
};
use crate::{
    Failure, Gateway,
    failure::{JSON, respond, status_of},
    headers::REVISION,
    sign_in::Credentials,
};
use axum::{
    body::Bytes,
    http::{HeaderValue, Method, Request, StatusCode, header},
    response::{IntoResponse, Response},
};
use hyper::body::Incoming;
use orgline_core::Code;
use orgline_graphql::{Answer, OperationKind};

const GRAPHQL_RESPONSE: &str = "application/graphql-response+json; charset=utf-8";

pub(super) async fn answer(gateway: &Gateway, request: Request<Incoming>) -> Result<Response, Failure> {
    let (head, body) = request.into_parts();
    let is_get = head.method == Method::GET;
    if !is_get && head.method != Method::POST {
        return Ok(not_allowed("GET, POST", "/graphql takes GET and POST"));
    }
    let accepted = Accepted::of(&head.headers)?;
    // Before the body, so that a stranger cannot make the server hold one.
    let credentials = Credentials::of(&head.headers)?;
    let session = gateway.identify(&credentials).await?;

    let prepared = if is_get {
        let parameters = Bytes::copy_from_slice(head.uri.query().unwrap_or_default().as_bytes());
        prepare(gateway, parameters, read_parameters).await
    } else {
        require_json(&head.headers)?;
        prepare(gateway, gateway.read_body(body).await?, orgline_graphql::Request::from_json).await
    };
    let prepared = match prepared {
        Ok(prepared) => prepared,
        Err(Refused::Malformed(answer)) => return Ok(send(StatusCode::BAD_REQUEST, accepted.best, answer)),
        Err(Refused::Invalid(answer)) if accepted.best == Media::Events => return Ok(events::refusal(&answer)),
        Err(Refused::Invalid(answer)) => return Ok(send(status(&answer, accepted.best), accepted.best, answer)),
    };

    let kind = prepared.kind();
    if is_get && kind == OperationKind::Mutation {
        return Ok(not_allowed("POST", "a mutation must be sent by POST"));
    }
    if let Some(revision) = credentials.min_revision {
        let reached = Box::pin(session.wait_for(revision)).await;
        // The log orders a write by itself, and must take writes again after a restore has set the revision back.
        if kind != OperationKind::Mutation {
            reached?;
        }
    }
    if accepted.best == Media::Events || (accepted.events && kind == OperationKind::Subscription) {
        return Ok(events::stream(gateway, session, prepared));
    }
    if accepted.multipart && kind == OperationKind::Subscription {
        return Ok(Box::pin(multipart::stream(gateway, session, prepared)).await);
    }
    let answer = gateway.api().execute(&session, prepared).await;
    gateway.metrics.count_errors(&answer);
    Ok(send(status(&answer, accepted.best), accepted.best, answer))
}

fn read_parameters(query: &[u8]) -> Result<orgline_graphql::Request, Answer> {
    orgline_graphql::Request::from_parameters(&form_urlencoded::parse(query).into_owned().collect::<Vec<_>>())
}

fn status(answer: &Answer, media: Media) -> StatusCode {
    match answer.code() {
        // Some clients send the text of a persisted query only after a 200.
        _ if answer.has_data() || answer.is_persisted_query_miss() => StatusCode::OK,
        Some(code @ (Code::Unauthenticated | Code::Forbidden | Code::Unavailable)) => status_of(code),
        Some(code @ (Code::Internal | Code::OutcomeUnknown)) => status_of(code),
        _ if media == Media::Json => StatusCode::OK,
        _ => StatusCode::BAD_REQUEST,
    }
}

fn send(status: StatusCode, media: Media, answer: Answer) -> Response {
    let revision = answer.revision();
    let mut response =
        respond(status, if media == Media::GraphqlResponse { GRAPHQL_RESPONSE } else { JSON }, answer.into_json());
    if let Some(revision) = revision {
        response.headers_mut().insert(REVISION, revision.into());
    }
    response
}

fn not_allowed(allowed: &'static str, message: &str) -> Response {
    let failure = Failure::new(StatusCode::METHOD_NOT_ALLOWED, Code::Invalid, message);
    ([(header::ALLOW, HeaderValue::from_static(allowed))], failure).into_response()
}
