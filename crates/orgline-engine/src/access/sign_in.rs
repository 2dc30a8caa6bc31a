//! The ways to get a [`Session`].

use super::{Credential, OPERATOR, Scope, digest};
use crate::{DEFAULT_TENANT, Engine, Result, Session, engine::Inner, tenant::Tenant};
use orgline_core::{Actor, Code, NodeType, Refusal, Time};
use std::sync::Arc;

/// A caller whom someone else, such as an OIDC issuer, has vouched for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    pub tenant: String,
    /// The issuer's lasting name for them. It is the actor of their commits unless they are a person here.
    pub subject: String,
    /// The id of the person that they are, if the directory has one with that id.
    pub person: Option<String>,
    pub scopes: Vec<Scope>,
    pub expires_at: Option<Time>,
}

impl Identity {
    /// A caller who may read, is no person in the directory, and does not expire.
    pub fn new(tenant: impl Into<String>, subject: impl Into<String>) -> Identity {
        Identity {
            tenant: tenant.into(),
            subject: subject.into(),
            person: None,
            scopes: vec![Scope::Read],
            expires_at: None,
        }
    }
}

impl Engine {
    /// The operator in that tenant, without a token: for the program that opened the store.
    pub async fn operator(&self, tenant: &str) -> Result<Session> {
        Session::start(self.clone(), self.find_tenant(tenant).await?, Arc::new(Credential::operator(OPERATOR)))
    }

    /// The holder of a token. The operator acts in `tenant`, or in the default one; other tokens have their own.
    pub async fn authenticate(&self, secret: &str, tenant: Option<&str>) -> Result<Session> {
        let digest = digest(secret);
        let credential = self.look_up(|inner| inner.access.credentials.read().get(&digest).cloned()).await?;
        let credential =
            credential.ok_or_else(|| Refusal::new(Code::Unauthenticated, "the token is unknown, or was revoked"))?;
        let tenant = match (credential.tenant.as_deref(), tenant) {
            (Some(own), Some(asked)) if own != asked => {
                return Err(Refusal::new(Code::Forbidden, format!("the token is not one of the tenant {asked}")));
            }
            (own, asked) => self.find_tenant(own.or(asked).unwrap_or(DEFAULT_TENANT)).await?,
        };
        Session::start(self.clone(), tenant, credential)
    }

    /// A caller that the program has identified by itself. A disabled person is refused.
    pub async fn sign_in(&self, identity: Identity) -> Result<Session> {
        let Identity { tenant, subject, person, scopes, expires_at } = identity;
        if scopes.is_empty() {
            return Err(Refusal::new(Code::Forbidden, "the token carries no scope"));
        }
        let tenant = self.find_tenant(&tenant).await?;
        let id = format!("subject:{}", digest(&subject));
        let mut credential =
            Credential::named(id, &subject, Some(tenant.id.clone()), Scope::sorted(&scopes), expires_at);
        match person.and_then(|id| tenant.view().find(NodeType::Person, &id)) {
            Some(person) => credential.actor = Actor::Person(person),
            None => credential.is_outsider = true,
        }
        Session::start(self.clone(), tenant, Arc::new(credential))
    }

    async fn find_tenant(&self, id: &str) -> Result<Arc<Tenant>> {
        let tenant = self.look_up(|inner| inner.tenants.read().get(id).cloned()).await?;
        tenant.ok_or_else(|| Refusal::new(Code::NotFound, format!("there is no tenant {id}")))
    }

    /// What is not in memory may have been made on another gateway a moment ago.
    async fn look_up<T>(&self, find: impl Fn(&Inner) -> Option<T>) -> Result<Option<T>> {
        match find(&self.inner) {
            None if self.inner.base.log.is_shared() => {
                // The cause names the database, and this caller has not shown a valid token.
                let away =
                    |_| Refusal::new(Code::Unavailable, "the store is away, so what is new here cannot be checked");
                self.health().map_err(away)?;
                self.stored(|inner| inner.refresh_access()).await.map_err(away)?;
                Ok(find(&self.inner))
            }
            found => Ok(found),
        }
    }
}
