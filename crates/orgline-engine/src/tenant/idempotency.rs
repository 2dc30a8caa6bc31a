//! What a retry must repeat, as bytes that stay the same from one version to the next.

use super::{Change, WriteOptions};
use crate::stored::receipts::Key;
use orgline_core::{Command, ResourceType, Revision};
use std::{borrow::Cow, fmt};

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
    EraseAll(&'a [String]),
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
        Asked::EraseAll(ids) => ids.iter().for_each(|id| part("person", id.as_bytes())),
    }
    let WriteOptions { reason, expected_revision, unchanged_since, effective_at, dry_run: _, idempotency_key: _ } =
        options;
    if let Some(reason) = reason {
        part("reason", reason.as_bytes());
    }
    for (name, revision) in [("expectedRevision", expected_revision), ("unchangedSince", unchanged_since)] {
        if let Some(revision) = revision {
            part(name, &revision.to_le_bytes());
        }
    }
    if let Some(time) = effective_at {
        part("effectiveAt", &time.to_le_bytes());
    }
    out
}

/// The `Debug` text that the first release hashed. Only its commands, whose fields are closed, are still derived.
fn first_text(command: &str, asked: &Asked, options: &WriteOptions) -> String {
    let input = fmt::from_fn(|f| match asked {
        Asked::Changes(changes) => {
            let change = |Change { command, send_mail, .. }: &Change| {
                let command = as_first_released(command);
                format!("Change {{ command: {command:?}, send_mail: {send_mail} }}")
            };
            write!(f, "[{}]", changes.iter().map(change).collect::<Vec<_>>().join(", "))
        }
        Asked::Bytes { first, .. } => write!(f, "Some(Hash(\"{}\"))", blake3::hash(first).to_hex()),
        Asked::Revert(revision) => write!(f, "{revision}"),
        Asked::Erase(id) => write!(f, "{id:?}"),
        Asked::EraseAll(ids) => write!(f, "{ids:?}"),
    });
    let WriteOptions { reason, expected_revision, unchanged_since, .. } = options;
    format!("({command:?}, {input}, {reason:?}, {expected_revision:?}, {unchanged_since:?})")
}

/// The first release filled in what a grant left out.
fn as_first_released(command: &Command) -> Cow<'_, Command> {
    let Command::ExtendGrant { to, namespace, resource, resource_type, actions, inherit } = command else {
        return Cow::Borrowed(command);
    };
    Cow::Owned(Command::Grant {
        to: to.clone(),
        namespace: namespace.clone(),
        resource: resource.clone(),
        resource_type: resource_type.unwrap_or(ResourceType::Data),
        actions: actions.clone(),
        inherit: inherit.unwrap_or(true),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use orgline_core::{Field, Fields, Input};

    fn changes() -> [Change; 2] {
        let fields = Fields::named("É").with(Field::Attribute("n".into()), Input::Json(serde_json::json!([1, 0.5])));
        let hire = Command::CreatePerson { id: None, unit: Some("u".into()), job_title: None, fields };
        let untitle = Command::AddMembers { unit: "u".into(), people: vec![], job_title: Some(None), chief: None };
        [Change { command: hire, send_mail: true }, untitle.into()]
    }

    fn options() -> WriteOptions {
        WriteOptions { reason: Some("why".into()), expected_revision: Some(7), ..WriteOptions::default() }
    }

    /// Stored receipts hold digests of these bytes. If this fails, a retry after an upgrade would be a CONFLICT.
    #[test]
    fn the_encoding_is_pinned() {
        let (changes, bytes) = (changes(), Asked::Bytes { pinned: b"a", first: b"b" });
        let all = [Asked::Changes(&changes), bytes, Asked::Revert(3), Asked::Erase("ada")];
        let digests = all.map(|asked| blake3::hash(&pinned("write", &asked, &options())).to_hex()[..16].to_owned());
        assert_eq!(digests, ["c880bb4cf7e0935d", "99ac4a672229131b", "9243a299fc59f797", "128a1a22358f13f3"]);
    }

    #[test]
    fn the_first_releases_text_is_pinned() {
        let expected = concat!(
            r#"("apply", [Change { command: CreatePerson { id: None, unit: Some("u"), job_title: None, fields: "#,
            r#"Fields { set: [(Name, Text("É")), (Attribute("n"), Json(Array [Number(1), Number(0.5)]))], "#,
            r#"clear_attributes: false } }, send_mail: true }, Change { command: AddMembers { unit: "u", people: [], "#,
            r#"job_title: Some(None), chief: None }, send_mail: false }], Some("why"), Some(7), None)"#,
        );
        assert_eq!(first_text("apply", &Asked::Changes(&changes()), &options()), expected);
    }
}
