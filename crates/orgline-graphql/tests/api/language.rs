//! GraphQL's own rules, above all where the library would break them, and the cache of documents.

use crate::support::{Caller, Value, json, read};
use orgline_graphql::Request;

#[tokio::test]
async fn an_omitted_variable_leaves_a_field_alone_and_null_clears_it() {
    let caller = Caller::company().await;
    let query = r#"mutation($code: String) { updateUnit(input: {id: "eng", code: $code}) { unit { code } } }"#;
    for (variables, code) in
        [(json!({}), json!("ENG")), (json!({ "code": null }), Value::Null), (json!({ "code": "E" }), json!("E"))]
    {
        assert_eq!(caller.ask_with(query, variables).await["updateUnit"]["unit"]["code"], code);
    }
}

#[tokio::test]
async fn an_omitted_variable_gives_way_to_the_default_of_an_argument_or_a_field() {
    let caller = Caller::company().await;
    let query = "query($first: Int, $deep: Boolean) { people(first: $first, filter: {in: {unit: \"eng\"}, deep: $deep}) { nodes { id } } }";
    assert_eq!(caller.ask(query).await["people"]["nodes"], json!([{ "id": "bob" }, { "id": "san" }]));
    assert_eq!(caller.ask_with(query, json!({ "first": 1 })).await["people"]["nodes"], json!([{ "id": "bob" }]));
}

#[tokio::test]
async fn skip_and_include_follow_variables_and_their_defaults() {
    let caller = Caller::empty().await;
    let query = "query($on: Boolean = true) { a: revision @include(if: $on) ... @skip(if: $on) { b: revision } }";
    for (variables, data) in [
        (json!({}), json!({ "a": 0 })),
        (json!({ "on": false }), json!({ "b": 0 })),
        (json!({ "on": true }), json!({ "a": 0 })),
    ] {
        assert_eq!(caller.ask_with(query, variables).await, data);
    }
}

#[tokio::test]
async fn a_mutation_selected_twice_runs_once() {
    let caller = Caller::empty().await;
    let query = r#"mutation { createUnit(input: {name: "A"}) { revision } ...More }
        fragment More on Mutation { createUnit(input: {name: "A"}) { unit { name } } }"#;
    assert_eq!(caller.ask(query).await, json!({ "createUnit": { "revision": 1, "unit": { "name": "A" } } }));
    assert_eq!(caller.revision(), 1);
}

#[tokio::test]
async fn keys_come_in_the_order_asked_and_fragments_on_interfaces_merge() {
    let caller = Caller::company().await;
    let query = r#"{ nodes(keys: ["unit:web", "nobody", "users.san", "group:oncall"]) {
        __typename ... on Unit { depth parent { id } } ...Named ... on Unit { parent { name } } ... on Person { ...Named pinyin } } }
        fragment Named on OrgNode { name }"#;
    let answer = caller.api.run(&caller.session, Request::new(query, Value::Null)).await;
    let expected = concat!(
        r#"{"data":{"nodes":[{"__typename":"Unit","depth":2,"parent":{"id":"eng","name":"Engineering"},"name":"Web"},null,"#,
        r#"{"__typename":"Person","name":"张三","pinyin":"zhangsan"},{"__typename":"Group","name":"On call"}]},"extensions":{"revision":1}}"#,
    );
    assert_eq!(std::str::from_utf8(answer.json()).unwrap(), expected);
}

#[tokio::test]
async fn text_stays_text() {
    let caller = Caller::empty().await;
    let text = "a\"}, \\ </script> é 😀";
    let query = "mutation($text: String!, $id: ID, $json: JSON) { createUnit(input: {id: $id, name: $text, attributes: $json}) { unit { id key name namePath attributes } } }";
    let data = caller.ask_with(query, json!({ "text": text, "id": text, "json": { text: [1.5, null] } })).await;
    let unit = json!({ "id": text, "key": format!("unit:{text}"), "name": text, "namePath": [text], "attributes": { text: [1.5, null] } });
    assert_eq!(data["createUnit"]["unit"], unit);
}

