//! What callers ask for. Nodes are named by their ids.
//!
//! Plans are stored in the serialised form of these types, so a new part of one must have a default.

use crate::{Field, GroupKind, NodeRef, NodeType, ResourceType, ReviewerSource, Time, Translation, UnitKind};
use serde::{Deserialize, Deserializer, Serialize};

/// A new value for a field, as a caller gives it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Input {
    /// Unsets the field.
    Null,
    Text(String),
    Number(f64),
    Flag(bool),
    /// The id of a person, for [`Field::Owner`] and [`Field::StandIn`].
    Person(String),
    UnitKind(UnitKind),
    GroupKind(GroupKind),
    Tags(Vec<String>),
    Translations(Vec<Translation>),
    /// For [`Field::Attribute`]. JSON's null unsets the key.
    Json(serde_json::Value),
}

/// The fields that a command sets. What it does not mention stays.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Fields {
    /// Applied in order, so of a field given twice the last counts.
    pub set: Vec<(Field, Input)>,
    /// Unsets every attribute that `set` does not give.
    pub clear_attributes: bool,
}

impl Fields {
    /// Just a name.
    pub fn named(name: impl Into<String>) -> Fields {
        Fields::default().with(Field::Name, Input::Text(name.into()))
    }

    /// These fields and one more.
    pub fn with(mut self, field: Field, input: Input) -> Fields {
        self.set.push((field, input));
        self
    }

    /// Merges an `attributes` argument: an object sets its keys, and null clears them all.
    pub fn merge_attributes(&mut self, attributes: serde_json::Value) -> Result<(), crate::Refusal> {
        match attributes {
            serde_json::Value::Null => self.clear_attributes = true,
            serde_json::Value::Object(keys) => {
                self.set
                    .extend(keys.into_iter().map(|(key, value)| (Field::Attribute(key.into()), Input::Json(value))));
            }
            _ => return Err(crate::Refusal::invalid("attributes must be a JSON object")),
        }
        Ok(())
    }
}

/// Where a new unit goes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Parent {
    /// It starts an organisation.
    None,
    Id(String),
    /// Names from the root down.
    Path(Vec<String>),
}

/// The lists that a relation command gives. `None` leaves a list alone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Relations {
    pub superiors: Option<Vec<String>>,
    pub subordinates: Option<Vec<String>>,
    pub colleagues: Option<Vec<String>>,
}

/// One row of a reviewer table, as a caller gives it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RuleInput {
    pub step: Option<String>,
    pub covers: Vec<NodeRef>,
    pub reviewers: Vec<ReviewerSource<String>>,
}

/// One change to the directory. An `Option<Option<_>>` is `None` to leave a value and `Some(None)` to clear it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// An id is generated when none is given. `fields` must hold a name.
    CreateUnit {
        id: Option<String>,
        parent: Parent,
        fields: Fields,
    },
    UpdateUnit {
        id: String,
        fields: Fields,
    },
    /// With no parent the unit becomes a root, and so a company.
    MoveUnit {
        id: String,
        parent: Option<String>,
    },
    RemoveUnit {
        id: String,
        recursive: bool,
    },
    CreatePerson {
        id: Option<String>,
        unit: Option<String>,
        job_title: Option<String>,
        fields: Fields,
    },
    UpdatePerson {
        id: String,
        fields: Fields,
    },
    RemovePerson {
        id: String,
    },
    /// For someone who is a member already, sets what is given.
    AddMembers {
        unit: String,
        people: Vec<String>,
        #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "given")]
        job_title: Option<Option<String>>,
        chief: Option<bool>,
    },
    RemoveMembers {
        unit: String,
        people: Vec<String>,
    },
    MoveMembers {
        from: String,
        to: String,
        people: Vec<String>,
    },
    SetPrimaryUnit {
        person: String,
        unit: String,
    },
    /// The kind is [`Field::Kind`], and cannot change later.
    CreateGroup {
        id: Option<String>,
        unit: Option<String>,
        fields: Fields,
    },
    UpdateGroup {
        id: String,
        #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "given")]
        unit: Option<Option<String>>,
        fields: Fields,
    },
    RemoveGroup {
        id: String,
    },
    AddToGroup {
        group: String,
        entries: Vec<NodeRef>,
    },
    RemoveFromGroup {
        group: String,
        entries: Vec<NodeRef>,
    },
    AddRelations {
        person: String,
        relations: Relations,
    },
    RemoveRelations {
        person: String,
        relations: Relations,
    },
    SetRelations {
        person: String,
        relations: Relations,
    },
    SetReviewerTable {
        id: String,
        name: String,
        rules: Vec<RuleInput>,
    },
    RemoveReviewerTable {
        id: String,
    },
    Grant {
        to: NodeRef,
        namespace: String,
        resource: String,
        resource_type: ResourceType,
        actions: Vec<String>,
        inherit: bool,
    },
    /// Without `actions` the whole grant goes.
    Revoke {
        from: NodeRef,
        namespace: String,
        resource: String,
        actions: Option<Vec<String>>,
    },
    SetSite {
        id: String,
        title: String,
        url: String,
    },
    RemoveSite {
        id: String,
    },
    PublishNotice {
        to: NodeRef,
        payload: serde_json::Value,
    },
    /// As [`Command::CreatePerson`], with a line manager.
    CreatePersonUnder {
        superior: String,
        id: Option<String>,
        unit: Option<String>,
        job_title: Option<String>,
        fields: Fields,
    },
    /// As [`Command::Grant`], but what is `None` stays as it is. A new grant is on data, and is inherited.
    ExtendGrant {
        to: NodeRef,
        namespace: String,
        resource: String,
        resource_type: Option<ResourceType>,
        actions: Vec<String>,
        inherit: Option<bool>,
    },
    /// Disables the person, and ends their memberships, group entries, grants and reporting lines. The successor, or
    /// else their manager, takes their reports. Only a successor takes their units and their place in rules.
    OffboardPerson {
        id: String,
        successor: Option<String>,
    },
    /// `into` takes the other's links, grants and place in rules, and the fields that it lacks. The other is removed.
    MergePeople {
        from: String,
        into: String,
    },
    /// The same, with members, children and groups.
    MergeUnits {
        from: String,
        into: String,
    },
    /// That command, after which the links that it gives end by themselves at `until`, or with `None` last. It is one
    /// that adds members or entries, grants, or updates a person, whose link is their stand-in.
    Until {
        command: Box<Command>,
        until: Option<Time>,
    },
}

