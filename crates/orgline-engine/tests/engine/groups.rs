//! Writes that share a transaction, and so are decided on commits that are not durable yet.

use crate::support::{
    disk::{Failure, SimulatedDisk},
    planning::open_on,
    *,
};
use futures_util::{FutureExt, future::join_all};
use orgline_core::{Code, Command, NodeType};
use orgline_engine::{Clock, Result, Session, Storage, WriteOptions, Writing, Written};
use std::sync::mpsc;

/// Keeps the writer busy until these writes are all queued, in order, so that they make one group.
async fn together<W: Future<Output = Result<Written>>>(
    session: &Session,
    writes: impl IntoIterator<Item = W>,
) -> Vec<Result<Written>> {
    let ((has_begun, begun), (go_on, may_go_on)) = (mpsc::channel(), mpsc::channel::<()>());
    let wait = move |_: &mut Writing| {
        has_begun.send(()).unwrap();
        Ok(may_go_on.recv().is_ok())
    };
    let mut waiting = Box::pin(session.write_with("apply", b"", WriteOptions::default(), wait));
    assert!((&mut waiting).now_or_never().is_none());
    begun.recv_timeout(PATIENCE).unwrap();
    let mut writes: Vec<_> = writes.into_iter().map(Box::pin).collect();
    assert!(writes.iter_mut().all(|write| write.now_or_never().is_none()));
    drop(go_on);
    waiting.await.unwrap();
    join_all(writes).await
}

/// A hire, and then what only that hire makes a refusal, a no-op, a repeat and a possible move.
fn hire_and_sequels() -> [(Command, WriteOptions); 5] {
    [
        (hire("ada", "sales"), keyed("hire")),
        (hire("ada", "legal"), WriteOptions::default()),
        (rename("ada", "ada"), WriteOptions::default()),
        (hire("ada", "sales"), keyed("hire")),
        (transfer("ada", "sales", "legal"), keyed("move")),
    ]
}

/// Sends them with a failure at that step of the disk, and says whether it was reached.
async fn hire_through(at: usize, failure: Failure) -> bool {
    let (disk, case) = (SimulatedDisk::new(at as u64), format!("{failure:?} at step {at}"));
    let mut session = open_on_disk(&disk, config(&Storage::Memory)).await;
    write(&session, company()).await;
    disk.fail_at(at, failure);
    let answers = together(&session, hire_and_sequels().map(|(it, options)| session.write([it], options))).await;
    let answers: Vec<_> = answers.into_iter().map(|it| it.map(|it| it.revision).map_err(|it| it.code)).collect();
    let (is_answered, shown) = (answers == [Ok(2), Err(Code::AlreadyExists), Ok(2), Ok(2), Ok(3)], session.head());

    let [unknown, unstored] = [Code::OutcomeUnknown, Code::Unavailable].map(Err);
    let has_failed = answers == [unknown, unstored, unstored, unknown, unknown] || answers == [unstored; 5];
    assert!(is_answered || has_failed, "{case}: {answers:?}");
    disk.cancel_failure();
    disk.mend();
    if failure == Failure::PowerLoss {
        disk.power_cycle();
        session = open_on_disk(&disk, config(&Storage::Memory)).await;
        let kept = session.head().revision;
        assert!(kept >= shown.revision && kept != 2 && (kept == 1 || answers[0] != unstored), "{case}: {kept}");
    }
    let [hire, .., transfer] = hire_and_sequels();
    for (revision, (command, options)) in [(2, hire), (3, transfer)] {
        assert_eq!(session.write([command], options).await.unwrap().revision, revision, "{case}: it must apply once");
    }
    has_failed
}

#[tokio::test]
async fn no_refusal_no_op_or_repeat_is_answered_unless_what_it_rests_on_is_durable() {
    for failure in [Failure::PowerLoss, Failure::Full, Failure::Glitch] {
        let mut at = 1;
        while hire_through(at, failure).await {
            at += 1;
        }
        assert!(at > 4, "{failure:?} was met at only {at} steps");
    }
}

#[tokio::test]
async fn a_link_that_ends_while_its_group_is_decided_is_gone_for_the_next_write() {
    let clock = Clock::frozen(0);
    let session = open_on(&Storage::Memory, &clock).await;
    write(&session, company().into_iter().chain([hire("ada", "sales")])).await;

    let people = vec!["ada".into()];
    let loan = Command::AddMembers { unit: "legal".into(), people, job_title: None, chief: None }.until(Some(5));
    let lend_slowly = move |writing: &mut Writing| writing.draft.decide(&loan).map(|_| clock.set(9));
    let lent = session.write_with("apply", b"", WriteOptions::default(), lend_slowly).map(|it| it.map(|it| it.0));
    let answers = together(&session, [lent.boxed(), attempt(&session, [hire("bo", "sales")]).boxed()]).await;

    let [lent, hired] = [0, 1].map(|at| answers[at].clone().unwrap());
    assert_eq!([&lent.after, &hired.before].map(|view| headcount(view, "legal")), [1, 0]);
    assert!(hired.after.find(NodeType::Person, "bo").is_some());
}
