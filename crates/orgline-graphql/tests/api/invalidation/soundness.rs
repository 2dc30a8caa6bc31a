//! After each random commit, every answer that differs is named, and every live query has caught up.

use crate::support::{
    Caller, Value, json,
    random::{Random, seeds},
    sorted,
    walk::Schema,
};
use futures_util::StreamExt;
use orgline_core::Subject;
use std::collections::{BTreeMap, BTreeSet};

const COMMITS: usize = 60;

/// Each object, by its type and id, with its answers by alias.
type Answers = BTreeMap<(String, Option<String>), Value>;

struct Census {
    root: String,
    objects: String,
}

impl Census {
    async fn new(caller: &Caller) -> Census {
        let schema = Schema::read(caller).await;
        let all = |type_name| format!("{{ id {} }}", schema.every_field(type_name, 0).join(" "));
        let objects = format!(
            "{{ Unit: units(filter: {{includeDisabled: true}}) {{ nodes {} }}
                Person: people(filter: {{includeDisabled: true}}) {{ nodes {} }}
                Group: groups {{ nodes {} }} Site: sites {} ReviewerTable: reviewerTables {} }}",
            all("Unit"),
            all("Person"),
            all("Group"),
            all("Site"),
            all("ReviewerTable"),
        );
        // A root field that fails may null all of its request, so each stands under an `asOf` of its own.
        let fields = schema.every_field("Directory", 0).into_iter();
        let apart =
            fields.map(|field| format!("{}: asOf(revision: $at) {{ {field} }} ", field.split(':').next().unwrap()));
        Census { root: format!("query($at: Revision) {{ {} }}", apart.collect::<String>()), objects }
    }

    async fn take(&self, caller: &Caller) -> Answers {
        let mut response = caller.respond(&self.root, json!({ "at": caller.revision() })).await;
        assert!(response["data"].is_object(), "{}", response["errors"]);
        let mut root = response["data"].take();
        for error in response["errors"].as_array().into_iter().flatten() {
            root[error["path"][0].as_str().unwrap()] = error["extensions"]["code"].clone();
        }
        let mut answers = Answers::from([(("Query".into(), None), root)]);
        for (type_name, list) in caller.ask(&self.objects).await.as_object().unwrap() {
            for object in list.get("nodes").unwrap_or(list).as_array().unwrap() {
                answers.insert((type_name.clone(), object["id"].as_str().map(String::from)), object.clone());
            }
        }
        answers
    }
}

/// Whether the field is named, or with `None` the whole object.
fn is_named(stale: &Value, (type_name, id): &(String, Option<String>), field: Option<&str>) -> bool {
    stale.as_array().unwrap().iter().any(|entry| {
        let fields = entry["fields"].as_array().unwrap();
        entry["typename"] == **type_name
            && (entry["id"].is_null() || entry["id"].as_str() == id.as_deref())
            && (fields.is_empty() || fields.iter().any(|named| named.as_str() == field))
    })
}

/// The fields that differ, each with whether it is named and how it differs.
fn differences(before: &Answers, after: &Answers, stale: &Value) -> Vec<(String, bool, String)> {
    let mut found = Vec::new();
    for (object, old) in before {
        let Some(new) = after.get(object) else {
            found.push((object.0.clone(), is_named(stale, object, None), format!("{object:?} is gone")));
            continue;
        };
        for (alias, value) in old.as_object().unwrap().iter().filter(|(alias, value)| new[alias] != **value) {
            let field = alias.split('_').next().unwrap();
            let how = format!("{object:?} {alias}: {:.400} became {:.400}", value.to_string(), new[alias].to_string());
            found.push((format!("{}.{field}", object.0), is_named(stale, object, Some(field)), how));
        }
    }
    found
}

#[tokio::test]
async fn every_difference_is_named() {
    let (mut misses, mut seen) = (BTreeMap::new(), BTreeSet::new());
    for seed in seeds(4) {
        let mut random = Random::new(seed);
        let caller = random.directory().await;
        let census = Census::new(&caller).await;
        let from = |revision| {
            format!("subscription {{ invalidations(after: {revision}) {{ revision stale {{ typename id fields }} }} }}")
        };
        let mut feed = caller.watch(&from(caller.revision()));
        let mut before = census.take(&caller).await;
        for _ in 0..COMMITS {
            let write = random.commit(&caller).await;
            let unheard = || format!("with seed {seed}, no invalidation followed {write}");
            let message = feed.response_or(unheard).await["data"]["invalidations"].take();
            let after = census.take(&caller).await;
            assert_eq!(message["revision"], caller.revision());
            for (field, is_named, how) in differences(&before, &after, &message["stale"]) {
                if !is_named {
                    misses.entry(field.clone()).or_insert_with(|| format!("seed {seed}, {write}: {how}\n"));
                }
                seen.insert(field);
            }
            before = after;
        }
    }
    assert!(misses.is_empty(), "not named:\n{}", misses.into_values().collect::<String>());
    assert!(seen.len() > 70, "the writes changed only {seen:?}");
    for field in ["Query.personByLogin", "Query.personByEmail", "Person.jobTitle", "Person.manager", "Person.reports"] {
        assert!(seen.contains(field), "no write changed {field}");
    }
}

