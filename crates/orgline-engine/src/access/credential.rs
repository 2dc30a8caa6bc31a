//! What is known of a caller once they have shown who they are.

use super::{PersonBy, Scope};
use crate::{
    context::{Latch, Result},
    tenant::Author,
};
use orgline_core::{Actor, Code, Refusal, Time};
use orgline_log::Table;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The actor of the operator's commits.
pub(super) const OPERATOR: &str = "operator";
const MAX_NAME_BYTES: usize = 256;

/// Who a caller is, and what they may do.
pub(super) struct Credential {
    /// The same for each request of one caller, and for no other caller in the tenant.
    pub(super) id: String,
    pub(super) author: Author,
    /// `None` for the operator, who acts in any.
    pub(super) tenant: Option<String>,
    pub(super) scopes: Vec<Scope>,
    /// The ids of the units that their writes must lie within.
    pub(super) within: Option<Arc<[String]>>,
    pub(super) expires_at: Option<Time>,
    pub(super) revoked: Latch,
    /// Whether it is a token in the store, kept under `id`.
    pub(super) is_stored: bool,
    /// What names their person, when nobody had that name as they signed in.
    pub(super) unmatched: Option<(PersonBy, String)>,
}

impl Credential {
    pub(super) fn operator(name: &str) -> Credential {
        Credential::named(name.into(), name, None, vec![Scope::Admin], None)
    }

    pub(super) fn named(
        id: String,
        name: &str,
        tenant: Option<String>,
        scopes: Vec<Scope>,
        expires_at: Option<Time>,
    ) -> Credential {
        let author = Author { actor: Actor::Named(name.into()), is_outsider: false };
        Credential {
            id,
            author,
            tenant,
            scopes,
            within: None,
            expires_at,
            revoked: Latch::default(),
            is_stored: false,
            unmatched: None,
        }
    }
}

/// Kept under `TENANT/ID`.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredToken {
    pub(super) digest: String,
    pub(super) name: String,
    pub(super) scopes: Vec<Scope>,
    pub(super) created_at: Time,
    pub(super) expires_at: Option<Time>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) within: Option<Vec<String>>,
}

impl StoredToken {
    /// The first release would pass over `within`, and could read no token at all once one had a scope that it lacks.
    pub(super) fn table(&self) -> Table {
        let has_new_scope = self.scopes.iter().any(|scope| *scope > Scope::Admin);
        if self.within.is_some() || has_new_scope { Table::LimitedTokens } else { Table::Tokens }
    }
}

/// Secrets that Orgline makes have 192 random bits, so a fast hash is enough.
pub(super) fn digest(secret: &str) -> blake3::Hash {
    blake3::hash(secret.as_bytes())
}

pub(super) fn require_actor_name(name: &str) -> Result<()> {
    if name.trim().is_empty() || name.chars().any(char::is_control) {
        Err(Refusal::invalid("the name must not be empty or hold control characters"))
    } else if name.len() > MAX_NAME_BYTES {
        Err(Refusal::new(Code::Limit, format!("the name may take at most {MAX_NAME_BYTES} bytes")))
    } else {
        Ok(())
    }
}
