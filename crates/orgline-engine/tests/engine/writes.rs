//! Commits, their options, and writers that race.

use crate::support::*;
use futures_util::{FutureExt, future::join_all};
use orgline_core::{Code, Command, Fields, NodeRef, NodeType};
use orgline_engine::{Change, Clock, Scope, Session, Storage, WriteOptions, Writing};
use std::sync::mpsc;
use tokio::task::JoinHandle;

on_both_logs!(
    the_present_and_the_past_outlast_a_restart,
    a_refusal_or_a_no_op_appends_nothing,
    a_retry_gets_the_first_answer_also_after_a_restart,
    of_two_crossing_moves_one_wins,
    waiting_writes_share_one_transaction,
    a_revert_brings_back_what_was_removed,
);

const DAY: i64 = 86_400_000_000;

fn nameless_hire() -> [Command; 1] {
    [Command::CreatePerson { id: None, unit: Some("sales".into()), job_title: None, fields: Fields::named("Ada") }]
}

async fn company_in_memory(adjust: impl FnOnce(&mut orgline_engine::Config)) -> Session {
    let mut config = config(&Storage::Memory);
    adjust(&mut config);
    let session = open_with(config).await;
    write(&session, company()).await;
    session
}

/// Keeps the writer busy until the sender is dropped.
pub(crate) async fn hold_writer(session: &Session) -> (mpsc::Sender<()>, JoinHandle<()>) {
    let ((release, released), (entered, mut is_held)) = (mpsc::channel(), tokio::sync::mpsc::unbounded_channel());
    let wait = move |_: &mut Writing| Ok(entered.send(()).is_ok() && released.recv().is_ok());
    let session = session.clone();
    let holding =
        tokio::spawn(async move { drop(session.write_with("hold", b"", WriteOptions::default(), wait).await) });
    is_held.recv().await;
    (release, holding)
}

async fn the_present_and_the_past_outlast_a_restart(storage: Storage) {
    let session = open(&storage).await;
    write(&session, company()).await;
    let hired = session.acting_as("hr").unwrap().write([hire("ada", "sales")], because("joins in May")).await.unwrap();
    assert_eq!((hired.revision, hired.node), (2, Some(person(&hired.after, "ada"))));
    assert_eq!((headcount(&hired.before, "sales"), headcount(&hired.after, "sales")), (0, 1));
    write(&session, [rename("ada", "Ada Lovelace"), transfer("ada", "sales", "legal")]).await;
    let head = session.head();

    let session = restart(session, &storage).await;
    assert_eq!(session.head(), head);
    assert_eq!((name_of(&session.view(), "ada").as_str(), headcount(&session.view(), "legal")), ("Ada Lovelace", 1));
    let then = session.view_at(2).unwrap().unwrap();
    assert_eq!((name_of(&then, "ada").as_str(), headcount(&then, "legal")), ("ada", 0));
    assert!(session.view_at(4).unwrap().is_none());

    let (first, read) = (hired.commit.unwrap(), session.commit(2).await.unwrap().unwrap());
    assert_eq!((&*read.actor, &*read.command, read.reason.as_deref()), ("hr", "createPerson", Some("joins in May")));
    assert_eq!((read.time, read.hash, &read.events), (first.time, first.hash, &first.events));
    write(&session, [hire("bob", "sales")]).await;
    let commits = session.commits(&[4, 0, 1, 9, 3]).await.unwrap();
    assert_eq!(Vec::from_iter(commits.iter().map(|commit| commit.revision)), [4, 1, 3]);
}

async fn a_refusal_or_a_no_op_appends_nothing(storage: Storage) {
    let session = open(&storage).await;
    write(&session, company()).await;
    let renamed = Command::UpdateUnit { id: "acme".into(), fields: Fields::named("Apex") };
    let refusal = refusal(attempt(&session, [renamed, move_unit("acme", "sales")]).await);
    assert_eq!((refusal.code, refusal.index), (Code::Cycle, Some(1)));
    let same = write(&session, [move_unit("sales", "acme")]).await;
    assert!(same.commit.is_none() && same.revision == 1 && same.node.is_some());

    let view = restart(session, &storage).await.view();
    assert_eq!(view.revision(), 1);
    assert_eq!(view.profile(view.resolve(&NodeRef::unit("acme")).unwrap()).unwrap().name(), "acme");
}

