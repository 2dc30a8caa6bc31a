//! When each commit became true. Only those that say so take any room.

use super::{CommitIndex, Stamp};
use crate::{Actor, EXPIRY_ACTOR, Event, Time};
use std::sync::Arc;

/// A minute.
const ON_TIME: Time = 60_000_000;

/// A commit that became true before it was recorded.
#[derive(Clone, Copy)]
pub(crate) struct Dated {
    stamp: Stamp,
    effective_at: Time,
    /// The latest effective time of this commit and all before it.
    reached: Time,
}

/// A late entry: a commit that became true before an earlier one did.
#[derive(Clone)]
pub(crate) struct Late {
    pub stamp: Stamp,
    effective_at: Time,
    pub events: Arc<[Event]>,
}

/// Both lists are in order.
#[derive(Default)]
pub(super) struct Dates {
    dated: Vec<Dated>,
    late: Vec<Late>,
}

/// The items after `after` and up to `until`.
fn between<T>(items: &[T], stamp_of: fn(&T) -> Stamp, after: Stamp, until: Stamp) -> &[T] {
    let end_of = |stamp: Stamp| items.partition_point(|item| stamp_of(item) <= stamp);
    items.get(end_of(after)..end_of(until)).unwrap_or_default()
}

impl Dates {
    fn dated(&self, after: Stamp, until: Stamp) -> &[Dated] {
        between(&self.dated, |dated| dated.stamp, after, until)
    }

    fn late(&self, after: Stamp, until: Stamp) -> &[Late] {
        between(&self.late, |late| late.stamp, after, until)
    }

    fn of(&self, stamp: Stamp) -> Option<&Dated> {
        self.dated(stamp.checked_sub(1)?, stamp).first()
    }

    pub(super) fn retract(&mut self, head: Stamp) {
        self.dated.truncate(self.dated(0, head).len());
        self.late.truncate(self.late(0, head).len());
    }
}

impl CommitIndex {
    /// What [`CommitIndex::push_date`] must be given for the next commit.
    pub(crate) fn date_next(&self, effective_at: Time, events: &[Event]) -> (Dated, Option<Late>) {
        let (stamp, reached) = (self.newest() + 1, self.reached(self.newest()));
        let late = (effective_at < reached).then(|| Late { stamp, effective_at, events: events.into() });
        (Dated { stamp, effective_at, reached: reached.max(effective_at) }, late)
    }

    pub(crate) fn push_date(&mut self, (dated, late): (Dated, Option<Late>)) {
        self.dates.dated.push(dated);
        self.dates.late.extend(late);
    }

    pub(crate) fn effective_at(&self, stamp: Stamp) -> Option<Time> {
        self.dates.of(stamp).map(|dated| dated.effective_at).or_else(|| self.time(stamp))
    }

    /// The latest effective time up to that commit. No commit is dated after its own time, which never goes back.
    fn reached(&self, stamp: Stamp) -> Time {
        self.dates.of(stamp).map(|dated| dated.reached).or_else(|| self.time(stamp)).unwrap_or(Time::MIN)
    }

    /// The earliest effective time up to that commit.
    pub(crate) fn first_effective(&self, known: Stamp) -> Option<Time> {
        let late = self.dates.late(0, known).iter().map(|late| late.effective_at);
        late.chain(self.effective_at(known.min(1))).min()
    }

    /// The last revision, up to `known`, whose commits were all true at that time.
    pub(crate) fn prefix_at(&self, time: Time, known: Stamp) -> Stamp {
        // All that was recorded by then was true by then. A later commit with no date of its own reaches past that
        // time, so the dated ones that do not reach past it follow without a gap.
        let recorded = self.stamp_at(time).min(known);
        recorded + self.dates.dated(recorded, known).partition_point(|dated| dated.reached <= time) as Stamp
    }

    /// The commits after `prefix` and up to `known` that were true at that time.
    pub(crate) fn late_entries(&self, time: Time, prefix: Stamp, known: Stamp) -> impl Iterator<Item = &Late> {
        self.dates.late(prefix, known).iter().filter(move |late| late.effective_at <= time)
    }

    /// The effective time of each commit after `after` and up to `known` that has one of its own. An expiry that was
    /// recorded on time is dated a moment back, and that is nobody's word on the past.
    pub(crate) fn own_dates(&self, after: Stamp, known: Stamp) -> impl Iterator<Item = Time> {
        let expiries = self.by_actor(&Actor::Named(EXPIRY_ACTOR.into()));
        let is_punctual = |dated: &Dated| {
            let delay = self.time(dated.stamp).unwrap_or(Time::MAX).saturating_sub(dated.effective_at);
            delay <= ON_TIME && expiries.binary_search(&dated.stamp).is_ok()
        };
        self.dates.dated(after, known).iter().filter(move |dated| !is_punctual(dated)).map(|dated| dated.effective_at)
    }
}
