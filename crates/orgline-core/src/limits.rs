//! The bounds on what a directory holds.

use crate::{Refusal, refusal::refuse};

/// The greatest depth of the unit tree, of nested groups and of a reporting line. A root has depth 0.
pub const MAX_DEPTH: usize = 256;
/// The most items on one page.
pub const MAX_PAGE: usize = 10_000;

/// A question that reads no more items than this takes well under a millisecond.
pub(crate) const QUICK_ITEMS: usize = 1_000;

pub(crate) const MAX_ID_BYTES: usize = 256;
pub(crate) const MAX_NAME_BYTES: usize = 1024;
/// Descriptions, images, a node's attributes and a notice.
pub(crate) const MAX_TEXT_BYTES: usize = 64 * 1024;
/// One person's units, superiors or colleagues, and one node's tags or translations: lists that a change copies.
pub(crate) const MAX_LINKS: usize = 4096;
pub(crate) const MAX_RULES: usize = 100_000;
const MAX_JSON_DEPTH: usize = 64;

pub(crate) fn check_length(what: &str, text: &str, limit: usize) -> Result<(), Refusal> {
    if text.len() > limit {
        refuse!(Limit, "{what} is {} bytes long; the limit is {limit}", text.len());
    }
    Ok(())
}

pub(crate) fn check_count(what: &str, count: usize, limit: usize) -> Result<(), Refusal> {
    if count > limit {
        refuse!(Limit, "that makes {count} {what}; the limit is {limit}");
    }
    Ok(())
}

pub(crate) fn check_name(what: &str, name: &str) -> Result<(), Refusal> {
    if name.trim().is_empty() {
        refuse!(Invalid, "{what} must not be empty");
    }
    check_length(what, name, MAX_NAME_BYTES)
}

pub(crate) fn check_id(what: &str, id: &str) -> Result<(), Refusal> {
    check_length(what, id, MAX_ID_BYTES)?;
    if id.chars().any(char::is_control) {
        refuse!(Invalid, "{what} {id:?} holds a control character");
    }
    check_name(what, id)
}

/// JSON as it is stored: with sorted keys, so that equal values are equal texts.
pub(crate) fn stored_json(what: &str, value: &serde_json::Value) -> Result<String, Refusal> {
    use serde_json::Value::{Array, Object};
    let mut pending = vec![(value, 0)];
    while let Some((value, depth)) = pending.pop() {
        match value {
            Array(_) | Object(_) if depth == MAX_JSON_DEPTH => {
                refuse!(Limit, "{what} is nested more than {MAX_JSON_DEPTH} deep")
            }
            Array(items) => pending.extend(items.iter().map(|item| (item, depth + 1))),
            Object(keys) => pending.extend(keys.values().map(|item| (item, depth + 1))),
            _ => {}
        }
    }
    let mut sorted = value.clone();
    sorted.sort_all_objects();
    let json = sorted.to_string();
    check_length(what, &json, MAX_TEXT_BYTES)?;
    Ok(json)
}
