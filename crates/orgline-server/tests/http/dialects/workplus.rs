use serde_json::{Value, json};

use super::{TestServer, assert_has, assert_millis, each, send};

/// The HTTP status and the envelope, with the token in the URL as WorkPlus's programs send it.
async fn call(api: &TestServer, method: &str, path: &str, body: Value) -> (u16, Value) {
    let request = api.anonymous(&format!("{method} /workplus/v1/admin/organizations{path}"));
    let request = request.query(&[("access_token", &api.operator)]);
    send(if body.is_null() { request } else { request.json(&body) }).await
}

async fn result(api: &TestServer, method: &str, path: &str, body: Value) -> Value {
    let (status, mut envelope) = call(api, method, path, body).await;
    assert_has(&envelope, json!({ "status": 0, "message": "ok" }));
    assert_eq!(status, 200);
    envelope["result"].take()
}

async fn get(api: &TestServer, path: &str) -> Value {
    result(api, "GET", path, Value::Null).await
}

#[tokio::test]
async fn an_organisation_and_its_units_have_the_documented_fields() {
    let api = TestServer::with_company().await;
    let root = get(&api, "/AC").await;
    let expected = json!({
        "id": "acme", "uuid": "acme", "domain_id": "default", "org_code": "AC", "type": "CORP", "path": "/acme/",
        "name": "Acme", "en_name": "Acme Ltd", "tw_name": "頂點", "logo": "logo-1", "sort_order": 1, "level": 1,
        "owner_id": "bo", "owner": "bo", "owner_name": "Bo", "disabled": false,
        "employee_count": 0, "all_employee_count": 2, "employees": [], "children": [],
    });
    assert_has(&root, expected);
    assert_millis(&root, ["created", "last_modified"]);
    assert_eq!(root.get("parent_org_id"), None);

    let labs = get(&api, "/AC/labs").await;
    assert_has(
        &labs,
        json!({ "parent_org_id": "acme", "path": "/acme/labs/", "level": 2, "sn": "7", "serial_no": "S-7" }),
    );
    assert_eq!(get(&api, "/AC/serial/S-7").await, labs);
    assert_has(&get(&api, "/other").await, json!({ "org_code": "other" }));
}

