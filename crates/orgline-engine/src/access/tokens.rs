//! Making, listing and revoking tokens and tenants.

use super::{
    Access, Caller, OPERATOR_KEY, Scope,
    credential::{OPERATOR, StoredToken, digest, require_actor_name},
};
use crate::{
    context::{DEFAULT_TENANT, Result, random_hex, refusal},
    stored::{key_of, tables::TOKEN_TABLES, to_json},
};
use orgline_core::{Code, NodeRef, Refusal, Time, View};
use orgline_log::{Edit, Error, Table};
use std::sync::Arc;

const MAX_TENANT_BYTES: usize = 64;
const MAX_UNITS: usize = 1_000;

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
    /// The ids of the units that its writes must lie within. `None` for anywhere.
    pub within: Option<Vec<String>>,
}

/// A token to make.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TokenRequest {
    /// The actor of its commits.
    pub name: String,
    pub scopes: Vec<Scope>,
    pub expires_at: Option<Time>,
    /// The ids of the units in whose subtrees its writes must lie. Not with ADMIN.
    pub within: Option<Vec<String>>,
}

impl TokenRequest {
    /// One that writes anywhere, and does not expire.
    pub fn new(name: impl Into<String>, scopes: &[Scope]) -> TokenRequest {
        TokenRequest { name: name.into(), scopes: scopes.into(), expires_at: None, within: None }
    }

    fn check(&self, view: &View, now: Time) -> Result<()> {
        require_actor_name(&self.name)?;
        if self.name.trim().eq_ignore_ascii_case(OPERATOR) {
            return Err(Refusal::invalid("the name `operator` is kept for the operator's own commits; choose another"));
        }
        if self.scopes.is_empty() {
            return Err(Refusal::invalid("a token needs at least one scope"));
        }
        if self.scopes.contains(&Scope::SelfService) {
            return Err(Refusal::invalid("SELF is for people who sign in, as with OIDC; an API token is nobody's"));
        }
        if self.expires_at.is_some_and(|time| time <= now) {
            return Err(Refusal::invalid("the token would have expired already; give a time in the future"));
        }
        self.within.as_deref().map_or(Ok(()), |units| self.check_within(units, view))
    }

    fn check_within(&self, units: &[String], view: &View) -> Result<()> {
        let fault = if self.scopes.contains(&Scope::Admin) {
            "a token with ADMIN cannot be kept within units, since it could make itself one that is not"
        } else if !self.scopes.iter().any(|scope| matches!(scope, Scope::Write | Scope::Policy)) {
            "within limits only writes, and this token would make none; it would still read the whole directory"
        } else if units.is_empty() {
            "within needs at least one unit; leave it out for a token that writes anywhere"
        } else {
            check_unit_count(units)?;
            return units.iter().try_for_each(|id| view.resolve(&NodeRef::unit(id)).map(drop));
        };
        Err(Refusal::invalid(fault))
    }
}

