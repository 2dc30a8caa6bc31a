//! The one table of fields. Validation, search, erasure, rights, staleness, import and export all read it.

use super::spec::{
    Effect::{
        Availability, CodeLookUp, Company, EmailLookUp, ExternalIdLookUp, Filter, Licences, LocalNames, LoginLookUp,
        Naming, Visibility, WiderSearch,
    },
    FieldSpec, Matching,
    Privacy::{Identifying, Kept, Personal},
    Setter, ValueType, row,
};
use crate::{
    Criterion,
    NodeType::{self, Group, Person, Unit},
    Text,
    limits::{MAX_ID_BYTES, MAX_NAME_BYTES, MAX_TEXT_BYTES},
};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

const ANY: &[NodeType] = &NodeType::ALL;
const ID: ValueType = ValueType::Text { max_bytes: MAX_ID_BYTES };
const LINE: ValueType = ValueType::Text { max_bytes: MAX_NAME_BYTES };
const LONG: ValueType = ValueType::Text { max_bytes: MAX_TEXT_BYTES };
const ATTRIBUTES: FieldSpec =
    row("attributes", ANY, ValueType::Json, Personal).affects(&[Filter(Criterion::Attributes)]).optionally_private();

/// One bit for each of [`Field::ALL`].
pub(crate) type FieldBits = u64;

/// Declares [`Field`], with a variant for each row.
macro_rules! fields {
    ($($(#[$doc:meta])* $variant:ident = $spec:expr;)+) => {
        /// One field of a node. [`Field::spec`] says what it holds.
        #[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Field {
            $($(#[$doc])* $variant,)+
            /// One key of the free-form attributes.
            Attribute(Text),
        }

        impl Field {
            /// Every field but the attributes, in the order in which they sort.
            pub const ALL: &[Field] = &[$(Field::$variant),+];

            /// Its row in the table of fields.
            pub fn spec(&self) -> &'static FieldSpec {
                match self {
                    $(Field::$variant => const { &$spec },)+
                    Field::Attribute(_) => &ATTRIBUTES,
                }
            }

            /// 0 for an attribute.
            pub(crate) fn bit(&self) -> FieldBits {
                enum Place {
                    $($variant),+
                }
                match self {
                    $(Field::$variant => 1 << Place::$variant as u32,)+
                    Field::Attribute(_) => 0,
                }
            }
        }
    };
}

// A profile holds its fields in this order, so a new row goes at the end.
fields! {
    Name = row("name", ANY, ValueType::Name, Identifying).searched(Matching::Name).affects(&[Naming]);
    Order = row("order", ANY, ValueType::Number, Personal).affects(&[Availability]);
    Disabled = row("disabled", &[Unit, Person], ValueType::Flag, Kept)
        .affects(&[Visibility, Availability, LoginLookUp, EmailLookUp]);
    Kind = row("kind", &[Unit, Group], ValueType::Kind, Personal).affects(&[Company]);
    ExternalId =
        row("externalId", ANY, ValueType::Key, Identifying).searched(Matching::Text).affects(&[ExternalIdLookUp])
        .optionally_private();
    Code = row("code", &[Unit], ValueType::Key, Personal).searched(Matching::Text).affects(&[CodeLookUp]);
    Description = row("description", &[Unit, Group], LONG, Personal);
    Translations =
        row("translations", &[Unit], ValueType::Translations, Personal).searched(Matching::Name).affects(&[LocalNames]);
    Number = row("number", &[Unit], LINE, Personal);
    Logo = row("logo", &[Unit], LONG, Personal);
    Phone = row("phone", &[Unit, Person], LINE, Identifying).searched(Matching::PhoneNumber)
        .optionally_private().self_service();
    Contact = row("contact", &[Unit], LINE, Personal);
    Owner = row("owner", &[Unit], ValueType::Person, Personal);
    Email = row("email", &[Person], LINE, Identifying).searched(Matching::Text).affects(&[EmailLookUp])
        .optionally_private();
    Mobile = row("mobile", &[Person], LINE, Identifying).searched(Matching::PhoneNumber)
        .optionally_private().self_service();
    Location = row("location", &[Person], LINE, Personal).affects(&[Filter(Criterion::Location), WiderSearch])
        .optionally_private().self_service();
    Avatar = row("avatar", &[Person], LONG, Personal).optionally_private().self_service();
    Tags = row("tags", &[Person], ValueType::Tags, Personal).affects(&[Filter(Criterion::Tag), WiderSearch])
        .optionally_private();
    External = row("external", &[Person], ValueType::Flag, Personal).affects(&[Filter(Criterion::External)]);
    StandIn = row("standIn", &[Person], ValueType::Person, Kept).affects(&[Availability]).self_service();
    Service = row("service", &[Group], LINE, Personal).affects(&[Licences]);
    /// The id of the source that the node came from. Unset when it was written by hand.
    Source = row("source", ANY, ID, Kept).set_by(Setter::Origin);
    /// The node's stable id in that source.
    SourceId = row("sourceId", ANY, LINE, Identifying).set_by(Setter::Origin);
    /// Set while the node is disabled because it left its source, a full file or the company.
    Departed = row("departed", ANY, ValueType::Flag, Kept).set_by(Setter::Internal);
    /// What a person signs in as. Unique among enabled people, ignoring case.
    Login = row("login", &[Person], ValueType::Key, Identifying).searched(Matching::Text).affects(&[LoginLookUp])
        .optionally_private();
    /// Set when a file or a source gave a person a login beside their id, so that tokens with the id still find them.
    SignsInById = row("signsInById", &[Person], ValueType::Flag, Kept).set_by(Setter::Internal);
}

impl Field {
    /// The field's name, such as `externalId` or `attributes.costCentre`.
    pub fn name(&self) -> Cow<'static, str> {
        match self {
            Field::Attribute(key) => format!("{}.{key}", self.spec().name).into(),
            named => named.spec().name.into(),
        }
    }

    /// Whether nodes of that type have this field.
    pub fn belongs_to(&self, node_type: NodeType) -> bool {
        self.spec().node_types.contains(&node_type)
    }

    /// Whether an erasure destroys this field of a person. The others keep past headcounts and links right.
    pub fn is_personal(&self) -> bool {
        self.spec().privacy != Kept
    }

    /// The fields that callers and files give, without the attributes.
    pub fn given() -> impl Iterator<Item = &'static Field> {
        Field::ALL.iter().filter(|field| field.spec().is_given())
    }
}
