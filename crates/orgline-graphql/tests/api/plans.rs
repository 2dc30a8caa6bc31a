//! Plans, and links that end by themselves.

use crate::support::{
    random::{Random, seeds},
    walk::Schema,
    *,
};
use orgline_engine::Scope;
use orgline_graphql::Request;

const IN_2030: &str = "2030-01-01T00:00:00Z";

fn every_answer(schema: &Schema) -> String {
    let lists = [("people", "Person"), ("units", "Unit"), ("groups", "Group")];
    let lists =
        lists.map(|(list, of)| format!("all_{list}: {list} {{ nodes {{ {} }} }}", schema.every_field(of, 0).join(" ")));
    let fields = [schema.every_field("Directory", 0).join(" "), lists.join(" ")].join(" ");
    format!("{{ {fields} }}")
}

/// With the clock where the last request left it, since a draft's nodes bear its time.
async fn at_once(caller: &Caller, query: &str, variables: Value) -> Value {
    read(&caller.api.run(&caller.session, Request::new(query, variables)).await)
}

#[tokio::test]
async fn every_query_on_a_plan_answers_as_a_dry_run_of_its_sound_changes() {
    let mut problems = 0;
    for seed in seeds(6) {
        let mut random = Random::new(seed);
        let caller = random.directory().await;
        let everything = every_answer(&Schema::read(&caller).await);
        caller.plan("p", (0..25).map(|_| random.any_change()).collect()).await;
        for _ in 0..3 {
            random.commit(&caller).await;
            let plan =
                caller.ask(r#"{ plan(id: "p") { changes { summary input } problems { location } } }"#).await["plan"]
                    .take();
            let failing = column(&plan["problems"], "location");
            let changes = plan["changes"].as_array().unwrap().iter().enumerate();
            let sound: Vec<_> =
                changes.filter(|(at, _)| !failing.contains(&&*at.to_string())).map(|(_, it)| &it["input"]).collect();
            let dry_run = format!(
                "mutation($changes: [Change!]!) {{ it: apply(changes: $changes, options: {{dryRun: true}}) {{ directory {everything} }} }}"
            );
            let tried = at_once(&caller, &dry_run, json!({ "changes": sound })).await;
            let planned =
                at_once(&caller, &format!(r#"{{ it: plan(id: "p") {{ directory {everything} }} }}"#), Value::Null)
                    .await;
            assert!(planned["data"]["it"]["directory"].is_object(), "{planned}");
            for (field, answer) in planned["data"]["it"]["directory"].as_object().unwrap() {
                assert_eq!(answer, &tried["data"]["it"]["directory"][field], "{field}, seed {seed}");
            }
            problems += failing.len();
        }
    }
    assert!(problems > 10);
}

#[tokio::test]
async fn a_planned_change_reads_back_as_it_was_given() {
    let (caller, mut random) = (Caller::empty().await, Random::new(1));
    caller.plan("given", (0..600).map(|_| random.any_change()).collect()).await;
    let inputs = async |id: &str| {
        let plan = caller.session.plan(&caller.session.view(), id).await.unwrap().unwrap();
        let data = caller.ask(&format!(r#"{{ plan(id: "{id}") {{ changes {{ input }} }} }}"#)).await;
        (
            plan.changes().to_vec(),
            Vec::from_iter(data["plan"]["changes"].as_array().unwrap().iter().map(|it| it["input"].clone())),
        )
    };
    let (given, shown) = inputs("given").await;
    caller.plan("copied", shown).await;
    assert_eq!(inputs("copied").await.0, given);
}

#[tokio::test]
async fn a_reorganisation_is_shown_scheduled_and_in_force_on_its_date() {
    let caller = Caller::company().await;
    let changes = [
        json!({ "moveUnit": { "id": "web", "parent": "sales" } }),
        json!({ "createPerson": { "name": "Flo", "unit": "web" } }),
    ];
    caller.plan("reorg", changes.into()).await;
    let shown = caller
        .ask(
            r#"{ plan(id: "reorg") { state author changeCount changes(first: 1) { summary input } commit { revision }
        diff { impacts(first: 1) { person { id } lost { code } } } } }"#,
        )
        .await;
    let changes = json!([{ "summary": "Move unit Web to unit Sales", "input": { "moveUnit": { "id": "web", "parent": "sales" } } }]);
    let impacts = json!([{ "person": { "id": "san" }, "lost": [{ "code": "repos:*" }] }]);
    assert_eq!(
        shown["plan"],
        json!({ "state": "DRAFT", "author": "operator", "changeCount": 2, "changes": changes, "commit": null, "diff": { "impacts": impacts } })
    );

    caller.ask(&format!(r#"mutation {{ schedulePlan(id: "reorg", at: "{IN_2030}") {{ id }} }}"#)).await;
    let parent = r#"{ unit(id: "web") { parent { id } } }"#;
    let foreseen = caller
        .ask(&format!(
            r#"{{ eve: asOf(effective: "2029-12-31T23:59:59Z") {parent} day: asOf(effective: "{IN_2030}") {parent}
        effectiveDiff(from: "{IN_2030}", to: "2026-01-01T00:00:00Z") {{ removed {{ nodes {{ name }} }} }}
        plans(state: SCHEDULED) {{ scheduledAt }} drafts: plans(state: DRAFT) {{ id }} }}"#
        ))
        .await;
    assert_eq!(["eve", "day"].map(|day| &foreseen[day]["unit"]["parent"]["id"]), ["eng", "sales"]);
    assert_eq!(column(&foreseen["effectiveDiff"]["removed"], "name"), ["Flo"]);
    assert_eq!([&foreseen["plans"], &foreseen["drafts"]], [&json!([{ "scheduledAt": IN_2030 }]), &json!([])]);

    caller.go_to_year(2030).await;
    let applied = caller
        .ask(r#"{ plan(id: "reorg") { state commit { revision effectiveAt reason } diff { movedCount } } }"#)
        .await;
    let commit = json!({ "revision": 2, "effectiveAt": IN_2030, "reason": "reorg" });
    assert_eq!(applied["plan"], json!({ "state": "APPLIED", "commit": commit, "diff": { "movedCount": 1 } }));
    assert_eq!(caller.ask(parent).await, foreseen["day"]);
}

#[tokio::test]
async fn a_plan_that_would_fail_is_left_out_of_the_future_with_a_warning() {
    let caller = Caller::company().await;
    let both = [json!({ "removePerson": { "id": "ann" } }), json!({ "moveUnit": { "id": "legal", "parent": "emea" } })];
    caller.plan("p", both.into()).await;
    let schedule = format!(r#"mutation {{ schedulePlan(id: "p", at: "{IN_2030}") {{ id }} }}"#);
    caller.ask(&schedule).await;
    caller.write(r#"moveUnit(input: {id: "sales", parent: "legal"})"#).await;
    let query = format!(
        r#"{{ asOf(effective: "{IN_2030}") {{ person(id: "ann") {{ id }} }} plan(id: "p") {{ problems {{ location code }} }} }}"#
    );
    let response = caller.respond(&query, Value::Null).await;
    assert_eq!(
        response["data"],
        json!({ "asOf": { "person": { "id": "ann" } }, "plan": { "problems": [{ "location": "1", "code": "CYCLE" }] } })
    );
    assert_eq!(column(&response["extensions"]["warnings"], "code"), ["PLAN_WOULD_FAIL"]);
    let refused = caller.refuse(&schedule, Value::Null, "CONFLICT", "change 1").await;
    assert_eq!(refused["errors"][0]["extensions"]["index"], 1);
    caller
        .refuse(r#"mutation { updatePlan(input: {id: "p", drop: [-1]}) { id } }"#, Value::Null, "INVALID", "from 0")
        .await;
}

#[tokio::test]
async fn a_reader_learns_nothing_of_plans() {
    let (quiet, busy) = (Caller::company().await, Caller::company().await);
    busy.plan("p", vec![json!({ "removePerson": { "id": "ann" } })]).await;
    busy.ask(&format!(r#"mutation {{ schedulePlan(id: "p", at: "{IN_2030}") {{ id }} }}"#)).await;
    let (quiet, busy) = (quiet.with_scope(Scope::Read).await, busy.with_scope(Scope::Read).await);
    for query in [
        r#"{ revision plan(id: "p") { id } plans { id } upcoming { at } }"#,
        r#"mutation { createPlan(input: {id: "p", name: "Mine"}) { id } }"#,
        r#"mutation { removePlan(id: "p") }"#,
        r#"{ asOf(effective: "2031-01-01T00:00:00Z") { people { totalCount } } }"#,
    ] {
        assert_eq!(busy.respond(query, Value::Null).await, quiet.respond(query, Value::Null).await);
    }
}

#[tokio::test]
async fn each_end_is_shown_and_then_reaches_history_live_queries_and_caches() {
    let caller = Caller::company().await;
    caller
        .apply(vec![
            json!({ "addMembers": { "unit": "web", "people": ["eve"], "until": IN_2030 } }),
            json!({ "addToGroup": { "group": "oncall", "entries": [{ "person": "eve" }], "until": IN_2030 } }),
            json!({ "grant": { "to": { "person": "eve" }, "namespace": "a", "resource": "b", "until": IN_2030 } }),
            json!({ "updatePerson": { "id": "eve", "standIn": "lee", "standInUntil": IN_2030 } }),
        ])
        .await;
    let links = r#"{ person(id: "eve") { memberships { until } grants { until } standIn { id } standInUntil }
        group(id: "oncall") { temporaryEntries { node { id } until } } }"#;
    let mut live = caller.watch(&format!("subscription {{ live {links} }}"));
    let mut stale = caller.watch("subscription { invalidations(after: 2) { stale { typename id fields } } }");
    let eve = json!({ "memberships": [{ "until": null }, { "until": IN_2030 }], "grants": [{ "until": IN_2030 }], "standIn": { "id": "lee" }, "standInUntil": IN_2030 });
    assert_eq!(
        live.next().await,
        json!({ "person": eve, "group": { "temporaryEntries": [{ "node": { "id": "eve" }, "until": IN_2030 }] } })
    );
    let upcoming = caller.with_scope(Scope::Read).await.ask("{ upcoming(offset: 3) { at summary plan { id } } }").await;
    assert_eq!(
        upcoming["upcoming"],
        json!([{ "at": IN_2030, "summary": "The stand-in for Eve Ellis ends", "plan": null }])
    );

    caller.go_to_year(2030).await;
    let eve = json!({ "memberships": [{ "until": null }], "grants": [], "standIn": null, "standInUntil": null });
    assert_eq!(live.next().await, json!({ "person": eve, "group": { "temporaryEntries": [] } }));
    let mut message = stale.next().await;
    if message["stale"] == json!([]) {
        message = stale.next().await;
    }
    let of_eve =
        message["stale"].as_array().unwrap().iter().find(|entry| entry["id"] == "eve").unwrap()["fields"].to_string();
    assert!(["memberships", "grants", "standInUntil", "can"].iter().all(|field| of_eve.contains(field)), "{of_eve}");
    let history = caller.ask(r#"{ history(filter: {node: {person: "eve"}}, first: 1) { nodes { actor command effectiveAt eventCount } } }"#).await;
    assert_eq!(
        history["history"]["nodes"][0],
        json!({ "actor": "expiry", "command": "expire", "effectiveAt": IN_2030, "eventCount": 8 })
    );

    let misplaced = format!(
        r#"mutation {{ removeFromGroup(input: {{group: "oncall", entries: [], until: "{IN_2030}"}}) {{ revision }} }}"#
    );
    caller.refuse(&misplaced, Value::Null, "INVALID", "takes no until").await;
}