#[tokio::test]
async fn a_failed_field_nulls_the_nearest_place_that_may_be_null_and_keeps_its_path() {
    let caller = Caller::company().await;
    let query = r#"{ revision asOf(revision: 1) { revision review(person: "nobody", table: "leave") { outcome } }
        person(id: "san") { id primaryUnit { ancestors { children(first: -1) { totalCount } } } } }"#;
    let response = caller.respond(query, Value::Null).await;
    let data = json!({ "revision": 1, "asOf": { "revision": 1, "review": null }, "person": { "id": "san", "primaryUnit": null } });
    assert_eq!(response["data"], data);
    let errors =
        response["errors"].as_array().unwrap().iter().map(|error| json!([error["path"], error["extensions"]["code"]]));
    let expected =
        json!([[["asOf", "review"], "NOT_FOUND"], [["person", "primaryUnit", "ancestors", 0, "children"], "INVALID"]]);
    assert_eq!(errors.collect::<Value>(), expected);
    let response =
        caller.refuse("{ revision people(first: -1) { totalCount } }", Value::Null, "INVALID", "first").await;
    assert_eq!(response.get("data"), Some(&Value::Null));
}

#[tokio::test]
async fn a_refused_mutation_leaves_the_others_standing() {
    let caller = Caller::company().await;
    let query = r#"mutation { a: removeSite(input: {id: "wiki"}) { revision } b: moveUnit(input: {id: "eng", parent: "web"}) { revision }
        c: removePerson(input: {id: "lee"}) { revision } }"#;
    let response = caller.refuse(query, Value::Null, "CYCLE", "web").await;
    assert_eq!(response["data"], json!({ "a": { "revision": 2 }, "b": null, "c": { "revision": 3 } }));
    assert_eq!(response["extensions"]["revision"], 3);
}

#[tokio::test]
async fn a_failed_mutation_that_cannot_be_null_stops_the_rest_and_reports_what_was_committed() {
    let caller = Caller::company().await;
    let query = r#"mutation { removeSite(input: {id: "wiki"}) { revision } createTenant(id: "default") { id } removePerson(input: {id: "lee"}) { revision } }"#;
    let response = caller.refuse(query, Value::Null, "ALREADY_EXISTS", "as revision 2").await;
    assert_eq!((&response["data"], caller.revision()), (&Value::Null, 2));
}

