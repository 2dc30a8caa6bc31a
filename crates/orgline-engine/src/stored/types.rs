//! Events as they are stored. bincode goes by position: never reorder or remove anything here, and only append
//! variants. The golden bytes in the tests pin each one.
//!
//! Nodes are their numbers. Personal data is not in an event but in that person's attachment, which holds a
//! `(id, fields)` pair for each [`Profile::Person`], a [`Change`] for each [`Edit::Personal`] and a string for each
//! titled [`Seat`], in the order in which the events call for them.

use bincode::{BorrowDecode, Encode};

pub(super) type Node = u32;

/// Refuses a write that holds a variant of one of the core's open enums which has no place here.
pub(super) fn no_stored_form(what: &str) -> orgline_log::Error {
    orgline_log::Error::Invalid(format!("this kind of {what} has no stored form"))
}

#[derive(Encode, BorrowDecode)]
pub(super) enum Event<'a> {
    NodeAdded {
        node: Node,
        profile: Profile<'a>,
        parent: Option<Node>,
    },
    NodeUpdated {
        node: Node,
        edits: Vec<Edit<'a>>,
    },
    NodeMoved {
        node: Node,
        from: Option<Node>,
        to: Option<Node>,
    },
    NodeRemoved {
        node: Node,
        profile: Profile<'a>,
        parent: Option<Node>,
    },
    MembersAdded {
        unit: Node,
        members: Vec<(Node, Seat<'a>)>,
    },
    MembersRemoved {
        unit: Node,
        members: Vec<(Node, Seat<'a>)>,
    },
    MembershipUpdated {
        person: Node,
        unit: Node,
        before: Seat<'a>,
        after: Seat<'a>,
    },
    EntriesAdded {
        group: Node,
        entries: Vec<Link<'a>>,
    },
    EntriesRemoved {
        group: Node,
        entries: Vec<Link<'a>>,
    },
    RelationSet {
        person: Node,
        relation: Relation,
        before: Vec<Link<'a>>,
        after: Vec<Link<'a>>,
    },
    ReviewerTableSet {
        number: u32,
        before: Option<ReviewerTable<'a>>,
        after: Option<ReviewerTable<'a>>,
    },
    GrantSet {
        number: u32,
        before: Option<Grant<'a>>,
        after: Option<Grant<'a>>,
    },
    SiteSet {
        number: u32,
        before: Option<Site<'a>>,
        after: Option<Site<'a>>,
    },
    /// Its payload is the commit's next notice attachment.
    NoticePublished {
        to: Node,
    },
    PersonErased {
        person: Node,
        tombstones: Vec<u64>,
    },
    MergeSet {
        node: Node,
        into: Node,
        merged: bool,
    },
    /// No event, but when the commit became true. It comes first, and only if that was before the commit's time.
    EffectiveAt(i64),
    /// The two sides are times.
    ExpirySet {
        number: u32,
        link: LinkRef<'a>,
        before: Option<i64>,
        after: Option<i64>,
    },
    PrivateFieldsSet {
        before: Vec<Field<'a>>,
        after: Vec<Field<'a>>,
    },
}

#[derive(Encode, BorrowDecode)]
pub(super) enum LinkRef<'a> {
    Membership { person: Node, unit: Node },
    Entry { group: Node, entry: Node },
    Grant { holder: Node, namespace: &'a str, resource: &'a str },
    StandIn { person: Node },
}

pub(super) type Fields<'a> = Vec<(Field<'a>, Value<'a>)>;

#[derive(Encode, BorrowDecode)]
pub(super) enum Profile<'a> {
    Open {
        id: &'a str,
        fields: Fields<'a>,
    },
    /// Only the fields that outlast an erasure.
    Person {
        kept: Fields<'a>,
    },
}

#[derive(Encode, BorrowDecode)]
pub(super) enum Edit<'a> {
    Open(Change<'a>),
    Personal,
}

#[derive(Encode, BorrowDecode)]
pub(super) struct Change<'a> {
    pub(super) field: Field<'a>,
    pub(super) before: Option<Value<'a>>,
    pub(super) after: Option<Value<'a>>,
}

