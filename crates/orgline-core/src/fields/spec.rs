//! The columns of the table of fields.

use crate::{Criterion, NodeType};

/// What a field holds, with its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueType {
    /// Text that must not be blank.
    Name,
    /// Text that a node is looked up by, kept exactly as given. An empty one unsets the field.
    Key,
    /// Any text up to that size.
    Text { max_bytes: usize },
    /// A finite number.
    Number,
    /// Set or not.
    Flag,
    /// The kind of a unit or of a group.
    Kind,
    /// Another person.
    Person,
    /// Labels, each once.
    Tags,
    /// Names and descriptions, by locale.
    Translations,
    /// Any JSON but null.
    Json,
}

/// What the erasure of a person does with one of their fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Privacy {
    /// It stays, so that past headcounts and links stay right.
    Kept,
    /// It is destroyed.
    Personal,
    /// It is destroyed, and so is any reason, notice or report that quotes it.
    Identifying,
}

/// How a search matches a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Matching {
    /// By its letters, its pinyin and its initials. These matches rank first.
    Name,
    Text,
    /// By its digits, however they are spaced.
    PhoneNumber,
}

/// Who sets a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setter {
    Caller,
    /// A sync, to record where the node came from.
    Origin,
    /// A sync or an import, for its own use. No answer shows it.
    Internal,
}

/// The answers that are worked out from a field, beside search and the field itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// A person's pinyin, and the paths through a unit.
    Naming,
    /// The look-up of a unit by its code.
    CodeLookUp,
    /// The look-up of a node by its id in another system.
    ExternalIdLookUp,
    /// The look-up of a person by what they sign in as.
    LoginLookUp,
    /// The look-up of a person by their address.
    EmailLookUp,
    /// The company of the units below a unit.
    Company,
    /// The licensed services of a group's members.
    Licences,
    /// Whether searches find the node.
    Visibility,
    /// Whether a person reviews and manages, and in which order they are listed as such.
    Availability,
    /// The lists that are filtered by it.
    Filter(Criterion),
    /// The searches that ask to match it too.
    WiderSearch,
    /// A unit's name, and the paths through it, in some language.
    LocalNames,
}

/// One row of the table of fields.
#[derive(Debug)]
pub struct FieldSpec {
    pub(crate) name: &'static str,
    pub(crate) node_types: &'static [NodeType],
    pub(crate) value_type: ValueType,
    pub(crate) privacy: Privacy,
    pub(crate) matching: Option<Matching>,
    pub(crate) setter: Setter,
    pub(crate) effects: &'static [Effect],
    can_be_private: bool,
    is_self_service: bool,
}

/// A field that callers set, that searches pass over, and that no other answer depends on.
pub(super) const fn row(
    name: &'static str,
    node_types: &'static [NodeType],
    value_type: ValueType,
    privacy: Privacy,
) -> FieldSpec {
    FieldSpec {
        name,
        node_types,
        value_type,
        privacy,
        matching: None,
        setter: Setter::Caller,
        effects: &[],
        can_be_private: false,
        is_self_service: false,
    }
}

impl FieldSpec {
    pub(super) const fn searched(self, matching: Matching) -> FieldSpec {
        FieldSpec { matching: Some(matching), ..self }
    }

    pub(super) const fn set_by(self, setter: Setter) -> FieldSpec {
        FieldSpec { setter, ..self }
    }

    pub(super) const fn affects(self, effects: &'static [Effect]) -> FieldSpec {
        FieldSpec { effects, ..self }
    }

    pub(super) const fn optionally_private(self) -> FieldSpec {
        FieldSpec { can_be_private: true, ..self }
    }

    pub(super) const fn self_service(self) -> FieldSpec {
        FieldSpec { is_self_service: true, ..self }
    }

    /// Whether it can be hidden on people. Lists, headcounts and reviews are worked out from the others.
    pub fn can_be_private(&self) -> bool {
        self.can_be_private
    }

    /// Whether someone with the scope SELF sets it on their own person.
    pub fn is_self_service(&self) -> bool {
        self.is_self_service
    }

    /// Its name in exports and in history. That of an attribute is `attributes`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it holds.
    pub fn value_type(&self) -> ValueType {
        self.value_type
    }

    /// Whether callers and files give it, and exports hold it. The others are the bookkeeping of syncs.
    pub fn is_given(&self) -> bool {
        self.setter == Setter::Caller
    }

    /// Whether a search finds a node by it.
    pub fn is_searched(&self) -> bool {
        self.matching.is_some()
    }
}
