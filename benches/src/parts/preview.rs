//! The preview of moving a unit that holds half the company.
//!
//! It asks for `impactCount` and the first 100 impacts, and the median of 15 counts.

use super::engine::{commit, headcount, in_memory};
use crate::{company::Company, harness::*};
use orgline_core::{Command, Diff, Rights, Store};
use serde_json::{Value, json};
use std::time::Instant;

const PREVIEW: &str = "mutation($input: MoveUnitInput!) { moveUnit(input: $input, options: {dryRun: true}) { diff {
    impactCount impacts(first: 100) { person { id name } joined { name } left { name } reviewers { table step } } } } }";
const MOVE: &str = "mutation($input: MoveUnitInput!) { moveUnit(input: $input) { revision } }";
/// The division that is made to hold half the company, and the one that it moves under.
const HALF: &str = "1";
const TARGET: &str = "2";
const PASSES: usize = 15;

fn move_unit(id: &str, parent: &str) -> Command {
    Command::MoveUnit { id: id.into(), parent: Some(parent.into()) }
}

/// Moves units of other divisions under [`HALF`] until it is that, and gives their ids.
fn gather_half(store: &Store, company: &Company) -> Outcome<Vec<String>> {
    let is_in_other_division = |unit: &usize| company.parents[*unit].is_some_and(|parent| matches!(parent, 3 | 4));
    let mut gathered = Vec::new();
    for unit in (0..company.parents.len()).filter(is_in_other_division).map(|unit| unit.to_string()) {
        if headcount(&store.latest(), HALF) < Some(PEOPLE / 2) {
            commit(store, [move_unit(&unit, HALF)])?;
            gathered.push(unit);
        }
    }
    Ok(gathered)
}

/// The slow way, which the first release had: it works out every impact in order to count them.
/// Gives the count and the first page's people.
fn every_impact(store: &Store) -> Outcome<(Value, Vec<Value>)> {
    let mut draft = store.draft(0, Rights::ALL);
    draft.decide(&move_unit(HALF, TARGET))?;
    let diff = Diff::between(store.latest(), draft.view().clone());
    let page = diff.impacts().iter().take(100).map(|impact| json!(diff.after().visible(impact.person).id()));
    Ok((json!(diff.impacts().len()), page.collect()))
}

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let (store, server) = (in_memory(&bench.company)?, Process::orgline("--data", bench.store().await?).await?);
    let mut connection = Connection::open(&server.endpoint).await?;
    for unit in gather_half(&store, &bench.company)? {
        connection.ask(MOVE, json!({"input": {"id": unit, "parent": HALF}})).await?;
    }
    server.memory().await?;

    let (mut quick, mut slow, mut count) = (Samples::default(), Samples::default(), 0.0);
    for _ in 0..PASSES {
        let start = Instant::now();
        let data = connection.ask(PREVIEW, json!({"input": {"id": HALF, "parent": TARGET}})).await?;
        quick.0.push(start.elapsed().as_secs_f64() * 1e3);
        let start = Instant::now();
        let expected = every_impact(&store)?;
        slow.0.push(start.elapsed().as_secs_f64() * 1e3);

        let diff = &data["moveUnit"]["diff"];
        let page = diff["impacts"].as_array().into_iter().flatten().map(|impact| impact["person"]["id"].clone());
        same("the preview", (diff["impactCount"].clone(), page.collect()), expected)?;
        count = diff["impactCount"].as_f64().unwrap_or_default();
    }
    let (quick, slow) = (quick.percentile(50), slow.percentile(50));
    let work =
        format!("a preview that affects {} people, with their count and the first 100, over HTTP", figure(count));
    row(&work, &format!("{} ms", figure(quick)), Target::None, "");
    let share = 100.0 * quick / slow;
    let measured = format!("against {} ms, {}%", figure(slow), figure(share));
    row("the same, against working out every impact in the engine", &measured, Target::AtMost(share, 20.0), "%");
    Ok(())
}
