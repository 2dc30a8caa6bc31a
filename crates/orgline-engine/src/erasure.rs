//! Destroying one person's data in the store.
//!
//! One transaction appends the commit, empties the attachments, blanks the texts in the tables and sets a mark.
//! The mark is cleared only after the store's files are rewritten, so a crash in between is finished later.

use crate::{
    context::{Context, random_hex},
    stored::{Decoder, Encoded, chain, each_page, key_of, personal::OnErasure, tables::on_erasure},
};
use orgline_core::{Erasure, Event, Revision};
use orgline_log::{Batch, Contents, Edit, Error, Head, Label, Log, Result, Table};
use serde_json::Value;
use std::collections::HashSet;

/// In [`Table::Meta`]: present while the files may hold destroyed bytes.
pub(crate) const WIPE_KEY: &str = "wipe";

/// In [`Table::Meta`]: a value that changes with each erasure in the tenant.
pub(crate) fn marker_key(tenant: &str) -> String {
    key_of(tenant, "erasure")
}

/// An attachment, by revision and place.
pub(crate) type Place = (Revision, u32);

/// In [`Table::Meta`]: the attachments that were destroyed by erasures which a restore then left out.
pub(crate) fn excused_key(tenant: &str) -> String {
    key_of(tenant, "destroyed")
}

/// Adds to the batch all that an erasure changes beside its own record, and lists what that record destroys.
pub(crate) fn plan(
    log: &dyn Log,
    tenant: &str,
    erasure: &Erasure,
    head: Head,
    own: &Encoded,
    batch: &mut Batch,
) -> Result<Vec<Place>> {
    let destroys = destroy_attachments(log, tenant, erasure, head, own, batch)?;
    clear_tables(log, tenant, erasure, batch)?;
    let mark = Some(random_hex::<8>()?.into_bytes());
    batch.edits.push(Edit::put(Table::Meta, marker_key(tenant), mark.clone()));
    batch.edits.push(Edit::put(Table::Meta, WIPE_KEY, mark));
    Ok(destroys)
}

/// Those of the records up to `head`, and those of the erasure's `own` record, which comes next.
fn destroy_attachments(
    log: &dyn Log,
    tenant: &str,
    erasure: &Erasure,
    head: Head,
    own: &Encoded,
    batch: &mut Batch,
) -> Result<Vec<Place>> {
    let is_them = |number: u32| erasure.records.iter().any(|record| record.to_bits() == number);
    let about_them: HashSet<Revision> = erasure.revisions.iter().copied().collect();
    let is_theirs = |label, bytes: &[u8]| match label {
        Label::Person(number) => is_them(number),
        Label::Reason | Label::Subject => erasure.mentions(&String::from_utf8_lossy(bytes)),
        // Parsed, because JSON's escapes could hide a name.
        Label::Notice => serde_json::from_slice(bytes).is_ok_and(|payload| names(&payload, erasure)),
    };

    let mut destroys = Vec::new();
    chain::walk(log, tenant, |contents| {
        let (revision, mut addressees) = (contents.head.revision, addressees(contents)?.into_iter());
        for (place, attachment) in (0..).zip(&contents.attachments) {
            let is_about_them = match attachment.label {
                Label::Notice => addressees.next().is_some_and(is_them),
                Label::Reason => about_them.contains(&revision),
                Label::Person(_) | Label::Subject => false,
            };
            if attachment.bytes.is_some_and(|bytes| is_about_them || is_theirs(attachment.label, bytes)) {
                destroys.push((revision, place));
                batch.destroys.entry(revision).or_default().push(place);
            }
        }
        Ok(())
    })?;
    let own = (0..).zip(&own.attachments).filter(|(_, (label, bytes))| is_theirs(*label, bytes));
    destroys.extend(own.map(|(place, _)| (head.revision + 1, place)));
    Ok(destroys)
}

/// Does with each table what it asks for.
fn clear_tables(log: &dyn Log, tenant: &str, erasure: &Erasure, batch: &mut Batch) -> Result<()> {
    let mentions = |text: &str| erasure.mentions(text);
    for &table in Table::ALL {
        match on_erasure(table)? {
            OnErasure::Keep => {}
            OnErasure::Blank(without) => rewrite(log, tenant, table, batch, |bytes| without(bytes, &mentions))?,
            OnErasure::Delete(key) => {
                batch.edits.extend(erasure.records.iter().map(|&record| Edit::put(table, key(tenant, record), None)));
            }
        }
    }
    Ok(())
}

/// The node that each of the record's notices went to.
fn addressees(contents: &Contents) -> Result<Vec<u32>> {
    if !contents.attachments.iter().any(|attachment| attachment.label == Label::Notice) {
        return Ok(Vec::new());
    }
    let addressee = |event: &Event| match event {
        Event::NoticePublished { to, .. } => Some(to.to_bits()),
        _ => None,
    };
    Ok(Decoder::default().decode(contents)?.events.iter().filter_map(addressee).collect())
}

fn names(payload: &Value, erasure: &Erasure) -> bool {
    let mut left = vec![payload];
    while let Some(value) = left.pop() {
        match value {
            Value::String(text) if erasure.mentions(text) => return true,
            Value::Number(number) if erasure.mentions(&number.to_string()) => return true,
            Value::Object(keys) if keys.keys().any(|key| erasure.mentions(key)) => return true,
            Value::Object(keys) => left.extend(keys.values()),
            Value::Array(items) => left.extend(items),
            _ => {}
        }
    }
    false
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
