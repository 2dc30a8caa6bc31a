//! Following other directories: the sources of a tenant, their syncs and their schedule.

mod connectors;
mod run;
mod schedule;
mod seal;
mod source;
#[cfg(test)]
mod tests;

pub(crate) use connectors::Connectors;
pub use run::SyncOptions;
pub(crate) use schedule::run_schedule;
pub use seal::SecretKey;
pub use source::{Source, SourceSettings};
