//! Subscriptions. Each is a position in the log, woken by the head: it has no queue, so a slow one costs nothing.

mod commits;
mod invalidations;
mod live;
mod notices;
mod position;

pub(crate) use commits::Commits;
pub(crate) use invalidations::Invalidations;
pub(crate) use live::Watcher;
pub use notices::Notice;
pub(crate) use notices::Notices;
pub(crate) use position::Cursor;
pub use position::{Feed, Resume};
