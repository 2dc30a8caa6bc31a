//! Our executor answers as async-graphql's own `Schema::execute` does, but for the library's faults that are listed here.

mod documents;

use crate::support::{
    Caller, Value, json,
    random::{Random, seeds},
    read,
    walk::Schema,
};
use documents::Document;
use orgline_graphql::{Answer, Request, StockExecutor};
use serde_json::value::RawValue;
use std::collections::BTreeMap;

const DOCUMENTS: usize = 400;

/// Ours, and the library's.
async fn both(caller: &Caller, stock: &StockExecutor, query: &str, variables: Value) -> [Answer; 2] {
    let ours = caller.api.run(&caller.session, Request::new(query, variables.clone())).await;
    [ours, stock.run(&caller.session, query, variables).await]
}

/// As text, so that the order of the keys counts.
fn data(answer: &Answer) -> &str {
    let parts: BTreeMap<&str, &RawValue> = serde_json::from_slice(answer.json()).unwrap();
    parts.get("data").map_or("", |data| data.get())
}

/// Whether the answers agree, but for how far the null of a failed field has spread. The library resolves a field
/// once for each time that it is selected, so its null may take only some of that field's keys.
fn agree_but_for_nulls(ours: &Value, theirs: &Value, path: &mut Vec<Value>, failures: &[Value]) -> bool {
    let mut inner = |step: Value, ours, theirs| {
        path.push(step);
        let fits = agree_but_for_nulls(ours, theirs, path, failures);
        path.pop();
        fits
    };
    match (ours, theirs) {
        _ if ours == theirs => true,
        (_, Value::Null) | (Value::Null, _) => {
            failures.iter().any(|failure| failure["path"].as_array().unwrap().starts_with(path))
        }
        (Value::Object(ours), Value::Object(theirs)) => {
            theirs.iter().all(|(key, theirs)| ours.get(key).is_some_and(|ours| inner(json!(key), ours, theirs)))
        }
        (Value::Array(ours), Value::Array(theirs)) => {
            ours.len() == theirs.len() && (0..ours.len()).all(|at| inner(json!(at), &ours[at], &theirs[at]))
        }
        _ => false,
    }
}

#[tokio::test]
async fn random_documents_get_the_same_answer_from_both_executors() {
    let stock = StockExecutor::default();
    let (mut whole, mut failed) = (0, 0);
    for seed in seeds(3) {
        let (mut random, mut rng) = (Random::new(seed), fastrand::Rng::with_seed(seed));
        let caller = random.directory().await;
        for _ in 0..30 {
            random.commit(&caller).await;
        }
        caller.plan("plan", (0..8).map(|_| random.any_change()).collect()).await;
        let schema = Schema::read(&caller).await;
        for number in 0..DOCUMENTS {
            let document = Document::new(&schema, &mut rng);
            let (query, variables) =
                if number % 4 == 0 { document.mutation(random.any_change()) } else { document.query() };
            let [ours, theirs] = both(&caller, &stock, &query, variables.clone()).await;
            let context =
                format!("seed {seed}: {query}\n{variables}\nours:   {}\ntheirs: {}", read(&ours), read(&theirs));
            assert!(ours.has_data(), "the document is not valid; {context}");
            assert_eq!(ours.errors().is_empty(), theirs.errors().is_empty(), "{context}");
            if ours.errors().is_empty() {
                assert!(data(&ours) == data(&theirs), "{context}");
                whole += 1;
                continue;
            }
            let (ours, theirs) = (read(&ours), read(&theirs));
            let failures = ours["errors"].as_array().unwrap();
            assert!(agree_but_for_nulls(&ours["data"], &theirs["data"], &mut Vec::new(), failures), "{context}");
            failed += 1;
        }
    }
    assert!(whole > DOCUMENTS && failed > DOCUMENTS / 10, "{whole} answers were whole, and {failed} had errors");
}

/// Each fault, a document that shows it, our data and the library's. The random documents have only the first.
const FAULTS: &[(&str, &str, &str, &str)] = &[
    (
        "a nullable field that fails nulls its parent",
        r#"{ revision review(person: "nobody", table: "leave") { outcome } }"#,
        r#"{"revision":1,"review":null}"#,
        "null",
    ),
    (
        "@include and @skip pass over a variable's default",
        "query($it: Boolean! = true) { revision @include(if: $it) }",
        r#"{"revision":1}"#,
        "{}",
    ),
    (
        "a variable that only a condition on __typename uses counts as unused",
        "query($it: Boolean! = true) { __typename @include(if: $it) }",
        r#"{"__typename":"Query"}"#,
        "null",
    ),
    (
        "an omitted variable hides the default of its argument",
        "query($first: Int) { organizations(first: $first) { totalCount } }",
        r#"{"organizations":{"totalCount":1}}"#,
        "null",
    ),
];

/// When this fails, the library has mended a fault: take it off the list, and let the random documents have it.
#[tokio::test]
async fn the_library_still_has_each_listed_fault() {
    let (caller, stock) = (Caller::company().await, StockExecutor::default());
    for (fault, query, right, wrong) in FAULTS {
        let [ours, theirs] = both(&caller, &stock, query, json!({})).await;
        assert_eq!((data(&ours), data(&theirs)), (*right, *wrong), "{fault}");
    }
}

#[tokio::test]
async fn the_library_still_runs_a_mutation_twice_that_is_selected_twice() {
    const TWICE: &str = r#"mutation {
        createUnit(input: { name: "New" }) { revision }
        createUnit(input: { name: "New" }) { revision }
    }"#;
    let caller = Caller::company().await;
    caller.ask(TWICE).await;
    assert_eq!(caller.revision(), 2);
    StockExecutor::default().run(&caller.session, TWICE, json!({})).await;
    assert_eq!(caller.revision(), 4);
}