/// Tells a null, which clears a value, from a key that is left out.
fn given<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Option<String>>, D::Error> {
    Option::deserialize(value).map(Some)
}

impl Command {
    /// The command's name in the API and in the log, such as `moveUnit`.
    pub fn name(&self) -> &'static str {
        match self {
            Command::CreateUnit { .. } => "createUnit",
            Command::UpdateUnit { .. } => "updateUnit",
            Command::MoveUnit { .. } => "moveUnit",
            Command::RemoveUnit { .. } => "removeUnit",
            Command::CreatePerson { .. } | Command::CreatePersonUnder { .. } => "createPerson",
            Command::UpdatePerson { .. } => "updatePerson",
            Command::RemovePerson { .. } => "removePerson",
            Command::AddMembers { .. } => "addMembers",
            Command::RemoveMembers { .. } => "removeMembers",
            Command::MoveMembers { .. } => "moveMembers",
            Command::SetPrimaryUnit { .. } => "setPrimaryUnit",
            Command::CreateGroup { .. } => "createGroup",
            Command::UpdateGroup { .. } => "updateGroup",
            Command::RemoveGroup { .. } => "removeGroup",
            Command::AddToGroup { .. } => "addToGroup",
            Command::RemoveFromGroup { .. } => "removeFromGroup",
            Command::AddRelations { .. } => "addRelations",
            Command::RemoveRelations { .. } => "removeRelations",
            Command::SetRelations { .. } => "setRelations",
            Command::SetReviewerTable { .. } => "setReviewerTable",
            Command::RemoveReviewerTable { .. } => "removeReviewerTable",
            Command::Grant { .. } | Command::ExtendGrant { .. } => "grant",
            Command::Revoke { .. } => "revoke",
            Command::SetSite { .. } => "setSite",
            Command::RemoveSite { .. } => "removeSite",
            Command::PublishNotice { .. } => "publishNotice",
            Command::OffboardPerson { .. } => "offboardPerson",
            Command::MergePeople { .. } => "mergePeople",
            Command::MergeUnits { .. } => "mergeUnits",
            Command::Until { command, .. } => command.name(),
        }
    }

    /// This command, with links that end at that time, or with `None` last.
    pub fn until(self, until: Option<Time>) -> Command {
        Command::Until { command: Box::new(self), until }
    }

    /// The update that suits a node of that type.
    pub fn update(node_type: NodeType, id: String, fields: Fields) -> Command {
        match node_type {
            NodeType::Unit => Command::UpdateUnit { id, fields },
            NodeType::Person => Command::UpdatePerson { id, fields },
            NodeType::Group => Command::UpdateGroup { id, unit: None, fields },
        }
    }
}
