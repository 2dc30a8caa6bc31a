//! What lets a retry get the first answer.

use crate::{
    Result,
    clock::DAY,
    entries::{key_of, to_json},
};
use orgline_core::{Code, NodeNo, Refusal, Revision, Time};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::{fmt, io::Write};

/// An idempotency key, and the input that it came with.
pub(crate) struct Key {
    /// In the table. It is a digest, so the table holds nothing that a caller typed.
    pub(super) name: String,
    input: String,
}

impl Key {
    pub(crate) fn new(tenant: &str, caller: &str, key: &str, input: fmt::Arguments) -> Key {
        let whose = format!("{caller}\0{key}");
        let name = blake3::Hash::from(blake3::derive_key("Orgline idempotency key name", whose.as_bytes()));
        // Keyed by what only the caller knows, so that the digest cannot confirm a guess at an erased person's data.
        let mut digest = blake3::Hasher::new_keyed(&blake3::derive_key("Orgline idempotency input", whose.as_bytes()));
        // A hasher takes every write.
        drop(digest.write_fmt(input));
        Key { name: key_of(tenant, &name.to_hex()[..32]), input: digest.finalize().to_hex()[..32].into() }
    }
}

/// The outcome of a write that was not refused.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Receipt {
    pub(super) time: Time,
    pub(super) input: String,
    pub(super) revision: Revision,
    pub(super) committed: bool,
    pub(super) node: Option<u32>,
    /// What the work returned.
    pub(super) value: Value,
}

impl Receipt {
    pub(super) fn new(revision: Revision, committed: bool, node: Option<NodeNo>, value: Value) -> Receipt {
        Receipt { time: 0, input: String::new(), revision, committed, node: node.map(NodeNo::to_bits), value }
    }

    /// `None` once it has expired.
    pub(super) fn read(bytes: &[u8], now: Time) -> Option<Receipt> {
        serde_json::from_slice(bytes).ok().filter(|receipt: &Receipt| now.saturating_sub(receipt.time) <= DAY)
    }

    pub(super) fn to_bytes(&self) -> orgline_log::Result<Vec<u8>> {
        to_json(self)
    }

    pub(super) fn node(&self) -> Option<NodeNo> {
        self.node.and_then(NodeNo::from_bits)
    }

    pub(super) fn issued_for(self, key: &Key) -> Receipt {
        Receipt { input: key.input.clone(), ..self }
    }

    pub(super) fn repeat_for(self, key: &Key) -> Result<Receipt> {
        let conflict =
            || Refusal::new(Code::Conflict, "the idempotencyKey was used within the last day for other input");
        if self.input == key.input { Ok(self) } else { Err(conflict()) }
    }
}

pub(crate) fn has_expired(bytes: &[u8], now: Time) -> bool {
    Receipt::read(bytes, now).is_none()
}
