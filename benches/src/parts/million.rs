//! Ten times the company, against the company.
//!
//! Look-ups miss the processor's caches more often, and the tree is deeper. Start-up is measured with and without a
//! pause, because a virtual machine is slow to hand out memory that has lain idle.
//!
//! With a million people, `flatGroups` took 3.03 µs, `isIn` 2.82, `review` 4.07, a page of `children` 0.94, a deep
//! `memberCount` 0.34 and a move 18.4. A start took 6.46 s after a pause of 8 s, and 6.30 s without. The server took
//! 8.2 times the memory.
//!
//! The sizing in docs/scaling.md takes ten times that memory, 15 GB, and 3 to 4 GB for ten million changes. A start
//! takes 15 times as long, and 4.4 s for each million changes, perhaps doubled. Reads fall by a tenth for each tenfold,
//! and writes do not. The database's 6 GB is what redb would take.

use super::{
    audit::footprint,
    engine::{QUESTIONS, commit, in_memory, random_ids},
};
use crate::{
    company::{Company, Moves},
    harness::*,
};
use orgline_engine::Storage;
use std::{cell::RefCell, path::PathBuf, time::Duration};

fn ratio(work: &str, [small, large]: [f64; 2], unit: &str, most: f64) {
    let measured =
        format!("{} {unit} against {} {unit}, {} times", figure(large), figure(small), figure(large / small));
    row(work, &measured, Target::AtMost(large / small, most), " times");
}

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let (large, folders) = (Company::generate(10 * PEOPLE), [bench.folder(), bench.folder()]);
    let companies = [&bench.company, &large];
    in_the_engine(companies)?;

    let mut footprints = Vec::new();
    for (company, folder) in companies.into_iter().zip(&folders) {
        fill(Storage::Directory(folder.clone()), company).await?;
        footprints.push(footprint(folder).await?);
    }
    ratio("start-up, back to back", [0, 1].map(|size| footprints[size].0), "s", 11.0);
    ratio("start-up, each after a pause", start_ups_after_pauses(&folders).await?, "s", 11.0);
    ratio("memory", [0, 1].map(|size| footprints[size].1 / 1e6), "MB", 10.0);

    let servers = [Process::orgline("--data", &folders[0]).await?, Process::orgline("--data", &folders[1]).await?];
    servers[1].memory().await?;
    let moves = companies.map(|company| RefCell::new(Moves::of(company)));
    let [mut reads, mut writes] = [(); 2].map(|()| [Samples::default(), Samples::default()]);
    for size in (0..2).cycle().take(2 * ROUNDS) {
        let endpoint = &servers[size].endpoint;
        reads[size].0.push(1e6 / Load::reads(endpoint, companies[size].people.len()).await?.per_second);
        writes[size].0.push(1e6 / Load::moves(&[endpoint], &moves[size]).await?.per_second);
    }
    for (work, micros) in [("a person with flat groups over HTTP", reads), ("a durable move over GraphQL", writes)] {
        ratio(&format!("{work}, as time between answers"), micros.map(|mut micros| micros.percentile(50)), "µs", 2.0);
    }
    Ok(())
}

/// A virtual machine gives idle memory back to its host, and is slow to get it again. Back to back, only the small
/// store finds all that it needs still at hand. After a pause neither does.
async fn start_ups_after_pauses(folders: &[PathBuf; 2]) -> Outcome<[f64; 2]> {
    let mut seconds = [Samples::default(), Samples::default()];
    for size in (0..2).cycle().take(2 * ROUNDS) {
        tokio::time::sleep(Duration::from_secs(8)).await;
        seconds[size].0.push(Process::orgline("--data", &folders[size]).await?.start_up.as_secs_f64());
    }
    Ok(seconds.map(|mut seconds| seconds.percentile(50)))
}

fn in_the_engine(companies: [&Company; 2]) -> Outcome {
    let (stores, ids) = ([in_memory(companies[0])?, in_memory(companies[1])?], companies.map(random_ids));
    for (name, question) in QUESTIONS {
        let views = stores.each_ref().map(|store| store.latest());
        let micros = [0, 1].map(|size| micros_each(&ids[size], |ids| question(&views[size], ids)));
        ratio(&format!("{name} in the engine"), micros, "µs", 2.0);
    }
    let mut outcome = Ok(());
    let micros = [0, 1].map(|size| {
        let mut moves = Moves::of(companies[size]);
        let commands: Vec<_> = (0..40_000).map(|_| moves.draw().command()).collect();
        micros_each(&commands, |command| {
            commit(&stores[size], [command.clone()]).unwrap_or_else(|error| outcome = Err(error))
        })
    });
    ratio("a move in the engine", micros, "µs", 2.0);
    outcome
}
