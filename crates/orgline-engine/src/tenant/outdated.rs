//! What clients' caches must drop. Each message is worked out once, for all who need it.

use orgline_core::{Changed, Revision, Stale};
use orgline_log::{Hash, Head};
use parking_lot::Mutex;
use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
};
use tokio::sync::OnceCell;

const KEPT_STEPS: usize = 256;

/// What one or more commits changed.
#[derive(Debug)]
pub struct Outdated {
    /// The last of those commits.
    pub revision: Revision,
    pub hash: Hash,
    pub changed: Vec<Changed>,
    as_released: OnceLock<Arc<Invalidation>>,
}

impl Outdated {
    pub(crate) fn new(Head { revision, hash }: Head, changed: Vec<Changed>) -> Arc<Outdated> {
        Arc::new(Outdated { revision, hash, changed, as_released: OnceLock::new() })
    }

    pub(crate) fn invalidation(&self) -> Arc<Invalidation> {
        let translate = || {
            let stale = Stale::all_of(&self.changed);
            Arc::new(Invalidation { revision: self.revision, hash: self.hash, stale })
        };
        self.as_released.get_or_init(translate).clone()
    }
}

/// An [`Outdated`] in the words of the first release's API.
#[derive(Debug)]
#[non_exhaustive]
pub struct Invalidation {
    /// The last of those commits.
    pub revision: Revision,
    pub hash: Hash,
    pub stale: Vec<Stale>,
}

/// The latest messages, by the revision that they start after and by whether they name what is gone.
///
/// A feed takes the step that starts where it stands, even if the head has moved on since. So all fall in step.
#[derive(Default)]
pub(crate) struct Steps(Mutex<BTreeMap<(Revision, bool), Arc<Step>>>);

pub(crate) struct Step {
    pub(crate) to: Head,
    pub(crate) message: OnceCell<Arc<Outdated>>,
}

impl Steps {
    pub(crate) fn after(&self, from: Revision, head: Head, names_removed: bool) -> Arc<Step> {
        let mut steps = self.0.lock();
        // A step that may not name removed objects is usable only if it ends at the head. An older one could name an
        // object that has been removed since.
        let is_usable = |step: &&Arc<Step>| step.to == head || (names_removed && step.to.revision < head.revision);
        if let Some(step) = steps.get(&(from, names_removed)).filter(is_usable) {
            return step.clone();
        }
        if steps.len() >= KEPT_STEPS {
            steps.pop_first();
        }
        let step = Arc::new(Step { to: head, message: OnceCell::new() });
        steps.insert((from, names_removed), step.clone());
        step
    }
}
