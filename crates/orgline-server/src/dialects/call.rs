//! A signed-in request to a dialect.

use axum::{
    RequestExt,
    extract::{Path, Request},
    http::{HeaderMap, Method, StatusCode, header},
    response::Response,
};
use orgline_core::{Code, Draft, Refusal, View};
use orgline_engine::{Session, WriteOptions, Written};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::{Result, body_token::sign_in_by_body, params::Params, reader::Reader};
use crate::{
    Failure, Gateway,
    failure::{JSON, respond},
    gateway::off_thread,
};

pub(super) struct Call {
    pub(super) session: Session,
    pub(super) method: Method,
    /// The variable parts of the route, decoded.
    pub(super) segments: Vec<String>,
    /// From the query and the body together.
    pub(super) params: Params,
    /// A form reads as an object, and no body as null.
    pub(super) body: Value,
    max_objects: usize,
}

impl Call {
    pub(super) async fn read(gateway: &Gateway, mut request: Request) -> Result<Call, Failure> {
        let path = request.extract_parts::<Path<Vec<String>>>().await;
        let (head, body) = request.into_parts();
        let mut params = Params::from_form(head.uri.query().unwrap_or_default().as_bytes())?;
        let has_token = head.headers.contains_key(header::AUTHORIZATION) || params.has("access_token");
        let (session, body) = match has_token {
            true => (sign_in(gateway, &params, &head.headers).await?, body),
            false => sign_in_by_body(gateway, body, &head.headers).await?,
        };
        let body = Params::parse_body(&gateway.read_body(body).await?, &head.headers)?;
        params.extend(&body);
        let Path(segments) = path.map_err(|_| Refusal::invalid("the path is not UTF-8"))?;
        let max_objects = gateway.settings().graphql.objects;
        Ok(Call { session, method: head.method, segments, params, body, max_objects })
    }

    /// Refuses a request that names an account other than the token's tenant.
    pub(super) fn require_account(&self, account: Option<&str>) -> Result<()> {
        match (account, self.session.tenant()) {
            (Some(account), tenant) if account != tenant => {
                Err(Refusal::new(Code::Forbidden, format!("this token acts in {tenant:?}, not in {account:?}")))
            }
            _ => Ok(()),
        }
    }

    /// Answers from a view, off the async workers, since an answer may hold the whole tree.
    pub(super) async fn answer(
        self,
        view: View,
        ask: impl FnOnce(&Reader, &Params) -> Result<Value> + Send + 'static,
    ) -> Result<Response, Failure> {
        let method = self.method.clone();
        let answered = off_thread(move || {
            let reader = Reader::new(view, self.session.tenant(), self.max_objects);
            ask(&reader, &self.params).map(|answer| reply(StatusCode::OK, &answer))
        });
        Ok(answered.await.map_err(|bug| Failure::cut_short(bug, &method))??)
    }

    /// Makes one commit, translating the request on the very state that it changes.
    pub(super) async fn write<T: Serialize + DeserializeOwned + Send + 'static>(
        &self,
        command: &'static str,
        mut decide: impl FnMut(&mut Draft, &Params) -> Result<T> + Send + 'static,
    ) -> Result<(Written, T)> {
        let params = self.params.clone();
        let options = WriteOptions::default();
        self.session.write_with(command, &[], options, move |writing| decide(&mut writing.draft, &params)).await
    }

    /// For a method and path that the dialect does not have.
    pub(super) fn no_such_route(&self) -> Failure {
        let message = format!("this dialect has no {} route at this path", self.method);
        Failure::new(StatusCode::METHOD_NOT_ALLOWED, Code::Invalid, message)
    }
}

pub(super) fn reply(status: StatusCode, body: &Value) -> Response {
    respond(status, JSON, body.to_string())
}

async fn sign_in(gateway: &Gateway, params: &Params, headers: &HeaderMap) -> Result<Session, Failure> {
    match params.text("access_token")? {
        Some(token) => gateway.sign_in_with(&token, headers).await,
        None => gateway.sign_in(headers).await,
    }
}
