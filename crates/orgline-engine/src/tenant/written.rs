//! The answer to a write.

use super::Commit;
use crate::erasure::Erased;
use orgline_core::{Command, NodeNo, Reader, Revision, View, Warning, Warnings};
use std::{fmt, sync::Arc};

/// The answer to a write.
#[derive(Clone)]
#[non_exhaustive]
pub struct Written {
    /// That of the commit, or the one that the write was tried on.
    pub revision: Revision,
    /// `None` when nothing was stored.
    pub commit: Option<Arc<Commit>>,
    /// The directory just before.
    pub before: View,
    /// The directory just after, also in a dry run.
    pub after: View,
    /// The node that the last change was about.
    pub node: Option<NodeNo>,
    /// Set for an erasure, also in a dry run.
    pub erasure: Option<Erased>,
    /// The commands that its warnings depend on.
    pub(crate) commands: Vec<Command>,
    /// The warnings that came up while it was decided.
    pub(crate) known_warnings: Vec<Warning>,
}

impl fmt::Debug for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Written")
            .field("revision", &self.revision)
            .field("commit", &self.commit)
            .finish_non_exhaustive()
    }
}

impl Written {
    /// That of a write which stored nothing, and has no node.
    pub(crate) fn between(revision: Revision, before: View, after: View) -> Written {
        let (commands, known_warnings) = (Vec::new(), Vec::new());
        Written { revision, commit: None, before, after, node: None, erasure: None, commands, known_warnings }
    }

    /// What the write did that its writer may not have meant. They are worked out at each call.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Warnings::default();
        warnings.add_for_write(&self.before, &self.after, &self.commands);
        [self.known_warnings.clone(), warnings.finish()].concat()
    }

    pub(crate) fn read_by(self, reader: Reader) -> Written {
        let Written { revision, commit, before, after, node, erasure, commands, known_warnings } = self;
        let commit = commit.map(|commit| commit.read_by(reader));
        let (before, after) = (before.read_by(reader), after.read_by(reader));
        Written { revision, commit, before, after, node, erasure, commands, known_warnings }
    }
}
