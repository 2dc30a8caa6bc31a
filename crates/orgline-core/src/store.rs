//! One tenant's projections, and the head revision that readers see.

use crate::{
    Actor, Draft, Event, Reader, Revision, Rights, Time, View, Writes,
    audit::SubtreeIndex,
    effective::KeptStates,
    lists::ListIndexes,
    nodes::UPDATED_AT,
    projection::{CommitIndex, Editor, Stamp, Tables, Topic, Touches, UPDATES, topics_of},
    search::SearchIndex,
};
use parking_lot::{Mutex, RwLock};
use smallvec::SmallVec;
use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering},
};

/// A commit with this many events is folded in bulk.
const BULK_EVENTS: usize = 20_000;

#[derive(Default)]
pub(crate) struct Shared {
    pub tables: Tables,
    pub touches: Touches,
    pub commits: RwLock<CommitIndex>,
    // These five are filled when they are asked, so that writes and start-up do not pay for them.
    pub search: RwLock<SearchIndex>,
    /// The same without the private fields, so that not even the order or the speed of a search depends on those.
    pub open_search: RwLock<SearchIndex>,
    pub subtrees: Mutex<SubtreeIndex>,
    pub lists: ListIndexes,
    pub effective: KeptStates,
    published: AtomicU32,
}

impl Shared {
    pub(crate) fn published(&self) -> Stamp {
        self.published.load(Ordering::Acquire)
    }
}

/// Every revision of one directory. Clones share it. Any thread may read, and one at a time may write.
#[derive(Clone, Default)]
pub struct Store(Arc<Shared>);

impl Store {
    /// The empty directory, at revision 0.
    pub fn new() -> Store {
        Store::default()
    }

    fn view_at(&self, stamp: Stamp) -> View {
        View { shared: self.0.clone(), stamp, overlay: None, reads: None, reader: Reader::ALL, hidden: None }
    }

    fn published(&self) -> Stamp {
        self.0.published()
    }

    fn newest(&self) -> Stamp {
        self.0.commits.read().newest()
    }

    /// The latest published revision.
    pub fn head(&self) -> Revision {
        self.published().into()
    }

    /// The latest appended revision, published or not.
    pub fn appended(&self) -> Revision {
        self.newest().into()
    }

    /// The directory at the head.
    pub fn latest(&self) -> View {
        self.view_at(self.published())
    }

    /// The directory after that revision. `None` beyond the head.
    pub fn view(&self, revision: Revision) -> Option<View> {
        (revision <= self.head()).then(|| self.view_at(revision as Stamp))
    }

    /// The last published commit at or before that time.
    pub fn revision_at(&self, time: Time) -> Revision {
        self.0.commits.read().stamp_at(time).min(self.published()).into()
    }

    /// A draft on the latest appended revision, so that a group of commits can be decided before one fsync.
    pub fn draft(&self, time: Time, rights: Rights) -> Draft {
        Draft::new(self.view_at(self.newest()), time, rights)
    }

    /// Folds in the next commit, which readers do not see until [`Store::publish`]. Times must not go back.
    pub fn append(&self, time: Time, actor: &Actor, events: &[Event]) -> Writes {
        self.append_dated(time, time, actor, events)
    }

    /// As [`Store::append`], for a commit that became true at `effective_at`.
    /// [`Draft::check_date`] must have accepted it.
    pub fn append_dated(&self, time: Time, effective_at: Time, actor: &Actor, events: &[Event]) -> Writes {
        self.fold([time, effective_at], actor, events, true)
    }

    /// As [`Store::append_dated`], but quicker, for it does not note which keys it writes.
    pub fn append_untracked(&self, time: Time, effective_at: Time, actor: &Actor, events: &[Event]) -> Writes {
        self.fold([time, effective_at], actor, events, false)
    }

    /// Folds in and publishes a commit that is on disk already.
    pub fn replay(&self, time: Time, actor: &Actor, events: &[Event]) {
        self.fold([time, time], actor, events, false);
        self.publish();
    }

    /// Shows readers all that was appended.
    pub fn publish(&self) {
        self.0.published.store(self.newest(), Ordering::Release);
    }

    /// Forgets what was appended and not published. It visits every key, so it is for failures only.
    pub fn retract(&self) {
        let head = self.published();
        if self.newest() > head {
            self.0.tables.retract(head);
            self.0.touches.retract(head);
            self.0.commits.write().retract(head);
            self.0.search.write().retract(head);
            self.0.open_search.write().retract(head);
            self.0.subtrees.lock().retract(head);
            self.0.effective.retract(head);
        }
    }

    /// Brings the search indexes up to the head, so that the next search need not.
    pub fn warm(&self) {
        for reader in [Reader::ALL, Reader::default()] {
            drop(self.latest().read_by(reader).search_index());
        }
    }

