//! The past: `asOf`, commits, events, differences, undo and erasure.

use crate::support::{
    Caller, Value, column, ids, json, sorted,
    walk::{Schema, items, name},
};

#[tokio::test]
async fn the_past_is_read_by_revision_or_by_time() {
    let caller = Caller::company().await;
    caller.write(r#"updateUnit(input: {id: "web", name: "Apps"})"#).await;
    let first = caller.ask("{ commit(revision: 1) { time hash } }").await["commit"].take();
    let query = r#"query($revision: Revision, $time: DateTime) { asOf(revision: $revision, time: $time) { revision hash unit(id: "web") { name } } }"#;
    let then = json!({ "revision": 1, "hash": first["hash"], "unit": { "name": "Web" } });
    assert_eq!(caller.ask_with(query, json!({ "revision": 1 })).await["asOf"], then);
    assert_eq!(caller.ask_with(query, json!({ "time": first["time"] })).await["asOf"], then);
    assert_eq!(caller.ask_with(query, json!({ "time": "1999-01-01T00:00:00Z" })).await["asOf"]["revision"], 0);
    assert_eq!(caller.ask_with(query, json!({ "time": "2999-01-01T00:00:00Z" })).await["asOf"]["revision"], 2);
    assert_eq!(caller.ask_with(query, json!({ "revision": 3 })).await["asOf"], Value::Null);
    caller.refuse(query, json!({}), "INVALID", "exactly one").await;
    assert_eq!(
        caller.ask("{ a: commit(revision: 0) { hash } b: commit(revision: 3) { hash } }").await,
        json!({ "a": null, "b": null })
    );
}

#[tokio::test]
async fn every_type_of_event_answers_all_its_fields() {
    let caller = Caller::company().await;
    for write in [
        r#"moveUnit(input: {id: "web", parent: null})"#,
        r#"updatePerson(input: {id: "san", email: "san@example.com"})"#,
        r#"publishNotice(input: {to: {unit: "eng"}, payload: {a: 1}})"#,
        r#"apply(changes: [{createPerson: {id: "brief", name: "Brief", unit: "eng"}}, {removePerson: {id: "brief"}}])"#,
        r#"addMembers(input: {unit: "web", people: ["lee"], until: "2030-01-01T00:00:00Z"})"#,
        r#"mergePeople(input: {from: "lee", into: "eve"})"#,
        r#"mergeUnits(input: {from: "legal", into: "sales"})"#,
        r#"removeUnit(input: {id: "acme", recursive: true})"#,
        r#"erasePerson(input: {id: "eve"})"#,
        r#"setPrivateFields(fields: ["mobile"])"#,
    ] {
        caller.write(write).await;
    }
    let schema = Schema::read(&caller).await;
    let types: Vec<_> = items(&schema.0["Event"], "possibleTypes").iter().map(name).collect();
    assert_eq!(sorted(types.clone()), sorted(orgline_core::EventType::NAMED.iter().map(|(name, _)| *name).collect()));
    for event_type in types {
        let fields = schema.selection(event_type, 1);
        let query = format!(
            r#"{{ history(filter: {{eventTypes: ["{event_type}"]}}) {{ nodes {{ events {{ __typename ... on {event_type} {fields} }} }} }} }}"#
        );
        let data = caller.ask(&query).await;
        let events = items(&data["history"], "nodes").iter().flat_map(|commit| items(commit, "events"));
        let shown: Vec<_> = events.filter(|event| event["__typename"] == event_type).collect();
        assert!(
            !shown.is_empty()
                && shown.iter().all(|event| event["summary_0"].as_str().is_some_and(|line| !line.is_empty())),
            "{event_type}"
        );
    }
}

#[tokio::test]
async fn nodes_in_events_read_as_of_their_commit_and_removed_ones_as_just_before() {
    let caller = Caller::company().await;
    caller.write(r#"updateUnit(input: {id: "web", name: "Apps", attributes: {floor: 3}})"#).await;
    caller.write(r#"updateUnit(input: {id: "web", name: "Mobile"})"#).await;
    caller.write(r#"removePerson(input: {id: "eve"})"#).await;
    let data = caller.ask("{ a: commit(revision: 2) { events { ... on NodeUpdated { node { name } changes { field before after } } } }
        b: commit(revision: 4) { eventCount events { ... on MembersRemoved { node { id } members { nodes { name } } }
            ... on NodeRemoved { node { ... on Person { primaryUnit { id } } } } } } }").await;
    let changes = json!([{ "field": "name", "before": "Web", "after": "Apps" }, { "field": "attributes.floor", "before": null, "after": 3 }]);
    assert_eq!(data["a"]["events"], json!([{ "node": { "name": "Apps" }, "changes": changes }]));
    let events = json!([{ "node": { "id": "emea" }, "members": { "nodes": [{ "name": "Eve Ellis" }] } }, { "node": { "primaryUnit": { "id": "emea" } } }]);
    assert_eq!(data["b"], json!({ "eventCount": 2, "events": events }));
}

#[tokio::test]
async fn history_filters_and_pages() {
    let caller = Caller::company().await;
    caller.write(r#"updatePerson(input: {id: "eve", name: "Eva"})"#).await;
    caller.write(r#"updateUnit(input: {id: "web", name: "Apps"})"#).await;
    caller.write(r#"removePerson(input: {id: "eve"})"#).await;
    let revisions = async |arguments: &str| {
        let data = caller.ask(&format!("{{ history({arguments}) {{ edges {{ cursor }} }} }}")).await;
        column(&data["history"]["edges"], "cursor").join(" ")
    };
    assert_eq!(revisions(r#"filter: {node: {person: "eve"}}"#).await, "4 2 1");
    assert_eq!(revisions(r#"filter: {under: "eng"}, newestFirst: false"#).await, "1 3");
    assert_eq!(revisions(r#"filter: {eventTypes: ["NodeUpdated"]}, first: 1, after: "3""#).await, "2");
    assert_eq!(revisions(r#"filter: {since: "2025-01-01T00:00:02Z", until: "2025-01-01T00:00:03Z"}"#).await, "3 2");
    assert_eq!(revisions(r#"filter: {actor: "nobody"}"#).await, "");
    caller
        .refuse(r#"{ history(filter: {eventTypes: ["Moved"]}) { totalCount } }"#, Value::Null, "INVALID", "NodeMoved")
        .await;
    caller.refuse(r#"{ history(filter: {node: {unit: "hr"}}) { totalCount } }"#, Value::Null, "NOT_FOUND", "hr").await;
}

#[tokio::test]
async fn a_revert_leaves_no_difference() {
    let caller = Caller::company().await;
    caller.write(r#"removeUnit(input: {id: "eng", recursive: true})"#).await;
    let query = "{ diff(from: 1) { added { totalCount } removed { nodes { id ... on Unit { parent { id } } } } movedCount updatedCount impactCount } }";
    let diff = caller.ask(query).await["diff"].take();
    assert_eq!((sorted(ids(&diff["removed"])), &diff["impactCount"]), (vec!["eng", "oncall", "web"], &json!(2)));
    assert!(items(&diff["removed"], "nodes").contains(&json!({ "id": "web", "parent": { "id": "eng" } })));
    caller.write("revert(revision: 2)").await;
    let none = json!({ "added": { "totalCount": 0 }, "removed": { "nodes": [] }, "movedCount": 0, "updatedCount": 0, "impactCount": 0 });
    assert_eq!(caller.ask(query).await["diff"], none);
    caller.refuse("{ diff(from: 9) { movedCount } }", Value::Null, "NOT_FOUND", "9").await;
}

#[tokio::test]
async fn an_erased_person_is_in_no_answer_and_the_chain_still_verifies() {
    let caller = Caller::company().await;
    let noted = caller.ask("{ hash }").await;
    let schema = Schema::read(&caller).await;
    let result = caller
        .ask(&format!(
            r#"mutation {{ erasePerson(input: {{id: "eve"}}) {} }}"#,
            "{ commit { events { summary } } diff { removed { nodes { id name } } } }"
        ))
        .await;
    let past = format!(
        "{{ history {{ nodes {} }} diff(from: 0, to: 1) {} }}",
        schema.selection("Commit", 0),
        schema.selection("Diff", 0)
    );
    let query = r#"query($hash: String) { asOf(revision: 1) { export unit(id: "emea") { memberCount } } verify(hash: $hash) { revision erasedPeople expectedAt fault { message } } }"#;
    let data = caller.ask_with(query, noted).await;
    for answer in [&result, &caller.ask(&past).await, &data].map(Value::to_string) {
        assert!(!answer.contains("Ellis") && !answer.contains("\"eve\""), "{answer:.1000}");
    }
    assert_eq!(data["asOf"]["unit"]["memberCount"], 1);
    assert_eq!(data["verify"], json!({ "revision": 2, "erasedPeople": 1, "expectedAt": 1, "fault": null }));
}
