//! Whatever way a limited writer takes, nothing outside its units changes.

use crate::support::{
    APPLY, Caller, Value, column, ids, json,
    random::{Random, seeds},
};
use std::collections::BTreeMap;

const FACTS: &str = "{
    units(filter: {includeDisabled: true}) { nodes {
        ...Own code description disabled owner { id } parent { id } ancestors { id } } }
    people(filter: {includeDisabled: true}) { nodes {
        ...Own login email mobile phone location avatar tags external disabled standIn { id } standInUntil
        primaryUnit { id } memberships { unit { id } jobTitle chief until } superiors { id } colleagues { id } } }
    groups { nodes {
        ...Own description service unit { id } entries(includeDisabled: true) { nodes { key } }
        temporaryEntries { node { key } until } } }
    reviewerTables { id name rules { step covers { key } reviewers { person { id } group { id } superior chief manager } } }
    sites { id title url }
}
fragment Own on OrgNode { id key name order externalId attributes grants { namespace resource type actions inherit until } }";

/// All that does not lie under the unit, by key.
async fn outside(operator: &Caller, top: &str) -> BTreeMap<String, Value> {
    let mut data = operator.ask(FACTS).await;
    let list = |kind: &str| data[kind]["nodes"].as_array().unwrap().clone();
    let mut inside = list("units");
    inside.retain(|unit| unit["id"] == top || ids(&unit["ancestors"]).contains(&top));
    let mut facts = BTreeMap::new();
    for (kind, home) in [("units", "/id"), ("people", "/primaryUnit/id"), ("groups", "/unit/id")] {
        let is_outside = |node: &Value| inside.iter().all(|unit| node.pointer(home) != Some(&unit["id"]));
        facts.extend(list(kind).into_iter().filter(is_outside).map(|node| (node["key"].to_string(), node)));
    }
    facts.extend(["reviewerTables", "sites"].map(|kind| (kind.into(), data[kind].take())));
    facts
}

