//! The systems that a tenant follows.

use super::{Job, providers::ProviderInput};
use crate::{
    context::One,
    schema::{Result, enums::not_in_schema, scalars::DateTime, session},
};
use async_graphql::{Context, Enum, ID, InputObject, MaybeUndefined, Object};
use orgline_engine::{SourceSettings, SyncOptions};

/// The system that a source reads.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum SourceKind {
    /// An LDAP server or Active Directory.
    Ldap,
    /// DingTalk's contacts.
    #[graphql(name = "DINGTALK")]
    DingTalk,
    /// WeCom's contacts.
    #[graphql(name = "WECOM")]
    WeCom,
}

impl SourceKind {
    #[deny(clippy::wildcard_enum_match_arm)]
    fn of(kind: orgline_engine::SourceKind) -> Result<SourceKind> {
        match kind {
            orgline_engine::SourceKind::Ldap => Ok(SourceKind::Ldap),
            orgline_engine::SourceKind::DingTalk => Ok(SourceKind::DingTalk),
            orgline_engine::SourceKind::WeCom => Ok(SourceKind::WeCom),
            _ => Err(not_in_schema("kind of source")),
        }
    }
}

pub(in crate::schema) struct Source(pub(in crate::schema) orgline_engine::Source);

/// A system that the directory follows. Its secret is never shown.
#[Object]
impl Source {
    /// Also the `origin.source` of its nodes.
    fn id(&self) -> ID {
        ID::from(&self.0.id)
    }

    /// Whether it is synced.
    fn enabled(&self) -> bool {
        self.0.enabled
    }

    /// Which system it is.
    fn kind(&self) -> Result<SourceKind> {
        SourceKind::of(self.0.kind)
    }

    /// The URL that it calls.
    fn address(&self) -> &str {
        &self.0.address
    }

    /// The id of the unit that its tree goes under.
    fn under(&self) -> Option<ID> {
        self.0.under.as_ref().map(ID::from)
    }

    /// How often it is synced. Null when only `startSync` does so.
    fn every_minutes(&self) -> Option<u32> {
        self.0.every_minutes
    }

    /// Whether it takes over nodes that already hold its ids.
    fn adopt(&self) -> bool {
        self.0.adopt
    }

    /// What is put before the ids of its nodes.
    fn id_prefix(&self) -> Option<&str> {
        self.0.id_prefix.as_deref()
    }

    /// Its latest sync or dry run.
    fn last_job(&self) -> Option<One<Job>> {
        self.0.last_job.clone().map(Job).map(One)
    }

    /// Its latest sync that was no dry run, for as long as jobs are kept.
    fn last_sync(&self) -> Option<One<Job>> {
        self.0.last_sync.clone().map(Job).map(One)
    }

    /// When a sync last succeeded, whether or not it changed anything. Dry runs do not count.
    fn last_success(&self) -> Option<DateTime> {
        self.0.last_success.map(DateTime)
    }

    /// Whether the last sync that ended failed. Dry runs do not count.
    fn failing(&self) -> bool {
        self.0.failing
    }

    /// When the schedule runs it next.
    fn next_sync(&self) -> Option<DateTime> {
        self.0.next_sync.map(DateTime)
    }
}

/// A whole source.
#[derive(InputObject)]
struct SourceInput {
    /// A source with this id is replaced.
    id: ID,
    /// Whether it is synced.
    #[graphql(default = true)]
    enabled: bool,
    /// The id of the unit to put its tree under. Without one, its tree is an organisation.
    under: Option<ID>,
    /// How often to sync. Without it, only `startSync` does.
    every_minutes: Option<u32>,
    /// Takes over a node that already holds one of its ids. Otherwise that is a reported problem.
    #[graphql(default)]
    adopt: bool,
    /// Put before the ids of its nodes, to keep two sources apart.
    id_prefix: Option<String>,
    /// The system, and how to sign in to it.
    provider: ProviderInput,
}

/// Changes to a source. An omitted field stays as it is, and null clears it.
#[derive(InputObject)]
struct UpdateSourceInput {
    /// The source to change.
    id: ID,
    /// Whether it is synced. Null leaves it.
    enabled: Option<bool>,
    /// The id of the unit to put its tree under.
    under: MaybeUndefined<ID>,
    /// How often to sync.
    every_minutes: MaybeUndefined<u32>,
    /// Whether it takes over nodes that already hold its ids. Null leaves it.
    adopt: Option<bool>,
    /// Put before the ids of its nodes.
    id_prefix: MaybeUndefined<String>,
}

#[derive(Default)]
pub(in crate::schema) struct SourceWrites;

#[Object]
impl SourceWrites {
    /// Creates or replaces a source. Its secret is encrypted at rest. Needs the operator's token.
    async fn set_source(&self, ctx: &Context<'_>, input: Box<SourceInput>) -> Result<One<Source>> {
        let mut settings = SourceSettings::new(input.id.0, input.provider.into());
        settings.enabled = input.enabled;
        settings.under = input.under.map(String::from);
        settings.every_minutes = input.every_minutes;
        settings.adopt = input.adopt;
        settings.id_prefix = input.id_prefix;
        Ok(One(Source(session(ctx).set_source(settings).await?)))
    }

    /// Pauses, reschedules or moves a source, and keeps its provider and secret. Needs the operator's token.
    async fn update_source(&self, ctx: &Context<'_>, input: Box<UpdateSourceInput>) -> Result<One<Source>> {
        let UpdateSourceInput { id, enabled, under, every_minutes, adopt, id_prefix } = *input;
        let change = |settings: &mut SourceSettings| {
            settings.enabled = enabled.unwrap_or(settings.enabled);
            settings.adopt = adopt.unwrap_or(settings.adopt);
            under.map_value(String::from).update_to(&mut settings.under);
            every_minutes.update_to(&mut settings.every_minutes);
            id_prefix.update_to(&mut settings.id_prefix);
        };
        Ok(One(Source(session(ctx).update_source(&id, change).await?)))
    }

    /// Forgets a source and its secret; its nodes stay. False when there is no such source. Needs the operator's token.
    async fn remove_source(&self, ctx: &Context<'_>, #[graphql(desc = "The source's id.")] id: ID) -> Result<bool> {
        session(ctx).remove_source(&id).await
    }

    /// Pulls from a source, and stores what differs as one commit. Needs the operator's token.
    async fn start_sync(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The source's id.")] source: ID,
        #[graphql(default, desc = "Gives the report and the diff, but stores nothing.")] dry_run: bool,
        #[graphql(default, desc = "Goes on even if it disables more than a fifth of the source's people.")]
        allow_mass_change: bool,
    ) -> Result<One<Job>> {
        let mut options = SyncOptions::default();
        (options.dry_run, options.allow_mass_change) = (dry_run, allow_mass_change);
        Ok(One(Job(session(ctx).start_sync(&source, options).await?)))
    }
}
