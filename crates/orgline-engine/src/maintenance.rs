//! The thread that follows other gateways, notices when a failed store is back, and has the chores done.

use crate::{
    access::Access,
    erasure,
    stored::{each_page, tables::expiry},
};
use orgline_log::{Batch, Edit, Error, Result, Table};
use std::{
    sync::{Arc, atomic::Ordering},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

/// The longest that a lost notification delays a commit.
const POLL: Duration = Duration::from_millis(500);
/// Others' commits wake the thread far more often than their plans change.
const PLANS_EVERY: Duration = Duration::from_millis(200);
/// A gateway that is writing takes in others' commits with each turn, and need not look up after every one of them.
const PAUSE_WHILE_WRITING: Duration = Duration::from_millis(20);
const WIPE_RETRY_EVERY: Duration = Duration::from_secs(30);
const SWEEP_EVERY: Duration = Duration::from_secs(600);

/// Loads the store, finishes an erasure that a crash cut off, and starts the thread.
pub(crate) fn start(access: &Arc<Access>) -> Result<()> {
    access.refresh()?;
    // Wiping needs room for a second copy of the store, and reads should not wait for that.
    try_to_wipe(access);
    let (weak, context) = (Arc::downgrade(access), access.context.clone());
    let run = move || {
        let (mut wiping, mut sweeping) =
            (Chore::every(WIPE_RETRY_EVERY, try_to_wipe), Chore::every(SWEEP_EVERY, sweep));
        let (mut plans_read_at, mut own_commits_seen) = (Instant::now(), 0_u64);
        loop {
            context.log.wait(POLL);
            let Some(access) = weak.upgrade().filter(|_| !context.closed.is_set()) else { return };
            match follow_store(&access, &mut plans_read_at) {
                Ok(()) => [&mut wiping, &mut sweeping].into_iter().for_each(|chore| chore.start_if_due(&access)),
                Err(error) => context.report(&error),
            }
            let own_commits = access.all_tenants().iter().map(|it| it.writer.commits.load(Ordering::Relaxed)).sum();
            drop(access);
            if std::mem::replace(&mut own_commits_seen, own_commits) != own_commits {
                thread::sleep(PAUSE_WHILE_WRITING);
            }
        }
    };
    let spawned = thread::Builder::new().name("orgline-upkeep".into()).spawn(run);
    spawned.map(drop).map_err(|error| Error::Unavailable(format!("cannot start a thread: {error}")))
}

fn follow_store(access: &Access, plans_read_at: &mut Instant) -> Result<()> {
    let (context, log) = (&access.context, &*access.context.log);
    let is_troubled = context.is_troubled();
    if !is_troubled && !log.is_shared() {
        return Ok(());
    }
    // Takes in what others stored, or what a failed write stored after all.
    let (heads, mut is_any_stuck) = (log.heads()?, false);
    for tenant in access.all_tenants() {
        let is_stuck = tenant.writer.is_stuck();
        if is_stuck || heads.get(&tenant.id).copied().unwrap_or_default() != tenant.published().head {
            tenant.catch_up_soon();
        }
        is_any_stuck |= is_stuck;
    }
    access.refresh()?;
    if is_troubled || plans_read_at.elapsed() >= PLANS_EVERY {
        *plans_read_at = Instant::now();
        access.reload_plans(|_| false)?;
    }
    if is_troubled && !is_any_stuck {
        // A full disk still reads, so only a write shows that the store is back.
        log.commit(&Batch::of_edits(vec![Edit::put(Table::Meta, "probe", Some(Vec::new()))]))?;
        context.recovered();
    }
    Ok(())
}

/// Work that can take long, and so gets a thread of its own each time.
struct Chore {
    work: fn(&Access),
    interval: Duration,
    started_at: Instant,
    thread: Option<JoinHandle<()>>,
}

impl Chore {
    fn every(interval: Duration, work: fn(&Access)) -> Chore {
        Chore { work, interval, started_at: Instant::now(), thread: None }
    }

    fn start_if_due(&mut self, access: &Arc<Access>) {
        if self.started_at.elapsed() >= self.interval && self.thread.as_ref().is_none_or(JoinHandle::is_finished) {
            let (access, work) = (access.clone(), self.work);
            self.thread = thread::Builder::new().name("orgline-chore".into()).spawn(move || work(&access)).ok();
            self.started_at = Instant::now();
        }
    }
}

/// The wipe after an erasure may have failed, or its gateway may have died.
fn try_to_wipe(access: &Access) {
    if let Err(error) = erasure::wipe(&access.context)
        && !access.context.closed.is_set()
    {
        tracing::error!(%error, "the store's files may still hold an erased person's data; the wipe will be tried again");
    }
}

/// Clears out what has expired.
fn sweep(access: &Access) {
    let now = access.context.now();
    access.all_tenants().iter().for_each(|tenant| tenant.published().generation.previews.expire(now));
    let swept = Table::ALL.iter().try_for_each(|&table| match expiry(table) {
        Some(has_expired) => sweep_table(access, table, |value| has_expired(value, now)),
        None => Ok(()),
    });
    if let Err(error) = swept {
        tracing::warn!(%error, "expired keys and jobs were not cleared out this time");
    }
}

fn sweep_table(access: &Access, table: Table, has_expired: impl Fn(&[u8]) -> bool) -> Result<()> {
    let log = &*access.context.log;
    each_page(log, table, "", |page| {
        let expired = page.into_iter().filter(|(_, value)| has_expired(value));
        let edits: Vec<_> = expired.map(|(key, value)| Edit::put(table, key, None).expecting(Some(value))).collect();
        match if edits.is_empty() { Ok(()) } else { log.commit(&Batch::of_edits(edits)) } {
            // Another gateway is sweeping, or a key is in use again.
            Err(Error::EntryChanged) => Ok(()),
            swept => swept,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Clock, Config, DEFAULT_TENANT, Document, Engine, ImportOptions, Storage, WriteOptions, context::DAY};

    #[tokio::test]
    async fn a_sweep_takes_keys_after_a_day_and_jobs_after_thirty() {
        let (clock, mut config) = (Clock::frozen(0), Config::new(Storage::Memory));
        config.clock = clock.clone();
        let engine = Engine::open(config).await.unwrap();
        let session = engine.operator(DEFAULT_TENANT).await.unwrap();
        let document = Document::Json(serde_json::json!({ "id": "acme", "name": "Acme", "children": [] }));
        let options = WriteOptions { idempotency_key: Some("k".into()), ..WriteOptions::default() };
        let job = session.start_import(document, ImportOptions::default(), options).await.unwrap();
        session.finished_job(&job.id).await.unwrap();

        for (now, left) in [(DAY, [1, 1]), (DAY + 1, [0, 1]), (30 * DAY + 1, [0, 0])] {
            clock.set(now);
            sweep(&engine.parts.access);
            let count = |table| engine.parts.context.log.scan(table, "", None, 9).unwrap().len();
            assert_eq!([Table::Idempotency, Table::Jobs].map(count), left);
        }
    }
}