#[derive(Encode, BorrowDecode)]
pub(super) enum Value<'a> {
    Text(&'a str),
    Number(f64),
    Flag,
    Node(Node),
    UnitKind(UnitKind),
    GroupKind(GroupKind),
    Tags(Vec<&'a str>),
    /// Locale, name and description.
    Translations(Vec<(&'a str, Option<&'a str>, Option<&'a str>)>),
    Json(&'a str),
}

#[derive(Encode, BorrowDecode)]
pub(super) struct Seat<'a> {
    pub(super) seniority: u32,
    pub(super) titled: bool,
    pub(super) chief: bool,
    pub(super) pinned: bool,
    pub(super) origin: Option<&'a str>,
}

/// A node, and the source that the link came from.
pub(super) type Link<'a> = (Node, Option<&'a str>);

#[derive(Encode, BorrowDecode)]
pub(super) struct ReviewerTable<'a> {
    pub(super) id: &'a str,
    pub(super) name: &'a str,
    pub(super) rules: Vec<ReviewerRule<'a>>,
}

#[derive(Encode, BorrowDecode)]
pub(super) struct ReviewerRule<'a> {
    pub(super) step: Option<&'a str>,
    pub(super) covers: Vec<Node>,
    pub(super) reviewers: Vec<ReviewerSource>,
}

#[derive(Encode, bincode::Decode)]
pub(super) enum ReviewerSource {
    Person(Node),
    Group(Node),
    Superior(u32),
    Chief(u32),
    Manager(u32),
}

#[derive(Encode, BorrowDecode)]
pub(super) struct Grant<'a> {
    pub(super) holder: Node,
    pub(super) namespace: &'a str,
    pub(super) resource: &'a str,
    pub(super) resource_type: ResourceType,
    pub(super) actions: Vec<&'a str>,
    pub(super) inherit: bool,
}

/// Id, title and URL.
pub(super) type Site<'a> = (&'a str, &'a str, &'a str);

/// Declares stored enums whose variants have the names of the core's, with conversions that must cover both.
macro_rules! mirrored {
    ($($name:ident { $($variant:ident)+ })+) => {$(
        #[derive(Encode, bincode::Decode)]
        pub(super) enum $name {
            $($variant),+
        }

        impl From<orgline_core::$name> for $name {
            fn from(value: orgline_core::$name) -> $name {
                match value {
                    $(orgline_core::$name::$variant => $name::$variant),+
                }
            }
        }

        impl From<$name> for orgline_core::$name {
            fn from(value: $name) -> orgline_core::$name {
                match value {
                    $($name::$variant => orgline_core::$name::$variant),+
                }
            }
        }
    )+};
}

mirrored! {
    UnitKind { Company Department }
    GroupKind { Group Job Role License }
    Relation { Superior Colleague }
    ResourceType { Data Api Menu Button Ui }
}

/// Declares [`Field`], whose first variant carries a key, and its conversions.
macro_rules! fields {
    ($($variant:ident)+) => {
        #[derive(Encode, BorrowDecode)]
        pub(super) enum Field<'a> {
            Attribute(&'a str),
            $($variant),+
        }

        const _: () = assert!(
            [$(stringify!($variant)),+].len() == orgline_core::Field::ALL.len(),
            "a field has no stored form: add it at the end of the list below",
        );

        impl<'a> Field<'a> {
            pub(super) fn of(field: &'a orgline_core::Field) -> orgline_log::Result<Field<'a>> {
                match field {
                    orgline_core::Field::Attribute(key) => Ok(Field::Attribute(key)),
                    $(orgline_core::Field::$variant => Ok(Field::$variant),)+
                    _ => Err(no_stored_form("field")),
                }
            }

            pub(super) fn load(self, text: impl FnOnce(&str) -> orgline_core::Text) -> orgline_core::Field {
                match self {
                    Field::Attribute(key) => orgline_core::Field::Attribute(text(key)),
                    $(Field::$variant => orgline_core::Field::$variant),+
                }
            }
        }
    };
}

fields! {
    Name Order Disabled Kind ExternalId Code Description Translations Number Logo Phone Contact Owner
    Email Mobile Location Avatar Tags External StandIn Service Source SourceId Departed
    Login SignsInById
}
