//! What a retry must repeat, as bytes that stay the same from one version to the next.

use super::{Change, WriteOptions};
use crate::stored::receipts::Key;
use orgline_core::Revision;
use std::fmt;

/// The input of a write.
pub(crate) enum Asked<'a> {
    Changes(&'a [Change]),
    /// Bytes that only the caller can read. `first` are those that the first release gave for the same input.
    Bytes {
        pinned: &'a [u8],
        first: &'a [u8],
    },
    Revert(Revision),
    Erase(&'a str),
}

/// `None` for a write that has no key, and for a dry run, which stores none.
pub(crate) fn idempotency_key(
    tenant: &str,
    caller: &str,
    command: &str,
    asked: &Asked,
    options: &WriteOptions,
) -> Option<Key> {
    let key = options.idempotency_key.as_deref().filter(|_| !options.dry_run)?;
    Some(Key::new(tenant, caller, key, &pinned(command, asked, options), &first_text(command, asked, options)))
}

/// Named parts, of which those that have their default are left out. So a new option changes no earlier digest.
fn pinned(command: &str, asked: &Asked, options: &WriteOptions) -> Vec<u8> {
    let mut out = Vec::new();
    let mut part = |name: &str, value: &[u8]| {
        for bytes in [name.as_bytes(), value] {
            out.extend((bytes.len() as u64).to_le_bytes());
            out.extend(bytes);
        }
    };
    part("command", command.as_bytes());
    match asked {
        Asked::Changes(changes) => {
            for Change { command, send_mail } in *changes {
                let mut bytes = Vec::new();
                command.write_canonical(&mut bytes);
                part("change", &bytes);
                if *send_mail {
                    part("sendMail", b"");
                }
            }
        }
        Asked::Bytes { pinned, .. } => part("input", blake3::hash(pinned).as_bytes()),
        Asked::Revert(revision) => part("revision", &revision.to_le_bytes()),
        Asked::Erase(id) => part("person", id.as_bytes()),
    }
    let WriteOptions { reason, expected_revision, unchanged_since, dry_run: _, idempotency_key: _ } = options;
    if let Some(reason) = reason {
        part("reason", reason.as_bytes());
    }
    for (name, revision) in [("expectedRevision", expected_revision), ("unchangedSince", unchanged_since)] {
        if let Some(revision) = revision {
            part(name, &revision.to_le_bytes());
        }
    }
    out
}

/// The `Debug` text that the first release hashed. Only its commands, whose fields are closed, are still derived.
fn first_text(command: &str, asked: &Asked, options: &WriteOptions) -> String {
    let input = fmt::from_fn(|f| match asked {
        Asked::Changes(changes) => {
            let change = |Change { command, send_mail, .. }: &Change| {
                format!("Change {{ command: {command:?}, send_mail: {send_mail} }}")
            };
            write!(f, "[{}]", changes.iter().map(change).collect::<Vec<_>>().join(", "))
        }
        Asked::Bytes { first, .. } => write!(f, "Some(Hash(\"{}\"))", blake3::hash(first).to_hex()),
        Asked::Revert(revision) => write!(f, "{revision}"),
        Asked::Erase(id) => write!(f, "{id:?}"),
    });
    let WriteOptions { reason, expected_revision, unchanged_since, .. } = options;
    format!("({command:?}, {input}, {reason:?}, {expected_revision:?}, {unchanged_since:?})")
}
