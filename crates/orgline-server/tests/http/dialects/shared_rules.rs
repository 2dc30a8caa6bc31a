//! Tokens, scopes, tenants, limits and the history hold in every dialect.

use serde_json::{Value, json};

use super::{COMPANY, TestServer, each, send};

/// In each dialect, a read of three objects or more. ACCOUNT stands for the tenant.
const READS: [&str; 3] = [
    "GET /everydo/api/v1/org/search?account=ACCOUNT&scope=subtree",
    "GET /workplus/v1/admin/organizations/AC/list-all?domain_id=ACCOUNT",
    "GET /easemob/firm/ACCOUNT/groups",
];

fn writes() -> [(&'static str, Value); 5] {
    let person = json!({ "id": "dee", "object_type": "person", "title": "Dee" });
    [
        ("POST /everydo/api/v1/org/sync?account=ACCOUNT", json!({ "objects_detail": [person] })),
        ("POST /everydo/api/v1/org/remove_objects?account=ACCOUNT", json!({ "objects": "person:cy" })),
        ("POST /workplus/v1/admin/organizations/AC/labs?domain_id=ACCOUNT", json!({ "tel": "1" })),
        (
            "POST /workplus/v1/admin/organizations/AC/import-orgs?domain_id=ACCOUNT",
            json!([{ "name": "East", "parent_id": "acme" }]),
        ),
        ("PUT /easemob/firm/ACCOUNT/groups/west", json!({ "parent": "acme" })),
    ]
}

/// The HTTP status of each read, and of each write.
async fn statuses(api: &TestServer, token: &str, account: &str) -> ([u16; 3], [u16; 5]) {
    let request = |line: &str| api.anonymous(&line.replace("ACCOUNT", account)).bearer_auth(token);
    let mut statuses = ([0; 3], [0; 5]);
    for (status, line) in statuses.0.iter_mut().zip(READS) {
        *status = send(request(line)).await.0;
    }
    for (status, (line, body)) in statuses.1.iter_mut().zip(writes()) {
        *status = send(request(line).json(&body)).await.0;
    }
    statuses
}

#[tokio::test]
async fn a_write_needs_its_scope_and_is_in_the_history_under_its_token() {
    let api = TestServer::with_company().await;
    assert_eq!(statuses(&api, "unknown", "default").await, ([401; 3], [401; 5]));
    for scope in ["READ", "POLICY"] {
        assert_eq!(statuses(&api, &api.token(&[scope]).await, "default").await, ([200; 3], [403; 5]), "{scope}");
    }
    assert_eq!(statuses(&api, &api.token(&["WRITE"]).await, "default").await, ([200; 3], [200; 5]));
    let history = api.ask("{ history(first: 5) { totalCount nodes { actor } } }").await;
    assert_eq!(history["history"]["totalCount"], 6);
    assert_eq!(each(&history["history"]["nodes"], "actor"), json!(vec!["test [Write]"; 5]));
}

#[tokio::test]
async fn a_token_that_is_kept_within_units_writes_only_there() {
    let api = TestServer::with_company().await;
    let within = async |unit: &str| {
        let input = format!(r#"{{name: "{unit}", scopes: [WRITE], within: ["{unit}"]}}"#);
        let made = api.ask(&format!("mutation {{ createToken(input: {input}) {{ secret }} }}")).await;
        made["createToken"]["secret"].as_str().unwrap().to_owned()
    };
    let sales = within("sales").await;
    // WorkPlus answers an import row by row.
    assert_eq!(statuses(&api, &sales, "default").await, ([200; 3], [403, 403, 403, 200, 403]));
    let (line, rows) = &writes()[3];
    let imported = send(api.anonymous(&line.replace("ACCOUNT", "default")).bearer_auth(&sales).json(rows)).await.1;
    assert!(imported["result"]["failures"].to_string().contains("only within unit sales"), "{imported}");
    let put = |id: &str| {
        api.anonymous(&format!("PUT /easemob/firm/default/users/{id}")).json(&json!({ "department": "sales" }))
    };
    assert_eq!(send(put("bo").bearer_auth(&sales)).await.0, 403);
    assert_eq!(api.revision().await, 1);
    assert_eq!(send(put("dee").bearer_auth(&sales)).await.0, 200);
    assert_eq!(statuses(&api, &within("acme").await, "default").await, ([200; 3], [200; 5]));
}

#[tokio::test]
async fn the_account_must_be_the_tokens_tenant() {
    let api = TestServer::with_company().await;
    let created = api.ask(r#"mutation { createTenant(id: "second") { secret } }"#).await;
    let second = created["createTenant"]["secret"].as_str().unwrap();
    assert_eq!(statuses(&api, second, "default").await, ([403; 3], [403; 5]));
    assert_eq!(statuses(&api, &api.operator, "second").await, ([403; 3], [403; 5]));
    assert_eq!(send(api.anonymous("GET /easemob/firm/second/groups").bearer_auth(second)).await.1["count"], 0);
    assert_eq!(api.revision().await, 1);
}

#[tokio::test]
async fn the_limits_on_answers_and_bodies_hold() {
    let server = TestServer::start(|settings| {
        settings.dialects = true;
        settings.graphql.objects = 2;
        settings.max_body_bytes = 4096;
    });
    let api = server.await;
    api.ask(COMPANY).await;
    for line in READS {
        let (_, error) = api.call(&line.replace("ACCOUNT", "default"), Value::Null).await;
        assert!(error.to_string().contains("limit of 2 objects"), "{error}");
    }
    for (line, _) in writes() {
        assert_eq!(api.call(&line.replace("ACCOUNT", "default"), json!("x".repeat(4096))).await.0, 413, "{line}");
    }
}

#[tokio::test]
async fn the_dialects_are_off_unless_asked_for() {
    let api = TestServer::start(|_| {}).await;
    assert_eq!(statuses(&api, &api.operator, "default").await, ([404; 3], [404; 5]));
}

#[tokio::test]
async fn a_stranger_is_refused_before_more_than_the_start_of_a_body_is_read() {
    let api = TestServer::with_company().await;
    for start in ["", "access_token=unknown&", r#"{"access_token":"unknown","filler":""#] {
        let mut raw = crate::support::Raw::connect(&api).await;
        let head =
            "POST /everydo/api/v1/org/search HTTP/1.1\r\nHost: test\r\nConnection: close\r\nContent-Length: 16000000";
        raw.write(format!("{head}\r\n\r\n{start}{}", "x".repeat(70_000))).await;
        let response = raw.rest().await;
        assert!(response.starts_with("HTTP/1.1 401"), "{response}");
    }
}

#[tokio::test]
async fn a_token_in_the_body_counts_if_it_comes_early_or_the_body_is_short() {
    let api = TestServer::with_company().await;
    let (token, long) = (&api.operator, "x".repeat(200_000));
    for (body, status) in [
        (format!("filler=x&access_token={token}"), 200),
        (format!(r#"{{"filler":[1],"access_token":"{token}"}}"#), 200),
        (format!("scope=subtree&access_token={token}&filler={long}"), 200),
        (format!(r#"{{"first":{{"access_token":1}},"access_token":"{token}","filler":"{long}"}}"#), 200),
        (format!("filler={long}&access_token={token}"), 401),
    ] {
        let (found, answer) = send(api.anonymous("POST /everydo/api/v1/org/search").body(body)).await;
        assert_eq!(found, status, "{answer}");
        assert!(status == 200 || answer.to_string().contains("put it first"), "{answer}");
    }
}
