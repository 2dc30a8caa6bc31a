//! Three vendors' REST APIs, each translated to the engine's commands and views.

mod body_token;
mod call;
mod easemob;
mod everydo;
mod name_path;
mod params;
mod reader;
mod result;
mod workplus;

use axum::Router;

use crate::Gateway;

use result::Result;

pub(crate) fn routes() -> Router<Gateway> {
    everydo::routes().merge(workplus::routes()).merge(easemob::routes())
}
