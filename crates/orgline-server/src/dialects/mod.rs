//! Three vendors' REST APIs, each translated to the engine's commands and views.

mod call;
mod easemob;
mod everydo;
mod name_path;
mod params;
mod reader;
mod workplus;

use axum::Router;

use crate::Gateway;

type Result<T, E = orgline_core::Refusal> = std::result::Result<T, E>;

pub(crate) fn routes() -> Router<Gateway> {
    everydo::routes().merge(workplus::routes()).merge(easemob::routes())
}
