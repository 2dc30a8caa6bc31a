//! Gateways that all find the same plan due, while one of them dies.

use super::{cluster::Cluster, gateways, until, until_same_head};
use crate::{
    plans::{add_desk, applied, schedule_round_trip, sleep_until},
    support::{Desk, STAFF},
};
use jiff::SignedDuration;
use serde_json::json;

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_plan_runs_once_though_its_gateway_is_killed_at_its_moment() {
    let (cluster, desk, mut expected) = (Cluster::running(), Desk::new(), Vec::new());
    let url = cluster.url();
    desk.write("staff.csv", STAFF);
    desk.run(&format!("import staff.csv --postgres {url}")).ok();
    let [one, other] = gateways(&desk, &url);
    add_desk(&one).await;
    for offset in [-100_000, 0, 1_000, 3_000, 8_000] {
        let (id, [doomed]) = (format!("at{offset}"), gateways(&desk, &url));
        let at = schedule_round_trip(&doomed, &id, SignedDuration::from_millis(500)).await;
        sleep_until(at + SignedDuration::from_micros(offset)).await;
        drop(doomed);
        // A question about plans would itself refresh them, so only the history is watched.
        let has_run =
            async || one.ask("{ history(first: 1) { nodes { reason } } }").await["history"]["nodes"][0]["reason"] == id;
        until("another gateway has applied the plan", has_run).await;
        until_same_head(&other, &one).await;
        expected.push((json!(id), json!(at)));
        assert_eq!(applied(&other).await, expected);
    }
}
