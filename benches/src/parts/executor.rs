//! Our GraphQL executor beside async-graphql's own, in process and on the same resolvers.
//!
//! One task asks, after the answers are compared. The small query is a person with flat groups, and the page is 1,000
//! people with their units.

use crate::harness::*;
use orgline_engine::Storage;
use orgline_graphql::{Answer, Api, Request, StockExecutor};
use serde_json::{Value, json};
use std::time::Instant;

/// What is asked, the document, and how many times a round.
const WORK: [(&str, &str, usize); 2] = [
    ("a person with flat groups", PERSON_QUERY, 20_000),
    (
        "a page of 1,000 people with their units",
        "query($id: ID!) { person(id: $id) { id } people(first: 1000) { nodes { id name email primaryUnit { name } } } }",
        100,
    ),
];

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let (engine, session) = open(Storage::Directory(bench.store().await?)).await?;
    let (api, stock) = (Api::default(), StockExecutor::default());
    for (work, query, times) in WORK {
        let ours = async |variables| api.run(&session, Request::new(query, variables)).await;
        let theirs = async |variables| stock.run(&session, query, variables).await;
        for person in (0..PEOPLE).step_by(5000) {
            if data(&ours(variables(person)).await)? != data(&theirs(variables(person)).await)? {
                return Err(format!("{work} differs for person {person}").into());
            }
        }
        let mut micros = [Samples::default(), Samples::default()];
        for _ in 0..ROUNDS {
            micros[0].0.push(micros_each_answer(times, &ours).await);
            micros[1].0.push(micros_each_answer(times, &theirs).await);
        }
        let [ours, theirs] = micros.map(|mut micros| micros.percentile(50));
        let measured = format!("{} µs against {} µs, {} times", figure(ours), figure(theirs), figure(theirs / ours));
        row(&format!("{work}, against `Schema::execute`"), &measured, Target::None, "");
    }
    engine.close().await;
    Ok(())
}

fn variables(person: usize) -> Value {
    json!({ "id": person.to_string() })
}

fn data(answer: &Answer) -> Outcome<Value> {
    match answer.errors().first() {
        Some(error) => Err(error.message().into()),
        None => Ok(serde_json::from_slice::<Value>(answer.json())?["data"].take()),
    }
}

async fn micros_each_answer(times: usize, ask: impl AsyncFn(Value) -> Answer) -> f64 {
    let mut rng = fastrand::Rng::with_seed(1);
    let start = Instant::now();
    for _ in 0..times {
        std::hint::black_box(ask(variables(rng.usize(..PEOPLE))).await);
    }
    start.elapsed().as_secs_f64() * 1e6 / times as f64
}
