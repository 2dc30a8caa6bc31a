//! The parts of Orgline's own JSON document that its writer and its reader share.

use jiff::Timestamp;
use orgline_core::{Field, GroupKind, NodeRef, NodeType, ResourceType, Translation, UnitKind};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

pub(crate) const FORMAT: &str = "orgline";
pub(crate) const VERSION: u64 = 1;

/// The fields that a node has in the document, in the order written.
pub(crate) static FIELDS: LazyLock<Vec<&Field>> = LazyLock::new(|| {
    given_fields(
        "name kind code description translations number logo email mobile phone contact location avatar tags service \
         order externalId external disabled owner standIn",
    )
});

/// Every field that files hold. Those that `first` names come first and in that order, so a new one moves no other.
pub(crate) fn given_fields(first: &str) -> Vec<&'static Field> {
    let place = |field: &&Field| first.split(' ').position(|name| name == field.spec().name()).unwrap_or(usize::MAX);
    let mut fields: Vec<&Field> = Field::given().collect();
    fields.sort_by_key(place);
    fields
}

/// A field's name as a column's header and in `--map`: `externalId` is `external-id`.
pub(crate) fn column_name(field: &Field) -> String {
    let mut name = String::new();
    for letter in field.spec().name().chars() {
        if letter.is_ascii_uppercase() {
            name.push('-');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

pub(crate) const UNIT_KINDS: [(&str, UnitKind); 2] =
    [("COMPANY", UnitKind::Company), ("DEPARTMENT", UnitKind::Department)];

pub(crate) const GROUP_KINDS: [(&str, GroupKind); 4] =
    [("GROUP", GroupKind::Group), ("JOB", GroupKind::Job), ("ROLE", GroupKind::Role), ("LICENSE", GroupKind::License)];

#[derive(Serialize, Deserialize)]
#[serde(remote = "ResourceType", rename_all = "UPPERCASE")]
enum ResourceTypeName {
    Data,
    Api,
    Menu,
    Button,
    Ui,
}

/// A node as `person:ID`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Key(pub(crate) NodeRef);

impl From<Key> for String {
    fn from(key: Key) -> String {
        key.0.to_string()
    }
}

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(key: String) -> Result<Key, String> {
        let types = NodeType::ALL.map(|node_type| format!("{node_type}:ID")).join(", ");
        NodeRef::from_key(&key).map(Key).ok_or_else(|| format!("{} is none of {types}", crate::text::quote(&key)))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Seat {
    pub(crate) unit: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) job_title: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) primary: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) chief: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) until: Option<Timestamp>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ReviewerTable {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) rules: Vec<Rule>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rule {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) step: Option<String>,
    pub(crate) covers: Vec<Key>,
    pub(crate) reviewers: Vec<Reviewer>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Reviewer {
    Person(String),
    Group(String),
    Superior(u32),
    Chief(u32),
    Manager(u32),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Grant {
    pub(crate) to: Key,
    pub(crate) namespace: String,
    pub(crate) resource: String,
    #[serde(rename = "type", with = "ResourceTypeName")]
    pub(crate) resource_type: ResourceType,
    pub(crate) actions: Vec<String>,
    pub(crate) inherit: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) until: Option<Timestamp>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Site {
    pub(crate) id: String,
    pub(crate) title: String,
    pub(crate) url: String,
}

/// What a node was known by before it was merged into another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Merge {
    pub(crate) into: Key,
    pub(crate) id: String,
    pub(crate) name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) parent: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) external_id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) code: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) email: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) login: Option<String>,
}

pub(crate) fn parse_translations(json: &str) -> Result<Vec<Translation>, String> {
    #[derive(Deserialize)]
    struct Written {
        locale: String,
        name: Option<String>,
        description: Option<String>,
    }
    let written: Vec<Written> = serde_json::from_str(json)
        .map_err(|_| "translations are a JSON list of objects with a locale, and a name or a description")?;
    Ok(written
        .into_iter()
        .map(|Written { locale, name, description }| Translation { locale, name, description })
        .collect())
}
