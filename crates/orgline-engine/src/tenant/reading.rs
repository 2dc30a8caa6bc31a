//! Reading commits: the latest from memory, the others from the store.

use super::{Commit, Published, Tenant};
use crate::{
    context::{Result, blocking, closed, refusal},
    stored::{Decoder, chain},
};
use orgline_core::{Code, Refusal, Revision};
use orgline_log::{Hash, Log, Record};
use std::sync::Arc;

/// How many commits a feed that is far behind takes from the store at once.
const PAGE: usize = 64;

impl Tenant {
    /// Those of these commits that exist, in the order asked.
    pub(crate) async fn commits(&self, revisions: &[Revision]) -> Result<Vec<Arc<Commit>>> {
        let published = self.published();
        let existing = revisions.iter().copied().filter(|revision| (1..=published.head.revision).contains(revision));
        let known: Vec<_> = {
            let recent = published.generation.recent.lock();
            existing.map(|revision| recent.get(revision).ok_or(revision)).collect()
        };
        let older: Vec<Revision> = known.iter().filter_map(|commit| commit.as_ref().err().copied()).collect();
        let mut loaded = match older.is_empty() {
            true => Vec::new().into_iter(),
            false => self.load_commits(published, move |log, id| log.pick(id, &older)).await?.into_iter(),
        };
        let mut found = |revision| loaded.next().filter(|commit| commit.revision == revision).ok_or_else(diverged);
        known.into_iter().map(|commit| commit.or_else(&mut found)).collect()
    }

    /// One or more of the commits that follow `after`, which must be before the head of `published`.
    pub(crate) async fn commits_after(&self, published: Arc<Published>, after: Revision) -> Result<Vec<Arc<Commit>>> {
        if let Some(commit) = published.generation.recent.lock().get(after + 1) {
            return Ok(vec![commit]);
        }
        let limit = (published.head.revision - after).min(PAGE as u64) as usize;
        let loaded = self.load_commits(published, move |log, id| log.read(id, after, limit)).await?;
        let is_unbroken = loaded.iter().zip(after + 1..).all(|(commit, revision)| commit.revision == revision);
        if is_unbroken && !loaded.is_empty() { Ok(loaded) } else { Err(diverged()) }
    }

    pub(crate) async fn hash_at(&self, revision: Revision) -> Result<Option<Hash>> {
        let published = self.published();
        if revision == 0 {
            return Ok(Some(Hash::default()));
        } else if revision >= published.head.revision {
            return Ok(Some(published.head.hash).filter(|_| revision == published.head.revision));
        } else if let Some(commit) = published.generation.recent.lock().get(revision) {
            return Ok(Some(commit.hash));
        }
        let reading = self.read_log(move |log, id| {
            let record = log.pick(id, &[revision]).map_err(refusal)?.pop().ok_or_else(diverged)?;
            Ok(Some(record.head().map_err(refusal)?.hash))
        });
        reading.await
    }

    async fn load_commits(
        &self,
        published: Arc<Published>,
        fetch: impl FnOnce(&dyn Log, &str) -> orgline_log::Result<Vec<Record>> + Send + 'static,
    ) -> Result<Vec<Arc<Commit>>> {
        let reading = self.read_log(move |log, id| {
            let mut decoder = Decoder::default();
            let commit = |record: &Record| {
                let logged = record.open().and_then(|contents| decoder.decode(&contents));
                let claimed = record.head().unwrap_or_default().revision;
                let logged = logged.map_err(|error| refusal(chain::locate(error, id, claimed)))?;
                Commit::new(logged, &published.view).ok_or_else(diverged)
            };
            fetch(log, id).map_err(refusal)?.iter().map(commit).collect()
        });
        reading.await
    }

    async fn read_log<T: Send + 'static>(
        &self,
        read: impl FnOnce(&dyn Log, &str) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let _permit = self.readers.acquire().await.map_err(|_| closed())?;
        let (log, id) = (self.context.log.clone(), self.id.clone());
        blocking(move || read(&*log, &id)).await
    }
}

fn diverged() -> Refusal {
    Refusal::new(Code::Unavailable, "the stored log differs from this gateway's state, as after a failover; try again")
}
