//! What the reader of a view may see.

use crate::{History, HistoryFilter, NodeNo, NodeRef, NodeType, Refusal, Revision, Time, View, refusal::refuse};

/// The rights of whoever reads a view. The default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reader {
    /// Earlier revisions, and the history.
    pub audit: bool,
    /// Everyone's [private fields](View::private_today).
    pub private: bool,
    /// Without `private`, the one person whose private fields they see: their own.
    pub person: Option<NodeNo>,
}

impl Reader {
    /// Everything. A store's own views have this.
    pub const ALL: Reader = Reader { audit: true, private: true, person: None };

    /// What both may see.
    fn and(self, other: Reader) -> Reader {
        let person = match (self.private, other.private) {
            (true, true) => None,
            (true, false) => other.person,
            (false, true) => self.person,
            (false, false) => self.person.filter(|_| self.person == other.person),
        };
        Reader { audit: self.audit && other.audit, private: self.private && other.private, person }
    }
}

/// The revisions up to a view's. To hold one is to have the right to read them.
#[derive(Clone, Copy, Debug)]
pub struct Past<'v>(pub(crate) &'v View);

impl View {
    /// This view, with only the rights that both it and that reader have. Every view that is taken from it keeps them.
    pub fn read_by(mut self, reader: Reader) -> View {
        self.reader = self.reader.and(reader);
        if !self.reader.private {
            self.hidden = self.private_today();
        }
        self
    }

    /// Gives it the rights of another view of the same store.
    pub(crate) fn read_as(&mut self, other: &View) {
        (self.reader, self.hidden) = (other.reader, other.hidden.clone());
    }

    /// Whether [`View::read_by`] that reader would take nothing from what it shows.
    pub fn shows_no_more_than(&self, reader: Reader) -> bool {
        let narrowed = self.reader.and(reader);
        let hidden = || if narrowed.private { None } else { self.private_today() };
        narrowed.audit == self.reader.audit
            && hidden() == self.hidden
            && (self.hidden.is_none() || narrowed.person == self.reader.person)
    }

    /// The rights that it is read with.
    pub fn reader(&self) -> Reader {
        self.reader
    }

    /// The way to earlier revisions and the history. FORBIDDEN unless the reader may see them.
    pub fn past(&self) -> Result<Past<'_>, Refusal> {
        if !self.reader.audit {
            refuse!(Forbidden, "this needs a token with the scope AUDIT");
        }
        Ok(Past(self))
    }
}

impl Past<'_> {
    /// The last revision that it holds.
    pub fn latest(self) -> Revision {
        self.0.revision()
    }

    /// The directory after that revision. `None` beyond the latest.
    pub fn at(self, revision: Revision) -> Option<View> {
        self.0.at(revision)
    }

    /// The directory after the last commit at or before that time.
    pub fn at_time(self, time: Time) -> View {
        let stamp = self.0.shared.commits.read().stamp_at(time);
        self.0.at_stamp(stamp.min(self.0.stamp))
    }

    /// The last node to have that id, even if it was removed.
    pub fn latest_holder(self, node_type: NodeType, id: &str) -> Option<NodeNo> {
        self.0.latest_holder(node_type, id)
    }

    /// As [`Past::latest_holder`], or a refusal that names what is missing.
    pub fn resolve(self, node: &NodeRef) -> Result<NodeNo, Refusal> {
        match self.latest_holder(node.node_type, &node.id) {
            Some(holder) => Ok(holder),
            None => refuse!(NotFound, "no {} has had the id {}", node.node_type, node.id),
        }
    }

    /// The commits that fit the filter.
    pub fn history(self, filter: &HistoryFilter) -> History {
        self.0.history(filter)
    }
}
