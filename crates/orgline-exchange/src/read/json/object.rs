//! JSON read one level at a time. So a tree may be as deep as the directory allows, and a number keeps its digits.

use crate::{Location, Problem, read::table::Cell};
use orgline_core::Code;
use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, Visitor},
};
use serde_json::value::RawValue;
use std::{borrow::Cow, fmt, rc::Rc};

/// A value, and the way to it.
#[derive(Clone)]
pub(super) struct Item<'j> {
    raw: &'j RawValue,
    /// The path of the value, or of its object if it has a key.
    path: Rc<str>,
    key: Option<Cow<'j, str>>,
}

pub(super) struct Object<'j> {
    pub(super) location: Location,
    path: Rc<str>,
    entries: Vec<(Cow<'j, str>, &'j RawValue)>,
}

impl<'j> Item<'j> {
    pub(super) fn root(raw: &'j RawValue) -> Item<'j> {
        Item { raw, path: "$".into(), key: None }
    }

    pub(super) fn list(path: &str, values: Vec<&'j RawValue>) -> Vec<Item<'j>> {
        values
            .into_iter()
            .enumerate()
            .map(|(at, raw)| Item { raw, path: format!("{path}[{at}]").into(), key: None })
            .collect()
    }

    fn path(&self) -> Rc<str> {
        self.key.as_ref().map_or_else(|| self.path.clone(), |key| format!("{}.{key}", self.path).into())
    }

    pub(super) fn location(&self) -> Location {
        Location::named(&*self.path())
    }

    pub(super) fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::new(&self.location(), Code::Invalid, message)
    }

    pub(super) fn json(&self) -> &'j str {
        self.raw.get()
    }

    pub(super) fn is_null(&self) -> bool {
        self.json() == "null"
    }

    pub(super) fn is_empty(&self) -> bool {
        self.is_null() || self.json().trim_matches(|c: char| c.is_whitespace() || "[]{}".contains(c)).is_empty()
    }

    pub(super) fn is_compound(&self) -> bool {
        self.json().starts_with(['{', '['])
    }

    pub(super) fn holds_objects(&self) -> bool {
        self.json().strip_prefix('[').is_some_and(|inside| inside.trim_start().starts_with(['{', ']']))
    }

    pub(super) fn items(&self) -> Option<Vec<Item<'j>>> {
        self.json().starts_with('[').then(|| Some(Item::list(&self.path(), serde_json::from_str(self.json()).ok()?)))?
    }

    pub(super) fn object(&self) -> Option<Object<'j>> {
        let Entries(entries) = self.json().starts_with('{').then(|| serde_json::from_str(self.json()).ok())??;
        let path = self.path();
        Some(Object { location: Location::named(&*path), path, entries })
    }

    /// Of a string, a number or a flag. A whole number has no point, however it was written.
    pub(super) fn text(&self) -> Option<String> {
        match self.json() {
            json if json.starts_with('"') => serde_json::from_str(json).ok(),
            _ if self.is_null() || self.is_compound() => None,
            json => Some(json.strip_suffix(".0").unwrap_or(json).into()),
        }
    }

    /// Null is an empty cell.
    pub(super) fn cell(&self) -> Cell {
        let text = if self.is_null() { String::new() } else { self.text().unwrap_or_else(|| self.json().into()) };
        Cell { text, is_json: !self.json().starts_with('"') }
    }

    pub(super) fn parse<T: Deserialize<'j>>(&self) -> Result<T, Problem> {
        serde_json::from_str(self.json()).map_err(|error| {
            // The line and column would count from this value, not from the document's start.
            let message = error.to_string();
            self.problem(message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message))
        })
    }
}

impl<'j> Object<'j> {
    pub(super) fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::new(&self.location, Code::Invalid, message)
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (&str, Item<'j>)> {
        self.entries.iter().map(|(key, raw)| (&**key, Item { raw, path: self.path.clone(), key: Some(key.clone()) }))
    }

    /// In any letter case.
    pub(super) fn get(&self, wanted: &str) -> Option<Item<'j>> {
        let (key, raw) = self.entries.iter().find(|(key, _)| key.eq_ignore_ascii_case(wanted))?;
        Some(Item { raw, path: self.path.clone(), key: Some(key.clone()) })
    }

    /// The objects in the list under that key.
    pub(super) fn objects(&self, key: &str) -> Vec<Object<'j>> {
        self.get(key).and_then(|list| list.items()).unwrap_or_default().iter().filter_map(Item::object).collect()
    }

    /// Text that is not blank.
    pub(super) fn text(&self, key: &str) -> Option<String> {
        self.get(key)?.text().filter(|text| !text.trim().is_empty())
    }
}

struct Entries<'j>(Vec<(Cow<'j, str>, &'j RawValue)>);

impl<'j> Deserialize<'j> for Entries<'j> {
    fn deserialize<D: Deserializer<'j>>(deserializer: D) -> Result<Entries<'j>, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'j> Visitor<'j> for Entries<'j> {
    type Value = Entries<'j>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'j>>(mut self, mut map: A) -> Result<Entries<'j>, A::Error> {
        #[derive(Deserialize)]
        struct Key<'j>(#[serde(borrow)] Cow<'j, str>);
        while let Some((Key(key), value)) = map.next_entry()? {
            self.0.push((key, value));
        }
        Ok(self)
    }
}
