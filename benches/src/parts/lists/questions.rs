//! The lists that are measured, as the engine, the API and PostgreSQL are asked for them.

use crate::details::{NAMESPACE, RESOURCE};
use orgline_core::{Filter, Listing, NodeType, Sort, Time, View};

/// Each with its name in the API.
pub(super) const ORDERS: [(Option<Sort>, &str); 3] =
    [(None, "null"), (Some(Sort::Name), "NAME"), (Some(Sort::UpdatedDesc), "UPDATED_DESC")];

/// People are updated at even steps from 1 up to this time.
pub(super) const LAST_UPDATE: Time = 1000;

pub(super) struct Question {
    pub name: &'static str,
    /// It starts from ids and texts, as a request does.
    pub listing: fn(&View) -> Option<Listing>,
    /// With `ARGS` for the order, and `PAGE` for the selection.
    pub graphql: &'static str,
    /// A table that has the columns `id`, `name_key` and `updated`, with a condition.
    pub sql: &'static str,
}

fn people(view: &View, narrow: impl FnOnce(&mut Filter)) -> Option<Listing> {
    let mut filter = Filter::default();
    narrow(&mut filter);
    Some(view.list(NodeType::Person, &filter, None))
}

pub(super) const QUESTIONS: [Question; 16] = [
    Question {
        name: "Everyone",
        listing: |view| people(view, |_| ()),
        graphql: "people(ARGS) PAGE",
        sql: "staff WHERE true",
    },
    Question {
        name: "`updatedSince`",
        listing: |view| people(view, |filter| filter.updated_since = Some(990)),
        graphql: r#"people(filter: {updatedSince: "2020-01-01T00:00:00Z"}, ARGS) PAGE"#,
        sql: "staff WHERE updated >= 990",
    },
    Question {
        name: "`text`, rare",
        listing: |view| people(view, |filter| filter.text = Some("marli".into())),
        graphql: r#"people(filter: {text: "marli"}, ARGS) PAGE"#,
        sql: "staff WHERE words LIKE '%marli%'",
    },
    Question {
        name: "`text`, common",
        listing: |view| people(view, |filter| filter.text = Some("ang".into())),
        graphql: r#"people(filter: {text: "ang"}, ARGS) PAGE"#,
        sql: "staff WHERE words LIKE '%ang%'",
    },
    Question {
        name: "A group's deep members",
        listing: |view| Some(view.members(view.find(NodeType::Group, "3")?, true, false)),
        graphql: r#"group(id: "3") { members(deep: true, ARGS) PAGE }"#,
        sql: "reach WHERE top = 'group'",
    },
    Question {
        name: "A unit's deep members",
        listing: |view| Some(view.members(view.find(NodeType::Unit, "12")?, true, false)),
        graphql: r#"unit(id: "12") { members(deep: true, ARGS) PAGE }"#,
        sql: "reach WHERE top = 'unit'",
    },
    Question {
        name: "`peopleWhoCan`",
        listing: |view| Some(view.people_who_can(NAMESPACE, RESOURCE, Some("read"))),
        graphql: r#"peopleWhoCan(namespace: "wiki", resource: "pages:1", action: "read", ARGS) PAGE"#,
        sql: "reach WHERE top = 'grant'",
    },
    Question {
        name: "Deep subordinates",
        listing: |view| Some(view.subordinates(view.find(NodeType::Person, "2")?, true, false)),
        graphql: r#"person(id: "2") { subordinates(deep: true, ARGS) PAGE }"#,
        sql: "reach WHERE top = 'line'",
    },
    Question {
        name: "`topManagers`",
        listing: |view| Some(view.top_managers()),
        graphql: "topManagers(ARGS) PAGE",
        sql: "staff WHERE NOT has_manager AND leads",
    },
    Question {
        name: "`jobTitle`",
        listing: |view| people(view, |filter| filter.job_title = Some("title 10".into())),
        graphql: r#"people(filter: {jobTitle: "title 10"}, ARGS) PAGE"#,
        sql: "staff WHERE title = 'title 10'",
    },
    Question {
        name: "`location`",
        listing: |view| people(view, |filter| filter.location = Some("town 0".into())),
        graphql: r#"people(filter: {location: "town 0"}, ARGS) PAGE"#,
        sql: "staff WHERE location = 'town 0'",
    },
    Question {
        name: "`tag`",
        listing: |view| people(view, |filter| filter.tag = Some("tag 20".into())),
        graphql: r#"people(filter: {tag: "tag 20"}, ARGS) PAGE"#,
        sql: "staff WHERE tag = 'tag 20'",
    },
    Question {
        name: "`attributes`",
        listing: |view| people(view, |filter| filter.attributes = vec![("costCentre".into(), "cc 7".into())]),
        graphql: r#"people(filter: {attributes: [{key: "costCentre", equals: "cc 7"}]}, ARGS) PAGE"#,
        sql: "staff WHERE cost_centre = 'cc 7'",
    },
    Question {
        name: "`external`",
        listing: |view| people(view, |filter| filter.external = Some(true)),
        graphql: "people(filter: {external: true}, ARGS) PAGE",
        sql: "staff WHERE external",
    },
    Question {
        name: "`hasManager`",
        listing: |view| people(view, |filter| filter.has_manager = Some(false)),
        graphql: "people(filter: {hasManager: false}, ARGS) PAGE",
        sql: "staff WHERE NOT has_manager",
    },
    Question {
        name: "`location` and `tag`",
        listing: |view| {
            people(view, |filter| (filter.location, filter.tag) = (Some("town 0".into()), Some("tag 0".into())))
        },
        graphql: r#"people(filter: {location: "town 0", tag: "tag 0"}, ARGS) PAGE"#,
        sql: "staff WHERE location = 'town 0' AND tag = 'tag 0'",
    },
];
