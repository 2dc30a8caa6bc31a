//! Getting a session, and asking whose it is.

use crate::{
    access::{Caller, Identity, PersonBy, Scope},
    context::Result,
    engine::{Engine, Parts},
};
use orgline_core::{NodeNo, Refusal, Text, View};
use std::{fmt, sync::Arc};

/// A caller in a tenant. Cheap to clone.
///
/// Every view that it hands out, alone or in a commit, a result, a job or a feed, carries the caller's rights.
#[derive(Clone)]
pub struct Session(pub(crate) Arc<SignedIn>);

pub(crate) struct SignedIn {
    engine: Engine,
    pub(crate) caller: Caller,
}

impl Engine {
    /// The operator in that tenant, without a token: for the program that opened the store.
    pub async fn operator(&self, tenant: &str) -> Result<Session> {
        let caller = self.parts.access.operator(tenant).await?;
        Ok(Session::new(self, caller))
    }

    /// The holder of a token. The operator acts in `tenant`, or in the default one; other tokens have their own.
    pub async fn authenticate(&self, secret: &str, tenant: Option<&str>) -> Result<Session> {
        let caller = self.parts.access.authenticate(secret, tenant).await?;
        Ok(Session::new(self, caller))
    }

    /// Says what [`Engine::sign_in`] will find people by. Call it before serving anyone, so that no writer can pass
    /// for someone else, and see their private fields, by changing that field.
    pub fn expect_sign_ins(&self, by: PersonBy) {
        *self.parts.access.context.sign_in_key.lock() = Some(by.field());
    }

    /// A caller that the program has identified by itself. A disabled person is refused.
    pub async fn sign_in(&self, identity: Identity) -> Result<Session> {
        let caller = self.parts.access.sign_in(identity).await?;
        Ok(Session::new(self, caller))
    }
}

impl Session {
    fn new(engine: &Engine, mut caller: Caller) -> Session {
        caller.keep_open = Some(engine.parts.keep_open.clone());
        Session(Arc::new(SignedIn { engine: engine.clone(), caller }))
    }

    pub(super) fn parts(&self) -> &Parts {
        &self.0.engine.parts
    }

    /// The engine that it belongs to.
    pub fn engine(&self) -> &Engine {
        &self.0.engine
    }

    /// The tenant's id.
    pub fn tenant(&self) -> &str {
        &self.0.caller.tenant.id
    }

    /// The name that its commits carry.
    pub fn actor(&self) -> Text {
        self.0.caller.actor()
    }

    /// A key that is the same for every session of this caller, and holds no secret.
    pub fn caller(&self) -> &str {
        self.0.caller.id()
    }

    /// The person who is signed in, if it is one.
    pub fn person(&self) -> Option<NodeNo> {
        self.0.caller.person()
    }

    /// Their person in that view. For someone who signed in before the directory had them, it is looked up anew.
    pub fn person_in(&self, view: &View) -> Option<NodeNo> {
        self.0.caller.person_in(view)
    }

    /// Every scope that it has, those that others include among them. For ADMIN, SELF is left out, and so is PRIVATE
    /// until a field is private: they add nothing, and a program that is older than they are may not know them.
    pub fn scopes(&self) -> Vec<Scope> {
        let is_idle = |scope| match scope {
            Scope::Private => self.view().private_today().is_none(),
            _ => scope == Scope::SelfService,
        };
        let is_listed = |&scope: &Scope| self.has(scope) && !(self.has(Scope::Admin) && is_idle(scope));
        Scope::ALL.iter().copied().filter(is_listed).collect()
    }

    /// The ids of the units in whose subtrees its writes must lie. `None` for anywhere.
    pub fn within(&self) -> Option<&[String]> {
        self.0.caller.within().map(|units| &**units)
    }

    /// Whether it has that scope, or one that includes it.
    pub fn has(&self, scope: Scope) -> bool {
        self.0.caller.has(scope)
    }

    /// Whether it may manage tenants and sources, and copy the store.
    pub fn is_operator(&self) -> bool {
        self.0.caller.is_operator()
    }

    /// Refuses unless the session is still valid and has that scope.
    pub fn require(&self, scope: Scope) -> Result<()> {
        self.0.caller.require(scope)
    }

    /// Refuses unless it may write something. The rules then check what it writes.
    pub fn require_writer(&self) -> Result<()> {
        self.0.caller.require_writer()
    }

    /// Refuses anyone but the operator.
    pub fn require_operator(&self) -> Result<()> {
        self.0.caller.require_operator()
    }

    /// The operator, with commits that carry another name, such as that of a source.
    pub fn acting_as(&self, name: &str) -> Result<Session> {
        let caller = self.0.caller.acting_as(name)?;
        Ok(Session::new(self.engine(), caller))
    }

    /// Refuses once the token is revoked or expired, its person is disabled or gone, or the engine is closed.
    pub fn check(&self) -> Result<()> {
        self.0.caller.check()
    }

    /// Waits until [`Session::check`] would refuse, and says why.
    pub async fn ended(&self) -> Refusal {
        self.0.caller.ended().await
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("tenant", &self.tenant()).field("caller", &self.caller()).finish()
    }
}
