//! The first release's form of [`Changed`], kept for the programs that were written against it.
//!
//! It has the field names of that release's API, and never gains one. Orgline itself uses only the names of the types.

use super::{Aspect, Changed, Subject, changed_between};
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
}

impl Changed {
    /// The same in the words of the first release. `None` if that had no word for any of it.
    pub fn to_stale(&self) -> Option<Stale> {
        let is_changed = |name: &&str| {
            self.fields.iter().any(|field| field.spec().name == *name)
                || aspects_behind(self.subject, name).iter().any(|aspect| self.aspects.contains(aspect))
        };
        let fields: Vec<&str> = self.subject.fields().iter().copied().filter(is_changed).collect();
        (self.is_whole() || !fields.is_empty()).then(|| Stale { subject: self.subject, id: self.id.clone(), fields })
    }
}

/// As [`changed_between`], in the words of the first release.
pub fn stale_between(before: &View, after: &View, name_removed: bool) -> Vec<Stale> {
    changed_between(before, after, name_removed).iter().filter_map(Changed::to_stale).collect()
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
        ("groups", &[GroupList, KeptGroups, DirectGroups]), ("name", &[Label, LocalName]), ("title", &[Label]), ("url", &[Address]),
    ];
    match name {
        "unit" if subject == Subject::Root => &[UnitIds],
        "unit" => &[Parent],
        name => BEHIND.iter().find(|(known, _)| *known == name).map_or(&[], |(_, aspects)| aspects),
    }
}
