//! Writers on different gateways.

use super::{
    add_unit,
    cluster::Cluster,
    create_unit, gateways, http, operation, until_same_head,
    writers::{Outcome, Writers, assert_agreed},
};
use crate::support::{Desk, Feed, OPERATOR, column};
use futures_util::future::join_all;
use serde_json::{Value, json};

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn three_gateways_store_every_racing_write_once_and_a_subscriber_misses_none() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let gateways = gateways::<3>(&desk, &cluster.url());
    let mut feed = Feed::open(&gateways[2], "subscription { commits(after: 0) { revision } }").await;
    let writers = Writers::start(&gateways);
    writers.advance(3, 100).await;
    let outcomes = writers.stop().await;
    assert!(outcomes.values().all(|outcome| matches!(outcome, Outcome::Stored(_))), "a lost race reached a client");
    assert_agreed(&gateways, &outcomes).await;
    let count = outcomes.len() as u64;
    assert_eq!(column(&feed.commits(count).await, "revision"), (1..=count).collect::<Vec<_>>());
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn of_two_crossing_moves_exactly_one_wins() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let gateways = gateways::<3>(&desk, &cluster.url());
    for round in 0..30 {
        let (a, b) = (format!("a{round}"), format!("b{round}"));
        // Made on the third gateway, so the other two may not have heard of them yet.
        add_unit(&gateways[round % 3], &a).await;
        add_unit(&gateways[round % 3], &b).await;
        let [first, second] = [(&a, &b), (&b, &a)].map(|(id, parent)| {
            format!(r#"mutation {{ moveUnit(input: {{ id: "{id}", parent: "{parent}" }}) {{ revision }} }}"#)
        });
        let codes = tokio::join!(
            gateways[(round + 1) % 3].refusal(OPERATOR, &first),
            gateways[(round + 2) % 3].refusal(OPERATOR, &second)
        );
        assert!(codes == (Value::Null, json!("CYCLE")) || codes == (json!("CYCLE"), Value::Null), "{codes:?}");
    }
    for gateway in &gateways {
        until_same_head(gateway, &gateways[0]).await;
    }
    assert_eq!(
        gateways[0].ask("{ revision organizations { totalCount } }").await,
        json!({ "revision": 90, "organizations": { "totalCount": 30 } })
    );
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn one_id_and_one_idempotency_key_commit_once_across_gateways() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let gateways = gateways::<3>(&desk, &cluster.url());
    let hire = |name, key| {
        format!(
            r#"mutation {{ createPerson(input: {{ name: "{name}" }}, options: {{ idempotencyKey: "{key}" }}) {{ revision person {{ id }} }} }}"#
        )
    };
    for round in 1..=10 {
        let same_id = create_unit(&round.to_string());
        let codes = join_all(gateways.iter().map(|gateway| gateway.refusal(OPERATOR, &same_id))).await;
        assert_eq!(codes.iter().filter(|code| *code == "ALREADY_EXISTS").count(), 2, "{codes:?}");

        let same_key = hire("Ada", round);
        let answers = join_all(gateways.iter().map(|gateway| gateway.ask(&same_key))).await;
        assert!(answers.iter().all(|answer| *answer == answers[0]), "{answers:?}");
        assert_eq!(answers[0]["createPerson"]["revision"], 2 * round);
    }
    assert_eq!(gateways[1].refusal(OPERATOR, &hire("Bo", 1)).await, "CONFLICT");
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn with_every_notification_lost_writes_are_still_read_and_delivered() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    cluster.sql(
        "CREATE SEQUENCE lost;
         CREATE FUNCTION public.pg_notify(text, text) RETURNS bigint LANGUAGE sql AS $$ SELECT nextval('lost') $$;
         ALTER ROLE orgline SET search_path = public, pg_catalog",
    );
    let ([writer, reader], http) = (gateways(&desk, &cluster.url()), http());
    for round in 0..20 {
        let revision = add_unit(&writer, &round.to_string()).await;
        let read = operation(&http, &reader.url, &format!(r#"{{ unit(id: "{round}") {{ id }} }}"#));
        let answer: Value = read.header("orgline-min-revision", revision).send().await.unwrap().json().await.unwrap();
        assert_eq!(answer["data"]["unit"]["id"], round.to_string(), "{answer}");
    }
    let mut feed = Feed::open(&reader, "subscription { commits(after: 19) { reason } }").await;
    assert_eq!(feed.commits(1).await, json!([{ "reason": "19" }]));
    add_unit(&writer, "unannounced").await;
    assert_eq!(feed.commits(1).await, json!([{ "reason": "unannounced" }]));
    assert_eq!(cluster.sql("SELECT last_value >= 21 FROM lost"), "t", "the notifications were not lost");
}
