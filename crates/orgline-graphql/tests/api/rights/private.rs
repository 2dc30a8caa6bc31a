//! What callers with and without PRIVATE, and people with SELF, see and do.

use crate::support::{Caller, Value, column, json};
use orgline_engine::{PersonBy, Scope::*};

const EVE: &str = r#"{ person(id: "eve") { mobile attributes } }"#;

async fn company() -> Caller {
    let operator = Caller::company().await;
    operator.write(r#"updatePerson(input: {id: "eve", mobile: "555", attributes: {pay: 9, desk: 4}})"#).await;
    operator
}

async fn hide(operator: &Caller) {
    operator.write(r#"setPrivateFields(fields: ["mobile", "attributes.pay"])"#).await;
}

fn eve(is_shown: bool) -> Value {
    match is_shown {
        true => json!({ "person": { "mobile": "555", "attributes": { "desk": 4, "pay": 9 } } }),
        false => json!({ "person": { "mobile": null, "attributes": { "desk": 4 } } }),
    }
}

#[tokio::test]
async fn only_private_admin_and_the_person_see_a_private_field() {
    let operator = company().await;
    let mut callers =
        vec![(operator.signed_in("eve", &[Read]).await, true), (operator.signed_in("bob", &[Audit]).await, false)];
    for scope in [Read, Write, Policy, Audit, Private, Admin] {
        callers.push((operator.with_scope(scope).await, matches!(scope, Private | Admin)));
    }
    for (caller, _) in &callers {
        assert_eq!(caller.ask(EVE).await, eve(true));
    }
    hide(&operator).await;
    for (caller, is_shown) in &callers {
        assert_eq!(caller.ask(EVE).await, eve(*is_shown));
        assert_eq!(caller.ask("{ privateFields }").await["privateFields"], json!(["mobile", "attributes.pay"]));
    }
}

#[tokio::test]
async fn a_live_query_follows_the_setting_both_ways() {
    let operator = company().await;
    let mut feed = operator.with_scope(Read).await.watch(&format!("subscription {{ live {EVE} }}"));
    assert_eq!(feed.next().await, eve(true));
    hide(&operator).await;
    assert_eq!(feed.next().await, eve(false));
    let undone = operator.ask("mutation { revert(revision: 3) { warnings { code } } }").await;
    assert_eq!(column(&undone["revert"]["warnings"], "code"), ["NO_LONGER_PRIVATE"; 2]);
    assert_eq!(feed.next().await, eve(true));
}

#[tokio::test]
async fn history_says_that_a_private_field_changed_and_not_to_what() {
    let operator = company().await;
    hide(&operator).await;
    let query = "{ commit(revision: 2) { events { ... on NodeUpdated { changes { field after hidden } } } } }";
    let changes = json!([
        { "field": "mobile", "after": null, "hidden": true },
        { "field": "attributes.desk", "after": 4, "hidden": false },
        { "field": "attributes.pay", "after": null, "hidden": true },
    ]);
    assert_eq!(operator.with_scope(Audit).await.ask(query).await["commit"]["events"][0]["changes"], changes);
}

#[tokio::test]
async fn a_slip_in_an_attributes_key_is_pointed_out() {
    let set = company()
        .await
        .ask(r#"mutation { setPrivateFields(fields: ["attributes.PAY", "attributes.pya"]) { warnings { message } } }"#)
        .await;
    let warnings = column(&set["setPrivateFields"]["warnings"], "message");
    assert!(warnings.len() == 1 && warnings[0].contains("nobody has attributes.pya"), "{warnings:?}");
}

#[tokio::test]
async fn hiding_logins_points_out_their_copies_and_lets_nobody_pass_by_an_id() {
    let operator = company().await;
    operator.write(r#"updatePerson(input: {id: "bob", login: "bbaker", attributes: {Username: "bbaker"}})"#).await;
    let set = operator.ask(r#"mutation { setPrivateFields(fields: ["login"]) { warnings { message } } }"#).await;
    let warnings = column(&set["setPrivateFields"]["warnings"], "message");
    assert!(warnings.len() == 1 && warnings[0].contains("attributes.Username holds the same as login"), "{warnings:?}");
    for (login, person) in [("bob", Value::Null), ("bbaker", json!({ "id": "bob" }))] {
        let viewer = operator.signed_in(login, &[Read]).await.ask("{ viewer { person { id } } }").await;
        assert_eq!(viewer["viewer"]["person"], person);
    }
}

#[tokio::test]
async fn a_plan_whose_field_became_private_stays_in_sight_and_says_why_it_will_fail() {
    let operator = company().await;
    let writer = operator.with_scope(Write).await;
    writer.plan("move", vec![json!({ "updatePerson": { "id": "eve", "name": "Eve E", "mobile": "777" } })]).await;
    writer.ask(r#"mutation { schedulePlan(id: "move", at: "2026-01-01T00:00:00Z") { id } }"#).await;
    hide(&operator).await;
    let plan = writer.ask(r#"{ plan(id: "move") { changes { input } problems { message } } }"#).await["plan"].take();
    assert_eq!(plan["changes"], json!([{ "input": { "updatePerson": { "id": "eve", "name": "Eve E" } } }]));
    assert!(column(&plan["problems"], "message")[0].contains("scheduled without the PRIVATE scope"), "{plan}");
    writer.refuse(r#"mutation { applyPlan(id: "move") { revision } }"#, Value::Null, "FORBIDDEN", "PRIVATE").await;
    operator.go_to_year(2026).await;
    assert_eq!(operator.ask(EVE).await, eve(true));
}

#[tokio::test]
async fn a_writer_cannot_become_someone_else_now_or_by_a_plan() {
    let operator = company().await;
    operator.session.engine().expect_sign_ins(PersonBy::Login);
    let writer = operator.with_scope(Write).await;
    writer.plan("later", vec![json!({ "updatePerson": { "id": "eve", "login": "mallory" } })]).await;
    writer.ask(r#"mutation { schedulePlan(id: "later", at: "2026-01-01T00:00:00Z") { id } }"#).await;
    hide(&operator).await;
    let now = r#"mutation { updatePerson(input: {id: "eve", login: "mallory"}) { revision } }"#;
    writer.refuse(now, Value::Null, "FORBIDDEN", "changing the login of person eve needs the PRIVATE scope").await;
    operator.go_to_year(2026).await;
    assert_eq!(operator.signed_in("mallory", &[Read]).await.ask(EVE).await, eve(false));
}

#[tokio::test]
async fn self_keeps_ones_own_details_under_ones_own_name() {
    let operator = company().await;
    hide(&operator).await;
    let eve = operator.signed_in("eve", &[SelfService]).await;
    let own = r#"mutation { updatePerson(input: {id: "eve", mobile: "777", standIn: "bob", standInUntil: "2026-01-01T00:00:00Z"}) {
        person { mobile standIn { id } } } }"#;
    assert_eq!(eve.ask(own).await["updatePerson"]["person"], json!({ "mobile": "777", "standIn": { "id": "bob" } }));
    assert_eq!(operator.ask("{ commit(revision: 4) { actor } }").await["commit"]["actor"], "eve");

    for (field, cause) in [
        (r#"updatePerson(input: {id: "bob", phone: "1"}) { revision }"#, "SELF covers only your own"),
        (r#"updatePerson(input: {id: "eve", attributes: {pay: 99}}) { revision }"#, "WRITE"),
        (r#"addToGroup(input: {group: "oncall", entries: [{person: "eve"}]}) { revision }"#, "WRITE"),
        (r#"publishNotice(input: {to: {unit: "acme"}, payload: 1}) { revision }"#, "WRITE"),
        (r#"importJson(input: {document: {name: "New"}}) { revision }"#, "WRITE"),
        (r#"createPlan(input: {name: "New"}) { id }"#, "WRITE"),
    ] {
        eve.refuse(&format!("mutation {{ {field} }}"), Value::Null, "FORBIDDEN", cause).await;
    }
    assert_eq!(operator.revision(), 4);
}
