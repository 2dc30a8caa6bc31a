//! Imports and syncs that run in the background. Their state is in the store, so any gateway can tell of it.

mod find;
mod job;
mod run;

pub use job::Job;
pub(crate) use run::{JobOutcome, JobProgress, Jobs};
