//! Finding, in one walk of the log, every attachment that an erasure destroys.
//!
//! Besides those of the erased records, the reasons and the notices, a subject goes if it is one of their ids.

use crate::stored::{Decoder, chain};
use orgline_core::{Erasure, Event, NodeNo, Revision, Taken, Warning};
use orgline_log::{Contents, Label, Log, Result};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// An attachment, by revision and place.
pub(crate) type Place = (Revision, u32);

/// What an erasure destroys, or in a dry run would.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Erased {
    /// The records of people that go, by their [numbers](NodeNo::to_bits).
    records: Vec<u32>,
    /// The commits that lose their reason, in order.
    pub reasons: Vec<Revision>,
    /// The commits that lose a notice's payload, in order.
    pub notices: Vec<Revision>,
}

impl Erased {
    /// The records of people that go, oldest first.
    pub fn records(&self) -> Vec<NodeNo> {
        self.records.iter().copied().filter_map(NodeNo::from_bits).collect()
    }
}

pub(crate) struct Survey {
    pub(crate) erased: Erased,
    pub(crate) warnings: Vec<Warning>,
    /// In order. Those of the erasure's own record are not among them.
    pub(super) destroys: Vec<Place>,
}

/// Reads the records up to `head`. `reason` is the erasure's own.
pub(crate) fn survey(
    log: &dyn Log,
    tenant: &str,
    erasure: &Erasure,
    head: Revision,
    reason: Option<&str>,
) -> Result<Survey> {
    let erased =
        Erased { records: erasure.records.iter().map(|record| record.to_bits()).collect(), ..Erased::default() };
    let mut survey = Survey { erased, warnings: erasure.warnings.clone(), destroys: Vec::new() };
    if erasure.records.is_empty() {
        return Ok(survey);
    }
    let taken = taken_in_merges(log, tenant, erasure, &mut survey.warnings)?;
    chain::walk(log, tenant, |contents| match contents.head.revision <= head {
        true => survey.add(erasure, &taken, contents),
        false => Ok(()),
    })?;
    if reason.is_some_and(|reason| is_own_theirs(erasure, Label::Reason, reason.as_bytes())) {
        survey.erased.reasons.push(head + 1);
    }
    survey.erased.notices.dedup();
    Ok(survey)
}

impl Survey {
    fn add(&mut self, erasure: &Erasure, taken: &HashSet<(Revision, u32)>, contents: &Contents) -> Result<()> {
        let (revision, mut addressees) = (contents.head.revision, addressees(contents)?.into_iter());
        for (place, attachment) in (0..).zip(&contents.attachments) {
            let addressee = if attachment.label == Label::Notice { addressees.next() } else { None };
            let Some(bytes) = attachment.bytes else { continue };
            let text = || String::from_utf8_lossy(bytes);
            let goes = match attachment.label {
                Label::Person(number) => is_erased(erasure, number) || taken.contains(&(revision, number)),
                Label::Reason => erasure.destroys_reason(revision, contents.body.command, &text()),
                Label::Subject => erasure.is_known_as(&text()),
                Label::Notice => addressee.is_some_and(|to| erasure.erases(to)) || names(erasure, revision, bytes),
            };
            if !goes {
                continue;
            }
            self.destroys.push((revision, place));
            match attachment.label {
                Label::Reason => self.erased.reasons.push(revision),
                Label::Notice => self.erased.notices.push(revision),
                Label::Person(_) | Label::Subject => {}
            }
        }
        Ok(())
    }
}

fn is_erased(erasure: &Erasure, number: u32) -> bool {
    NodeNo::from_bits(number).is_some_and(|record| erasure.erases(record))
}

/// Whether an attachment of the erasure's own record goes.
pub(super) fn is_own_theirs(erasure: &Erasure, label: Label, bytes: &[u8]) -> bool {
    match label {
        Label::Person(number) => is_erased(erasure, number),
        Label::Reason | Label::Notice => erasure.mentions_in_report(&String::from_utf8_lossy(bytes)),
        Label::Subject => erasure.is_known_as(&String::from_utf8_lossy(bytes)),
    }
}

/// Other people's attachments that hold nothing but what they took from an erased record, by revision and person.
fn taken_in_merges(
    log: &dyn Log,
    tenant: &str,
    erasure: &Erasure,
    warnings: &mut Vec<Warning>,
) -> Result<HashSet<(Revision, u32)>> {
    let (mut taken, mut decoder) = (HashSet::new(), Decoder::default());
    for merge in &erasure.undone_merges {
        let records = log.pick(tenant, &merge.revisions)?;
        let commits: Result<Vec<_>> = records.iter().map(|it| Ok(decoder.decode(&it.open()?)?.events)).collect();
        match merge.taken(&commits?) {
            Taken::Nothing => {}
            Taken::Separable(revisions) => taken.extend(revisions.map(|revision| (revision, merge.into.to_bits()))),
            Taken::Entangled(warning) => warnings.push(warning),
        }
    }
    Ok(taken)
}

/// The node that each of the record's notices went to.
fn addressees(contents: &Contents) -> Result<Vec<NodeNo>> {
    if !contents.attachments.iter().any(|attachment| attachment.label == Label::Notice) {
        return Ok(Vec::new());
    }
    let addressee = |event: &Event| match event {
        Event::NoticePublished { to, .. } => Some(*to),
        _ => None,
    };
    Ok(Decoder::default().decode(contents)?.events.iter().filter_map(addressee).collect())
}

fn names(erasure: &Erasure, revision: Revision, payload: &[u8]) -> bool {
    erasure.mentions_in_payload(revision, &serde_json::from_slice(payload).unwrap_or_default())
}
