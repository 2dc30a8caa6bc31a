use super::budget::{Allowance, Budget};
use crate::Limits;
use std::{sync::Arc, thread};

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
    let mut limits = Limits::default();
    limits.time *= 100;
    let budget = Arc::new(Budget::new(Allowance::new(&limits)));
    let spender = budget.clone();
    let (started, has_started) = tokio::sync::oneshot::channel();
    let (stopped, has_stopped) = tokio::sync::oneshot::channel();
    let endless = async move {
        spender.slow().await.unwrap();
        started.send(()).unwrap();
        while spender.check().is_ok() {
            thread::yield_now();
        }
        stopped.send(()).unwrap();
    };
    let caller = tokio::spawn(async move { budget.drive(Box::pin(endless)).await });
    has_started.await.unwrap();
    caller.abort();
    has_stopped.await.unwrap();
}
