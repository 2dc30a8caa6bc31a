//! Orgline beside PostgreSQL, PostGraphile and a bare axum handler.
//!
//! PostGraphile runs in production mode in one Node.js process, and checks a JWT. The contenders take turns.
//!
//! The profile of a read over HTTP is flat, with much of the machine going to the kernel and the load. A flat-groups
//! walk mostly waits for memory. Durable moves wait for redb's fsync of several scattered pages; deciding the next
//! group meanwhile only makes the groups smaller.
//!
//! Each HTTP request has a token and a random id. PostgreSQL's move is an update and a log row.
//!
//! The kernel and the load took two fifths of the machine, and no function 4%. Over half of a walk is three cache
//! misses to find the id, and one for each node. A group held about 14 writes, for which redb wrote eight pages and a
//! header, in three times the time of one page.

use super::engine::{flat_groups, headcount, in_memory, random_ids, review};
use crate::{
    company::{Company, Moves, STEP},
    harness::*,
    sql,
};
use orgline_core::{NodeNo, NodeType, View};
use serde_json::{Value, json};
use std::{cell::RefCell, collections::BTreeSet, time::Instant};
use tokio_postgres::{Client, Row, types::ToSql};

const PEER_QUERY: &str =
    "query($id: Int!) { person: personById(id: $id) { id name flatGroups: flatGroupsList { id name } } }";

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let database = sql::create_database("peer").await?;
    let client = sql::connect(&database).await?;
    sql::load(&client, &bench.company).await?;
    in_the_engine(&bench.company, &client).await?;
    let server = Process::orgline("--data", bench.store().await?).await?;
    reads(&server.endpoint, &database).await?;
    writes(&bench.company, &server.endpoint, &database).await
}

async fn in_the_engine(company: &Company, client: &Client) -> Outcome {
    let (view, ids): (View, _) = (in_memory(company)?.latest(), random_ids(company));
    let number = |node: NodeNo| view.profile(node).and_then(|profile| profile.id().parse::<i32>().ok()).unwrap_or(-1);
    let people: Vec<&String> = ids[..5000].iter().map(|[person, _]| person).collect();

    let (theirs, answers) = ask_each(client, sql::FLAT_GROUPS, &people, &[]).await?;
    for (person, rows) in people.iter().zip(answers) {
        let ours =
            flat_groups(&view, person).into_iter().flatten().map(|n| (n.node_type() == NodeType::Unit, number(n)));
        same("flatGroups", BTreeSet::from_iter(ours), rows.iter().map(|row| (row.get(0), row.get(1))).collect())?;
    }
    let ours = micros_each(&ids, |[person, _]| flat_groups(&view, person));
    faster("flat groups in the engine, against one PostgreSQL connection", ours, theirs, 50.0);

    let (theirs, answers) = ask_each(client, sql::REVIEWERS, &people, &[&STEP]).await?;
    for (person, rows) in people.iter().zip(answers) {
        let ours = review(&view, person).into_iter().flat_map(|review| review.reviewers).map(|r| number(r.person));
        same("review", BTreeSet::from_iter(ours), rows.iter().map(|row| row.get(0)).collect())?;
    }
    faster("reviewers, likewise", micros_each(&ids, |[person, _]| review(&view, person)), theirs, 50.0);

    let divisions: Vec<String> = (0..50).map(|n| (1 + n % 4).to_string()).collect();
    let (theirs, answers) = ask_each(client, sql::HEADCOUNT, &Vec::from_iter(&divisions), &[]).await?;
    for (unit, rows) in divisions.iter().zip(answers) {
        same("memberCount", headcount(&view, unit), rows.first().map(|row| row.get::<_, i64>(0) as usize))?;
    }
    let size = median(divisions.iter().filter_map(|unit| headcount(&view, unit)).map(|count| count as f64));
    let ours = micros_each(&Vec::from_iter(divisions.iter().cycle().take(100_000)), |unit| headcount(&view, unit));
    faster(&format!("headcount of a subtree of {} people, likewise", figure(size)), ours, theirs, 500.0);
    Ok(())
}

