//! Plans from the command line, and servers that stop or die when one is due.

use crate::support::{Desk, OPERATOR, PATIENCE, STAFF, Server, assert_holds, column};
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};
use std::time::{Duration, Instant};

const HIRE: &str = "010,Di Novak,Acme/Sales/South,007,Account Executive,di@acme.example\n";

#[test]
fn a_file_becomes_a_plan_that_is_shown_scheduled_applied_and_removed() {
    let desk = Desk::staffed();
    desk.write(
        "july.csv",
        STAFF.replace("008,Bo Lindgren,Acme/Sales/North,007,Account Executive,bo@acme.example\n", HIRE),
    );
    assert_holds(&desk.run("import july.csv --full --plan July --dry-run").ok(), &["nothing was stored"]);
    assert_holds(&desk.run("plan list").ok(), &["There are no plans"]);
    let id = desk.run("import july.csv --full --plan July --json").json()["planId"].take();
    assert_holds(
        &desk.run("import july.csv --full --plan July").ok(),
        &["Joiners (1)", "Leavers (1)", "which is a draft"],
    );
    assert_eq!(column(&desk.run("plan list --json").json(), "id"), [id]);
    assert_holds(
        &desk.run("plan show July").ok(),
        &["A draft.", "Add Di Novak", "Disable Bo Lindgren", "People affected"],
    );

    desk.run("plan schedule July 2020-07-01").fails_with(&["is not in the future"]);
    assert_holds(&desk.run("plan schedule July 2099-07-01").ok(), &["takes effect at 2099-07-01 00:00:00 UTC"]);
    assert_holds(&desk.run("upcoming").ok(), &["2099-07-01 00:00:00 UTC", "\"July\" is applied"]);
    let has_di = |flags: &str| desk.run(&format!("export --format csv {flags}")).ok().contains("Di Novak");
    assert_eq!(["", "--effective 2099-06-30", "--effective 2099-07-01"].map(has_di), [false, false, true]);
    assert_holds(&desk.run("diff --effective 2099-06-30 2099-07-01").ok(), &["As it will be", "+ Di Novak"]);
    assert_holds(&desk.run("plan schedule July --cancel").ok(), &["is a draft"]);

    assert_holds(&desk.run("plan apply July --dry-run").ok(), &["nothing was stored"]);
    assert_holds(&desk.run("plan apply July").ok(), &["Committed as revision 2"]);
    desk.run("plan apply July").fails_with(&["applied already, as revision 2"]);
    assert_holds(&desk.run("import july.csv --full").ok(), &["Nothing differs"]);
    assert_holds(&desk.run("plan remove July").ok(), &["Removed plan"]);
    desk.run("plan show July").fails_with(&["no plan has the id or name July"]);
}

#[tokio::test]
async fn a_file_is_scheduled_through_a_server_and_the_demo_has_plans() {
    let desk = Desk::new();
    let demo = desk.serve("--demo");
    let run = |command: &str| desk.run(&format!("{command} {}", demo.flags()));
    assert_eq!(column(&run("plan list --json").json(), "state"), ["SCHEDULED", "DRAFT"]);
    assert_eq!(column(&run("plan list --json").json(), "problems"), [json!([]), json!([])]);
    assert_holds(&run("upcoming").ok(), &["The stand-in for Sofia Rossi ends", "Noor Haddad joins Platform"]);

    desk.write("hire.csv", "ID,Name,Manager\ndi.novak,Di Novak,noor.haddad\n");
    run("import hire.csv --plan Di").fails_with(&["1 problem"]);
    assert_holds(&run("import hire.csv --plan Di --effective 2099-01-01").ok(), &["by itself at 2099-01-01"]);
    assert_holds(&run("export --format csv --effective 2099-01-01").ok(), &["Di Novak"]);
    let report = run("report members unit:platform --effective 2099-01-01");
    assert_holds(&(report.ok() + &report.stderr), &["Noor Haddad", "this is a forecast"]);
}