#[tokio::test]
async fn a_catch_up_names_what_any_of_its_commits_changed() {
    for seed in seeds(2) {
        let mut random = Random::new(1_000 + seed);
        let caller = random.directory().await;
        let census = Census::new(&caller).await;
        for _ in 0..5 {
            let (start, mut states) = (caller.revision(), vec![census.take(&caller).await]);
            for _ in 0..4 {
                random.commit(&caller).await;
                states.push(census.take(&caller).await);
            }
            let reader = caller.with_scope(orgline_engine::Scope::Read).await;
            let mut feed = reader.watch(&format!(
                "subscription {{ invalidations(after: {start}) {{ revision stale {{ typename id fields }} }} }}"
            ));
            let (mut stale, mut reached) = (Vec::new(), start);
            while reached < caller.revision() {
                let message = feed.next().await;
                stale.extend(message["stale"].as_array().unwrap().clone());
                reached = message["revision"].as_u64().unwrap();
            }
            let stale = Value::from(stale);
            for (_, is_named, how) in states.iter().flat_map(|read| differences(read, &states[4], &stale)) {
                assert!(is_named, "seed {seed}, after {start}: {how}");
            }
        }
    }
}

#[tokio::test]
async fn a_live_query_of_any_field_follows_its_answer() {
    for seed in seeds(1) {
        let mut random = Random::new(2_000 + seed);
        let caller = random.directory().await;
        let schema = Schema::read(&caller).await;
        let mut selections = schema.every_field("Directory", 0);
        // These can fail as a whole, which ends a stream. A new revision alone sends nothing.
        let may_fail = |field: &String| ["under:", "in:"].iter().any(|filter| field.contains(filter));
        selections
            .retain(|field| !may_fail(field) && !["revision", "hash"].iter().any(|stamp| field.starts_with(stamp)));
        for (type_name, root) in
            [("Unit", r#"unit(id: "u1")"#), ("Person", r#"person(id: "p1")"#), ("Group", r#"group(id: "g0")"#)]
        {
            selections.extend(schema.every_field(type_name, 0).iter().map(|field| format!("{root} {{ {field} }}")));
        }
        let watched = |selection| {
            (
                caller.watch(&format!("subscription {{ live {{ {selection} }} }}")),
                format!("{{ {selection} }}"),
                Value::Null,
            )
        };
        let mut watched: Vec<_> = selections.iter().map(watched).collect();
        let mut write = Value::Null;
        for _ in 0..COMMITS {
            for (feed, query, held) in &mut watched {
                let fresh = caller.respond(query, Value::Null).await["data"].take();
                while *held != fresh {
                    let stale = || format!("with seed {seed}, after {write}, it shows {held} and not {fresh}");
                    *held = feed.response_or(stale).await["data"]["live"].take();
                }
            }
            write = random.commit(&caller).await;
        }
    }
}

#[tokio::test]
async fn the_first_releases_rust_feed_names_what_the_api_names() {
    let mut random = Random::new(3_000);
    let caller = random.directory().await;
    let mut feed = caller.watch("subscription { invalidations(after: 1) { revision stale { typename id fields } } }");
    while feed.next().await["revision"] != caller.revision() {}
    let mut released = caller.session.watch_invalidations(Default::default()).await.unwrap();
    for _ in 0..5 * COMMITS {
        let write = random.commit(&caller).await;
        let (api, released) = (feed.next().await, released.next().await.unwrap().unwrap());
        // The released feed has no entry for an object of which only newer fields changed.
        let is_released = |named: &&Value| {
            let subject = Subject::ALL.iter().find(|subject| named["typename"] == subject.type_name()).unwrap();
            let fields = named["fields"].as_array().unwrap();
            fields.is_empty() || fields.iter().any(|field| subject.fields().contains(&field.as_str().unwrap()))
        };
        let api: Vec<&Value> = api["stale"].as_array().unwrap().iter().filter(is_released).collect();
        assert_eq!(api.len(), released.stale.len(), "{write}");
        for (named, stale) in api.iter().zip(&released.stale) {
            let fields = named["fields"].as_array().unwrap().iter().filter_map(Value::as_str);
            let known = fields.filter(|field| stale.subject.fields().contains(field)).collect();
            assert_eq!(
                (named["typename"].as_str(), named["id"].as_str(), sorted(known)),
                (Some(stale.subject.type_name()), stale.id.as_deref(), sorted(stale.fields.clone())),
                "{write}"
            );
        }
    }
}
