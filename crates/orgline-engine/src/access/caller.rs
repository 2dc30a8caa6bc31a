//! One caller in one tenant, with the checks on what they do.

use super::{
    Scope,
    credential::{Credential, require_actor_name},
};
use crate::{
    context::{Context, KeepOpen, Result, closed},
    feeds::{Cursor, Feed, Watcher},
    tenant::{Author, Tenant},
};
use futures_util::{StreamExt, stream};
use orgline_core::{Actor, Authority, Code, Draft, NodeNo, Reader, Refusal, Rights, Text, Time, View};
use std::{fmt, future::pending, sync::Arc};

/// A [`Session`](crate::Session) without the engine, so that what runs by itself can act as one too.
#[derive(Clone)]
pub(crate) struct Caller {
    pub(crate) tenant: Arc<Tenant>,
    pub(super) credential: Arc<Credential>,
    /// Set for a program's own session, so that the store stays open while one of its jobs or feeds goes on.
    pub(crate) keep_open: Option<Arc<KeepOpen>>,
}

impl Caller {
    pub(super) fn new(tenant: Arc<Tenant>, credential: Arc<Credential>) -> Result<Caller> {
        let caller = Caller { tenant, credential, keep_open: None };
        caller.check()?;
        Ok(caller)
    }

    pub(crate) fn context(&self) -> &Arc<Context> {
        &self.tenant.context
    }

    pub(crate) fn id(&self) -> &str {
        &self.credential.id
    }

    pub(crate) fn actor(&self) -> Text {
        self.tenant.view().actor_name(&self.credential.author.actor)
    }

    pub(crate) fn author(&self) -> &Author {
        &self.credential.author
    }

    /// The id of their token, if that is one of the tenant's own, which can be revoked.
    pub(crate) fn token(&self) -> Option<&str> {
        self.credential.is_stored.then_some(&self.credential.id)
    }

    pub(crate) fn person(&self) -> Option<NodeNo> {
        match self.credential.author.actor {
            Actor::Person(person) => Some(person),
            Actor::Named(_) => None,
        }
    }

    pub(crate) fn person_in(&self, view: &View) -> Option<NodeNo> {
        match &self.credential.unmatched {
            Some((person_by, name)) => {
                // With logins hidden, someone who has one would seem to go by their id.
                let whole = view.hidden_fields().and_then(|_| self.tenant.view().at(view.revision()));
                person_by.find(whole.as_ref().unwrap_or(view), name).ok()?.filter(|&person| view.is_enabled(person))
            }
            None => self.person().filter(|&person| view.exists(person)),
        }
    }

    pub(crate) fn has(&self, scope: Scope) -> bool {
        self.credential.scopes.iter().any(|held| held.includes(scope))
    }

    pub(crate) fn is_operator(&self) -> bool {
        self.credential.tenant.is_none()
    }

    pub(crate) fn within(&self) -> Option<&Arc<[String]>> {
        self.credential.within.as_ref()
    }

    /// What they may change. Every draft of theirs is written by this.
    pub(crate) fn authority(&self) -> Authority {
        let mut authority = Authority::from(self.rights());
        (authority.private, authority.admin) = (self.has(Scope::Private), self.has(Scope::Admin));
        authority.own_person = self.person().filter(|_| self.has(Scope::SelfService));
        authority.within = self.within().cloned();
        authority.sign_in_key = self.context().sign_in_key.lock().clone();
        authority
    }

    /// A draft of theirs on that view.
    pub(crate) fn draft(&self, view: View, time: Time) -> Draft {
        Draft::new(view, time, self.rights()).written_by(self.authority()).read_by(self.reader())
    }

    pub(crate) fn rights(&self) -> Rights {
        Rights { directory: self.has(Scope::Write), policy: self.has(Scope::Policy) }
    }

    /// What they may see. Every view that is handed to them is read by this.
    pub(crate) fn reader(&self) -> Reader {
        let mut reader = Reader::default();
        (reader.audit, reader.private) = (self.has(Scope::Audit), self.has(Scope::Private));
        reader.person = self.person().filter(|_| !reader.private);
        reader
    }

    pub(crate) fn view(&self) -> View {
        self.tenant.view().read_by(self.reader())
    }

    pub(crate) fn require(&self, scope: Scope) -> Result<()> {
        self.permit(self.has(scope), format_args!("a token with the scope {scope}"))
    }

    pub(crate) fn require_writer(&self) -> Result<()> {
        self.permit(self.has(Scope::Write) || self.has(Scope::Policy), "a token with the scope WRITE or POLICY")
    }

    /// For a list of changes, which SELF alone can make too. The rules then check each one.
    pub(super) fn require_to_change(&self) -> Result<()> {
        let has_only_self = self.has(Scope::SelfService) && !self.has(Scope::Write) && !self.has(Scope::Policy);
        if !has_only_self {
            return self.require_writer();
        }
        let needed = "a token with the scope WRITE: SELF changes your own person, and the directory has none for you";
        self.permit(self.person().is_some(), needed)
    }

    pub(crate) fn require_operator(&self) -> Result<()> {
        self.permit(self.is_operator(), "the operator's token")
    }

    fn permit(&self, allowed: bool, needed: impl fmt::Display) -> Result<()> {
        self.check()?;
        if allowed { Ok(()) } else { Err(Refusal::new(Code::Forbidden, format!("this needs {needed}"))) }
    }

    pub(crate) fn acting_as(&self, name: &str) -> Result<Caller> {
        self.require_operator()?;
        require_actor_name(name)?;
        Ok(Caller { credential: Arc::new(Credential::operator(name)), ..self.clone() })
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.context().require_open()?;
        if self.credential.revoked.is_set() {
            return Err(signed_out(REVOKED));
        }
        if self.credential.expires_at.is_some_and(|time| time <= self.context().now()) {
            return Err(signed_out(EXPIRED));
        }
        self.person().map_or(Ok(()), |person| require_enabled(&self.tenant.view(), person))
    }

    /// Waits until [`Caller::check`] would refuse, and says why.
    pub(crate) async fn ended(&self) -> Refusal {
        let (context, credential) = (&self.tenant.context, &self.credential);
        // Boxed, so that the many idle feeds of plain tokens hold no room for them.
        let expired = async {
            match credential.expires_at {
                Some(time) => Box::pin(context.config.clock.reached(time)).await,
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
            () = context.closed.wait() => closed(),
            () = credential.revoked.wait() => signed_out(REVOKED),
            () = expired => signed_out(EXPIRED),
            refusal = disabled => refusal,
        }
    }

    async fn disabled(&self, person: NodeNo) -> Refusal {
        let mut watcher = Watcher::new(self.tenant.clone(), Reader::ALL);
        loop {
            if let Err(refusal) = require_enabled(&watcher.next_view().await, person) {
                return refusal;
            }
        }
    }

    /// The cursor's items, for as long as this caller is valid.
    pub(crate) fn feed<C: Cursor>(&self, cursor: C) -> Feed<C::Item> {
        let step = |state: Option<(Caller, C)>| async move {
            let (caller, mut cursor) = state?;
            let item = tokio::select! {
                biased;
                refusal = caller.ended() => Err(refusal),
                item = cursor.next() => item.transpose()?,
            };
            let rest = item.is_ok().then_some((caller, cursor));
            Some((item, rest))
        };
        stream::unfold(Some((self.clone(), cursor)), step).fuse().boxed()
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
