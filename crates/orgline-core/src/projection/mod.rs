//! The containers that projections live in. They keep every version, and know no business rule.
//!
//! A plain concurrent map gives no snapshot, so a reader could see half of a move. Here each key holds its versions,
//! each stamped with a revision, and a view reads the newest at or below its own. That gives consistent reads with no
//! lock held between keys. No map guard leaves the function that took it, and none is held while another is taken.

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
