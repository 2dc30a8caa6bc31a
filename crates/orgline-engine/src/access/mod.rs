//! Tenants and tokens. They are stored in the log's tables, and every gateway keeps a copy in memory.

mod scope;
mod sign_in;
mod tokens;

pub use scope::Scope;
pub use sign_in::Identity;
pub use tokens::{NewToken, Token};
pub(crate) use tokens::{OPERATOR, require_actor_name};

use crate::{
    DEFAULT_TENANT,
    engine::{Inner, Latch},
    entries::from_json,
    error::random_hex,
    tenant::Tenant,
};
use orgline_core::{Actor, Time};
use orgline_log::{Batch, Edit, Error, Result, Table};
use parking_lot::{Mutex, RwLock};
use std::{collections::HashMap, sync::Arc, time::Instant};
use tokens::StoredToken;

/// In [`Table::Meta`]: a random value that changes with any token or tenant.
pub(crate) const VERSION_KEY: &str = "access";
/// In [`Table::Meta`]: the digest of the operator's token.
pub(crate) const OPERATOR_KEY: &str = "operator";

/// Who a caller is, and what they may do.
pub(crate) struct Credential {
    /// The same for each request of one caller, and for no other caller in the tenant.
    pub(crate) id: String,
    pub(crate) actor: Actor,
    /// Whether the actor's name is that of someone outside the directory, and so personal data.
    pub(crate) is_outsider: bool,
    /// `None` for the operator, who acts in any.
    pub(crate) tenant: Option<String>,
    pub(crate) scopes: Vec<Scope>,
    pub(crate) expires_at: Option<Time>,
    pub(crate) revoked: Latch,
}

impl Credential {
    pub(crate) fn operator(name: &str) -> Credential {
        Credential::named(name.into(), name, None, vec![Scope::Admin], None)
    }

    fn named(
        id: String,
        name: &str,
        tenant: Option<String>,
        scopes: Vec<Scope>,
        expires_at: Option<Time>,
    ) -> Credential {
        let actor = Actor::Named(name.into());
        Credential { id, actor, is_outsider: false, tenant, scopes, expires_at, revoked: Latch::default() }
    }
}

pub(crate) struct Access {
    /// By the digest of the secret.
    credentials: RwLock<HashMap<blake3::Hash, Arc<Credential>>>,
    configured_operator: Option<blake3::Hash>,
    loaded: Mutex<Option<Loaded>>,
}

struct Loaded {
    version: Option<Vec<u8>>,
    checked_at: Instant,
}

impl Access {
    pub(crate) fn new(operator_token: Option<&str>) -> Access {
        Access {
            credentials: RwLock::default(),
            configured_operator: operator_token.map(digest),
            loaded: Mutex::default(),
        }
    }
}

/// Secrets that Orgline makes have 192 random bits, so a fast hash is enough.
fn digest(secret: &str) -> blake3::Hash {
    blake3::hash(secret.as_bytes())
}

/// Makes every gateway load the tokens and tenants again.
pub(crate) fn new_version() -> Result<Edit> {
    Ok(Edit::put(Table::Meta, VERSION_KEY, Some(random_hex::<16>()?.into())))
}

impl Inner {
    /// Brings the copy in memory up to date. Callers that arrive together share one look at the store.
    pub(crate) fn refresh_access(&self) -> Result<()> {
        let asked_at = Instant::now();
        let mut loaded = self.access.loaded.lock();
        if loaded.as_ref().is_some_and(|loaded| loaded.checked_at > asked_at) {
            return Ok(());
        }
        let checked_at = Instant::now();
        let version = self.base.log.get(Table::Meta, VERSION_KEY)?;
        if loaded.as_ref().is_none_or(|loaded| loaded.version != version) {
            self.load_tenants()?;
            self.load_credentials()?;
        }
        *loaded = Some(Loaded { version, checked_at });
        Ok(())
    }

    /// Stores changes to tokens or tenants, and puts them into effect here.
    fn change_access(&self, mut edits: Vec<Edit>) -> Result<()> {
        edits.push(new_version()?);
        let stored = self
            .base
            .log
            .commit(&Batch::of_edits(edits))
            .and_then(|()| self.refresh_access().map_err(|error| Error::OutcomeUnknown(error.to_string())));
        if let Err(error @ Error::OutcomeUnknown(_)) = &stored {
            self.base.report(error);
        }
        stored
    }

    fn load_tenants(&self) -> Result<()> {
        let stored = self.base.log.scan(Table::Tenants, "", None, usize::MAX)?;
        let ids: Vec<String> =
            [DEFAULT_TENANT.into()].into_iter().chain(stored.into_iter().map(|(id, _)| id)).collect();
        for id in &ids {
            if !self.tenants.read().contains_key(id) {
                let tenant = Tenant::load(self.base.clone(), id)?;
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
        for (key, value) in self.base.log.scan(Table::Tokens, "", None, usize::MAX)? {
            let token: StoredToken = from_json(Table::Tokens, &value)?;
            let (tenant, id) = key.split_once('/').unwrap_or_default();
            let credential =
                Credential::named(id.into(), &token.name, Some(tenant.into()), token.scopes, token.expires_at);
            fresh.insert(parse(token.digest.as_bytes())?, Arc::new(credential));
        }
        let operator = match self.access.configured_operator {
            None => self.base.log.get(Table::Meta, OPERATOR_KEY)?.as_deref().map(parse).transpose()?,
            configured => configured,
        };
        fresh.extend(operator.map(|digest| (digest, Arc::new(Credential::operator(OPERATOR)))));

        let mut credentials = self.access.credentials.write();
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
