//! A plan in the store: one entry for its heading, and one for its changes, which a change of state leaves alone.

mod erasure;

pub(super) use erasure::erase;

use super::{from_json, key_of, to_json};
use crate::context::random_hex;
use orgline_core::{Actor, Code, Command, NodeNo, Refusal, Revision, Rights, Time};
use orgline_log::{Edit, Result, Table};
use serde::{Deserialize, Serialize};

/// In [`Table::Meta`], before a tenant's id: a random value that changes with any of its plans.
pub(crate) const VERSION_PREFIX: &str = "plans:";

/// How far a plan is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PlanState {
    Draft,
    Scheduled,
    Applied,
    /// It had problems when it was due, and changed nothing.
    Failed,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Heading {
    pub(crate) name: String,
    /// For its commit, in the place of the name.
    pub(crate) reason: Option<String>,
    pub(crate) state: PlanState,
    pub(crate) author: Signature,
    pub(crate) created_at: Time,
    /// What it takes to apply it, and so to see it.
    #[serde(with = "StoredRights")]
    pub(crate) needs: Rights,
    /// The units that whoever last gave it changes was kept within.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) within: Option<Vec<String>>,
    /// Whether its changes are just those of an import, so that the next one may replace them.
    pub(crate) is_from_file: bool,
    /// Of the entry that holds its changes.
    pub(crate) digest: String,
    pub(crate) size: usize,
    /// It stays when the plan has run, or has failed.
    pub(crate) booking: Option<Booking>,
    /// Its commit. An applied plan has none if all of it was true already.
    pub(crate) revision: Option<Revision>,
    /// Why it failed.
    pub(crate) problems: Vec<Problem>,
}

/// Who did something to a plan.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Signature {
    pub(crate) signer: Signer,
    /// The latest at the time.
    pub(crate) revision: Revision,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Signer {
    Named(String),
    /// Someone outside the directory, whose name is personal data.
    Outsider(String),
    Person(u32),
}

/// When a plan is to run, and on whose word.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Booking {
    pub(crate) at: Time,
    /// Orders the plans of one time by when they were scheduled.
    pub(crate) turn: u64,
    pub(crate) by: Signature,
    /// The id of the scheduler's token, if Orgline issued it.
    pub(crate) token: Option<String>,
    #[serde(with = "StoredRights")]
    pub(crate) rights: Rights,
    /// Whether the scheduler had PRIVATE.
    #[serde(default)]
    pub(crate) private: bool,
    /// The units that they were kept within.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) within: Option<Vec<String>>,
    /// Whether they had SELF.
    #[serde(default)]
    pub(crate) keeps_own: bool,
    /// The name of the field that people signed in by.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) sign_in_key: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Rights")]
struct StoredRights {
    directory: bool,
    policy: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Problem {
    index: Option<usize>,
    code: String,
    message: String,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredChange {
    pub(crate) command: Command,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) send_mail: bool,
}

impl Signer {
    pub(crate) fn actor(&self) -> Actor {
        match self {
            Signer::Named(name) | Signer::Outsider(name) => Actor::Named(name.into()),
            Signer::Person(bits) => NodeNo::from_bits(*bits).map_or(Actor::Named(UNKNOWN.into()), Actor::Person),
        }
    }
}

const UNKNOWN: &str = "unknown";

impl From<&Refusal> for Problem {
    fn from(refusal: &Refusal) -> Problem {
        Problem { index: refusal.index, code: refusal.code.name().into(), message: refusal.message.clone() }
    }
}

impl From<&Problem> for Refusal {
    fn from(problem: &Problem) -> Refusal {
        let code = Code::ALL.iter().copied().find(|code| code.name() == problem.code);
        let mut refusal = Refusal::new(code.unwrap_or(Code::Internal), &problem.message);
        refusal.index = problem.index;
        refusal
    }
}

impl Heading {
    pub(crate) fn make_draft(&mut self) {
        (self.state, self.booking, self.revision) = (PlanState::Draft, None, None);
        self.problems.clear();
    }

    /// Notes that these bytes are now the entry of its changes.
    pub(crate) fn hold(&mut self, changes: &[u8]) {
        (self.digest, self.size) = (digest(changes), changes.len());
    }
}

pub(crate) fn digest(changes: &[u8]) -> String {
    blake3::hash(changes).to_hex()[..32].into()
}

pub(crate) fn heading_key(tenant: &str, id: &str) -> String {
    key_of(tenant, format_args!("heading/{id}"))
}

pub(crate) fn changes_key(tenant: &str, id: &str) -> String {
    key_of(tenant, format_args!("changes/{id}"))
}

pub(crate) fn version_key(tenant: &str) -> String {
    format!("{VERSION_PREFIX}{tenant}")
}

/// Makes every gateway load the tenant's plans again.
pub(crate) fn new_version(tenant: &str) -> Result<Edit> {
    Ok(Edit::put(Table::Meta, version_key(tenant), Some(random_hex::<16>()?.into())))
}

/// A heading for a store whose log is cut after `last`. What was scheduled or applied since then is a draft, so that
/// it does not run again by itself. The numbers of later people will be given out again.
pub(crate) fn cut_heading(bytes: &[u8], last: Revision) -> Result<Vec<u8>> {
    let mut heading: Heading = from_json(Table::Plans, bytes)?;
    if heading.revision > Some(last) || heading.booking.as_ref().is_some_and(|booking| booking.by.revision > last) {
        heading.make_draft();
    }
    if heading.author.revision > last && matches!(heading.author.signer, Signer::Person(_)) {
        heading.author.signer = Signer::Named(UNKNOWN.into());
    }
    to_json(&heading)
}
