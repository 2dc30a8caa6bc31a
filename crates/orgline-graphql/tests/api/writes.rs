//! Writes, their options and their results.

use crate::support::{APPLY, Caller, Value, ids, json};
use orgline_engine::Scope;

#[tokio::test]
async fn every_input_field_is_stored_and_null_clears_it() {
    let caller = Caller::company().await;
    let common = json!({ "order": 1.5, "externalId": "x" });
    let unit = json!({ "code": "C", "description": "D", "number": "N", "logo": "L", "phone": "P", "contact": "K" });
    let person = json!({ "email": "a@example.com", "mobile": "M", "phone": "P", "location": "L", "avatar": "A" });
    let group = json!({ "description": "D", "service": "S" });
    for (type_name, own, fixed) in [("Unit", unit, ""), ("Person", person, ""), ("Group", group, "LICENSE")] {
        let fields: serde_json::Map<_, _> =
            [own, common.clone()].iter().flat_map(|it| it.as_object().unwrap().clone()).collect();
        let selection = fields.keys().cloned().collect::<Vec<_>>().join(" ");
        let write = async |verb: &str, mut input: Value| {
            (input["id"], input["name"]) = (json!("new"), json!("New"));
            let result = format!("it: {} {{ {selection} }}", type_name.to_lowercase());
            let query = format!(
                "mutation($input: {verb}{type_name}Input!) {{ it: {}{type_name}(input: $input) {{ {result} }} }}",
                verb.to_lowercase()
            );
            caller.ask_with(&query, json!({ "input": input })).await["it"]["it"].take()
        };
        let mut input = Value::from(fields.clone());
        if !fixed.is_empty() {
            input["kind"] = json!(fixed);
        }
        assert_eq!(write("Create", input).await, Value::from(fields.clone()));
        assert_eq!(write("Update", json!({})).await, Value::from(fields.clone()));
        let nulls: Value = fields.keys().map(|field| (field.clone(), Value::Null)).collect();
        assert_eq!(write("Update", nulls.clone()).await, nulls);
    }
}

#[tokio::test]
async fn attributes_merge_and_lists_and_links_are_set() {
    let caller = Caller::company().await;
    caller.write(r#"updatePerson(input: {id: "san", attributes: {a: 1, b: 2}, tags: ["x"], external: true, standIn: "bob"})"#).await;
    caller.write(r#"updateUnit(input: {id: "web", owner: "ann", kind: COMPANY, translations: [{locale: "zh", name: "网站"}]})"#).await;
    let data = caller.ask(r#"mutation { updatePerson(input: {id: "san", attributes: {a: null, c: [3]}}) { person {
        attributes tags external standIn { id } primaryUnit { kind owner { id } translations { locale name description } } } } }"#).await;
    let unit = json!({ "kind": "COMPANY", "owner": { "id": "ann" }, "translations": [{ "locale": "zh", "name": "网站", "description": null }] });
    let person = json!({ "attributes": { "b": 2, "c": [3] }, "tags": ["x"], "external": true, "standIn": { "id": "bob" }, "primaryUnit": unit });
    assert_eq!(data["updatePerson"]["person"], person);
}

#[tokio::test]
async fn a_refusal_names_its_change_and_stores_nothing() {
    let caller = Caller::company().await;
    let rename = json!({ "updateUnit": { "id": "eng", "name": "Renamed" } });
    let cases = [
        (json!({ "moveUnit": { "id": "acme", "parent": "web" } }), "CYCLE", "web"),
        (json!({ "moveUnit": { "id": "web" } }), "INVALID", "parent"),
        (json!({ "removeUnit": { "id": "eng" } }), "NOT_EMPTY", "eng"),
        (json!({ "removePerson": { "idd": "bob" } }), "INVALID", "idd"),
        (json!({ "createPerson": { "id": "bob", "name": "Bob" } }), "ALREADY_EXISTS", "bob"),
        (json!({ "updateUnit": { "id": "eng", "name": null } }), "INVALID", "name"),
        (json!({ "createUnit": { "name": "A", "parent": "eng", "parentPath": ["Acme"] } }), "INVALID", "not both"),
        (json!({ "createUnit": { "name": "A", "attributes": [1] } }), "INVALID", "object"),
        (json!({ "addMembers": { "unit": "eng", "people": ["nobody"] } }), "NOT_FOUND", "nobody"),
    ];
    for (change, code, cause) in cases {
        let response = caller.refuse(APPLY, json!({ "changes": [rename, change] }), code, cause).await;
        assert_eq!(response["errors"][0]["extensions"]["index"], 1, "{change}");
    }
    assert_eq!(
        caller.ask(r#"{ revision unit(id: "eng") { name } }"#).await,
        json!({ "revision": 1, "unit": { "name": "Engineering" } })
    );
}

#[tokio::test]
async fn a_writer_previews_a_move_and_commits_exactly_that() {
    let writer = Caller::company().await.with_scope(Scope::Write).await;
    let query = r#"mutation($options: WriteOptions) { moveUnit(input: {id: "web", parent: "sales"}, options: $options) {
        revision commit { actor reason command } unit { namePath } directory { hash unit(id: "sales") { memberCount(deep: true) } }
        diff { moved { node { id } from { id } to { id } } impacts { person { id } joined { id } lost { code via { id } } reviewers { table before { id } after { id } } } } } }"#;
    let preview = writer.ask_with(query, json!({ "options": { "dryRun": true } })).await["moveUnit"].take();
    assert_eq!((&preview["revision"], &preview["commit"], writer.revision()), (&json!(1), &Value::Null, 1));
    assert_eq!(preview["unit"]["namePath"], json!(["Acme", "Sales", "Web"]));
    assert_eq!(preview["directory"]["unit"]["memberCount"], 2);
    let impact = json!({ "person": { "id": "san" }, "joined": [{ "id": "sales" }], "lost": [{ "code": "repos:*", "via": [{ "id": "eng" }] }],
        "reviewers": [{ "table": "leave", "before": [{ "id": "bob" }], "after": [] }] });
    let moved = json!({ "node": { "id": "web" }, "from": { "id": "eng" }, "to": { "id": "sales" } });
    assert_eq!(preview["diff"], json!({ "moved": [moved], "impacts": [impact] }));

    writer.refuse(query, json!({ "options": { "expectedRevision": 0 } }), "CONFLICT", "").await;
    let done = writer
        .ask_with(query, json!({ "options": { "expectedRevision": 1, "reason": "Closer to customers" } }))
        .await["moveUnit"]
        .take();
    assert_eq!(done["commit"], json!({ "actor": "WRITE", "reason": "Closer to customers", "command": "moveUnit" }));
    assert_eq!((&done["revision"], &done["diff"]), (&json!(2), &preview["diff"]));

    let again = writer.ask(query).await["moveUnit"].take();
    assert_eq!((&again["revision"], &again["commit"], &again["diff"]["moved"]), (&json!(2), &Value::Null, &json!([])));
    writer
        .refuse(
            &query.replace(r#"parent: "sales""#, r#"parent: "eng""#),
            json!({ "options": { "unchangedSince": 1 } }),
            "CONFLICT",
            "",
        )
        .await;
}

