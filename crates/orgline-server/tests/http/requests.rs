//! GraphQL over GET and POST.

use crate::support::{TestServer, create_unit, send};
use reqwest::Method;
use serde_json::json;

const GRAPHQL_RESPONSE: &str = "application/graphql-response+json";

#[tokio::test]
async fn a_query_is_answered_in_the_accepted_type_with_its_revision() {
    let server = TestServer::start(|_| ()).await;
    server.add_unit("研发").await;
    for (accept, expected) in [("*/*", "application/json"), (GRAPHQL_RESPONSE, GRAPHQL_RESPONSE)] {
        let reply =
            send(server.operation(&server.operator, r#"{ unit(id: "研发") { name } }"#).header("accept", accept)).await;
        assert_eq!(reply.json()["data"], json!({ "unit": { "name": "Unit 研发" } }));
        assert_eq!(reply.header("content-type"), format!("{expected}; charset=utf-8"));
        assert_eq!((reply.header("orgline-revision"), reply.header("cache-control")), ("1", "no-store"));
    }
    send(server.operation(&server.operator, "{ revision }").header("accept", "text/html"))
        .await
        .is_refused(406, "INVALID", "Accept");
}

#[tokio::test]
async fn a_bad_document_is_200_only_in_the_older_type() {
    let server = TestServer::start(|_| ()).await;
    for query in
        ["{", "{ noSuchField }", "query($id: ID!) { unit(id: $id) { id } }", "subscription { live { revision } }"]
    {
        for (accept, status) in [("application/json", 200), (GRAPHQL_RESPONSE, 400)] {
            send(server.operation(&server.operator, query).header("accept", accept))
                .await
                .is_refused(status, "INVALID", "");
        }
    }
}

#[tokio::test]
async fn a_refused_field_is_200_with_data() {
    let server = TestServer::start(|_| ()).await;
    server.add_unit("a").await;
    let reply = send(server.operation(&server.operator, &create_unit("a")).header("accept", GRAPHQL_RESPONSE)).await;
    assert_eq!((reply.status, &reply.json()["data"]), (200, &json!({ "createUnit": null })));
}

#[tokio::test]
async fn a_body_that_is_no_request_is_400() {
    let server = TestServer::start(|_| ()).await;
    let deep = format!(r#"{{"query":"{{ revision }}","variables":{{"a":{}"#, "[".repeat(100_000));
    let bodies: [&[u8]; 7] = [
        b"",
        b"{",
        br#"[{"query":"{ revision }"}]"#,
        br#"{"query":1}"#,
        br#"{"query":"{ revision }","variables":[]}"#,
        b"{\"query\":\"\xff\"}",
        deep.as_bytes(),
    ];
    for body in bodies {
        let reply = send(server.post("/graphql").header("content-type", "application/json").body(body.to_vec())).await;
        assert_eq!((reply.status, reply.json().get("data")), (400, None), "{}", reply.text());
    }
}

#[tokio::test]
async fn what_a_form_can_send_is_refused() {
    let server = TestServer::start(|_| ()).await;
    let post = || server.post("/graphql").body(json!({ "query": create_unit("a") }).to_string());
    for media_type in
        ["text/plain", "application/x-www-form-urlencoded", "multipart/form-data", "application/json; charset=gbk"]
    {
        send(post().header("content-type", media_type)).await.is_refused(415, "INVALID", "application/json");
    }
    send(post()).await.is_refused(415, "INVALID", "application/json");
    assert_eq!(server.revision().await, 0);
}

#[tokio::test]
async fn get_runs_queries_and_never_a_mutation() {
    let server = TestServer::start(|_| ()).await;
    let both = r#"query Read($id: ID!) { unit(id: $id) { id } } mutation Write { createUnit(input: { name: "A" }) { revision } }"#;
    let get = |name| {
        server.get("/graphql").query(&[("query", both), ("operationName", name), ("variables", r#"{"id":"a"}"#)])
    };
    assert_eq!(send(get("Read")).await.json()["data"], json!({ "unit": null }));
    for accept in ["application/json", "text/event-stream"] {
        let reply = send(get("Write").header("accept", accept)).await;
        reply.is_refused(405, "INVALID", "POST");
        assert_eq!(reply.header("allow"), "POST");
    }
    assert_eq!(server.revision().await, 0);
}

#[tokio::test]
async fn a_persisted_query_is_asked_for_once_and_cannot_mutate_by_get() {
    let server = TestServer::start(|_| ()).await;
    for (query, status) in [("{ revision }".to_owned(), 200), (create_unit("a"), 405)] {
        let digest = ring::digest::digest(&ring::digest::SHA256, query.as_bytes());
        let hash: String = digest.as_ref().iter().map(|byte| format!("{byte:02x}")).collect();
        let extensions = json!({ "persistedQuery": { "version": 1, "sha256Hash": hash } });
        let by_hash = || {
            server.get("/graphql").query(&[("extensions", extensions.to_string())]).header("accept", GRAPHQL_RESPONSE)
        };
        send(by_hash()).await.is_refused(200, "PERSISTED_QUERY_NOT_FOUND", "PersistedQueryNotFound");
        send(server.post("/graphql").json(&json!({ "query": query, "extensions": extensions }))).await;
        assert_eq!(send(by_hash()).await.status, status);
    }
}

#[tokio::test]
async fn a_wrong_method_or_path_says_what_is_right() {
    let server = TestServer::start(|_| ()).await;
    for (path, allowed) in [("/graphql", "GET, POST"), ("/import", "POST")] {
        let reply = send(server.request(Method::PUT, path)).await;
        reply.is_refused(405, "INVALID", "");
        assert_eq!(reply.header("allow"), allowed);
    }
    send(server.get("/graphql/more")).await.is_refused(404, "NOT_FOUND", "/graphql");
}

#[tokio::test]
async fn a_read_waits_for_its_revision() {
    let server = TestServer::start(|_| ()).await;
    let at = |revision, query: &str| {
        send(server.operation(&server.operator, query).header("orgline-min-revision", revision))
    };
    let (reply, ()) = tokio::join!(at("1", "{ revision }"), async {
        server.until_metric(r#"orgline_graphql_operations_total{kind="query"} 1"#).await;
        server.add_unit("a").await;
    });
    assert_eq!(reply.json()["data"]["revision"], 1);

    let (read, write) = tokio::join!(at("99", "{ revision }"), at("99", &create_unit("b")));
    read.is_refused(503, "UNAVAILABLE", "99");
    assert_eq!(write.json()["data"]["createUnit"]["revision"], 2);
    at("soon", "{ revision }").await.is_refused(400, "INVALID", "Orgline-Min-Revision");
}
