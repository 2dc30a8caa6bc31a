//! Bursts of random writes from many callers, with faults and crashes, against the core's naive model.
//!
//! The commands and the faults follow from the seed; how the threads interleave does not. `tests/soak` runs these for
//! as long as it is asked to.

mod ledger;
#[path = "../../../../orgline-core/tests/rules/model/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the core's own tests ask more of it")]
mod model;
mod sites;

use crate::support::{postgres::Postgres, *};
use fastrand::Rng;
use futures_util::future::join_all;
use ledger::{Ledger, Write, is_failure};
use orgline_core::{Command, Time};
use orgline_engine::{Clock, Result, Session, WriteOptions, Written};
use sites::{OnDisk, OnPostgres, Site};
use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

/// How many bursts one store lives through.
const BURSTS: usize = 40;
/// Links end a few of these after they are given.
const TICK: Time = 1_000_000;

/// How often each thing happened.
#[derive(Default)]
struct Counts(BTreeMap<&'static str, usize>);

impl Counts {
    fn add(&mut self, what: &'static str) {
        *self.0.entry(what).or_default() += 1;
    }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}

/// One store, and further ones with the next seeds until the time is up.
async fn soak<S: Site>(name: &str, new_site: impl AsyncFn(u64, Clock) -> S) {
    let end = Instant::now() + Duration::from_secs(setting("ORGLINE_SOAK_SECONDS").unwrap_or(0));
    let (first, mut counts) = (setting("ORGLINE_SOAK_SEED").unwrap_or(0), Counts::default());
    for seed in first.. {
        let (clock, mut rng) = (Clock::frozen(0), Rng::with_seed(seed));
        let (mut site, mut ledger) = (new_site(seed, clock.clone()).await, Ledger::new(format!("{name}, seed {seed}")));
        for burst in 0..BURSTS {
            clock.set(burst as Time * TICK);
            let count = rng.usize(1..=24);
            let writes = (0..count).map(|at| random_write(format!("{burst}-{at}"), clock.now(), &mut rng)).collect();
            run_burst(&mut site, &mut ledger, writes, &mut rng, &mut counts).await;
        }
        ledger.check_all_history(site.gateways()).await;
        join_all(site.gateways().iter().map(|gateway| gateway.engine().close())).await;
        counts.add("stores");
        if Instant::now() >= end {
            break;
        }
    }
    let lines: Vec<_> = counts.0.iter().map(|(what, count)| format!("{count} {what}")).collect();
    println!("{name}, from seed {first}: {}", lines.join(", "));
    for what in ["commits", "refusals", "recoveries"] {
        assert!(counts.0.contains_key(what), "there were no {what}");
    }
}

fn random_write(name: String, now: Time, rng: &mut Rng) -> Write {
    let mut command = || match [model::random_command, model::random_staff_command][rng.usize(..3) / 2](rng) {
        Command::Until { command, until } => command.until(until.map(|end| now + (1 + end - model::FIRST_END) * TICK)),
        command => command,
    };
    let mut commands = vec![command(), command()];
    commands.truncate(1 + rng.usize(..5) / 4);
    Write { name, commands, has_key: rng.bool(), answers: Vec::new() }
}

fn send(write: &Write, gateway: &Session) -> impl Future<Output = Result<Written>> + use<> {
    let (gateway, commands, mut options) = (gateway.clone(), write.commands.clone(), because(&write.name));
    options.idempotency_key = write.has_key.then(|| write.name.clone());
    async move { gateway.write(commands, options).await }
}

async fn run_burst<S: Site>(
    site: &mut S,
    ledger: &mut Ledger,
    mut writes: Vec<Write>,
    rng: &mut Rng,
    counts: &mut Counts,
) {
    let mut sent = Vec::new();
    for (at, write) in writes.iter().enumerate() {
        // An impatient caller sends it again before the answer has come.
        for _ in 0..if write.has_key { rng.usize(1..=2) } else { 1 } {
            let answer = send(write, &site.gateways()[rng.usize(..site.gateways().len())]);
            let delay = Duration::from_millis(rng.u64(..S::BURST_MILLIS));
            let sending = tokio::spawn(async move {
                tokio::time::sleep(delay).await;
                answer.await
            });
            sent.push((at, sending));
        }
    }
    let fault = (rng.u8(..3) == 0).then(|| site.strike(rng));
    for (at, sending) in sent {
        writes[at].answers.push(tokio::time::timeout(PATIENCE, sending).await.expect("a write hangs").unwrap());
    }
    let shown: Vec<_> = site.gateways().iter().map(Session::head).collect();
    if let Some(fault) = fault {
        site.recover(fault, rng, counts).await;
        counts.add("recoveries");
    }

    for write in writes.iter_mut().filter(|write| write.has_key && write.answers.iter().all(is_failure)) {
        let gateway = &site.gateways()[rng.usize(..site.gateways().len())];
        let retry = async || {
            let answer = send(write, gateway).await;
            write.answers.push(answer);
            !write.answers.iter().all(is_failure)
        };
        eventually("a retry is answered", retry).await;
        counts.add("retried writes");
    }
    let end = end_of_log(site.gateways()).await;
    ledger.check_burst(site.gateways(), end, &writes, &shown, counts).await;
}

/// The latest revision, once every gateway works again and has it.
async fn end_of_log(gateways: &[Session]) -> u64 {
    let mut end = 0;
    for gateway in gateways {
        let finds_end = async || {
            let nothing = gateway.write_with("apply", b"", WriteOptions::default(), |_| Ok(())).await;
            nothing.map(|(written, ())| end = end.max(written.revision)).is_ok()
        };
        eventually("the store works again", finds_end).await;
    }
    end
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn on_a_disk_that_fails() {
    soak("redb", OnDisk::new).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn with_postgres_and_three_gateways() {
    let server = Postgres::start();
    soak("PostgreSQL", async |_, clock| OnPostgres::new(&server, clock).await).await;
}
