//! One caller in one tenant: all that a program can do there. Every transport goes through it.

mod admin;
mod feeds;
mod identity;
mod plans;
mod reads;
mod writes;

pub use identity::Session;
