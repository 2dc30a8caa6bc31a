//! CORS and compression.

use crate::support::{TestServer, send};
use orgline_server::{Server, Settings};
use reqwest::Method;
use std::io::Read;

const APP: &str = "https://app.example.com";

#[tokio::test]
async fn only_listed_origins_may_read_answers() {
    let server =
        TestServer::start(|settings| settings.cors_origins = vec!["https://App.Example.com:443/".into()]).await;
    let preflight = |origin| {
        let request = server.request(Method::OPTIONS, "/graphql").header("origin", origin);
        send(
            request
                .header("access-control-request-method", "POST")
                .header("access-control-request-headers", "authorization,orgline-min-revision"),
        )
    };
    let allowed = preflight(APP).await;
    assert_eq!((allowed.status, allowed.header("access-control-allow-origin")), (200, APP));
    assert_eq!(allowed.header("access-control-allow-headers"), "authorization,orgline-min-revision");
    assert_eq!(preflight("https://app.example.com.example.net").await.header("access-control-allow-origin"), "");

    let refused = send(server.operation("wrong", "{ revision }").header("origin", APP)).await;
    assert_eq!((refused.status, refused.header("access-control-allow-origin")), (401, APP));
    assert!(refused.header("access-control-expose-headers").contains("orgline-revision"));
    assert_eq!(refused.header("access-control-allow-credentials"), "");
}

#[tokio::test]
async fn no_origin_is_allowed_until_one_is_listed() {
    for (origins, expected) in [(vec![], ""), (vec![APP.into(), "*".into()], "*")] {
        let server = TestServer::start(|settings| settings.cors_origins = origins).await;
        let reply = send(server.operation(&server.operator, "{ revision }").header("origin", APP)).await;
        assert_eq!(reply.header("access-control-allow-origin"), expected);
    }
}

#[tokio::test]
async fn what_is_no_origin_stops_the_start() {
    for origin in
        ["app.example.com", "localhost:3000", "https://app.example.com/page", "https://*.example.com", "null", ""]
    {
        let mut settings = Settings::default();
        settings.cors_origins = vec![origin.into()];
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let refusal = Server::start(listener, settings).err().expect(origin).to_string();
        assert!(refusal.contains(&format!("{origin:?} is not a CORS origin")), "{refusal}");
    }
}

#[tokio::test]
async fn large_answers_are_compressed_for_those_who_ask() {
    let server = TestServer::start(|_| ()).await;
    let ask = |query, coding| send(server.operation(&server.operator, query).header("accept-encoding", coding));
    let large = "{ __schema { types { name fields { name } } } }";
    let (plain, packed) = (ask(large, "identity").await, ask(large, "br, gzip").await);
    assert_eq!((plain.header("content-encoding"), packed.header("content-encoding")), ("", "gzip"));
    let mut unpacked = Vec::new();
    flate2::read::GzDecoder::new(packed.bytes.as_slice()).read_to_end(&mut unpacked).unwrap();
    assert!(unpacked == plain.bytes && packed.bytes.len() < plain.bytes.len() / 2);
    assert_eq!(ask("{ revision }", "gzip").await.header("content-encoding"), "");
}
