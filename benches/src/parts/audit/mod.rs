//! A store with a million commits: history, diffs, periods, effective dates, start-up, memory and erasure.
//!
//! The commits are nearly all moves, spread over a year on a set clock. A start replayed 581,000 events a second before
//! them, and 473,000 with them.

mod dates;
mod periods;

use super::engine::random_ids;
use crate::{company::Moves, harness::*};
use futures_util::{StreamExt, TryStreamExt, stream};
use orgline_core::{Diff, HistoryFilter, NodeType, Time, View};
use orgline_engine::{Clock, Config, DEFAULT_TENANT, Engine, Session, Storage, WriteOptions};
use orgline_graphql::{Api, Request};
use serde_json::{Value, json};
use std::{cell::Cell, path::Path, sync::LazyLock, time::Instant};

const COMMITS: usize = 1_000_000;
/// A move leaves one unit and joins another.
const EVENTS_IN_A_MOVE: usize = 2;
const YEAR: Time = 365 * 86_400 * 1_000_000;

/// The data of a query in this process, and the microseconds that it took.
pub(super) async fn ask(session: &Session, query: &str, variables: Value) -> Outcome<(Value, f64)> {
    static API: LazyLock<Api> = LazyLock::new(Api::default);
    let (request, start) = (Request::new(query, variables), Instant::now());
    let answer = API.run(session, request).await;
    let micros = start.elapsed().as_secs_f64() * 1e6;
    if let Some(error) = answer.errors().first() {
        return Err(error.message().into());
    }
    Ok((serde_json::from_slice::<Value>(answer.json())?["data"].take(), micros))
}

/// The seconds that a server takes to start on a store, and its bytes.
pub(crate) async fn footprint(store: &Path) -> Outcome<(f64, f64)> {
    let mut seconds = Samples::default();
    for _ in 1..ROUNDS {
        seconds.0.push(Process::orgline("--data", store).await?.start_up.as_secs_f64());
    }
    let server = Process::orgline("--data", store).await?;
    seconds.0.push(server.start_up.as_secs_f64());
    Ok((seconds.percentile(50), server.memory().await?))
}

fn start_up(work: &str, events: usize, seconds: f64) {
    let rate = events as f64 / seconds;
    let measured = format!("{} events in {} s, {} a second", figure(events as f64), figure(seconds), figure(rate));
    row(work, &measured, Target::AtLeast(rate, 500_000.0), " a second");
}

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let (_, empty) = footprint(&bench.folder()).await?;
    let store = bench.folder();
    let events = fill(Storage::Directory(store.clone()), &bench.company).await?;
    let (seconds, built) = footprint(&store).await?;
    start_up("start-up on the company alone", events, seconds);
    let each = (built - empty) / PEOPLE as f64;
    let measured = format!("{} bytes ({} MB in all)", figure(each), figure(built / 1e6));
    row(
        "memory for each person, with their share of units and groups",
        &measured,
        Target::AtMost(each, 1500.0),
        " bytes",
    );

    let (mut config, clock) = (Config::new(Storage::Directory(store.clone())), Clock::system());
    (config.background, config.clock) = (false, clock.clone());
    let engine = Engine::open(config).await?;
    let (session, mut moves) = (engine.operator(DEFAULT_TENANT).await?, Moves::of(&bench.company));
    session.write(periods::grants(), WriteOptions::default()).await?;
    let year_starts = clock.now();
    let writes = (0..COMMITS).map(|nth| {
        clock.set(year_starts + (nth as Time + 1) * (YEAR / COMMITS as Time));
        let is_handover = nth % periods::HANDOVER == periods::HANDOVER / 2;
        let commands =
            if is_handover { periods::handover(nth / periods::HANDOVER) } else { vec![moves.draw().command()] };
        session.write(commands, WriteOptions::default())
    });
    stream::iter(writes).buffer_unordered(512).try_for_each(async |_| Ok(())).await?;
    questions(bench, &session).await?;
    periods::measure(&session, year_starts).await?;
    dates::measure(&session, &bench.company, year_starts).await?;
    engine.close().await;
    drop((engine, session));

    let (seconds, aged) = footprint(&store).await?;
    start_up("start-up after 1,000,000 moves", events + EVENTS_IN_A_MOVE * COMMITS, seconds);
    let each = (aged - built) / COMMITS as f64;
    row("memory for each of those moves", &format!("{} bytes", figure(each)), Target::AtMost(each, 300.0), " bytes");
    let files = std::fs::read_dir(&store)?.filter_map(|file| Some(file.ok()?.metadata().ok()?.len()));
    row("the store on disk", &format!("{} MB", figure(files.sum::<u64>() as f64 / 1e6)), Target::None, "");
    erasure(&Process::orgline("--data", &store).await?.endpoint).await
}

