//! Reads by a caller without PRIVATE, against the operator's on the same server.
//!
//! `mobile` and one attribute are private. The two tokens take 60 turns of 200 ms, over 32 connections, and the share
//! is the median of the turns' ratios.
//!
//! ```text
//! reads a second                       without PRIVATE  operator  share
//! a person with flat groups            32,400           33,000    98%
//! one with contacts and attributes     41,000           40,500    99%
//! a page of 1,000 such people          1,170            1,070     108%
//! a search by name                     2,790            2,590     107%
//! ```

use crate::{company::Company, harness::*};
use orgline_engine::Storage;
use serde_json::json;
use std::time::Duration;

/// Five in a hundred is less than the machine drifts in a second, so the callers take many short turns.
const TURNS: usize = 60;
const TURN: Duration = Duration::from_millis(200);

const HIDE: &str = r#"mutation { setPrivateFields(fields: ["mobile", "attributes.costCentre"]) { revision } }"#;
const TOKEN: &str = r#"mutation { createToken(input: {name: "intranet", scopes: [READ]}) { secret } }"#;
const CARD: &str = "query($id: ID!) { person(id: $id) { id name email mobile location attributes } }";
const PAGE: &str = "{ people(first: 1000) { nodes { id name email mobile location attributes } } }";
const SEARCH: &str = r#"{ search(text: "zhang") { nodes { id name } } }"#;

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let folder = bench.folder();
    fill(Storage::Directory(folder.clone()), &Company::detailed(PEOPLE)).await?;
    let server = Process::orgline("--data", folder).await?;
    let operator = server.operator();
    let mut connection = Connection::open(&operator).await?;
    let before = server.memory().await?;
    connection.ask(HIDE, json!({})).await?;
    let token = connection.ask(TOKEN, json!({})).await?["createToken"]["secret"].as_str().ok_or("no token")?.into();
    let reader = Endpoint { token, ..operator.clone() };

    let mut of_reader = Connection::open(&reader).await?;
    let [whole, shown] =
        [connection.ask(CARD, json!({"id": "7"})).await?, of_reader.ask(CARD, json!({"id": "7"})).await?];
    if whole["person"]["mobile"].is_null() || !shown["person"]["mobile"].is_null() {
        return Err(format!("the operator sees {whole}, and the reader {shown}").into());
    }

    of_reader.ask(SEARCH, json!({})).await?;
    let [before, after] = [before, server.memory().await?].map(|bytes| figure(bytes / f64::from(1 << 20)));
    row("memory with a second search index", &format!("{after} MiB against {before}"), Target::None, "");

    for (work, query) in [
        ("a person with flat groups", PERSON_QUERY),
        ("a person with contact details and attributes", CARD),
        ("a page of 1,000 such people", PAGE),
        ("a search by name", SEARCH),
    ] {
        compare(work, query, [&reader, &operator]).await?;
    }
    Ok(())
}

async fn compare(work: &str, query: &str, [reader, operator]: [&Endpoint; 2]) -> Outcome {
    let mut clients = [connections(&[reader]).await?, connections(&[operator]).await?];
    let ask = async |connection: &mut &mut Connection| {
        let body = json!({"query": query, "variables": {"id": fastrand::usize(..PEOPLE).to_string()}});
        connection.post(&body.to_string()).await.map(drop)
    };
    let mut turns = Vec::new();
    for turn in 0..TURNS {
        let mut rates = [0.0; 2];
        for caller in [turn % 2, 1 - turn % 2] {
            rates[caller] = drive_for(TURN, clients[caller].iter_mut().collect(), &ask).await?.per_second;
        }
        turns.push(rates);
    }
    let [ours, theirs] = [0, 1].map(|caller| median(turns.iter().map(|rates| rates[caller])));
    let share = 100.0 * median(turns.iter().map(|[ours, theirs]| ours / theirs));
    let measured = format!("{} a second against {}, {}%", figure(ours), figure(theirs), figure(share));
    row(&format!("{work}, against the operator"), &measured, Target::AtLeast(share, 95.0), "%");
    Ok(())
}
