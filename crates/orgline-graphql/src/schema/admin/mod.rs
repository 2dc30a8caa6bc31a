//! What lies beside the directory: callers, tokens, tenants, sources and jobs.

mod jobs;
mod tokens;

pub(super) use jobs::{ImportReport, Job};
pub(super) use tokens::{Token, TokenWrites, Viewer};
