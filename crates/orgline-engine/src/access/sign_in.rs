//! The ways to get a [`Caller`].

use super::{
    Access, Caller, PersonBy, Scope,
    credential::{Credential, OPERATOR, digest},
    tokens::check_unit_count,
};
use crate::{
    context::{DEFAULT_TENANT, Result},
    tenant::Tenant,
};
use orgline_core::{Actor, Code, Refusal, Time};
use std::sync::Arc;

/// A caller whom someone else, such as an OIDC issuer, has vouched for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    pub tenant: String,
    /// The issuer's lasting name for them. It is the actor of their commits unless they are a person here.
    pub subject: String,
    /// What names the person that they are, if the directory has them.
    pub person: Option<String>,
    /// What kind of name that is.
    pub person_by: PersonBy,
    /// Refuses a caller who is no person in the directory.
    pub require_person: bool,
    pub scopes: Vec<Scope>,
    pub expires_at: Option<Time>,
    /// The ids of the units in whose subtrees their writes must lie. `None` for anywhere. Not with ADMIN.
    pub within: Option<Vec<String>>,
}

impl Identity {
    /// A caller who may read, is no person in the directory, and does not expire.
    pub fn new(tenant: impl Into<String>, subject: impl Into<String>) -> Identity {
        Identity {
            tenant: tenant.into(),
            subject: subject.into(),
            person: None,
            person_by: PersonBy::Login,
            require_person: false,
            scopes: vec![Scope::Read],
            expires_at: None,
            within: None,
        }
    }
}

impl Access {
    pub(crate) async fn operator(self: &Arc<Access>, tenant: &str) -> Result<Caller> {
        Caller::new(self.find_tenant(tenant).await?, Arc::new(Credential::operator(OPERATOR)))
    }

    pub(crate) async fn authenticate(self: &Arc<Access>, secret: &str, tenant: Option<&str>) -> Result<Caller> {
        let digest = digest(secret);
        let credential = self.look_up(|| self.credential(&digest)).await?;
        let credential =
            credential.ok_or_else(|| Refusal::new(Code::Unauthenticated, "the token is unknown, or was revoked"))?;
        let tenant = match (credential.tenant.as_deref(), tenant) {
            (Some(own), Some(asked)) if own != asked => {
                return Err(Refusal::new(Code::Forbidden, format!("the token is not one of the tenant {asked}")));
            }
            (own, asked) => self.find_tenant(own.or(asked).unwrap_or(DEFAULT_TENANT)).await?,
        };
        Caller::new(tenant, credential)
    }

    pub(crate) async fn sign_in(self: &Arc<Access>, identity: Identity) -> Result<Caller> {
        let Identity { tenant, subject, person, person_by, require_person, scopes, expires_at, within } = identity;
        if scopes.is_empty() {
            return Err(Refusal::new(Code::Forbidden, "the token carries no scope"));
        }
        if within.is_some() && scopes.contains(&Scope::Admin) {
            let why = "the token has ADMIN and is also kept within units, and no caller can be both";
            return Err(Refusal::new(Code::Forbidden, why));
        }
        within.as_deref().map_or(Ok(()), check_unit_count)?;
        let tenant = self.find_tenant(&tenant).await?;
        let id = format!("subject:{}", digest(&subject));
        let mut credential =
            Credential::named(id, &subject, Some(tenant.id.clone()), Scope::sorted(&scopes), expires_at);
        credential.within = within.map(Arc::from);
        match person.as_ref().map_or(Ok(None), |name| person_by.find(&tenant.view(), name))? {
            Some(person) => credential.author.actor = Actor::Person(person),
            None if require_person => {
                let message = format!("the token's {person_by} is that of nobody in the directory");
                return Err(Refusal::new(Code::Unauthenticated, message));
            }
            None => {
                credential.author.is_outsider = true;
                credential.unmatched = person.map(|name| (person_by, name));
            }
        }
        Caller::new(tenant, Arc::new(credential))
    }

    async fn find_tenant(self: &Arc<Access>, id: &str) -> Result<Arc<Tenant>> {
        let tenant = self.look_up(|| self.tenant(id)).await?;
        tenant.ok_or_else(|| Refusal::new(Code::NotFound, format!("there is no tenant {id}")))
    }

    /// What is not in memory may have been made on another gateway a moment ago.
    async fn look_up<T>(self: &Arc<Access>, find: impl Fn() -> Option<T>) -> Result<Option<T>> {
        match find() {
            None if self.context.log.is_shared() => {
                // The cause names the database, and this caller has not shown a valid token.
                let away =
                    |_| Refusal::new(Code::Unavailable, "the store is away, so what is new here cannot be checked");
                self.context.health().map_err(away)?;
                self.stored(|access| access.refresh()).await.map_err(away)?;
                Ok(find())
            }
            found => Ok(found),
        }
    }
}
