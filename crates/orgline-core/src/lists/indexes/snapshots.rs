//! Keeps each index as of a few states of the directory, and makes the one for a view from the nearest.

use crate::{
    NodeNo, NodeType, View,
    projection::{COUNTERS, Overlay, Stamp, Topic},
};
use foldhash::HashMap;
use parking_lot::{Mutex, RwLock};
use std::{
    hash::Hash,
    sync::{
        Arc, Weak,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

/// Of one index: the newest, and those for the past and for drafts that were last used.
const MOST_SNAPSHOTS: usize = 6;
/// Following this many topics takes well under a millisecond.
const QUICK_TOPICS: usize = 256;

/// How much work an answer may take.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// None whose cost follows the size of the directory.
    Quick,
    Any,
}

/// Something that is worked out from a whole view, and that can follow changes.
pub(crate) trait Index: Clone {
    /// Which index of its kind.
    type Key: Clone + Eq + Hash;

    /// Following one topic costs about as much as building for this many nodes.
    const TOPIC_COST: usize;

    /// Tells a recording view all that the index depends on.
    fn note_reads(key: &Self::Key, view: &View);

    fn build(key: &Self::Key, view: &View) -> Self;

    /// The nodes that may stand otherwise in it after the step. `None` when it must be built anew.
    fn affected(key: &Self::Key, step: &Step) -> Option<Vec<NodeNo>>;

    fn update(&mut self, key: &Self::Key, step: &Step, affected: Vec<NodeNo>);
}

/// From one state to another, which may be the earlier.
pub(crate) struct Step<'v> {
    pub before: View,
    pub after: &'v View,
    topics: Vec<(Topic, u16)>,
}

impl<'v> Step<'v> {
    fn between(stamp: Stamp, after: &'v View) -> Step<'v> {
        let before = after.at_stamp(stamp);
        Step { topics: before.topics_between(after), before, after }
    }

    /// The nodes of that type which an event of those types named.
    pub(crate) fn named(&self, node_type: NodeType, types: u16) -> impl Iterator<Item = NodeNo> {
        let topics = self.topics.iter().filter(move |(_, named_by)| named_by & types != 0);
        topics.filter_map(|(topic, _)| topic.node()).filter(move |node| node.node_type() == node_type)
    }

    pub(crate) fn names_a_fact(&self) -> bool {
        self.topics.iter().any(|(topic, _)| topic.fact().is_some())
    }

    pub(crate) fn differs<T: PartialEq>(&self, answer: impl Fn(&View) -> T) -> bool {
        answer(&self.before) != answer(self.after)
    }
}

struct Snapshot<I> {
    stamp: Stamp,
    /// A draft that changes moves its overlay away from every weak pointer, so this names one state of it.
    overlay: Option<Weak<Overlay>>,
    index: Arc<I>,
}

impl<I> Snapshot<I> {
    fn is_of(&self, view: &View) -> bool {
        self.stamp == view.stamp && self.overlay.as_ref().map(Weak::as_ptr) == view.overlay.as_ref().map(Arc::as_ptr)
    }
}

/// The snapshots of one index, the last used at the end.
struct Series<I>(Vec<Snapshot<I>>);

impl<I> Series<I> {
    fn find(&mut self, view: &View) -> Option<Arc<I>> {
        let at = self.0.iter().rposition(|snapshot| snapshot.is_of(view))?;
        self.0[at..].rotate_left(1);
        self.0.last().map(|snapshot| snapshot.index.clone())
    }

    fn stored(&self) -> impl Iterator<Item = (usize, &Snapshot<I>)> {
        self.0.iter().enumerate().filter(|(_, snapshot)| snapshot.overlay.is_none())
    }

    fn newest(&self) -> Option<usize> {
        self.stored().max_by_key(|(_, snapshot)| snapshot.stamp).map(|(at, _)| at)
    }

    /// The place of the stored snapshot that is the fewest topics from the view, and their number.
    fn nearest(&self, view: &View) -> Option<(usize, usize)> {
        self.stored().map(|(at, snapshot)| (at, distance(snapshot.stamp, view))).min_by_key(|(_, topics)| *topics)
    }

