//! The API as an `async_graphql::Executor`, for the library's own transports.

use crate::{Answer, Api, Prepared, Request, answer::bug};
use async_graphql::{BatchRequest, BatchResponse, Data, Response};
use futures_util::{
    FutureExt, StreamExt,
    stream::{self, BoxStream},
};
use orgline_engine::Session;
use std::sync::Arc;

/// Checking a longer document or longer variables, or parsing a longer answer, would hold up other requests.
const SHORT_BYTES: usize = 8 * 1024;

/// The API for one caller, with that caller's rights and the API's [`Limits`](crate::Limits).
///
/// It is an [`async_graphql::Executor`], so a program can serve Orgline from its own axum app with the stock service:
///
/// ```
/// use async_graphql_axum::GraphQL;
/// use axum::{
///     Router,
///     body::{Body, to_bytes},
///     extract::{Request, State},
///     http::{StatusCode, header::AUTHORIZATION},
///     response::Response,
///     routing::post,
/// };
/// use orgline_engine::{Config, DEFAULT_TENANT, Engine, Scope, Storage};
/// use orgline_graphql::Api;
/// use tower::ServiceExt;
///
/// async fn graphql(State((engine, api)): State<(Engine, Api)>, request: Request) -> Result<Response, StatusCode> {
///     let header = request.headers().get(AUTHORIZATION).and_then(|value| value.to_str().ok());
///     let token = header.and_then(|value| value.strip_prefix("Bearer ")).ok_or(StatusCode::UNAUTHORIZED)?;
///     let session = engine.authenticate(token, None).await.map_err(|_| StatusCode::UNAUTHORIZED)?;
///
///     // The stock service would read a body of any size.
///     let (head, body) = request.into_parts();
///     let body = to_bytes(body, 1 << 20).await.map_err(|_| StatusCode::PAYLOAD_TOO_LARGE)?;
///     let request = Request::from_parts(head, Body::from(body));
///
///     let Ok(response) = GraphQL::new(api.signed_in(session)).oneshot(request).await;
///     Ok(response)
/// }
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let engine = Engine::open(Config::new(Storage::Memory)).await?;
/// let token = engine.operator(DEFAULT_TENANT).await?.create_token("intranet", &[Scope::Read], None).await?;
///
/// // POST alone, because the stock service would run a mutation that came by GET.
/// let app = Router::new().route("/directory", post(graphql)).with_state((engine, Api::default()));
///
/// let request = Request::post("/directory")
///     .header(AUTHORIZATION, format!("Bearer {}", token.secret))
///     .body(Body::from(r#"{ "query": "{ viewer { actor } }" }"#))?;
/// let answer = to_bytes(app.oneshot(request).await?.into_body(), usize::MAX).await?;
/// assert_eq!(answer, r#"{"data":{"viewer":{"actor":"intranet"}},"extensions":{"revision":0}}"#);
/// # Ok(())
/// # }
/// ```
///
/// The service also streams subscriptions as `multipart/mixed`. Pass its responses through
/// `orgline_server::frame_multipart`, or Apollo Client shows each message only when the next one comes.
#[derive(Clone)]
pub struct SignedIn {
    api: Api,
    session: Session,
}

impl Api {
    /// This API for one caller, as an [`async_graphql::Executor`].
    pub fn signed_in(&self, session: Session) -> SignedIn {
        SignedIn { api: self.clone(), session }
    }
}

impl SignedIn {
    async fn prepare(&self, request: async_graphql::Request) -> Result<Prepared, Answer> {
        let has_short_variables = serde_json::to_writer(&mut [0; SHORT_BYTES][..], &request.variables).is_ok();
        let is_short = has_short_variables && request.query.len() <= SHORT_BYTES;
        let request = Request::from_library(request)?;
        if is_short {
            return self.api.prepare(request);
        }
        let api = self.api.clone();
        let prepared = tokio::task::spawn_blocking(move || api.prepare(request)).await;
        prepared.map_err(|_| bug("checking a document panicked"))?
    }
}

async fn to_response(answer: Answer) -> Response {
    if answer.json().len() <= SHORT_BYTES {
        return answer.into();
    }
    let parsed = tokio::task::spawn_blocking(move || Response::from(answer)).await;
    parsed.unwrap_or_else(|_| Answer::from(bug("parsing an answer panicked")).into())
}

impl async_graphql::Executor for SignedIn {
    async fn execute(&self, request: async_graphql::Request) -> Response {
        match self.prepare(request).await {
            Ok(prepared) => to_response(self.api.execute(&self.session, prepared).await).await,
            Err(refused) => refused.into(),
        }
    }

    /// A batch is refused, as on every other transport, because it would multiply the limits.
    async fn execute_batch(&self, batch: BatchRequest) -> BatchResponse {
        match batch {
            BatchRequest::Single(request) => BatchResponse::Single(self.execute(request).await),
            BatchRequest::Batch(_) => BatchResponse::Single(Request::is_a_batch().into()),
        }
    }

    fn execute_stream(&self, request: async_graphql::Request, _: Option<Arc<Data>>) -> BoxStream<'static, Response> {
        let caller = self.clone();
        let answers = async move {
            match caller.prepare(request).await {
                Ok(prepared) => caller.api.subscribe(&caller.session, prepared),
                Err(refused) => stream::iter([refused]).boxed(),
            }
        };
        answers.flatten_stream().then(to_response).boxed()
    }
}
