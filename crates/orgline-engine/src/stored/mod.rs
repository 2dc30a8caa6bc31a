//! What the store holds: commits as records, and the entries of the tables beside them.

pub(crate) mod chain;
mod decode;
mod encode;
mod entries;
pub(crate) mod jobs;
mod logged;
pub(crate) mod outbox;
pub(crate) mod personal;
pub(crate) mod plans;
mod pool;
pub(crate) mod receipts;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
mod types;

pub(crate) use decode::Decoder;
pub(crate) use encode::{Encoded, Heading};
pub(crate) use entries::{Entries, Held, each_page, from_json, key_of, to_json};
pub(crate) use logged::Logged;
