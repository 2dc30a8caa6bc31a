use super::*;
use orgline_core::NodeType::{Person, Unit};
use serde_json::json;

#[test]
fn a_nested_tree_keeps_its_shape_its_members_and_its_digits() {
    let file = r#"{"data": {"id": 12345678901234567890123, "name": "Acme", "budget": {"eur": 5, "token": "x"}, "children": [
        {"name": "Twin", "members": [{"id": 1.0, "name": "Ada", "title": "Rep", "password": "x"}, "Bo"]},
        {"name": "Twin", "children": ["Leaf"], "members": null}]}}"#;
    let directory = Directory::of(file, "");
    assert_eq!(directory.units(), ["Acme", "Acme > Twin", "Acme > Twin", "Acme > Twin > Leaf"]);
    assert_eq!(directory.people(), ["Ada @ Acme > Twin (Rep)", "Bo @ Acme > Twin"]);
    assert_eq!(directory.attributes(Unit, "12345678901234567890123"), json!({ "budget": { "eur": 5 } }));
    assert_eq!(directory.attributes(Person, "1"), json!({}));
}

#[test]
fn lists_are_read_like_tables() {
    let units = r#"[{"id":2,"name":"Sales","parentId":1},{"id":1,"name":"Acme","parentId":null}]"#;
    let directory = Directory::of(units, "");
    directory.load("{\"wer\":\"Ada\",\"departments\":[2,1]}\n{\"wer\":\"Bo\",\"manager\":\"Ada\"}\n", "map=name=wer");
    assert_eq!(directory.people(), ["Ada @ Acme > Sales @ Acme", "Bo ^ Ada"]);
    let both = format!(r#"{{"users":[{{"name":"Cy","department":2}}],"departments":{units}}}"#);
    assert_eq!(Directory::of(both, "").people(), ["Cy @ Acme > Sales"]);
}

#[test]
fn a_tree_of_people_gives_reporting_lines() {
    let file = r#"{"name":"Ada","title":"CEO","children":[{"name":"Bo","title":"CTO","children":[{"name":"Cy"}]}]}"#;
    assert_eq!(Directory::of(file, "").people(), ["Ada", "Bo ^ Ada", "Cy ^ Bo"]);
}

#[test]
fn authings_import_puts_larger_orders_first() {
    let file = json!({ "filetype": "json", "file": { "name": "根", "code": "R", "nameI18n": { "en": "Root" }, "children": [
        { "name": "Low", "code": "x", "order": 1 }, { "name": "High", "order": 9 }] } });
    let directory = Directory::of(file.to_string(), "");
    let children = directory.view().children(directory.view().find(Unit, "R").unwrap(), true).to_vec();
    assert_eq!(children.into_iter().map(|unit| directory.name(unit)).collect::<Vec<_>>(), ["High", "Low"]);
    assert_eq!(directory.field(Unit, "R", Field::Translations)[0]["name"], "Root");
    // A code is unique only within its organisation.
    directory.load(r#"{"name":"Other","code":"O","children":[{"name":"Own","code":"x"}]}"#, "");
    assert_eq!(directory.units(), ["Other", "Other > Own", "根", "根 > High", "根 > Low"]);
}

#[test]
fn authings_export_loses_its_tokens_and_traces() {
    let member = json!({ "id": "p", "userPoolId": "pool", "status": "Suspended", "name": null, "username": "ada",
        "email": "a@x.io", "phone": "138", "token": "t", "tokenExpiredAt": "t", "lastIp": "::1", "loginsCount": 4,
        "lastLogin": "t", "browser": "b", "device": "d", "oauth": "o", "gender": "F", "mainDepartmentId": "b" });
    let unit =
        |id| json!({ "id": id, "name": id, "userPoolId": "pool", "depth": 1, "children": [], "members": [member] });
    let file =
        json!([{ "id": "r", "name": "R", "userPoolId": "pool", "code": null, "children": [unit("a"), unit("b")] }]);
    let directory = Directory::of(file.to_string(), "");
    assert_eq!(directory.people(), ["ada @ R > b @ R > a"]);
    assert_eq!(directory.attributes(Person, "p"), json!({ "username": "ada", "gender": "F" }));
    assert_eq!(directory.attributes(Unit, "a"), json!({}));
    assert_eq!(
        [Field::Mobile, Field::Disabled].map(|field| directory.field(Person, "p", field)),
        [json!("138"), json!(true)]
    );
}

#[test]
fn everydos_list_adds_and_then_changes_only_what_it_gives() {
    let file = json!([
        { "id": "users.ada", "object_type": "person", "parent": "default", "title": "Ada", "mobile": "1", "phone": "2",
          "number": i64::MAX, "xmpp_username": "ada#x" },
        { "id": "s", "object_type": "ou", "parent": "groups.tree.default", "title": "Sales", "number": 2 },
        { "id": "g", "object_type": "group", "parent": "s", "title": "Reps" },
        { "id": "default", "object_type": "ou", "parent": "", "title": "Acme" },
    ]);
    let directory = Directory::of(file.to_string(), "");
    let change = json!({ "objects_detail": [{ "id": "ada", "object_type": "person", "parent": "s", "mobile": "", "phone": null }] });
    directory.load(change.to_string(), "");
    assert_eq!((directory.people(), directory.groups()), (vec!["Ada @ Acme > Sales".into()], vec!["Reps: ".into()]));
    let fields = [Field::Mobile, Field::Phone, Field::Order].map(|field| directory.field(Person, "ada", field));
    assert_eq!(fields, [json!(null), json!("2"), json!(null)]);
    assert_eq!(directory.attributes(Person, "ada"), json!({ "xmpp_username": "ada#x" }));
    let bad = r#"[{"id":"x","object_type":"ou","parent":"nowhere","title":"X"},{"object_type":"robot"}]"#;
    assert_eq!(directory.problems(bad, ""), ["$[1]: INVALID", "$[0].parent: NOT_FOUND"]);
}

#[test]
fn everydos_tree_has_jobs() {
    let file = json!({ "id": "groups.tree.default", "title": "Acme", "type": "company", "groups": [], "jobs": [],
        "ous": [{ "id": "groups.tree.1", "title": "HQ", "ous": [], "jobs": [{ "id": "groups.jobs.7", "title": "" }] }] });
    let directory = Directory::of(file.to_string(), "");
    assert_eq!(directory.units(), ["Acme", "Acme > HQ"]);
    assert_eq!(directory.field(NodeType::Group, "7", Field::Kind), "JOB");
}

#[test]
fn workpluss_paths_succeed_or_fail_one_by_one() {
    let directory = Directory::of("path\nAAA/BBB\n", "");
    let file = json!([
        { "name": "EEE", "type": "DEPT", "parent_path": "/AAA/BBB/CCC/", "serial_no": "e", "sort_order": 2 },
        { "name": "CCC", "type": "CORP", "parent_path": "AAA/BBB", "tel": "1", "sn": "9" },
        { "name": "DDD", "type": "DEPT", "parent_path": "AAA/ZZZ" },
    ]);
    assert_eq!(directory.problems(file.to_string(), ""), ["$[2], parent: NOT_FOUND"]);
    let view = directory.view();
    let deepest = view.find_by_external_id(Unit, "e").unwrap();
    assert_eq!(directory.path(deepest), "AAA > BBB > CCC > EEE");
    assert_eq!(directory.name(view.company(deepest)), "CCC");
}

#[test]
fn workpluss_tree_has_positions() {
    let positions =
        json!([{ "org_id": "other", "job_title": "No" }, { "org_id": "a", "job_title": "CEO", "chief": true }]);
    let file = json!({ "status": 0, "result": { "id": "a", "org_code": "o", "type": "CORP", "name": "A", "path": "/a/",
        "employees": [{ "id": "p", "type": "EMPLOYEE", "name": "Ada", "positions": positions }], "children": [] } });
    assert_eq!(Directory::of(file.to_string(), "").people(), ["Ada @ A (CEO)*"]);
}

#[test]
fn bad_documents_say_what_is_wrong() {
    assert_refused("{\"name\": \"A\",\n}", "", &["line 2"]);
    assert_refused(r#"{"format":"orgline","version":2}"#, "", &["version"]);
    assert_refused(r#"{"colour":"red"}"#, "", &["\"colour\"", "--map"]);
    let slip = r#"{"format":"orgline","units":[{"id":"a","name":"A","children":[{"id":"b","nmae":"B"}]}]}"#;
    assert_eq!(Directory::new().problems(slip, ""), ["$.units[0].children[0].nmae: INVALID"]);
    let deep = r#"{"name":"a","children":["#.repeat(1000) + &"]}".repeat(1000);
    let problems = Directory::new().import(deep, "").unwrap().problems;
    assert!(!problems.is_empty() && problems.iter().all(|problem| problem.code == orgline_core::Code::Limit));
}
