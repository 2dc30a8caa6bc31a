//! The past: commits, their events, and differences.

mod commits;
mod diff;
mod events;
mod fact_events;
mod node_events;
mod read_ahead;
mod tenures;
mod turnover;
mod verification;

pub(super) use commits::{Commit, CommitConnection, HistoryFilter};
pub(super) use diff::Diff;
pub(super) use events::complete_interface;
pub(super) use tenures::{Moment, TenureConnection};
pub(super) use turnover::Turnover;
pub(super) use verification::{Verification, read_hash};
