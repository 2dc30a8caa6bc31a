//! Proving that a log is the one that was written.
//!
//! Besides each hash, digest and link, it checks that the attachments which are gone are exactly those that erasures
//! list. It also reads a store that is too damaged to open.

use crate::{
    context::{Context, DEFAULT_TENANT, Result, Storage, blocking, refusal},
    erasure::{self, Place, excused_key},
    stored::{Logged, from_json},
    tenant::replay,
};
use orgline_core::{Code, Event, Refusal, Revision};
use orgline_log::{Contents, Error, Hash, Log, Mode, Table};
use std::collections::BTreeSet;

/// A hash that was noted earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expected {
    pub hash: Hash,
    /// Where it was noted. Without this, it may be anywhere in the chain.
    pub revision: Option<Revision>,
}

/// What a check of one tenant's log found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// How far the chain holds.
    pub revision: Revision,
    /// The hash there.
    pub hash: Hash,
    pub events: u64,
    pub erased_people: u64,
    /// The revision that has the expected hash.
    pub expected_at: Option<Revision>,
    /// `None` if all is well.
    pub fault: Option<Fault>,
}

/// What is wrong with a log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The first bad revision, where one can be named.
    pub revision: Option<Revision>,
    pub message: String,
}

/// Recomputes a tenant's chain from the stored bytes, and replays it.
pub(crate) async fn verify_open(context: &Context, tenant: &str, expected: Option<Expected>) -> Result<Verification> {
    // It builds a second set of projections, so two at once could take all memory.
    let _alone = context.verifying.lock().await;
    let tenant = tenant.to_owned();
    context.stored(move |log| verify(log, &tenant, expected)).await
}

/// The same, on a store that is not open and may be too damaged to open.
pub(crate) async fn verify_closed(storage: Storage, tenant: &str, expected: Option<Expected>) -> Result<Verification> {
    let tenant = tenant.to_owned();
    blocking(move || {
        let inspect = || {
            let log = storage.open(Mode::Inspect)?;
            let exists = tenant == DEFAULT_TENANT || log.get(Table::Tenants, &tenant)?.is_some();
            exists.then(|| verify(&*log, &tenant, expected)).transpose()
        };
        let mut found = match inspect() {
            Err(Error::Damaged(message)) => Verification::default().with_fault(None, message),
            found => found
                .map_err(refusal)?
                .ok_or_else(|| Refusal::new(Code::NotFound, format!("there is no tenant {tenant}")))?,
        };
        // The file has checksums of its own, which cover the tables beside the chain too.
        if found.fault.is_none()
            && let Err(Error::Damaged(message)) = storage.open(Mode::Existing)
        {
            found = found.with_fault(None, message);
        }
        Ok(found)
    })
    .await
}

impl Verification {
    /// The first fault stands.
    fn with_fault(self, revision: Option<Revision>, message: String) -> Verification {
        Verification { fault: self.fault.or(Some(Fault { revision, message })), ..self }
    }
}

/// Matches the attachments that are gone against those that erasures say they destroyed.
#[derive(Default)]
struct Losses {
    unexplained: BTreeSet<Place>,
    survivor: Option<Revision>,
}

impl Losses {
    fn note(&mut self, contents: &Contents) {
        let gone = (0..).zip(&contents.attachments).filter(|(_, attachment)| attachment.bytes.is_none());
        self.unexplained.extend(gone.map(|(place, _)| (contents.head.revision, place)));
        for place in &contents.body.destroys {
            if !self.unexplained.remove(place) {
                self.survivor.get_or_insert(place.0);
            }
        }
    }
}

fn verify(log: &dyn Log, tenant: &str, expected: Option<Expected>) -> orgline_log::Result<Verification> {
    erasure::undisturbed(log, tenant, || {
        let (mut found, mut losses) = (Verification::default(), Losses::default());
        found.expected_at = expected.filter(|expected| expected.hash == Hash::default()).map(|_| 0);
        let count = |logged: &Logged| {
            (found.revision, found.hash) = (logged.head.revision, logged.head.hash);
            found.events += logged.events.len() as u64;
            found.erased_people +=
                logged.events.iter().filter(|event| matches!(event, Event::PersonErased { .. })).count() as u64;
            if expected.is_some_and(|expected| expected.hash == found.hash) {
                found.expected_at = Some(found.revision);
            }
        };
        match replay(log, tenant, |contents| losses.note(contents), count) {
            Err(Error::Damaged(message)) => {
                let first_bad = found.revision + 1;
                return Ok(found.with_fault(Some(first_bad), message));
            }
            replayed => drop(replayed?),
        }

        let excused = log.get(Table::Meta, &excused_key(tenant))?;
        let excused: BTreeSet<Place> =
            excused.map(|bytes| from_json(Table::Meta, &bytes)).transpose()?.unwrap_or_default();
        if let Some(&(revision, _)) = losses.unexplained.difference(&excused).next() {
            found = found
                .with_fault(Some(revision), format!("revision {revision} has lost data that no erasure destroyed"));
        }
        if let Some(revision) = losses.survivor {
            found =
                found.with_fault(Some(revision), format!("revision {revision} holds data that an erasure destroyed"));
        }
        Ok(match expected.and_then(|expected| mismatch(expected, &found)) {
            Some(Fault { revision, message }) => found.with_fault(revision, message),
            None => found,
        })
    })
}

fn mismatch(expected: Expected, found: &Verification) -> Option<Fault> {
    let end = found.revision;
    let (revision, message) = match (expected.revision, found.expected_at) {
        (None, Some(_)) => return None,
        (Some(noted), Some(at)) if noted == at => return None,
        (Some(noted), Some(at)) => (None, format!("the noted hash is that of revision {at}, not of {noted}")),
        (Some(noted), None) if noted > end => (
            Some(end + 1),
            format!("the log was cut short: it ends at revision {end}, and the hash was noted at {noted}"),
        ),
        (Some(noted), None) => {
            (None, format!("the log was rewritten at or before revision {noted}: the hash there differs"))
        }
        (None, None) => (None, "no revision has the noted hash: the log was cut short or rewritten".into()),
    };
    Some(Fault { revision, message })
}
