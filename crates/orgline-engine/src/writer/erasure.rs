//! Destroying one person's data in the store.
//!
//! One transaction appends the commit, empties the attachments, blanks the texts in the tables and sets a mark.
//! The mark is cleared only after the store's files are rewritten, so a crash in between is finished later.

use super::idempotency::Receipt;
use crate::{
    engine::Base,
    entries::{each_page, from_json, key_of},
    error::random_hex,
    jobs,
    stored::{Decoder, Encoded},
    tenant::{Tenant, replay},
};
use orgline_core::{Erasure, Event, Revision};
use orgline_log::{Batch, Contents, Edit, Error, Head, Label, Log, Result, Table};
use serde_json::Value;
use std::collections::HashSet;

/// In [`Table::Meta`]: present while the files may hold destroyed bytes.
pub(crate) const WIPE_KEY: &str = "wipe";
/// Stands for a text that named an erased person.
pub(crate) const BLANK: &str = "[erased]";

/// In [`Table::Meta`]: a value that changes with each erasure in the tenant.
pub(crate) fn marker_key(tenant: &str) -> String {
    key_of(tenant, "erasure")
}

/// Adds to the batch all that an erasure changes beside its own record, and lists what that record destroys.
pub(super) fn plan(
    tenant: &Tenant,
    erasure: &Erasure,
    head: Head,
    own: &Encoded,
    batch: &mut Batch,
) -> Result<Vec<(Revision, u32)>> {
    let (log, person) = (&*tenant.base.log, erasure.person.to_bits());
    let about_them: HashSet<Revision> = erasure.revisions.iter().copied().collect();
    let is_theirs = |label, bytes: &[u8]| match label {
        Label::Person(number) => number == person,
        Label::Reason | Label::Subject => erasure.mentions(&String::from_utf8_lossy(bytes)),
        // Parsed, because JSON's escapes could hide a name.
        Label::Notice => serde_json::from_slice(bytes).is_ok_and(|payload| names(&payload, erasure)),
    };

    let mut destroys = Vec::new();
    replay::walk(log, &tenant.id, |contents| {
        let (revision, mut addressees) = (contents.head.revision, addressees(contents)?.into_iter());
        for (place, attachment) in (0..).zip(&contents.attachments) {
            let is_about_them = match attachment.label {
                Label::Notice => addressees.next() == Some(person),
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

    let mentions = |text: &str| erasure.mentions(text);
    rewrite(tenant, Table::Jobs, batch, |bytes| jobs::without(bytes, &mentions))?;
    rewrite(tenant, Table::Idempotency, batch, |bytes| {
        let mut receipt: Receipt = from_json(Table::Idempotency, bytes)?;
        blank(&mut receipt.value, &mentions).then(|| receipt.to_bytes()).transpose()
    })?;
    let mark = Some(random_hex::<8>()?.into_bytes());
    batch.edits.extend([
        Edit::put(Table::Mail, key_of(&tenant.id, person), None),
        Edit::put(Table::Meta, marker_key(&tenant.id), mark.clone()),
        Edit::put(Table::Meta, WIPE_KEY, mark),
    ]);
    Ok(destroys)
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
    tenant: &Tenant,
    table: Table,
    batch: &mut Batch,
    change: impl Fn(&[u8]) -> Result<Option<Vec<u8>>>,
) -> Result<()> {
    each_page(&*tenant.base.log, table, &key_of(&tenant.id, ""), |page| {
        for (key, held) in page {
            if let Some(changed) = change(&held)? {
                batch.edits.push(Edit::put(table, key, Some(changed)).expecting(Some(held)));
            }
        }
        Ok(())
    })
}

/// Blanks each string that `mentions` picks, and says whether there was one. A report's codes stay readable.
pub(crate) fn blank(value: &mut Value, mentions: &dyn Fn(&str) -> bool) -> bool {
    let (mut left, mut found) = (vec![value], false);
    while let Some(value) = left.pop() {
        match value {
            Value::String(text) if text != BLANK && mentions(text) => (*text, found) = (BLANK.into(), true),
            Value::Object(keys) => {
                left.extend(keys.iter_mut().filter(|(key, _)| *key != "code").map(|(_, value)| value))
            }
            Value::Array(items) => left.extend(items),
            _ => {}
        }
    }
    found
}

/// Rewrites the store's files, if an erasure has left that to do.
pub(crate) fn wipe(base: &Base) -> Result<()> {
    let (log, _turn) = (&*base.log, base.wiping.lock());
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
