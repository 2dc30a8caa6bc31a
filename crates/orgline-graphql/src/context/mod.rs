//! What the resolvers of one request work with: its caller, its budget, and the writing of its answer.

mod budget;
mod output;
mod run;
#[cfg(test)]
mod tests;

pub(crate) use budget::{Allowance, Budget};
pub(crate) use output::{Many, One, resolve_object, settle, write_key};
pub(crate) use run::Run;