    fn keep(&mut self, view: &View, index: Arc<I>) -> Arc<I> {
        // What is not yet published may be retracted, and its revision given to another commit.
        if view.overlay.is_none() && view.stamp > view.shared.published() {
            return index;
        }
        let is_gone = |snapshot: &Snapshot<I>| snapshot.overlay.as_ref().is_some_and(|held| held.strong_count() == 0);
        self.0.retain(|snapshot| !is_gone(snapshot) && !snapshot.is_of(view));
        if self.0.len() == MOST_SNAPSHOTS {
            self.0.remove(usize::from(self.newest() == Some(0)));
        }
        let overlay = view.overlay.as_ref().map(Arc::downgrade);
        self.0.push(Snapshot { stamp: view.stamp, overlay, index: index.clone() });
        index
    }
}

/// How many topics lie between a stored revision and the view.
fn distance(stamp: Stamp, view: &View) -> usize {
    let stored = view.shared.commits.read().topics(stamp.min(view.stamp), stamp.max(view.stamp)).len();
    stored + view.overlay.as_ref().map_or(0, |overlay| overlay.topics.len())
}

struct Entry<I> {
    series: Mutex<Series<I>>,
    /// Held during slow work, so that many who ask at once do it once. Quick answers do not wait for it.
    building: Mutex<()>,
    last_used: AtomicU64,
}

impl<I: Index> Entry<I> {
    fn quickly(&self, key: &I::Key, view: &View) -> Option<Arc<I>> {
        let mut series = self.series.lock();
        if let Some(index) = series.find(view) {
            return Some(index);
        }
        let (at, _) = series.nearest(view).filter(|(_, topics)| *topics <= QUICK_TOPICS)?;
        let step = Step::between(series.0[at].stamp, view);
        let affected = I::affected(key, &step).filter(|nodes| nodes.len() <= QUICK_TOPICS)?;
        // The newest moves on with the present. Unless a reader still holds it, nothing is copied.
        let is_later = view.overlay.is_none() && (step.before.stamp..=view.shared.published()).contains(&view.stamp);
        let base = match is_later && series.newest() == Some(at) {
            true => series.0.remove(at).index,
            false => series.0[at].index.clone(),
        };
        Some(series.keep(view, follow(base, key, &step, affected)))
    }

    fn slowly(&self, key: &I::Key, view: &View) -> Arc<I> {
        let _building = self.building.lock();
        // A draft is short-lived. What it was tried on serves the next one too.
        if view.overlay.is_some() && is_worth_following::<I>(view, distance(view.stamp, view)) {
            self.make(key, &view.at_stamp(view.stamp.min(view.shared.published())));
        }
        self.make(key, view)
    }

    fn make(&self, key: &I::Key, view: &View) -> Arc<I> {
        let mut series = self.series.lock();
        if let Some(index) = series.find(view) {
            return index;
        }
        let nearest = series.nearest(view).filter(|(_, topics)| is_worth_following::<I>(view, *topics));
        let nearest = nearest.map(|(at, _)| (series.0[at].stamp, series.0[at].index.clone()));
        let newest = series.newest().map(|at| series.0[at].stamp);
        drop(series);

        let followed = nearest.and_then(|(stamp, base)| {
            let step = Step::between(stamp, view);
            let affected = I::affected(key, &step).filter(|nodes| is_worth_following::<I>(view, nodes.len()))?;
            Some(follow(base, key, &step, affected))
        });
        let index = followed.unwrap_or_else(|| Arc::new(I::build(key, view)));
        let mut series = self.series.lock();
        // A present that has been left behind would only hold memory.
        if view.overlay.is_none() && newest.is_some_and(|newest| newest < view.stamp) {
            series.0.retain(|snapshot| snapshot.overlay.is_some() || Some(snapshot.stamp) != newest);
        }
        series.keep(view, index)
    }
}

fn is_worth_following<I: Index>(view: &View, topics: usize) -> bool {
    topics <= QUICK_TOPICS.max(view.get(&COUNTERS, ()).nodes as usize / I::TOPIC_COST)
}

fn follow<I: Index>(mut index: Arc<I>, key: &I::Key, step: &Step, affected: Vec<NodeNo>) -> Arc<I> {
    if !affected.is_empty() {
        Arc::make_mut(&mut index).update(key, step, affected);
    }
    index
}

/// The indexes of one kind.
pub(crate) struct Snapshots<I: Index> {
    entries: RwLock<HashMap<I::Key, Arc<Entry<I>>>>,
    most: usize,
    uses: AtomicU64,
}

impl<I: Index> Snapshots<I> {
    /// Past `most` indexes, the one that has lain unused longest goes.
    pub(super) fn keeping(most: usize) -> Snapshots<I> {
        Snapshots { entries: RwLock::default(), most, uses: AtomicU64::new(0) }
    }

    /// The index as of that view. `None` only if that takes more than the effort.
    pub(crate) fn get(&self, key: &I::Key, view: &View, effort: Effort) -> Option<Arc<I>> {
        let index = self.find_or_make(key, &view.unrecorded(), effort)?;
        I::note_reads(key, view);
        Some(index)
    }

    fn find_or_make(&self, key: &I::Key, view: &View, effort: Effort) -> Option<Arc<I>> {
        let known = self.entries.read().get(key).cloned();
        let entry = known.or_else(|| (effort == Effort::Any).then(|| self.add(key)))?;
        entry.last_used.store(self.uses.fetch_add(1, Relaxed), Relaxed);
        entry.quickly(key, view).or_else(|| (effort == Effort::Any).then(|| entry.slowly(key, view)))
    }

    fn add(&self, key: &I::Key) -> Arc<Entry<I>> {
        let mut entries = self.entries.write();
        if entries.len() >= self.most {
            let oldest = entries.iter().min_by_key(|(_, entry)| entry.last_used.load(Relaxed));
            if let Some(oldest) = oldest.map(|(key, _)| key.clone()) {
                entries.remove(&oldest);
            }
        }
        let empty = || Entry { series: Mutex::new(Series(Vec::new())), building: Mutex::new(()), last_used: 0.into() };
        entries.entry(key.clone()).or_insert_with(|| Arc::new(empty())).clone()
    }
}
