//! Server-sent events.

use crate::support::{Events, TestServer, create_unit, send};
use orgline_engine::Scope;
use std::time::Duration;

const COMMITS: &str = "subscription { commits { revision } }";

#[tokio::test]
async fn a_subscription_streams_by_post_and_by_get_and_ends_with_its_connection() {
    let server = TestServer::start(|_| ()).await;
    // As urql asks: it prefers JSON, and takes events for a subscription.
    let get =
        server.get("/graphql").query(&[("query", COMMITS)]).header("accept", "application/json, text/event-stream");
    let mut streams = [
        Events::open(&server, &server.operator, COMMITS).await,
        Events::of(get.header("accept-encoding", "gzip")).await,
    ];
    for revision in 1..=3 {
        server.add_unit(&revision.to_string()).await;
        for events in &mut streams {
            assert!(!events.response.headers().contains_key("content-encoding"));
            assert_eq!(events.next().await["data"]["commits"]["revision"], revision);
        }
    }
    drop(streams);
    server.until_metric("orgline_subscriptions 0").await;
}

#[tokio::test]
async fn a_mutation_is_one_event() {
    let server = TestServer::start(|_| ()).await;
    let mut events = Events::open(&server, &server.operator, &create_unit(r"two\nlines")).await;
    assert!(events.next().await.get("data").is_some());
    events.completes().await;
}

#[tokio::test]
async fn a_bad_document_is_reported_in_the_stream_and_a_bad_token_before_it() {
    let server = TestServer::start(|_| ()).await;
    let reader = server.token(&["READ"]).await;
    for (query, code) in [("subscription { nothing }", "INVALID"), (COMMITS, "FORBIDDEN")] {
        let mut events = Events::open(&server, &reader, query).await;
        assert_eq!(events.next().await["errors"][0]["extensions"]["code"], code);
        events.completes().await;
    }
    send(server.operation("wrong", COMMITS).header("accept", "text/event-stream")).await.is_refused(
        401,
        "UNAUTHENTICATED",
        "",
    );
}

#[tokio::test]
async fn a_quiet_stream_shows_signs_of_life() {
    let server = TestServer::start(|settings| settings.keep_alive = Duration::from_millis(10)).await;
    let mut events = Events::open(&server, &server.operator, COMMITS).await;
    for _ in 0..3 {
        assert_eq!(events.block().await.unwrap(), ":");
    }
}

#[tokio::test]
async fn a_revoked_or_expired_token_ends_its_stream() {
    let server = TestServer::start(|_| ()).await;
    let (operator, now) = (server.session().await, server.engine.now());
    server.clock.set(now);
    let revoked = operator.create_token("revoked", &[Scope::Audit], None).await.unwrap();
    let expiring = operator.create_token("expiring", &[Scope::Audit], Some(now + 100_000)).await.unwrap();
    let streams =
        [Events::open(&server, &revoked.secret, COMMITS).await, Events::open(&server, &expiring.secret, COMMITS).await];
    operator.revoke_token(&revoked.id).await.unwrap();
    server.clock.release();
    for mut events in streams {
        assert_eq!(events.next().await["errors"][0]["extensions"]["code"], "UNAUTHENTICATED");
        events.completes().await;
    }
}
