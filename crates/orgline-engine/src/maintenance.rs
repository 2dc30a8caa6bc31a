//! The thread that follows other gateways, notices when a failed store is back, and clears out what has expired.

use crate::{
    clock::SECOND,
    engine::Inner,
    jobs,
    writer::{erasure, idempotency},
};
use orgline_core::Time;
use orgline_log::{Batch, Edit, Error, Result, Table};
use std::{sync::Arc, time::Duration};

/// The longest that a lost notification delays a commit.
const POLL: Duration = Duration::from_millis(500);
const SWEEP_EVERY: Time = 600 * SECOND;

/// Loads the store, finishes an erasure that a crash cut off, and starts the thread.
pub(crate) fn start(inner: &Arc<Inner>) -> Result<()> {
    inner.refresh_access()?;
    if let Err(error) = erasure::wipe(&*inner.base.log) {
        // Wiping needs room for a second copy of the store, and reads should not wait for that.
        inner.base.report(&error);
    }
    let (weak, base) = (Arc::downgrade(inner), inner.base.clone());
    let mut swept_at = base.config.clock.now();
    let run = move || {
        loop {
            base.log.wait(POLL);
            let Some(inner) = weak.upgrade().filter(|_| !base.closed.is_set()) else { return };
            if let Err(error) = tend(&inner, &mut swept_at) {
                base.report(&error);
            }
        }
    };
    let spawned = std::thread::Builder::new().name("orgline-upkeep".into()).spawn(run);
    spawned.map(drop).map_err(|error| Error::Unavailable(format!("cannot start a thread: {error}")))
}

fn tend(inner: &Inner, swept_at: &mut Time) -> Result<()> {
    let (base, log) = (&inner.base, &*inner.base.log);
    let troubled = base.trouble.lock().is_some();
    if troubled || log.is_shared() {
        follow(inner)?;
    }
    if troubled {
        // A full disk still reads, so only a write shows that the store is back.
        log.commit(&Batch::of_edits(vec![Edit::put(Table::Leases, "probe", None)]))?;
        erasure::wipe(log)?;
        base.recovered();
    }
    let now = base.config.clock.now();
    if now.saturating_sub(*swept_at) >= SWEEP_EVERY {
        *swept_at = now;
        inner.all_tenants().iter().for_each(|tenant| tenant.published().generation.previews.expire(now));
        // The gateway that began an erasure may have died before it wiped.
        erasure::wipe(log)?;
        sweep(inner, Table::Idempotency, |value| idempotency::has_expired(value, now))?;
        sweep(inner, Table::Jobs, |value| jobs::has_expired(value, now))?;
    }
    Ok(())
}

/// Takes in what others stored, or what a failed write stored after all.
fn follow(inner: &Inner) -> Result<()> {
    let heads = inner.base.log.heads()?;
    for tenant in inner.all_tenants() {
        if heads.get(&tenant.id).copied().unwrap_or_default() != tenant.published().head {
            tenant.catch_up_soon();
        }
    }
    inner.refresh_access()
}

fn sweep(inner: &Inner, table: Table, has_expired: impl Fn(&[u8]) -> bool) -> Result<()> {
    let mut after = None;
    loop {
        let page = inner.base.log.scan(table, "", after.as_deref(), 1000)?;
        let Some((last, _)) = page.last() else { return Ok(()) };
        after = Some(last.clone());
        let expired = page.into_iter().filter(|(_, value)| has_expired(value));
        let edits: Vec<_> = expired.map(|(key, value)| Edit::put(table, key, None).expecting(Some(value))).collect();
        if !edits.is_empty() {
            match inner.base.log.commit(&Batch::of_edits(edits)) {
                // Another gateway is sweeping, or a key is in use again.
                Ok(()) | Err(Error::EntryChanged) => {}
                Err(error) => return Err(error),
            }
        }
    }
}
