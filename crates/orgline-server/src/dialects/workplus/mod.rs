//! WorkPlus's `/v1/admin/organizations`. An organisation is a root unit, named by its code or else its id.
//!
//! A list's `limit` is at most 10,000, like any page.

mod names;
mod reads;
mod shapes;
mod writes;

use axum::{
    Router,
    extract::{Request, State},
    http::StatusCode,
    response::Response,
    routing::any,
};
use names::organization;
use orgline_core::Code;
use serde_json::{Value, json};

use super::{
    Result,
    call::{Call, reply},
};
use crate::{Failure, Gateway};

const NO_SUCH_UNIT: u32 = 208502;
const UNIT_NOT_EMPTY: u32 = 208507;

pub(super) fn routes() -> Router<Gateway> {
    let below = ["", "/{code}", "/{code}/{id}", "/{code}/{id}/{serial}"];
    below.iter().fold(Router::new(), |routes, below| {
        routes.route(&format!("/workplus/v1/admin/organizations{below}"), any(serve))
    })
}

async fn serve(State(gateway): State<Gateway>, request: Request) -> Response {
    dispatch(&gateway, request).await.unwrap_or_else(|Failure { status, refusal }| {
        // Programs look for the vendor's two codes in the envelope, and many read that only on HTTP 200.
        let (http, status) = match refusal.code {
            Code::NotFound => (StatusCode::OK, NO_SUCH_UNIT),
            Code::NotEmpty => (StatusCode::OK, UNIT_NOT_EMPTY),
            _ => (status, status.as_u16().into()),
        };
        reply(http, &json!({ "status": status, "message": refusal.message }))
    })
}

async fn dispatch(gateway: &Gateway, request: Request) -> Result<Response, Failure> {
    let call = Call::read(gateway, request).await?;
    call.require_account(call.params.text("domain_id")?.as_deref())?;
    let result = match (call.method.as_str(), &call.segments[..]) {
        ("GET", [code, below @ ..]) => {
            let read = reads::Read::at(below).ok_or_else(|| call.no_such_route())?;
            let view = call.session.view();
            let root = organization(&view, code)?;
            return call.answer(view, move |reader, params| read.answer(reader, root, params).map(envelope)).await;
        }
        ("POST", []) => writes::create(&call).await?,
        ("POST", [code, id]) if id == "import-orgs" => writes::import(&call, code.clone()).await?,
        ("POST", [code, id]) => writes::update(&call, code.clone(), id.clone()).await?,
        ("DELETE", [code, id]) => writes::remove(&call, code.clone(), id.clone()).await?,
        _ => return Err(call.no_such_route()),
    };
    Ok(reply(StatusCode::OK, &envelope(result)))
}

fn envelope(result: Value) -> Value {
    let mut envelope = json!({ "status": 0, "message": "ok" });
    envelope["result"] = result;
    envelope
}
