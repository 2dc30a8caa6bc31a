//! Bringing what readers see in line with the log.

use super::commit_batch::Appended;
use crate::{
    stored::{Decoder, Logged, chain},
    tenant::{Commit, LogPosition, Published, Tenant},
};
use orgline_log::{Record, Result};
use std::{
    sync::{Arc, atomic::Ordering},
    time::Instant,
};

/// A page of fewer records and bytes than this is the last.
const PAGE: usize = 512;
const PAGE_BYTES: usize = 1 << 20;

/// Takes in what the log holds beyond the published state, and rebuilds if it holds something else.
pub(super) fn catch_up(tenant: &Tenant, position: &mut LogPosition) -> Result<()> {
    let outcome = extend_or_rebuild(tenant, position);
    position.may_be_behind = outcome.is_err();
    tenant.writer.stuck.store(outcome.is_err(), Ordering::Relaxed);
    outcome
}

/// The same with the records that a turn has brought, which spares a look at the log if they simply follow.
pub(super) fn take_in(tenant: &Tenant, position: &mut LogPosition, missed: Option<Vec<Record>>) -> Result<()> {
    let Some(records) = missed.filter(|_| !position.is_in_doubt()) else {
        return catch_up(tenant, position);
    };
    // A log that has lost commits brings none either. Then the turn's own commit fails, and the retry looks.
    if records.is_empty() || matches!(follow(tenant, position, &records), Ok(true)) {
        return Ok(());
    }
    catch_up(tenant, position)
}

fn extend_or_rebuild(tenant: &Tenant, position: &mut LogPosition) -> Result<()> {
    // What failed may have been an edit of a plan, and an erasure rewrites them.
    if position.is_in_doubt() {
        tenant.plans.refresh(&*tenant.context.log, &tenant.id)?;
    }
    if position.needs_rebuild || !extend(tenant, position)? {
        position.needs_rebuild = true;
        rebuild(tenant)?;
    }
    position.needs_rebuild = false;
    Ok(())
}

/// Whether the published state could simply be continued.
fn extend(tenant: &Tenant, position: &mut LogPosition) -> Result<bool> {
    let log = &*tenant.context.log;
    let mut end_seen = None;
    loop {
        let published = tenant.published();
        let records = log.read(&tenant.id, published.head.revision, PAGE)?;
        if records.is_empty() {
            let end = log.head(&tenant.id)?;
            // A commit may have landed between the two questions, but then the next read finds it.
            if end.revision > published.head.revision && end_seen != Some(end) {
                end_seen = Some(end);
                continue;
            }
            if end != published.head {
                tracing::warn!(tenant = tenant.id, "the log no longer ends as this gateway knew it; rebuilding");
            }
            return Ok(end == published.head);
        }
        let is_last = records.len() < PAGE && records.iter().map(size).sum::<usize>() < PAGE_BYTES;
        // A store that was just restored is quicker to replay.
        let is_restored = published.head.revision == 0 && !is_last;
        if is_restored || !follow(tenant, position, &records)? {
            return Ok(false);
        }
        if is_last {
            return Ok(true);
        }
    }
}

/// Publishes the next records if they continue the published state, and says whether they do.
fn follow(tenant: &Tenant, position: &mut LogPosition, records: &[Record]) -> Result<bool> {
    position.rival_seen_at = Some(Instant::now());
    let published = tenant.published();
    let Some(commits) = decode(tenant, &published, records)? else { return Ok(false) };
    let store = &published.generation.store;
    let append = |(logged, record): (Logged, &Record)| Appended::to(tenant, store, logged, size(record));
    publish(tenant, commits.into_iter().zip(records).map(append).collect());
    tenant.announce();
    Ok(true)
}

/// `None` if the records belong to another history, or change the past.
fn decode(tenant: &Tenant, published: &Published, records: &[Record]) -> Result<Option<Vec<Logged>>> {
    let (mut decoder, mut head, mut commits) = (Decoder::default(), published.head, Vec::with_capacity(records.len()));
    for record in records {
        let revision = head.revision + 1;
        let locate = |error| chain::locate(error, &tenant.id, revision);
        let contents = record.open().map_err(locate)?;
        if contents.previous != head {
            tracing::warn!(tenant = tenant.id, "the log differs from this gateway's state; rebuilding");
            return Ok(None);
        }
        let logged = decoder.decode(&contents).map_err(locate)?;
        if logged.erases() {
            return Ok(None);
        }
        head = logged.head;
        commits.push(logged);
    }
    Ok(Some(commits))
}

/// Replays the whole log. Readers keep the old projections until the new ones are whole.
fn rebuild(tenant: &Tenant) -> Result<()> {
    let generation = tenant.published().generation.number + 1;
    let published = Published::load(&*tenant.context.log, &tenant.id, generation)?;
    let revision = published.head.revision;
    tenant.publish(published);
    tenant.live.restart(generation, revision);
    tenant.announce();
    if tenant.context.config.background {
        tenant.warm();
    }
    Ok(())
}

/// Shows readers these commits, which must be durable, and wakes the live queries that they touch.
pub(super) fn publish(tenant: &Tenant, appended: Vec<Appended>) -> Vec<Arc<Commit>> {
    let before = tenant.published();
    let Some(&Appended { logged: Logged { head, time, .. }, .. }) = appended.last() else { return Vec::new() };
    assert!(time >= before.time, "a commit must not be dated before the one that it follows");
    let generation = before.generation.clone();
    generation.store.publish();
    let view = generation.store.latest();
    let next_expiry = before.next_expiry_in(&view, appended.iter().flat_map(|appended| &appended.logged.events));

    let (mut commits, mut touched) = (Vec::with_capacity(appended.len()), Vec::with_capacity(appended.len()));
    let is_awaited = tenant.followers.load(Ordering::Relaxed) > 0;
    let mut recent = generation.recent.lock();
    for Appended { logged, writes, bytes } in appended {
        touched.push((logged.head.revision, writes));
        if let Some(commit) = Commit::new(logged, &view) {
            recent.push(commit.clone(), bytes, is_awaited);
            commits.push(commit);
        }
    }
    drop(recent);
    tenant.publish(Published { generation, view, head, time, erased_at: before.erased_at, next_expiry });
    tenant.live.touch(touched);
    commits
}

fn size(record: &Record) -> usize {
    record.as_bytes().len()
}
