//! Who may use each root field, and what a reader can learn of the past.

use crate::support::{
    Caller, Value, json,
    walk::{Schema, name},
};
use orgline_engine::{DEFAULT_TENANT, Identity, Scope, Scope::*};

/// The scopes of which any one is enough, besides ADMIN. With none, only the operator may.
type Allowed = &'static [Scope];

const ANYONE: Allowed = &[Read, Write, Policy, Audit, Private, SelfService];
const OPERATOR: Allowed = &[];

const QUERIES: [(&str, Allowed); 18] = [
    ("asOf(revision: 1) { people { nodes { name } } }", &[Audit]),
    ("commit(revision: 1) { events { summary } }", &[Audit]),
    ("history { nodes { events { summary } } }", &[Audit]),
    ("diff(from: 0) { added { nodes { name } } }", &[Audit]),
    (
        r#"effectiveDiff(from: "2020-01-01T00:00:00Z", to: "2030-01-01T00:00:00Z") { added { nodes { name } } }"#,
        &[Audit],
    ),
    (
        r#"accessDuring(namespace: "git", resource: "repos:1", from: {revision: 0}) { nodes { person { name } } }"#,
        &[Audit],
    ),
    (r#"membersDuring(node: {unit: "eng"}, from: {revision: 0}) { nodes { person { name } } }"#, &[Audit]),
    (r#"turnover(times: ["2030-01-01T00:00:00Z"]) { headcount }"#, &[Audit]),
    ("verify { hash }", &[Audit]),
    // They give a caller only the plans that they may see, which for READ is none.
    (r#"plan(id: "move") { name changes { input } diff { moved { summary } } }"#, ANYONE),
    ("plans { name directory { people { nodes { name } } } }", ANYONE),
    ("upcoming { summary }", ANYONE),
    ("viewer { tenant }", ANYONE),
    (r#"job(id: "JOB") { state diff { added { nodes { name } } } }"#, &[Write, Policy]),
    ("tokens { name }", &[Admin]),
    ("tenants", OPERATOR),
    ("sources { address }", OPERATOR),
    (r#"source(id: "hr") { address }"#, OPERATOR),
];

const MUTATIONS: [(&str, Allowed); 48] = [
    (r#"apply(changes: [{removeSite: {id: "wiki"}}, {removeReviewerTable: {id: "leave"}}]) { revision }"#, &[Admin]),
    (r#"createUnit(input: {name: "New", parent: "eng"}) { revision }"#, &[Write]),
    (r#"updateUnit(input: {id: "eng", name: "New"}) { revision }"#, &[Write]),
    (r#"moveUnit(input: {id: "emea", parent: "acme"}) { revision }"#, &[Write]),
    (r#"removeUnit(input: {id: "emea", recursive: true}) { revision }"#, &[Write]),
    (r#"createPerson(input: {name: "New", unit: "legal"}, options: {dryRun: true}) { revision }"#, &[Write]),
    (r#"updatePerson(input: {id: "eve", name: "New"}) { revision }"#, &[Write]),
    (r#"removePerson(input: {id: "eve"}) { revision }"#, &[Write]),
    (r#"offboardPerson(input: {id: "bob", successor: "san"}) { revision }"#, &[Write]),
    (r#"mergePeople(input: {from: "san", into: "eve"}) { revision }"#, &[Write]),
    (r#"mergeUnits(input: {from: "emea", into: "sales"}) { revision }"#, &[Write]),
    (r#"addMembers(input: {unit: "sales", people: ["eve"]}) { revision }"#, &[Write]),
    (r#"removeMembers(input: {unit: "emea", people: ["eve"]}) { revision }"#, &[Write]),
    (r#"moveMembers(input: {from: "emea", to: "sales", people: ["eve"]}) { revision }"#, &[Write]),
    (r#"setPrimaryUnit(input: {person: "eve", unit: "emea"}) { revision }"#, &[Write]),
    (r#"createGroup(input: {name: "New", kind: ROLE}) { revision }"#, &[Policy]),
    (r#"updateGroup(input: {id: "oncall", name: "New"}) { revision }"#, &[Write]),
    (r#"removeGroup(input: {id: "counsel"}) { revision }"#, &[Write]),
    (r#"addToGroup(input: {group: "oncall", entries: [{person: "eve"}]}) { revision }"#, &[Write]),
    (r#"removeFromGroup(input: {group: "oncall", entries: [{person: "san"}]}) { revision }"#, &[Write]),
    (r#"addRelations(input: {person: "eve", superiors: ["ann"]}) { revision }"#, &[Write]),
    (r#"removeRelations(input: {person: "bob", superiors: ["ann"]}) { revision }"#, &[Write]),
    (r#"setRelations(input: {person: "bob", superiors: []}) { revision }"#, &[Write]),
    (r#"setReviewerTable(input: {id: "leave", name: "New", rules: []}) { revision }"#, &[Policy]),
    (r#"removeReviewerTable(input: {id: "leave"}) { revision }"#, &[Policy]),
    (r#"grant(input: {to: {person: "eve"}, namespace: "a", resource: "b"}) { revision }"#, &[Policy]),
    (r#"revoke(input: {from: {unit: "eng"}, namespace: "git", resource: "repos:*"}) { revision }"#, &[Policy]),
    (r#"setSite(input: {id: "wiki", title: "New", url: "https://new.example"}) { revision }"#, &[Write]),
    (r#"removeSite(input: {id: "wiki"}) { revision }"#, &[Write]),
    (r#"importJson(input: {document: {name: "New"}}) { revision }"#, &[Write]),
    (r#"startImport(input: {document: {name: "New"}}, options: {dryRun: true}) { id }"#, &[Write, Policy]),
    ("revert(revision: 2) { revision }", &[Admin]),
    (r#"erasePerson(input: {id: "eve"}) { revision }"#, &[Admin]),
    (r#"erasePeople(input: {ids: ["eve", "lee"]}) { revision }"#, &[Admin]),
    (r#"setPrivateFields(fields: ["mobile"]) { revision }"#, &[Admin]),
    (r#"publishNotice(input: {to: {unit: "eng"}, payload: 1}) { revision }"#, &[Write]),
    (r#"createPlan(input: {name: "New", changes: [{removeSite: {id: "wiki"}}]}) { name }"#, &[Write]),
    // To POLICY that plan does not exist, which is no FORBIDDEN.
    (r#"updatePlan(input: {id: "move", name: "Acme moves"}) { name }"#, &[Write, Policy]),
    (r#"schedulePlan(id: "move", at: "2031-01-01T00:00:00Z") { name }"#, &[Write, Policy]),
    (r#"applyPlan(id: "move") { revision }"#, &[Write, Policy]),
    (r#"removePlan(id: "none")"#, &[Write, Policy]),
    (r#"createToken(input: {name: "new", scopes: [ADMIN]}) { id }"#, &[Admin]),
    (r#"revokeToken(id: "none")"#, &[Admin]),
    (r#"createTenant(id: "new") { id }"#, OPERATOR),
    (SET_SOURCE, OPERATOR),
    (r#"updateSource(input: { id: "hr", enabled: false }) { id }"#, OPERATOR),
    (r#"removeSource(id: "hr")"#, OPERATOR),
    (r#"startSync(source: "none") { id }"#, OPERATOR),
];

/// Disabled, so nothing calls the address.
const SET_SOURCE: &str = r#"setSource(input: {id: "hr", enabled: false, provider: {wecom: {corpId: "c", secret: "s", baseUrl: "http://127.0.0.1:1"}}}) { id }"#;

const SUBSCRIPTIONS: [(&str, Allowed); 4] = [
    ("commits(after: 0) { events { summary } }", &[Audit]),
    ("invalidations(after: 0) { stale { id } }", ANYONE),
    ("live { people { nodes { name } } }", ANYONE),
    (r#"notices(person: "san", after: 0) { payload }"#, &[Audit]),
];

/// The company with a job, a notice, a source and a plan, and that job's id.
async fn tenant() -> (Caller, String) {
    let operator = Caller::company().await;
    let started = operator.ask(r#"mutation { startImport(input: {document: {name: "Acme Labs"}}) { id } }"#).await;
    let job = started["startImport"]["id"].as_str().unwrap();
    operator.session.finished_job(job).await.unwrap();
    operator.write(r#"publishNotice(input: {to: {unit: "eng"}, payload: "Acme news"})"#).await;
    operator.ask(&format!("mutation {{ {SET_SOURCE} }}")).await;
    let change = r#"{moveUnit: {id: "legal", parent: "sales"}}"#;
    operator
        .ask(&format!(
            r#"mutation {{ createPlan(input: {{id: "move", name: "Acme", changes: [{change}]}}) {{ id }} }}"#
        ))
        .await;
    (operator, job.into())
}

/// Every root field as an operation. It fails when the tables above lack one.
async fn operations() -> Vec<(String, Allowed)> {
    let schema = Schema::read(&Caller::empty().await).await;
    let directory = schema.every_field("Directory", 0);
    let reads = directory.iter().map(|field| (field.split_once(": ").unwrap().1, ANYONE));
    let roots = [
        ("Query", reads.chain(QUERIES).collect()),
        ("Mutation", MUTATIONS.to_vec()),
        ("Subscription", SUBSCRIPTIONS.into()),
    ];
    let mut operations = Vec::new();
    for (root, rows) in roots {
        for field in schema.fields(root).iter().map(name) {
            let row = rows.iter().find(|(text, _)| text.split(['(', ' ']).next() == Some(field));
            let (text, allowed) = row.unwrap_or_else(|| panic!("say who may use {root}.{field}"));
            operations.push((format!("{} {{ {text} }}", root.to_lowercase()), *allowed));
        }
    }
    operations
}

async fn first_response(caller: &Caller, operation: &str) -> Value {
    caller.watch(operation).response().await.unwrap()
}

#[tokio::test]
async fn each_root_field_serves_exactly_the_scopes_that_may_use_it() {
    let mut faults = Vec::new();
    let (mut operator, mut job) = tenant().await;
    for (operation, allowed) in operations().await {
        for scope in Scope::ALL.iter().copied().map(Some).chain([None]) {
            let caller = match scope {
                // It is nobody here, so it keeps no person.
                Some(SelfService) => operator.signed_in("nobody", &[SelfService]).await,
                Some(scope) => operator.with_scope(scope).await,
                None => operator.clone(),
            };
            let head = operator.session.head().revision;
            let response = first_response(&caller, &operation.replace("JOB", &job)).await;
            let may = scope.is_none_or(|scope| allowed.contains(&scope) || (scope == Admin && allowed != OPERATOR));
            let is_forbidden = response["errors"][0]["extensions"]["code"] == "FORBIDDEN";
            let changed = operator.revision() != head;
            if may == is_forbidden || (changed && !may) {
                faults.push(format!("{scope:?}: {operation} gave {response}\n"));
            }
            if changed {
                (operator, job) = tenant().await;
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.concat());
}

#[tokio::test]
async fn handing_over_a_grant_or_a_place_in_a_rule_needs_write_and_policy() {
    for field in [
        r#"offboardPerson(input: {id: "bob", successor: "san"}"#,
        r#"mergePeople(input: {from: "bob", into: "eve"}"#,
        r#"mergeUnits(input: {from: "eng", into: "sales"}"#,
    ] {
        let operator = Caller::company().await;
        let rule = r#"{covers: [{unit: "acme"}], reviewers: [{person: "bob"}]}"#;
        operator.write(&format!(r#"setReviewerTable(input: {{id: "pay", name: "Pay", rules: [{rule}]}})"#)).await;
        for (scope, lacking) in [(Write, "POLICY"), (Policy, "WRITE")] {
            for dry_run in [true, false] {
                let query = format!("mutation {{ {field}, options: {{dryRun: {dry_run}}}) {{ revision }} }}");
                operator.with_scope(scope).await.refuse(&query, Value::Null, "FORBIDDEN", lacking).await;
            }
        }
        assert_eq!(operator.revision(), 2);
        let both = operator.session.create_token("both", &[Write, Policy], None).await.unwrap();
        operator.with_secret(&both.secret).await.write(&format!("{field})")).await;
        assert_eq!(operator.revision(), 3);
    }
}

#[tokio::test]
async fn another_tenants_token_reads_and_changes_nothing_here() {
    let (operator, job) = tenant().await;
    let made = operator.ask(r#"mutation { createTenant(id: "other") { secret } }"#).await;
    let stranger = operator.with_secret(made["createTenant"]["secret"].as_str().unwrap()).await;
    stranger.write(r#"createPerson(input: {id: "san", name: "Someone else"})"#).await;
    stranger.write(r#"publishNotice(input: {to: {person: "san"}, payload: 1})"#).await;
    let ours = operator.session.create_token("Acme token", &[Read], None).await.unwrap();
    let state = "{ revision hash tokens { id } sources { id } plans { name state } }";
    let before = operator.ask(state).await;
    for (operation, _) in operations().await {
        let operation = operation
            .replace("JOB", &job)
            .replace(r#"revokeToken(id: "none"#, &format!(r#"revokeToken(id: "{}"#, ours.id));
        let response = first_response(&stranger, &operation).await.to_string();
        assert!(
            !["Acme", "Archer", "张三", "127.0.0.1"].iter().any(|ours| response.contains(ours)),
            "{operation} gave {response}"
        );
    }
    assert_eq!(operator.ask(state).await, before);
}

#[tokio::test]
async fn read_reaches_no_past_value_by_any_path() {
    let operator = Caller::empty().await;
    operator.apply(vec![
        json!({ "createUnit": { "id": "u0", "name": "Bygone name", "attributes": { "bygone": 1 } } }),
        json!({ "createUnit": { "id": "bygone-unit", "name": "Bygone unit", "parent": "u0" } }),
        json!({ "createPerson": { "id": "p0", "name": "Bygone Person", "email": "bygone@example.com", "unit": "bygone-unit" } }),
        json!({ "createPerson": { "id": "bygone-person", "name": "Bygone Leaver", "unit": "u0" } }),
        json!({ "updateUnit": { "id": "u0", "owner": "bygone-person" } }),
        json!({ "updatePerson": { "id": "p0", "standIn": "bygone-person" } }),
        json!({ "setSite": { "id": "bygone-site", "title": "Bygone site", "url": "https://bygone.example" } }),
    ]).await;
    for unit in ["u0", "bygone-unit"] {
        operator.write(&format!(r#"publishNotice(input: {{to: {{unit: "{unit}"}}, payload: 1}})"#)).await;
    }
    operator
        .apply(vec![
            json!({ "updateUnit": { "id": "u0", "name": "Ada", "attributes": null } }),
            json!({ "updatePerson": { "id": "p0", "name": "Bo", "email": null } }),
            json!({ "moveMembers": { "from": "bygone-unit", "to": "u0", "people": ["p0"] } }),
            json!({ "removeUnit": { "id": "bygone-unit" } }),
            json!({ "removePerson": { "id": "bygone-person" } }),
            json!({ "removeSite": { "id": "bygone-site" } }),
        ])
        .await;
    operator.write(r#"publishNotice(input: {to: {person: "p0"}, payload: "last"})"#).await;

    let schema = Schema::read(&operator).await;
    let mut paths: Vec<_> = operations().await.into_iter().map(|(operation, _)| operation).collect();
    paths.retain(|operation| !operation.starts_with("subscription { notices"));
    paths.extend(schema.every_field("Directory", 1).iter().map(|field| format!("{{ {field} }}")));
    paths.push(format!("{{ viewer {} }}", schema.selection("Viewer", 1)));
    paths.push(r#"{ search(text: "bygone", includeDisabled: true) { nodes { name } } }"#.into());
    paths.push(r#"mutation { removeSite(input: {id: "x"}, options: {dryRun: true, expectedRevision: 1}) { directory { sites { id } } } }"#.into());
    let notices = format!(
        r#"subscription {{ notices(person: "p0", after: 0) {{ payload to {} }} }}"#,
        schema.selection("OrgNode", 1)
    );

    for (scope, may_see) in [(Read, false), (Audit, true)] {
        let mut identity = Identity::new(DEFAULT_TENANT, "someone");
        (identity.person, identity.scopes) = (Some("p0".into()), vec![scope]);
        let caller = operator.as_session(operator.session.engine().sign_in(identity).await.unwrap());
        let mut responses = Vec::new();
        for path in &paths {
            responses.push(first_response(&caller, path).await);
        }
        let mut feed = caller.watch(&notices);
        while responses.last().unwrap()["payload"] != "last" {
            responses.push(feed.next().await);
        }
        let leak = responses.iter().map(Value::to_string).find(|response| response.to_lowercase().contains("bygone"));
        assert_eq!(leak.is_some(), may_see, "{scope:?}: {:.1000}", leak.unwrap_or_default());
    }
}
