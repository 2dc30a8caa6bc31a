//! JSON in all its shapes.

mod accounts;
mod ends;
mod everydo;
mod keycloak;
mod memo;
mod object;
mod own;
mod rows;
mod scim;
mod tree;
mod vendors;

use super::{Reading, table::Choices};
use crate::ImportOptions;
use object::{Item, Object};
use orgline_core::Refusal;
use serde_json::value::RawValue;

/// The keys under which an API's reply holds what it is about.
const ENVELOPES: &str = "file objects_detail result data records list rows value root tree org organization";

/// Whether the text starts as a JSON document does, and not as a table whose first header is in brackets.
pub(super) fn is_json(start: &str) -> bool {
    let inside = start.strip_prefix('[').map(str::trim_start);
    start.starts_with('{') || inside.is_some_and(|inside| inside.is_empty() || inside.starts_with(['{', '[', ']', '"']))
}

pub(super) fn read(
    text: &str,
    options: &ImportOptions,
    choices: &Choices,
    reading: &mut Reading,
) -> Result<(), Refusal> {
    read_any_shape(text, options, choices, reading)?;
    reading.roster.note_columns();
    Ok(())
}

fn read_any_shape(
    text: &str,
    options: &ImportOptions,
    choices: &Choices,
    reading: &mut Reading,
) -> Result<(), Refusal> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>().collect::<Result<Vec<_>, _>>();
    let values = values.map_err(|error| Refusal::invalid(format!("the JSON is not valid: {error}")))?;
    let items = match values[..] {
        [value] => match open(Item::root(value))? {
            Ok(items) => items,
            Err(export) if options.map.is_empty() => return own::read(&export, options, reading),
            Err(_) => return Err(Refusal::invalid("an Orgline export needs no --map")),
        },
        // One object on each line.
        _ => Item::list("$", values),
    };
    match items.first().and_then(Item::object) {
        Some(first) if first.get("object_type").is_some() => everydo::read(&items, reading),
        Some(first) if scim::is_scim(&first) => scim::read(&items, choices, reading),
        Some(first) if keycloak::is_realm(&first) => keycloak::read(&items, choices, reading),
        _ => tree::read(items, options, choices, reading),
    }
}

/// The items inside any envelopes, or else our own export.
fn open(mut item: Item) -> Result<Result<Vec<Item>, Object>, Refusal> {
    const MOST_ENVELOPES: usize = 8;
    for _ in 0..MOST_ENVELOPES {
        if let Some(items) = item.items() {
            return Ok(Ok(items));
        }
        let Some(object) = item.object() else { break };
        if object.get("format").and_then(|format| format.text()).as_deref() == Some(crate::document::FORMAT) {
            return Ok(Err(object));
        }
        if scim::is_scim(&object) || keycloak::is_realm(&object) {
            return Ok(Ok(vec![item]));
        }
        let content = ENVELOPES.split(' ').filter_map(|key| object.get(key)).find(Item::is_compound);
        match content.or_else(|| only_list(&object)).filter(|_| !tree::is_node(&object)) {
            Some(content) => item = content,
            None => return Ok(Ok(vec![item])),
        }
    }
    Err(Refusal::invalid("the document must be a JSON object, or a list of objects, that holds units or people"))
}

/// The one list of objects in an object that says nothing of its own, under a key that is not known.
fn only_list<'j>(object: &Object<'j>) -> Option<Item<'j>> {
    let mut lists = object.entries().filter(|(_, item)| item.holds_objects() && !item.is_empty());
    let (key, list) = lists.next().filter(|_| lists.next().is_none())?;
    (!tree::is_list_key(key)
        && !object.entries().any(|(key, _)| super::table::is_known(key) && key != "status" && key != "code"))
    .then_some(list)
}
