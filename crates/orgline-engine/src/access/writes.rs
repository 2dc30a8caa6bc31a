//! Asking for changes.

use super::{Caller, Scope};
use crate::{
    context::{Result, blocking, bug, bug_in_write},
    stored::receipts::Key,
    tenant::{Answer, Asked, Change, Request, Work, WriteOptions, Writing, Written, idempotency_key},
};
use orgline_core::{Code, Field, PrivateFields, Refusal, Revision, Warnings};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

const MAX_REASON_BYTES: usize = 64 << 10;
const MAX_KEY_BYTES: usize = 1 << 10;

impl Caller {
    pub(crate) async fn write(&self, changes: Vec<Change>, options: WriteOptions) -> Result<Written> {
        self.require_to_change()?;
        Change::check_count(changes.len())?;
        let command = match changes.as_slice() {
            [change] => change.command.name(),
            _ => "apply",
        };
        let key = self.key(command, Asked::Changes(&changes), &options);
        let commands = changes.iter().map(|change| &change.command);
        let commands = commands.filter(|command| Warnings::depend_on(command)).cloned().collect();
        let work = move |writing: &mut Writing| {
            for (index, change) in changes.iter().enumerate() {
                writing.change(change).map_err(|refusal| refusal.at(index))?;
            }
            Ok(Value::Null)
        };
        let written = self.submit(command, key, options, Work::Decide(Box::new(work))).await?.written;
        Ok(Written { commands, ..written })
    }

    pub(crate) async fn write_with<T: Serialize + DeserializeOwned>(
        &self,
        command: &'static str,
        asked: Asked<'_>,
        options: WriteOptions,
        mut work: impl FnMut(&mut Writing) -> Result<T> + Send + 'static,
    ) -> Result<(Written, T)> {
        const UNFIT: &str = "the result of a write does not survive JSON";
        self.require_writer()?;
        let key = self.key(command, asked, &options);
        let work = move |writing: &mut Writing| serde_json::to_value(work(writing)?).map_err(|_| bug(UNFIT));
        let Answer { written, value } = self.submit(command, key, options, Work::Decide(Box::new(work))).await?;
        let value = serde_json::from_value(value).map_err(|_| bug_in_write(UNFIT))?;
        Ok((written, value))
    }

    pub(crate) async fn revert(&self, revision: Revision, options: WriteOptions) -> Result<Written> {
        self.require(Scope::Audit)?;
        self.require_writer()?;
        if revision > self.tenant.published().head.revision {
            self.tenant.catch_up().await;
        }
        let commit = self.tenant.commits(&[revision]).await?.pop();
        let commit = commit.ok_or_else(|| Refusal::new(Code::NotFound, format!("there is no commit {revision}")))?;
        let key = self.key("revert", Asked::Revert(revision), &options);
        let work = move |writing: &mut Writing| {
            if writing.draft.view().time_of(revision) != Some(commit.time) {
                return Err(Refusal::new(Code::Conflict, format!("the log has lost commit {revision} in a failover")));
            }
            writing.draft.revert(revision, &commit.events).map(|()| Value::Null)
        };
        Ok(self.submit("revert", key, options, Work::Decide(Box::new(work))).await?.written)
    }

    pub(crate) async fn set_private_fields(&self, fields: PrivateFields, options: WriteOptions) -> Result<Written> {
        self.require(Scope::Admin)?;
        if options.effective_at.is_some() {
            return Err(Refusal::invalid("today's private fields cover the past too, so they take no effectiveAt"));
        }
        let names = Value::from(fields.names()).to_string();
        let asked = Asked::Bytes { pinned: names.as_bytes(), first: names.as_bytes() };
        let work = move |writing: &mut Writing| writing.draft.set_private_fields(fields.clone());
        Ok(self.write_with("setPrivateFields", asked, options, work).await?.0)
    }

    /// Commits only if one of them is not private yet.
    pub(crate) async fn add_private_fields(&self, fields: Vec<Field>, options: WriteOptions) -> Result<Written> {
        let work = move |writing: &mut Writing| writing.draft.add_private_fields(&fields).map(|()| Value::Null);
        Ok(self.submit("setPrivateFields", None, options, Work::Decide(Box::new(work))).await?.written)
    }

    pub(crate) async fn erase_person(&self, id: &str, options: WriteOptions) -> Result<Written> {
        self.require(Scope::Admin)?;
        let key = self.key("erasePerson", Asked::Erase(id), &options);
        self.submit("erasePerson", key, options, Work::Erase(id.into())).await.map(erased)
    }

    pub(crate) async fn erase_people(&self, ids: Vec<String>, options: WriteOptions) -> Result<Written> {
        self.require(Scope::Admin)?;
        Change::check_count(ids.len())?;
        let key = self.key("erasePeople", Asked::EraseAll(&ids), &options);
        self.submit("erasePeople", key, options, Work::EraseAll(ids)).await.map(erased)
    }

    fn key(&self, command: &str, asked: Asked, options: &WriteOptions) -> Option<Key> {
        idempotency_key(&self.tenant.id, self.id(), command, &asked, options)
    }

    async fn submit(
        &self,
        command: &'static str,
        key: Option<Key>,
        options: WriteOptions,
        work: Work,
    ) -> Result<Answer> {
        check_options(&options)?;
        let request = Request {
            author: self.credential.author.clone(),
            authority: self.authority(),
            reader: self.reader(),
            command,
            options,
            key,
            work,
            span: tracing::Span::current(),
        };
        let Answer { written, value } = match request.options.dry_run {
            true => Box::pin(self.tenant.dry_run(request)).await?,
            false => self.tenant.write(request).await?,
        };
        let reader = self.reader();
        let is_long = written.commit.as_ref().is_some_and(|commit| commit.is_long_copy_for(reader));
        let written = match is_long {
            true => blocking(move || Ok(written.read_by(reader))).await?,
            false => written.read_by(reader),
        };
        Ok(Answer { written, value })
    }
}

/// A receipt of the first release does not say what went.
fn erased(Answer { written, value }: Answer) -> Written {
    Written { erasure: serde_json::from_value(value).ok(), ..written }
}

fn check_options(options: &WriteOptions) -> Result<()> {
    for (what, text, limit) in
        [("reason", &options.reason, MAX_REASON_BYTES), ("idempotencyKey", &options.idempotency_key, MAX_KEY_BYTES)]
    {
        if text.as_ref().is_some_and(|text| text.len() > limit) {
            return Err(Refusal::new(Code::Limit, format!("the {what} may take at most {limit} bytes")));
        }
    }
    if options.idempotency_key.as_deref() == Some("") {
        return Err(Refusal::invalid("the idempotencyKey must not be empty; leave it out, or give each write its own"));
    }
    Ok(())
}