#[tokio::test]
async fn a_bad_request_is_refused_whole_with_its_cause() {
    let caller = Caller::company().await;
    let create = "mutation($input: CreateUnitInput!) { createUnit(input: $input) { revision } }";
    let cases = [
        ("{ revision", json!({}), "expected"),
        ("{ unit(id: \"a) { id } }", json!({}), "string with no end"),
        ("{ nothing }", json!({}), "nothing"),
        ("{ unit { id } }", json!({}), "id"),
        ("{ ...F } fragment F on Query { ...F }", json!({}), "inside itself"),
        ("query A { revision } query B { revision }", json!({}), "operationName"),
        ("query($a: Nothing = 1) { revision }", json!({}), "Nothing"),
        ("query($id: ID!) { unit(id: $id) { id } }", json!({}), "$id"),
        ("query($id: Int!) { unit(id: $id) { id } }", json!({ "id": 1 }), "$id"),
        ("query($ids: [ID!]!) { unit(id: $ids) { id } }", json!({ "ids": ["a"] }), "$ids"),
        ("query($id: ID) { unit(id: $id) { id } }", json!({}), "$id"),
        ("query($n: Int) { people(first: $n) { totalCount } }", json!({ "n": 1u64 << 40 }), "32 bits"),
        ("query($at: DateTime) { asOf(time: $at) { revision } }", json!({ "at": "yesterday" }), "2025-03-01T09:00:00Z"),
        ("{ a: revision a: hash }", json!({}), "alias"),
        (r#"{ unit(id: "a") { id } unit(id: "a") { id: name } }"#, json!({}), "alias"),
        (r#"{ person(id: "a") { isIn(node: {unit: "a", group: "b"}) } }"#, json!({}), "node"),
        (create, json!({ "input": { "name": "A", "parnet": "eng" } }), "no field parnet"),
        (create, json!({ "input": { "name": "A", "kind": "TEAM" } }), "COMPANY, DEPARTMENT"),
        (create, json!({ "input": {} }), "needs the field name"),
        (
            r#"mutation($name: String!) { createUnit(input: {name: $name, parnet: "eng"}) { revision } }"#,
            json!({ "name": "A" }),
            "no field parnet",
        ),
        ("subscription { live { revision } commits { revision } }", json!({}), "exactly one"),
        ("subscription { live { revision } }", json!({}), "WebSocket"),
    ];
    for (query, variables, cause) in cases {
        assert_eq!(caller.refuse(query, variables, "INVALID", cause).await.get("data"), None, "{query}");
    }
    assert_eq!(caller.revision(), 1);
}

#[tokio::test]
async fn no_error_quotes_a_secret() {
    let caller = Caller::empty().await;
    let set =
        |input: &str| format!("mutation($p: String!) {{ setSource(input: {{id: $p, provider: {input}}}) {{ id }} }}");
    let cases = [
        (
            "mutation($i: SourceInput!) { setSource(input: $i) { id } }".into(),
            json!({ "i": { "id": "a", "provider": { "wecom": { "corpId": 1, "secret": "hunter2" } } } }),
        ),
        (
            "mutation($i: SourceInput!) { setSource(input: $i) { id } }".into(),
            json!({ "i": { "id": "a", "provider": { "wecom": { "corpId": "c", "secret": ["hunter2"] } } } }),
        ),
        ("mutation($i: JSON!) { setSource(input: $i) { id } }".into(), json!({ "i": "hunter2" })),
        (set(r#"{wecom: {secret: "hunter2"}}"#).replace("$p: String", "$p: ID"), json!({ "p": "a" })),
        (
            r#"mutation { setSource(input: {id: "a", provider: {wecom: {corpId: "c", secret: ["hunter2"]}}}) { id } }"#
                .into(),
            json!({}),
        ),
        (
            r#"mutation { setSource(input: {id: "a", provider: {wecom: {corpId: "c", secret: "hunter2" !}}}) { id } }"#
                .into(),
            json!({}),
        ),
    ];
    for (query, variables) in cases {
        let response = caller.refuse(&query, variables, "INVALID", "").await;
        assert!(!response.to_string().contains("hunter2"), "{response}");
    }
}

#[tokio::test]
async fn a_persisted_query_is_learnt_from_its_text() {
    let caller = Caller::empty().await;
    let send = async |query: Option<&str>, hash: &str| {
        let body = json!({ "query": query, "extensions": { "persistedQuery": { "version": 1, "sha256Hash": hash } } });
        caller.api.run(&caller.session, Request::from_json(body.to_string().as_bytes()).unwrap()).await
    };
    let hash = "ecf4edb46db40b5132295c0291d62fb65d6759a9eedfa4d5d612dd5ec54a6b38";
    let miss = send(None, hash).await;
    assert!(miss.is_persisted_query_miss());
    assert_eq!(read(&miss)["errors"][0]["message"], "PersistedQueryNotFound");
    assert!(!send(Some("{revision}"), hash).await.has_data());
    assert!(send(Some("{__typename}"), hash).await.has_data());
    assert_eq!(read(&send(None, hash).await)["data"], json!({ "__typename": "Query" }));
}

#[tokio::test]
async fn a_kept_document_serves_each_of_its_operations_and_checks_each_requests_variables() {
    let caller = Caller::company().await;
    let query =
        "query Unit($id: ID!) { unit(id: $id) { name } } query Type($name: String!) { __type(name: $name) { kind } }";
    let send = async |operation: &str, variables: &str| {
        let parameters = [("query", query), ("operationName", operation), ("variables", variables)];
        let request = Request::from_parameters(&parameters.map(|(name, value)| (name.into(), value.into()))).unwrap();
        read(&caller.api.run(&caller.session, request).await)
    };
    assert_eq!(send("Unit", r#"{"id": "web"}"#).await["data"]["unit"]["name"], "Web");
    assert_eq!(send("Type", r#"{"name": "OrgNode"}"#).await["data"]["__type"]["kind"], "INTERFACE");
    assert_eq!(send("Unit", r#"{"id": "emea"}"#).await["data"]["unit"]["name"], "EMEA");
    assert_eq!(send("Unit", r#"{"id": true}"#).await["errors"][0]["message"], "$id must be of type ID");
    assert_eq!(send("Other", "").await["errors"][0]["message"], "the document has no operation named Other");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_document_too_large_to_check_on_the_worker_is_answered_like_any_other() {
    let caller = Caller::company().await;
    let query = format!("{{ {} }}", "people(first: 1) { nodes { id } } ".repeat(300));
    let data = tokio::spawn(async move { caller.ask(&query).await }).await.unwrap();
    assert_eq!(data["people"]["nodes"], json!([{ "id": "ann" }]));
}
