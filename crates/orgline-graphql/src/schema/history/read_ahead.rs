//! Reading the commits that an answer will show, many at a time.

use crate::schema::{Result, session};
use async_graphql::Context;
use orgline_core::Revision;
use orgline_engine::Commit;
use parking_lot::Mutex;
use std::{collections::HashMap, sync::Arc};

/// How many commits are read from the store at once.
const AT_ONCE: usize = 256;
/// Past this many events, the commits that were read earlier are let go.
const KEPT_EVENTS: usize = 1_000_000;

/// One import may have begun everyone's period, and each trip to the store has its cost.
pub(super) struct ReadAhead {
    /// Each once, in the order in which the answer needs them.
    revisions: Vec<Revision>,
    places: HashMap<Revision, usize>,
    held: Mutex<HashMap<Revision, Arc<Commit>>>,
}

impl ReadAhead {
    pub(super) fn of(needed: impl Iterator<Item = Revision>) -> ReadAhead {
        let (mut revisions, mut places) = (Vec::new(), HashMap::new());
        for revision in needed {
            places.entry(revision).or_insert_with(|| {
                revisions.push(revision);
                revisions.len() - 1
            });
        }
        ReadAhead { revisions, places, held: Mutex::default() }
    }

    /// `None` for a revision that it was not told of.
    pub(super) async fn get(&self, ctx: &Context<'_>, revision: Revision) -> Result<Option<Arc<Commit>>> {
        let Some(&place) = self.places.get(&revision) else { return Ok(None) };
        let missing: Vec<Revision> = {
            let mut held = self.held.lock();
            if let Some(commit) = held.get(&revision) {
                return Ok(Some(commit.clone()));
            }
            if held.values().map(|commit| commit.events.len()).sum::<usize>() > KEPT_EVENTS {
                held.clear();
            }
            self.revisions[place..].iter().copied().take(AT_ONCE).filter(|it| !held.contains_key(it)).collect()
        };
        let commits = session(ctx).commits(&missing).await?;
        let wanted = commits.first().cloned();
        self.held.lock().extend(commits.into_iter().map(|commit| (commit.revision, commit)));
        Ok(wanted)
    }
}
