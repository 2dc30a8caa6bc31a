//! Runs prepared operations.
//!
//! Orgline walks the document itself, in place of `Schema::execute`. That way it validates a document once, writes JSON
//! as it goes, and counts objects, bytes and time meanwhile.
//!
//! It also avoids the library's departures from the specification. The library nulls the parent of a nullable field
//! that fails, and runs a mutation twice that is selected twice. It passes over a variable's default in `@skip` and
//! `@include`, and an argument's default when its variable is omitted. One test shows each fault, and fails once the
//! library mends it. Another sends random documents through both executors and compares the answers.

mod executor;
mod stock;
mod subscription;

pub(crate) use executor::Executor;
pub use stock::StockExecutor;
