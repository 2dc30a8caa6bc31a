//! Destroying people's data in the store.
//!
//! One transaction appends the commit, empties the attachments, blanks the texts in the tables and sets a mark.
//! The mark is cleared only after the store's files are rewritten, so a crash in between is finished later.
//!
//! Between those two steps, the log is replayed into new projections that have a placeholder for each person. Every
//! other gateway does the same when it sees the commit. A job that is running keeps none of its report's texts.

mod survey;

pub use survey::Erased;
pub(crate) use survey::{Place, Survey, survey};

use crate::{
    context::{Context, random_hex},
    stored::{Encoded, each_page, key_of, personal::OnErasure, tables::on_erasure},
};
use orgline_core::Erasure;
use orgline_log::{Batch, Edit, Error, Head, Log, Result, Table};

/// In [`Table::Meta`]: present while the files may hold destroyed bytes.
pub(crate) const WIPE_KEY: &str = "wipe";

/// In [`Table::Meta`]: a value that changes with each erasure in the tenant.
pub(crate) fn marker_key(tenant: &str) -> String {
    key_of(tenant, "erasure")
}

/// In [`Table::Meta`]: the attachments that were destroyed by erasures which a restore then left out.
pub(crate) fn excused_key(tenant: &str) -> String {
    key_of(tenant, "destroyed")
}

/// Adds to the batch all that an erasure changes beside its `own` record, which follows `head`, and lists what that
/// record destroys.
pub(crate) fn plan(
    log: &dyn Log,
    tenant: &str,
    (erasure, survey): (&Erasure, &Survey),
    head: Head,
    own: &Encoded,
    batch: &mut Batch,
) -> Result<Vec<Place>> {
    survey.destroys.iter().for_each(|&(revision, place)| batch.destroys.entry(revision).or_default().push(place));
    clear_tables(log, tenant, erasure, batch)?;
    let mark = Some(random_hex::<8>()?.into_bytes());
    batch.edits.push(Edit::put(Table::Meta, marker_key(tenant), mark.clone()));
    batch.edits.push(Edit::put(Table::Meta, WIPE_KEY, mark));
    let own = (0..).zip(&own.attachments).filter(|(_, (label, bytes))| survey::is_own_theirs(erasure, *label, bytes));
    Ok(survey.destroys.iter().copied().chain(own.map(|(place, _)| (head.revision + 1, place))).collect())
}

/// Erases people who are in no commit, and so only in the tables. [`wipe`] must follow.
pub(crate) fn erase_from_tables(log: &dyn Log, tenant: &str, erasure: &Erasure) -> Result<()> {
    loop {
        let mut batch = Batch::default();
        clear_tables(log, tenant, erasure, &mut batch)?;
        batch.edits.push(Edit::put(Table::Meta, WIPE_KEY, Some(random_hex::<8>()?.into_bytes())));
        match log.commit(&batch) {
            Err(Error::EntryChanged) => {}
            stored => return stored,
        }
    }
}

/// Does with each table what it asks for.
fn clear_tables(log: &dyn Log, tenant: &str, erasure: &Erasure, batch: &mut Batch) -> Result<()> {
    let mentions = |text: &str| erasure.mentions_in_report(text);
    for &table in Table::ALL {
        match on_erasure(table)? {
            OnErasure::Keep => {}
            OnErasure::Blank(without) => rewrite(log, tenant, table, batch, |bytes| without(bytes, &mentions))?,
            OnErasure::Rewrite(edits) => batch.edits.extend(edits(log, tenant, erasure)?),
            OnErasure::Delete(key) => {
                batch.edits.extend(erasure.records.iter().map(|&record| Edit::put(table, key(tenant, record), None)));
            }
        }
    }
    Ok(())
}

/// Replaces each of the tenant's entries for which `change` gives new bytes.
fn rewrite(
    log: &dyn Log,
    tenant: &str,
    table: Table,
    batch: &mut Batch,
    change: impl Fn(&[u8]) -> Result<Option<Vec<u8>>>,
) -> Result<()> {
    each_page(log, table, &key_of(tenant, ""), |page| {
        for (key, held) in page {
            if let Some(changed) = change(&held)? {
                batch.edits.push(Edit::put(table, key, Some(changed)).expecting(Some(held)));
            }
        }
        Ok(())
    })
}

/// Rewrites the store's files, if an erasure has left that to do.
pub(crate) fn wipe(context: &Context) -> Result<()> {
    let _alone = context.wiping.lock();
    let log = &*context.log;
    let Some(mark) = log.get(Table::Meta, WIPE_KEY)? else { return Ok(()) };
    log.scrub()?;
    match log.commit(&Batch::of_edits(vec![Edit::put(Table::Meta, WIPE_KEY, None).expecting(Some(mark))])) {
        // A later erasure has set it again, and wipes for itself.
        Err(Error::EntryChanged) => Ok(()),
        cleared => cleared,
    }
}

/// Reads the log until no erasure came in between, which would leave the early records as they no longer are.
pub(crate) fn undisturbed<T>(log: &dyn Log, tenant: &str, mut read: impl FnMut() -> Result<T>) -> Result<T> {
    let marker = || log.get(Table::Meta, &marker_key(tenant));
    let mut before = marker()?;
    loop {
        let (outcome, after) = (read()?, marker()?);
        if after == before {
            return Ok(outcome);
        }
        before = after;
    }
}