async fn a_retry_gets_the_first_answer_also_after_a_restart(storage: Storage) {
    let session = open(&storage).await;
    write(&session, company()).await;
    let first = session.write(nameless_hire(), keyed("hire")).await.unwrap();
    session.write([move_unit("legal", "acme")], keyed("no-op")).await.unwrap();
    let count = |writing: &mut Writing| Ok(headcount(writing.draft.view(), "acme"));
    assert_eq!(session.write_with("count", b"input", keyed("count"), count).await.unwrap().1, 1);
    write(&session, [move_unit("legal", "sales"), hire("bob", "legal")]).await;

    let session = restart(session, &storage).await;
    let again = session.write(nameless_hire(), keyed("hire")).await.unwrap();
    assert_eq!((again.revision, again.node, headcount(&again.after, "acme")), (2, first.node, 1));
    assert_eq!(again.commit.unwrap().hash, first.commit.unwrap().hash);
    let no_op = session.write([move_unit("legal", "acme")], keyed("no-op")).await.unwrap();
    assert!(no_op.commit.is_none() && no_op.revision == 2);
    assert_eq!(session.write_with("count", b"input", keyed("count"), count).await.unwrap().1, 1);
    assert_eq!(code(session.write_with("count", b"other", keyed("count"), count).await), Code::Conflict);
    assert_eq!(code(session.write([hire("eve", "sales")], keyed("hire")).await), Code::Conflict);
    assert_eq!(session.head().revision, 3);

    let another = holder_of(&session, &[Scope::Write]).await;
    assert_eq!(another.write(nameless_hire(), keyed("hire")).await.unwrap().revision, 4);
}

async fn of_two_crossing_moves_one_wins(storage: Storage) {
    let session = open(&storage).await;
    write(&session, company()).await;
    for _ in 0..20 {
        let crossing = [("sales", "legal"), ("legal", "sales")].map(|(id, parent)| {
            let session = session.clone();
            tokio::spawn(
                async move { attempt(&session, [move_unit(id, parent)]).await.err().map(|refusal| refusal.code) },
            )
        });
        let refusals: Vec<_> = join_all(crossing).await.into_iter().filter_map(Result::unwrap).collect();
        assert_eq!(refusals, [Code::Cycle]);
        write(&session, [move_unit("sales", "acme"), move_unit("legal", "acme")]).await;
    }
}

async fn waiting_writes_share_one_transaction(storage: Storage) {
    let session = open(&storage).await;
    write(&session, company()).await;
    let (release, _) = hold_writer(&session).await;
    let asked = [("ada", "1"), ("ada", "1"), ("ada", "2"), ("bob", "3")];
    let mut writes = join_all(asked.map(|(id, key)| session.write([hire(id, "sales")], keyed(key))));
    assert!((&mut writes).now_or_never().is_none());
    drop(release);

    let answers: Vec<_> =
        writes.await.into_iter().map(|written| written.map(|it| it.revision).map_err(|it| it.code)).collect();
    assert_eq!(answers, [Ok(2), Ok(2), Err(Code::AlreadyExists), Ok(3)]);
    let stats = session.engine().stats().remove(0);
    assert_eq!((stats.commits, stats.appends), (3, 2));
}

async fn a_revert_brings_back_what_was_removed(storage: Storage) {
    let session = open(&storage).await;
    write(&session, company().into_iter().chain([hire("ada", "sales")])).await;
    write(&session, [Command::RemoveUnit { id: "acme".into(), recursive: true }]).await;

    let session = restart(session, &storage).await;
    assert_eq!(code(session.revert(3, WriteOptions::default()).await), Code::NotFound);
    let reverted = session.revert(2, WriteOptions::default()).await.unwrap();
    assert_eq!(&*reverted.commit.unwrap().command, "revert");
    assert_eq!(headcount(&restart(session, &storage).await.view(), "sales"), 1);
}

