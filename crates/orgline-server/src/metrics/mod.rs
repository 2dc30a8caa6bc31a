//! What the server counts. Every label comes from a fixed list, so no request can grow the memory held here.

mod counters;
mod report;
mod route;

pub(crate) use counters::{Held, Metrics};
pub(crate) use route::Route;
