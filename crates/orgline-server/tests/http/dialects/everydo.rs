use serde_json::{Value, json};

use super::{TestServer, assert_has, each, send};

const BASE: &str = "/everydo/api/v1/org";

async fn get(api: &TestServer, operation: &str) -> Value {
    let (status, answer) = api.call(&format!("GET {BASE}/{operation}&account=default"), Value::Null).await;
    assert_eq!(status, 200, "{operation}: {answer}");
    answer
}

async fn post(api: &TestServer, operation: &str, parameters: Value) {
    assert_eq!(api.call(&format!("POST {BASE}/{operation}"), parameters).await, (200, json!({ "status": true })));
}

#[tokio::test]
async fn objects_have_the_documented_fields_and_unknown_ones_are_left_out() {
    let api = TestServer::with_company().await;
    let found = get(&api, "get_objects_info?objects=person:ada,ou:default,person:nobody,group:makers,person:bo").await;
    let ada = json!({
        "id": "ada", "object_type": "person", "parent": "labs", "title": "张三", "disable": false, "number": 2,
        "email": "ada@example.com", "mobile": "555-01", "phone": "21", "xmpp_username": "ada@chat",
    });
    assert_eq!(found[0], ada);
    assert_eq!(found[1], json!({ "id": "default", "object_type": "ou", "parent": "", "title": "Acme" }));
    assert_eq!(found[2], json!({ "id": "makers", "object_type": "group", "parent": "labs", "title": "Makers" }));
    assert_has(&found[3], json!({ "id": "bo", "number": i64::MAX, "mobile": null }));
}

#[tokio::test]
async fn parameters_come_in_a_query_a_form_or_json() {
    let api = TestServer::with_company().await;
    let line = format!("POST {BASE}/get_objects_info");
    let form = format!("objects=person%3Aada%2C+ou%3Alabs&access_token={}", api.operator);
    for request in [
        api.signed(&format!("{line}?objects=person:ada&objects=ou:labs")),
        api.anonymous(&line).header("content-type", "application/x-www-form-urlencoded").body(form),
        api.signed(&line).json(&json!({ "objects": "person:ada,ou:labs" })),
        api.signed(&line).body("\u{feff}{\"objects\": [\"person:ada\", \"ou:labs\"]}\r\n"),
    ] {
        assert_eq!(each(&send(request).await.1, "id"), json!(["ada", "labs"]));
    }
}

#[tokio::test]
async fn a_unit_lists_what_it_holds_and_a_person_what_holds_them() {
    let api = TestServer::with_company().await;
    let labs = json!({ "id": "labs", "title": "Labs", "users": ["ada"], "groups": ["makers"], "ous": ["optics"] });
    assert_eq!(get(&api, "get_ou_detail?ou_id=labs").await, labs);
    for flag in ["include_diabled=True", "include_disabled=1"] {
        assert_eq!(get(&api, &format!("get_ou_detail?ou_id=labs&{flag}")).await["users"], json!(["ada", "cy"]));
    }
    assert_eq!(get(&api, "get_ou_detail?ou_id=default").await["ous"], json!(["labs", "sales"]));

    let mut held = get(&api, "list_person_ougroups?person=ada").await;
    held["ous"].as_array_mut().unwrap().sort_by_key(Value::to_string);
    assert_eq!(held, json!({ "ous": ["default", "labs", "other"], "groups": ["makers"] }));
}

#[tokio::test]
async fn search_narrows_by_scope_type_and_text() {
    let api = TestServer::with_company().await;
    for (query, ids) in [
        ("ou=labs&scope=onelevel", json!(["optics", "makers", "ada"])),
        ("ou=default&object_type=ou,group", json!(["labs", "sales"])),
        ("ou=default&scope=subtree&object_type=person&q=", json!(["ada", "bo"])),
        ("ou=labs&object_type=person&include_diabled=true", json!(["ada", "cy"])),
        ("ou=default&scope=subtree&q=zhangsan", json!(["ada"])),
        ("ou=default&scope=onelevel&q=optics", json!([])),
    ] {
        let found = get(&api, &format!("search?{query}")).await;
        assert_eq!(each(&found["result"], "id"), ids, "{query}");
        assert_eq!(found["count"], ids.as_array().unwrap().len());
    }
}

#[tokio::test]
async fn group_members_are_added_listed_and_removed() {
    let api = TestServer::with_company().await;
    post(&api, "add_group_members", json!({ "group": "makers", "persons": "bo" })).await;
    assert_eq!(get(&api, "list_groups_members?groups=makers,none").await, json!({ "makers": ["ada", "bo"] }));
    get(&api, "remove_group_members?group=makers&persons=ada,bo").await;
    assert_eq!(get(&api, "list_groups_members?groups=makers").await, json!({ "makers": [] }));
}

