//! Gateways and databases that die.

use super::{
    add_unit,
    cluster::{Cluster, PASSWORD, url_of},
    create_unit, gateways, head, probe, until, until_ready, until_same_head,
    writers::{Outcome, Writers, assert_agreed},
};
use crate::support::{Desk, Feed, OPERATOR, column};
use serde_json::{Value, json};

fn resume(from: &Value) -> String {
    format!("subscription {{ commits(after: {}, hash: {}) {{ revision }} }}", from["revision"], from["hash"])
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_killed_gateway_loses_nothing_and_its_subscriber_resumes_on_another() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let mut all = gateways::<3>(&desk, &cluster.url());
    let mut feed = Feed::open(&all[2], "subscription { commits(after: 0) { revision hash } }").await;
    let writers = Writers::start(&all);
    writers.advance(3, 20).await;
    let seen = feed.commits(30).await[29].take();
    all[2].signal("KILL");
    writers.advance(2, 20).await;

    let resumed = Feed::open(&all[0], &resume(&seen)).await.commits(60).await;
    assert_eq!(column(&resumed, "revision"), (31..=90).collect::<Vec<_>>());
    // Its successor replays while the others write.
    [all[2]] = gateways(&desk, &cluster.url());
    assert_agreed(&all, &writers.stop().await).await;
}

/// As when a machine is lost: its connections stay open, with whatever locks they hold.
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn the_others_write_on_past_a_gateway_that_froze_in_its_turn() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let gateways = gateways::<2>(&desk, &cluster.url());
    let writers = Writers::start(&gateways);
    let waiting = "SELECT count(*) > 0 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted";
    until("it is caught holding the log", async || {
        gateways[1].signal("CONT");
        writers.advance(2, 5).await;
        gateways[1].signal("STOP");
        cluster.sql(waiting) == "t"
    })
    .await;
    writers.advance(1, 20).await;
    gateways[1].signal("CONT");
    writers.advance(2, 20).await;
    let outcomes = writers.stop().await;
    assert!(outcomes.iter().all(|(id, outcome)| id.starts_with("gateway1") || matches!(outcome, Outcome::Stored(_))));
    assert_agreed(&gateways, &outcomes).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn reads_go_on_while_the_database_is_away_and_all_recovers_unaided() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let gateways = gateways::<3>(&desk, &cluster.url());
    // The third takes no writes, so it must notice by itself.
    let writers = Writers::start(&gateways[..2]);
    let mut feed = Feed::open(&gateways[2], "subscription { commits(after: 0) { revision } }").await;
    for way in ["stop -m immediate", "stop -m fast"] {
        writers.advance(2, 20).await;
        until("the third has a commit", async || head(&gateways[2]).await["revision"] != 0).await;
        cluster.control(way);
        for gateway in &gateways {
            until("/readyz says so", async || probe(gateway, "/readyz").await.1["status"] == "degraded").await;
            assert_eq!((probe(gateway, "/readyz").await.0, probe(gateway, "/readyz?reads").await.0), (503, 200));
            assert_ne!(gateway.ask("{ organizations { totalCount } }").await["organizations"]["totalCount"], 0);
            let refused = gateway.post(OPERATOR, &create_unit("refused"), json!({})).await.unwrap();
            assert!(
                refused["errors"][0]["extensions"]["code"] == "UNAVAILABLE" && !refused.to_string().contains(PASSWORD),
                "{refused}"
            );
        }
        cluster.start();
        until_ready(&gateways[2]).await;
    }
    writers.advance(2, 20).await;
    assert_agreed(&gateways, &writers.stop().await).await;
    let last = head(&gateways[0]).await["revision"].as_u64().unwrap();
    assert_eq!(column(&feed.commits(last).await, "revision"), (1..=last).collect::<Vec<_>>());
    for gateway in gateways {
        assert!(!gateway.stop().1.contains(PASSWORD));
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn promoting_a_synchronous_standby_loses_no_answered_write() {
    let (primary, desk) = (Cluster::running(), Desk::new());
    let standby = primary.standby();
    standby.start();
    primary.configure("synchronous_standby_names = '*'");
    primary.control("reload");
    until("the standby is synchronous", async || primary.sql("SELECT sync_state FROM pg_stat_replication") == "sync")
        .await;

    // The standby comes first, so the gateways must pass it over until it is promoted.
    let gateways = gateways::<3>(&desk, &url_of(&[&standby, &primary]));
    let writers = Writers::start(&gateways);
    writers.advance(3, 20).await;
    primary.crash();
    standby.control("promote");
    writers.advance(3, 20).await;
    assert_agreed(&gateways, &writers.stop().await).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn after_a_lossy_failover_gateways_rebuild_whether_the_log_is_behind_or_different() {
    let (primary, desk) = (Cluster::running(), Desk::new());
    let [first] = gateways(&desk, &primary.url());
    add_unit(&first, "kept").await;
    first.stop();
    let standby = primary.standby();
    let [awake, asleep] = gateways(&desk, &url_of(&[&primary, &standby]));
    add_unit(&awake, "lost").await;
    let token = awake.ask(r#"mutation { createToken(input: { name: "lost", scopes: [READ] }) { secret } }"#).await;
    let token = token["createToken"]["secret"].as_str().unwrap();
    until_same_head(&asleep, &awake).await;
    assert!(asleep.refusal(token, "{ revision }").await.is_null());
    let lost_head = head(&awake).await;
    let mut feed = Feed::open(&awake, "subscription { commits(after: 1) { revision } }").await;
    let mut live = Feed::open(&awake, "subscription { live { organizations { nodes { id } } } }").await;
    feed.commits(1).await;
    live.next().await;

    asleep.signal("STOP");
    primary.crash();
    standby.start();
    standby.control("promote");
    until("it sees that the log is behind", async || head(&awake).await["revision"] == 1).await;
    assert_eq!(feed.next().await.unwrap()["errors"][0]["extensions"]["code"], "CONFLICT");
    assert_eq!(live.next().await.unwrap()["data"]["live"]["organizations"]["nodes"], json!([{ "id": "kept" }]));

    // The one that slept wakes to a log of the same length as its own.
    until_ready(&awake).await;
    assert_eq!(add_unit(&awake, "instead").await, lost_head["revision"]);
    asleep.signal("CONT");
    until_same_head(&asleep, &awake).await;
    for gateway in [&awake, &asleep] {
        let units = gateway.ask("{ organizations { nodes { id } } }").await;
        assert_eq!(column(&units["organizations"]["nodes"], "id"), ["kept", "instead"]);
        let refused = Feed::open(gateway, &resume(&lost_head)).await.next().await.unwrap();
        assert_eq!(refused["errors"][0]["extensions"]["code"], "CONFLICT");
        until("the lost token is unknown", async || gateway.refusal(token, "{ revision }").await == "UNAUTHENTICATED")
            .await;
    }
}
