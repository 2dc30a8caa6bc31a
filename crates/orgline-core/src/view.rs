//! The directory at one revision. Each domain module adds its own questions to [`View`].

use crate::{
    PrivateFields, Reader, Reads, Revision, Time,
    projection::{Overlay, Stamp, Topic},
    store::Shared,
};
use foldhash::HashMap;
use std::{fmt, sync::Arc};

/// The whole directory at one revision, or as a draft leaves it. It never changes, and is cheap to clone.
///
/// Asked about a node that does not exist at its revision, a view answers as for a node with no links.
#[derive(Clone)]
pub struct View {
    pub(crate) shared: Arc<Shared>,
    pub(crate) stamp: Stamp,
    pub(crate) overlay: Option<Arc<Overlay>>,
    pub(crate) reads: Option<Reads>,
    pub(crate) reader: Reader,
    /// What was private when it was handed to its reader, unless they may see that.
    pub(crate) hidden: Option<Arc<PrivateFields>>,
}

impl View {
    /// Its revision; for a draft, the one it was tried on; for an effective state, the last commit that it holds.
    pub fn revision(&self) -> Revision {
        self.late_entries().last().copied().unwrap_or(self.stamp).into()
    }

    /// The commits that an effective state holds beyond its stored revision, in order.
    pub(crate) fn late_entries(&self) -> &[Stamp] {
        self.overlay.as_ref().map_or(&[], |overlay| &overlay.late)
    }

    /// The stored directory at a revision that is not later than this one.
    ///
    /// This does not ask whether the reader may see it. For a caller, go through [`View::past`].
    pub fn at(&self, revision: Revision) -> Option<View> {
        (revision <= self.revision()).then(|| self.at_stamp(revision as Stamp))
    }

    /// When that commit was made. `None` for revision 0, and beyond this view.
    pub fn time_of(&self, revision: Revision) -> Option<Time> {
        (revision <= self.revision()).then(|| self.shared.commits.read().time(revision as Stamp)).flatten()
    }

    pub(crate) fn at_stamp(&self, stamp: Stamp) -> View {
        let (reader, hidden) = (self.reader, self.hidden.clone());
        View { shared: self.shared.clone(), stamp, overlay: None, reads: None, reader, hidden }
    }

    /// What was named between this view and another, in order, with the types of the events that named it.
    pub(crate) fn topics_between(&self, other: &View) -> Vec<(Topic, u16)> {
        let (earlier, later) = (self.stamp.min(other.stamp), self.stamp.max(other.stamp));
        let stored = self.shared.commits.read().topics(earlier, later).to_vec();
        let drafted = self.overlay.iter().chain(&other.overlay).flat_map(|overlay| &overlay.topics);
        let mut topics = HashMap::<Topic, u16>::default();
        for (topic, types) in stored.into_iter().chain(drafted.map(|(topic, types)| (*topic, *types))) {
            *topics.entry(topic).or_default() |= types;
        }
        let mut topics: Vec<_> = topics.into_iter().collect();
        topics.sort_unstable();
        topics
    }
}

impl fmt::Debug for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View").field("revision", &self.stamp).field("draft", &self.overlay.is_some()).finish()
    }
}
