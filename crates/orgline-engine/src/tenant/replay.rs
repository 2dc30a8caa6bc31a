//! Reading a chain from its start, and building the projections from it.

use super::{Generation, Published};
use crate::{
    stored::{Decoder, Logged},
    writer::erasure,
};
use orgline_core::{Replay, Revision, Store, Time};
use orgline_log::{Contents, Error, Head, Log, Record, Result};
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, mpsc},
    thread,
};

/// How many records are read, and handed between threads, at once.
pub(crate) const PAGE: usize = 1024;

/// The state at the end of the tenant's log.
pub(crate) fn load(log: &dyn Log, tenant: &str, generation: u64) -> Result<Published> {
    erasure::undisturbed(log, tenant, || {
        let (mut head, mut time, mut erased_at) = (Head::default(), Time::MIN, 0);
        let note = |logged: &Logged| {
            (head, time) = (logged.head, logged.time);
            if logged.erases() {
                erased_at = head.revision;
            }
        };
        let store = replay(log, tenant, |_| {}, note)?;
        let (view, recent, steps, previews) = (store.latest(), <_>::default(), <_>::default(), <_>::default());
        let generation = Arc::new(Generation { number: generation, store, recent, steps, previews });
        Ok(Published { generation, view, head, time, erased_at })
    })
}

/// Builds the projections from the whole chain, while a second thread reads, hashes and decodes ahead.
pub(crate) fn replay(
    log: &dyn Log,
    tenant: &str,
    mut inspect: impl FnMut(&Contents) + Send,
    mut applied: impl FnMut(&Logged),
) -> Result<Store> {
    let (sender, pages) = mpsc::sync_channel::<Vec<Logged>>(2);
    let decode = move || {
        let (mut decoder, mut page, mut bytes) = (Decoder::default(), Vec::new(), 0);
        let walked = walk(log, tenant, |contents| {
            page.push(decoder.decode(contents)?);
            inspect(contents);
            bytes += contents.body.events.len();
            if page.len() >= PAGE || bytes >= 1 << 18 {
                bytes = 0;
                let full = std::mem::replace(&mut page, Vec::with_capacity(PAGE));
                sender.send(full).map_err(|_| Error::Unavailable("the replay has stopped".into()))?;
            }
            Ok(())
        });
        // What came before a damaged record is applied, so that `verify` can say how far the log holds.
        drop(sender.send(page));
        walked
    };
    thread::scope(|scope| {
        let failed = |why: &dyn std::fmt::Display| Error::Unavailable(format!("cannot read the log: {why}"));
        let decoding = thread::Builder::new().name("orgline-replay".into()).spawn_scoped(scope, decode);
        let decoding = decoding.map_err(|error| failed(&error))?;
        let mut replay = Replay::default();
        for logged in pages.into_iter().flatten() {
            catch_unwind(AssertUnwindSafe(|| replay.push(logged.time, &logged.actor, &logged.events))).map_err(
                |_| locate(Error::Damaged("its events do not fit those before".into()), tenant, logged.head.revision),
            )?;
            applied(&logged);
        }
        decoding.join().map_err(|_| failed(&"the reader failed"))??;
        Ok(replay.finish())
    })
}

/// Checks each record of the chain in turn, and hands it on.
pub(crate) fn walk(log: &dyn Log, tenant: &str, mut each: impl FnMut(&Contents) -> Result<()>) -> Result<()> {
    let known_end = log.head(tenant);
    let (mut head, mut limit) = (Head::default(), PAGE);
    loop {
        let records = match log.read(tenant, head.revision, limit) {
            // One at a time, to find where the damage starts.
            Err(Error::Damaged(_)) if limit > 1 => {
                limit = 1;
                continue;
            }
            records => records?,
        };
        if records.is_empty() {
            break;
        }
        for record in &records {
            let contents = follow(tenant, head, record)?;
            each(&contents).map_err(|error| locate(error, tenant, contents.head.revision))?;
            head = contents.head;
        }
    }
    match known_end?.revision > head.revision {
        true => Err(locate(Error::Damaged("it is missing".into()), tenant, head.revision + 1)),
        false => Ok(()),
    }
}

/// Opens a record that must be the one after `head`.
pub(crate) fn follow<'r>(tenant: &str, head: Head, record: &'r Record) -> Result<Contents<'r>> {
    let opened = record.open().and_then(|contents| match contents.previous == head {
        true => Ok(contents),
        false => Err(Error::Damaged("it is missing, or does not follow from the one before".into())),
    });
    opened.map_err(|error| locate(error, tenant, head.revision + 1))
}

/// Adds to an error about a record which record it is.
pub(crate) fn locate(error: Error, tenant: &str, revision: Revision) -> Error {
    match error {
        Error::Damaged(why) => Error::Damaged(format!(
            "revision {revision} of the tenant {tenant} is damaged: {why}; the store was left as it is; restore a backup \
             into a new one"
        )),
        error => error,
    }
}
