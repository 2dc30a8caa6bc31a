//! A source: its settings, as callers see it, and as it is stored.

use super::health::Health;
use crate::{
    context::{Result, SECOND},
    jobs::Job,
    stored::Entries,
    tenant::Tenant,
};
use orgline_core::{Code, Refusal, Time};
use orgline_exchange::sources::{Provider, SourceKind};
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
    pub(super) fn period(&self) -> Option<u32> {
        self.every_minutes.filter(|_| self.enabled)
    }

    /// What the secret is encrypted for.
    pub(super) fn context(&self, tenant: &str) -> String {
        [tenant, &self.id, self.provider.address()].join("\n")
    }

    pub(super) fn check(&self) -> Result<()> {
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
    /// Its latest sync that was no dry run, for as long as jobs are kept.
    pub last_sync: Option<Job>,
    /// When a sync last succeeded, whether or not it changed anything. Dry runs do not count.
    pub last_success: Option<Time>,
    /// Whether the last sync that ended failed. Dry runs do not count.
    pub failing: bool,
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
    /// `None` in an entry from before health was kept.
    #[serde(default)]
    pub(super) health: Option<Health>,
}

impl Stored {
    /// Where none was kept, all that can tell of it is the last job.
    pub(super) fn health(&self) -> Health {
        self.health.clone().unwrap_or_else(|| Health { open_job: self.last_job.clone(), ..Health::default() })
    }

    pub(super) fn with_health(self, change: impl FnOnce(&mut Health)) -> Stored {
        let mut health = self.health();
        change(&mut health);
        Stored { health: Some(health), ..self }
    }

    pub(super) fn next_sync(&self) -> Option<Time> {
        Some(self.counted_from.saturating_add(Time::from(self.settings.period()?) * MINUTE))
    }
}

pub(super) fn stored_sources(tenant: &Tenant) -> Entries<Stored> {
    tenant.entries(Table::Sources)
}

pub(super) fn no_such_source(id: &str) -> Refusal {
    Refusal::new(Code::NotFound, format!("there is no source {id:?}; add one with setSource"))
}
