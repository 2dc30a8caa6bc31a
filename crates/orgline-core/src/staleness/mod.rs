//! What some commits changed, derived answers included, so that a client's cache drops those and no others.
//!
//! It starts from the nodes that each commit named, so its cost follows the change and not the directory. A message
//! names what any of its commits changed, since a client may have read a value that a later one changed back. Past
//! 5,000 objects of a type, it names the type.
#![deny(clippy::wildcard_enum_match_arm)]

mod aspect;
mod commit;
mod derived;
mod lists;
mod marks;
mod released;

pub use aspect::{Aspect, Changed, Criterion, Subject};
pub use released::{Stale, stale_between};

use crate::View;
use commit::{WORK, mark_commit};
use marks::Marks;

/// Past this many objects of one type, the whole type is named.
const MOST_NAMED: usize = 5000;
/// Past this much work, counted in commits and in objects compared, everything is named.
const MOST_WORK: usize = 50_000;

/// All that one of the commits after `before` and up to `after` changed.
///
/// It is not the net difference: a client may have read a value in between that a later commit changed back.
/// Without `name_removed`, an object that is gone in `after` is not named, and its whole type is instead.
pub fn changed_between(before: &View, after: &View, name_removed: bool) -> Vec<Changed> {
    let mut marks = Marks::default();
    if after.stamp.saturating_sub(before.stamp) as usize > MOST_WORK / WORK {
        return Changed::everything();
    }
    for stamp in before.stamp..after.stamp {
        if mark_commit(&after.at_stamp(stamp), &after.at_stamp(stamp + 1), &mut marks).is_break() {
            return Changed::everything();
        }
    }
    marks.into_changes(|subject, id| name_removed || holds(after, subject, id))
}

fn holds(view: &View, subject: Subject, id: &str) -> bool {
    match subject {
        Subject::Root => true,
        Subject::Unit => view.find(crate::NodeType::Unit, id).is_some(),
        Subject::Person => view.find(crate::NodeType::Person, id).is_some(),
        Subject::Group => view.find(crate::NodeType::Group, id).is_some(),
        Subject::ReviewerTable => view.find_table(id).is_some(),
        Subject::Site => view.find_site(id).is_some(),
    }
}