#[tokio::test]
async fn relations_are_added_listed_and_removed() {
    let api = TestServer::with_company().await;
    post(&api, "add_relation", json!({ "person": "ada", "superior": "cy", "colleague": "cy", "subordinate": "" }))
        .await;
    let all = json!({ "superior": ["cy"], "subordinate": ["bo"], "colleague": ["cy"] });
    assert_eq!(get(&api, "list_relations?person=ada").await, all);
    post(&api, "remove_relation", json!({ "person": "ada", "subordinate": "bo" })).await;
    assert_eq!(get(&api, "list_relations?person=bo&relation=superior").await, json!({ "superior": [] }));
}

#[tokio::test]
async fn sync_fills_an_empty_account_and_then_changes_only_what_it_is_given() {
    let api = TestServer::with_dialects().await;
    let details = json!([
        { "id": "007", "object_type": "person", "parent": "desk", "title": "Dee", "number": i64::MAX, "phone": "21" },
        { "id": "desk", "object_type": "ou", "parent": "default", "title": "Desk" },
        { "id": "desk", "object_type": "group", "parent": "desk", "title": "Crew" },
    ]);
    post(&api, "sync", json!({ "send_mail": false, "objects_detail": details.to_string() })).await;
    post(
        &api,
        "sync",
        json!({ "objects_detail": [{ "id": "007", "object_type": "person", "parent": "default", "disable": true }] }),
    )
    .await;

    let found = get(&api, "get_objects_info?objects=person:007,group:desk").await;
    assert_has(
        &found[0],
        json!({ "title": "Dee", "parent": "default", "disable": true, "phone": "21", "number": i64::MAX }),
    );
    assert_has(&found[1], json!({ "title": "Crew", "parent": "desk" }));
    assert_eq!(api.revision().await, 2);
}

#[tokio::test]
async fn what_was_read_syncs_back_as_no_change() {
    let api = TestServer::with_company().await;
    let details =
        get(&api, "get_objects_info?objects=ou:default,ou:labs,group:makers,person:ada,person:bo,person:cy").await;
    post(&api, "sync", json!({ "objects_detail": details })).await;
    assert_eq!(api.revision().await, 1);
}

#[tokio::test]
async fn objects_are_removed_in_one_commit_whatever_their_order() {
    let api = TestServer::with_company().await;
    let objects = "ou:labs,person:ada,ou:optics,group:makers,person:bo,person:cy,ou:labs";
    post(&api, "remove_objects", json!({ "objects": objects })).await;
    assert_eq!(get(&api, &format!("get_objects_info?objects={objects}")).await, json!([]));
    assert_eq!(api.revision().await, 2);
}

#[tokio::test]
async fn a_refusal_names_its_cause_and_stores_nothing() {
    let api = TestServer::with_company().await;
    for (method, operation, status, code, cause) in [
        ("GET", "get_ou_detail", 400, "INVALID", "ou_id"),
        ("GET", "get_ou_detail?ou_id=none", 404, "NOT_FOUND", "none"),
        ("GET", "get_ou_detail?ou_id=labs&include_disabled=maybe", 400, "INVALID", "maybe"),
        ("GET", "get_objects_info?objects=ada", 400, "INVALID", "ada"),
        ("GET", "list_relations?person=ada&relation=boss", 400, "INVALID", "boss"),
        ("GET", "list_person_ougroups?person=nobody", 404, "NOT_FOUND", "nobody"),
        ("GET", "search?scope=base", 400, "INVALID", "base"),
        ("GET", "search?object_type=team", 400, "INVALID", "team"),
        ("GET", "search?q=%D5%C5%C8%FD", 400, "INVALID", "UTF-8"),
        ("GET", "sync?objects_detail=[]", 405, "INVALID", "GET"),
        ("POST", "sync?objects_detail=[{", 400, "INVALID", "JSON"),
        ("POST", "remove_objects?objects=person:bo,ou:labs", 409, "NOT_EMPTY", "labs"),
        ("POST", "add_group_members?group=makers&persons=bo,nobody", 404, "NOT_FOUND", "nobody"),
        ("POST", "add_relation?person=ada&superior=bo", 409, "CYCLE", "bo"),
        ("POST", "promote", 404, "NOT_FOUND", "promote"),
    ] {
        let (http, error) = api.call(&format!("{method} {BASE}/{operation}"), Value::Null).await;
        assert_eq!(http, status, "{operation}: {error}");
        assert_has(&error, json!({ "status": false, "code": code }));
        assert!(error["message"].as_str().unwrap().contains(cause), "{error}");
    }
    assert_eq!(api.call(&format!("HEAD {BASE}/remove_objects?objects=person:bo"), Value::Null).await.0, 405);
    assert_eq!(api.revision().await, 1);
}