#[tokio::test]
async fn a_retry_gets_the_first_outcome() {
    let caller = Caller::company().await;
    let query = r#"mutation($name: String!) { createPerson(input: {name: $name}, options: {idempotencyKey: "k"}) { revision commit { hash } person { id } } }"#;
    let first = caller.ask_with(query, json!({ "name": "New" })).await;
    caller.write(r#"removeSite(input: {id: "wiki"})"#).await;
    assert_eq!(caller.ask_with(query, json!({ "name": "New" })).await, first);
    caller.refuse(query, json!({ "name": "Other" }), "CONFLICT", "").await;
    assert_eq!(caller.revision(), 3);
}

#[tokio::test]
async fn a_welcome_mail_without_a_mail_server_is_refused() {
    let caller = Caller::company().await;
    let query =
        r#"mutation { createPerson(input: {name: "New", email: "new@example.com", sendMail: true}) { revision } }"#;
    caller.refuse(query, Value::Null, "INVALID", "--smtp-url").await;
    assert_eq!(caller.revision(), 1);
}

#[tokio::test]
async fn tokens_are_made_listed_and_revoked() {
    let operator = Caller::company().await;
    let made = operator.ask(r#"mutation { createToken(input: {name: "hr", scopes: [WRITE], expiresAt: "2030-01-01T01:00:00+01:00"}) { id secret } }"#).await;
    let (id, secret) = (made["createToken"]["id"].as_str().unwrap(), made["createToken"]["secret"].as_str().unwrap());
    let caller = operator.with_secret(secret).await;
    let viewer =
        json!({ "tenant": "default", "actor": "hr", "scopes": ["READ", "WRITE"], "operator": false, "person": null });
    assert_eq!(caller.ask("{ viewer { tenant actor scopes operator person { id } } }").await["viewer"], viewer);
    let listed = operator.ask("{ tokens { id expiresAt } }").await;
    assert_eq!((ids(&listed["tokens"]), &listed["tokens"][0]["expiresAt"]), (vec![id], &json!("2030-01-01T00:00:00Z")));
    assert_eq!(operator.ask(&format!(r#"mutation {{ revokeToken(id: "{id}") }}"#)).await["revokeToken"], true);
    caller.refuse("{ revision }", Value::Null, "UNAUTHENTICATED", "").await;
}

#[tokio::test]
async fn every_text_field_of_the_cores_table_is_written_and_read_under_its_name() {
    use orgline_core::{Field, NodeType, ValueType};
    let caller = Caller::company().await;
    let is_text = |field: &&Field| matches!(field.spec().value_type(), ValueType::Key | ValueType::Text { .. });
    let nodes =
        [(NodeType::Unit, "Unit", "eng"), (NodeType::Person, "Person", "ann"), (NodeType::Group, "Group", "oncall")];
    for (node_type, type_name, id) in nodes {
        for field in Field::given().filter(is_text).filter(|field| field.belongs_to(node_type)) {
            let name = field.name();
            let input = format!(r#"{{ id: "{id}", {name}: "the {name}" }}"#);
            let write =
                format!("mutation {{ it: update{type_name}(input: {input}) {{ it: {node_type} {{ it: {name} }} }} }}");
            assert_eq!(caller.ask(&write).await["it"]["it"]["it"], format!("the {name}"));
            let view = caller.session.view();
            let profile = view.profile(view.find(node_type, id).unwrap()).unwrap();
            assert_eq!(profile.text(field), Some(&*format!("the {name}")));
        }
    }
}
