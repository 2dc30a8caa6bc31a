//! Setting, listing and removing the sources of a tenant.

use super::{
    Syncs,
    endings::current_health,
    health::Health,
    seal,
    source::{Source, SourceSettings, Stored, no_such_source, stored_sources},
};
use crate::{
    access::Caller,
    context::{Result, blocking},
};
use orgline_core::NodeRef;
use orgline_exchange::sources::Connector;

impl Syncs {
    pub(crate) async fn set_source(&self, caller: &Caller, settings: SourceSettings) -> Result<Source> {
        caller.require_operator()?;
        settings.check()?;
        if let Some(under) = &settings.under {
            caller.view().resolve(&NodeRef::unit(under))?;
        }
        let (context, purpose) = (caller.context().clone(), settings.context(&caller.tenant.id));
        let mut provider = settings.provider.clone();
        let sealed_secret = blocking(move || {
            Connector::new(&provider)?;
            seal::seal(&context.config, &purpose, provider.secret_mut().expose())
        });
        let (id, sealed_secret, counted_from) = (settings.id.clone(), sealed_secret.await?, caller.context().now());
        let health = Some(Health::default());
        let new = Stored { settings, sealed_secret, counted_from, claimed_at: None, last_job: None, health };
        let replace = |old: Option<Stored>| {
            let Some(old) = old else { return Ok(Some(new.clone())) };
            let counted_from = if old.next_sync().is_some() { old.counted_from } else { counted_from };
            let Stored { claimed_at, last_job, health, .. } = old;
            Ok(Some(Stored { counted_from, claimed_at, last_job, health, ..new.clone() }))
        };
        stored_sources(&caller.tenant).update(&id, replace).await?;
        self.source(caller, &id).await?.ok_or_else(|| no_such_source(&id))
    }

    pub(crate) async fn sources(&self, caller: &Caller) -> Result<Vec<Source>> {
        caller.require_operator()?;
        let mut sources = Vec::new();
        for (_, held) in stored_sources(&caller.tenant).list().await? {
            sources.push(self.describe_source(caller, held.value).await?);
        }
        Ok(sources)
    }

    pub(crate) async fn source(&self, caller: &Caller, id: &str) -> Result<Option<Source>> {
        caller.require_operator()?;
        let Some(held) = stored_sources(&caller.tenant).get(id).await? else { return Ok(None) };
        self.describe_source(caller, held.value).await.map(Some)
    }

    pub(crate) async fn remove_source(&self, caller: &Caller, id: &str) -> Result<bool> {
        caller.require_operator()?;
        let mut existed = false;
        let remove = |old: Option<Stored>| {
            existed = old.is_some();
            Ok(None)
        };
        stored_sources(&caller.tenant).update(id, remove).await?;
        self.connectors.forget(&caller.tenant.id, id);
        Ok(existed)
    }

    async fn describe_source(&self, caller: &Caller, stored: Stored) -> Result<Source> {
        let (last_job, next_sync) = (self.last_job_of(caller, &stored).await?, stored.next_sync());
        let last_success = current_health(&self.jobs, &caller.tenant, &stored).await?.last_success;
        let SourceSettings { id, enabled, under, every_minutes, adopt, id_prefix, provider } = stored.settings;
        let (kind, address) = (provider.kind(), provider.address().to_owned());
        Ok(Source {
            id,
            enabled,
            under,
            every_minutes,
            adopt,
            id_prefix,
            kind,
            address,
            last_job,
            last_success,
            next_sync,
        })
    }
}
