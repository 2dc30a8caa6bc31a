//! The part of a commit that is about one node, one subtree or one type of event.

use crate::support::*;
use orgline_engine::Scope;

async fn summaries(caller: &Caller, revision: u64, filter: &str) -> Vec<String> {
    let fields = format!("eventCount(filter: {{{filter}}}) events(filter: {{{filter}}}) {{ summary }}");
    let commit = caller.ask(&format!("{{ commit(revision: {revision}) {{ {fields} }} }}")).await["commit"].take();
    let summaries = column(&commit["events"], "summary");
    assert_eq!(commit["eventCount"], summaries.len());
    summaries.into_iter().map(String::from).collect()
}

#[tokio::test]
async fn a_large_commit_shows_only_the_events_of_the_node() {
    let caller = Caller::company().await;
    let mut changes = hires("h", 300, "emea");
    changes.push(json!({ "addMembers": { "unit": "legal", "people": ["h7", "bob", "san"] } }));
    changes.push(json!({ "addToGroup": { "group": "counsel", "entries": [{ "person": "h7" }, { "person": "bob" }] } }));
    caller.apply(changes).await;

    let of_bob = ["Added Bob Baker to unit Legal", "Added Bob Baker to group Counsel"];
    assert_eq!(summaries(&caller, 2, r#"node: {person: "bob"}"#).await, of_bob);
    assert_eq!(summaries(&caller, 2, r#"under: "web""#).await, ["Added 张三 to unit Legal"]);
    let of_legal = summaries(&caller, 2, r#"node: {unit: "legal"}"#).await;
    assert_eq!(of_legal, ["Added New hire, Bob Baker and 张三 to unit Legal"]);
    assert_eq!(summaries(&caller, 2, r#"node: {person: "h7"}"#).await.len(), 4);
    let added = summaries(&caller, 2, r#"node: {person: "h7"}, eventTypes: ["NodeAdded"]"#).await;
    assert_eq!(added, ["Added person New hire"]);
    assert_eq!(summaries(&caller, 2, r#"node: {person: "ann"}"#).await, [""; 0]);
    assert_eq!(summaries(&caller, 2, "").await.len(), 602);

    let page = r#"{ commit(revision: 2) { events(filter: {node: {person: "bob"}}, first: 5, offset: 1) {
        ... on MembersAdded { node { id } members { nodes { id } } } } } }"#;
    let expected = json!([{ "node": { "id": "counsel" }, "members": { "nodes": [{ "id": "bob" }] } }]);
    assert_eq!(caller.ask(page).await["commit"]["events"], expected);
}

#[tokio::test]
async fn each_commit_of_a_history_has_an_event_that_fits_the_same_filter_and_no_other_has() {
    let mut random = random::Random::new(3);
    let caller = random.directory().await;
    for _ in 0..60 {
        random.commit(&caller).await;
    }
    let nodes = [r#"node: {person: "p1"}"#, r#"node: {group: "g0"}"#, r#"under: "u1""#];
    for filter in nodes.into_iter().chain([r#"under: "u0", eventTypes: ["NodeUpdated", "MembersAdded"]"#]) {
        let query = format!(
            "{{ some: history(filter: {{{filter}}}, first: 200) {{ nodes {{ revision }} }}
                all: history(first: 200) {{ nodes {{ revision eventCount(filter: {{{filter}}}) }} }} }}"
        );
        let data = caller.ask(&query).await;
        let [some, all] = ["some", "all"].map(|part| data[part]["nodes"].as_array().unwrap().iter());
        let fitting: Vec<_> = all.filter(|it| it["eventCount"] != 0).map(|it| &it["revision"]).collect();
        assert!(fitting.len() > 2, "{filter}");
        assert_eq!(fitting, Vec::from_iter(some.map(|it| &it["revision"])), "{filter}");
    }
}

#[tokio::test]
async fn a_filter_keeps_private_fields_hidden_and_refuses_what_it_does_not_know() {
    let caller = Caller::company().await;
    caller.write(r#"setPrivateFields(fields: ["mobile"])"#).await;
    caller.write(r#"updatePerson(input: {id: "bob", mobile: "5550199"})"#).await;
    let query = r#"{ commit(revision: 3) { events(filter: {node: {person: "bob"}}) {
        summary details { after } ... on NodeUpdated { changes { after hidden } } } } }"#;
    assert!(caller.ask(query).await.to_string().contains("5550199"));
    let shown = caller.with_scope(Scope::Audit).await.ask(query).await;
    assert_eq!(shown["commit"]["events"][0]["changes"], json!([{ "after": null, "hidden": true }]));
    assert!(!shown.to_string().contains("5550199"), "{shown}");

    for (filter, code, cause) in
        [(r#"under: "nope""#, "NOT_FOUND", "nope"), (r#"eventTypes: ["Nope"]"#, "INVALID", "no event type")]
    {
        let query = format!("{{ commit(revision: 1) {{ eventCount(filter: {{{filter}}}) }} }}");
        caller.refuse(&query, Value::Null, code, cause).await;
    }
}

#[tokio::test]
async fn a_write_can_filter_its_own_commit_by_a_node_that_it_made() {
    let hire = r#"mutation { createPerson(input: {id: "new", name: "New", unit: "web"}) {
        commit { eventCount(filter: {node: {person: "new"}, eventTypes: ["NodeAdded"]}) } } }"#;
    assert_eq!(Caller::company().await.ask(hire).await["createPerson"]["commit"]["eventCount"], 1);
}

#[tokio::test]
async fn without_audit_a_writer_filters_only_by_type() {
    let writer = Caller::company().await.with_scope(Scope::Write).await;
    let hire = |filter: &str| {
        let commit = format!("commit {{ eventCount(filter: {{{filter}}}) }}");
        format!(r#"mutation {{ createPerson(input: {{name: "New", unit: "web"}}) {{ {commit} }} }}"#)
    };
    assert_eq!(writer.ask(&hire(r#"eventTypes: ["NodeAdded"]"#)).await["createPerson"]["commit"]["eventCount"], 1);
    writer.refuse(&hire(r#"under: "eng""#), Value::Null, "FORBIDDEN", "AUDIT").await;
}
