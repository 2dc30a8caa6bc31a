//! Deciding several writes in turn, into one batch for the log.

use super::large_commit::{LARGE_EVENTS, fold_while_sealing};
use crate::{
    context::{Result, fill_randomly, refusal},
    erasure::{self, Survey},
    stored::{
        Encoded, Heading, Logged, outbox,
        receipts::{Key, Receipt},
    },
    tenant::{Decision, Published, Request, Tenant},
};
use orgline_core::{Erasure, Store, Time, Writes};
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
    pub(super) fn to(store: &Store, logged: Logged, bytes: usize) -> Appended {
        assert_eq!(store.appended() + 1, logged.head.revision, "the projections must number commits as the log does");
        let writes = store.append_dated(logged.time, logged.effective_at, &logged.actor, &logged.events);
        Appended { logged, writes, bytes }
    }
}

/// What to tell one writer, once the batch is durable.
pub(super) struct Verdict {
    pub(super) receipt: Result<Receipt>,
    /// Whether the batch holds this write's commit or key.
    pub(super) is_stored: bool,
}

pub(super) struct CommitBatch<'a> {
    tenant: &'a Tenant,
    store: &'a Store,
    head: Head,
    time: Time,
    bytes: usize,
    /// The idempotency keys that this batch stores.
    receipts: HashMap<String, Receipt>,
    pub(super) batch: Batch,
    pub(super) appended: Vec<Appended>,
    pub(super) verdicts: Vec<Verdict>,
}

impl<'a> CommitBatch<'a> {
    pub(super) fn new(tenant: &'a Tenant, published: &'a Published) -> CommitBatch<'a> {
        CommitBatch {
            tenant,
            store: &published.generation.store,
            head: published.head,
            time: published.time,
            bytes: 0,
            receipts: HashMap::new(),
            batch: Batch::after(&tenant.id, published.head),
            appended: Vec::new(),
            verdicts: Vec::new(),
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes >= FULL_BYTES
    }

    /// Adds a verdict. An error is a failure of the store, and ends the batch.
    pub(super) fn decide(&mut self, request: &mut Request) -> orgline_log::Result<()> {
        let now = self.tenant.context.now();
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
        let draft = self.store.draft(time, request.rights);
        let receipt = match request.decide(&self.tenant.context.config, self.head.revision, draft) {
            Ok(decision) => match self.append(request, time, decision) {
                // An erasure has put more than its record in the batch by then.
                Err(error @ Error::Invalid(_)) if !request.erases() => Err(refusal(error)),
                receipt => Ok(Receipt { time: now, ..receipt? }),
            },
            Err(refusal) => Err(refusal),
        };
        if let (Some(key), Ok(receipt)) = (&request.key, &receipt) {
            self.keep(key, held, receipt.clone())?;
        }
        let is_stored = receipt.as_ref().is_ok_and(|receipt| receipt.committed || request.key.is_some());
        self.verdicts.push(Verdict { receipt, is_stored });
        Ok(())
    }

    fn keep(&mut self, key: &Key, replaced: Option<Vec<u8>>, receipt: Receipt) -> orgline_log::Result<()> {
        let receipt = receipt.issued_for(key);
        self.batch.edits.push(Edit::put(Table::Idempotency, &key.name, Some(receipt.to_bytes()?)).expecting(replaced));
        self.receipts.insert(key.name.clone(), receipt);
        Ok(())
    }

    fn append(&mut self, request: &Request, time: Time, mut decision: Decision) -> orgline_log::Result<Receipt> {
        let survey = decision.survey(&*self.tenant.context.log, &self.tenant.id, request)?;
        let Decision { decided, node, value, welcomed, erasure, warnings } = decision;
        let events = decided.events;
        // The overlay of an import is as large as the projections that it is about to become.
        drop(decided.after);
        if events.is_empty() {
            return Ok(Receipt::new(self.head.revision, false, node, value).warning_of(warnings));
        }
        let (Request { author, command, .. }, reason) = (request, request.options.reason.as_deref());
        let effective_at = request.options.effective_at.unwrap_or(time);
        let heading =
            Heading { time, effective_at, actor: &author.actor, is_outsider: author.is_outsider, command, reason };
        let previous = self.head;
        let (record, writes) = if events.len() >= LARGE_EVENTS && erasure.is_none() && self.appended.is_empty() {
            let seal = || Encoded::new(heading, &events)?.seal(previous, Vec::new(), fill_randomly);
            fold_while_sealing(self.store, [time, effective_at], &author.actor, &events, seal)?
        } else {
            let record = self.seal(Encoded::new(heading, &events)?, erasure.as_ref().zip(survey.as_ref()))?;
            (record, self.store.append_dated(time, effective_at, &author.actor, &events))
        };
        let bytes = record.as_bytes().len();
        self.head = record.head()?;
        self.time = time;
        self.bytes += bytes;
        self.batch.records.push(record);
        self.batch.edits.extend(welcomed.iter().map(|&person| outbox::enqueue(&self.tenant.id, person)));

        let (actor, command, reason) = (author.actor.clone(), (*command).into(), reason.map(Into::into));
        let logged = Logged { head: self.head, time, effective_at, actor, command, reason, events };
        assert_eq!(self.store.appended(), self.head.revision, "the projections must number commits as the log does");
        self.appended.push(Appended { logged, writes, bytes });
        Ok(Receipt::new(self.head.revision, true, node, value).warning_of(warnings))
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
