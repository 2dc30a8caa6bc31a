//! The receipts that let a retry get the first answer.

use super::{
    from_json, key_of,
    personal::{BLANK, Mentions, blank},
    to_json,
};
use crate::context::{DAY, Result};
use orgline_core::{Code, NodeNo, Refusal, Revision, Time, Warning};
use orgline_log::Table;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// An idempotency key, and the digests of the input that it came with.
pub(crate) struct Key {
    /// In the table. It is a digest, so the table holds nothing that a caller typed.
    pub(crate) name: String,
    digest: String,
    first_digest: String,
}

impl Key {
    /// `input` is in the pinned encoding, and `first_input` in the text that the first release hashed.
    pub(crate) fn new(tenant: &str, caller: &str, key: &str, input: &[u8], first_input: &str) -> Key {
        let whose = format!("{caller}\0{key}");
        let name = blake3::Hash::from(blake3::derive_key("Orgline idempotency key name", whose.as_bytes()));
        // Keyed by what only the caller knows, so that a digest cannot confirm a guess at an erased person's data.
        let secret = blake3::derive_key("Orgline idempotency input", whose.as_bytes());
        let digest = |bytes: &[u8]| blake3::keyed_hash(&secret, bytes).to_hex()[..32].to_owned();
        Key {
            name: key_of(tenant, &name.to_hex()[..32]),
            digest: digest(input),
            first_digest: digest(first_input.as_bytes()),
        }
    }
}

/// The outcome of a write that was not refused.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Receipt {
    pub(crate) time: Time,
    /// `None` in a receipt of the first release.
    pub(crate) digest: Option<String>,
    /// The only digest that the first release knows. It is still written, for a gateway that is not yet upgraded.
    #[serde(rename = "input")]
    pub(crate) first_digest: String,
    pub(crate) revision: Revision,
    pub(crate) committed: bool,
    pub(crate) node: Option<u32>,
    /// What the work returned.
    pub(crate) value: Value,
    /// The codes and messages of the warnings that the two sides of the write do not tell.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) warnings: Vec<(String, String)>,
}

impl Receipt {
    pub(crate) fn new(revision: Revision, committed: bool, node: Option<NodeNo>, value: Value) -> Receipt {
        let node = node.map(NodeNo::to_bits);
        Receipt {
            time: 0,
            digest: None,
            first_digest: String::new(),
            revision,
            committed,
            node,
            value,
            warnings: Vec::new(),
        }
    }

    pub(crate) fn warning_of(self, warnings: Vec<Warning>) -> Receipt {
        Receipt { warnings: warnings.into_iter().map(|warning| (warning.code, warning.message)).collect(), ..self }
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.warnings.iter().map(|(code, message)| Warning::new(code, message)).collect()
    }

    /// `None` once it has expired.
    pub(crate) fn read(bytes: &[u8], now: Time) -> Option<Receipt> {
        serde_json::from_slice(bytes).ok().filter(|receipt: &Receipt| now.saturating_sub(receipt.time) <= DAY)
    }

    pub(crate) fn to_bytes(&self) -> orgline_log::Result<Vec<u8>> {
        to_json(self)
    }

    pub(crate) fn node(&self) -> Option<NodeNo> {
        self.node.and_then(NodeNo::from_bits)
    }

    pub(crate) fn issued_for(self, key: &Key) -> Receipt {
        Receipt { digest: Some(key.digest.clone()), first_digest: key.first_digest.clone(), ..self }
    }

    pub(crate) fn repeat_for(self, key: &Key) -> Result<Receipt> {
        let is_same_input = match &self.digest {
            Some(digest) => *digest == key.digest,
            None => self.first_digest == key.first_digest,
        };
        if !is_same_input {
            return Err(Refusal::new(
                Code::Conflict,
                "the idempotencyKey was used within the last day for other input",
            ));
        }
        Ok(self)
    }
}

pub(super) fn has_expired(bytes: &[u8], now: Time) -> bool {
    Receipt::read(bytes, now).is_none()
}

/// The entry without the texts that are mentions, or `None` if it can stay.
pub(super) fn without(bytes: &[u8], mentions: Mentions) -> orgline_log::Result<Option<Vec<u8>>> {
    let mut receipt: Receipt = from_json(Table::Idempotency, bytes)?;
    let mut is_changed = blank(&mut receipt.value, mentions);
    for (_, message) in receipt.warnings.iter_mut().filter(|(_, message)| mentions(message)) {
        *message = BLANK.into();
        is_changed = true;
    }
    is_changed.then(|| receipt.to_bytes()).transpose()
}
