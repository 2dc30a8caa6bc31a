use super::budget::{Allowance, Budget};
use crate::Limits;
use std::{
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

/// Only a fault makes a test wait this long.
const PATIENCE: Duration = Duration::from_secs(30);

fn budget() -> Arc<Budget> {
    Arc::new(Budget::new(Allowance::new(&Limits::default())))
}

#[tokio::test]
async fn a_large_answer_leaves_the_worker() {
    let budget = budget();
    let spender = budget.clone();
    let work = async move {
        let first = thread::current().id();
        spender.count_objects(10_000).unwrap();
        spender.pace().await.unwrap();
        (first, thread::current().id())
    };
    let (first, then) = budget.drive(Box::pin(work)).await.unwrap();
    assert_eq!(first, thread::current().id());
    assert_ne!(then, first);
}

#[tokio::test]
async fn slow_work_leaves_the_worker_free_and_stops_when_its_caller_goes() {
    // The time limit is out of reach, so only the caller's going can make a check fail.
    let limits = Limits { time: 100 * PATIENCE, ..Limits::default() };
    let budget = Arc::new(Budget::new(Allowance::new(&limits)));
    let spender = budget.clone();
    let (started, has_started) = tokio::sync::oneshot::channel();
    let (ended, has_ended) = tokio::sync::oneshot::channel();
    let endless = async move {
        spender.slow().await.unwrap();
        started.send(spender.check().is_ok()).unwrap();
        let give_up = Instant::now() + PATIENCE;
        while spender.check().is_ok() && Instant::now() < give_up {
            thread::yield_now();
        }
        ended.send(spender.check().is_err()).unwrap();
    };
    let caller = tokio::spawn(async move { budget.drive(Box::pin(endless)).await });
    assert!(has_started.await.unwrap(), "the work was stopped while its caller still waited");
    caller.abort();
    assert!(has_ended.await.unwrap(), "the work went on after its caller had gone");
}
