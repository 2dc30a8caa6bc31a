//! A node's own fields.

use crate::{Field, NodeNo, Text};
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};
use std::sync::Arc;

/// A root is always a company.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum UnitKind {
    Company,
    Department,
}

/// Role and licence groups are policy: changing them takes [`Rights::policy`](crate::Rights).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum GroupKind {
    Group,
    Job,
    Role,
    License,
}

/// A unit's name and description in one language.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Translation {
    pub locale: String,
    pub name: Option<String>,
    pub description: Option<String>,
}

/// What a field holds. A false flag and an empty list are never held: the field is unset.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    Text(Text),
    Number(f64),
    Flag,
    Node(NodeNo),
    UnitKind(UnitKind),
    GroupKind(GroupKind),
    Tags(Arc<[Text]>),
    Translations(Arc<[Translation]>),
    /// Serialised JSON with sorted keys, never `null`.
    Json(Text),
}

impl Value {
    /// The text of a [`Value::Text`].
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn as_node(&self) -> Option<NodeNo> {
        if let Value::Node(node) = self { Some(*node) } else { None }
    }

    /// The texts that a node is known by through this value.
    pub(crate) fn texts(&self) -> SmallVec<[&str; 2]> {
        match self {
            Value::Text(text) => smallvec![&**text],
            Value::Tags(tags) => tags.iter().map(|tag| &**tag).collect(),
            Value::Translations(all) => all.iter().filter_map(|translation| translation.name.as_deref()).collect(),
            Value::Number(_)
            | Value::Flag
            | Value::Node(_)
            | Value::UnitKind(_)
            | Value::GroupKind(_)
            | Value::Json(_) => SmallVec::new(),
        }
    }
}

/// One field before and after a change. `None` is unset.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldChange {
    pub field: Field,
    pub before: Option<Value>,
    pub after: Option<Value>,
}

/// A node's id and own fields at one revision.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    id: Text,
    /// Also among the fields. Nearly every answer shows it, so it is spared a look-up.
    name: Text,
    /// Sorted by field, each once.
    fields: Box<[(Field, Value)]>,
}

impl Profile {
    /// A profile with these fields. Of a field given twice, the first counts.
    pub fn new(id: Text, mut fields: Vec<(Field, Value)>) -> Profile {
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        fields.dedup_by(|a, b| a.0 == b.0);
        let name = match fields.first() {
            Some((Field::Name, Value::Text(name))) => name.clone(),
            _ => id.clone(),
        };
        Profile { id, name, fields: fields.into() }
    }

    /// What stands for an erased person: the id `erased-N`, a neutral name, and the `kept` fields that are not personal.
    pub fn placeholder(person: NodeNo, mut kept: Vec<(Field, Value)>) -> Profile {
        kept.retain(|(field, _)| !field.is_personal());
        kept.push((Field::Name, Value::Text("Erased person".into())));
        Profile::new(format!("{ERASED_PREFIX}{}", person.serial()).into(), kept)
    }

    /// The id that callers use.
    pub fn id(&self) -> &str {
        &self.id
    }

    pub(crate) fn shared_id(&self) -> &Text {
        &self.id
    }

    /// The people that its fields name.
    pub(crate) fn references(&self) -> impl Iterator<Item = NodeNo> + use<> {
        self.node(&Field::Owner).into_iter().chain(self.node(&Field::StandIn))
    }

    /// Never empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Every field that is set, in a fixed order.
    pub fn fields(&self) -> &[(Field, Value)] {
        &self.fields
    }

    /// The field's value, if it is set.
    pub fn get(&self, field: &Field) -> Option<&Value> {
        self.fields.binary_search_by(|(held, _)| held.cmp(field)).ok().map(|at| &self.fields[at].1)
    }

    /// The value of a text field.
    pub fn text(&self, field: &Field) -> Option<&str> {
        self.get(field)?.as_text()
    }

    /// The value of a flag.
    pub fn flag(&self, field: &Field) -> bool {
        self.get(field).is_some()
    }

    /// The person that [`Field::Owner`] or [`Field::StandIn`] names.
    pub fn node(&self, field: &Field) -> Option<NodeNo> {
        self.get(field)?.as_node()
    }

    /// Its sort position.
    pub fn order(&self) -> Option<f64> {
        match self.get(&Field::Order)? {
            Value::Number(order) => Some(*order),
            _ => None,
        }
    }

    /// Whether it is left out of lists and counts.
    pub fn disabled(&self) -> bool {
        self.flag(&Field::Disabled)
    }

    /// A unit's kind.
    pub fn unit_kind(&self) -> UnitKind {
        match self.get(&Field::Kind) {
            Some(Value::UnitKind(kind)) => *kind,
            _ => UnitKind::Department,
        }
    }

    /// A group's kind.
    pub fn group_kind(&self) -> GroupKind {
        match self.get(&Field::Kind) {
            Some(Value::GroupKind(kind)) => *kind,
            _ => GroupKind::Group,
        }
    }

    /// A person's tags.
    pub fn tags(&self) -> &[Text] {
        match self.get(&Field::Tags) {
            Some(Value::Tags(tags)) => tags,
            _ => &[],
        }
    }

    /// A unit's translations.
    pub fn translations(&self) -> &[Translation] {
        match self.get(&Field::Translations) {
            Some(Value::Translations(translations)) => translations,
            _ => &[],
        }
    }

    /// The free-form fields.
    pub fn attributes(&self) -> serde_json::Map<String, serde_json::Value> {
        let parsed = |(field, value): &(Field, Value)| match (field, value) {
            (Field::Attribute(key), Value::Json(json)) => Some((key.to_string(), serde_json::from_str(json).ok()?)),
            _ => None,
        };
        self.fields.iter().filter_map(parsed).collect()
    }

    /// The fields in which `after` differs from this profile.
    pub(crate) fn changes_to(&self, after: &Profile) -> Vec<FieldChange> {
        let added = after.fields.iter().filter(|(field, _)| self.get(field).is_none());
        let mut changes: Vec<FieldChange> = (self.fields.iter().chain(added))
            .filter(|(field, _)| self.get(field) != after.get(field))
            .map(|(field, _)| FieldChange {
                field: field.clone(),
                before: self.get(field).cloned(),
                after: after.get(field).cloned(),
            })
            .collect();
        changes.sort_by(|a, b| a.field.cmp(&b.field));
        changes
    }

    pub(crate) fn changed(&self, changes: &[FieldChange]) -> Profile {
        let mut touched: SmallVec<[&Field; 8]> = changes.iter().map(|change| &change.field).collect();
        touched.sort_unstable();
        let set = changes.iter().filter_map(|change| Some((change.field.clone(), change.after.clone()?)));
        let kept = self.fields.iter().filter(|(field, _)| touched.binary_search(&field).is_err()).cloned();
        Profile::new(self.id.clone(), set.chain(kept).collect())
    }
}

const ERASED_PREFIX: &str = "erased-";

/// Whether it is `erased-N`.
pub(crate) fn is_placeholder_id(id: &str) -> bool {
    id.strip_prefix(ERASED_PREFIX).is_some_and(|rest| rest.parse::<u32>().is_ok())
}
