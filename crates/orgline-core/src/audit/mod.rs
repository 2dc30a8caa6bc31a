//! The past: history, differences, undoing and erasing.

mod diff;
mod erasure;
mod history;
mod impacts;
mod revert;
mod summary;

pub use diff::Diff;
pub use erasure::Erasure;
pub(crate) use history::SubtreeIndex;
pub use history::{History, HistoryFilter};
pub use impacts::{Impact, ReviewerChange};
pub(crate) use summary::series;
