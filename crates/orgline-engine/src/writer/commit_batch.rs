//! Deciding several writes in turn, into one batch for the log.

use super::large_commit::{LARGE_EVENTS, fold_while_sealing};
use crate::{
    context::{Result, fill_randomly, refusal},
    erasure::{self, Survey},
    stored::{
        Encoded, Heading, Logged, outbox,
        plans::{self, PlanState},
        receipts::{Key, Receipt},
    },
    tenant::{Decision, KeptPlan, Published, Request, Tenant, expiry_set_by},
};
use orgline_core::{Actor, Erasure, Event, NodeNo, Store, Time, Writes};
use orgline_log::{Batch, Edit, Error, Head, Record, Table};
use std::collections::HashMap;

/// A batch of this size takes no more writes.
const FULL_BYTES: usize = 8 << 20;

/// A commit that the projections hold, but have not published.
pub(super) struct Appended {
    pub(super) logged: Logged,
    pub(super) writes: Writes,
    /// The size of its record.
    pub(super) bytes: usize,
}

impl Appended {
    /// Folds the commit into the projections.
    pub(super) fn to(tenant: &Tenant, store: &Store, logged: Logged, bytes: usize) -> Appended {
        assert_eq!(store.appended() + 1, logged.head.revision, "the projections must number commits as the log does");
        let writes = fold(tenant, store, [logged.time, logged.effective_at], &logged.actor, &logged.events);
        Appended { logged, writes, bytes }
    }
}

fn fold(tenant: &Tenant, store: &Store, [time, effective_at]: [Time; 2], actor: &Actor, events: &[Event]) -> Writes {
    // Only live queries ask what was written. One that opens meanwhile at worst runs once more.
    match tenant.live.open_queries() {
        0 => store.append_untracked(time, effective_at, actor, events),
        _ => store.append_dated(time, effective_at, actor, events),
    }
}

/// What to tell one writer, once the batch is durable.
pub(super) struct Verdict {
    pub(super) receipt: Result<Receipt>,
    /// Whether the batch holds this write's commit or key.
    pub(super) is_stored: bool,
}

pub(super) struct CommitBatch<'a> {
    pub(super) tenant: &'a Tenant,
    pub(super) store: &'a Store,
    pub(super) head: Head,
    pub(super) time: Time,
    /// No write may come before what is due by its time.
    next_due: Option<Time>,
    bytes: usize,
    /// The idempotency keys that this batch stores.
    receipts: HashMap<String, Receipt>,
    pub(super) batch: Batch,
    pub(super) appended: Vec<Appended>,
    pub(super) verdicts: Vec<Verdict>,
    /// The plans that it applies or marks as failed, by id, with their new headings.
    pub(super) finished_plans: Vec<(String, plans::Heading)>,
}

impl<'a> CommitBatch<'a> {
    pub(super) fn new(tenant: &'a Tenant, published: &'a Published) -> CommitBatch<'a> {
        CommitBatch {
            tenant,
            store: &published.generation.store,
            head: published.head,
            time: published.time,
            next_due: tenant.next_due(),
            bytes: 0,
            receipts: HashMap::new(),
            batch: Batch::after(&tenant.id, published.head),
            appended: Vec::new(),
            verdicts: Vec::new(),
            finished_plans: Vec::new(),
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes >= FULL_BYTES
    }

