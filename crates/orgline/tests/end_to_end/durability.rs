//! What was answered survives a crash, and a feed resumes across one.

use crate::support::{Desk, Feed, OPERATOR, Server, column};
use futures_util::future::join_all;
use serde_json::{Value, json};
use std::{cell::RefCell, collections::BTreeMap};

/// Two changes in one commit, so that half a commit would show.
const HIRE: &str = "mutation($id: ID!, $key: String) { apply(options: {idempotencyKey: $key}, changes: [
    {createUnit: {id: $id, name: \"Desk\"}}, {createPerson: {id: $id, name: \"Clerk\", unit: $id}}
]) { commit { revision hash } } }";

async fn hire(server: &Server, id: &str) -> Option<Value> {
    let mut answer = server.post(OPERATOR, HIRE, json!({ "id": id, "key": id })).await.ok()?;
    assert!(answer["errors"].is_null(), "{answer}");
    Some(answer["data"]["apply"]["commit"].take())
}

#[tokio::test]
async fn every_answered_write_survives_kill_9_and_a_retry_lands_once() {
    let (desk, answered) = (Desk::new(), RefCell::new(BTreeMap::new()));
    let mut in_doubt: Vec<String> = Vec::new();
    for round in 0..4 {
        let server = desk.serve("");
        for id in in_doubt {
            let commit = hire(&server, &id).await.unwrap();
            answered.borrow_mut().insert(commit["revision"].as_u64().unwrap(), commit);
        }
        let counts = server.ask("{ revision units { totalCount } people { totalCount } }").await;
        let known = answered.borrow().len();
        assert_eq!([&counts["revision"], &counts["units"]["totalCount"], &counts["people"]["totalCount"]], [known; 3]);
        let replayed = Feed::open(&server, "subscription { commits(after: 0) { revision hash } }")
            .await
            .commits(known as u64)
            .await;
        assert_eq!(replayed, Value::from_iter(answered.borrow().values().cloned()));
        if round == 3 {
            server.stop();
            return assert_eq!(desk.run("verify --json").json()["revision"], known);
        }

        let write_until_killed = async |writer: usize| {
            for turn in 0.. {
                let id = format!("{round}-{writer}-{turn}");
                let Some(commit) = hire(&server, &id).await else { return id };
                assert!(answered.borrow_mut().insert(commit["revision"].as_u64().unwrap(), commit).is_none());
                if answered.borrow().len() == known + 40 + 13 * round {
                    server.signal("KILL");
                }
            }
            unreachable!()
        };
        in_doubt = join_all((0..8).map(write_until_killed)).await;
    }
}

#[tokio::test]
async fn a_feed_resumes_after_a_restart_with_no_gap_and_no_repeat() {
    let desk = Desk::new();
    let server = desk.serve("");
    hire(&server, "first").await.unwrap();
    let seen = Feed::open(&server, "subscription { commits(after: 0) { hash } }").await.commits(1).await;
    for id in ["a", "b", "c", "d", "e"] {
        hire(&server, id).await.unwrap();
    }
    drop(server);

    let server = desk.serve("");
    let resume = format!("subscription {{ commits(after: 1, hash: {}) {{ revision }} }}", seen[0]["hash"]);
    let mut feed = Feed::open(&server, &resume).await;
    assert_eq!(column(&feed.commits(5).await, "revision"), [2, 3, 4, 5, 6]);
    hire(&server, "live").await.unwrap();
    assert_eq!(column(&feed.commits(1).await, "revision"), [7]);

    let beyond = Feed::open(&server, "subscription { commits(after: 99) { revision } }").await.next().await.unwrap();
    assert!(beyond["errors"][0]["message"].as_str().unwrap().contains("99"), "{beyond}");
}

#[tokio::test]
async fn a_subscriber_from_zero_gets_a_full_copy_while_writes_go_on() {
    let desk = Desk::new();
    let server = desk.serve("");
    let write = async |writer: usize| {
        for turn in 0..20 {
            hire(&server, &format!("{writer}-{turn}")).await.unwrap();
        }
    };
    let read = async { Feed::open(&server, "subscription { commits(after: 0) { revision } }").await.commits(80).await };
    let (_, copy) = tokio::join!(join_all((0..4).map(write)), read);
    assert_eq!(column(&copy, "revision"), Vec::from_iter(1..=80));
}

#[tokio::test]
async fn a_restart_gives_the_same_answers_now_and_in_the_past() {
    const QUESTIONS: &str = r#"{ ...All then: asOf(revision: 99) { units { nodes { id namePath memberCount(deep: true) } } }
        commit(revision: 100) { time actor reason hash events { summary } } }
        fragment All on Query {
          people(first: 1000) { nodes { id name principals updatedAt reportingLine { id } resources { code actions } } }
          review(person: "jose.garcia", table: "expenses", step: "manager") { reviewers { person { id } } } }"#;
    let desk = Desk::new();
    let demo = desk.serve("--demo");
    let expected = demo.ask(QUESTIONS).await;
    desk.run(&format!("backup demo.backup {}", demo.flags())).ok();
    desk.run("restore demo.backup").ok();
    for _ in 0..2 {
        let server = desk.serve("");
        assert_eq!(server.ask(QUESTIONS).await, expected);
        server.stop();
    }
}
