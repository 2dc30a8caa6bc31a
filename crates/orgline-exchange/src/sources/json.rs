//! Lenient readers: the vendors send numbers and booleans both bare and quoted.

use serde_json::Value;

pub(super) fn integer(value: &Value) -> Option<i64> {
    value.as_i64().or_else(|| value.as_str()?.trim().parse().ok())
}

pub(super) fn flag(value: &Value) -> Option<bool> {
    value.as_bool().or_else(|| value.as_str()?.parse().ok()).or_else(|| Some(integer(value)? != 0))
}

/// Text, which may be empty. `None` when the field is absent.
pub(super) fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.trim().to_owned()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// Text that is not empty.
pub(super) fn id(value: &Value) -> Option<String> {
    text(value).filter(|text| !text.is_empty())
}

/// The ids in an array. `None` when the field is absent.
pub(super) fn ids(value: &Value) -> Option<Vec<String>> {
    Some(value.as_array()?.iter().filter_map(id).collect())
}