/// Sends the changes, or something like them, in one of the ways that there are to write.
async fn send(writer: &Caller, way: usize, changes: Vec<Value>, year: &mut i16) {
    const PLAN: &str = r#"mutation($changes: [Change!]) {
        removePlan(id: "p") createPlan(input: {id: "p", name: "P", changes: $changes}) { id } }"#;
    const IMPORT: &str = r#"mutation($document: JSON!, $full: Boolean!) {
        importJson(input: {document: $document, full: $full, skipProblems: true, allowMassChange: true}) { revision } }"#;
    let changes = json!({ "changes": changes });
    let run = async |operation: String| drop(writer.respond(&format!("mutation {{ {operation} }}"), Value::Null).await);
    match way {
        0 => drop(writer.respond(APPLY, changes).await),
        1 => run(format!("revert(revision: {}) {{ revision }}", writer.revision() - u64::from(*year as u16 % 3))).await,
        2 => {
            writer.respond(PLAN, changes).await;
            run(r#"applyPlan(id: "p") { revision }"#.into()).await;
        }
        3 => {
            // The random ends come later than any of these years.
            *year += 1;
            writer.respond(PLAN, changes).await;
            run(format!(r#"schedulePlan(id: "p", at: "{year}-01-01T00:00:00Z") {{ id }}"#)).await;
            writer.go_to_year(*year).await;
        }
        _ => {
            let past = format!("{{ asOf(revision: {}) {{ export }} }}", writer.revision().saturating_sub(8).max(1));
            let document = writer.ask(&past).await["asOf"]["export"].take();
            writer.respond(IMPORT, json!({ "document": document, "full": way == 4 })).await;
        }
    }
}

#[tokio::test]
async fn no_batch_revert_plan_or_import_changes_a_fact_outside() {
    let mut stored = [0; 6];
    for seed in seeds(12) {
        let mut random = Random::with_people(5_000 + seed, 12);
        let (operator, mut year) = (random.directory().await, 2025);
        let writer = operator.with_token(r#"scopes: [WRITE, POLICY, AUDIT, PRIVATE], within: ["u1"]"#).await;
        for round in 0..120 {
            let way = match round % 6 {
                3 if year == 2030 => 0,
                way => way,
            };
            if round % 7 == 0 {
                random.commit(&operator).await;
            }
            let (revision, before) = (operator.revision(), outside(&operator, "u1").await);
            let mut changes = Vec::new();
            // Of the few that it may make, most would never be drawn.
            for _ in 0..10 {
                changes = vec![random.any_change()];
                let dry_run = APPLY.replace("$changes)", "$changes, options: {dryRun: true})");
                if writer.respond(&dry_run, json!({ "changes": changes })).await["errors"].is_null() {
                    break;
                }
            }
            changes.extend((round % 4 == 0).then(|| random.any_change()));
            send(&writer, way, changes.clone(), &mut year).await;
            stored[way] += operator.revision() - revision;
            let after = outside(&operator, "u1").await;
            for (key, facts) in &before {
                assert_eq!(after.get(key), Some(facts), "seed {seed}, way {way}, {changes:?}");
            }
            for (key, facts) in after.iter().filter(|(key, _)| !before.contains_key(*key)) {
                let is_leaver = facts["disabled"] == true && facts["memberships"] == json!([]);
                assert!(is_leaver, "seed {seed}, way {way}, {changes:?}: {key} came to lie outside");
            }
        }
    }
    assert!(stored.iter().all(|count| *count >= 10), "each way stored only {stored:?}");
}

#[tokio::test]
async fn a_token_says_where_it_writes_and_cannot_be_made_to_mean_more() {
    let operator = Caller::company().await;
    let writer = operator.with_token(r#"scopes: [WRITE], within: ["sales", "legal"]"#).await;
    assert_eq!(writer.ask("{ viewer { within } }").await["viewer"]["within"], json!(["sales", "legal"]));
    assert_eq!(operator.ask("{ tokens { within } }").await["tokens"], json!([{ "within": ["sales", "legal"] }]));
    assert_eq!(writer.ask(r#"{ person(id: "bob") { name } }"#).await["person"]["name"], "Bob Baker");
    writer.write(r#"moveMembers(input: {from: "legal", to: "emea", people: ["lee"]})"#).await;

    for (input, code, cause) in [
        (r#"scopes: [ADMIN], within: ["sales"]"#, "INVALID", "could make itself one that is not"),
        (r#"scopes: [READ], within: ["sales"]"#, "INVALID", "it would still read the whole directory"),
        ("scopes: [WRITE], within: []", "INVALID", "at least one unit"),
        (r#"scopes: [WRITE], within: ["slaes"]"#, "NOT_FOUND", "slaes"),
        ("scopes: [SELF]", "INVALID", "people who sign in"),
    ] {
        let query = format!(r#"mutation {{ createToken(input: {{name: "t", {input}}}) {{ id }} }}"#);
        operator.refuse(&query, Value::Null, code, cause).await;
    }
}

#[tokio::test]
async fn a_scheduled_plan_keeps_its_writers_limit_and_other_units_do_not_see_it() {
    let operator = Caller::company().await;
    let sales = operator.with_token(r#"scopes: [WRITE], within: ["sales"]"#).await;
    let legal = operator.with_token(r#"scopes: [WRITE], within: ["legal"]"#).await;
    let rename = || vec![json!({ "updatePerson": { "id": "eve", "name": "Eve Evans" } })];
    sales.plan("wedding", rename()).await;
    operator.plan("head-office", rename()).await;
    sales.ask(r#"mutation { schedulePlan(id: "wedding", at: "2026-01-01T00:00:00Z") { id } }"#).await;
    assert_eq!(ids(&sales.ask("{ plans { id } }").await["plans"]), ["wedding"]);
    assert_eq!(legal.ask("{ plans { id } }").await["plans"], json!([]));
    sales
        .refuse(r#"mutation { applyPlan(id: "head-office") { revision } }"#, Value::Null, "NOT_FOUND", "no plan")
        .await;

    operator.write(r#"moveUnit(input: {id: "emea", parent: "eng"})"#).await;
    operator.go_to_year(2026).await;
    let data = sales.ask(r#"{ plan(id: "wedding") { state problems { message } } person(id: "eve") { name } }"#).await;
    assert_eq!((&data["plan"]["state"], &data["person"]["name"]), (&json!("FAILED"), &json!("Eve Ellis")));
    assert!(column(&data["plan"]["problems"], "message")[0].contains("only within unit sales"), "{data}");
}
