//! Sizes, times and rates, on every transport.

use crate::support::{Events, Raw, Socket, TestServer, send};
use serde_json::json;
use std::time::Duration;

const LIVE: &str = "subscription { live { organizations { totalCount nodes { attributes } } } }";

#[tokio::test]
async fn a_large_body_is_refused_whether_or_not_it_announces_its_size() {
    let server =
        TestServer::start(|settings| (settings.max_body_bytes, settings.max_import_bytes) = (1000, 2000)).await;
    for (path, limit) in [("/graphql", 1000), ("/import", 2000), ("/import/columns", 2000)] {
        let phrase = format!("limited to {limit} bytes");
        let post = |size| send(server.post(path).header("content-type", "application/json").body(" ".repeat(size)));
        assert_ne!(post(limit).await.status, 413);
        post(limit + 1).await.is_refused(413, "LIMIT", &phrase);

        let announced = Raw::post(&server, path, "Content-Length: 999999999999").await;
        let mut chunked = Raw::post(&server, path, "Transfer-Encoding: chunked").await;
        chunked.write(format!("100\r\n{}\r\n", " ".repeat(256)).repeat(8)).await;
        for response in [announced.rest().await, chunked.rest().await] {
            assert!(response.starts_with("HTTP/1.1 413") && response.contains(&phrase), "{response}");
        }
    }
}

#[tokio::test]
async fn a_client_that_sends_all_before_it_reads_still_gets_the_refusal() {
    let server = TestServer::start(|settings| settings.max_body_bytes = 1000).await;
    let mut raw = Raw::post(&server, "/graphql", "Content-Length: 20000000").await;
    raw.write(vec![b' '; 20_000_000]).await;
    assert!(raw.rest().await.starts_with("HTTP/1.1 413"));
}

#[tokio::test]
async fn a_large_message_closes_the_socket_and_a_stranger_may_send_less() {
    let server = TestServer::start(|settings| settings.max_body_bytes = 200_000).await;
    let ping = |size| json!({ "type": "ping", "payload": { "padding": " ".repeat(size) } });
    let mut known = Socket::signed_in(&server, &server.operator).await;
    known.send(ping(100_000)).await;
    assert_eq!(known.next().await["type"], "pong");
    for (mut socket, size) in [(known, 200_000), (Socket::open(&server).await, 100_000)] {
        socket.send(ping(size)).await;
        assert_eq!(socket.closed().await, 1009);
    }
}

#[tokio::test]
async fn the_limits_of_a_document_hold_on_every_transport() {
    let server = TestServer::start(|settings| settings.graphql.document_bytes = 20_000).await;
    let doubling: String = (0..40).map(|n| format!("fragment F{n} on Query {{ ...F{0} ...F{0} }}", n + 1)).collect();
    let aliases: String = (0..2100).map(|n| format!("a{n}:id ")).collect();
    let mut socket = Socket::signed_in(&server, &server.operator).await;
    for query in [
        format!("{{ ...F0 }} {doubling} fragment F40 on Query {{ revision }}"),
        format!("{{ nodes(keys: {}{}) {{ id }} }}", "[".repeat(5000), "]".repeat(5000)),
        format!("{{ unit(id: 1) {{ {aliases} }} }}"),
        format!("{{ revision {} }}", " ".repeat(20_000)),
    ] {
        send(server.operation(&server.operator, &query)).await.is_refused(200, "LIMIT", "");
        send(server.get("/graphql").query(&[("query", &query)])).await.is_refused(200, "LIMIT", "");
        assert_eq!(
            Events::open(&server, &server.operator, &query).await.next().await["errors"][0]["extensions"]["code"],
            "LIMIT"
        );
        socket.subscribe("1", &query).await;
        assert_eq!(socket.next().await["payload"][0]["extensions"]["code"], "LIMIT");
    }
}

#[tokio::test]
async fn a_request_that_does_not_arrive_is_cut_off() {
    let server = TestServer::start(|settings| settings.header_timeout = Duration::from_millis(200)).await;
    let (silent, mut halting) = (Raw::connect(&server).await, Raw::connect(&server).await);
    halting.write("POST /graphql HTTP/1.1\r\nHost:").await;
    assert_eq!(silent.rest().await + &halting.rest().await, "");

    let server = TestServer::start(|settings| settings.request_timeout = Duration::from_millis(200)).await;
    for path in ["/graphql", "/import", "/import/columns", "/restore"] {
        let mut raw = Raw::post(&server, path, "Content-Length: 100").await;
        raw.write("{").await;
        let response = raw.rest().await;
        assert!(response.starts_with("HTTP/1.1 408") && response.contains("LIMIT"), "{path}: {response}");
    }
}

#[tokio::test]
async fn subscriptions_on_a_socket_are_capped_until_one_is_completed() {
    let server = TestServer::start(|_| ()).await;
    let mut socket = Socket::signed_in(&server, &server.operator).await;
    for id in 0..=256 {
        socket.subscribe(&id.to_string(), "subscription { commits { revision } }").await;
    }
    let refused = socket.next().await;
    assert_eq!((&refused["id"], &refused["payload"][0]["extensions"]["code"]), (&json!("256"), &json!("LIMIT")));
    socket.send(json!({ "type": "complete", "id": "0" })).await;
    socket.subscribe("256", "{ revision }").await;
    assert_eq!(socket.next().await["type"], "next");
}

#[tokio::test]
async fn each_token_has_its_own_rate_on_every_transport() {
    let server = TestServer::start(|settings| settings.rate_limit = Some(1)).await;
    let (eager, other, listener) =
        (server.token(&["READ"]).await, server.token(&["READ"]).await, server.token(&["READ"]).await);
    for path in ["/graphql?query={revision}", "/export"] {
        let get = || send(server.request(reqwest::Method::GET, path).bearer_auth(&eager));
        let replies = futures_util::future::join_all((0..10).map(|_| get())).await;
        let limited = replies.iter().find(|reply| reply.status != 200).expect("none was limited");
        limited.is_refused(429, "LIMIT", "1 requests a second");
        assert_eq!(limited.header("retry-after"), "1");
    }
    assert_eq!(send(server.operation(&other, "{ revision }")).await.status, 200);

    let mut socket = Socket::signed_in(&server, &listener).await;
    for id in 0..10 {
        socket.subscribe(&id.to_string(), "subscription { invalidations { revision } }").await;
    }
    assert_eq!(socket.next().await["payload"][0]["extensions"]["code"], "LIMIT");
}

#[tokio::test]
async fn a_subscriber_that_never_reads_holds_up_nobody_and_is_dropped() {
    let server = TestServer::start(|settings| settings.request_timeout = Duration::from_secs(2)).await;
    let filler = "x".repeat(60_000);
    for _ in 0..10 {
        server.ask(&format!(r#"mutation {{ createUnit(input: {{ name: "A", attributes: {{ filler: "{filler}" }} }}) {{ revision }} }}"#)).await;
    }
    let _deaf_stream = Events::open(&server, &server.operator, LIVE).await;
    let mut deaf_socket = Socket::signed_in(&server, &server.operator).await;
    deaf_socket.subscribe("1", LIVE).await;
    let mut reader = Events::open(&server, &server.operator, "subscription { commits { revision } }").await;
    server.until_metric("orgline_subscriptions 3").await;

    let write_and_read = async {
        for revision in 11.. {
            server.add_unit(&format!("unit-{revision}")).await;
            assert_eq!(reader.next().await["data"]["commits"]["revision"], revision);
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    };
    tokio::select! {
        () = server.until_metric("orgline_subscriptions 1") => {}
        () = write_and_read => {}
    }
}
