//! The containers that projections live in. They keep every version, and know no business rule.

mod backlog;
mod chronicle;
mod editor;
mod hashing;
mod rolls;
mod spans;
mod tables;
mod tracking;
mod versions;

pub(crate) use chronicle::{Chronicle, Topic, Touch, Touches, UPDATES, topics_of};
pub(crate) use editor::Editor;
pub(crate) use rolls::{List, Presence, Scan, Size, Slot};
pub(crate) use tables::*;
pub(crate) use tracking::{Area, fingerprint};
pub use tracking::{Reads, Writes};
pub(crate) use versions::Stamp;
