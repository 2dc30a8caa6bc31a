//! Which fields of the schema go stale when the core says that something has changed.
#![deny(clippy::wildcard_enum_match_arm)]

use orgline_core::{Aspect, Changed, Criterion, Field, NodeType, Subject};

/// Each once. Empty for the whole object.
pub(super) fn stale_fields(changed: &Changed) -> Vec<&'static str> {
    names(changed.subject, changed.fields.iter(), &changed.aspects)
}

/// The arguments of which a call must use one to be stale. `None` for every call.
pub(super) fn stale_arguments(changed: &Changed) -> Option<Vec<&'static str>> {
    let arguments: Option<Vec<_>> = changed.only.iter().map(|&criterion| asked_by(criterion)).collect();
    Some(arguments?.concat()).filter(|arguments| !arguments.is_empty())
}

/// `None` for a criterion that the schema does not know, so that every call counts as using it.
fn asked_by(criterion: Criterion) -> Option<&'static [&'static str]> {
    Some(match criterion {
        Criterion::NameOrder => &["sort:NAME", "sort:NAME_DESC"],
        Criterion::UpdateOrder => &["sort:UPDATED_ASC", "sort:UPDATED_DESC"],
        Criterion::UpdatedSince => &["filter.updatedSince"],
        Criterion::Text => &["filter.text"],
        Criterion::In => &["filter.in"],
        Criterion::Under => &["filter.under"],
        Criterion::JobTitle => &["filter.jobTitle"],
        Criterion::Location => &["filter.location"],
        Criterion::Tag => &["filter.tag"],
        Criterion::Attributes => &["filter.attributes"],
        Criterion::External => &["filter.external"],
        Criterion::HasManager => &["filter.hasManager"],
        Criterion::Depth => &["deep"],
        Criterion::SearchScope => &["under"],
        Criterion::WiderSearch => &["also"],
        Criterion::Locale => &["locale"],
        _ => return None,
    })
}

/// Every field of the subject's type that an invalidation can name.
pub fn invalidated_fields(subject: Subject) -> Vec<&'static str> {
    let node_types =
        [(Subject::Unit, NodeType::Unit), (Subject::Person, NodeType::Person), (Subject::Group, NodeType::Group)];
    let is_own =
        |field: &&Field| node_types.iter().any(|&(of, node_type)| of == subject && field.belongs_to(node_type));
    names(subject, Field::given().filter(is_own), Aspect::ALL)
}

/// A node's own field has the same name in the schema as in the table of fields.
fn names<'a>(subject: Subject, own: impl Iterator<Item = &'a Field>, aspects: &[Aspect]) -> Vec<&'static str> {
    let mut names: Vec<&str> = own.map(|field| field.spec().name()).collect();
    for &aspect in aspects {
        let (subjects, fields) = answered_by(aspect, subject);
        for field in fields.iter().filter(|_| subjects.contains(&subject)) {
            if !names.contains(field) {
                names.push(field);
            }
        }
    }
    names
}

