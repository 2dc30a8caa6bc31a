//! After each random commit, every answer that differs is named, and every live query has caught up.

use super::census::{Census, Difference, MESSAGE};
use crate::support::{
    Caller, Feed, Value,
    arguments::varied,
    random::{Random, seeds},
    sorted,
    walk::Schema,
};
use futures_util::StreamExt;
use orgline_core::Subject;
use orgline_engine::Scope;
use std::collections::{BTreeMap, BTreeSet};

const COMMITS: usize = 60;
/// Lists of the largest are answered from indexes, and the others one by one.
const PEOPLE: [usize; 4] = [6, 12, 6, 48];

fn invalidations(caller: &Caller, after: u64) -> Feed {
    caller.watch(&format!("subscription {{ invalidations(after: {after}) {MESSAGE} }}"))
}

#[tokio::test]
async fn every_difference_is_named() {
    let (mut misses, mut seen, mut arguments) = (BTreeMap::new(), BTreeSet::new(), BTreeSet::new());
    for (seed, people) in seeds(12).zip(PEOPLE.into_iter().cycle()) {
        let mut random = Random::with_people(seed, people);
        let caller = random.directory().await;
        let census = Census::new(&caller, seed).await;
        let mut feed = invalidations(&caller, caller.revision());
        let mut before = census.take(&caller).await;
        for _ in 0..COMMITS {
            let write = random.commit(&caller).await;
            let unheard = || format!("with seed {seed}, no invalidation followed {write}");
            let message = feed.response_or(unheard).await["data"]["invalidations"].take();
            let after = census.take(&caller).await;
            assert_eq!(message["revision"], caller.revision());
            for Difference { field, is_named, named_by, how } in census.differences(&before, &after, &message["stale"])
            {
                if !is_named {
                    misses.entry(field.clone()).or_insert_with(|| format!("seed {seed}, {write}: {how}\n"));
                }
                seen.insert(field);
                arguments.extend(named_by);
            }
            before = after;
        }
    }
    assert!(misses.is_empty(), "not named:\n{}", misses.into_values().collect::<String>());
    assert!(seen.len() > 70, "the writes changed only {seen:?}");
    let rare = ["Query.personByLogin", "Query.personByEmail", "Query.viewer", "Person.jobTitle", "Person.manager"];
    for field in rare.into_iter().chain(["Person.reports", "Person.reportsTo", "Person.canEach"]) {
        assert!(seen.contains(field), "no write changed {field}");
    }
    assert!(arguments.len() >= 15, "answers went stale only by {arguments:?}");
}

#[tokio::test]
async fn a_reader_without_private_is_told_of_all_that_changes_for_them() {
    const SETTINGS: [&str; 3] = [r#"["email", "attributes.desk"]"#, r#"["login", "location", "tags"]"#, "[]"];
    for seed in seeds(2) {
        let mut random = Random::with_people(4_000 + seed, 12);
        let operator = random.directory().await;
        let (census, reader) = (Census::new(&operator, seed).await, operator.with_scope(Scope::Audit).await);
        let (mut feed, mut before) = (invalidations(&reader, reader.revision()), census.take(&reader).await);
        for step in 0..COMMITS {
            match step % 10 {
                0 => operator.write(&format!("setPrivateFields(fields: {})", SETTINGS[step / 10 % 3])).await,
                _ => drop(random.commit(&operator).await),
            }
            let (message, after) = (feed.next().await, census.take(&reader).await);
            let differences = census.differences(&before, &after, &message["stale"]);
            assert!(step % 10 > 0 || differences.len() > 5, "the setting changed next to nothing");
            for difference in differences {
                assert!(difference.is_named, "seed {seed}, step {step}: {}", difference.how);
            }
            before = after;
        }
    }
}

#[tokio::test]
async fn a_catch_up_names_what_any_of_its_commits_changed() {
    for seed in seeds(4) {
        let mut random = Random::with_people(1_000 + seed, PEOPLE[seed as usize % PEOPLE.len()]);
        let caller = random.directory().await;
        let census = Census::new(&caller, seed).await;
        for _ in 0..5 {
            let (start, mut states) = (caller.revision(), vec![census.take(&caller).await]);
            for _ in 0..4 {
                random.commit(&caller).await;
                states.push(census.take(&caller).await);
            }
            let reader = caller.with_scope(Scope::Read).await;
            let mut feed = invalidations(&reader, start);
            let (mut stale, mut reached) = (Vec::new(), start);
            while reached < caller.revision() {
                let message = feed.next().await;
                stale.extend(message["stale"].as_array().unwrap().clone());
                reached = message["revision"].as_u64().unwrap();
            }
            let stale = Value::from(stale);
            for difference in states.iter().flat_map(|read| census.differences(read, &states[4], &stale)) {
                assert!(difference.is_named, "seed {seed}, after {start}: {}", difference.how);
            }
        }
    }
}

#[tokio::test]
async fn a_live_query_of_any_field_follows_its_answer() {
    for seed in seeds(2) {
        let mut random = Random::with_people(2_000 + seed, if seed % 2 == 0 { 6 } else { 48 });
        let caller = random.directory().await;
        let schema = Schema::read(&caller).await;
        let mut selections = schema.every_field("Directory", 0);
        let mut rng = fastrand::Rng::with_seed(seed);
        for field in (0..6).flat_map(|_| schema.fields("Directory")) {
            let arguments = varied(&schema, "Directory", field, &mut rng);
            selections.extend(arguments.map(|arguments| schema.call(field, 0, &arguments, 0)));
        }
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
    let mut feed = invalidations(&caller, 1);
    while feed.next().await["revision"] != caller.revision() {}
    let mut released = caller.session.watch_invalidations(Default::default()).await.unwrap();
    for _ in 0..5 * COMMITS {
        let write = random.commit(&caller).await;
        let (api, released) = (feed.next().await, released.next().await.unwrap().unwrap());
        let released = released
            .stale
            .iter()
            .map(|stale| ((stale.subject.type_name(), stale.id.as_deref()), sorted(stale.fields.clone())));
        assert_eq!(Vec::from_iter(as_released(&api["stale"])), sorted(released.collect()), "{write}");
    }
}

/// The fields of each object that the first release had, but for the calls that it could not make.
fn as_released(stale: &Value) -> BTreeMap<(&str, Option<&str>), Vec<&str>> {
    let mut objects = BTreeMap::<_, BTreeSet<&str>>::new();
    for named in stale.as_array().unwrap() {
        let subject = Subject::ALL.iter().find(|subject| named["typename"] == subject.type_name()).unwrap();
        let fields = named["fields"].as_array().unwrap();
        let known: Vec<_> =
            fields.iter().filter_map(Value::as_str).filter(|it| subject.fields().contains(it)).collect();
        let is_for_new_calls = named["only"].as_array().is_some_and(|only| !only.contains(&"deep".into()));
        if (fields.is_empty() || !known.is_empty()) && (*subject == Subject::Root || !is_for_new_calls) {
            objects.entry((subject.type_name(), named["id"].as_str())).or_default().extend(known);
        }
    }
    objects.into_iter().map(|(object, fields)| (object, Vec::from_iter(fields))).collect()
}
