//! Making, listing and revoking tokens and tenants.

use super::{OPERATOR_KEY, Scope, digest};
use crate::{
    DEFAULT_TENANT, Engine, Result, Session,
    entries::{key_of, to_json},
    error::{random_hex, refusal},
};
use orgline_core::{Code, Refusal, Time};
use orgline_log::{Edit, Error, Table};
use serde::{Deserialize, Serialize};

/// The actor of the operator's commits.
pub(crate) const OPERATOR: &str = "operator";
const MAX_NAME_BYTES: usize = 256;
const MAX_TENANT_BYTES: usize = 64;

/// A token, without its secret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    pub id: String,
    /// The actor of its commits.
    pub name: String,
    pub scopes: Vec<Scope>,
    pub created_at: Time,
    pub expires_at: Option<Time>,
}

/// A token that was just made. Only a digest of the secret is kept.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct NewToken {
    pub id: String,
    pub secret: String,
}

impl std::fmt::Debug for NewToken {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("NewToken").field("id", &self.id).finish_non_exhaustive()
    }
}

/// Kept under `TENANT/ID`.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredToken {
    pub(super) digest: String,
    pub(super) name: String,
    pub(super) scopes: Vec<Scope>,
    created_at: Time,
    pub(super) expires_at: Option<Time>,
}

fn new_secret() -> Result<String> {
    Ok(format!("orgline_{}", random_hex::<24>().map_err(refusal)?))
}

pub(crate) fn require_actor_name(name: &str) -> Result<()> {
    if name.trim().is_empty() || name.chars().any(char::is_control) {
        Err(Refusal::invalid("the name must not be empty or hold control characters"))
    } else if name.len() > MAX_NAME_BYTES {
        Err(Refusal::new(Code::Limit, format!("the name may take at most {MAX_NAME_BYTES} bytes")))
    } else {
        Ok(())
    }
}

impl Engine {
    /// Makes the operator's token if there is none yet, and returns it that one time.
    pub async fn ensure_operator_token(&self) -> Result<Option<String>> {
        let is_known = |credential: &std::sync::Arc<super::Credential>| credential.tenant.is_none();
        if self.inner.access.credentials.read().values().any(is_known) {
            return Ok(None);
        }
        let (secret, edit) = new_operator_token()?;
        Ok(self.claim(vec![edit.expecting(None)]).await?.then_some(secret))
    }

    /// Replaces the stored token of the operator by a new one. [`Config::operator_token`](crate::Config) overrides it.
    pub async fn reset_operator_token(&self) -> Result<String> {
        let (secret, edit) = new_operator_token()?;
        self.claim(vec![edit]).await.map(|_| secret)
    }

    /// Whether the edits found what they expected, and so were stored.
    async fn claim(&self, edits: Vec<Edit>) -> Result<bool> {
        let claiming = self.stored(|inner| match inner.change_access(edits) {
            Err(Error::EntryChanged) => inner.refresh_access().map(|()| false),
            stored => stored.map(|()| true),
        });
        claiming.await
    }

    fn new_token(
        &self,
        tenant: &str,
        name: &str,
        scopes: &[Scope],
        expires_at: Option<Time>,
    ) -> Result<(NewToken, Edit)> {
        let new = NewToken { id: random_hex::<8>().map_err(refusal)?, secret: new_secret()? };
        let (digest, scopes) = (digest(&new.secret).to_string(), Scope::sorted(scopes));
        let stored = StoredToken { digest, name: name.into(), scopes, created_at: self.now(), expires_at };
        let edit = Edit::put(Table::Tokens, key_of(tenant, &new.id), Some(to_json(&stored).map_err(refusal)?));
        Ok((new, edit))
    }
}

fn new_operator_token() -> Result<(String, Edit)> {
    let secret = new_secret()?;
    let edit = Edit::put(Table::Meta, OPERATOR_KEY, Some(digest(&secret).to_string().into()));
    Ok((secret, edit))
}

impl Session {
    /// Makes a token in this tenant. Needs ADMIN.
    pub async fn create_token(&self, name: &str, scopes: &[Scope], expires_at: Option<Time>) -> Result<NewToken> {
        self.require(Scope::Admin)?;
        require_actor_name(name)?;
        if name.trim().eq_ignore_ascii_case(OPERATOR) {
            return Err(Refusal::invalid("the name `operator` is kept for the operator's own commits; choose another"));
        }
        if scopes.is_empty() {
            return Err(Refusal::invalid("a token needs at least one scope"));
        }
        if expires_at.is_some_and(|time| time <= self.engine().now()) {
            return Err(Refusal::invalid("the token would have expired already; give a time in the future"));
        }
        let (new, edit) = self.engine().new_token(self.tenant(), name, scopes, expires_at)?;
        self.engine().claim(vec![edit]).await.map(|_| new)
    }

    /// This tenant's tokens, oldest first, expired ones included. Needs ADMIN.
    pub async fn tokens(&self) -> Result<Vec<Token>> {
        self.require(Scope::Admin)?;
        let mut tokens = Vec::new();
        for (id, held) in self.entries(Table::Tokens).list().await? {
            let StoredToken { name, scopes, created_at, expires_at, .. } = held.value;
            tokens.push(Token { id, name, scopes, created_at, expires_at });
        }
        tokens.sort_by_key(|token| token.created_at);
        Ok(tokens)
    }

    /// Revokes a token of this tenant and ends its feeds. False if there is none with that id. Needs ADMIN.
    pub async fn revoke_token(&self, id: &str) -> Result<bool> {
        self.require(Scope::Admin)?;
        let key = key_of(self.tenant(), id);
        let lookup = key.clone();
        match self.engine().stored(move |inner| inner.base.log.get(Table::Tokens, &lookup)).await? {
            None => Ok(false),
            held => self.engine().claim(vec![Edit::put(Table::Tokens, key, None).expecting(held)]).await,
        }
    }

    /// Makes an empty tenant, and an ADMIN token in it. Only for the operator.
    pub async fn create_tenant(&self, id: &str) -> Result<NewToken> {
        self.require_operator()?;
        // It travels in a header, and is part of every key.
        let is_plain = id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
        if !is_plain || !(1..=MAX_TENANT_BYTES).contains(&id.len()) {
            let rule =
                format!("a tenant's id is 1 to {MAX_TENANT_BYTES} ASCII letters, digits, dots, dashes or underscores");
            return Err(Refusal::invalid(rule));
        }
        let (new, token) = self.engine().new_token(id, "admin", &[Scope::Admin], None)?;
        let tenant = Edit::put(Table::Tenants, id, Some(b"{}".into())).expecting(None);
        if id == DEFAULT_TENANT || !self.engine().claim(vec![tenant, token]).await? {
            return Err(Refusal::new(Code::AlreadyExists, format!("there is a tenant {id} already")));
        }
        Ok(new)
    }

    /// The id of every tenant, in order. Only for the operator.
    pub async fn tenants(&self) -> Result<Vec<String>> {
        self.require_operator()?;
        self.engine().stored(|inner| inner.refresh_access()).await?;
        Ok(self.engine().tenant_ids())
    }
}