#[tokio::test]
async fn a_dry_run_answers_as_the_write_and_stores_nothing() {
    let session = company_in_memory(|_| {}).await;
    let preview = options(|options| (options.dry_run, options.idempotency_key) = (true, Some("k".into())));
    let tried = session.write(nameless_hire(), preview).await.unwrap();
    assert!(tried.commit.is_none());
    assert_eq!((tried.revision, headcount(&tried.after, "acme"), headcount(&session.view(), "acme")), (1, 1, 0));

    let exactly = options(|options| options.expected_revision = Some(tried.revision));
    let done = session.write(nameless_hire(), exactly.clone()).await.unwrap();
    assert_eq!(done.after.key(done.node.unwrap()), tried.after.key(tried.node.unwrap()));
    assert_eq!(code(session.write(nameless_hire(), exactly).await), Code::Conflict);
    assert_eq!(session.write([hire("bob", "sales")], keyed("k")).await.unwrap().revision, 3);
}

#[tokio::test]
async fn an_edit_conflicts_only_with_changes_to_what_it_names() {
    let session = company_in_memory(|_| {}).await;
    write(&session, [hire("ada", "sales"), hire("bob", "sales")]).await;
    write(&session, [rename("bob", "Robert")]).await;
    let since = |revision| options(|options| options.unchanged_since = Some(revision));
    assert_eq!(code(session.write([rename("bob", "Bobby")], since(2)).await), Code::Conflict);
    assert_eq!(code(session.write([rename("ada", "Ada")], since(9)).await), Code::Conflict);
    session.write([rename("ada", "Ada")], since(2)).await.unwrap();
}

#[tokio::test]
async fn time_never_runs_backwards_and_keys_last_a_day() {
    let clock = Clock::frozen(10 * DAY);
    let session = company_in_memory(|config| config.clock = clock.clone()).await;
    clock.set(12 * DAY);
    session.write(nameless_hire(), keyed("k")).await.unwrap();
    clock.set(DAY);
    assert_eq!(write(&session, [hire("bob", "sales")]).await.commit.unwrap().time, 12 * DAY);
    let revision_at = |time| session.view_at_time(time).unwrap().revision();
    assert_eq!([9 * DAY, 10 * DAY, 12 * DAY - 1, 12 * DAY].map(revision_at), [0, 1, 1, 3]);

    for (now, revision) in [(13 * DAY, 2), (13 * DAY + 1, 4), (13 * DAY + 2, 4)] {
        clock.set(now);
        assert_eq!(session.write(nameless_hire(), keyed("k")).await.unwrap().revision, revision);
    }
}

#[tokio::test]
async fn a_full_queue_sheds_and_closing_answers_what_waits() {
    let session = company_in_memory(|config| config.write_queue = 2).await;
    let (release, _) = hold_writer(&session).await;
    let mut waiting = join_all(["ada", "bob"].map(|id| attempt(&session, [hire(id, "sales")])));
    assert!((&mut waiting).now_or_never().is_none());
    assert_eq!(code(attempt(&session, [hire("eve", "sales")]).await), Code::Limit);
    let stats = session.engine().stats().remove(0);
    assert_eq!((stats.queued, stats.shed), (2, 1));

    let mut closing = Box::pin(session.engine().close());
    assert!((&mut closing).now_or_never().is_none());
    assert_eq!(code(attempt(&session, [hire("eve", "sales")]).await), Code::Unavailable);
    drop(release);
    closing.await;
    assert_eq!(Vec::from_iter(waiting.await.into_iter().map(|written| written.unwrap().revision)), [2, 3]);
}

#[tokio::test]
async fn what_is_too_large_or_cannot_be_done_is_refused_by_name() {
    let session = company_in_memory(|_| {}).await;
    assert_eq!(code(attempt(&session, vec![move_unit("sales", "acme"); 100_001]).await), Code::Limit);
    assert_eq!(code(session.write(nameless_hire(), because(&"x".repeat(70_000))).await), Code::Limit);
    assert_eq!(code(session.write(nameless_hire(), keyed(&"x".repeat(2000))).await), Code::Limit);
    assert_eq!(code(session.write(nameless_hire(), keyed("")).await), Code::Invalid);
    let mut welcome = Change::from(hire("ada", "sales"));
    welcome.send_mail = true;
    assert!(refusal(session.write([welcome], WriteOptions::default()).await).message.contains("mail server"));
    assert_eq!(session.head().revision, 1);
}

