//! Power loss, a full disk and I/O errors, at every step of a workload.

use crate::support::{
    disk::{Failure, SimulatedDisk},
    *,
};
use orgline_core::{Code, Command, Fields};
use orgline_engine::{DEFAULT_TENANT, Engine, Head, Result, Session, Storage, Written};
use orgline_log::{Log, Mode, RedbLog};
use std::sync::Arc;

const NAME: &str = "Zephyrine Quillfeather";

struct Machine {
    log: Arc<dyn Log>,
    session: Session,
}

async fn boot(disk: &SimulatedDisk) -> std::result::Result<Machine, String> {
    let log = Arc::new(RedbLog::on_disk(disk.mount(), Mode::Create).map_err(|error| error.to_string())?);
    let engine = Engine::open_log(log.clone(), config(&Storage::Memory)).await.map_err(|refusal| refusal.message)?;
    Ok(Machine { log, session: engine.operator(DEFAULT_TENANT).await.unwrap() })
}

/// `None` is the erasure.
fn workload(seed: u64) -> Vec<Option<Vec<Command>>> {
    let mut dice = fastrand::Rng::with_seed(seed);
    let crowd = (0..dice.usize(20..60)).map(|n| hire(&format!("p{n}"), ["sales", "legal"][dice.usize(..2)])).collect();
    let fields = Fields::named(NAME);
    let subject = Command::CreatePerson { id: Some("zq".into()), unit: Some("sales".into()), job_title: None, fields };
    let mut middle = vec![Some(crowd), Some(vec![subject]), Some(vec![move_unit("legal", "sales")])];
    dice.shuffle(&mut middle);
    [vec![Some(company().into())], middle, vec![None, Some(vec![hire("last", "legal")])]].concat()
}

async fn perform(session: &Session, place: usize, step: &Option<Vec<Command>>) -> Result<Written> {
    let options = keyed(&place.to_string());
    match step {
        Some(commands) => session.write(commands.clone(), options).await,
        None => session.erase_person("zq", options).await,
    }
}

/// Runs the workload to its end through one failure. Gives the disk's steps, and the people that there then are.
async fn run(seed: u64, failure: Option<(usize, Failure)>) -> (usize, usize) {
    let (disk, case) = (SimulatedDisk::new(seed << 32 | failure.map_or(0, |(at, _)| at as u64)), (seed, failure));
    let loses_power = failure.is_some_and(|(_, failure)| failure == Failure::PowerLoss);
    let repair = || if loses_power { disk.power_cycle() } else { disk.mend() };
    let reboot = async || boot(&disk).await.unwrap_or_else(|why| panic!("{case:?}: {why}"));
    if let Some((at, failure)) = failure {
        disk.fail_at(at, failure);
    }
    let mut machine = match boot(&disk).await {
        Ok(machine) => machine,
        Err(_) => {
            repair();
            reboot().await
        }
    };

    let mut answered = Vec::new();
    for (place, step) in workload(seed).iter().enumerate() {
        let written = match perform(&machine.session, place, step).await {
            Ok(written) => written,
            Err(refusal) => {
                assert!(machine.session.head().revision >= place as u64, "{case:?}: reads must go on");
                repair();
                if loses_power {
                    machine = reboot().await;
                }
                let stored = machine.log.head(DEFAULT_TENANT).unwrap().revision - place as u64;
                match refusal.code {
                    Code::Unavailable => assert_eq!(stored, 0, "{case:?}: {refusal}"),
                    Code::OutcomeUnknown => assert!(stored <= 1, "{case:?}: {refusal}"),
                    _ => panic!("{case:?}: {refusal}"),
                }
                if loses_power && step.is_none() && stored == 1 {
                    assert_eq!(position_of(&disk.bytes(), NAME), None, "{case:?}: a restart must finish the erasure");
                }
                perform(&machine.session, place, step).await.unwrap_or_else(|refusal| panic!("{case:?}: {refusal}"))
            }
        };
        assert_eq!(written.revision, place as u64 + 1, "{case:?}: a retry must apply once");
        answered.push(Head { revision: written.revision, hash: written.commit.unwrap().hash });
    }

    let steps = disk.steps();
    disk.cancel_failure();
    disk.power_cycle();
    assert_eq!(position_of(&disk.bytes(), NAME), None, "{case:?}");
    let session = reboot().await.session;
    assert_eq!(Some(&session.head()), answered.last(), "{case:?}");
    for head in answered {
        assert_eq!(session.hash_at(head.revision).await.unwrap(), Some(head.hash), "{case:?}");
    }
    assert_eq!(session.verify(None).await.unwrap().fault, None, "{case:?}");
    (steps, headcount(&session.view(), "acme"))
}

async fn fail_at_every_step(seed: u64, failure: Failure) {
    let (steps, people) = run(seed, None).await;
    assert!(steps > 50);
    for at in 1..=steps {
        assert_eq!(run(seed, Some((at, failure))).await.1, people, "seed {seed}, {failure:?} at step {at}");
    }
}

#[tokio::test]
async fn power_loss_keeps_every_answered_write() {
    fail_at_every_step(1, Failure::PowerLoss).await;
    fail_at_every_step(2, Failure::PowerLoss).await;
}

#[tokio::test]
async fn a_full_disk_keeps_every_answered_write() {
    fail_at_every_step(3, Failure::Full).await;
}

#[tokio::test]
async fn an_io_error_keeps_every_answered_write() {
    fail_at_every_step(4, Failure::Glitch).await;
}

#[tokio::test]
async fn health_follows_the_disk_without_another_write() {
    let disk = SimulatedDisk::new(0);
    let session = boot(&disk).await.unwrap().session;
    write(&session, company()).await;

    disk.fail_at(1, Failure::Full);
    refusal(attempt(&session, [hire("ada", "sales")]).await);
    assert_eq!(code(session.engine().health()), Code::Unavailable);
    assert_eq!(headcount(&session.view(), "acme"), 0);

    disk.mend();
    eventually("it is healthy again", async || session.engine().health().is_ok()).await;
    assert_eq!(write(&session, [hire("ada", "sales")]).await.revision, 2);
}

#[tokio::test]
async fn a_failed_write_that_was_stored_after_all_shows_up_by_itself() {
    for at in 1.. {
        let disk = SimulatedDisk::new(at as u64);
        let Machine { log, session } = boot(&disk).await.unwrap();
        write(&session, company()).await;
        disk.fail_at(at, Failure::Glitch);
        let refusal = attempt(&session, [hire("ada", "sales")]).await.expect_err("no failure left the write stored");
        if log.head(DEFAULT_TENANT).unwrap().revision == 2 {
            assert_eq!(refusal.code, Code::OutcomeUnknown);
            return eventually("the write shows", async || headcount(&session.view(), "acme") == 1).await;
        }
    }
}
