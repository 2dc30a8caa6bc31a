//! The parts of the benchmark. Each prints one table.
//!
//! Figures in these comments are from the run that docs/performance.md reports. Before any timing, answers are compared
//! with the peer's, and a difference ends the run. That covers 5,000 people's flat groups and reviewers in each
//! database, the headcounts, 200 GraphQL answers, and 1,000 people and 500 searches in OpenLDAP.
//!
//! Memory is read once the server is quiet, with its search index. Start-up runs from the start of the process until it
//! serves, and checks every hash.

pub(crate) mod audit;
pub(crate) mod engine;
pub(crate) mod executor;
pub(crate) mod feeds;
pub(crate) mod files;
pub(crate) mod gateways;
pub(crate) mod lists;
pub(crate) mod million;
pub(crate) mod openldap;
pub(crate) mod peers;
pub(crate) mod plans;
pub(crate) mod preview;
pub(crate) mod rights;
pub(crate) mod scim;
pub(crate) mod sqlite;
