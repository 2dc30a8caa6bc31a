//! Following other directories: the sources of a tenant, their syncs and their schedule.

mod connectors;
mod schedule;
mod seal;
mod source;
mod sources;
mod syncs;
#[cfg(test)]
mod tests;

pub(crate) use schedule::run_schedule;
pub use source::{Source, SourceSettings};
pub use syncs::SyncOptions;
pub(crate) use syncs::Syncs;