pub(super) fn check_unit_count(units: &[String]) -> Result<()> {
    if units.len() > MAX_UNITS {
        return Err(Refusal::new(Code::Limit, format!("a token may be kept within at most {MAX_UNITS} units")));
    }
    Ok(())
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

fn new_secret() -> Result<String> {
    Ok(format!("orgline_{}", random_hex::<24>().map_err(refusal)?))
}

fn new_operator_token() -> Result<(String, Edit)> {
    let secret = new_secret()?;
    let edit = Edit::put(Table::Meta, OPERATOR_KEY, Some(digest(&secret).to_string().into()));
    Ok((secret, edit))
}

impl Access {
    pub(crate) async fn ensure_operator_token(self: &Arc<Access>) -> Result<Option<String>> {
        if self.has_operator() {
            return Ok(None);
        }
        let (secret, edit) = new_operator_token()?;
        Ok(self.claim(vec![edit.expecting(None)]).await?.then_some(secret))
    }

    pub(crate) async fn reset_operator_token(self: &Arc<Access>) -> Result<String> {
        let (secret, edit) = new_operator_token()?;
        self.claim(vec![edit]).await.map(|_| secret)
    }

    /// Whether the edits found what they expected, and so were stored.
    async fn claim(self: &Arc<Access>, edits: Vec<Edit>) -> Result<bool> {
        let claiming = self.stored(|access| match access.change(edits) {
            Err(Error::EntryChanged) => access.refresh().map(|()| false),
            stored => stored.map(|()| true),
        });
        claiming.await
    }

    fn new_token(&self, tenant: &str, request: TokenRequest) -> Result<(NewToken, Edit)> {
        let TokenRequest { name, scopes, expires_at, within } = request;
        let new = NewToken { id: random_hex::<8>().map_err(refusal)?, secret: new_secret()? };
        let (digest, scopes) = (digest(&new.secret).to_string(), Scope::sorted(&scopes));
        let stored = StoredToken { digest, name, scopes, created_at: self.context.now(), expires_at, within };
        let edit = Edit::put(stored.table(), key_of(tenant, &new.id), Some(to_json(&stored).map_err(refusal)?));
        Ok((new, edit))
    }

    pub(crate) async fn create_token(self: &Arc<Access>, caller: &Caller, request: TokenRequest) -> Result<NewToken> {
        caller.require(Scope::Admin)?;
        if request.within.is_some() && self.context.log.is_shared() {
            // Another gateway may have made one of the units a moment ago.
            caller.tenant.catch_up().await;
        }
        request.check(&caller.view(), self.context.now())?;
        let (new, edit) = self.new_token(&caller.tenant.id, request)?;
        self.claim(vec![edit]).await.map(|_| new)
    }

    pub(crate) async fn tokens(self: &Arc<Access>, caller: &Caller) -> Result<Vec<Token>> {
        caller.require(Scope::Admin)?;
        let mut tokens = Vec::new();
        for table in TOKEN_TABLES {
            for (id, held) in caller.tenant.entries(table).list().await? {
                let StoredToken { name, scopes, created_at, expires_at, within, .. } = held.value;
                tokens.push(Token { id, name, scopes, created_at, expires_at, within });
            }
        }
        tokens.sort_by_key(|token| token.created_at);
        Ok(tokens)
    }

    pub(crate) async fn revoke_token(self: &Arc<Access>, caller: &Caller, id: &str) -> Result<bool> {
        caller.require(Scope::Admin)?;
        let key = key_of(&caller.tenant.id, id);
        for table in TOKEN_TABLES {
            let lookup = key.clone();
            if let held @ Some(_) = self.context.stored(move |log| log.get(table, &lookup)).await? {
                return self.claim(vec![Edit::put(table, key, None).expecting(held)]).await;
            }
        }
        Ok(false)
    }

    pub(crate) async fn create_tenant(self: &Arc<Access>, caller: &Caller, id: &str) -> Result<NewToken> {
        caller.require_operator()?;
        // It travels in a header, and is part of every key.
        let is_plain = id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
        if !is_plain || !(1..=MAX_TENANT_BYTES).contains(&id.len()) {
            let rule =
                format!("a tenant's id is 1 to {MAX_TENANT_BYTES} ASCII letters, digits, dots, dashes or underscores");
            return Err(Refusal::invalid(rule));
        }
        let (new, token) = self.new_token(id, TokenRequest::new("admin", &[Scope::Admin]))?;
        let tenant = Edit::put(Table::Tenants, id, Some(b"{}".into())).expecting(None);
        if id == DEFAULT_TENANT || !self.claim(vec![tenant, token]).await? {
            return Err(Refusal::new(Code::AlreadyExists, format!("there is a tenant {id} already")));
        }
        Ok(new)
    }

    pub(crate) async fn tenants(self: &Arc<Access>, caller: &Caller) -> Result<Vec<String>> {
        caller.require_operator()?;
        self.stored(|access| access.refresh()).await?;
        Ok(self.all_tenants().iter().map(|tenant| tenant.id.clone()).collect())
    }
}
