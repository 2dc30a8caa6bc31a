//! Commits as callers see them: the latest from memory, the others from the store.

use super::{Published, Tenant, replay};
use crate::{
    Hash, Result,
    error::{blocking, closed, refusal},
    stored::{Decoder, Logged},
};
use orgline_core::{Code, Event, Refusal, Revision, Text, Time, View};
use orgline_log::{Log, Record};
use std::{collections::VecDeque, fmt, sync::Arc};

const RECENT_COMMITS: usize = 2048;
const RECENT_BYTES: usize = 1 << 20;
/// How many commits a feed that is far behind takes from the store at once.
const PAGE: usize = 64;

/// One entry of the log.
#[non_exhaustive]
pub struct Commit {
    pub revision: Revision,
    /// Never earlier than that of the commit before.
    pub time: Time,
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
        let Logged { head, time, actor, command, reason, events } = logged;
        let view = latest.at(head.revision).filter(|view| view.time_of(head.revision) == Some(time))?;
        let actor = view.actor_name(&actor);
        Some(Arc::new(Commit { revision: head.revision, time, actor, command, reason, hash: head.hash, events, view }))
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

    fn get(&self, revision: Revision) -> Option<Arc<Commit>> {
        let place = revision.checked_sub(self.commits.front()?.0.revision)?;
        Some(self.commits.get(usize::try_from(place).ok()?)?.0.clone())
    }
}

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
                let logged = logged.map_err(|error| refusal(replay::locate(error, id, claimed)))?;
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
        let _turn = self.readers.acquire().await.map_err(|_| closed())?;
        let (log, id) = (self.base.log.clone(), self.id.clone());
        blocking(move || read(&*log, &id)).await
    }
}

fn diverged() -> Refusal {
    Refusal::new(Code::Unavailable, "the stored log differs from this gateway's state, as after a failover; try again")
}
