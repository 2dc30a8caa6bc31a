//! Everydo's `/api/v1/org`: one route for each operation, with named parameters.

mod names;
mod reads;
mod writes;

use axum::{
    Router,
    extract::{Request, State},
    http::{Method, StatusCode},
    response::Response,
    routing::any,
};
use serde_json::json;

use super::{
    Result,
    call::{Call, reply},
};
use crate::{Failure, Gateway};

pub(super) fn routes() -> Router<Gateway> {
    Router::new().route("/everydo/api/v1/org/{operation}", any(serve))
}

async fn serve(State(gateway): State<Gateway>, request: Request) -> Response {
    dispatch(&gateway, request).await.unwrap_or_else(|Failure { status, refusal }| {
        let error = json!({ "status": false, "code": refusal.code.name(), "message": refusal.message });
        reply(status, &error)
    })
}

async fn dispatch(gateway: &Gateway, request: Request) -> Result<Response, Failure> {
    let call = Call::read(gateway, request).await?;
    call.require_account(call.params.text("account")?.as_deref())?;
    let operation = call.segments.concat();
    if call.method != Method::POST && (call.method != Method::GET || operation == "sync") {
        return Err(call.no_such_route());
    }
    if let Some(read) = reads::named(&operation) {
        let view = call.session.view();
        return call.answer(view, read).await;
    }
    match operation.as_str() {
        "sync" => writes::sync(&call).await?,
        "remove_objects" => _ = call.write("apply", writes::remove_objects).await?,
        _ => _ = call.session.write([writes::link(&operation, &call.params)?], Default::default()).await?,
    }
    Ok(reply(StatusCode::OK, &json!({ "status": true })))
}
