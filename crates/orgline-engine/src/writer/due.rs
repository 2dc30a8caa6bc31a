//! Committing the expiries and the plans whose time has come, in order, before any other write.
//!
//! Before each write, the writer compares the time with one number, the next due time. A time that the log has passed
//! counts as past, even if the clock has stepped back. A plan's commit and its new state are one transaction, on the
//! condition that the plan is still as it was read, so a crash leaves both or neither.

use super::commit_batch::CommitBatch;
use crate::{
    context::{bug, refusal},
    stored::{
        Heading,
        plans::{self, PlanState},
    },
    tenant::{Author, KeptPlan},
};
use orgline_core::{Actor, Draft, EXPIRY_ACTOR, Expiry, NodeNo, NodeType, Refusal, Rights, Schedule, Time, View};
use orgline_log::{Error, Result};
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

/// The most links that end in one commit. So many are folded in bulk, on two threads.
const MOST_LINKS: usize = 25_000;
/// The most commits in one batch.
const MOST_COMMITS: usize = 4_096;

impl CommitBatch<'_> {
    /// Adds what is due, as far as the batch has room. An error is a failure of the store.
    pub(super) fn decide_due(&mut self, next_expiry: Option<Time>) -> Result<()> {
        let (time, book) = (self.tenant.context.now().max(self.time), self.tenant.plans.book());
        let mut plans = book.scheduled().take_while(|(_, booking)| booking.at <= time).peekable();
        let mut first_due = next_expiry.unwrap_or(Time::MAX);
        while !self.is_full() && self.appended.len() < MOST_COMMITS {
            let before_plan = plans.peek().map_or(time, |(_, booking)| booking.at);
            let due = first_expiries(self.store.draft(time, Rights::ALL).view(), first_due, before_plan);
            if let Some(first) = due.first() {
                first_due = first.until;
                self.expire(&due, time)?;
                continue;
            }
            let Some((plan, booking)) = plans.next() else { break };
            let Some(schedule) = plan.schedule() else { continue };
            // What it gives may have to end before now.
            first_due = booking.at;
            self.run_plan(plan, &Author::from(&booking.by.signer), &schedule, time)?;
        }
        Ok(())
    }

    /// Ends these links, which have one time, or at least the first of them.
    fn expire(&mut self, mut due: &[Arc<Expiry>], time: Time) -> Result<()> {
        let actor = &Actor::Named(EXPIRY_ACTOR.into());
        loop {
            let mut draft = self.store.draft(time, Rights::ALL);
            draft.expire(due).map_err(|refusal| Error::Unavailable(bug(&refusal.message).message))?;
            let effective_at = date_for(&draft, due[0].until, time);
            let heading = Heading { time, effective_at, actor, is_outsider: false, command: "expire", reason: None };
            match self.append(heading, draft.finish().events, None) {
                // Too large for one record.
                Err(Error::Invalid(_)) if due.len() > 1 => due = &due[..due.len() / 2],
                appended => return appended,
            }
        }
    }

    /// Applies the plan whole, or marks it as failed.
    fn run_plan(&mut self, plan: &KeptPlan, scheduler: &Author, schedule: &Schedule, time: Time) -> Result<()> {
        let (mut draft, previous) = (self.store.draft(time, schedule.authority.rights), self.head.revision);
        // A fault here must not hold up every later write.
        let decided = catch_unwind(AssertUnwindSafe(|| draft.run_plan(plan.commands(), schedule)));
        let mut problems =
            decided.unwrap_or_else(|_| Err(vec![bug("running a plan panicked")])).err().unwrap_or_default();
        if problems.is_empty() && !draft.events().is_empty() {
            let (effective_at, welcomed) = (date_for(&draft, schedule.at, time), welcomed_by(plan, draft.view()));
            let (actor, is_outsider, reason) = (&scheduler.actor, scheduler.is_outsider, Some(plan.reason()));
            let heading = Heading { time, effective_at, actor, is_outsider, command: "applyPlan", reason };
            match self.append(heading, draft.finish().events, None) {
                Ok(()) => self.welcome(&welcomed),
                Err(error @ Error::Invalid(_)) => problems.push(refusal(error)),
                Err(error) => return Err(error),
            }
        }
        let heading = plans::Heading {
            state: if problems.is_empty() { PlanState::Applied } else { PlanState::Failed },
            revision: Some(self.head.revision).filter(|revision| *revision > previous),
            problems: problems.iter().map(Into::into).collect(),
            ..plan.heading.clone()
        };
        self.finish_plan(plan, &heading)
    }
}

/// The first expiries, which all have one time, if that is not after `latest`.
fn first_expiries(view: &View, from: Time, latest: Time) -> Vec<Arc<Expiry>> {
    let mut expiries = view.expiries(from).peekable();
    let Some(first) = expiries.peek().map(|expiry| expiry.until).filter(|until| *until <= latest) else {
        return Vec::new();
    };
    expiries.take_while(|expiry| expiry.until == first).take(MOST_LINKS).collect()
}

/// What runs late keeps its own time, unless a commit that got in before it is in the way.
fn date_for(draft: &Draft, due: Time, time: Time) -> Time {
    if draft.check_date(due).is_ok() { due } else { time }
}

/// The mail waits in the store for a gateway that has a mail server, which this one need not be.
fn welcomed_by(plan: &KeptPlan, after: &View) -> Vec<NodeNo> {
    let hires = plan.changes.iter().filter(|change| change.send_mail).filter_map(|change| change.command.hire());
    hires.filter_map(|(id, _)| after.find(NodeType::Person, id)).collect()
}

/// Says what became of a plan, once that is stored. Names and messages stay out, since no erasure reaches this log.
pub(super) fn log_outcome(tenant: &str, plan: &str, heading: &plans::Heading) {
    match heading.problems.first().map(Refusal::from) {
        None => tracing::info!(tenant, plan, revision = heading.revision, "a plan was applied"),
        Some(Refusal { code, index: change, .. }) => {
            let (problems, code) = (heading.problems.len(), code.name());
            tracing::error!(
                tenant,
                plan,
                problems,
                code,
                change,
                "a plan has failed, and changed nothing; `orgline plan show` says why"
            );
        }
    }
}
