//! Tenants and tokens. They are stored in the log's tables, and every gateway keeps a copy in memory.

use super::credential::{Credential, OPERATOR, StoredToken, digest};
use crate::{
    context::{self, Context, DEFAULT_TENANT, blocking, random_hex, refusal},
    stored::{
        from_json,
        plans::{VERSION_PREFIX, version_key},
        tables::TOKEN_TABLES,
    },
    tenant::{PlanBook, Tenant},
};
use orgline_log::{Batch, Edit, Error, Result, Table};
use parking_lot::{Mutex, RwLock};
use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
    time::Instant,
};

/// In [`Table::Meta`]: a random value that changes with any token or tenant.
pub(crate) const VERSION_KEY: &str = "access";
/// In [`Table::Meta`]: the digest of the operator's token.
pub(crate) const OPERATOR_KEY: &str = "operator";

pub(crate) struct Access {
    pub(crate) context: Arc<Context>,
    tenants: RwLock<BTreeMap<String, Arc<Tenant>>>,
    /// By the digest of the secret.
    credentials: RwLock<HashMap<blake3::Hash, Arc<Credential>>>,
    configured_operator: Option<blake3::Hash>,
    loaded: Mutex<Option<Loaded>>,
}

struct Loaded {
    version: Option<Vec<u8>>,
    checked_at: Instant,
}

/// Makes every gateway load the tokens and tenants again.
pub(crate) fn new_version() -> Result<Edit> {
    Ok(Edit::put(Table::Meta, VERSION_KEY, Some(random_hex::<16>()?.into())))
}

impl Access {
    /// Empty until it is refreshed.
    pub(crate) fn new(context: Arc<Context>) -> Access {
        Access {
            configured_operator: context.config.operator_token.as_deref().map(digest),
            context,
            tenants: RwLock::default(),
            credentials: RwLock::default(),
            loaded: Mutex::default(),
        }
    }

    /// In the order of their ids.
    pub(crate) fn all_tenants(&self) -> Vec<Arc<Tenant>> {
        self.tenants.read().values().cloned().collect()
    }

    pub(super) fn tenant(&self, id: &str) -> Option<Arc<Tenant>> {
        self.tenants.read().get(id).cloned()
    }

    pub(super) fn credential(&self, digest: &blake3::Hash) -> Option<Arc<Credential>> {
        self.credentials.read().get(digest).cloned()
    }

    pub(super) fn has_operator(&self) -> bool {
        self.credentials.read().values().any(|credential| credential.tenant.is_none())
    }

    /// Runs work that calls the log off the async threads.
    pub(crate) async fn stored<T: Send + 'static>(
        self: &Arc<Access>,
        work: impl FnOnce(&Arc<Access>) -> Result<T> + Send + 'static,
    ) -> context::Result<T> {
        let access = self.clone();
        blocking(move || work(&access).map_err(refusal)).await
    }

    /// Brings the copy in memory up to date. Callers that arrive together share one look at the store.
    pub(crate) fn refresh(&self) -> Result<()> {
        let asked_at = Instant::now();
        let mut loaded = self.loaded.lock();
        if loaded.as_ref().is_some_and(|loaded| loaded.checked_at > asked_at) {
            return Ok(());
        }
        let checked_at = Instant::now();
        let version = self.context.log.get(Table::Meta, VERSION_KEY)?;
        if loaded.as_ref().is_none_or(|loaded| loaded.version != version) {
            self.load_tenants()?;
            self.load_credentials()?;
            // A plan falls with its scheduler's token.
            self.reload_plans(|book| book.scheduled().any(|(_, booking)| booking.token.is_some()))?;
        }
        *loaded = Some(Loaded { version, checked_at });
        Ok(())
    }

    /// Has each tenant read its plans again, if one of them has changed or `is_doubtful` says so.
    pub(crate) fn reload_plans(&self, is_doubtful: impl Fn(&PlanBook) -> bool) -> Result<()> {
        let log = &*self.context.log;
        let versions: HashMap<_, _> = log.scan(Table::Meta, VERSION_PREFIX, None, usize::MAX)?.into_iter().collect();
        for tenant in self.all_tenants() {
            let book = tenant.plans.book();
            if versions.get(&version_key(&tenant.id)) != book.version.as_ref() || is_doubtful(&book) {
                tenant.plans.reload(log, &tenant.id)?;
            }
        }
        Ok(())
    }

    /// Stores changes to tokens or tenants, and puts them into effect here.
    pub(super) fn change(&self, mut edits: Vec<Edit>) -> Result<()> {
        edits.push(new_version()?);
        let stored = self
            .context
            .log
            .commit(&Batch::of_edits(edits))
            .and_then(|()| self.refresh().map_err(|error| Error::OutcomeUnknown(error.to_string())));
        if let Err(error @ Error::OutcomeUnknown(_)) = &stored {
            self.context.report(error);
        }
        stored
    }

    fn load_tenants(&self) -> Result<()> {
        let stored = self.context.log.scan(Table::Tenants, "", None, usize::MAX)?;
        let ids: Vec<String> =
            [DEFAULT_TENANT.into()].into_iter().chain(stored.into_iter().map(|(id, _)| id)).collect();
        for id in &ids {
            if !self.tenants.read().contains_key(id) {
                let tenant = Tenant::load(self.context.clone(), id)?;
                self.tenants.write().insert(id.clone(), tenant);
            }
        }
        // A failover can lose a tenant.
        let ids: std::collections::HashSet<_> = ids.iter().collect();
        self.tenants.write().retain(|id, _| ids.contains(id));
        Ok(())
    }

    fn load_credentials(&self) -> Result<()> {
        let parse = |hex: &[u8]| {
            blake3::Hash::from_hex(hex)
                .map_err(|_| Error::Damaged("the digest of a stored token cannot be read".into()))
        };
        let mut fresh = HashMap::new();
        for table in TOKEN_TABLES {
            for (key, value) in self.context.log.scan(table, "", None, usize::MAX)? {
                let token: StoredToken = from_json(table, &value)?;
                let (tenant, id) = key.split_once('/').unwrap_or_default();
                let credential =
                    Credential::named(id.into(), &token.name, Some(tenant.into()), token.scopes, token.expires_at);
                let credential = Credential { is_stored: true, within: token.within.map(Arc::from), ..credential };
                fresh.insert(parse(token.digest.as_bytes())?, Arc::new(credential));
            }
        }
        let operator = match self.configured_operator {
            None => self.context.log.get(Table::Meta, OPERATOR_KEY)?.as_deref().map(parse).transpose()?,
            configured => configured,
        };
        fresh.extend(operator.map(|digest| (digest, Arc::new(Credential::operator(OPERATOR)))));

        let mut credentials = self.credentials.write();
        for (digest, known) in credentials.drain() {
            match fresh.get_mut(&digest) {
                // Open sessions hold this one.
                Some(credential) => *credential = known,
                None => known.revoked.set(),
            }
        }
        *credentials = fresh;
        Ok(())
    }
}
