//! One caller in one tenant. Every transport goes through it, so scopes are checked in one place.

mod reads;
mod writes;

pub use writes::{Change, WriteOptions, Written};

use crate::{
    Engine, Result, Scope,
    access::{Credential, require_actor_name},
    error::closed,
    feeds::Watcher,
    tenant::Tenant,
};
use orgline_core::{Actor, Code, NodeNo, Refusal, Text, View};
use std::{fmt, future::pending, sync::Arc};

/// A caller in a tenant. Cheap to clone.
#[derive(Clone)]
pub struct Session(Arc<Caller>);

struct Caller {
    engine: Engine,
    tenant: Arc<Tenant>,
    credential: Arc<Credential>,
}

impl Session {
    pub(crate) fn start(engine: Engine, tenant: Arc<Tenant>, credential: Arc<Credential>) -> Result<Session> {
        let session = Session(Arc::new(Caller { engine, tenant, credential }));
        session.check().map(|()| session)
    }

    /// The engine that it belongs to.
    pub fn engine(&self) -> &Engine {
        &self.0.engine
    }

    /// The tenant's id.
    pub fn tenant(&self) -> &str {
        &self.0.tenant.id
    }

    /// The name that its commits carry.
    pub fn actor(&self) -> Text {
        self.view().actor_name(&self.0.credential.actor)
    }

    /// A key that is the same for every session of this caller, and holds no secret.
    pub fn caller(&self) -> &str {
        &self.0.credential.id
    }

    /// The person who is signed in, if it is one.
    pub fn person(&self) -> Option<NodeNo> {
        match self.0.credential.actor {
            Actor::Person(person) => Some(person),
            Actor::Named(_) => None,
        }
    }

    /// Every scope that it has, those that others include among them.
    pub fn scopes(&self) -> Vec<Scope> {
        Scope::ALL.iter().copied().filter(|&scope| self.has(scope)).collect()
    }

    /// Whether it has that scope, or one that includes it.
    pub fn has(&self, scope: Scope) -> bool {
        self.0.credential.scopes.iter().any(|held| held.includes(scope))
    }

    /// Whether it may manage tenants and sources, and copy the store.
    pub fn is_operator(&self) -> bool {
        self.0.credential.tenant.is_none()
    }

    /// Refuses unless the session is still valid and has that scope.
    pub fn require(&self, scope: Scope) -> Result<()> {
        self.permit(self.has(scope), format_args!("a token with the scope {scope}"))
    }

    /// Refuses unless it may write something. The rules then check what it writes.
    pub fn require_writer(&self) -> Result<()> {
        self.permit(self.has(Scope::Write) || self.has(Scope::Policy), "a token with the scope WRITE or POLICY")
    }

    /// Refuses anyone but the operator.
    pub fn require_operator(&self) -> Result<()> {
        self.permit(self.is_operator(), "the operator's token")
    }

    fn permit(&self, allowed: bool, needed: impl fmt::Display) -> Result<()> {
        self.check()?;
        if allowed { Ok(()) } else { Err(Refusal::new(Code::Forbidden, format!("this needs {needed}"))) }
    }

    /// The operator, with commits that carry another name, such as that of a source.
    pub fn acting_as(&self, name: &str) -> Result<Session> {
        self.require_operator()?;
        require_actor_name(name)?;
        Session::start(self.0.engine.clone(), self.0.tenant.clone(), Arc::new(Credential::operator(name)))
    }

    /// Refuses once the token is revoked or expired, its person is disabled or gone, or the engine is closed.
    pub fn check(&self) -> Result<()> {
        self.0.tenant.base.require_open()?;
        let credential = &self.0.credential;
        if credential.revoked.is_set() {
            return Err(signed_out(REVOKED));
        }
        if credential.expires_at.is_some_and(|time| time <= self.engine().now()) {
            return Err(signed_out(EXPIRED));
        }
        self.person().map_or(Ok(()), |person| require_enabled(&self.view(), person))
    }

    /// Waits until [`Session::check`] would refuse, and says why.
    pub async fn ended(&self) -> Refusal {
        let (base, credential) = (&self.0.tenant.base, &self.0.credential);
        // Boxed, so that the many idle feeds of plain tokens hold no room for them.
        let expired = async {
            match credential.expires_at {
                Some(time) => Box::pin(base.config.clock.reached(time)).await,
                None => pending().await,
            }
        };
        let disabled = async {
            match self.person() {
                Some(person) => Box::pin(self.disabled(person)).await,
                None => pending().await,
            }
        };
        tokio::select! {
            biased;
            () = base.closed.wait() => closed(),
            () = credential.revoked.wait() => signed_out(REVOKED),
            () = expired => signed_out(EXPIRED),
            refusal = disabled => refusal,
        }
    }

    async fn disabled(&self, person: NodeNo) -> Refusal {
        let mut watcher = Watcher::new(self.0.tenant.clone());
        loop {
            if let Err(refusal) = require_enabled(&watcher.next().await, person) {
                return refusal;
            }
        }
    }

    pub(crate) fn home(&self) -> &Arc<Tenant> {
        &self.0.tenant
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("tenant", &self.tenant()).field("caller", &self.caller()).finish()
    }
}

const REVOKED: &str = "the token was revoked";
const EXPIRED: &str = "the token has expired";

fn signed_out(why: &str) -> Refusal {
    Refusal::new(Code::Unauthenticated, why)
}

fn require_enabled(view: &View, person: NodeNo) -> Result<()> {
    match view.profile(person) {
        Some(profile) if !profile.disabled() => Ok(()),
        _ => Err(signed_out("the token's person is disabled, or no longer in the directory")),
    }
}
