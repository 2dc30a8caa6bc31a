//! Everydo's `/api/v1/org`: one route for each operation, with named parameters.

mod reads;
mod writes;

use axum::{
    Router,
    extract::{Request, State},
    http::{Method, StatusCode},
    response::Response,
    routing::any,
};
use orgline_core::{Code, NodeNo, NodeRef, NodeType, Paging, Refusal, View};
use serde_json::json;

use super::{
    Result,
    call::{Call, reply},
    params::Params,
    reader::id_of,
};
use crate::{Failure, Gateway};

/// What Everydo calls the company's own root.
const HOME: &str = "default";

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

/// The unit with the id `default`, or else the first organisation.
fn home(view: &View) -> Option<NodeNo> {
    view.find(NodeType::Unit, HOME).or_else(|| {
        let first = view.organizations(None).page(&Paging::of(1)).ok()?;
        first.items.first().map(|(root, _)| *root)
    })
}

/// A node as Orgline names it.
fn translate(view: &View, node: NodeRef) -> Result<NodeRef> {
    match (node == NodeRef::unit(HOME)).then(|| home(view)).flatten() {
        Some(root) => Ok(NodeRef::unit(id_of(view, root)?)),
        None => Ok(node),
    }
}

/// The nodes in the parameter `objects`.
fn objects(view: &View, params: &Params) -> Result<Vec<NodeRef>> {
    let read = |key: &String| match NodeRef::from_key(key) {
        Some(node) => translate(view, node),
        None => Err(Refusal::new(Code::Invalid, format!("{key:?} must start with ou:, group: or person:"))),
    };
    params.required_list("objects")?.iter().map(read).collect()
}
