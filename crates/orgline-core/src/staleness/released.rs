//! The first release's form of [`Changed`], kept for the programs that were written against it.
//!
//! It has the field names of that release's API, and never gains one. Orgline itself uses only the names of the types.

use super::{Aspect, Changed, Criterion, Subject, changed_between};
use crate::{Text, View};

impl Subject {
    /// The name of its type in the API.
    pub fn type_name(self) -> &'static str {
        match self {
            Subject::Root => "Query",
            Subject::Unit => "Unit",
            Subject::Person => "Person",
            Subject::Group => "Group",
            Subject::ReviewerTable => "ReviewerTable",
            Subject::Site => "Site",
        }
    }

    /// Every answer of the subject that can go stale, by its name in the API of the first release.
    #[rustfmt::skip]
    pub fn fields(self) -> &'static [&'static str] {
        match self {
            Subject::Root => &[
                "revision", "hash", "asOf", "commit", "history", "diff", "export", "organizations", "unit", "unitByCode",
                "unitByExternalId", "unitByPath", "units", "person", "personByExternalId", "people", "topManagers",
                "group", "groupByExternalId", "groups", "nodes", "search", "reviewerTable", "reviewerTables", "review",
                "peopleWhoCan", "site", "sites",
            ],
            Subject::Unit => &[
                "name", "order", "externalId", "attributes", "origin", "updatedAt", "resources", "grants", "kind", "code",
                "description", "translations", "number", "logo", "phone", "contact", "owner", "disabled", "isRoot",
                "depth", "parent", "ancestors", "namePath", "organization", "company", "children", "descendants",
                "groups", "members", "memberCount", "chiefs",
            ],
            Subject::Person => &[
                "name", "order", "externalId", "attributes", "origin", "updatedAt", "resources", "grants", "email",
                "mobile", "phone", "location", "avatar", "tags", "pinyin", "initials", "external", "disabled",
                "memberships", "primaryUnit", "groups", "flatGroups", "principals", "isIn", "why", "licensedServices",
                "superiors", "subordinates", "colleagues", "reportingLine", "standIn", "can",
            ],
            Subject::Group => &[
                "name", "order", "externalId", "attributes", "origin", "updatedAt", "resources", "grants", "kind",
                "description", "unit", "service", "entries", "members", "memberCount",
            ],
            Subject::ReviewerTable => &["name", "rules"],
            Subject::Site => &["title", "url"],
        }
    }
}

/// Answers that a cache must drop, in the words of the first release. [`Changed`] has what was added since.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stale {
    pub subject: Subject,
    /// `None` for the root, or for every object of the subject.
    pub id: Option<Text>,
    /// Empty for the whole object.
    pub fields: Vec<&'static str>,
}

impl Stale {
    /// Every answer there is.
    pub fn everything() -> Vec<Stale> {
        Subject::ALL.iter().map(|&subject| Stale { subject, id: None, fields: Vec::new() }).collect()
    }

    /// What [`changed_between`] gave, with one entry for each object, and without what the first release had no word for.
    pub fn all_of(changes: &[Changed]) -> Vec<Stale> {
        let objects = changes.chunk_by(|one, other| (one.subject, &one.id) == (other.subject, &other.id));
        objects.filter_map(Stale::of_object).collect()
    }

    fn of_object(changes: &[Changed]) -> Option<Stale> {
        let Changed { subject, id, .. } = changes.first()?;
        let is_changed = |name: &&str| changes.iter().any(|changed| changed.is_released() && changed.names(name));
        let fields: Vec<&str> = subject.fields().iter().copied().filter(is_changed).collect();
        let is_whole = changes.iter().any(Changed::is_whole);
        (is_whole || !fields.is_empty()).then(|| Stale { subject: *subject, id: id.clone(), fields })
    }
}

impl Changed {
    /// Whether the first release could ask for what this names. Of a node's lists it could only choose the depth.
    fn is_released(&self) -> bool {
        self.subject == Subject::Root || self.only.is_empty() || self.only.contains(&Criterion::Depth)
    }

    fn names(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.spec().name == name)
            || aspects_behind(self.subject, name).iter().any(|aspect| self.aspects.contains(aspect))
    }
}

/// As [`changed_between`], in the words of the first release.
pub fn stale_between(before: &View, after: &View, name_removed: bool) -> Vec<Stale> {
    Stale::all_of(&changed_between(before, after, name_removed))
}

/// What one of [`Subject::fields`] is worked out from. Nothing for a node's own field.
fn aspects_behind(subject: Subject, name: &str) -> &'static [Aspect] {
    use Aspect::*;
    #[rustfmt::skip]
    const BEHIND: &[(&str, &[Aspect])] = &[
        ("revision", &[Log]), ("hash", &[Log]), ("asOf", &[Log]), ("commit", &[Log]), ("history", &[Log]),
        ("diff", &[Log]), ("export", &[Contents]), ("organizations", &[RootList]), ("unitByCode", &[UnitCodes]),
        ("unitByExternalId", &[UnitExternalIds]), ("unitByPath", &[UnitPaths]), ("units", &[UnitList]),
        ("person", &[PersonIds]), ("personByExternalId", &[PersonExternalIds]), ("people", &[PersonList]),
        ("topManagers", &[TopManagers]), ("group", &[GroupIds]), ("groupByExternalId", &[GroupExternalIds]),
        ("nodes", &[UnitIds, PersonIds, GroupIds]), ("search", &[Matches]), ("reviewerTable", &[ReviewerTables]),
        ("reviewerTables", &[ReviewerTables]), ("review", &[Reviews]), ("peopleWhoCan", &[Access]), ("site", &[Sites]),
        ("sites", &[Sites]), ("attributes", &[Attributes]), ("origin", &[Origin]), ("updatedAt", &[UpdateTime]),
        ("resources", &[Resources]), ("grants", &[Grants]), ("isRoot", &[Rootness]), ("depth", &[Depth]),
        ("parent", &[Parent]), ("ancestors", &[Ancestors]), ("namePath", &[Path]), ("organization", &[Root]),
        ("company", &[Company]), ("children", &[Children]), ("descendants", &[Descendants]), ("members", &[Members]),
        ("memberCount", &[Headcount]), ("chiefs", &[Chiefs]), ("pinyin", &[Pinyin]), ("initials", &[Initials]),
        ("memberships", &[Seats]), ("primaryUnit", &[PrimaryUnit]), ("flatGroups", &[OrderedReach]),
        ("principals", &[Principals]), ("isIn", &[Reach]), ("why", &[Routes]), ("licensedServices", &[Licences]),
        ("superiors", &[Superiors]), ("subordinates", &[Subordinates]), ("colleagues", &[Colleagues]),
        ("reportingLine", &[ReportingLine]), ("can", &[Permissions]), ("entries", &[Entries]), ("rules", &[Rules]),
        ("groups", &[GroupList, KeptGroups, DirectGroups]), ("name", &[Label]), ("title", &[Label]), ("url", &[Address]),
    ];
    match name {
        "unit" if subject == Subject::Root => &[UnitIds],
        "unit" => &[Parent],
        name => BEHIND.iter().find(|(known, _)| *known == name).map_or(&[], |(_, aspects)| aspects),
    }
}
