//! A commit as callers see it, and the latest ones in memory.

use crate::stored::Logged;
use orgline_core::{Event, Reader, Revision, Text, Time, View};
use orgline_log::{Hash, Head};
use std::{collections::VecDeque, fmt, sync::Arc};

const RECENT_COMMITS: usize = 2048;
const RECENT_BYTES: usize = 1 << 20;
const FEW_EVENTS: usize = 10_000;

/// One entry of the log.
#[non_exhaustive]
pub struct Commit {
    pub revision: Revision,
    /// Never earlier than that of the commit before.
    pub time: Time,
    /// When it became true: its `time`, unless the write said earlier.
    pub effective_at: Time,
    pub actor: Text,
    /// The name of the write, such as `moveUnit`, `apply` or `revert`.
    pub command: Text,
    pub reason: Option<Text>,
    /// Covers this commit and all before it.
    pub hash: Hash,
    pub events: Vec<Event>,
    /// The directory just after it.
    pub view: View,
}

impl Commit {
    /// `None` unless the commit is one of those that `latest` was built from.
    pub(crate) fn new(logged: Logged, latest: &View) -> Option<Arc<Commit>> {
        let Logged { head, time, effective_at, actor, command, reason, events } = logged;
        let view = latest.at(head.revision).filter(|view| view.time_of(head.revision) == Some(time))?;
        let actor = view.actor_name(&actor);
        let Head { revision, hash } = head;
        Some(Arc::new(Commit { revision, time, effective_at, actor, command, reason, hash, events, view }))
    }

    /// The same commit, with a view and events that hold only what that reader may see.
    /// All who see the whole of it share one copy.
    pub(crate) fn read_by(mut self: Arc<Commit>, reader: Reader) -> Arc<Commit> {
        if self.view.shows_no_more_than(reader) {
            return self;
        }
        let view = self.view.clone().read_by(reader);
        if let Some(unshared) = Arc::get_mut(&mut self).filter(|_| view.hidden_fields().is_none()) {
            unshared.view = view;
            return self;
        }
        let Commit { revision, time, effective_at, actor, command, reason, hash, events, view: _ } = &*self;
        Arc::new(Commit {
            revision: *revision,
            time: *time,
            effective_at: *effective_at,
            actor: actor.clone(),
            command: command.clone(),
            reason: reason.clone(),
            hash: *hash,
            events: events.iter().map(|event| view.shown_event(event).into_owned()).collect(),
            view,
        })
    }

    /// Whether [`read_by`](Commit::read_by) may take too long for an async worker.
    pub(crate) fn is_long_copy_for(&self, reader: Reader) -> bool {
        self.events.len() > FEW_EVENTS && !self.view.shows_no_more_than(reader)
    }

    /// The directory just before it.
    pub fn before(&self) -> View {
        self.view.at(self.revision - 1).unwrap_or_else(|| self.view.clone())
    }
}

impl fmt::Debug for Commit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct("Commit");
        out.field("revision", &self.revision).field("command", &self.command).finish_non_exhaustive()
    }
}

/// The latest commits, in order and without gaps, each with the size of its record.
#[derive(Default)]
pub(crate) struct Recent {
    commits: VecDeque<(Arc<Commit>, usize)>,
    bytes: usize,
}

impl Recent {
    /// With `is_awaited`, it keeps the commit however large it is, so that feeds need not each decode it.
    pub(crate) fn push(&mut self, commit: Arc<Commit>, bytes: usize, is_awaited: bool) {
        self.commits.push_back((commit, bytes));
        self.bytes += bytes;
        while self.commits.len() > RECENT_COMMITS
            || (self.bytes > RECENT_BYTES && self.commits.len() > is_awaited.into())
        {
            self.bytes -= self.commits.pop_front().map_or(0, |(_, bytes)| bytes);
        }
    }

    pub(super) fn get(&self, revision: Revision) -> Option<Arc<Commit>> {
        let place = revision.checked_sub(self.commits.front()?.0.revision)?;
        Some(self.commits.get(usize::try_from(place).ok()?)?.0.clone())
    }
}