    fn fold(&self, times: [Time; 2], actor: &Actor, events: &[Event], track_writes: bool) -> Writes {
        let mut editor = Editor::new(self.view_at(self.newest()), track_writes);
        if events.len() >= BULK_EVENTS {
            editor.start_bulk();
        }
        editor.fold(times, actor, events);
        editor.finish()
    }
}

/// Builds a store from a whole log, faster than [`Store::replay`] would, because nobody reads it meanwhile.
pub struct Replay {
    store: Store,
    editor: Editor,
}

impl Default for Replay {
    fn default() -> Replay {
        let store = Store::new();
        let mut editor = Editor::new(store.latest(), false);
        editor.start_bulk();
        Replay { store, editor }
    }
}

impl Replay {
    /// Folds in the next commit. Times must not go back.
    pub fn push(&mut self, time: Time, actor: &Actor, events: &[Event]) {
        self.push_dated(time, time, actor, events);
    }

    /// The same, for a commit that became true at `effective_at`.
    pub fn push_dated(&mut self, time: Time, effective_at: Time, actor: &Actor, events: &[Event]) {
        self.editor.fold([time, effective_at], actor, events);
    }

    /// The store, with every commit published.
    pub fn finish(self) -> Store {
        self.editor.finish();
        self.store.publish();
        self.store
    }
}

impl Editor {
    /// Folds in a commit as the revision after the editor's, and moves on to that one.
    fn fold(&mut self, [time, effective_at]: [Time; 2], actor: &Actor, events: &[Event]) {
        self.view.stamp += 1;
        let mut topics = SmallVec::<[(Topic, u16); 8]>::new();
        let mut all_types = 0;
        for event in events {
            self.apply(event);
            topics.extend(topics_of(event));
            all_types |= event.event_type().bit();
        }
        topics.sort_unstable();
        topics.dedup_by(|(topic, types), (kept_topic, kept_types)| {
            let is_repeat = topic == kept_topic;
            if is_repeat {
                *kept_types |= *types;
            }
            is_repeat
        });
        for &(topic, types) in &topics {
            self.touch(topic, types);
            if types & UPDATES != 0 {
                self.note_write(UPDATED_AT, &topic);
            }
        }
        // Made before the lock is taken, because it may copy the events of a whole import.
        let dated = (effective_at < time).then(|| self.shared.commits.read().date_next(effective_at, events));
        let mut commits = self.shared.commits.write();
        commits.push(time, actor, all_types, &topics);
        if let Some(dated) = dated {
            commits.push_date(dated);
        }
        assert_eq!(commits.newest(), self.view.stamp, "only one thread at a time may write to a store");
    }

    /// Folds one event into the projections. It never refuses.
    pub(crate) fn apply(&mut self, event: &Event) {
        match event {
            Event::NodeAdded { node, profile, parent } => self.add_node(*node, profile, *parent),
            Event::NodeUpdated { node, changes } => self.update_node(*node, changes),
            Event::NodeMoved { node, to, .. } => self.move_node(*node, *to),
            Event::NodeRemoved { node, .. } => self.remove_node(*node),
            Event::MembersAdded { unit, members } => {
                members.iter().for_each(|(person, seat)| self.set_seat(*person, *unit, Some(seat)));
            }
            Event::MembersRemoved { unit, members } => {
                members.iter().for_each(|(person, _)| self.set_seat(*person, *unit, None));
            }
            Event::MembershipUpdated { person, unit, after, .. } => self.set_seat(*person, *unit, Some(after)),
            Event::EntriesAdded { group, entries } => {
                entries.iter().for_each(|link| self.set_entry(*group, link, true))
            }
            Event::EntriesRemoved { group, entries } => {
                entries.iter().for_each(|link| self.set_entry(*group, link, false));
            }
            Event::RelationSet { person, relation, after, .. } => self.set_relation(*person, *relation, after),
            Event::ReviewerTableSet { number, after, .. } => self.set_reviewer_table(*number, after.as_ref()),
            Event::GrantSet { number, after, .. } => self.set_grant(*number, after.as_ref()),
            Event::SiteSet { number, after, .. } => self.set_site(*number, after.as_ref()),
            Event::ExpirySet { number, after, .. } => self.set_expiry(*number, after.as_ref()),
            Event::PrivateFieldsSet { after, .. } => self.set_private_fields(after),
            Event::MergeSet { node, into, merged } => self.set_merge(*node, merged.then_some(*into)),
            Event::NoticePublished { .. } => {}
            Event::PersonErased { person, tombstones } => self.mark_erased(*person, tombstones),
        }
    }
}