/// Schedules a plan whose second run would show, as a second commit, and gives a grant that ends at the same time.
pub(crate) async fn schedule_round_trip(server: &Server, id: &str, mut wait: SignedDuration) -> Timestamp {
    const PREPARE: &str = r#"mutation($id: ID!, $resource: String!, $at: DateTime) {
        removePlan(id: $id)
        grant(input: {to: {person: "007"}, namespace: "app", resource: $resource, until: $at}) { revision }
        createPlan(input: {id: $id, name: $resource, changes: [{addMembers: {unit: "desk", people: ["007"]}},
            {removeMembers: {unit: "desk", people: ["007"]}}]}) { id }
        schedulePlan(id: $id, at: $at) { id } }"#;
    // On a slow machine the time may pass before the request is through.
    loop {
        let at = Timestamp::from_microsecond((Timestamp::now() + wait).as_microsecond()).unwrap();
        let answer = server.post(OPERATOR, PREPARE, json!({ "id": id, "resource": id, "at": at })).await.unwrap();
        if answer["errors"].is_null() {
            return at;
        }
        assert!(answer["errors"][0]["extensions"]["code"] == "INVALID" && wait.as_secs() < 60, "{answer}");
        wait *= 2;
    }
}

pub(crate) async fn add_desk(server: &Server) {
    server.ask(r#"mutation { createUnit(input: {id: "desk", name: "Desk"}) { revision } }"#).await;
}

pub(crate) async fn sleep_until(time: Timestamp) {
    tokio::time::sleep(Timestamp::now().duration_until(time).try_into().unwrap_or_default()).await;
}

/// The name and the effective time of each applied plan, after checking that no grant is left.
pub(crate) async fn applied(server: &Server) -> Vec<(Value, Value)> {
    let data = server.ask(r#"{ person(id: "007") { grants { until } } history(newestFirst: false, first: 999) { nodes { command reason effectiveAt } } }"#).await;
    assert_eq!(data["person"]["grants"], json!([]));
    let commits = data["history"]["nodes"].as_array().unwrap().iter().filter(|commit| commit["command"] == "applyPlan");
    commits.map(|commit| (commit["reason"].clone(), commit["effectiveAt"].clone())).collect()
}

#[tokio::test]
async fn a_plan_runs_once_through_kill_9_at_its_moment_and_through_downtime() {
    let (desk, mut expected) = (Desk::staffed(), Vec::new());
    let mut server = desk.serve("");
    add_desk(&server).await;
    // In microseconds from the due moment. The first leaves the server down over it.
    for offset in [-200_000, -1_000, 0, 500, 1_500, 4_000, 20_000] {
        let id = format!("at{offset}");
        let at = schedule_round_trip(&server, &id, SignedDuration::from_millis(400)).await;
        sleep_until(at + SignedDuration::from_micros(offset)).await;
        drop(server);
        sleep_until(at).await;
        server = desk.serve("");
        expected.push((json!(id), json!(at)));
        assert_eq!(applied(&server).await, expected);
    }
    server.stop();
    desk.run("verify").ok();
}

#[tokio::test]
async fn a_plan_that_fails_is_in_the_log_in_a_metric_and_in_the_list() {
    let desk = Desk::staffed();
    let server = desk.serve("");
    add_desk(&server).await;
    schedule_round_trip(&server, "doomed", SignedDuration::from_secs(3)).await;
    server.ask(r#"mutation { removeUnit(input: {id: "desk"}) { revision } }"#).await;
    let deadline = Instant::now() + PATIENCE;
    while server.ask("{ plans { state } }").await["plans"][0]["state"] != "FAILED" {
        assert!(Instant::now() < deadline);
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    let http = reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
    let metrics = http.get(format!("{}/metrics", server.url)).send().await.unwrap().text().await.unwrap();
    assert_holds(&metrics, &["orgline_plans_failed 1\n", "orgline_plans_scheduled 0\n"]);
    let (_, log) = server.stop();
    assert_holds(&log, &["ERROR", "a plan has failed", "doomed", "NOT_FOUND"]);
    assert_holds(&desk.run("plan show doomed").ok(), &["Failed at", "Problem in change 0: there is no unit desk"]);
}
