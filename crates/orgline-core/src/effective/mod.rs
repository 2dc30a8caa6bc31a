//! The directory as it truly was: every commit that was true by some time, whenever it was recorded.
//!
//! That is a stored revision, with the late entries after it laid over as a draft, in the order of the log.
//!
//! A late entry is a commit that is dated before an earlier one, and its events stay in memory. The stored revision is
//! the longest prefix of the log that was all true by the time. Dated files that are loaded in order need no draft.

mod back_dating;

use crate::{
    Moment, Past, Refusal, Revision, Time, View, Warning,
    projection::{Editor, Late, Overlay, Stamp},
    refusal::refuse,
    spell_time,
};
use parking_lot::Mutex;
use std::{collections::VecDeque, sync::Arc};

const KEPT_STATES: usize = 8;

/// The drafts of the effective states that were read last, each with the revision that it lies on.
#[derive(Default)]
pub(crate) struct KeptStates(Mutex<VecDeque<(Stamp, Arc<Overlay>)>>);

impl KeptStates {
    fn get(&self, prefix: Stamp, late: &[Stamp]) -> Option<Arc<Overlay>> {
        let mut kept = self.0.lock();
        let at = kept.iter().position(|(stamp, overlay)| *stamp == prefix && overlay.late == late)?;
        kept.make_contiguous()[..=at].rotate_right(1);
        Some(kept[0].1.clone())
    }

    fn keep(&self, prefix: Stamp, overlay: Arc<Overlay>) {
        let mut kept = self.0.lock();
        kept.push_front((prefix, overlay));
        let oldest = if kept.len() > KEPT_STATES { kept.pop_back() } else { None };
        // Freeing a draft takes a while, and other readers need not wait for it.
        drop(kept);
        drop(oldest);
    }

    pub(crate) fn retract(&self, head: Stamp) {
        self.0.lock().retain(|(_, overlay)| overlay.late.last().is_some_and(|last| *last <= head));
    }
}

impl View {
    /// When that commit became true. `None` for revision 0, and beyond this view.
    pub fn effective_time_of(&self, revision: Revision) -> Option<Time> {
        (revision <= self.revision()).then(|| self.shared.commits.read().effective_at(revision as Stamp)).flatten()
    }

    /// The latest effective time that a write has given.
    pub fn latest_given_date(&self) -> Option<Time> {
        self.shared.commits.read().own_dates(0, self.stamp).max()
    }

    /// The stored revision under the effective state at that time, and its late entries, as far as this view knows.
    fn effective_parts(&self, time: Time) -> (View, Vec<Late>) {
        let commits = self.shared.commits.read();
        let prefix = commits.prefix_at(time, self.stamp);
        (self.at_stamp(prefix), commits.late_entries(time, prefix, self.stamp).cloned().collect())
    }

    /// A draft on this view that holds those entries.
    fn with_late(self, late: &[Late], time: Time) -> Editor {
        let mut editor = Editor::drafting(self, time);
        late.iter().for_each(|entry| editor.lay_over(entry.stamp, &entry.events));
        editor
    }
}

impl Past<'_> {
    /// The directory as it truly was at that time, as far as the commits up to the latest tell.
    pub fn effective(self, time: Time) -> View {
        self.kept_effective(time).unwrap_or_else(|| {
            let (stored, late) = self.0.effective_parts(time);
            let state = stored.with_late(&late, time).view;
            state.overlay.iter().for_each(|overlay| self.0.shared.effective.keep(state.stamp, overlay.clone()));
            state
        })
    }

    /// The same, if that takes no work: the state is a stored revision, or was read not long ago.
    pub fn kept_effective(self, time: Time) -> Option<View> {
        let commits = self.0.shared.commits.read();
        let prefix = commits.prefix_at(time, self.0.stamp);
        let late: Vec<Stamp> = commits.late_entries(time, prefix, self.0.stamp).map(|entry| entry.stamp).collect();
        drop(commits);
        let overlay = if late.is_empty() { None } else { Some(self.0.shared.effective.get(prefix, &late)?) };
        Some(View { overlay, ..self.0.at_stamp(prefix) })
    }

    /// Says so if no commit was true yet at that time.
    pub fn before_effective_history(self, time: Time) -> Option<Warning> {
        let begins = match self.0.shared.commits.read().first_effective(self.0.stamp) {
            Some(first) if first <= time => return None,
            Some(first) => format!("the first commit is effective from {}", spell_time(first)),
            None => "there was no commit yet".into(),
        };
        Some(Warning::new("BEFORE_HISTORY", format!("nothing is known of {}: {begins}", spell_time(time))))
    }

    /// As [`Past::effective`], as far as was known at a moment. NOT_FOUND if nothing is known of that time, since an
    /// empty directory would pass for an answer.
    pub fn known_effective(self, time: Time, known: Option<Moment>) -> Result<View, Refusal> {
        let known = known.map_or_else(|| Ok(self.0.clone()), |moment| self.recorded(moment))?;
        let state = Past(&known).effective(time);
        match (state.revision() == 0).then(|| Past(&known).before_effective_history(time)).flatten() {
            Some(warning) => refuse!(NotFound, "{}", warning.message),
            None => Ok(state),
        }
    }
}
