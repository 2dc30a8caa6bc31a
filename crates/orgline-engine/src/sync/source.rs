//! The sources of a tenant: setting, listing and removing them.

use super::seal;
use crate::{Job, Result, Session, clock::SECOND, entries::Entries, error::blocking};
use orgline_core::{Code, NodeRef, Refusal, Time};
use orgline_exchange::sources::{Connector, Provider, SourceKind};
use orgline_log::Table;
use serde::{Deserialize, Serialize};

pub(super) const MINUTE: Time = 60 * SECOND;
const LONGEST_ID: usize = 64;

/// A directory to follow, and how.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SourceSettings {
    /// Nodes and links record it as their origin, so a source that is set again under the same id keeps them.
    pub id: String,
    /// When off, only dry runs start.
    pub enabled: bool,
    /// The unit that the source's top units go under. Without it they are organisations.
    pub under: Option<String>,
    /// Without it, the source is synced only on request.
    pub every_minutes: Option<u32>,
    /// Takes over a hand-made node whose id a record has, which otherwise is a problem.
    pub adopt: bool,
    /// Put before the id of each node that a sync creates.
    pub id_prefix: Option<String>,
    pub provider: Provider,
}

impl SourceSettings {
    /// An enabled source with no schedule.
    pub fn new(id: impl Into<String>, provider: Provider) -> SourceSettings {
        let id = id.into();
        SourceSettings { id, enabled: true, under: None, every_minutes: None, adopt: false, id_prefix: None, provider }
    }

    /// In minutes, if it runs on a schedule.
    fn period(&self) -> Option<u32> {
        self.every_minutes.filter(|_| self.enabled)
    }

    /// What the secret is encrypted for.
    pub(super) fn context(&self, tenant: &str) -> String {
        [tenant, &self.id, self.provider.address()].join("\n")
    }

    fn check(&self) -> Result<()> {
        for (setting, text) in [("a source's id", Some(&self.id)), ("idPrefix", self.id_prefix.as_ref())] {
            if text.is_some_and(|text| {
                text.trim().is_empty() || text.len() > LONGEST_ID || text.contains(char::is_control)
            }) {
                return Err(Refusal::invalid(format!("{setting} must be 1 to {LONGEST_ID} bytes of text on one line")));
            }
        }
        if self.every_minutes == Some(0) {
            return Err(Refusal::invalid("everyMinutes must be at least 1; leave it out to sync only on request"));
        }
        Ok(())
    }
}

/// A source as callers see it, without its secret.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    pub id: String,
    pub enabled: bool,
    pub under: Option<String>,
    pub every_minutes: Option<u32>,
    pub adopt: bool,
    pub id_prefix: Option<String>,
    pub kind: SourceKind,
    /// The URL that it calls.
    pub address: String,
    /// Its latest sync or dry run.
    pub last_job: Option<Job>,
    /// When its schedule next starts a sync.
    pub next_sync: Option<Time>,
}

/// A source in the store.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Stored {
    /// Serialising leaves the secret out.
    pub(super) settings: SourceSettings,
    /// It differs each time the source is set, so it also tells versions of the settings apart.
    pub(super) sealed_secret: String,
    /// The schedule counts from the start of the last sync, or else from when it was set.
    pub(super) counted_from: Time,
    /// Set by the gateway that won the next job, until that job has an id.
    pub(super) claimed_at: Option<Time>,
    pub(super) last_job: Option<String>,
}

impl Stored {
    pub(super) fn next_sync(&self) -> Option<Time> {
        Some(self.counted_from.saturating_add(Time::from(self.settings.period()?) * MINUTE))
    }
}

impl Session {
    /// Adds a source, or replaces all its settings. Nothing is called until a sync starts. For the operator.
    pub async fn set_source(&self, settings: SourceSettings) -> Result<Source> {
        self.require_operator()?;
        settings.check()?;
        if let Some(under) = &settings.under {
            self.view().resolve(&NodeRef::unit(under))?;
        }
        let (engine, context) = (self.engine().clone(), settings.context(self.tenant()));
        let mut provider = settings.provider.clone();
        let sealed_secret = blocking(move || {
            Connector::new(&provider)?;
            seal::seal(engine.config(), &context, provider.secret_mut().expose())
        });
        let (id, sealed_secret, counted_from) = (settings.id.clone(), sealed_secret.await?, self.engine().now());
        let new = Stored { settings, sealed_secret, counted_from, claimed_at: None, last_job: None };
        let replace = |old: Option<Stored>| {
            let Some(old) = old else { return Ok(Some(new.clone())) };
            let counted_from = if old.next_sync().is_some() { old.counted_from } else { counted_from };
            Ok(Some(Stored { counted_from, claimed_at: old.claimed_at, last_job: old.last_job, ..new.clone() }))
        };
        self.stored_sources().update(&id, replace).await?;
        self.source(&id).await?.ok_or_else(|| no_such_source(&id))
    }

    /// Every source, by id. For the operator.
    pub async fn sources(&self) -> Result<Vec<Source>> {
        self.require_operator()?;
        let mut sources = Vec::new();
        for (_, held) in self.stored_sources().list().await? {
            sources.push(self.describe_source(held.value).await?);
        }
        Ok(sources)
    }

    /// The source with that id. For the operator.
    pub async fn source(&self, id: &str) -> Result<Option<Source>> {
        self.require_operator()?;
        let Some(held) = self.stored_sources().get(id).await? else { return Ok(None) };
        self.describe_source(held.value).await.map(Some)
    }

    /// Forgets a source and its secret, and says whether there was one. What came from it stays. For the operator.
    pub async fn remove_source(&self, id: &str) -> Result<bool> {
        self.require_operator()?;
        let mut existed = false;
        let remove = |old: Option<Stored>| {
            existed = old.is_some();
            Ok(None)
        };
        self.stored_sources().update(id, remove).await?;
        self.engine().inner.connectors.forget(self.tenant(), id);
        Ok(existed)
    }

    pub(super) fn stored_sources(&self) -> Entries<Stored> {
        self.entries(Table::Sources)
    }

    pub(super) async fn last_job_of(&self, source: &Stored) -> Result<Option<Job>> {
        let Some(id) = &source.last_job else { return Ok(None) };
        self.job(id).await
    }

    async fn describe_source(&self, stored: Stored) -> Result<Source> {
        let (last_job, next_sync) = (self.last_job_of(&stored).await?, stored.next_sync());
        let SourceSettings { id, enabled, under, every_minutes, adopt, id_prefix, provider } = stored.settings;
        let (kind, address) = (provider.kind(), provider.address().to_owned());
        Ok(Source { id, enabled, under, every_minutes, adopt, id_prefix, kind, address, last_job, next_sync })
    }
}

pub(super) fn no_such_source(id: &str) -> Refusal {
    Refusal::new(Code::NotFound, format!("there is no source {id:?}; add one with setSource"))
}
