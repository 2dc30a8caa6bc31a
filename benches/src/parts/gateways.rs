//! Gateways on one PostgreSQL log, against one server on redb.
//!
//! Each gateway folds every commit on the same cores, and must fold those that it has missed before it takes its turn.

use super::feeds::{Socket, revision};
use crate::{company::Moves, harness::*, sql};
use orgline_engine::Storage;
use std::{cell::RefCell, time::Instant};

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let database = sql::create_database("gateways").await?;
    fill(Storage::Postgres(database.clone()), &bench.company).await?;
    let local = Process::orgline("--data", bench.store().await?).await?;
    let first = Process::orgline("--postgres", &database).await?;
    local.memory().await?;

    let [moves, local_moves] = [(); 2].map(|()| RefCell::new(Moves::of(&bench.company)));
    let mut rates = [(); 6].map(|()| Samples::default());
    for _ in 0..ROUNDS {
        rates[0].0.push(Load::reads(&local.endpoint, PEOPLE).await?.per_second);
        rates[1].0.push(Load::reads(&first.endpoint, PEOPLE).await?.per_second);
    }
    for _ in 0..ROUNDS {
        rates[2].0.push(Load::moves(&[&local.endpoint], &local_moves).await?.per_second);
        rates[3].0.push(Load::moves(&[&first.endpoint], &moves).await?.per_second);
    }
    let (second, third) =
        (Process::orgline("--postgres", &database).await?, Process::orgline("--postgres", &database).await?);
    third.memory().await?;
    // This comes first, because a gateway keeps taking turns for a while after it has seen another write.
    for _ in 0..ROUNDS {
        rates[4].0.push(Load::moves(&[&first.endpoint], &moves).await?.per_second);
    }
    for _ in 0..ROUNDS {
        rates[5].0.push(Load::moves(&[&first.endpoint, &second.endpoint, &third.endpoint], &moves).await?.per_second);
    }
    let [redb_reads, reads, redb_writes, alone, one, spread] = rates.map(|mut rates| rates.percentile(50));
    let share = 100.0 * reads / redb_reads;
    let measured = format!("{} a second against {}, {}%", figure(reads), figure(redb_reads), figure(share));
    row("reads on a gateway, against redb", &measured, Target::AtLeast(share, 90.0), "%");
    let measured = format!("{} a second against {}", figure(alone), figure(redb_writes));
    row("moves through a gateway that runs alone, against redb", &measured, Target::None, "");
    let share =
        |of: f64| format!("{} a second against {}, {}%", figure(spread), figure(of), figure(100.0 * spread / of));
    let target = |of: f64| Target::AtLeast(100.0 * spread / of, 60.0);
    row("moves spread over three gateways, against all through one of them", &share(one), target(one), "%");
    row("the same, against a gateway that runs alone", &share(alone), target(alone), "%");

    second.memory().await?;
    let (mut writer, mut subscriber) =
        (Connection::open(&first.endpoint).await?, Socket::open(&second.endpoint).await?);
    let (head, mut delays) = (revision(&mut writer).await?, Samples::default());
    subscriber.subscribe(0, &format!("commits(after: {head}) {{ revision }}")).await?;
    for revision in head + 1..=head + 500 {
        let (next, start) = (moves.borrow_mut().draw(), Instant::now());
        writer.make_move(next).await?;
        subscriber.receive(&format!(r#""revision":{revision}}}"#)).await?;
        delays.0.push(start.elapsed().as_secs_f64() * 1e3);
    }
    let measured = format!("median {} ms, p99 {} ms", figure(delays.percentile(50)), figure(delays.percentile(99)));
    row("from sending a write to one gateway to its delivery by another", &measured, Target::None, "");
    Ok(())
}