async fn questions(bench: &Bench, session: &Session) -> Outcome {
    let (view, mut micros) = (session.view(), Samples::default());
    for [person, _] in
        random_ids(&bench.company).iter().filter(|[id, _]| id.parse().is_ok_and(|n: usize| n > PEOPLE / 2)).take(2000)
    {
        let start = Instant::now();
        let mut filter = HistoryFilter::default();
        filter.node = view.find(NodeType::Person, person);
        // The commits that loaded the company hold 10,000 changes each; these are the person's own.
        let (revisions, _) = view.history(&filter).page(true, None, 20);
        if revisions.len() == 20 {
            std::hint::black_box(session.commits(&revisions).await?);
            micros.0.push(start.elapsed().as_secs_f64() * 1e6);
        }
    }
    let history = micros.percentile(50);
    row(
        "one person's latest 20 commits, read from the log",
        &format!("{} µs", figure(history)),
        Target::AtMost(history, 1000.0),
        " µs",
    );

    let revisions: Vec<u64> = (0..20_000).map(|_| view.revision() - fastrand::u64(..COMMITS as u64)).collect();
    let whole_diff = |view: &View, revision: u64| {
        let diff = Diff::between(view.at(revision - 1)?, view.at(revision)?);
        Some(
            diff.added().total()
                + diff.removed().total()
                + diff.updated().len()
                + diff.links().len()
                + diff.impacts().len(),
        )
    };
    if whole_diff(&view, view.revision()) != Some(3) {
        return Err("the diff of a move should be two links and one impact".into());
    }
    let diff = micros_each(&revisions, |revision| whole_diff(&view, *revision));
    row(
        "the diff of one commit, with its links and impacts",
        &format!("{} µs", figure(diff)),
        Target::AtMost(diff, 1000.0),
        " µs",
    );

    let start = Instant::now();
    let mut subtree = HistoryFilter::default();
    subtree.under = view.find(NodeType::Unit, "100");
    view.history(&subtree);
    row(
        "the first history by subtree, which builds its index",
        &format!("{} s", figure(start.elapsed().as_secs_f64())),
        Target::None,
        "",
    );
    Ok(())
}

async fn erasure(endpoint: &Endpoint) -> Outcome {
    let (mut officer, mut reader) = (Connection::open(endpoint).await?, Connection::open(endpoint).await?);
    let (start, done, mut millis) = (Instant::now(), Cell::new(false), Samples::default());
    let erase = async {
        let outcome = officer.ask(r#"mutation { erasePerson(input: {id: "77777"}) { revision } }"#, json!({})).await;
        done.set(true);
        outcome.map(|_| start.elapsed().as_secs_f64())
    };
    let read = async {
        while !done.get() {
            let start = Instant::now();
            reader.ask(PERSON_QUERY, json!({"id": fastrand::usize(..PEOPLE).to_string()})).await?;
            millis.0.push(start.elapsed().as_secs_f64() * 1e3);
        }
        Ok(())
    };
    let (seconds, ()) = tokio::try_join!(erase, read)?;
    row("one erasure", &format!("{} s", figure(seconds)), Target::None, "");
    let (count, [p99, worst]) = (millis.0.len() as f64, [99, 100].map(|percent| figure(millis.percentile(percent))));
    row(
        "reads on one connection during it",
        &format!("{} reads, p99 {p99} ms, worst {worst} ms", figure(count)),
        Target::None,
        "",
    );

    // They are among those who move, so each has data in some twenty records.
    let (mut ids, mut rounds) =
        ((80_000..PEOPLE).map(|person| person.to_string()), [Samples::default(), Samples::default()]);
    for _ in 0..ROUNDS {
        for (count, seconds) in [1, 1_000].into_iter().zip(&mut rounds) {
            let (variables, start) = (json!({ "ids": Vec::from_iter(ids.by_ref().take(count)) }), Instant::now());
            officer.ask("mutation($ids: [ID!]!) { erasePeople(input: {ids: $ids}) { revision } }", variables).await?;
            seconds.0.push(start.elapsed().as_secs_f64());
        }
    }
    let [one, many] = rounds.map(|mut seconds| seconds.percentile(50));
    let measured = format!("{} s, and {} s for one: {} times", figure(many), figure(one), figure(many / one));
    row("erasing 1,000 people at once", &measured, Target::AtMost(many / one, 1.5), " times");
    Ok(())
}
