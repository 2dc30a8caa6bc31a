//! The words in which a table tells an erasure what to do with it.

use orgline_core::{Erasure, NodeNo};
use orgline_log::{Edit, Log};
use serde_json::Value;

/// Stands for a text that named an erased person.
pub(super) const BLANK: &str = "[erased]";

/// Says whether a text names the person who is being erased.
pub(crate) type Mentions<'a> = &'a dyn Fn(&str) -> bool;

/// Gives an entry's bytes without the texts that are mentions, or `None` if it can stay as it is.
pub(crate) type Blank = fn(&[u8], Mentions) -> orgline_log::Result<Option<Vec<u8>>>;

/// What an erasure does with a tenant's entries in one table.
pub(crate) enum OnErasure {
    /// They hold nothing about a person.
    Keep,
    /// Any of them may name the person.
    Blank(Blank),
    /// The person has one of their own, whose key this gives from the tenant's id.
    Delete(fn(&str, NodeNo) -> String),
    /// They depend on each other, so this gives all the edits for one tenant.
    Rewrite(fn(&dyn Log, &str, &Erasure) -> orgline_log::Result<Vec<Edit>>),
}

/// Blanks each string that `mentions` picks, and says whether there was one. A report's codes stay readable.
pub(super) fn blank(value: &mut Value, mentions: Mentions) -> bool {
    let (mut left, mut found) = (vec![value], false);
    while let Some(value) = left.pop() {
        match value {
            Value::String(text) if text != BLANK && mentions(text) => {
                *text = BLANK.into();
                found = true;
            }
            Value::Object(keys) => {
                left.extend(keys.iter_mut().filter(|(key, _)| *key != "code").map(|(_, value)| value))
            }
            Value::Array(items) => left.extend(items),
            _ => {}
        }
    }
    found
}
