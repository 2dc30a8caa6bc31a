//! Subscriptions as `multipart/mixed`.

use crate::support::{TestServer, send, within};
use orgline_engine::Scope;
use reqwest::RequestBuilder;
use serde_json::{Value, json};
use std::time::Duration;

const COMMITS: &str = "subscription { commits { revision } }";
/// As Apollo's mobile clients write it, with no boundary.
const ACCEPT: &str = r#"multipart/mixed;subscriptionSpec="1.0", application/json"#;
const BOUNDARY: &str = "\r\n--graphql";

/// Like a real client, it takes a part only once the boundary after it has come.
struct Parts {
    response: reqwest::Response,
    unread: String,
}

impl Parts {
    async fn open(request: RequestBuilder) -> Parts {
        let response = request.header("accept", ACCEPT).header("accept-encoding", "gzip").send().await.unwrap();
        assert_eq!(response.headers()["content-type"], "multipart/mixed; boundary=graphql");
        Parts { response, unread: String::new() }
    }

    /// `None` after the closing boundary.
    async fn part(&mut self) -> Option<Value> {
        while !self.unread.contains(BOUNDARY) {
            let Some(chunk) = within(self.response.chunk()).await.unwrap() else {
                assert_eq!(self.unread, "--\r\n");
                return None;
            };
            self.unread += str::from_utf8(&chunk).unwrap();
        }
        let (part, rest) = self.unread.split_once(BOUNDARY).unwrap();
        let json = part.split_once("Content-Type: application/json\r\n\r\n").unwrap().1;
        let json = serde_json::from_str(json).unwrap();
        self.unread = rest.into();
        Some(json)
    }

    async fn payload(&mut self) -> Option<Value> {
        loop {
            let mut part = self.part().await?;
            if part != json!({}) {
                return Some(part["payload"].take());
            }
        }
    }

    async fn ends_with(mut self, code: &str) {
        assert_eq!(self.payload().await.unwrap()["errors"][0]["extensions"]["code"], code);
        assert_eq!(self.payload().await, None);
    }
}

#[tokio::test]
async fn each_message_comes_whole_before_the_next_and_the_stream_ends_with_its_connection() {
    let server = TestServer::start(|settings| settings.keep_alive = Duration::from_secs(3600)).await;
    let mut parts = Parts::open(server.operation(&server.operator, COMMITS)).await;
    server.until_metric("orgline_subscriptions 1").await;
    for revision in 1..=3 {
        server.add_unit(&revision.to_string()).await;
        let mut part = parts.part().await.unwrap();
        if revision == 1 {
            assert_eq!(part, json!({}));
            part = parts.part().await.unwrap();
        }
        assert_eq!(part, json!({ "payload": { "data": { "commits": { "revision": revision } } } }));
        assert_eq!(parts.unread, "");
    }
    drop(parts);
    server.until_metric("orgline_subscriptions 0").await;
}

#[tokio::test]
async fn long_messages_keep_their_places_among_short_ones() {
    let server = TestServer::start(|settings| settings.keep_alive = Duration::from_millis(1)).await;
    let reasons = ["a".repeat(60_000), "b".into(), "c".repeat(50_000), "d".repeat(40_000), "e".into()];
    for reason in &reasons {
        let options = format!(r#"options: {{ reason: "{reason}" }}"#);
        server.ask(&format!(r#"mutation {{ createUnit(input: {{ name: "Unit" }}, {options}) {{ revision }} }}"#)).await;
    }
    let mut parts =
        Parts::open(server.operation(&server.operator, "subscription { commits(after: 0) { reason } }")).await;
    for reason in reasons {
        assert!(
            parts.payload().await.unwrap() == json!({ "data": { "commits": { "reason": reason } } }),
            "{reason:.1}"
        );
    }
}

#[tokio::test]
async fn a_quiet_stream_has_heartbeats() {
    let server = TestServer::start(|settings| settings.keep_alive = Duration::from_millis(10)).await;
    let mut parts = Parts::open(server.get("/graphql").query(&[("query", COMMITS)])).await;
    for _ in 0..3 {
        assert_eq!(parts.part().await, Some(json!({})));
    }
}

#[tokio::test]
async fn sign_in_scopes_and_limits_hold_and_a_query_is_plain_json() {
    let server = TestServer::start(|settings| settings.max_body_bytes = 1000).await;
    let ask = |token: &str, query: &str| send(server.operation(token, query).header("accept", ACCEPT));
    ask("wrong", COMMITS).await.is_refused(401, "UNAUTHENTICATED", "");
    ask(&server.operator, &format!("{COMMITS}{}", " ".repeat(1000))).await.is_refused(413, "LIMIT", "1000 bytes");
    ask(&server.operator, "subscription { nothing }").await.is_refused(200, "INVALID", "nothing");
    assert_eq!(ask(&server.operator, "{ revision }").await.json()["data"]["revision"], 0);
    Parts::open(server.operation(&server.token(&["READ"]).await, COMMITS)).await.ends_with("FORBIDDEN").await;
}

#[tokio::test]
async fn a_revoked_token_and_a_stop_each_end_the_stream_with_the_reason() {
    let mut server = TestServer::start(|_| ()).await;
    let operator = server.session().await;
    let token = operator.create_token("auditor", &[Scope::Audit], None).await.unwrap();
    let revoked = Parts::open(server.operation(&token.secret, COMMITS)).await;
    let stopped = Parts::open(server.operation(&server.operator, COMMITS)).await;
    operator.revoke_token(&token.id).await.unwrap();
    revoked.ends_with("UNAUTHENTICATED").await;
    tokio::join!(server.stop(), stopped.ends_with("UNAVAILABLE"));
}
