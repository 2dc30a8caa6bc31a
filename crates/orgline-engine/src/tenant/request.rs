//! One write, and deciding it on a draft.

use super::{Author, Change, KeptPlan, Written, dating::decide_dated};
use crate::{
    context::{Config, Result, bug},
    erasure::{Survey, survey},
    stored::receipts::Key,
};
use orgline_core::{
    Authority, Code, Command, Decided, Draft, Erasure, Field, NodeNo, Reader, Refusal, Revision, Time, Warning,
};
use orgline_log::Log;
use serde_json::Value;
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};
use tracing::Span;

/// How to write.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Kept beside the commit.
    pub reason: Option<String>,
    /// Answers as the write would, but stores nothing.
    pub dry_run: bool,
    /// CONFLICT unless this is the latest revision.
    pub expected_revision: Option<Revision>,
    /// CONFLICT if a later commit touched a node that the write names.
    pub unchanged_since: Option<Revision>,
    /// For a day, the same caller's retry gets the first answer. With other input it is a CONFLICT.
    pub idempotency_key: Option<String>,
    /// When it became true, if that was earlier. CONFLICT unless it fits every effective state from then until now.
    pub effective_at: Option<Time>,
}

pub(crate) struct Request {
    pub(crate) author: Author,
    pub(crate) authority: Authority,
    pub(crate) reader: Reader,
    pub(crate) command: &'static str,
    pub(crate) options: WriteOptions,
    pub(crate) key: Option<Key>,
    pub(crate) work: Work,
    /// That of the caller, so that what the writer logs about this write can be found with it.
    pub(crate) span: Span,
}

type Decide = dyn FnMut(&mut Writing) -> Result<Value> + Send;

pub(crate) enum Work {
    Decide(Box<Decide>),
    /// The person with this id.
    Erase(String),
    EraseAll(Vec<String>),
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
    plan: Option<Arc<KeptPlan>>,
}

impl Writing {
    /// Queues welcome mail for that person, to be stored with the commit. Refused when no mail server is set.
    pub fn welcome(&mut self, person: NodeNo) -> Result<()> {
        require_mail_server(self.sends_mail)?;
        self.welcomed.push(person);
        Ok(())
    }

    /// Makes the plan's changes. It is marked as applied in the transaction that stores them.
    pub(crate) fn apply(&mut self, plan: &Arc<KeptPlan>) -> Result<()> {
        for (index, change) in plan.changes.iter().enumerate() {
            self.change(change).map_err(|refusal| refusal.at(index))?;
        }
        self.plan = Some(plan.clone());
        Ok(())
    }

    pub(crate) fn change(&mut self, change: &Change) -> Result<()> {
        self.node = self.draft.decide(&change.command)?;
        let creates = matches!(change.command, Command::CreatePerson { .. } | Command::CreatePersonUnder { .. });
        let Some(person) = self.node.filter(|_| creates && change.send_mail) else { return Ok(()) };
        self.welcome(person)?;
        match self.draft.view().profile(person).is_some_and(|profile| profile.text(&Field::Email).is_some()) {
            true => Ok(()),
            false => Err(Refusal::invalid("sendMail needs the person's email")),
        }
    }
}

pub(crate) fn require_mail_server(is_set: bool) -> Result<()> {
    if !is_set {
        return Err(Refusal::invalid("sendMail needs a mail server; start Orgline with --smtp-url and --mail-from"));
    }
    Ok(())
}

/// What a request comes to.
pub(crate) struct Decision {
    pub(crate) decided: Decided,
    pub(crate) node: Option<NodeNo>,
    pub(crate) value: Value,
    pub(crate) welcomed: Vec<NodeNo>,
    pub(crate) erasure: Option<Erasure>,
    pub(crate) warnings: Vec<Warning>,
    /// The plan that it applies.
    pub(crate) plan: Option<Arc<KeptPlan>>,
}

impl Request {
    pub(crate) fn erases(&self) -> bool {
        matches!(self.work, Work::Erase(_) | Work::EraseAll(_))
    }

    /// Decides on a draft of the revision `latest`.
    pub(crate) fn decide(&mut self, config: &Config, latest: Revision, draft: Draft) -> Result<Decision> {
        let _entered = self.span.enter();
        let mut draft = draft.written_by(self.authority.clone()).read_by(self.reader);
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
        let mut run = |draft| {
            let sends_mail = config.mail.is_some();
            let mut writing = Writing { draft, sends_mail, welcomed: Vec::new(), node: None, plan: None };
            let outcome = self.work.run(&mut writing).and_then(|outcome| writing.draft.check_end().map(|()| outcome));
            let Writing { draft, welcomed, node, plan, .. } = writing;
            (draft, outcome.map(|(value, erasure)| (value, erasure, welcomed, node, plan)))
        };
        let decide = || {
            let (draft, (value, erasure, welcomed, node, plan), warning) = match self.options.effective_at {
                Some(effective_at) => decide_dated(draft, effective_at, run)?,
                None => {
                    let (draft, outcome) = run(draft);
                    (draft, outcome?, None)
                }
            };
            Ok(Decision {
                decided: draft.finish(),
                node,
                value,
                welcomed,
                erasure,
                warnings: warning.into_iter().collect(),
                plan,
            })
        };
        // The draft is private, so a fault here need cost only this write.
        catch_unwind(AssertUnwindSafe(decide)).unwrap_or_else(|_| Err(bug("deciding a write panicked")))
    }
}

impl Work {
    fn run(&mut self, writing: &mut Writing) -> Result<(Value, Option<Erasure>)> {
        Ok(match self {
            Work::Decide(work) => (work(writing)?, None),
            Work::Erase(id) => (Value::Null, Some(writing.draft.erase_person(id)?)),
            Work::EraseAll(ids) => (Value::Null, Some(writing.draft.erase_people(ids)?)),
        })
    }
}

impl Decision {
    /// For an erasure, reads the log up to the revision that it was decided on, and notes what goes in the answer.
    pub(crate) fn survey(
        &mut self,
        log: &dyn Log,
        tenant: &str,
        request: &Request,
    ) -> orgline_log::Result<Option<Survey>> {
        let Some(erasure) = &self.erasure else { return Ok(None) };
        let survey = survey(log, tenant, erasure, self.decided.before.revision(), request.options.reason.as_deref())?;
        self.value = serde_json::json!(survey.erased);
        self.warnings.extend(survey.warnings.iter().cloned());
        Ok(Some(survey))
    }
}
