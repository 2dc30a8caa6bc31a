//! Which answers some commits changed, so that a client's cache drops those and no others.

mod commit;
mod derived;
mod marks;

use crate::{Text, View};
use marks::Marks;

/// Past this many objects of one type, the whole type is named.
const MOST_NAMED: usize = 5000;
/// Past this much work, counted in commits and in objects compared, everything is named.
const MOST_WORK: usize = 50_000;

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

    /// Every answer of the subject that can go stale, by its name in the API.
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

/// Answers that a cache must drop.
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

/// Every answer that one of the commits after `before` and up to `after` changed.
///
/// It is not the net difference: a client may have read a value in between that a later commit changed back.
/// Without `name_removed`, an object that is gone in `after` is not named, and its whole type is instead.
pub fn stale_between(before: &View, after: &View, name_removed: bool) -> Vec<Stale> {
    let mut marks = Marks::default();
    if after.stamp.saturating_sub(before.stamp) as usize > MOST_WORK / commit::WORK {
        return Stale::everything();
    }
    for stamp in before.stamp..after.stamp {
        if commit::mark_commit(&after.at_stamp(stamp), &after.at_stamp(stamp + 1), &mut marks).is_break() {
            return Stale::everything();
        }
    }
    marks.into_stale(|subject, id| name_removed || holds(after, subject, id))
}

fn holds(view: &View, subject: Subject, id: &str) -> bool {
    match subject {
        Subject::Root => true,
        Subject::Unit => view.find(crate::NodeType::Unit, id).is_some(),
        Subject::Person => view.find(crate::NodeType::Person, id).is_some(),
        Subject::Group => view.find(crate::NodeType::Group, id).is_some(),
        Subject::ReviewerTable => view.find_table(id).is_some(),
        Subject::Site => view.find_site(id).is_some(),
    }
}
