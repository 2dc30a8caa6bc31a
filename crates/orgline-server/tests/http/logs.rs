//! What the log and the error messages must never hold.

use crate::support::{Socket, TestServer, send};
use reqwest::Method;
use serde_json::{Value, json};
use std::io::{Read, Seek};

#[tokio::test]
async fn no_secret_is_logged_or_echoed() {
    // For the whole process, so that the engine's threads are heard too. Other tests only add lines.
    let mut log = tempfile::NamedTempFile::new().unwrap();
    let sink = std::fs::File::options().append(true).open(log.path()).unwrap();
    tracing_subscriber::fmt().json().with_max_level(tracing::Level::TRACE).with_writer(sink).init();

    let server = TestServer::start(|settings| settings.dialects = true).await;
    let made = server.ask(r#"mutation { createToken(input: { name: "app", scopes: [WRITE] }) { secret } }"#).await;
    let (token, guess) = (made["createToken"]["secret"].as_str().unwrap(), "a-mistyped-secret");
    let hire = r#"mutation { createPerson(input: { id: "private.login", name: "Private Name" }) { revision } }"#;
    let mut said = server.graphql(token, hire).await["errors"].to_string();
    for secret in [token, guess, &server.operator] {
        let get = |path: &str| server.request(Method::GET, path);
        for request in [
            server.operation(secret, "{ noSuchField }"),
            get("/export").header("authorization", secret),
            get("/metrics").bearer_auth(secret),
            get(&format!("/graphql?access_token={secret}")),
            get(&format!("/everydo/private.login?access_token={secret}")),
            get(&format!("/everydo/api/v1/org/list_relations?person=private.login&access_token={secret}")),
            get(&format!("/workplus/v1/admin/organizations/none?access_token={secret}")),
            get(&format!("/easemob/firm/default/groups?access_token={secret}")),
        ] {
            said += &send(request).await.text();
        }
        for payload in
            [json!({ "Authorization": format!("Bearer {secret}") }), json!({ "Authorization": secret }), json!(secret)]
        {
            said += &format!("{:?}", Socket::init(&server, payload).await.receive().await);
        }
    }

    send(server.operation(token, "{ revision }").header("x-request-id", "from-the-proxy")).await;

    let mut logged = String::new();
    log.rewind().and_then(|()| log.read_to_string(&mut logged)).unwrap();
    let mut lines = logged.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    assert!(lines.any(|line| line["fields"]["route"] == "export" && line["fields"]["status"] == 401));
    assert!(lines.any(|line| line["span"]["id"] == "from-the-proxy" && line["fields"]["status"] == 200));
    for secret in [token, guess, &server.operator] {
        assert!(!logged.contains(secret) && !said.contains(secret), "{secret} got out");
    }
    assert!(!logged.contains("private.login") && !logged.contains("Private Name"));
}
