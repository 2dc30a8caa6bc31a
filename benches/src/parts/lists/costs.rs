//! What the indexes of lists cost a real server, in memory and in writes.
//!
//! The bytes of a person vary by about 100 between runs. Durable moves ran at 9,630 a second with every index built,
//! and 8,750 with none.

use super::questions::{ORDERS, QUESTIONS};
use crate::{
    company::{Company, Moves},
    harness::*,
};
use orgline_engine::Storage;
use serde_json::json;
use std::cell::RefCell;

/// The lists that need an index which none of the questions does.
const OTHER_LISTS: [&str; 4] = [
    "units(ARGS) PAGE",
    "groups(ARGS) PAGE",
    "groups(filter: {kind: GROUP}, ARGS) PAGE",
    r#"units(filter: {attributes: [{key: "costCentre", equals: "cc 7"}]}, ARGS) PAGE"#,
];

async fn build_every_index(endpoint: &Endpoint) -> Outcome {
    let mut connection = Connection::open(endpoint).await?;
    for list in QUESTIONS.iter().map(|question| question.graphql).chain(OTHER_LISTS) {
        for sort in ORDERS.map(|(_, name)| name).into_iter().chain(["CREATED_ASC"]) {
            let list = list.replace("ARGS", &format!("sort: {sort}")).replace("PAGE", "{ totalCount nodes { id } }");
            connection.ask(&format!("{{ {list} }}"), json!({})).await?;
        }
    }
    Ok(())
}

/// Answering also brings in the program's own pages, so the empty server is asked the same.
async fn memory_before_and_after(server: &Process) -> Outcome<[f64; 2]> {
    let before = server.memory().await?;
    build_every_index(&server.endpoint).await?;
    Ok([before, server.memory().await?])
}

pub(super) async fn run(bench: &mut Bench, company: &Company) -> Outcome {
    let empty = memory_before_and_after(&Process::orgline("--data", bench.folder()).await?).await?;
    let mut servers = Vec::new();
    for folder in [bench.folder(), bench.folder()] {
        fill(Storage::Directory(folder.clone()), company).await?;
        servers.push(Process::orgline("--data", folder).await?);
    }
    let full = memory_before_and_after(&servers[1]).await?;
    let [before, after] = [0, 1].map(|side| (full[side] - empty[side]) / PEOPLE as f64);
    let measured = format!("{} bytes, against {} with none", figure(after), figure(before));
    row("memory for each person, with every index built", &measured, Target::AtMost(after, 2000.0), " bytes");

    let moves = [(); 2].map(|()| RefCell::new(Moves::of(company)));
    let mut rates = [Samples::default(), Samples::default()];
    for side in (0..2).cycle().take(4 * ROUNDS) {
        rates[side].0.push(Load::moves(&[&servers[side].endpoint], &moves[side]).await?.per_second);
        // So the indexes are there, and up to date, in each round.
        build_every_index(&servers[1].endpoint).await?;
    }
    let [plain, indexed] = rates.map(|mut rates| rates.percentile(50));
    let loss = 100.0 * (1.0 - indexed / plain);
    let measured = format!("{} a second, against {} with none: {}% lost", figure(indexed), figure(plain), figure(loss));
    row("durable moves, with every index built", &measured, Target::AtMost(loss, 10.0), "%");
    Ok(())
}
