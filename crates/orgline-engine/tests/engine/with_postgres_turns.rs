//! Gateways that write at once, and take turns.

use crate::{
    logs::{appending, with_log},
    support::{
        postgres::{Postgres, sql},
        *,
    },
};
use futures_util::FutureExt;
use orgline_core::Code;
use orgline_engine::{DEFAULT_TENANT, Session, Storage, WriteOptions, Writing};
use orgline_log::{Error, Head, Log, Mode, PostgresLog};
use tokio::task::block_in_place;

const CUT_IDLE_TURNS: &str =
    "SELECT count(pg_terminate_backend(pid, 60000)) FROM pg_stat_activity WHERE state = 'idle in transaction'";

/// Two gateways, of which the first has seen the second write, and so takes turns.
async fn rivals(storage: &Storage) -> (Session, Session) {
    let (here, there) = (open(storage).await, open(storage).await);
    write(&there, company()).await;
    write(&here, [hire("first", "sales")]).await;
    (here, there)
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn a_turn_brings_what_was_missed_and_ends_however_it_goes() {
    let server = Postgres::start();
    let storage = server.new_store();
    with_log(&storage, |log| {
        let commit_in_turn = |after: Head, texts: &[&str]| {
            let mut batch = appending("a", after, texts);
            batch.reserved = true;
            log.take_turn("a", after.revision).unwrap().commit(&batch).map(|()| batch.records)
        };
        let missed_after = |revision| log.take_turn("a", revision).unwrap().missed;
        let records = commit_in_turn(Head::default(), &["1", "2", "3"]).unwrap();
        assert_eq!([1, 3].map(missed_after), [Some(records[1..].to_vec()), Some(Vec::new())]);
        assert_eq!(commit_in_turn(Head::default(), &["late"]), Err(Error::HeadMoved));

        // It brings all or none, so a long record or a long backlog is left to a read.
        commit_in_turn(log.head("a").unwrap(), &[&"x".repeat(5000)]).unwrap();
        assert_eq!(missed_after(2), None);
        commit_in_turn(log.head("a").unwrap(), &["short"; 300]).unwrap();
        assert_eq!([4, 204].map(|revision| missed_after(revision).map(|records| records.len())), [None, Some(100)]);

        // An erasure's rewrite needs the table that the turn has read.
        let turn = log.take_turn("a", 304).unwrap();
        sql(&storage, "BEGIN; SET lock_timeout = '60s'; LOCK orgline_records; COMMIT");
        drop(turn);
        log.commit(&appending("a", log.head("a").unwrap(), &["free"])).unwrap();
    });
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn the_writes_that_come_during_the_wait_share_the_turn() {
    let server = Postgres::start();
    let storage = server.new_store();
    let (here, _there) = rivals(&storage).await;
    let Storage::Postgres(url) = &storage else { unreachable!() };
    let log = block_in_place(|| PostgresLog::open(url, Mode::Existing)).unwrap();
    let held = block_in_place(|| log.reserve(DEFAULT_TENANT)).unwrap();

    let mut writes: Vec<_> = (0..10).map(|n| attempt(&here, [hire(&format!("p{n}"), "sales")]).boxed()).collect();
    assert!((&mut writes[0]).now_or_never().is_none());
    let waiting =
        "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock' AND NOT granted";
    eventually("it waits for its turn", async || sql(&storage, waiting) == "1").await;
    assert!(writes.iter_mut().all(|write| write.now_or_never().is_none()));
    drop(held);
    futures_util::future::try_join_all(writes).await.unwrap();

    let stats = &here.engine().stats()[0];
    assert_eq!((stats.commits, stats.appends), (11, 2));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn a_write_whose_turn_is_cut_off_never_lands_on_a_head_that_it_has_not_seen() {
    let server = Postgres::start();
    let storage = server.new_store();
    let (here, there) = rivals(&storage).await;

    let (database, rival, runtime) = (storage.clone(), there.clone(), tokio::runtime::Handle::current());
    let mut is_first_try = true;
    let work = move |writing: &mut Writing| {
        if std::mem::take(&mut is_first_try) {
            assert_eq!(sql(&database, CUT_IDLE_TURNS), "1");
            runtime.block_on(write(&rival, [move_unit("legal", "sales")]));
        }
        writing.draft.decide(&move_unit("sales", "legal")).map(drop)
    };
    assert_eq!(code(here.write_with("apply", b"", WriteOptions::default(), work).await), Code::Cycle);
    assert_eq!(here.head(), there.head());
}
