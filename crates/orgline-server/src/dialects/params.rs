//! Parameters as loosely typed programs send them: in a query, a form or JSON, with numbers and flags as text or not.

use std::{str::FromStr, sync::Arc};

use axum::http::{HeaderMap, header};
use orgline_core::{Input, Refusal};
use serde_json::{Map, Value, map::Entry};

use super::Result;

#[derive(Clone, Debug)]
pub(super) struct Params(Arc<Map<String, Value>>);

impl Params {
    /// A name that is repeated becomes a list.
    pub(super) fn from_form(form: &[u8]) -> Result<Params> {
        let pairs: Vec<(String, String)> = serde_urlencoded::from_bytes(form)
            .map_err(|error| Refusal::invalid(format!("cannot read the parameters: {error}")))?;
        let mut params = Map::new();
        for (name, value) in pairs {
            if value.contains(char::REPLACEMENT_CHARACTER) {
                return Err(Refusal::invalid(format!("the parameter {name} is not UTF-8")));
            }
            match params.entry(name) {
                Entry::Vacant(slot) => _ = slot.insert(value.into()),
                Entry::Occupied(slot) => match slot.into_mut() {
                    Value::Array(values) => values.push(value.into()),
                    first if *first == value => {}
                    first => *first = Value::Array(vec![first.take(), value.into()]),
                },
            }
        }
        Ok(Params(params.into()))
    }

    pub(super) fn from_object(object: &Value) -> Result<Params> {
        match object {
            Value::Object(params) => Ok(Params(params.clone().into())),
            Value::Null => Ok(Params(Arc::default())),
            _ => Err(Refusal::invalid("the fields must be a JSON object")),
        }
    }

    /// The content decides, because `curl -d` and many programs label JSON as a form.
    pub(super) fn parse_body(body: &[u8], headers: &HeaderMap) -> Result<Value> {
        let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body).trim_ascii();
        let label = headers.get(header::CONTENT_TYPE).and_then(|label| label.to_str().ok()).unwrap_or_default();
        if body.is_empty() {
            Ok(Value::Null)
        } else if label.starts_with("multipart/") {
            Err(Refusal::invalid("multipart bodies are not read; send JSON or a URL-encoded form"))
        } else if matches!(body, [b'{' | b'[', ..]) || !body.contains(&b'=') {
            serde_json::from_slice(body).map_err(|error| Refusal::invalid(format!("the body is not JSON: {error}")))
        } else {
            Ok(Value::Object(Arc::unwrap_or_clone(Params::from_form(body)?.0)))
        }
    }

    /// Adds the keys of a body that is an object.
    pub(super) fn extend(&mut self, body: &Value) {
        if let Value::Object(keys) = body {
            Arc::make_mut(&mut self.0).extend(keys.clone());
        }
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.0.iter()
    }

    /// Empty text counts as absent: programs fill URL templates with it.
    pub(super) fn text(&self, name: &str) -> Result<Option<String>> {
        self.0.get(name).map_or(Ok(None), |value| text_of(name, value))
    }

    pub(super) fn required(&self, name: &str) -> Result<String> {
        self.text(name)?.ok_or_else(|| missing(name))
    }

    /// The new value of a text field: none when the parameter is absent, and unset when it is empty or null.
    pub(super) fn input(&self, name: &str) -> Result<Option<Input>> {
        Ok(self.has(name).then_some(self.text(name)?.map_or(Input::Null, Input::Text)))
    }

    pub(super) fn number<N: FromStr>(&self, name: &str) -> Result<Option<N>> {
        let unfit = |text: &str| Refusal::invalid(format!("the parameter {name} cannot be {text:?}"));
        self.text(name)?.map(|text| text.trim().parse().map_err(|_| unfit(&text))).transpose()
    }

    pub(super) fn flag(&self, name: &str) -> Result<Option<bool>> {
        match self.text(name)?.map(|text| text.to_ascii_lowercase()).as_deref() {
            None => Ok(None),
            Some("true" | "1") => Ok(Some(true)),
            Some("false" | "0") => Ok(Some(false)),
            Some(other) => Err(Refusal::invalid(format!("the parameter {name} is true or false, not {other:?}"))),
        }
    }

    /// From a JSON list, a repeated name, or text with commas between.
    pub(super) fn list(&self, name: &str) -> Result<Option<Vec<String>>> {
        let items = match self.0.get(name) {
            None | Some(Value::Null) => return Ok(None),
            Some(Value::Array(items)) => items.clone(),
            Some(Value::String(text)) => {
                serde_json::from_str(text).unwrap_or_else(|_| text.split(',').map(|item| item.trim().into()).collect())
            }
            Some(single) => vec![single.clone()],
        };
        items.iter().filter_map(|item| text_of(name, item).transpose()).collect::<Result<_>>().map(Some)
    }

    pub(super) fn required_list(&self, name: &str) -> Result<Vec<String>> {
        self.list(name)?.ok_or_else(|| missing(name))
    }

    /// A JSON value, which a form or a query holds as text.
    pub(super) fn json(&self, name: &str) -> Result<Value> {
        match self.0.get(name).ok_or_else(|| missing(name))? {
            Value::String(text) => serde_json::from_str(text)
                .map_err(|error| Refusal::invalid(format!("the parameter {name} is not JSON: {error}"))),
            value => Ok(value.clone()),
        }
    }
}

fn text_of(name: &str, value: &Value) -> Result<Option<String>> {
    match value {
        Value::Null => Ok(None),
        Value::String(text) => Ok(Some(text.clone()).filter(|text| !text.is_empty())),
        Value::Number(_) | Value::Bool(_) => Ok(Some(value.to_string())),
        _ => Err(Refusal::invalid(format!("the parameter {name} takes one text or number"))),
    }
}

fn missing(name: &str) -> Refusal {
    Refusal::invalid(format!("the parameter {name} is missing"))
}
