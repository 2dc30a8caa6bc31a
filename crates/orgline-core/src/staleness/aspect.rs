//! The things about a directory, a node or a fact that a commit can change.

use crate::{Field, Text};

/// What holds answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Subject {
    /// The look-ups and lists of the directory itself.
    Root,
    Unit,
    Person,
    Group,
    ReviewerTable,
    Site,
}

impl Subject {
    /// Every subject.
    pub const ALL: &[Subject] =
        &[Subject::Root, Subject::Unit, Subject::Person, Subject::Group, Subject::ReviewerTable, Subject::Site];
}

/// Declares an enum, and the list of its variants.
macro_rules! listed {
    ($(#[$about:meta])* $name:ident: $($(#[$doc:meta])* $variant:ident,)+) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$doc])* $variant,)+
        }

        impl $name {
            /// Every one, in order.
            pub const ALL: &[$name] = &[$($name::$variant),+];
        }
    };
}

listed! {
    /// Something that is known of a [`Subject`], other than a node's own [`Field`]s.
    Aspect:
    // Of the directory.
    /// Its end has moved.
    Log,
    /// Any node, link or fact.
    Contents,
    /// Which unit has which id.
    UnitIds,
    PersonIds,
    GroupIds,
    /// Which unit has which external id.
    UnitExternalIds,
    PersonExternalIds,
    GroupExternalIds,
    /// Which unit has which code.
    UnitCodes,
    /// Which unit lies at which path of names.
    UnitPaths,
    /// The list of root units.
    RootList,
    UnitList,
    PersonList,
    GroupList,
    /// The tops of the reporting lines.
    TopManagers,
    /// What a search finds.
    Matches,
    /// Who reviews whom.
    Reviews,
    /// Who may use a resource.
    Access,
    /// Which reviewer tables there are.
    ReviewerTables,
    /// Which sites there are.
    Sites,

    // Of any node.
    Attributes,
    /// The source that it came from.
    Origin,
    /// When it last changed.
    UpdateTime,
    /// What was granted to it or to anything that it inherits from.
    Resources,
    /// What was granted to it itself.
    Grants,

    // Of a unit or a group.
    /// A unit's parent, or the unit that a group is kept in.
    Parent,
    /// Whether a unit is a root.
    Rootness,
    Depth,
    Ancestors,
    /// The names from its root down to a unit.
    Path,
    /// The root above a unit.
    Root,
    /// The nearest company at or above a unit.
    Company,
    Children,
    Descendants,
    /// The groups kept in a unit.
    KeptGroups,
    /// What a group lists.
    Entries,
    /// The people in it, directly or at any depth.
    Members,
    /// How many they are.
    Headcount,
    Chiefs,

    // Of a person.
    /// Their name in Latin letters.
    Pinyin,
    Initials,
    Seats,
    PrimaryUnit,
    /// The groups that list them.
    DirectGroups,
    /// The units and groups that they reach, in order.
    OrderedReach,
    /// The keys that access lists know them by.
    Principals,
    /// The units and groups that they count as being in, which is none while they are disabled.
    Reach,
    /// The chains by which they reach those.
    Routes,
    Licences,
    Superiors,
    Subordinates,
    Colleagues,
    ReportingLine,
    /// What they may do.
    Permissions,

    // Of a reviewer table or a site.
    /// A table's name, or a site's title.
    Label,
    /// A table's rules.
    Rules,
    /// A site's address.
    Address,

    // New ones come last, because programs can see the number of each.
    /// Of the directory: who signs in as what.
    Logins,
    /// Of the directory: who has which address.
    Emails,
    /// Of a person: their title in their primary unit.
    JobTitle,
    /// Of a person: the nearest enabled one in their line.
    Manager,
    /// Of a person: those whose manager they are, in any order.
    Reports,
    /// Of a person: everyone above them, by solid and dotted lines.
    Above,
    /// Of a unit: its name in each language.
    LocalName,
    /// Of a person: when their stand-in ends.
    StandInEnd,
    /// Of a group: when each of its entries ends.
    EntryEnds,
    /// Of the directory: which fields are private.
    PrivateFields,
}

listed! {
    /// Something that a question may use, and that makes its answer depend on more.
    Criterion:
    /// Sorted by name.
    NameOrder,
    /// Sorted by the time of update.
    UpdateOrder,
    // The parts of a filter.
    UpdatedSince,
    Text,
    /// People in a unit or a group, or below a person.
    In,
    /// Units or groups in a subtree.
    Under,
    JobTitle,
    Location,
    Tag,
    Attributes,
    External,
    HasManager,
    /// Members or subordinates at any depth.
    Depth,
    /// A search within a unit.
    SearchScope,
    /// A search that also matches titles, locations, tags or paths.
    WiderSearch,
    /// Names in some language.
    Locale,
}

/// What some commits changed of one object, of every object of a subject, or of the directory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changed {
    pub subject: Subject,
    /// `None` for the root, or for every object of the subject.
    pub id: Option<Text>,
    /// Of the fields that callers give.
    pub fields: Vec<Field>,
    pub aspects: Vec<Aspect>,
    /// Unless this is empty, the aspects changed only for questions that use one of these. So an object can have several.
    pub only: Vec<Criterion>,
}

impl Changed {
    /// Whether anything about it may have changed, as when it is gone. No field or aspect is listed then.
    pub fn is_whole(&self) -> bool {
        self.fields.is_empty() && self.aspects.is_empty()
    }

    /// Every object of every subject, whole.
    pub fn everything() -> Vec<Changed> {
        let whole = |&subject| Changed { subject, id: None, fields: Vec::new(), aspects: Vec::new(), only: Vec::new() };
        Subject::ALL.iter().map(whole).collect()
    }
}
