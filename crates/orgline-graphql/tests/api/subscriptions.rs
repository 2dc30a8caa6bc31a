//! The four streams.

use crate::support::{Caller, Feed, Value, hires, json};
use orgline_engine::Scope;

async fn assert_ends_with(mut feed: Feed, code: &str) {
    let last = feed.response().await.unwrap();
    assert_eq!((last.get("data"), &last["errors"][0]["extensions"]["code"]), (None, &json!(code)), "{last}");
    assert_eq!(feed.response().await, None);
}

#[tokio::test]
async fn commits_catch_up_and_go_on_with_no_gap() {
    let caller = Caller::company().await;
    let mut feed =
        caller.watch("subscription { ...All } fragment All on Subscription { next: commits(after: 0) { revision } }");
    for n in 1..20 {
        caller.apply(hires(&format!("n{n}-"), 1, "web")).await;
        assert_eq!(feed.next().await, json!({ "revision": n }));
    }
    assert_eq!(feed.response().await.unwrap(), json!({ "data": { "next": { "revision": 20 } } }));
}

#[tokio::test]
async fn a_resume_point_from_another_log_is_noticed() {
    let caller = Caller::company().await;
    let (ours, other) = (caller.ask("{ hash }").await["hash"].take(), json!("ab".repeat(32)));
    caller.write(r#"removeSite(input: {id: "wiki"})"#).await;
    assert_eq!(
        caller.watch(&format!("subscription {{ commits(after: 1, hash: {ours}) {{ revision }} }}")).next().await["revision"],
        2
    );
    assert_ends_with(
        caller.watch(&format!("subscription {{ commits(after: 1, hash: {other}) {{ revision }} }}")),
        "CONFLICT",
    )
    .await;
    assert_ends_with(caller.watch(r#"subscription { commits(after: 1, hash: "x") { revision } }"#), "INVALID").await;
    let beyond = caller.watch("subscription { commits(after: 9) { revision } }").response().await.unwrap();
    assert!(beyond["errors"][0]["message"].as_str().unwrap().contains('9'));
    let mut feed =
        caller.watch(&format!("subscription {{ invalidations(after: 1, hash: {other}) {{ stale {{ id fields }} }} }}"));
    assert_eq!(feed.next().await["stale"], json!(vec![json!({ "id": null, "fields": [] }); 6]));
}

#[tokio::test]
async fn live_sends_only_answers_that_differ_and_skips_to_the_latest() {
    let caller = Caller::company().await;
    let mut feed = caller.watch(r#"subscription { live { at: revision hash unit(id: "eng") { name } } }"#);
    assert_eq!(feed.next().await["at"], 1);
    let next = tokio::spawn(async move { (feed.next().await, feed) });
    for write in [
        r#"removeSite(input: {id: "wiki"})"#,
        r#"updateUnit(input: {id: "eng", phone: "1"})"#,
        r#"updateUnit(input: {id: "eng", name: "R&D"})"#,
    ] {
        caller.write(write).await;
    }
    let (second, mut feed) = next.await.unwrap();
    assert_eq!((&second["at"], &second["unit"]["name"]), (&json!(4), &json!("R&D")));
    for name in ["A", "B", "C"] {
        caller.write(&format!(r#"updateUnit(input: {{id: "eng", name: "{name}"}})"#)).await;
    }
    assert_eq!(feed.next().await["unit"]["name"], "C");
}

#[tokio::test]
async fn each_message_has_a_budget_of_its_own() {
    let mut caller = Caller::company().await;
    let mut limits = orgline_graphql::Limits::default();
    limits.objects = 20;
    caller.api = orgline_graphql::Api::new(limits);
    let mut feed = caller.watch("subscription { live { people { nodes { id } } } }");
    for n in 0..10 {
        assert_eq!(feed.next().await["people"]["nodes"].as_array().unwrap().len(), 5 + n);
        caller.apply(hires(&format!("n{n}-"), 1, "web")).await;
    }
    caller.apply(hires("many", 20, "web")).await;
    assert_ends_with(feed, "LIMIT").await;
}

#[tokio::test]
async fn a_notice_reaches_whoever_was_in_the_node_at_its_revision() {
    let caller = Caller::company().await;
    let publish = async |to: &str, payload: &str| {
        caller.write(&format!("publishNotice(input: {{to: {{{to}}}, payload: {payload}}})")).await
    };
    publish(r#"unit: "eng""#, r#"{text: "for engineers"}"#).await;
    publish(r#"unit: "sales""#, "1").await;
    caller.write(r#"moveMembers(input: {from: "web", to: "emea", people: ["san"]})"#).await;
    publish(r#"unit: "eng""#, "2").await;
    publish(r#"group: "responders""#, "[3]").await;
    let mut feed = caller.watch(r#"subscription { notices(person: "san", after: 0) { revision to { key } payload } }"#);
    assert_eq!(
        feed.next().await,
        json!({ "revision": 2, "to": { "key": "unit:eng" }, "payload": { "text": "for engineers" } })
    );
    assert_eq!(feed.next().await, json!({ "revision": 6, "to": { "key": "group:responders" }, "payload": [3] }));
}

#[tokio::test]
async fn a_revoked_token_ends_its_streams() {
    let operator = Caller::company().await;
    operator.write(r#"publishNotice(input: {to: {unit: "eng"}, payload: 1})"#).await;
    for field in ["commits(after: 1)", "invalidations(after: 1)", "live", r#"notices(person: "san", after: 1)"#] {
        let token = operator.session.create_token("watcher", &[Scope::Audit], None).await.unwrap();
        let mut feed =
            operator.with_secret(&token.secret).await.watch(&format!("subscription {{ {field} {{ revision }} }}"));
        assert_ne!(feed.next().await, Value::Null);
        operator.session.revoke_token(&token.id).await.unwrap();
        assert_ends_with(feed, "UNAUTHENTICATED").await;
    }
}
