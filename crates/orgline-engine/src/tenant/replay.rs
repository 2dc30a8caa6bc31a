//! Building the projections from a whole chain.
//!
//! A start uses three threads. One reads, hashes and decodes, one folds the events, and the third makes the deferred
//! writes to sets, headcounts and histories.

use crate::stored::{
    Decoder, Logged,
    chain::{PAGE, locate, walk},
};
use orgline_core::{Replay, Store};
use orgline_log::{Contents, Error, Log, Result};
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::mpsc,
    thread,
};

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
            let push = || replay.push_dated(logged.time, logged.effective_at, &logged.actor, &logged.events);
            catch_unwind(AssertUnwindSafe(push)).map_err(|_| {
                locate(Error::Damaged("its events do not fit those before".into()), tenant, logged.head.revision)
            })?;
            applied(&logged);
        }
        decoding.join().map_err(|_| failed(&"the reader failed"))??;
        Ok(replay.finish())
    })
}
