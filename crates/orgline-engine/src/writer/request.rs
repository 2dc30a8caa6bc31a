//! One write, and deciding it on a draft.

use super::idempotency::Key;
use crate::{Change, Result, WriteOptions, Written, access::Credential, error::internal, tenant::Tenant};
use orgline_core::{Code, Command, Decided, Draft, Erasure, Field, NodeNo, Refusal, Revision, Rights};
use serde_json::Value;
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

pub(crate) struct Request {
    pub(crate) author: Arc<Credential>,
    pub(crate) rights: Rights,
    pub(crate) command: &'static str,
    pub(crate) options: WriteOptions,
    pub(crate) key: Option<Key>,
    pub(crate) work: Work,
}

type Decide = dyn FnMut(&mut Writing) -> Result<Value> + Send;

pub(crate) enum Work {
    Decide(Box<Decide>),
    /// The person with this id.
    Erase(String),
}

pub(crate) struct Answer {
    pub(crate) written: Written,
    /// What the work returned.
    pub(crate) value: Value,
}

/// A write that is being decided.
pub struct Writing {
    /// The latest state, with this write's changes so far. Nobody else sees it.
    pub draft: Draft,
    sends_mail: bool,
    welcomed: Vec<NodeNo>,
    node: Option<NodeNo>,
}

impl Writing {
    /// Queues welcome mail for that person, to be stored with the commit. Refused when no mail server is set.
    pub fn welcome(&mut self, person: NodeNo) -> Result<()> {
        if !self.sends_mail {
            return Err(Refusal::invalid(
                "sendMail needs a mail server; start Orgline with --smtp-url and --mail-from",
            ));
        }
        self.welcomed.push(person);
        Ok(())
    }

    pub(crate) fn change(&mut self, change: &Change) -> Result<()> {
        self.node = self.draft.decide(&change.command)?;
        let (true, Command::CreatePerson { .. }, Some(person)) = (change.send_mail, &change.command, self.node) else {
            return Ok(());
        };
        self.welcome(person)?;
        match self.draft.view().profile(person).is_some_and(|profile| profile.text(&Field::Email).is_some()) {
            true => Ok(()),
            false => Err(Refusal::invalid("sendMail needs the person's email")),
        }
    }
}

/// What a request comes to.
pub(super) struct Decision {
    pub(super) decided: Decided,
    pub(super) node: Option<NodeNo>,
    pub(super) value: Value,
    pub(super) welcomed: Vec<NodeNo>,
    pub(super) erasure: Option<Erasure>,
}

impl Request {
    pub(super) fn erases(&self) -> bool {
        matches!(self.work, Work::Erase(_))
    }

    /// Decides on a draft of the revision `latest`.
    pub(super) fn decide(&mut self, tenant: &Tenant, latest: Revision, mut draft: Draft) -> Result<Decision> {
        if let Some(expected) = self.options.expected_revision.filter(|&expected| expected != latest) {
            let why = format!("the write expected revision {expected}, but the latest is {latest}");
            return Err(Refusal::new(Code::Conflict, why));
        }
        if let Some(revision) = self.options.unchanged_since {
            if revision > latest {
                let why = format!("unchangedSince names revision {revision}, but the latest is {latest}");
                return Err(Refusal::new(Code::Conflict, why));
            }
            draft.require_unchanged_since(revision);
        }
        let sends_mail = tenant.base.config.mail.is_some();
        let mut writing = Writing { draft, sends_mail, welcomed: Vec::new(), node: None };
        let decide = || {
            let (value, erasure) = match &mut self.work {
                Work::Decide(work) => (work(&mut writing)?, None),
                Work::Erase(id) => (Value::Null, Some(writing.draft.erase_person(id)?)),
            };
            let Writing { draft, welcomed, node, .. } = writing;
            Ok(Decision { decided: draft.finish(), node, value, welcomed, erasure })
        };
        // The draft is private, so a fault here need cost only this write.
        catch_unwind(AssertUnwindSafe(decide)).unwrap_or_else(|_| Err(internal()))
    }
}

/// Decides on the published state, without the writer.
pub(crate) fn dry_run(tenant: &Tenant, mut request: Request) -> Result<Answer> {
    let published = tenant.published();
    let (revision, time) = (published.head.revision, published.time.max(tenant.base.config.clock.now()));
    let draft = Draft::new(published.view.clone(), time, request.rights);
    let Decision { decided, node, value, .. } = request.decide(tenant, revision, draft)?;
    Ok(Answer {
        written: Written { revision, commit: None, before: decided.before, after: decided.after, node },
        value,
    })
}
