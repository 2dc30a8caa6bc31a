//! The writer's work on one group of writes: decide, store with one fsync, publish, answer.

use super::{
    catch_up::{catch_up, publish, take_in},
    commit_batch::{CommitBatch, Verdict},
    due::log_outcome,
};
use crate::{
    context::{bug, bug_in_write, refusal},
    erasure,
    tenant::{LogPosition, Queued, Reply, Tenant},
};
use orgline_core::{Code, Refusal};
use orgline_log::{Error, Table, Turn};
use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::atomic::Ordering,
    time::{Duration, Instant},
};
use tokio::sync::oneshot;

/// In its turn, a gateway can still lose a race to an entry, or because the turn has lapsed.
const MAX_ATTEMPTS: usize = 16;
/// For this long after another gateway wrote, the writer takes turns instead of racing: taking back a lost batch from
/// the projections costs far more than a turn.
const TURNS_AFTER_RIVAL: Duration = Duration::from_secs(10);

pub(super) struct WriterLoop<'a> {
    pub(super) tenant: &'a Tenant,
    pub(super) position: LogPosition,
}

impl<'a> WriterLoop<'a> {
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

    fn has_rival(&self) -> bool {
        self.position.rival_seen_at.is_some_and(|at| at.elapsed() < TURNS_AFTER_RIVAL)
    }

    /// Waits for this gateway's turn, and takes in the others' commits.
    fn take_turn(&mut self) -> orgline_log::Result<Turn<'a>> {
        let tenant = self.tenant;
        let mut turn = tenant.context.log.take_turn(&tenant.id, tenant.published().head.revision)?;
        take_in(tenant, &mut self.position, turn.missed.take())?;
        Ok(turn)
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
        for attempt in 0..MAX_ATTEMPTS {
            // Every gateway finds the same thing due at the same moment.
            let takes_turn = log.is_shared() && (erases || is_due || attempt > 0 || self.has_rival());
            let turn = takes_turn.then(|| self.take_turn()).transpose()?;
            if self.position.is_in_doubt() {
                catch_up(self.tenant, &mut self.position)?;
            }
            if takes_turn && !is_due && !erases {
                // The writes that came during the wait share the turn.
                tenant.writer.queue.lock().fill(writes);
            }
            let count = if erases { 1 } else { writes.iter().take_while(|write| !write.request.erases()).count() };

            if is_due && tenant.plans.next_due().is_some_and(|due| due <= tenant.now()) {
                tenant.plans.reload(log, &tenant.id)?;
            }

            let published = tenant.published();
            let mut pending = CommitBatch::new(tenant, &published);
            pending.batch.reserved = takes_turn;
            let decided = match is_due {
                true => pending.decide_due(published.next_expiry),
                false => pending.decide_all(writes.range_mut(..count).map(|write| &mut write.request)),
            };
            let is_empty = pending.batch.records.is_empty() && pending.batch.edits.is_empty();
            let stored = decided.and_then(|()| match turn {
                Some(turn) => turn.commit(&pending.batch),
                // Where others write too, even a refusal holds only if the head that it was decided on still does.
                None if is_empty && !log.is_shared() => Ok(()),
                None => log.commit(&pending.batch),
            });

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