#[tokio::test]
async fn work_that_panics_costs_only_its_own_write() {
    let session = company_in_memory(|_| {}).await;
    let broken = |writing: &mut Writing| -> orgline_engine::Result<()> {
        writing.draft.decide(&hire("ada", "sales"))?;
        panic!("a fault in the embedding program");
    };
    assert_eq!(code(session.write_with("broken", b"", WriteOptions::default(), broken).await), Code::Internal);
    let after = write(&session, [hire("bob", "sales")]).await.after;
    assert_eq!((after.revision(), after.find(NodeType::Person, "ada")), (2, None));
}

#[tokio::test]
async fn a_result_that_is_lost_after_its_commit_does_not_say_that_nothing_was_stored() {
    let session = company_in_memory(|_| {}).await;
    // JSON has no such number, so it cannot be read back.
    let work = |writing: &mut Writing| writing.draft.decide(&hire("ada", "sales")).map(|_| f64::NAN);
    assert_eq!(code(session.write_with("hire", b"", WriteOptions::default(), work).await), Code::OutcomeUnknown);
    assert_eq!(session.head().revision, 2);
}

#[tokio::test]
async fn four_dry_runs_run_at_once_and_a_full_queue_of_them_turns_more_away() {
    use std::sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::SeqCst},
    };
    let session = company_in_memory(|config| config.write_queue = 2).await;
    let (started, gate) = (Arc::new(AtomicUsize::new(0)), Arc::new(tokio::sync::RwLock::new(())));
    let closed = gate.write().await;
    let dry_run = || {
        let (started, gate) = (started.clone(), gate.clone());
        let work = move |_: &mut Writing| {
            started.fetch_add(1, SeqCst);
            drop(gate.blocking_read());
            Ok(())
        };
        Box::pin(session.write_with("try", b"", options(|options| options.dry_run = true), work))
    };
    let mut admitted: Vec<_> = (0..6).map(|_| dry_run()).collect();
    for waiting in &mut admitted {
        assert!(futures_util::FutureExt::now_or_never(waiting).is_none());
    }
    assert_eq!(code(tokio::time::timeout(PATIENCE, dry_run()).await.expect("a seventh was let in")), Code::Limit);
    eventually("four dry runs started", async || started.load(SeqCst) >= 4).await;
    // A real write is not held up, and gives a fifth dry run the time to start if it could.
    write(&session, [hire("ada", "sales")]).await;
    assert_eq!(started.load(SeqCst), 4);

    drop(closed);
    assert!(futures_util::future::join_all(admitted).await.iter().all(Result::is_ok));
    assert_eq!(started.load(SeqCst), 6);
}

#[tokio::test]
async fn a_read_waits_for_its_revision_but_only_briefly() {
    let session = company_in_memory(|_| {}).await;
    let (waited, _) = tokio::join!(session.wait_for(2), write(&session, [hire("ada", "sales")]));
    waited.unwrap();
    let impatient = company_in_memory(|config| config.revision_wait = std::time::Duration::ZERO).await;
    impatient.wait_for(1).await.unwrap();
    assert_eq!(code(impatient.wait_for(2).await), Code::Unavailable);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn readers_never_see_half_of_a_move() {
    let session = company_in_memory(|_| {}).await;
    write(&session, [unit("team", Some("sales")), hire("ada", "sales"), hire("bob", "team"), hire("eve", "team")])
        .await;
    let moves: [fn(&str, &str) -> Command; 2] = [|from, to| transfer("ada", from, to), |_, to| move_unit("team", to)];
    let movers = moves.map(|command| {
        let session = session.clone();
        tokio::spawn(async move {
            for (from, to) in [("sales", "legal"), ("legal", "sales")].repeat(100) {
                write(&session, [command(from, to)]).await;
            }
        })
    });
    while !movers.iter().all(JoinHandle::is_finished) {
        let view = session.view();
        let [sales, legal] = ["sales", "legal"].map(|id| view.resolve(&NodeRef::unit(id)).unwrap());
        let people = ["ada", "bob", "eve"].map(|id| person(&view, id));
        assert!(people.iter().all(|&person| view.is_in(person, sales) != view.is_in(person, legal)));
        let in_sales = people.iter().filter(|&&person| view.is_in(person, sales)).count();
        assert_eq!(["sales", "legal", "acme"].map(|id| headcount(&view, id)), [in_sales, 3 - in_sales, 3]);
        assert_eq!(view.members(sales, true, false).to_vec().len(), in_sales);
    }
    assert_eq!(session.head().revision, 402);
}
