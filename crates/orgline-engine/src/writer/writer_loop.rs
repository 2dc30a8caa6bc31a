//! The writer's work on one group of writes: decide, store with one fsync, publish, answer.

use super::{
    catch_up::{catch_up, publish},
    commit_batch::{CommitBatch, Verdict},
    due::log_outcome,
};
use crate::{
    context::{bug, bug_in_write, refusal},
    erasure,
    tenant::{LogPosition, Queued, Reply, Tenant},
};
use orgline_core::{Code, Refusal};
use orgline_log::{Error, Table};
use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::atomic::Ordering,
    time::{Duration, Instant},
};
use tokio::sync::oneshot;

/// With the log reserved, a race can still be lost to an entry or to a reservation that timed out.
const MAX_ATTEMPTS: usize = 16;
/// For this long after another gateway wrote, the writer reserves the log instead of racing: taking back a lost
/// batch from the projections costs far more than a reservation.
const RESERVE_AFTER_RIVAL: Duration = Duration::from_secs(10);

pub(super) struct WriterLoop<'a> {
    pub(super) tenant: &'a Tenant,
    pub(super) position: LogPosition,
}

impl WriterLoop<'_> {
    /// One step of the loop. `catching_up` are those who wait for a look at the log, and dropping it tells them.
    pub(super) fn step(&mut self, mut writes: VecDeque<Queued>, catching_up: Option<Vec<oneshot::Sender<()>>>) {
        let work = || {
            if let Some(_waiting) = catching_up
                && let Err(error) = catch_up(self.tenant, &mut self.position).and_then(|()| self.store_due())
            {
                self.tenant.context.report(&error);
            }
            // Nobody is left to hear of these.
            writes.retain(|write| !write.reply.is_closed());
            while !writes.is_empty() {
                if let Err(error) = self.store_some(&mut writes) {
                    self.fail(writes.drain(..), &error);
                }
            }
        };
        if catch_unwind(AssertUnwindSafe(work)).is_err() {
            self.position.needs_rebuild = true;
            self.tenant.writer.stuck.store(true, Ordering::Relaxed);
            self.tenant.context.report(&Error::Unavailable(bug("the writer panicked").message));
        }
    }

    fn store_due(&mut self) -> orgline_log::Result<()> {
        while self.tenant.is_due() {
            self.store_some(&mut VecDeque::new())?;
        }
        Ok(())
    }

    /// Stores what is due, or else answers writes from the front. After an error, none of those that are left was
    /// stored.
    fn store_some(&mut self, writes: &mut VecDeque<Queued>) -> orgline_log::Result<()> {
        let (tenant, log) = (self.tenant, &*self.tenant.context.log);
        let is_due = writes.is_empty() || tenant.is_due();
        // An erasure is a batch by itself: it reads the log, and the projections are built anew after it.
        let erases = !is_due && writes[0].request.erases();
        let count = if erases { 1 } else { writes.iter().take_while(|write| !write.request.erases()).count() };
        for attempt in 0..MAX_ATTEMPTS {
            // Every gateway finds the same thing due at the same moment.
            let reserves = erases
                || is_due
                || attempt > 0
                || self.position.rival_seen_at.is_some_and(|at| at.elapsed() < RESERVE_AFTER_RIVAL);
            let reservation = (reserves && log.is_shared()).then(|| log.reserve(&tenant.id)).transpose()?;
            if reservation.is_some() || self.position.may_be_behind || self.position.needs_rebuild {
                catch_up(self.tenant, &mut self.position)?;
            }

            if is_due && tenant.plans.next_due().is_some_and(|due| due <= tenant.now()) {
                tenant.plans.reload(log, &tenant.id)?;
            }

            let published = tenant.published();
            let mut pending = CommitBatch::new(tenant, &published);
            pending.batch.reserved = reservation.is_some();
            let mut stored = match is_due {
                true => pending.decide_due(published.next_expiry),
                false => pending.decide_all(writes.range_mut(..count).map(|write| &mut write.request)),
            };
            // Where others write too, even a refusal holds only if the head that it was decided on still does.
            if log.is_shared() || !pending.batch.records.is_empty() || !pending.batch.edits.is_empty() {
                stored = stored.and_then(|()| log.commit(&pending.batch));
            }
            drop(reservation);

            let Err(error) = stored else {
                self.settle(pending, writes, erases);
                return Ok(());
            };
            published.generation.store.retract();
            self.position.may_be_behind = true;
            match error {
                Error::HeadMoved | Error::EntryChanged => self.position.rival_seen_at = Some(Instant::now()),
                Error::OutcomeUnknown(why) => {
                    tenant.context.report(&Error::Unavailable(why.clone()));
                    for (verdict, write) in pending.verdicts.iter().zip(writes.drain(..pending.verdicts.len())) {
                        let kind = if verdict.is_stored { Error::OutcomeUnknown } else { Error::Unavailable };
                        drop(write.reply.send(Err(refusal(kind(why.clone())))));
                    }
                    return Err(Error::Unavailable(why));
                }
                error => return Err(error),
            }
        }
        Err(Error::Unavailable(format!("other gateways got in first {MAX_ATTEMPTS} times")))
    }

    /// Publishes a batch that is durable, and answers its writers.
    fn settle(&mut self, pending: CommitBatch, writes: &mut VecDeque<Queued>, erases: bool) {
        let (tenant, CommitBatch { batch, appended, verdicts, finished_plans, .. }) = (self.tenant, pending);
        finished_plans.iter().for_each(|(id, heading)| log_outcome(&tenant.id, id, heading));
        if !finished_plans.is_empty()
            && let Err(error) = tenant.plans.reload(&*tenant.context.log, &tenant.id)
        {
            self.position.may_be_behind = true;
            tenant.context.report(&error);
        }
        if !appended.is_empty() {
            tenant.writer.commits.fetch_add(appended.len() as u64, Ordering::Relaxed);
            tenant.writer.appends.fetch_add(1, Ordering::Relaxed);
        }
        if batch.edits.iter().any(|edit| edit.table == Table::Mail) {
            tenant.context.mail_queued.notify_one();
        }
        drop(batch);
        let answered = writes.drain(..verdicts.len());
        let commits = if erases {
            self.position.needs_rebuild |= !appended.is_empty();
            let rebuilt = catch_up(self.tenant, &mut self.position).inspect_err(|error| tenant.context.report(error));
            if let Err(error) = rebuilt.and_then(|()| erasure::wipe(&tenant.context)) {
                let why = format!("the erasure is recorded, and Orgline will finish it by itself, but for now {error}");
                return answered
                    .for_each(|write| drop(write.reply.send(Err(Refusal::new(Code::OutcomeUnknown, &why)))));
            }
            Vec::new()
        } else {
            publish(tenant, appended)
        };

        let latest = tenant.view();
        let reply = |Verdict { receipt, .. }| {
            let receipt = receipt?;
            let place = commits.binary_search_by_key(&receipt.revision, |commit| commit.revision);
            let commit = place.ok().filter(|_| receipt.committed).map(|place| commits[place].clone());
            let view = latest.at(receipt.revision).ok_or_else(|| bug_in_write("a receipt lies beyond the head"))?;
            Ok(Reply { view, commit, receipt })
        };
        for (verdict, write) in verdicts.into_iter().zip(answered) {
            drop(write.reply.send(reply(verdict)));
        }
        // After the answers, so that thousands of subscribers delay no writer's.
        tenant.announce();
    }

    fn fail(&self, writes: impl Iterator<Item = Queued>, error: &Error) {
        self.tenant.context.report(error);
        let refusal = Refusal::new(Code::Unavailable, format!("nothing was stored: {error}"));
        writes.for_each(|write| drop(write.reply.send(Err(refusal.clone()))));
    }
}
