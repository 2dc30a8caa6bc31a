//! Every route, with every kind of caller.

use crate::support::{Reply, Socket, TestServer, create_unit, send};
use reqwest::Method;
use serde_json::json;
use std::path::Path;

const SCOPES: [&str; 5] = ["READ", "WRITE", "POLICY", "AUDIT", "ADMIN"];
const PRESENT: &str = "Confidential Name";
const PAST: &str = "Former Name";

#[derive(Clone, Copy)]
enum Needs {
    Nothing,
    AnyOf(&'static [&'static str]),
    Operator,
}

const READ: Needs = Needs::AnyOf(&SCOPES);
const WRITE: Needs = Needs::AnyOf(&["WRITE", "ADMIN"]);
const AUDIT: Needs = Needs::AnyOf(&["AUDIT", "ADMIN"]);

/// The method, the path, the body and who may.
const ROUTES: &[(&str, &str, &str, Needs)] = &[
    ("GET", "/", "", Needs::Nothing),
    ("GET", "/graphiql", "", Needs::Nothing),
    ("GET", "/console/main.js", "", Needs::Nothing),
    ("GET", "/healthz", "", Needs::Nothing),
    ("GET", "/readyz", "", Needs::Nothing),
    ("GET", "/graphql?query={organizations{nodes{name}}}", "", READ),
    ("GET", "/graphql?query={__schema{queryType{name}}}", "", READ),
    ("POST", "/graphql", r#"{"query":"{ asOf(revision: 1) { organizations { nodes { name } } } }"}"#, AUDIT),
    ("POST", "/graphql", r#"{"query":"mutation { createUnit(input: { name: \"New\" }) { revision } }"}"#, WRITE),
    ("GET", "/export", "", READ),
    ("GET", "/export?format=csv&unit=hq", "", READ),
    ("GET", "/export?at=1", "", AUDIT),
    ("GET", "/export?at=2999-01-01T00:00:00Z", "", AUDIT),
    ("GET", "/export?effective=2999-01-01", "", AUDIT),
    ("GET", "/report/access?namespace=a&resource=b", "", AUDIT),
    ("GET", "/report/members?node=unit:hq&from=0", "", AUDIT),
    ("GET", "/report/changes?format=json", "", AUDIT),
    ("POST", "/import", r#"{"name":"Imported"}"#, WRITE),
    ("POST", "/import?dryRun", r#"{"name":"Tried"}"#, WRITE),
    ("POST", "/import/columns", "Name,Unit\nAda,Sales", Needs::AnyOf(&["WRITE", "POLICY", "ADMIN"])),
    ("GET", "/backup", "", Needs::Operator),
    ("POST", "/restore", "", Needs::Operator),
    ("GET", "/scim/v2/Schemas", "", READ),
    ("GET", "/scim/v2/Users", "", READ),
    ("POST", "/scim/v2/.search", "{}", READ),
    ("GET", "/everydo/api/v1/org/get_objects_info?objects=ou:hq", "", READ),
    ("POST", "/everydo/api/v1/org/remove_objects?objects=ou:spare", "", WRITE),
    ("GET", "/workplus/v1/admin/organizations/hq/view", "", READ),
    ("POST", "/workplus/v1/admin/organizations/hq/hq", r#"{"sn":"1"}"#, WRITE),
    ("GET", "/easemob/org/default/groups", "", READ),
    ("PUT", "/easemob/org/default/users/ada", r#"{"name":"Ada"}"#, WRITE),
    ("PUT", "/scim/v2/Users/bo", r#"{"userName":"bob"}"#, WRITE),
];

async fn with_secrets() -> TestServer {
    let server = TestServer::start(|settings| settings.dialects = true).await;
    server.ask(&format!(r#"mutation {{ createUnit(input: {{ id: "hq", name: "{PAST}" }}) {{ revision }} }}"#)).await;
    server.ask(&format!(r#"mutation {{ updateUnit(input: {{ id: "hq", name: "{PRESENT}" }}) {{ revision }} }}"#)).await;
    let spare = r#"{ createUnit: { id: "spare", name: "Spare" } } { createPerson: { id: "bo", name: "Bo" } }"#;
    server.ask(&format!("mutation {{ apply(changes: [{spare}]) {{ revision }} }}")).await;
    server
}

async fn call(
    server: &TestServer,
    (method, path, body): (&str, &str, &'static str),
    headers: &[(&str, &str)],
) -> Reply {
    let request = server.request(method.parse().unwrap(), path).header("content-type", "application/json").body(body);
    send(headers.iter().fold(request, |request, (name, value)| request.header(*name, *value))).await
}

fn is_forbidden(reply: &Reply) -> bool {
    reply.status == 403 || (reply.header("content-type").contains("json") && reply.text().contains("FORBIDDEN"))
}

#[tokio::test]
async fn without_a_good_token_no_route_gives_or_takes_data() {
    let server = with_secrets().await;
    let revoked = server.session().await.create_token("gone", &["ADMIN".parse().unwrap()], None).await.unwrap();
    server.session().await.revoke_token(&revoked.id).await.unwrap();
    let (revoked, basic) = (format!("Bearer {}", revoked.secret), format!("Basic {}", server.operator));
    for &(method, path, body, needs) in ROUTES {
        for authorization in ["", "Bearer", "Bearer wrong", &revoked, &basic] {
            let reply = call(&server, (method, path, body), &[("authorization", authorization)]).await;
            let expected = if matches!(needs, Needs::Nothing) { 200 } else { 401 };
            assert_eq!(reply.status, expected, "{method} {path} with {authorization:?}");
            assert!(!reply.text().contains(PRESENT) && !reply.text().contains(PAST), "{path}");
        }
    }
    assert_eq!(server.revision().await, 3);
    assert_eq!(send(server.request(Method::GET, "/export")).await.header("www-authenticate"), "Bearer");
}

#[tokio::test]
async fn each_scope_opens_exactly_its_routes() {
    for scope in SCOPES {
        let server = with_secrets().await;
        let bearer = format!("Bearer {}", server.token(&[scope]).await);
        for &(method, path, body, needs) in ROUTES {
            let before = server.revision().await;
            let reply = call(&server, (method, path, body), &[("authorization", &bearer)]).await;
            let may = match needs {
                Needs::Nothing => true,
                Needs::AnyOf(scopes) => scopes.contains(&scope),
                Needs::Operator => false,
            };
            let context = format!("{scope}: {method} {path}: {} {}", reply.status, reply.text());
            if may {
                assert!(reply.status == 200 && !is_forbidden(&reply), "{context}");
            } else {
                assert!(is_forbidden(&reply) && server.revision().await == before, "{context}");
            }
            assert!(matches!(scope, "AUDIT" | "ADMIN") || !reply.text().contains(PAST), "{context}");
        }
        call(&server, ("GET", "/metrics", ""), &[("authorization", &bearer)]).await.is_refused(
            403,
            "FORBIDDEN",
            "operator",
        );
    }
}

#[tokio::test]
async fn another_tenants_token_reaches_nothing_here() {
    let server = with_secrets().await;
    let bearer = format!("Bearer {}", server.session().await.create_tenant("other").await.unwrap().secret);
    for &(method, path, body, _) in ROUTES.iter().filter(|(.., needs)| !matches!(needs, Needs::Nothing)) {
        let own = call(&server, (method, path, body), &[("authorization", &bearer)]).await;
        assert!(!own.text().contains(PRESENT) && !own.text().contains(PAST), "{path}");
        let named =
            call(&server, (method, path, body), &[("authorization", &bearer), ("orgline-tenant", "default")]).await;
        assert_eq!(named.status, 403, "{path}");
    }
    assert_eq!(server.revision().await, 3);
    assert_eq!(
        Socket::init(&server, json!({ "Authorization": bearer, "Orgline-Tenant": "default" })).await.closed().await,
        4403
    );
}

#[tokio::test]
async fn the_operator_names_a_tenant_once() {
    let server = with_secrets().await;
    server.session().await.create_tenant("other").await.unwrap();
    let in_tenant = |tenant| server.operation(&server.operator, &create_unit("hq")).header("orgline-tenant", tenant);
    assert_eq!(send(in_tenant("other")).await.json()["data"]["createUnit"]["revision"], 1);
    send(in_tenant("nowhere")).await.is_refused(404, "NOT_FOUND", "nowhere");
    send(in_tenant("other").header("orgline-tenant", "default")).await.is_refused(400, "INVALID", "twice");
}

/// axum cannot list its routes, so they are read from the source.
#[test]
fn the_walk_leaves_out_no_route() {
    let mut unread = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src")];
    let mut found = 0;
    while let Some(path) = unread.pop() {
        if path.is_dir() {
            unread.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        for after in std::fs::read_to_string(&path).unwrap().split(".route(").skip(1) {
            let Some(literal) = after.trim_start().trim_start_matches("&format!(").strip_prefix('"') else { continue };
            let fixed = literal.split(['"', '{']).next().unwrap();
            assert!(
                fixed == "/metrics" || ROUTES.iter().any(|(_, walked, ..)| walked.starts_with(fixed)),
                "add {fixed} to ROUTES"
            );
            found += 1;
        }
    }
    assert!(found >= 10, "only {found} routes were found");
}