#[tokio::test]
async fn pages_take_a_keyword_and_a_refresh_time() {
    let api = TestServer::with_company().await;
    let made = get(&api, "/AC").await["last_modified"].as_i64().unwrap();
    tokio::time::sleep(std::time::Duration::from_millis(5)).await;
    api.ask(r#"mutation { updateUnit(input: { id: "optics", disabled: true }) { revision } }"#).await;
    for (query, total, ids) in [
        ("kw=&refresh_time=-1&skip=&limit=".into(), 4, json!(["acme", "labs", "sales", "optics"])),
        ("skip=1&limit=2".into(), 4, json!(["labs", "sales"])),
        ("skip=9".into(), 4, json!([])),
        ("kw=sal".into(), 1, json!(["sales"])),
        (format!("refresh_time={}", made + 1), 1, json!(["optics"])),
    ] {
        let page = get(&api, &format!("/AC/page-orgs?{query}")).await;
        assert_eq!((&page["total_count"], each(&page["records"], "id")), (&json!(total), ids), "{query}");
    }
}

#[tokio::test]
async fn the_view_has_counts_employees_and_positions() {
    let api = TestServer::with_company().await;
    let acme = json!({ "id": "acme", "name": "Acme", "type": "CORP", "path": "/acme/", "display": true });
    let labs = json!({ "id": "labs", "name": "Labs", "type": "CORP", "path": "/acme/labs/", "display": true });
    let view = &get(&api, "/AC/view?org_id=labs").await[0];
    let counts = json!({ "employee_count": 1, "all_employee_count": 2, "parent_org_name": "Acme", "full_name_path": "/Acme/Labs/" });
    assert_has(view, counts);
    assert_has(&view["directly_corp"], json!({ "id": "acme", "type": "O", "path": "/acme/" }));
    assert_has(&view["children"][0], json!({ "id": "optics", "type": "DEPT", "sort_order": 999, "employees": [] }));
    assert_eq!(view["children"][0]["directly_corp"]["id"], "labs");

    let position = json!({
        "id": "labs:ada", "domain_id": "default", "code": "AC", "employee_id": "ada", "org_id": "labs", "org_name": "Labs",
        "path": "/acme/labs/", "full_name_path": "/Acme/Labs/", "type": "CORP", "job_title": "Head", "level": 2,
        "primary": true, "chief": true, "display_nodes": [acme, labs],
    });
    let employee = json!({
        "id": "ada", "user_id": "ada", "username": "ada", "type": "EMPLOYEE", "domain_id": "default", "org_code": "AC",
        "name": "张三", "display_name": "张三", "nickname": "张三", "pinyin": "zhangsan", "initial": "zs",
        "mobile": "555-01", "email": "ada@example.com", "avatar": "media-1", "status": "ACTIVATED", "sort_order": 2,
        "senior": true, "locked": false, "employee_rank": 0, "tags": ["lens"], "tag_names": ["lens"],
        "positions": [position], "data_schemas": [], "properties": [], "platforms": [], "root_org_info": acme,
    });
    assert_has(&view["employees"][0], employee);
    assert_millis(&view["employees"][0], ["created", "last_modified"]);

    let paged = &get(&api, "/AC/view?org_skip=1&org_limit=1&counting=false").await[0];
    assert_eq!((each(&paged["children"], "id"), &paged["all_employee_count"]), (json!(["sales"]), &json!(0)));
    for query in ["employee_skip=1&employee_limit=5", "employee_limit=0"] {
        assert_eq!(get(&api, &format!("/AC/view?org_id=labs&{query}")).await[0]["employees"], json!([]));
    }
}

#[tokio::test]
async fn the_tree_and_the_full_list_start_at_any_unit() {
    let api = TestServer::with_company().await;
    let tree = get(&api, "/AC/tree").await;
    assert_eq!(each(&tree["children"], "id"), json!(["labs", "sales"]));
    assert_has(&tree["children"][0]["children"][0], json!({ "id": "optics", "level": 3, "children": [] }));
    assert_eq!(get(&api, "/AC/tree?org_id=labs").await, tree["children"][0]);
    assert_eq!(each(&get(&api, "/AC/list-all").await, "id"), json!(["acme", "labs", "optics", "sales"]));
    assert_eq!(each(&get(&api, "/AC/list-all?org_id=labs").await, "id"), json!(["labs", "optics"]));
}

#[tokio::test]
async fn a_unit_is_created_by_id_or_path_then_changed_and_removed() {
    let api = TestServer::with_company().await;
    let fields = json!({ "name": "R/D", "type": "CORP", "logo": "l", "tel": "1", "contact": "Bo", "sn": "3", "serial_no": "N", "sort_order": 4 });
    let mut body = fields.clone();
    body["parent_id"] = "sales".into();
    assert_eq!(result(&api, "POST", "?org_code=AC", body).await, json!({}));
    let made = get(&api, "/AC/serial/N").await;
    assert_has(&made, fields);
    for (serial, path) in [("P1", "/Acme/Sales/R/D/"), ("P2", "Sales/R/D")] {
        result(&api, "POST", "", json!({ "name": serial, "type": "DEPT", "serial_no": serial, "parent_path": path }))
            .await;
        assert_eq!(get(&api, &format!("/AC/serial/{serial}")).await["parent_org_id"], made["id"]);
    }

    let path = format!("/AC/{}", get(&api, "/AC/serial/P1").await["id"].as_str().unwrap());
    let change = json!({ "name": "New", "sort_order": "9", "serial_no": "", "new_parentId": "labs" });
    assert_eq!(result(&api, "POST", &path, change).await, json!({}));
    assert_has(
        &get(&api, &path).await,
        json!({ "name": "New", "sort_order": 9, "serial_no": "", "parent_org_id": "labs", "type": "DEPT" }),
    );
    assert_eq!(result(&api, "DELETE", &path, Value::Null).await, json!({}));
    assert_eq!(call(&api, "GET", &path, Value::Null).await.1["status"], 208502);
}

#[tokio::test]
async fn an_import_reports_each_path_and_can_be_repeated() {
    let api = TestServer::with_company().await;
    let rows = json!([
        { "name": "Lab 2", "type": "DEPT", "parent_path": "Acme/East" },
        { "name": "East", "type": "CORP", "parent_path": "Acme" },
        { "name": "Sales", "type": "DEPT", "parent_path": "/Acme/", "sn": "5" },
        { "name": "Lost", "type": "DEPT", "parent_path": "Acme/West" },
        { "name": "Twin", "type": "DEPT", "parent_path": "Acme", "serial_no": "S-7" },
        { "name": "Abroad", "type": "DEPT", "parent_path": "Other" },
    ]);
    let report = result(&api, "POST", "/AC/import-orgs", rows.clone()).await;
    let keys =
        |side: &str| report[side].as_object().unwrap().keys().cloned().collect::<std::collections::BTreeSet<_>>();
    assert_eq!(json!(keys("successes")), json!(["Acme/East", "Acme/East/Lab 2", "Acme/Sales"]));
    assert_eq!(json!(keys("failures")), json!(["Acme/Twin", "Acme/West/Lost", "Other/Abroad"]));
    assert!(report["failures"]["Acme/Twin"].as_str().unwrap().contains("S-7"));
    let id = report["successes"]["Acme/East/Lab 2"].as_u64().unwrap();
    assert_has(&get(&api, &format!("/AC/{id}")).await, json!({ "name": "Lab 2", "level": 3 }));
    assert_eq!(get(&api, "/AC/sales").await["sn"], "5");

    assert_eq!(result(&api, "POST", "/AC/import-orgs", rows).await, report);
    assert_eq!(api.revision().await, 2);
}

#[tokio::test]
async fn a_refusal_has_its_code_and_stores_nothing() {
    let api = TestServer::with_company().await;
    let none = || Value::Null;
    for (method, path, body, expected) in [
        ("DELETE", "/AC/optics", none(), (200, 208507)),
        ("DELETE", "/AC/none", none(), (200, 208502)),
        ("DELETE", "/other/sales", none(), (200, 208502)),
        ("GET", "/none", none(), (200, 208502)),
        ("GET", "/labs", none(), (200, 208502)),
        ("GET", "/AC/serial/S-9", none(), (200, 208502)),
        ("GET", "/AC/view?org_id=other", none(), (200, 208502)),
        ("GET", "/AC/page-orgs?limit=-1", none(), (400, 400)),
        ("POST", "", json!({ "name": "Loose", "type": "DEPT" }), (400, 400)),
        ("POST", "", json!({ "name": "Odd", "type": "TEAM", "parent_id": "acme" }), (400, 400)),
        ("POST", "", json!({ "name": "Odd", "sort_order": "NaN", "parent_id": "acme" }), (400, 400)),
        ("POST", "/AC/labs", json!({ "name": "Loop", "new_parentId": "optics" }), (409, 409)),
        ("POST", "/AC/sales", json!({ "new_parentId": "labs", "serial_no": "S-7" }), (409, 409)),
        ("POST", "/AC/labs", json!({ "new_parentId": "other" }), (200, 208502)),
        ("POST", "/AC/import-orgs", json!({ "name": "Alone" }), (400, 400)),
        ("PUT", "/AC/labs", none(), (405, 405)),
    ] {
        let (http, envelope) = call(&api, method, path, body).await;
        assert_eq!((http, envelope["status"].as_u64().unwrap()), expected, "{method} {path}: {envelope}");
    }
    assert_eq!(api.revision().await, 1);
}
