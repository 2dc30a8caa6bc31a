//! What lies beside the directory: callers, tokens, tenants, sources and jobs.

mod jobs;
mod providers;
mod sources;
mod tokens;

pub(super) use jobs::{ImportReport, Job};
pub(super) use sources::{Source, SourceWrites};
pub(super) use tokens::{Token, TokenWrites, Viewer};
