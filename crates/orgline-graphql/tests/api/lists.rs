//! The orders, filters and questions of lists, as the schema takes them.

use crate::support::{Caller, Value, column, ids, json};
use orgline_engine::{DEFAULT_TENANT, Identity};

const ENRICH: &str = r#"apply(changes: [
    { updatePerson: { id: "eve", location: "Oslo", tags: ["First aid"], attributes: { grade: 7 }, external: true } }
    { updatePerson: { id: "lee", location: "oslo", attributes: { grade: "7" } } }
    { addMembers: { unit: "sales", people: ["lee"], jobTitle: "Developer" } }
    { updateUnit: { id: "eng", attributes: { costCentre: "R&D" }, translations: [{ locale: "zh", name: "工程部" }] } }
])"#;

async fn enriched() -> Caller {
    let caller = Caller::company().await;
    caller.write(ENRICH).await;
    caller
}

#[tokio::test]
async fn each_filter_answers_alike_in_a_draft_in_the_present_and_in_the_past() {
    let lists = [
        (r#"people(filter: {location: "OSLO"}, sort: NAME_DESC)"#, &["lee", "eve"][..]),
        (r#"people(filter: {location: "Osl"})"#, &[]),
        (r#"people(filter: {tag: "first AID"})"#, &["eve"]),
        (r#"people(filter: {jobTitle: "developer"}, sort: NAME)"#, &["lee", "san"]),
        (r#"people(filter: {attributes: [{key: "grade", equals: 7}]})"#, &["eve"]),
        (r#"people(filter: {attributes: [{key: "grade", equals: "7"}]})"#, &["lee"]),
        ("people(filter: {external: true})", &["eve"]),
        ("people(filter: {hasManager: false, external: false})", &["ann", "lee"]),
        (r#"people(filter: {in: {unit: "sales"}, location: "Oslo"}, last: 1)"#, &["lee"]),
        (r#"units(filter: {attributes: [{key: "costCentre", equals: "r&d"}]})"#, &["eng"]),
        (r#"search(text: "oslo")"#, &[]),
        (r#"search(text: "oslo", also: [LOCATION])"#, &["eve", "lee"]),
        (r#"search(text: "eve sales", also: [PATH])"#, &["eve"]),
    ];
    let calls =
        lists.iter().enumerate().map(|(n, (call, _))| format!("list{n}: {call} {{ totalCount nodes {{ id }} }} "));
    let selection = format!("{{ {} }}", calls.collect::<String>());
    let caller = Caller::company().await;
    let tried = format!("{}, options: {{dryRun: true}})", ENRICH.strip_suffix(')').unwrap());
    let draft = caller.ask(&format!("mutation {{ {tried} {{ directory {selection} }} }}")).await;
    caller.write(ENRICH).await;
    let present = caller.ask(&selection).await;
    caller.write("revert(revision: 2)").await;
    let past = caller.ask(&format!("{{ asOf(revision: 2) {selection} }}")).await;

    for (n, (call, expected)) in lists.into_iter().enumerate() {
        assert_eq!(ids(&present[format!("list{n}")]), expected, "{call}");
    }
    assert_eq!((&draft["apply"]["directory"], &past["asOf"]), (&present, &present));
    assert_eq!(caller.ask(&selection).await["list0"], json!({ "totalCount": 0, "nodes": [] }));
}

#[tokio::test]
async fn paging_backward_gives_the_pages_of_the_whole_list() {
    let caller = enriched().await;
    for list in [
        "page: people(sort: NAME, ARGS) PAGE",
        "page: units(sort: UPDATED_DESC, ARGS) PAGE",
        "page: groups(ARGS) PAGE",
        r#"page: search(text: "e", ARGS) PAGE"#,
        r#"unit(id: "acme") { page: children(sort: NAME_DESC, ARGS) PAGE }"#,
        r#"unit(id: "acme") { page: descendants(ARGS) PAGE }"#,
        r#"unit(id: "acme") { page: members(deep: true, sort: CREATED_DESC, ARGS) PAGE }"#,
    ] {
        let list = list.replace("ARGS", "last: $last, before: $before");
        let list = list.replace("PAGE", "{ nodes { key } pageInfo { hasPreviousPage hasNextPage startCursor } }");
        let page = async |variables| {
            let mut data =
                caller.ask_with(&format!("query($last: Int, $before: String) {{ {list} }}"), variables).await;
            data.pointer_mut("/unit/page").map(Value::take).unwrap_or_else(|| data["page"].take())
        };
        let (whole, mut seen, mut before) = (page(json!({})).await, Vec::new(), Value::Null);
        loop {
            let page = page(json!({ "last": 2, "before": before })).await;
            assert_eq!(page["pageInfo"]["hasNextPage"], !before.is_null(), "{list}");
            seen.splice(..0, column(&page, "key").into_iter().map(String::from));
            if page["pageInfo"]["hasPreviousPage"] == false {
                break;
            }
            before = page["pageInfo"]["startCursor"].clone();
        }
        assert!(seen.len() > 2, "{list}");
        assert_eq!(seen, column(&whole, "key"), "{list}");
    }
}

#[tokio::test]
async fn a_page_or_a_filter_that_cannot_be_is_refused_with_its_cause() {
    let caller = Caller::company().await;
    let by_name = caller.ask("{ people(sort: NAME, first: 1) { pageInfo { endCursor } } }").await;
    let attributes = r#"{key: "a", equals: 1} "#.repeat(33);
    for (arguments, code, cause) in [
        ("last: -1".to_owned(), "INVALID", "last"),
        ("last: 10001".into(), "LIMIT", "last is 10001"),
        (r#"last: 1, before: "AAAA""#.into(), "INVALID", "cursor"),
        (format!("sort: UPDATED_ASC, before: {}", by_name["people"]["pageInfo"]["endCursor"]), "INVALID", "cursor"),
        (format!("filter: {{attributes: [{attributes}]}}"), "LIMIT", "32"),
    ] {
        caller.refuse(&format!("{{ people({arguments}) {{ nodes {{ id }} }} }}"), Value::Null, code, cause).await;
    }
}

#[tokio::test]
async fn names_sort_as_their_pinyin_does_and_numbers_by_their_value() {
    let caller = Caller::empty().await;
    let names = ["曾", "单", "解", "重庆", "Team 10", "Team 2"];
    caller.apply(names.map(|name| json!({ "createPerson": { "name": name } })).into()).await;
    let people = caller.ask("{ people(sort: NAME) { nodes { name pinyin } } }").await["people"].take();
    assert_eq!(column(&people, "name"), ["重庆", "单", "Team 2", "Team 10", "解", "曾"]);
    let pinyin: Vec<_> = people["nodes"].as_array().unwrap().iter().filter_map(|it| it["pinyin"].as_str()).collect();
    assert_eq!(pinyin, ["chongqing", "shan", "xie", "zeng"]);
}

#[tokio::test]
async fn a_unit_has_its_name_in_the_language_asked_for_or_else_its_own() {
    let caller = enriched().await;
    let query = r#"query($tag: String) { unit(id: "eng") { name(locale: $tag) namePath(locale: $tag) } }"#;
    for (tag, name) in [(json!("zh-CN"), "工程部"), (json!("fr"), "Engineering"), (Value::Null, "Engineering")] {
        let unit = caller.ask_with(query, json!({ "tag": tag })).await["unit"].take();
        assert_eq!(unit, json!({ "name": name, "namePath": ["Acme", name] }), "{tag}");
    }
}

#[tokio::test]
async fn who_is_above_someone_is_asked_with_reports_to() {
    let caller = Caller::company().await;
    caller.write(r#"addRelations(input: {person: "san", superiors: ["lee"]})"#).await;
    let query = r#"{ person(id: "san") { top: reportsTo(person: "ann") line: reportsTo(person: "lee")
        dotted: reportsTo(person: "lee", dotted: true) own: reportsTo(person: "san") nobody: reportsTo(person: "x") } }"#;
    let expected = json!({ "top": true, "line": false, "dotted": true, "own": false, "nobody": false });
    assert_eq!(caller.ask(query).await["person"], expected);
    for field in [r#"isIn(node: {person: "ann"})"#, r#"why(node: {person: "ann"}) { id }"#] {
        caller.refuse(&format!(r#"{{ person(id: "san") {{ {field} }} }}"#), Value::Null, "INVALID", "reportsTo").await;
    }
}

#[tokio::test]
async fn many_checks_are_answered_in_order() {
    let caller = Caller::company().await;
    let query = r#"query($checks: [AccessCheck!]!) { person(id: "san") { canEach(checks: $checks) } }"#;
    let check =
        |namespace, action: Option<&str>| json!({ "namespace": namespace, "resource": "repos:1", "action": action });
    let checks = [check("git", Some("push")), check("git", Some("delete")), check("wiki", None), check("git", None)];
    let data = caller.ask_with(query, json!({ "checks": checks })).await;
    assert_eq!(data["person"]["canEach"], json!([true, false, false, true]));
    caller.refuse(query, json!({ "checks": vec![&checks[0]; 10_001] }), "LIMIT", "10").await;
}

#[tokio::test]
async fn someone_who_signed_in_before_their_person_existed_gets_it() {
    let operator = Caller::company().await;
    let mut identity = Identity::new(DEFAULT_TENANT, "someone");
    identity.person = Some("kim".into());
    let caller = operator.as_session(operator.session.engine().sign_in(identity).await.unwrap());
    let mut feed = caller.watch("subscription { invalidations(after: 1) { stale { typename fields } } }");
    let query = "{ viewer { person { id } } }";
    assert_eq!(caller.ask(query).await["viewer"]["person"], Value::Null);

    operator.write(r#"createPerson(input: {id: "7", name: "Kim", login: "kim"})"#).await;
    let message = feed.next().await;
    let root = message["stale"].as_array().unwrap().iter().find(|entry| entry["typename"] == "Query").unwrap();
    assert!(root["fields"].as_array().unwrap().contains(&json!("viewer")), "{root}");
    assert_eq!(caller.ask(query).await["viewer"]["person"]["id"], "7");
}
