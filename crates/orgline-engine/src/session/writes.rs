//! Asking for changes.

use crate::{
    Commit, Result, Scope, Session, Writing,
    error::{blocking, internal},
    writer::{Answer, Request, Work, dry_run, idempotency::Key},
};
use orgline_core::{Code, Command, NodeNo, Refusal, Revision, Rights, View};
use serde::{Serialize, de::DeserializeOwned};
use std::{fmt, sync::Arc};

const MAX_CHANGES: usize = 100_000;
const MAX_REASON_BYTES: usize = 64 << 10;
const MAX_KEY_BYTES: usize = 1 << 10;

/// How to write.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Kept beside the commit.
    pub reason: Option<String>,
    /// Answers as the write would, but stores nothing.
    pub dry_run: bool,
    /// CONFLICT unless this is the latest revision.
    pub expected_revision: Option<Revision>,
    /// CONFLICT if a later commit touched a node that the write names.
    pub unchanged_since: Option<Revision>,
    /// For a day, the same caller's retry gets the first answer. With other input it is a CONFLICT.
    pub idempotency_key: Option<String>,
}

/// A command, and what should follow from it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    pub command: Command,
    /// Whether to send welcome mail to the person that it creates.
    pub send_mail: bool,
}

impl Change {
    /// Refuses more changes than one write may hold, for callers of [`Session::write_with`] that take a list.
    pub fn check_count(count: usize) -> Result<()> {
        if count > MAX_CHANGES {
            return Err(Refusal::new(Code::Limit, format!("one write may hold {MAX_CHANGES} changes, not {count}")));
        }
        Ok(())
    }
}

impl From<Command> for Change {
    fn from(command: Command) -> Change {
        Change { command, send_mail: false }
    }
}

/// The answer to a write.
#[derive(Clone)]
#[non_exhaustive]
pub struct Written {
    /// That of the commit, or the one that the write was tried on.
    pub revision: Revision,
    /// `None` when nothing was stored.
    pub commit: Option<Arc<Commit>>,
    /// The directory just before.
    pub before: View,
    /// The directory just after, also in a dry run.
    pub after: View,
    /// The node that the last change was about.
    pub node: Option<NodeNo>,
}

impl fmt::Debug for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Written")
            .field("revision", &self.revision)
            .field("commit", &self.commit)
            .finish_non_exhaustive()
    }
}

impl Session {
    /// Makes all these changes as one commit, or none. It returns once the commit is durable and readable.
    pub async fn write<C: Into<Change>>(
        &self,
        changes: impl IntoIterator<Item = C>,
        options: WriteOptions,
    ) -> Result<Written> {
        let changes: Vec<Change> = changes.into_iter().map(Into::into).collect();
        self.require_writer()?;
        Change::check_count(changes.len())?;
        let command = match changes.as_slice() {
            [change] => change.command.name(),
            _ => "apply",
        };
        let key = self.key(command, &changes, &options);
        let work = move |writing: &mut Writing| {
            for (index, change) in changes.iter().enumerate() {
                writing.change(change).map_err(|refusal| refusal.at(index))?;
            }
            Ok(serde_json::Value::Null)
        };
        Ok(self.submit(command, key, options, Work::Decide(Box::new(work))).await?.written)
    }

    /// Writes whatever `work` decides on the draft, as one commit under the name `command`.
    ///
    /// Other writes wait while it runs. It runs again if another gateway commits first, and not at all for an
    /// idempotent retry, which must come with the same `input` and gets back what `work` returned the first time.
    pub async fn write_with<T: Serialize + DeserializeOwned>(
        &self,
        command: &'static str,
        input: &[u8],
        options: WriteOptions,
        mut work: impl FnMut(&mut Writing) -> Result<T> + Send + 'static,
    ) -> Result<(Written, T)> {
        self.require_writer()?;
        let key = self.key(command, &options.idempotency_key.as_ref().map(|_| blake3::hash(input)), &options);
        let work = move |writing: &mut Writing| serde_json::to_value(work(writing)?).map_err(unfit);
        let Answer { written, value } = self.submit(command, key, options, Work::Decide(Box::new(work))).await?;
        Ok((written, serde_json::from_value(value).map_err(unfit)?))
    }

    /// A new commit that undoes that one. Needs AUDIT, and the scopes of what it changes.
    pub async fn revert(&self, revision: Revision, options: WriteOptions) -> Result<Written> {
        self.require(Scope::Audit)?;
        self.require_writer()?;
        if revision > self.head().revision {
            self.home().catch_up().await;
        }
        let commit = self.commit(revision).await?;
        let commit = commit.ok_or_else(|| Refusal::new(Code::NotFound, format!("there is no commit {revision}")))?;
        let key = self.key("revert", &revision, &options);
        let work = move |writing: &mut Writing| {
            if writing.draft.view().time_of(revision) != Some(commit.time) {
                return Err(Refusal::new(Code::Conflict, format!("the log has lost commit {revision} in a failover")));
            }
            writing.draft.revert(revision, &commit.events).map(|()| serde_json::Value::Null)
        };
        Ok(self.submit("revert", key, options, Work::Decide(Box::new(work))).await?.written)
    }

    /// Removes a person and destroys their personal data in all of history, down to the store's bytes. Needs ADMIN.
    pub async fn erase_person(&self, id: &str, options: WriteOptions) -> Result<Written> {
        self.require(Scope::Admin)?;
        let key = self.key("erasePerson", &id, &options);
        Ok(self.submit("erasePerson", key, options, Work::Erase(id.into())).await?.written)
    }

    fn key(&self, command: &str, input: &dyn fmt::Debug, options: &WriteOptions) -> Option<Key> {
        let key = options.idempotency_key.as_deref().filter(|_| !options.dry_run)?;
        let asked =
            format_args!("{:?}", (command, input, &options.reason, options.expected_revision, options.unchanged_since));
        Some(Key::new(self.tenant(), self.caller(), key, asked))
    }

    async fn submit(
        &self,
        command: &'static str,
        key: Option<Key>,
        options: WriteOptions,
        work: Work,
    ) -> Result<Answer> {
        for (what, text, limit) in
            [("reason", &options.reason, MAX_REASON_BYTES), ("idempotencyKey", &options.idempotency_key, MAX_KEY_BYTES)]
        {
            if text.as_ref().is_some_and(|text| text.len() > limit) {
                return Err(Refusal::new(Code::Limit, format!("the {what} may take at most {limit} bytes")));
            }
        }
        if options.idempotency_key.as_deref() == Some("") {
            return Err(Refusal::invalid(
                "the idempotencyKey must not be empty; leave it out, or give each write its own",
            ));
        }
        let rights = Rights { directory: self.has(Scope::Write), policy: self.has(Scope::Policy) };
        let request = Request { author: self.0.credential.clone(), rights, command, options, key, work };
        let tenant = self.home().clone();
        if !request.options.dry_run {
            return tenant.write(request).await;
        }
        if tenant.base.log.is_shared() && self.engine().health().is_ok() {
            tenant.catch_up().await;
        }
        blocking(move || dry_run(&tenant, request)).await
    }
}

fn unfit(error: serde_json::Error) -> Refusal {
    tracing::error!(category = ?error.classify(), "the result of a write does not survive JSON");
    internal()
}