/// The median microseconds of a prepared query, and its rows for each id.
async fn ask_each(
    client: &Client,
    query: &str,
    ids: &[&String],
    more: &[&(dyn ToSql + Sync)],
) -> Outcome<(f64, Vec<Vec<Row>>)> {
    let (statement, mut micros, mut answers) = (client.prepare(query).await?, Samples::default(), Vec::new());
    for id in ids {
        let id: i32 = id.parse()?;
        let parameters = [&[&id as &(dyn ToSql + Sync)], more].concat();
        let start = Instant::now();
        answers.push(client.query(&statement, &parameters).await?);
        micros.0.push(start.elapsed().as_secs_f64() * 1e6);
    }
    Ok((micros.percentile(50), answers))
}

async fn reads(ours: &Endpoint, database: &str) -> Outcome {
    let peer = Process::postgraphile(database)?;
    let (mut here, mut there) = (Connection::open(ours).await?, Connection::open(&peer.endpoint).await?);
    let names = |data: Value| {
        let groups =
            data["person"]["flatGroups"].as_array().into_iter().flatten().map(|group| group["name"].to_string());
        (data["person"]["name"].clone(), groups.collect::<BTreeSet<_>>())
    };
    let mut answers = Vec::new();
    for id in (0..PEOPLE).step_by(500) {
        let data = here.ask(PERSON_QUERY, json!({"id": id.to_string()})).await?;
        answers.push(json!({"data": data}).to_string());
        same("a person", names(data), names(there.ask(PEER_QUERY, json!({"id": id})).await?))?;
    }
    answers.sort_by_key(String::len);
    let bare = Process::bare(&answers[answers.len() / 2])?;

    let mut rates = [(); 3].map(|()| Samples::default());
    // Node.js needs a round to compile its hot code.
    Load::reads_by(PEER_QUERY, "", &peer.endpoint, PEOPLE).await?;
    for _ in 0..ROUNDS {
        rates[0].0.push(Load::reads(ours, PEOPLE).await?.per_second);
        rates[1].0.push(Load::reads_by(PEER_QUERY, "", &peer.endpoint, PEOPLE).await?.per_second);
        rates[2].0.push(Load::reads(&bare.endpoint, PEOPLE).await?.per_second);
    }
    let [ours, peer, bare] = rates.map(|mut rates| rates.percentile(50));
    more_often("a person with flat groups over HTTP, against PostGraphile", [ours, peer], Some(10.0));
    let share = 100.0 * ours / bare;
    let measured = format!("against {} a second, {}%", figure(bare), figure(share));
    row("the same, against a bare axum handler", &measured, Target::AtLeast(share, 80.0), "%");
    Ok(())
}

async fn writes(company: &Company, ours: &Endpoint, database: &str) -> Outcome {
    let [moves, peer_moves] = [(); 2].map(|()| RefCell::new(Moves::of(company)));
    let mut clients = Vec::new();
    for _ in 0..CLIENTS {
        let client = sql::connect(database).await?;
        clients.push((client.prepare(sql::MOVE).await?, client));
    }
    let mut figures = [(); 5].map(|()| Samples::default());
    for _ in 0..ROUNDS {
        figures[0].0.push(Load::moves(&[ours], &moves).await?.per_second);
        let peer = drive(clients.iter().collect(), async |(statement, client)| {
            let next = peer_moves.borrow_mut().draw();
            let [person, from, to] = [next.person, next.from, next.to].map(|id| id as i32);
            same("the number of moves", 1, client.execute(statement, &[&person, &from, &to]).await?)
        });
        figures[1].0.push(peer.await?.per_second);
    }
    // The peer's autovacuum must not run into the next measurement.
    clients[0].1.batch_execute("VACUUM").await?;
    for _ in 0..ROUNDS {
        figures[2].0.push(Load::reads(ours, PEOPLE).await?.millis.percentile(99));
        let endpoints = [ours];
        let (mut reads, writes) = tokio::try_join!(Load::reads(ours, PEOPLE), Load::moves(&endpoints, &moves))?;
        figures[3].0.push(reads.millis.percentile(99));
        figures[4].0.push(writes.per_second);
    }
    let [ours, peer, idle, busy, beside] = figures.map(|mut figures| figures.percentile(50));
    let work = "durable moves over GraphQL, against an update and a log row in PostgreSQL";
    more_often(work, [ours, peer], Some(2.0));
    let measured = format!("{} ms against {} ms, {} times", figure(busy), figure(idle), figure(busy / idle));
    let work = format!("read p99 while writes run flat out ({} a second), against idle", figure(beside));
    row(&work, &measured, Target::AtMost(busy / idle, 3.0), " times");
    Ok(())
}
