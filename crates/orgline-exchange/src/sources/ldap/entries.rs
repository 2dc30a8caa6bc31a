//! All that a server or a file lists.

use super::entry::Entry;
use orgline_core::NodeType;

/// The entries of each type.
#[derive(Default)]
pub(super) struct Entries {
    by_type: [Vec<Entry>; 3],
    /// A file withholds nothing.
    pub(super) from_server: bool,
}

impl Entries {
    /// What a server lists, starting with the search base as the top unit.
    pub(super) fn under(base: Entry) -> Entries {
        Entries { by_type: [vec![base], Vec::new(), Vec::new()], from_server: true }
    }

    pub(super) fn of(&self, node_type: NodeType) -> &[Entry] {
        &self.by_type[node_type as usize]
    }

    pub(super) fn of_mut(&mut self, node_type: NodeType) -> &mut Vec<Entry> {
        &mut self.by_type[node_type as usize]
    }
}
