//! The values that filters match whole, ignoring case.

use crate::{
    Field, NodeNo, Text, Value, View,
    projection::{SEATS, fingerprint},
};
use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;

/// What a node can have several values of, or none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Facet {
    /// In any membership.
    JobTitle,
    Location,
    Tag,
    Attribute,
}

/// A value's fingerprint. It has 64 bits that callers cannot steer, so it stands for the value itself.
pub(super) type ValueKey = u64;

fn caseless(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { text.to_lowercase().nfc().collect() }
}

pub(super) fn text_key(text: &str) -> ValueKey {
    fingerprint(caseless(text))
}

/// The texts inside the value ignore case too, and 1 equals 1.0.
pub(super) fn attribute_key(name: &str, value: &serde_json::Value) -> ValueKey {
    use serde_json::Value::{Array, Bool, Null, Number, Object, String};
    let mut key = fingerprint(name);
    let mut pending = vec![value];
    while let Some(value) = pending.pop() {
        key = match value {
            Null => fingerprint((key, 0)),
            Bool(flag) => fingerprint((key, 1, flag)),
            String(text) => fingerprint((key, 2, caseless(text))),
            Number(number) => match number.as_i128().or_else(|| whole(number.as_f64()?)) {
                Some(whole) => fingerprint((key, 3, whole)),
                None => fingerprint((key, 4, number)),
            },
            Array(items) => {
                pending.extend(items);
                fingerprint((key, 5, items.len()))
            }
            Object(members) => {
                let mut names: Vec<_> = members.keys().collect();
                names.sort_unstable();
                pending.extend(names.iter().map(|name| &members[*name]));
                fingerprint((key, 6, names))
            }
        };
    }
    key
}

fn whole(number: f64) -> Option<i128> {
    (number.fract() == 0.0 && number.abs() <= u64::MAX as f64).then_some(number as i128)
}

impl Facet {
    /// The field that holds it, if one field does.
    pub(crate) fn field(self) -> Option<Field> {
        match self {
            Facet::Location => Some(Field::Location),
            Facet::Tag => Some(Field::Tags),
            Facet::JobTitle | Facet::Attribute => None,
        }
    }

    /// The node's values, as they were written, the private ones too. Attributes are no texts.
    pub(crate) fn texts(self, view: &View, node: NodeNo) -> SmallVec<[Text; 2]> {
        if self == Facet::JobTitle {
            return view.read(&SEATS, &node, |seats| seats.iter().filter_map(|(_, s)| s.job_title.clone()).collect());
        }
        let Some(field) = self.field() else { return SmallVec::new() };
        match view.stored_profile(node).as_ref().and_then(|profile| profile.get(&field)) {
            Some(Value::Text(text)) => [text.clone()].into_iter().collect(),
            Some(Value::Tags(tags)) => tags.iter().cloned().collect(),
            _ => SmallVec::new(),
        }
    }

    /// The keys of the node's values, in order, each once.
    pub(crate) fn keys(self, view: &View, node: NodeNo) -> SmallVec<[ValueKey; 4]> {
        let mut keys: SmallVec<[ValueKey; 4]> = self.texts(view, node).iter().map(|text| text_key(text)).collect();
        if self == Facet::Attribute {
            let attributes = view.stored_profile(node).map(|profile| profile.attributes()).unwrap_or_default();
            keys.extend(attributes.iter().map(|(name, value)| attribute_key(name, value)));
        }
        keys.sort_unstable();
        keys.dedup();
        keys
    }
}
