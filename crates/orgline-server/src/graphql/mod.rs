//! `/graphql`: one route, four transports.

mod accept;
mod events;
mod http;
mod multipart;
mod operation;
mod websocket;

pub use multipart::frame_multipart;

use crate::Gateway;
use axum::{
    http::{Request, header},
    response::{IntoResponse, Response},
};
use hyper::body::Incoming;

pub(crate) async fn answer(gateway: &Gateway, request: Request<Incoming>) -> Response {
    let upgrade = request.headers().get(header::UPGRADE);
    let answered = if upgrade.is_some_and(|protocol| protocol.as_bytes().eq_ignore_ascii_case(b"websocket")) {
        websocket::upgrade(gateway, request)
    } else {
        http::answer(gateway, request).await
    };
    answered.unwrap_or_else(IntoResponse::into_response)
}
