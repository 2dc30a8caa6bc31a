//! Selections made from the schema itself, so that a new field joins the tests unasked.

use super::{Caller, Value};
use std::collections::BTreeMap;

pub(crate) const INTROSPECTION: &str = "{ __schema { types {
    name kind description
    possibleTypes { name }
    fields { name description type { ...Type } args { name description type { ...Type } } }
    inputFields { name description }
    enumValues { name description }
} } }
fragment Type on __Type { name ofType { name ofType { name ofType { name } } } }";

/// The types that a cache knows by their ids.
pub(crate) const ENTITIES: [&str; 5] = ["Unit", "Person", "Group", "Site", "ReviewerTable"];

const PAGING: [&str; 3] = ["first", "after", "offset"];

pub(crate) struct Schema(pub(crate) BTreeMap<String, Value>);

pub(crate) fn name(described: &Value) -> &str {
    described["name"].as_str().unwrap()
}

pub(crate) fn items<'a>(described: &'a Value, list: &str) -> &'a [Value] {
    described[list].as_array().map_or(&[], Vec::as_slice)
}

/// The type of a field, without its lists and marks.
pub(crate) fn type_of(field: &Value) -> &str {
    std::iter::successors(Some(&field["type"]), |ty| ty.get("ofType")).find_map(|ty| ty["name"].as_str()).unwrap()
}

impl Schema {
    pub(crate) async fn read(caller: &Caller) -> Schema {
        let data = caller.ask(INTROSPECTION).await;
        let own = items(&data["__schema"], "types").iter().filter(|ty| !name(ty).starts_with("__"));
        Schema(own.map(|ty| (name(ty).to_owned(), ty.clone())).collect())
    }

    pub(crate) fn fields(&self, type_name: &str) -> &[Value] {
        items(&self.0[type_name], "fields")
    }

    /// Each field with each of its sample arguments, under the aliases `FIELD_0` and on.
    /// Entities are followed `depth` times, and from there on only their ids are selected.
    pub(crate) fn every_field(&self, type_name: &str, depth: usize) -> Vec<String> {
        let variants = |field: &Value| {
            let (field_name, inner) = (name(field).to_owned(), self.selection(type_of(field), depth));
            let samples = samples(type_name, field).into_iter().enumerate();
            samples.map(move |(n, arguments)| match arguments.as_str() {
                "" => format!("{field_name}_{n}: {field_name} {inner}"),
                arguments => format!("{field_name}_{n}: {field_name}({arguments}) {inner}"),
            })
        };
        self.fields(type_name).iter().flat_map(variants).collect()
    }

    /// The braces that follow a field of that type.
    pub(crate) fn selection(&self, type_name: &str, depth: usize) -> String {
        let is_entity = type_name == "OrgNode" || ENTITIES.contains(&type_name);
        let inner = match self.0[type_name]["kind"].as_str().unwrap() {
            _ if is_entity && depth == 0 => "__typename id".into(),
            "OBJECT" => self.every_field(type_name, depth - usize::from(is_entity)).join(" "),
            "INTERFACE" => {
                let members = items(&self.0[type_name], "possibleTypes").iter().map(name);
                members.map(|member| format!("... on {member} {}", self.selection(member, depth))).collect()
            }
            _ => return String::new(),
        };
        format!("{{ {inner} }}")
    }
}

fn each(template: &str, values: &[&str]) -> Vec<String> {
    values.iter().map(|value| template.replace('@', value)).collect()
}

/// Arguments that fit the ids and texts of the random changes.
pub(crate) fn samples(parent: &str, field: &Value) -> Vec<String> {
    const NODES: [&str; 4] = [r#"unit: "u0""#, r#"unit: "u2""#, r#"group: "g0""#, r#"group: "g1""#];
    const SORTS: [&str; 4] = ["", "sort: NAME", "sort: CREATED_DESC", "sort: UPDATED_ASC"];
    const FILTERS: [&str; 3] = [r#"text: "a""#, r#"text: "zs""#, r#"updatedSince: "2025-01-01T00:00:40Z""#];
    let takes = |argument: &str| items(field, "args").iter().any(|known| name(known) == argument);
    let listed = |own: &[&str]| [each("@", &SORTS), each("filter: {@}", &FILTERS), each("filter: {@}", own)].concat();
    let mut samples = match name(field) {
        "unit" if parent == "Directory" => each(r#"id: "u@""#, &["0", "1", "4"]),
        "person" if parent == "Directory" => each(r#"id: "p@""#, &["0", "1", "4"]),
        "group" if parent == "Directory" => each(r#"id: "g@""#, &["0", "1", "3"]),
        "site" | "reviewerTable" => each(r#"id: "@""#, &["t0", "t1"]),
        "unitByCode" => each(r#"@ code: "c0""#, &["", r#"organization: "u0""#, r#"organization: "u1""#]),
        "unitByExternalId" | "personByExternalId" | "groupByExternalId" => each(r#"externalId: "x@""#, &["0", "1"]),
        "personByLogin" => each(r#"login: "@""#, &["kim", "P1", "p4"]),
        "personByEmail" => each(r#"email: "@""#, &["a@EXAMPLE.com", "b@example.org"]),
        "unitByPath" => each("names: [@]", &[r#""Ada""#, r#""Ada", "Bo""#, r#""Bo", "Ada""#]),
        "organizations" | "reports" => each("@", &SORTS),
        "units" => listed(&[r#"under: "u0""#, "includeDisabled: true"]),
        "people" => listed(&[
            r#"in: {unit: "u0"}"#,
            r#"in: {group: "g0"}"#,
            r#"in: {unit: "u1"}, deep: false"#,
            "includeDisabled: true",
        ]),
        "groups" if parent == "Directory" => listed(&[r#"under: "u0""#, "kind: ROLE"]),
        "groups" => each("@", &["", "kind: ROLE"]),
        "nodes" if parent == "Directory" => each("keys: [@]", &[r#""unit:u3", "users.p2", "group:g2""#]),
        "search" => each(
            "text: @",
            &[r#""a""#, r#""张""#, r#""example""#, r#""o", under: "u0""#, r#""a", under: "u1", deep: false"#],
        ),
        "review" => [
            each(r#"person: "p@", table: "t0""#, &["0", "1", "2"]),
            each(r#"person: "p@", table: "t1", step: "s""#, &["0", "3"]),
            each(
                r#"person: "p1", rules: [{covers: [{unit: "u0"}], reviewers: [{@}]}]"#,
                &["chief: 1", "superior: 2", "manager: 1", r#"group: "g0""#],
            ),
        ]
        .concat(),
        "can" | "peopleWhoCan" => each(r#"namespace: "n0", resource: "books:1" @"#, &["", r#"action: "read""#]),
        "export" => each("@", &["", r#"unit: "u1""#]),
        "resources" => each("@", &["", r#"namespace: "n0""#, "type: MENU"]),
        "grants" => each("@", &["", r#"namespace: "n0""#]),
        "isIn" | "why" => each("node: {@}", &NODES),
        _ => {
            let unknown = items(field, "args")
                .iter()
                .map(name)
                .find(|argument| !PAGING.contains(argument) && !["deep", "includeDisabled"].contains(argument));
            assert_eq!(unknown, None, "give {parent}.{} sample arguments", name(field));
            each("@", if takes("deep") { &["", "deep: true"] } else { &[""] })
        }
    };
    if takes("includeDisabled") {
        samples.extend(samples.clone().into_iter().map(|sample| sample + " includeDisabled: true"));
    }
    samples
}
