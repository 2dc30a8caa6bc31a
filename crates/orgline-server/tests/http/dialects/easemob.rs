use serde_json::{Value, json};

use super::{TestServer, assert_has, assert_millis, each, send};

/// Labels JSON as a form, as the `curl -d` in Easemob's manual does.
async fn call(api: &TestServer, method: &str, path: &str, body: Value) -> (u16, Value) {
    let request = api.signed(&format!("{method} /easemob/firm/default{path}"));
    let body = if body.is_null() { String::new() } else { body.to_string() };
    send(request.header("content-type", "application/x-www-form-urlencoded").body(body)).await
}

async fn entities(api: &TestServer, method: &str, path: &str, body: Value) -> Value {
    let (status, mut envelope) = call(api, method, path, body).await;
    assert_eq!((status, &envelope["action"]), (200, &json!(method.to_lowercase())), "{envelope}");
    envelope["entities"].take()
}

#[tokio::test]
async fn a_department_is_created_read_listed_and_deleted() {
    let api = TestServer::with_dialects().await;
    let (_, envelope) =
        call(&api, "POST", "/groups", json!({ "path": "865", "fullname": "总部", "parent": "/" })).await;
    let uri = format!("{}/easemob/firm/default/groups", api.url);
    let expected = json!({ "action": "post", "params": {}, "path": "/groups", "uri": uri, "organization": "firm", "applicationName": "default" });
    assert_has(&envelope, expected);
    assert!(envelope["duration"].is_u64() && envelope["timestamp"].is_u64());
    let root = &envelope["entities"][0];
    assert_has(root, json!({ "type": "group", "path": "865", "name": "865", "fullname": "总部", "parent": "/" }));
    assert_millis(root, ["created", "modified"]);
    for uuid in [&envelope["application"], &root["uuid"]] {
        assert_eq!(uuid.as_str().unwrap().split('-').map(str::len).collect::<Vec<_>>(), [8, 4, 4, 4, 12]);
    }
    assert_eq!(&entities(&api, "GET", "/groups/865", Value::Null).await[0], root);

    for (path, parent) in [("by-path", "865"), ("by_names", "/总部")] {
        let made = entities(&api, "POST", "/groups", json!({ "path": path, "fullname": path, "parent": parent })).await;
        assert_eq!(made[0]["parent"], "/总部");
        assert_ne!(made[0]["uuid"], root["uuid"]);
    }
    let (_, deleted) = call(&api, "DELETE", "/groups/by-path", Value::Null).await;
    assert_has(&deleted, json!({ "action": "delete", "path": "/by-path" }));
    assert_has(&deleted["entities"][0], json!({ "path": "by-path", "fullname": "by-path" }));
    let (_, all) = call(&api, "GET", "/groups", Value::Null).await;
    assert_eq!((each(&all["entities"], "path"), &all["count"]), (json!(["865", "by_names"]), &json!(2)));
}

#[tokio::test]
async fn put_changes_what_it_is_given_and_creates_what_is_absent() {
    let api = TestServer::with_company().await;
    let moved = entities(&api, "PUT", "/groups/optics", json!({ "parent": "/Acme/Sales" })).await;
    assert_has(&moved[0], json!({ "fullname": "Optics", "parent": "/Acme/Sales" }));
    let made = entities(&api, "PUT", "/groups/r-d", json!({ "fullname": "R/D", "parent": "acme", "floor": 3 })).await;
    assert_has(&made[0], json!({ "path": "r-d", "parent": "/Acme", "floor": 3 }));
    let below = entities(&api, "PUT", "/groups/optics", json!({ "parent": "/Acme/R/D" })).await;

    let revision = api.revision().await;
    assert_eq!(entities(&api, "PUT", "/groups/optics", below[0].clone()).await, below);
    assert_eq!(api.revision().await, revision);
}

#[tokio::test]
async fn a_user_moves_between_departments() {
    let api = TestServer::with_company().await;
    let moved =
        entities(&api, "PUT", "/users/ada", json!({ "department": "/Acme/Sales", "usertype": "customer" })).await;
    assert_has(
        &moved[0],
        json!({ "type": "user", "username": "ada", "activated": true, "department": "/Acme/Sales", "usertype": "customer" }),
    );
    assert_millis(&moved[0], ["created", "modified"]);
    let (_, sales) = call(&api, "GET", "/groups/sales/has/users", Value::Null).await;
    assert_has(&sales, json!({ "path": "/users", "entities": moved }));
    assert_eq!(entities(&api, "GET", "/groups/labs/has/users", Value::Null).await, json!([]));

    for (user, body, department) in [
        ("ada", json!({ "department": "other" }), json!("/Other")),
        ("ada", json!({ "usertype": null }), json!("/Other")),
        ("bo", json!({ "department": "/" }), Value::Null),
        ("dee", json!({ "department": "labs", "password": "not kept" }), json!("/Acme/Labs")),
    ] {
        assert_eq!(entities(&api, "PUT", &format!("/users/{user}"), body).await[0]["department"], department, "{user}");
    }
    assert_eq!(api.ask(r#"{ person(id: "dee") { attributes } }"#).await["person"]["attributes"], json!({}));
}

#[tokio::test]
async fn a_refusal_has_the_vendors_body_and_stores_nothing() {
    let api = TestServer::with_company().await;
    let (missing, illegal) = ((404, "service_resource_not_found"), (400, "illegal_argument"));
    for (method, path, body, expected) in [
        ("GET", "/groups/none", Value::Null, missing),
        ("GET", "/groups/none/has/users", Value::Null, missing),
        ("DELETE", "/groups/none", Value::Null, missing),
        ("DELETE", "/groups/labs", Value::Null, illegal),
        ("POST", "/groups", json!({ "path": "labs" }), (400, "duplicate_unique_property_exists")),
        ("POST", "/groups", json!({ "path": "ab" }), illegal),
        ("POST", "/groups", json!({ "path": "sixteen-letters-" }), illegal),
        ("POST", "/groups", json!({ "path": "Upper" }), illegal),
        ("POST", "/groups", json!({ "fullname": "No path" }), illegal),
        ("PUT", "/groups/研发部", json!({}), illegal),
        ("PUT", "/groups/labs", json!({ "fullname": "Loop", "parent": "optics" }), illegal),
        ("PUT", "/users/dee", json!({ "department": "/Acme/None" }), missing),
    ] {
        let (status, error) = call(&api, method, path, body).await;
        assert_eq!((status, error["error"].as_str().unwrap()), expected, "{method} {path}: {error}");
        assert!(error["timestamp"].is_u64() && error["duration"].is_u64());
        assert!(error["exception"].is_string() && error["error_description"].is_string());
    }
    let (status, error) = send(api.anonymous("GET /easemob/firm/default/groups").bearer_auth("unknown")).await;
    assert_eq!(status, 401);
    assert_has(
        &error,
        json!({ "error": "expired_token", "exception": "org.usergrid.rest.exceptions.SecurityException" }),
    );
    assert_eq!(api.revision().await, 1);
}

#[tokio::test]
async fn a_path_of_names_that_fits_two_units_is_refused() {
    let api = TestServer::with_company().await;
    entities(&api, "PUT", "/groups/twin", json!({ "fullname": "Labs/Optics", "parent": "acme" })).await;
    let (status, error) = call(&api, "PUT", "/users/bo", json!({ "department": "/Acme/Labs/Optics" })).await;
    assert_eq!(status, 400);
    assert!(error["error_description"].as_str().unwrap().starts_with("2 units fit"), "{error}");
}
