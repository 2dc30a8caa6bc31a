//! The protocol graphql-transport-ws.

use crate::support::{Socket, TestServer, create_unit, within};
use futures_util::{SinkExt, StreamExt};
use orgline_engine::Scope;
use serde_json::json;
use std::time::Duration;
use tokio_tungstenite::tungstenite::Message;

const COMMITS: &str = "subscription { commits { revision } }";

async fn signed_in() -> (TestServer, Socket) {
    let server = TestServer::start(|_| ()).await;
    let socket = Socket::signed_in(&server, &server.operator).await;
    (server, socket)
}

#[tokio::test]
async fn a_query_gives_one_answer_and_frees_its_id() {
    let (_server, mut socket) = signed_in().await;
    for _ in 0..2 {
        socket.subscribe("a\"b", "{ revision }").await;
        let next = socket.next().await;
        assert_eq!(
            (&next["id"], &next["type"], &next["payload"]["data"]),
            (&json!("a\"b"), &json!("next"), &json!({ "revision": 0 }))
        );
        assert_eq!(socket.next().await, json!({ "id": "a\"b", "type": "complete" }));
    }
}

#[tokio::test]
async fn a_subscription_sees_the_write_that_follows_it_until_it_is_completed() {
    let (server, mut socket) = signed_in().await;
    socket.subscribe("feed", COMMITS).await;
    socket.subscribe("write", &create_unit("a")).await;
    let messages = [socket.next().await, socket.next().await, socket.next().await];
    let commit = messages.iter().find(|message| message["id"] == "feed").unwrap();
    assert_eq!(commit["payload"]["data"]["commits"]["revision"], 1);

    socket.send(json!({ "type": "complete", "id": "feed" })).await;
    socket.send(json!({ "type": "complete", "id": "unknown" })).await;
    server.until_metric("orgline_subscriptions 0").await;
    server.add_unit("b").await;
    socket.settle().await;
}

#[tokio::test]
async fn a_bad_operation_is_an_error_message_and_the_socket_goes_on() {
    let (_server, mut socket) = signed_in().await;
    for query in ["{", "{ noSuchField }", "subscription { commits(after: 99) { revision } }"] {
        socket.subscribe("1", query).await;
        let message = socket.next().await;
        assert!(message["type"] == "error" && message["payload"][0]["message"].is_string(), "{message}");
        socket.settle().await;
    }
}