    /// Adds a verdict for as many of the requests as may share the batch. An error is a failure of the store.
    pub(super) fn decide_all<'r>(
        &mut self,
        requests: impl Iterator<Item = &'r mut Request>,
    ) -> orgline_log::Result<()> {
        for request in requests {
            let now = self.tenant.context.now();
            // The next write must find a plan applied that this batch applies.
            let must_wait =
                !self.finished_plans.is_empty() || self.next_due.is_some_and(|due| due <= now.max(self.time));
            if must_wait || self.is_full() {
                break;
            }
            self.decide(request, now)?;
        }
        Ok(())
    }

    fn decide(&mut self, request: &mut Request, now: Time) -> orgline_log::Result<()> {
        let mut held = None;
        if let Some(key) = &request.key {
            if let Some(receipt) = self.receipts.get(&key.name) {
                self.verdicts.push(Verdict { receipt: receipt.clone().repeat_for(key), is_stored: true });
                return Ok(());
            }
            held = self.tenant.context.log.get(Table::Idempotency, &key.name)?;
            if let Some(receipt) = held.as_deref().and_then(|bytes| Receipt::read(bytes, now)) {
                self.verdicts.push(Verdict { receipt: receipt.repeat_for(key), is_stored: false });
                return Ok(());
            }
        }

        let time = now.max(self.time);
        let draft = self.store.draft(time, request.authority.rights);
        let receipt = match request.decide(&self.tenant.context.config, self.head.revision, draft) {
            Ok(decision) => match self.store(request, time, decision) {
                // An erasure has put more than its record in the batch by then.
                Err(error @ Error::Invalid(_)) if !request.erases() => Err(refusal(error)),
                receipt => Ok(Receipt { time: now, ..receipt? }),
            },
            Err(refusal) => Err(refusal),
        };
        if let (Some(key), Ok(receipt)) = (&request.key, &receipt) {
            self.keep(key, held, receipt.clone())?;
        }
        let has_entries = request.key.is_some() || !self.finished_plans.is_empty();
        let is_stored = receipt.as_ref().is_ok_and(|receipt| receipt.committed || has_entries);
        self.verdicts.push(Verdict { receipt, is_stored });
        Ok(())
    }

    fn keep(&mut self, key: &Key, replaced: Option<Vec<u8>>, receipt: Receipt) -> orgline_log::Result<()> {
        let receipt = receipt.issued_for(key);
        self.batch.edits.push(Edit::put(Table::Idempotency, &key.name, Some(receipt.to_bytes()?)).expecting(replaced));
        self.receipts.insert(key.name.clone(), receipt);
        Ok(())
    }

    fn store(&mut self, request: &Request, time: Time, mut decision: Decision) -> orgline_log::Result<Receipt> {
        let survey = decision.survey(&*self.tenant.context.log, &self.tenant.id, request)?;
        let Decision { decided, node, value, welcomed, erasure, warnings, plan } = decision;
        let events = decided.events;
        // The overlay of an import is as large as the projections that it is about to become.
        drop(decided.after);
        let (Request { author, command, options, .. }, is_committed) = (request, !events.is_empty());
        if is_committed {
            let reason = options.reason.as_deref().or(plan.as_ref().map(|plan| plan.reason()));
            let (actor, is_outsider) = (&author.actor, author.is_outsider);
            let effective_at = options.effective_at.unwrap_or(time);
            let heading = Heading { time, effective_at, actor, is_outsider, command, reason };
            self.append(heading, events, erasure.as_ref().zip(survey.as_ref()))?;
            self.welcome(&welcomed);
        }
        if let Some(plan) = plan {
            let mut heading = plan.heading.clone();
            heading.make_draft();
            (heading.state, heading.revision) = (PlanState::Applied, is_committed.then_some(self.head.revision));
            self.finish_plan(&plan, &heading)?;
        }
        Ok(Receipt::new(self.head.revision, is_committed, node, value).warning_of(warnings))
    }

    /// Adds a commit.
    pub(super) fn append(
        &mut self,
        heading: Heading,
        events: Vec<Event>,
        erasure: Option<(&Erasure, &Survey)>,
    ) -> orgline_log::Result<()> {
        let (Heading { time, effective_at, actor, command, reason, .. }, previous) = (heading, self.head);
        let (record, writes) = if events.len() >= LARGE_EVENTS && erasure.is_none() && self.appended.is_empty() {
            let seal = || Encoded::new(heading, &events)?.seal(previous, Vec::new(), fill_randomly);
            fold_while_sealing(self.store, [time, effective_at], actor, &events, seal)?
        } else {
            let record = self.seal(Encoded::new(heading, &events)?, erasure)?;
            (record, fold(self.tenant, self.store, [time, effective_at], actor, &events))
        };
        let bytes = record.as_bytes().len();
        self.head = record.head()?;
        self.time = time;
        self.next_due = events.iter().filter_map(expiry_set_by).chain(self.next_due).min();
        self.bytes += bytes;
        self.batch.records.push(record);

        let (actor, command, reason) = (actor.clone(), command.into(), reason.map(Into::into));
        let logged = Logged { head: self.head, time, effective_at, actor, command, reason, events };
        assert_eq!(self.store.appended(), self.head.revision, "the projections must number commits as the log does");
        self.appended.push(Appended { logged, writes, bytes });
        Ok(())
    }

    pub(super) fn welcome(&mut self, people: &[NodeNo]) {
        self.batch.edits.extend(people.iter().map(|&person| outbox::enqueue(&self.tenant.id, person)));
    }

    /// The batch is stored only if the plan is still as it was read. So a plan runs once, whoever else tries.
    pub(super) fn finish_plan(&mut self, plan: &KeptPlan, heading: &plans::Heading) -> orgline_log::Result<()> {
        self.batch.edits.extend([plan.replaced(&self.tenant.id, heading)?, plans::new_version(&self.tenant.id)?]);
        self.finished_plans.push((plan.id.clone(), heading.clone()));
        Ok(())
    }

    fn seal(&mut self, encoded: Encoded, erasure: Option<(&Erasure, &Survey)>) -> orgline_log::Result<Record> {
        let (log, tenant) = (&*self.tenant.context.log, &self.tenant.id);
        let destroys = match erasure {
            Some(erasure) => erasure::plan(log, tenant, erasure, self.head, &encoded, &mut self.batch)?,
            None => Vec::new(),
        };
        encoded.seal(self.head, destroys, fill_randomly)
    }
}
