//! Two stores that differ only in private values answer a caller without PRIVATE alike, on every field of the schema.

use crate::support::{
    Caller, Value,
    arguments::varied,
    json,
    random::{Random, seeds},
    walk::{ENTITIES, Schema, items, name, type_of},
};
use orgline_engine::Scope::*;
use orgline_graphql::{Api, Limits};
use std::collections::BTreeSet;

const SETTINGS: [&[&str]; 2] = [
    &["externalId", "phone", "email", "mobile", "location", "avatar", "tags", "login", "attributes.*"],
    &["email", "mobile", "attributes.desk"],
];

/// The arguments of each root field that the samples do not know. `JOB` is the id of the operator's import.
const ARGUMENTS: [(&str, &str); 42] = [
    ("asOf", "revision: 20"),
    ("asOf", r#"effective: "2040-01-01T00:00:00Z""#),
    ("commit", "revision: 1"),
    ("history", "first: 100"),
    ("history", r#"filter: {node: {person: "q"}}"#),
    ("diff", "from: 0"),
    ("diff", "from: 20"),
    ("effectiveDiff", r#"from: "2025-01-01T00:00:30Z", to: "2026-01-01T00:00:00Z""#),
    ("turnover", r#"times: ["2025-01-01T00:00:30Z", "2040-01-01T00:00:00Z"]"#),
    ("accessDuring", r#"namespace: "n0", resource: "books:1", from: {revision: 0}"#),
    ("membersDuring", r#"node: {unit: "home"}, from: {revision: 0}"#),
    ("verify", ""),
    ("plan", r#"id: "draft""#),
    ("plan", r#"id: "booked""#),
    ("plans", ""),
    ("upcoming", ""),
    ("viewer", ""),
    ("job", r#"id: "JOB""#),
    ("tokens", ""),
    ("tenants", ""),
    ("sources", ""),
    ("source", r#"id: "hr""#),
    ("apply", r#"changes: [{mergePeople: {from: "q", into: "r"}}], options: {dryRun: true}"#),
    (
        "importJson",
        r#"input: {document: "{\"people\": GUESS}", full: true, allowMassChange: true}, options: {dryRun: true}"#,
    ),
    ("startImport", r#"input: {document: "{\"people\": GUESS}"}"#),
    ("revert", "revision: 20, options: {dryRun: true}"),
    ("erasePerson", r#"input: {id: "q"}"#),
    ("erasePeople", r#"input: {ids: ["q"]}"#),
    ("setPrivateFields", "fields: []"),
    ("publishNotice", r#"input: {to: {person: "r"}, payload: 1}"#),
    ("createPlan", r#"input: {id: "own", name: "Own", changes: [{removePerson: {id: "q"}}]}"#),
    ("updatePlan", r#"input: {id: "own", add: [{updatePerson: {id: "r", email: "a@example.com"}}]}"#),
    ("schedulePlan", r#"id: "own", at: "2039-01-01T00:00:00Z""#),
    ("applyPlan", r#"id: "draft""#),
    ("removePlan", r#"id: "own""#),
    ("createToken", r#"input: {name: "more", scopes: [PRIVATE]}"#),
    ("revokeToken", r#"id: "none""#),
    ("createTenant", r#"id: "new""#),
    ("setSource", r#"input: {id: "hr", enabled: false, provider: {wecom: {corpId: "c", secret: "s"}}}"#),
    ("updateSource", r#"input: { id: "hr" }"#),
    ("removeSource", r#"id: "hr""#),
    ("startSync", r#"source: "hr""#),
];

/// People for a file that holds the first store's values.
const GUESS: &str =
    r#"[{\"id\": \"r\", \"name\": \"R\", \"email\": \"a@example.com\", \"attributes\": {\"desk\": 0}}]"#;

/// Every private field of a person. The samples ask for those of the first store.
fn values(id: &str, side: usize, setting: &[&str], round: usize) -> Value {
    let mut person = json!({ "id": id, "name": id.to_uppercase() });
    for field in setting.iter().map(|name| name.split('.').next().unwrap()) {
        let text = [format!("a{}@example.com", id.repeat(round)), format!("{id}{round}@elsewhere.test")][side].clone();
        person[field] = match field {
            "attributes" => json!({ "desk": 2 * round + side }),
            "tags" => json!([text]),
            _ => json!(text),
        };
    }
    person
}

/// The operator of a random company with a past, plans and a job, and that job's id.
async fn store(seed: u64, side: usize, setting: &'static [&'static str]) -> (Caller, String) {
    let mut random = Random::with_people(seed, 12).disguising([&[], setting][side]);
    let (mut operator, mut limits) = (random.directory().await, Limits::default());
    (limits.aliases, limits.fields, limits.objects) = (100_000, 100_000, 10_000_000);
    operator.api = Api::new(limits);
    // In one store q has no private value at all.
    let q = [json!({ "id": "q", "name": "Q" }), values("q", 1, setting, 0)][side].clone();
    let [r, gone] = [values("r", side, setting, 0), values("gone", side, setting, 1)];
    operator
        .apply(vec![
            json!({ "createUnit": { "id": "home", "name": "Home" } }),
            json!({ "createPerson": { "id": "me", "name": "Me", "mobile": "own" } }),
            json!({ "createPerson": q }),
            json!({ "createPerson": r }),
            json!({ "createPerson": gone }),
            json!({ "addMembers": { "unit": "home", "people": ["me", "q", "r", "gone"] } }),
        ])
        .await;
    for _ in 0..60 {
        random.commit(&operator).await;
    }
    operator.write(r#"removePerson(input: {id: "gone"})"#).await;
    operator.write(r#"publishNotice(input: {to: {person: "r"}, payload: 1})"#).await;
    let import = "mutation($document: JSON!) { startImport(input: {document: $document}) { id } }";
    let started = operator.ask_with(import, json!({ "document": { "people": [values("r", side, setting, 2)] } })).await;
    let job = started["startImport"]["id"].as_str().unwrap().to_owned();
    operator.session.finished_job(&job).await.unwrap();
    operator.plan("draft", vec![json!({ "updatePerson": values("r", side, setting, 3) })]).await;
    operator.plan("booked", vec![json!({ "createPerson": values("new", side, setting, 4) })]).await;
    operator.ask(r#"mutation { schedulePlan(id: "booked", at: "2035-01-01T00:00:00Z") { id } }"#).await;
    operator.write(&format!("setPrivateFields(fields: {})", json!(setting))).await;
    (operator, job)
}

struct Twins {
    operators: [Caller; 2],
    jobs: [String; 2],
    /// The root fields that were asked, and those that tell the stores apart for the operator.
    asked: BTreeSet<String>,
    telling: BTreeSet<String>,
}

impl Twins {
    async fn new(seed: u64, setting: &'static [&'static str]) -> Twins {
        let [(one, first), (other, second)] = [store(seed, 0, setting).await, store(seed, 1, setting).await];
        assert_eq!(one.revision(), other.revision());
        Twins { operators: [one, other], jobs: [first, second], asked: BTreeSet::new(), telling: BTreeSet::new() }
    }

    /// A token, or else a person who signs in, with every scope but PRIVATE and ADMIN.
    async fn callers(&self, is_person: bool) -> [Caller; 2] {
        let caller = async |operator: &Caller| match is_person {
            true => operator.signed_in("me", &[Write, Policy, Audit, SelfService]).await,
            false => operator.with_token("scopes: [WRITE, POLICY, AUDIT]").await,
        };
        [caller(&self.operators[0]).await, caller(&self.operators[1]).await]
    }

    /// Each store's responses, up to the latest revision for a feed.
    async fn answers(&self, callers: &[Caller; 2], operation: &str, variables: &Value) -> [Value; 2] {
        let mut answers = [Value::Null, Value::Null];
        for (side, caller) in callers.iter().enumerate() {
            let operation = operation.replace("\"JOB\"", &format!("{:?}", self.jobs[side])).replace("GUESS", GUESS);
            let mut responses = match operation.starts_with("subscription") {
                true => caught_up(caller, &operation).await,
                false => vec![caller.respond(&operation, variables.clone()).await],
            };
            // A job is compared once it has ended.
            if let Some(job) = responses[0].pointer("/data/startImport_0/id_0").and_then(Value::as_str) {
                caller.session.finished_job(job).await.unwrap();
                let query = format!(
                    r#"{{ job(id: "{job}") {{ state error report {{ notes unchanged warnings {{ message }} }} }} }}"#
                );
                responses = vec![caller.ask(&query).await];
            }
            answers[side] =
                serde_json::from_str(&json!(responses).to_string().replace(&self.jobs[side], "JOB")).unwrap();
            without_hashes(&mut answers[side]);
        }
        answers
    }

    async fn compare(&mut self, callers: &[Caller; 2], root: &str, operation: &str, variables: Value) {
        let [one, other] = self.answers(callers, operation, &variables).await;
        let error = &one[0]["errors"][0];
        let is_run = error.is_null() || (error["path"].is_array() && error["extensions"]["code"] != "LIMIT");
        assert!(is_run, "{operation:.200} gave {error}");
        assert_eq!(first_difference(&one, &other), None, "{operation:.300} with {variables}");
        self.asked.insert(root.into());
        if !operation.starts_with("mutation") && !self.telling.contains(root) {
            let [one, other] = self.answers(&self.operators, operation, &variables).await;
            self.telling.extend((one != other).then(|| root.into()));
        }
    }
}

async fn caught_up(caller: &Caller, operation: &str) -> Vec<Value> {
    let (mut feed, mut responses) = (caller.watch(operation), Vec::new());
    loop {
        let response = feed.response().await.unwrap();
        let reached =
            ["commits_0", "invalidations_0"].iter().find_map(|root| response["data"][root]["revision_0"].as_u64());
        responses.push(response);
        if reached.is_none_or(|revision| revision == caller.revision()) {
            return responses;
        }
    }
}

fn without_hashes(value: &mut Value) {
    match value {
        Value::Object(members) => {
            members.retain(|alias, _| alias != "hash_0");
            members.values_mut().for_each(without_hashes);
        }
        Value::Array(items) => items.iter_mut().for_each(without_hashes),
        _ => {}
    }
}

fn first_difference(one: &Value, other: &Value) -> Option<String> {
    let inner = match (one, other) {
        _ if one == other => return None,
        (Value::Object(one), Value::Object(other)) => {
            one.iter().find_map(|(key, value)| Some(format!("{key}.{}", first_difference(value, other.get(key)?)?)))
        }
        (Value::Array(one), Value::Array(other)) => {
            one.iter().zip(other).find_map(|(one, other)| first_difference(one, other))
        }
        _ => None,
    };
    inner.or_else(|| Some(format!(" {:.500} against {:.500}", one.to_string(), other.to_string())))
}

/// For what lies behind another field. A node has only its own values, and a directory only a few ways to people.
async fn brief_schema() -> Schema {
    let mut schema = Schema::read(&Caller::empty().await).await;
    let scalars: Vec<String> =
        schema.0.values().filter(|ty| ty["kind"] == "SCALAR").map(|ty| name(ty).into()).collect();
    for type_name in ENTITIES.into_iter().chain(["Directory"]) {
        let is_kept = |field: &Value| match type_name {
            "Directory" => ["personByEmail", "personByLogin", "export", "privateFields"].contains(&name(field)),
            "Person" => items(field, "args").is_empty() && scalars.iter().any(|scalar| scalar == type_of(field)),
            _ => name(field) == "id",
        };
        schema.0.get_mut(type_name).unwrap()["fields"].as_array_mut().unwrap().retain(is_kept);
    }
    schema
}

/// Every field of a directory, with its samples and with random lists, in the present and behind each way to another.
async fn compare_directories(twins: &mut Twins, callers: &[Caller; 2], schema: &Schema, brief: &Schema, seed: u64) {
    let mut rng = fastrand::Rng::with_seed(seed);
    for call in schema.every_field("Directory", 1) {
        twins.compare(callers, call.split('_').next().unwrap(), &format!("{{ {call} }}"), Value::Null).await;
    }
    let mut calls = schema.every_field("Directory", 0);
    for field in (0..20).flat_map(|_| schema.fields("Directory")) {
        calls.extend(varied(schema, "Directory", field, &mut rng).map(|arguments| brief.call(field, 0, &arguments, 1)));
    }
    for call in calls {
        let query = format!(
            r#"{{ past: asOf(revision: 20) {{ {call} }} later: asOf(effective: "2040-01-01T00:00:00Z") {{ {call} }}
                plan(id: "draft") {{ directory {{ {call} }} }} }}"#
        );
        twins.compare(callers, "asOf", &query, Value::Null).await;
        twins.compare(callers, "live", &format!("subscription {{ live {{ {call} }} }}"), Value::Null).await;
    }
}

/// Each change as the mutation of its name. They are stored, so the stores must also stay twins.
async fn compare_changes(twins: &mut Twins, callers: &[Caller; 2], brief: &Schema, seed: u64) {
    let (mut random, mut tries) = (Random::with_people(seed, 12), 0);
    let changes: Vec<_> = items(&brief.0["Change"], "inputFields").iter().map(name).collect();
    while tries < 100 || changes.iter().any(|change| !twins.asked.contains(*change)) {
        let (root, input) = random.any_change().as_object().unwrap().clone().into_iter().next().unwrap();
        let field = brief.fields("Mutation").iter().find(|field| name(field) == root).unwrap();
        let (input_type, call) = (type_of(&field["args"][0]), brief.call(field, 0, "input: $input", 1));
        twins
            .compare(
                callers,
                &root,
                &format!("mutation($input: {input_type}!) {{ {call} }}"),
                json!({ "input": input }),
            )
            .await;
        tries += 1;
        assert!(tries < 2_000, "teach the random writes all of {changes:?}");
    }
    for back in 0..30 {
        let revision = callers[0].revision() - 3 * back;
        let revert = format!(
            "mutation {{ revert(revision: {revision}, options: {{dryRun: true}}) {{ commit {{ events {{ summary }} }} }} }}"
        );
        twins.compare(callers, "revert", &revert, Value::Null).await;
    }
}

#[tokio::test]
async fn no_field_argument_or_subscription_tells_the_stores_apart() {
    const FEEDS: [(&str, &str); 3] =
        [("commits", "after: 0"), ("invalidations", "after: 0"), ("notices", r#"person: "r", after: 0"#)];
    for (seed, setting) in seeds(2).zip(SETTINGS.into_iter().cycle()) {
        let mut twins = Twins::new(seed, setting).await;
        let (schema, brief) = (Schema::read(&Caller::empty().await).await, brief_schema().await);
        let callers = twins.callers(seed % 2 == 1).await;
        compare_directories(&mut twins, &callers, &schema, &brief, seed).await;
        for root in ["Query", "Subscription", "Mutation"] {
            for (wanted, arguments) in ARGUMENTS.into_iter().chain(FEEDS) {
                let Some(field) = brief.fields(root).iter().find(|field| name(field) == wanted) else { continue };
                let operation = format!("{} {{ {} }}", root.to_lowercase(), brief.call(field, 0, arguments, 1));
                twins.compare(&callers, wanted, &operation, Value::Null).await;
            }
        }
        compare_changes(&mut twins, &callers, &brief, seed).await;

        let roots = ["Query", "Mutation", "Subscription"].into_iter().flat_map(|root| schema.fields(root)).map(name);
        let forgotten: Vec<_> = roots.filter(|root| !twins.asked.contains(*root)).collect();
        assert!(forgotten.is_empty(), "give {forgotten:?} arguments");
        let ways = "people search personByEmail export asOf commit history diff effectiveDiff membersDuring plan plans \
                    upcoming job commits live notices";
        let blind: Vec<_> = ways.split(' ').filter(|root| !twins.telling.contains(*root)).collect();
        assert!(blind.is_empty(), "with seed {seed}, not even the operator sees a difference in {blind:?}");
    }
}
