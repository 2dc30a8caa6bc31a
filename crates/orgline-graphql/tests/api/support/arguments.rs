//! Arguments that fit the ids and texts of the random changes.

use super::{
    Value,
    walk::{Schema, items, name, type_of},
};
use fastrand::Rng;

/// Any list may take them, so they need no samples of a field's own.
const OF_LISTS: [&str; 8] = ["first", "after", "last", "before", "offset", "sort", "deep", "includeDisabled"];

fn each(template: &str, values: &[&str]) -> Vec<String> {
    values.iter().map(|value| template.replace('@', value)).collect()
}

fn argument<'a>(field: &'a Value, wanted: &str) -> Option<&'a Value> {
    items(field, "args").iter().find(|known| name(known) == wanted)
}

/// The same few for each run. It fails for an argument that it does not know.
pub(crate) fn samples(parent: &str, field: &Value) -> Vec<String> {
    const NODES: [&str; 4] = [r#"unit: "u0""#, r#"unit: "u2""#, r#"group: "g0""#, r#"group: "g1""#];
    const SORTS: [&str; 4] = ["", "sort: NAME", "sort: CREATED_DESC", "sort: UPDATED_ASC"];
    const FILTERS: [&str; 3] = [r#"text: "a""#, r#"text: "zs""#, r#"updatedSince: "2025-01-01T00:00:40Z""#];
    let takes = |wanted| argument(field, wanted).is_some();
    let listed = |own: &[&str]| [each("@", &SORTS), each("filter: {@}", &FILTERS), each("filter: {@}", own)].concat();
    let mut samples = match name(field) {
        _ if items(field, "args").is_empty() => vec![String::new()],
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
        "people" if parent == "Directory" => listed(&[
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
            &[
                r#""a""#,
                r#""张""#,
                r#""example""#,
                r#""o", under: "u0""#,
                r#""a", under: "u1", deep: false"#,
                r#""lead", also: [JOB_TITLE]"#,
                r#""example", also: [LOCATION]"#,
                r#""cy", also: [TAGS]"#,
                r#""ada bo", also: [PATH]"#,
            ],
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
        "canEach" => each(
            r#"checks: [{namespace: "n0", resource: "books:1"}, {namespace: "n1", resource: "books:1", action: "@"}]"#,
            &["read"],
        ),
        "reportsTo" => each(r#"person: "p@"#, &[r#"0""#, r#"1""#, r#"0", dotted: true"#, r#"4", dotted: true"#]),
        "name" | "namePath" if takes("locale") => each("@", &["", r#"locale: "zh-CN""#]),
        "export" => each("@", &["", r#"unit: "u1""#]),
        "resources" => each("@", &["", r#"namespace: "n0""#, "type: MENU"]),
        "grants" => each("@", &["", r#"namespace: "n0""#]),
        "events" | "eventCount" => each("@", &["", r#"filter: {eventTypes: ["NodeAdded", "NodeUpdated"]}"#]),
        "isIn" | "why" => each("node: {@}", &NODES),
        _ => {
            let unknown = items(field, "args").iter().map(name).find(|argument| !OF_LISTS.contains(argument));
            assert_eq!(unknown, None, "give {parent}.{} sample arguments", name(field));
            each("@", if takes("deep") { &["", "deep: true"] } else { &[""] })
        }
    };
    if takes("includeDisabled") {
        samples.extend(samples.clone().into_iter().map(|sample| sample + " includeDisabled: true"));
    }
    samples
}

/// A random choice of the order, the filters and the page of a list, with one of its samples for the rest.
pub(crate) fn varied(schema: &Schema, parent: &str, field: &Value, rng: &mut Rng) -> Option<String> {
    argument(field, "last")?;
    let mut plain = samples(parent, field);
    plain.retain(|sample| !sample.contains("sort:") && !sample.contains("filter:"));
    let mut parts = vec![rng.choice(plain)?];
    if argument(field, "sort").is_some() && rng.usize(..4) > 0 {
        parts.push(format!("sort: {}", name(rng.choice(items(&schema.0["Sort"], "enumValues"))?)));
    }
    if let Some(filter) = argument(field, "filter") {
        let mut members: Vec<_> = items(&schema.0[type_of(filter)], "inputFields").iter().map(name).collect();
        rng.shuffle(&mut members);
        members.truncate(rng.choice([1, 1, 2, 3])?);
        let given: Vec<_> = members.iter().map(|member| format!("{member}: {}", filter_value(member, rng))).collect();
        parts.push(format!("filter: {{{}}}", given.join(", ")));
    }
    parts.push(rng.choice(["", "first: 2", "last: 2"])?.into());
    parts.extend(argument(field, "offset").filter(|_| rng.usize(..4) == 0).map(|_| "offset: 1".into()));
    Some(parts.join(" "))
}

fn filter_value(member: &str, rng: &mut Rng) -> &'static str {
    let values: &[&str] = match member {
        "in" => &[r#"{unit: "u0"}"#, r#"{unit: "u1"}"#, r#"{group: "g0"}"#, r#"{group: "g1"}"#, r#"{person: "p0"}"#],
        "under" => &[r#""u0""#, r#""u1""#],
        "text" => &[r#""a""#, r#""zs""#, r#""example""#],
        "updatedSince" => &[r#""2025-01-01T00:00:10Z""#, r#""2025-01-01T00:02:00Z""#],
        "jobTitle" => &[r#""lead""#],
        "location" => &[r#""a@example.com""#, r#""B@example.org""#],
        "tag" => &[r#""ada""#, r#""张三""#],
        "attributes" => &[r#"[{key: "desk", equals: 0}]"#, r#"[{key: "desk", equals: 1}]"#],
        "kind" => &["GROUP", "ROLE"],
        "deep" | "includeDisabled" | "external" | "hasManager" => &["true", "false"],
        unknown => panic!("give the filter {unknown} sample values"),
    };
    values[rng.usize(..values.len())]
}
