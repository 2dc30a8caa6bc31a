//! What lies beside the directory: callers, tokens, tenants, sources and jobs.

mod jobs;
mod providers;
mod reports;
mod sources;
mod tokens;

pub(super) use jobs::Job;
pub(super) use reports::{ImportReport, Problem};
pub(super) use sources::{Source, SourceWrites};
pub(super) use tokens::{Token, TokenWrites, Viewer};
