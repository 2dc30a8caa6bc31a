//! The stretches of effective time in which something held.

use crate::Time;
use smallvec::SmallVec;
use std::ops::Range;

/// The times at which it began and ceased to hold, in turn and ascending.
#[derive(Clone, Default)]
pub(super) struct Spells(SmallVec<[Time; 2]>);

impl Spells {
    /// From stretches in any order, which may touch or overlap.
    pub(super) fn union(mut stretches: Vec<Range<Time>>) -> Spells {
        stretches.sort_unstable_by_key(|stretch| stretch.start);
        let mut edges = SmallVec::<[Time; 2]>::new();
        for stretch in stretches {
            match edges.last_mut().filter(|end| stretch.start <= **end) {
                Some(end) => *end = stretch.end.max(*end),
                None => edges.extend([stretch.start, stretch.end]),
            }
        }
        if edges.last() == Some(&Time::MAX) {
            edges.pop();
        }
        Spells(edges)
    }

    pub(super) fn holds_in_the_end(&self) -> bool {
        self.0.len() % 2 == 1
    }

    /// A later write overrules whatever earlier ones said of its time and after, as in an effective state.
    pub(super) fn set_from(&mut self, time: Time, holds: bool) {
        self.0.truncate(self.0.partition_point(|edge| *edge < time));
        if self.holds_in_the_end() != holds {
            self.0.push(time);
        }
    }

    /// Each time at which it changed, and whether it began then.
    pub(super) fn edges(&self) -> impl Iterator<Item = (Time, bool)> {
        self.0.iter().enumerate().map(|(place, time)| (*time, place % 2 == 0))
    }

    /// Whether it began or ceased at exactly that time. `None` if it did neither.
    pub(super) fn began_at(&self, time: Time) -> Option<bool> {
        self.0.binary_search(&time).ok().map(|place| place % 2 == 0)
    }

    pub(super) fn stretches(&self) -> impl Iterator<Item = Range<Time>> {
        self.0.chunks(2).map(|edges| edges[0]..edges.get(1).copied().unwrap_or(Time::MAX))
    }

    /// The parts of that stretch in which it held.
    pub(super) fn within(&self, stretch: Range<Time>) -> impl Iterator<Item = Range<Time>> {
        let first = self.0.partition_point(|edge| *edge <= stretch.start) / 2 * 2;
        self.0[first..].chunks(2).map_while(move |edges| {
            let end = edges.get(1).map_or(stretch.end, |end| stretch.end.min(*end));
            Some(edges[0].max(stretch.start)..end).filter(|part| !part.is_empty())
        })
    }
}
