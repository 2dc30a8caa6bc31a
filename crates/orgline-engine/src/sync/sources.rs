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
use orgline_core::{Code, NodeRef, Refusal};
use orgline_exchange::sources::Connector;

impl Syncs {
    pub(crate) async fn set_source(&self, caller: &Caller, settings: SourceSettings) -> Result<Source> {
        caller.require_operator()?;
        self.store_source(caller, settings, None).await
    }

    pub(crate) async fn update_source(
        &self,
        caller: &Caller,
        id: &str,
        change: impl FnOnce(&mut SourceSettings),
    ) -> Result<Source> {
        caller.require_operator()?;
        let held = stored_sources(&caller.tenant).get(id).await?.ok_or_else(|| no_such_source(id))?;
        let Stored { mut settings, sealed_secret, .. } = held.value;
        let (provider, purpose) = (settings.provider.clone(), settings.context(&caller.tenant.id));
        change(&mut settings);
        // The kept secret must never be sent to another address.
        if settings.id != id || settings.provider != provider {
            return Err(Refusal::invalid("an update cannot change a source's id or provider; set it again"));
        }
        let (context, sealed) = (caller.context().clone(), sealed_secret.clone());
        *settings.provider.secret_mut() =
            blocking(move || seal::open(&context.config, &purpose, &sealed)).await?.into();
        self.store_source(caller, settings, Some(sealed_secret)).await
    }

    /// With `replacing`, only over the version of the source that has this sealed secret.
    async fn store_source(
        &self,
        caller: &Caller,
        settings: SourceSettings,
        replacing: Option<String>,
    ) -> Result<Source> {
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
            if replacing.is_some() && replacing.as_ref() != old.as_ref().map(|old| &old.sealed_secret) {
                return Err(Refusal::new(Code::Conflict, "the source was set again or removed meanwhile; try again"));
            }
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
        let health = current_health(&self.jobs, &caller.tenant, &stored).await?;
        let last_sync = match &health.last_sync {
            Some(id) if health.last_sync != stored.last_job => self.jobs.find(caller, id).await?,
            Some(_) => last_job.clone(),
            None => None,
        };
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
            last_sync,
            last_success: health.last_success,
            failing: health.failed,
            next_sync,
        })
    }
}
