//! The API behind async-graphql-axum's stock service.

use crate::support::{Caller, PATIENCE, Value, json};
use async_graphql::Executor;
use async_graphql_axum::GraphQL;
use axum::{
    body::{Body, to_bytes},
    http::Request,
};
use futures_util::StreamExt;
use orgline_engine::Scope;
use tower::ServiceExt;

async fn post_text(caller: &Caller, body: Value) -> String {
    let service = GraphQL::new(caller.api.signed_in(caller.session.clone()));
    let Ok(response) = service.oneshot(Request::post("/").body(Body::from(body.to_string())).unwrap()).await;
    String::from_utf8(to_bytes(response.into_body(), usize::MAX).await.unwrap().into()).unwrap()
}

async fn post(caller: &Caller, body: Value) -> Value {
    serde_json::from_str(&post_text(caller, body).await).unwrap()
}

#[tokio::test]
async fn it_answers_as_the_api_does_with_the_callers_rights() {
    let reader = Caller::company().await.with_scope(Scope::Read).await;
    let query =
        "query($id: ID!) { person(id: $id) { name attributes flatGroups { key } } asOf(revision: 0) { revision } }";
    let variables = json!({ "id": "san" });
    let answer = post(&reader, json!({ "query": query, "variables": variables })).await;
    assert_eq!(answer, reader.respond(query, variables).await);
    assert_eq!(answer["errors"][0]["extensions"]["code"], "FORBIDDEN");
}

#[tokio::test]
async fn the_limits_hold_and_a_batch_is_refused() {
    let caller = Caller::company().await;
    let long = post(&caller, json!({ "query": format!("{{ revision {} }}", " ".repeat(300_000)) })).await;
    assert_eq!(long["errors"][0]["extensions"]["code"], "LIMIT");
    let batch = post(&caller, json!([{ "query": "{ revision }" }, { "query": "{ hash }" }])).await;
    assert!(batch["errors"][0]["message"].as_str().unwrap().contains("batches"), "{batch}");
    let unknown = json!({ "extensions": { "persistedQuery": { "version": 1, "sha256Hash": "00" } } });
    assert_eq!(post(&caller, unknown).await["errors"][0]["message"], "PersistedQueryNotFound");
}

#[tokio::test]
async fn the_deepest_export_comes_through() {
    let caller = Caller::empty().await;
    let unit = |depth: usize| {
        let parent = depth.checked_sub(1).map(|above| above.to_string());
        json!({ "createUnit": { "id": depth.to_string(), "name": "Unit", "parent": parent } })
    };
    caller.apply((0..=orgline_core::MAX_DEPTH).map(unit).collect()).await;
    let answer = post_text(&caller, json!({ "query": "{ export }" })).await;
    assert!(answer.contains(r#""id":"256""#) && !answer.contains("errors"), "{answer:.300}");
}

#[tokio::test]
async fn a_subscription_streams() {
    let caller = Caller::company().await;
    let executor = caller.api.signed_in(caller.session.clone());
    let mut responses = executor.execute_stream("subscription { commits(after: 0) { revision } }".into(), None);
    caller.write(r#"removeSite(input: { id: "wiki" })"#).await;
    for revision in [1, 2] {
        let response = tokio::time::timeout(PATIENCE, responses.next()).await.unwrap().unwrap();
        assert_eq!(response.data.into_json().unwrap(), json!({ "commits": { "revision": revision } }));
    }
}