/// The subjects that have an aspect, and the fields that answer with it.
fn answered_by(aspect: Aspect, subject: Subject) -> (&'static [Subject], &'static [&'static str]) {
    use Subject::{Group, Person, ReviewerTable, Root, Site, Unit};
    const NODES: &[Subject] = &[Unit, Person, Group];
    match aspect {
        Aspect::Log => (
            &[Root],
            &[
                "revision",
                "hash",
                "asOf",
                "commit",
                "history",
                "diff",
                "effectiveDiff",
                "turnover",
                "accessDuring",
                "membersDuring",
                "plan",
                "plans",
                "upcoming",
            ],
        ),
        Aspect::Contents => (&[Root], &["export"]),
        Aspect::UnitIds => (&[Root], &["unit", "nodes"]),
        Aspect::PersonIds => (&[Root], &["person", "nodes"]),
        Aspect::GroupIds => (&[Root], &["group", "nodes"]),
        Aspect::UnitExternalIds => (&[Root], &["unitByExternalId"]),
        Aspect::PersonExternalIds => (&[Root], &["personByExternalId", "viewer"]),
        Aspect::GroupExternalIds => (&[Root], &["groupByExternalId"]),
        Aspect::UnitCodes => (&[Root], &["unitByCode"]),
        Aspect::UnitPaths => (&[Root], &["unitByPath"]),
        Aspect::RootList => (&[Root], &["organizations"]),
        Aspect::UnitList => (&[Root], &["units"]),
        Aspect::PersonList => (&[Root], &["people"]),
        Aspect::GroupList => (&[Root], &["groups"]),
        Aspect::TopManagers => (&[Root], &["topManagers"]),
        Aspect::Matches => (&[Root], &["search"]),
        Aspect::Reviews => (&[Root], &["review"]),
        Aspect::Access => (&[Root], &["peopleWhoCan"]),
        Aspect::ReviewerTables => (&[Root], &["reviewerTable", "reviewerTables"]),
        Aspect::Sites => (&[Root], &["site", "sites"]),
        Aspect::Attributes => (NODES, &["attributes"]),
        Aspect::Origin => (NODES, &["origin"]),
        Aspect::UpdateTime => (NODES, &["updatedAt"]),
        Aspect::Resources => (NODES, &["resources"]),
        Aspect::Grants => (NODES, &["grants"]),
        Aspect::Parent if subject == Group => (&[Group], &["unit"]),
        Aspect::Parent => (&[Unit], &["parent"]),
        Aspect::Rootness => (&[Unit], &["isRoot"]),
        Aspect::Depth => (&[Unit], &["depth"]),
        Aspect::Ancestors => (&[Unit], &["ancestors"]),
        Aspect::Path => (&[Unit], &["namePath"]),
        Aspect::Root => (&[Unit], &["organization"]),
        Aspect::Company => (&[Unit], &["company"]),
        Aspect::Children => (&[Unit], &["children"]),
        Aspect::Descendants => (&[Unit], &["descendants"]),
        Aspect::KeptGroups => (&[Unit], &["groups"]),
        Aspect::Chiefs => (&[Unit], &["chiefs"]),
        Aspect::Entries => (&[Group], &["entries"]),
        Aspect::Members => (&[Unit, Group], &["members"]),
        Aspect::Headcount => (&[Unit, Group], &["memberCount"]),
        Aspect::Pinyin => (&[Person], &["pinyin"]),
        Aspect::Initials => (&[Person], &["initials"]),
        Aspect::Seats => (&[Person], &["memberships"]),
        Aspect::PrimaryUnit => (&[Person], &["primaryUnit"]),
        Aspect::DirectGroups => (&[Person], &["groups"]),
        Aspect::OrderedReach => (&[Person], &["flatGroups"]),
        Aspect::Principals => (&[Person], &["principals"]),
        Aspect::Reach => (&[Person], &["isIn"]),
        Aspect::Routes => (&[Person], &["why"]),
        Aspect::Licences => (&[Person], &["licensedServices"]),
        Aspect::Superiors => (&[Person], &["superiors"]),
        Aspect::Subordinates => (&[Person], &["subordinates"]),
        Aspect::Colleagues => (&[Person], &["colleagues"]),
        Aspect::ReportingLine => (&[Person], &["reportingLine", "reportsTo"]),
        Aspect::Permissions => (&[Person], &["can", "canEach"]),
        Aspect::Label if subject == Site => (&[Site], &["title"]),
        Aspect::Label => (&[ReviewerTable], &["name"]),
        Aspect::Rules => (&[ReviewerTable], &["rules"]),
        Aspect::Address => (&[Site], &["url"]),
        Aspect::Logins => (&[Root], &["personByLogin", "viewer"]),
        Aspect::Emails => (&[Root], &["personByEmail", "viewer"]),
        Aspect::JobTitle => (&[Person], &["jobTitle"]),
        Aspect::Manager => (&[Person], &["manager"]),
        Aspect::Reports => (&[Person], &["reports"]),
        Aspect::Above => (&[Person], &["reportsTo"]),
        Aspect::LocalName => (&[Unit], &["name"]),
        Aspect::StandInEnd => (&[Person], &["standInUntil"]),
        Aspect::EntryEnds => (&[Group], &["temporaryEntries"]),
        Aspect::PrivateFields => (&[Root], &["privateFields"]),
        _ => (&[], &[]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_aspect_stales_some_field() {
        let is_answered = |aspect| Subject::ALL.iter().any(|&subject| !names(subject, [].iter(), &[aspect]).is_empty());
        let forgotten: Vec<_> = Aspect::ALL.iter().filter(|&&aspect| !is_answered(aspect)).collect();
        assert!(forgotten.is_empty(), "{forgotten:?}");
    }
}
