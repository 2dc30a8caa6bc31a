//! Taking erased people out of a tenant's plans.

use super::{Heading, Signer, StoredChange, changes_key, heading_key, new_version};
use crate::stored::{from_json, personal::BLANK, to_json};
use orgline_core::Erasure;
use orgline_log::{Edit, Log, Result, Table};

/// A plan that is scheduled stays so: the rest of it was agreed.
pub(in crate::stored) fn erase(log: &dyn Log, tenant: &str, erasure: &Erasure) -> Result<Vec<Edit>> {
    let (prefix, mut edits) = (heading_key(tenant, ""), Vec::new());
    for (key, held) in log.scan(Table::Plans, &prefix, None, usize::MAX)? {
        let body_key = changes_key(tenant, &key[prefix.len()..]);
        // Another gateway has just removed it.
        let Some(body) = log.get(Table::Plans, &body_key)? else { continue };
        let mut heading: Heading = from_json(Table::Plans, &held)?;
        let cleaned = clean_changes(&body, &mut heading, erasure)?;
        if cleaned != body {
            heading.hold(&cleaned);
            edits.push(Edit::put(Table::Plans, body_key, Some(cleaned)).expecting(Some(body)));
        }
        clean_heading(&mut heading, erasure);
        let cleaned = to_json(&heading)?;
        if cleaned != held {
            edits.push(Edit::put(Table::Plans, key, Some(cleaned)).expecting(Some(held)));
        }
    }
    if !edits.is_empty() {
        edits.push(new_version(tenant)?);
    }
    Ok(edits)
}

/// The stored problems follow their changes to their new places.
fn clean_changes(body: &[u8], heading: &mut Heading, erasure: &Erasure) -> Result<Vec<u8>> {
    let (mut eraser, mut kept, mut places) = (erasure.in_plan(), Vec::new(), Vec::new());
    for mut change in from_json::<Vec<StoredChange>>(Table::Plans, body)? {
        let is_kept = eraser.keeps(&mut change.command);
        places.push(is_kept.then_some(kept.len()));
        kept.extend(is_kept.then_some(change));
    }
    for problem in &mut heading.problems {
        let Some(index) = problem.index else { continue };
        problem.index = places.get(index).copied().flatten();
        if problem.index.is_none() {
            problem.message = BLANK.into();
        }
    }
    to_json(&kept)
}

fn clean_heading(heading: &mut Heading, erasure: &Erasure) {
    let Heading { name, reason, author, booking, problems, .. } = heading;
    for text in [name].into_iter().chain(reason).chain(problems.iter_mut().map(|problem| &mut problem.message)) {
        if erasure.mentions_in_report(text) {
            *text = BLANK.into();
        }
    }
    for signature in [author].into_iter().chain(booking.as_mut().map(|booking| &mut booking.by)) {
        if let Signer::Outsider(name) = &mut signature.signer
            && erasure.is_known_as(name)
        {
            *name = BLANK.into();
        }
    }
}
