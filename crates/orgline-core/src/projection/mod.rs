//! The containers that projections live in. They keep every version, and know no business rule.

mod commit_index;
mod dates;
mod deferred;
mod editor;
mod hashing;
mod scan;
mod sets;
mod spans;
mod tables;
mod timelines;
mod tracking;
mod versioned;
mod versions;

pub(crate) use commit_index::{CommitIndex, Topic, Touch, Touches, UPDATES, topics_of};
pub(crate) use dates::Late;
pub(crate) use editor::Editor;
pub use hashing::Nearby;
pub(crate) use scan::Scan;
pub(crate) use sets::{List, Presence, SETS, Size, Slot};
pub(crate) use tables::*;
pub(crate) use timelines::Stay;
pub(crate) use tracking::{Area, fingerprint};
pub use tracking::{Reads, Writes};
pub(crate) use versions::Stamp;