#[tokio::test]
async fn each_breach_of_the_protocol_has_its_close_code() {
    let server = TestServer::start(|_| ()).await;
    assert_eq!(Socket::open_with(&server, &[]).await.closed().await, 4406);
    for payload in [json!(null), json!({}), json!({ "Authorization": "Bearer wrong" }), json!({ "Authorization": 7 })] {
        assert_eq!(Socket::init(&server, payload).await.closed().await, 4403);
    }
    let mut early = Socket::open(&server).await;
    early.subscribe("1", COMMITS).await;
    assert_eq!(early.closed().await, 4401);

    let long_id = "标".repeat(80);
    let subscribe = |id: &str, payload| json!({ "type": "subscribe", "id": id, "payload": payload }).to_string();
    for (message, code) in [
        (json!({ "type": "connection_init" }).to_string(), 4429),
        (subscribe(&long_id, json!({ "query": COMMITS })), 4409),
        (subscribe("", json!({ "query": COMMITS })), 4400),
        (subscribe("2", json!({ "query": 7 })), 4400),
        (subscribe("2", json!("text")), 4400),
        (subscribe("2", json!(null)), 4400),
        (json!({ "type": "next", "id": "1", "payload": {} }).to_string(), 4400),
        (r#"["ping",null,null]"#.into(), 4400),
        ("not JSON".into(), 4400),
    ] {
        let mut socket = Socket::signed_in(&server, &server.operator).await;
        socket.subscribe(&long_id, COMMITS).await;
        socket.0.send(Message::text(&message)).await.unwrap();
        assert_eq!(socket.closed().await, code, "{message}");
    }
}

#[tokio::test]
async fn a_socket_that_never_signs_in_is_closed() {
    let server = TestServer::start(|settings| settings.header_timeout = Duration::from_secs(2)).await;
    let mut socket = Socket::open(&server).await;
    socket.settle().await;
    assert_eq!(socket.closed().await, 4408);
}

#[tokio::test]
async fn credentials_come_in_any_case_or_nested_or_from_the_upgrade_of_a_program() {
    let server = TestServer::start(|_| ()).await;
    server.session().await.create_tenant("other").await.unwrap();
    let bearer = format!("bearer {}", server.operator);
    let named = json!({ "authorization": bearer, "ORGLINE-TENANT": "other", "Orgline-Min-Revision": 0 });
    for payload in [json!({ "headers": named }), named] {
        let mut socket = Socket::init(&server, payload).await;
        assert_eq!(socket.next().await["type"], "connection_ack");
        socket.subscribe("1", "{ viewer { tenant } }").await;
        assert_eq!(socket.next().await["payload"]["data"]["viewer"]["tenant"], "other");
    }
    let headers = [
        ("sec-websocket-protocol", "graphql-transport-ws"),
        ("authorization", &bearer),
        ("origin", "https://example.net"),
    ];
    for (headers, is_accepted) in [(&headers[..2], true), (&headers[..], false)] {
        let mut socket = Socket::open_with(&server, headers).await;
        socket.send(json!({ "type": "connection_init" })).await;
        assert_eq!(socket.receive().await.is_ok(), is_accepted);
    }
}

#[tokio::test]
async fn a_quiet_listener_is_pinged_and_kept_and_a_dead_one_is_dropped() {
    let server = TestServer::start(|settings| {
        settings.keep_alive = Duration::from_millis(50);
        settings.request_timeout = Duration::from_secs(2);
    })
    .await;
    let mut listener = Socket::signed_in(&server, &server.operator).await;
    let _dead = Socket::signed_in(&server, &server.operator).await;
    let answer_pings = async {
        loop {
            assert!(within(listener.0.next()).await.unwrap().unwrap().is_ping());
        }
    };
    tokio::select! {
        () = server.until_metric("orgline_websockets 1") => {}
        () = answer_pings => {}
    }
    listener.settle().await;
}

#[tokio::test]
async fn a_long_catch_up_does_not_starve_another_operation() {
    let (server, mut socket) = signed_in().await;
    for unit in 0..300 {
        server.add_unit(&unit.to_string()).await;
    }
    for id in ["first", "second"] {
        socket.subscribe(id, "subscription { commits(after: 0) { revision } }").await;
    }
    let mut seen = [0, 0];
    while seen != [300, 300] {
        let message = socket.next().await;
        let which = usize::from(message["id"] == "second");
        seen[which] += 1;
        assert_eq!(message["payload"]["data"]["commits"]["revision"], seen[which]);
        assert!(seen[which] < 300 || seen[1 - which] > 0, "one finished before the other began");
    }
}

#[tokio::test]
async fn a_long_answer_arrives_whole() {
    let (server, mut socket) = signed_in().await;
    let text = "部门".repeat(5_000);
    socket.subscribe("1", &format!(r#"mutation {{ createUnit(input: {{ name: "A", attributes: {{ text: "{text}" }} }}) {{ unit {{ attributes }} }} }}"#)).await;
    assert_eq!(socket.next().await["payload"]["data"]["createUnit"]["unit"]["attributes"]["text"], text);
    assert_eq!(server.revision().await, 1);
}

#[tokio::test]
async fn a_revoked_or_expired_token_closes_its_socket_even_when_idle() {
    let server = TestServer::start(|_| ()).await;
    let operator = server.session().await;
    let token = operator.create_token("revoked", &[Scope::Audit], None).await.unwrap();
    let (idle, mut busy) =
        (Socket::signed_in(&server, &token.secret).await, Socket::signed_in(&server, &token.secret).await);
    busy.subscribe("1", COMMITS).await;
    busy.settle().await;
    operator.revoke_token(&token.id).await.unwrap();
    server.add_unit("unseen").await;
    assert_eq!((idle.closed().await, busy.closed().await), (4403, 4403));

    let now = server.engine.now();
    server.clock.set(now);
    let token = operator.create_token("expiring", &[Scope::Read], Some(now + 100_000)).await.unwrap();
    let socket = Socket::signed_in(&server, &token.secret).await;
    server.clock.release();
    assert_eq!(socket.closed().await, 4403);
}
