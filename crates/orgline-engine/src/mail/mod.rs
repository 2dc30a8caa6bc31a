//! Welcome mail. A write puts it in an outbox in its own transaction, and a background task sends it.
//!
//! So a dry run, a refused write and a replay queue nothing.

mod failure;
mod outbox;
mod smtp;
#[cfg(test)]
mod tests;

pub(crate) use outbox::run_outbox;
