//! The parts of the benchmark. Each prints one table.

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
