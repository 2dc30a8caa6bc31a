//! The indexes behind sorted and filtered lists.
//!
//! Each is built when a list first needs it, and follows the commits when one needs it again, so no write pays for it.
//!
//! Following tests anew just the nodes that those commits named. A set is gathered afresh if a whole subtree has
//! entered or left it. There is one ranking for each type and order, and one index of holders for each facet. Of the
//! sets that meet one condition, and of the shortlists, only those that were used last are kept. A total counts the
//! bits that the sets share.

mod holders;
mod node_set;
mod ranking;
mod shortlist;
mod snapshots;
mod sorted;

pub(super) use holders::Holders;
pub(super) use node_set::NodeSet;
pub(super) use ranking::{Ranking, Stretch};
pub(super) use shortlist::Shortlist;
pub(super) use snapshots::{Effort, Index, Snapshots, Step};

pub(crate) struct ListIndexes {
    pub(super) rankings: Snapshots<Ranking>,
    pub(super) holders: Snapshots<Holders>,
    pub(super) shortlists: Snapshots<Shortlist>,
    /// The nodes that meet a condition, where there are only a few such conditions.
    pub(super) fixed_sets: Snapshots<NodeSet>,
    /// The same for conditions that name a node, a value or a resource.
    pub(super) named_sets: Snapshots<NodeSet>,
    /// The same for texts and times. They are apart, because typing and polling ask for a new one each time.
    pub(super) passing_sets: Snapshots<NodeSet>,
}

impl Default for ListIndexes {
    fn default() -> ListIndexes {
        ListIndexes {
            rankings: Snapshots::keeping(usize::MAX),
            holders: Snapshots::keeping(usize::MAX),
            shortlists: Snapshots::keeping(128),
            fixed_sets: Snapshots::keeping(usize::MAX),
            named_sets: Snapshots::keeping(256),
            passing_sets: Snapshots::keeping(64),
        }
    }
}
