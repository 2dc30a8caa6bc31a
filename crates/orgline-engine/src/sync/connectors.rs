//! The connector of each source, kept between syncs for the vendor's token that it holds.

use super::{seal, source::Stored};
use crate::{
    context::{Result, blocking},
    tenant::Tenant,
};
use foldhash::HashMap;
use orgline_exchange::sources::Connector;
use parking_lot::Mutex;
use std::sync::Arc;

/// By tenant and source.
#[derive(Default)]
pub(super) struct Connectors(Mutex<HashMap<(String, String), Kept>>);

struct Kept {
    /// The version of the settings that it was made from.
    sealed_secret: String,
    connector: Arc<Connector>,
}

impl Connectors {
    pub(super) async fn get(&self, tenant: &Arc<Tenant>, source: &Stored) -> Result<Arc<Connector>> {
        let key = (tenant.id.clone(), source.settings.id.clone());
        if let Some(kept) = self.0.lock().get(&key).filter(|kept| kept.sealed_secret == source.sealed_secret) {
            return Ok(kept.connector.clone());
        }
        let (tenant, Stored { mut settings, sealed_secret, .. }) = (tenant.clone(), source.clone());
        let kept = blocking(move || {
            let secret = seal::open(&tenant.context.config, &settings.context(&tenant.id), &sealed_secret)?;
            *settings.provider.secret_mut() = secret.into();
            Ok(Kept { sealed_secret, connector: Arc::new(Connector::new(&settings.provider)?) })
        });
        let kept = kept.await?;
        let connector = kept.connector.clone();
        self.0.lock().insert(key, kept);
        Ok(connector)
    }

    pub(super) fn forget(&self, tenant: &str, source: &str) {
        self.0.lock().remove(&(tenant.to_owned(), source.to_owned()));
    }
}
