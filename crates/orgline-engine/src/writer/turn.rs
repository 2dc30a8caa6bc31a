//! The writer's work on one group of writes: decide, store with one fsync, publish, answer.

use super::{
    Request, erasure,
    idempotency::Receipt,
    round::{Round, Verdict},
};
use crate::{
    Commit, Result,
    error::{internal, refusal},
    tenant::Tenant,
};
use orgline_core::{Code, Refusal, View};
use orgline_log::{Error, Table};
use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, atomic::Ordering},
    time::{Duration, Instant},
};
use tokio::sync::oneshot;

/// With the log reserved, a race can still be lost to an entry or to a reservation that timed out.
const MAX_ATTEMPTS: usize = 16;
/// For this long after another gateway wrote, the writer takes turns instead of racing: taking back a lost
/// round from the projections costs far more than a reservation.
const WARY: Duration = Duration::from_secs(10);

pub(super) struct Queued {
    pub(super) request: Request,
    pub(super) reply: oneshot::Sender<Result<Reply>>,
}

pub(super) struct Reply {
    pub(super) receipt: Receipt,
    /// `None` also when the commit is an earlier one.
    pub(super) commit: Option<Arc<Commit>>,
    pub(super) view: View,
}

/// How the published state stands to the log.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    /// The log may hold more: a write failed, or another gateway got in.
    pub(super) may_be_behind: bool,
    /// Only a replay can bring the projections in line.
    pub(super) needs_rebuild: bool,
    /// When another gateway was last seen to write.
    pub(super) rival_seen_at: Option<Instant>,
}

pub(super) struct Turn<'a> {
    pub(super) tenant: &'a Tenant,
    pub(super) standing: Standing,
}

impl Turn<'_> {
    pub(super) fn take(&mut self, mut writes: VecDeque<Queued>, catch_up: Option<Vec<oneshot::Sender<()>>>) {
        let work = || {
            if let Some(_waiting) = catch_up
                && let Err(error) = self.catch_up()
            {
                self.tenant.base.report(&error);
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
            self.standing.needs_rebuild = true;
            self.tenant.writer.stuck.store(true, Ordering::Relaxed);
            self.tenant.base.report(&Error::Unavailable(internal().message));
        }
    }

    /// Answers one or more writes from the front. After an error, none of those that are left was stored.
    fn store_some(&mut self, writes: &mut VecDeque<Queued>) -> orgline_log::Result<()> {
        let (tenant, log) = (self.tenant, &*self.tenant.base.log);
        // An erasure is a batch by itself: it reads the log, and the projections are built anew after it.
        let erases = writes[0].request.erases();
        let count = if erases { 1 } else { writes.iter().take_while(|write| !write.request.erases()).count() };
        for attempt in 0..MAX_ATTEMPTS {
            let is_wary = erases || attempt > 0 || self.standing.rival_seen_at.is_some_and(|at| at.elapsed() < WARY);
            let reservation = (is_wary && log.is_shared()).then(|| log.reserve(&tenant.id)).transpose()?;
            if reservation.is_some() || self.standing.may_be_behind || self.standing.needs_rebuild {
                self.catch_up()?;
            }

            let published = tenant.published();
            let mut round = Round::new(tenant, &published);
            round.batch.reserved = reservation.is_some();
            let mut stored = Ok(());
            for write in writes.range_mut(..count) {
                stored = round.decide(&mut write.request);
                if stored.is_err() || round.is_full() {
                    break;
                }
            }
            // Where others write too, even a refusal holds only if the head that it was decided on still does.
            if log.is_shared() || !round.batch.records.is_empty() || !round.batch.edits.is_empty() {
                stored = stored.and_then(|()| log.commit(&round.batch));
            }
            drop(reservation);

            let Err(error) = stored else {
                self.settle(round, writes, erases);
                return Ok(());
            };
            published.generation.store.retract();
            self.standing.may_be_behind = true;
            match error {
                Error::HeadMoved | Error::EntryChanged => self.standing.rival_seen_at = Some(Instant::now()),
                Error::OutcomeUnknown(why) => {
                    tenant.base.report(&Error::Unavailable(why.clone()));
                    for (verdict, write) in round.verdicts.iter().zip(writes.drain(..round.verdicts.len())) {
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
    fn settle(&mut self, round: Round, writes: &mut VecDeque<Queued>, erases: bool) {
        let (tenant, Round { batch, appended, verdicts, .. }) = (self.tenant, round);
        if !appended.is_empty() {
            tenant.writer.commits.fetch_add(appended.len() as u64, Ordering::Relaxed);
            tenant.writer.appends.fetch_add(1, Ordering::Relaxed);
        }
        if batch.edits.iter().any(|edit| edit.table == Table::Mail) {
            tenant.base.mail_queued.notify_one();
        }
        drop(batch);
        let answered = writes.drain(..verdicts.len());
        let commits = if erases {
            self.standing.needs_rebuild |= !appended.is_empty();
            let rebuilt = self.catch_up().inspect_err(|error| tenant.base.report(error));
            if let Err(error) = rebuilt.and_then(|()| erasure::wipe(&tenant.base)) {
                let why = format!("the erasure is recorded, and Orgline will finish it by itself, but for now {error}");
                return answered
                    .for_each(|write| drop(write.reply.send(Err(Refusal::new(Code::OutcomeUnknown, &why)))));
            }
            Vec::new()
        } else {
            self.publish(appended)
        };

        let latest = tenant.view();
        let reply = |Verdict { receipt, .. }| {
            let receipt = receipt?;
            let place = commits.binary_search_by_key(&receipt.revision, |commit| commit.revision);
            let commit = place.ok().filter(|_| receipt.committed).map(|place| commits[place].clone());
            Ok(Reply { view: latest.at(receipt.revision).ok_or_else(internal)?, commit, receipt })
        };
        for (verdict, write) in verdicts.into_iter().zip(answered) {
            drop(write.reply.send(reply(verdict)));
        }
        // After the answers, so that thousands of subscribers delay no writer's.
        tenant.announce();
    }

    fn fail(&self, writes: impl Iterator<Item = Queued>, error: &Error) {
        self.tenant.base.report(error);
        let refusal = Refusal::new(Code::Unavailable, format!("nothing was stored: {error}"));
        writes.for_each(|write| drop(write.reply.send(Err(refusal.clone()))));
    }
}
