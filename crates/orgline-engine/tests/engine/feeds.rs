//! Commits, invalidations and notices, as streams.

use crate::{access::signed_in, support::*};
use futures_util::StreamExt;
use orgline_core::{Code, Command, NodeRef, Revision, Subject};
use orgline_engine::{Clock, Feed, Hash, Invalidation, Notice, Resume, Scope, Storage};
use std::sync::Arc;

on_both_logs!(
    many_writers_under_a_frozen_clock_leave_no_gap,
    a_feed_resumes_across_a_restart,
    a_position_that_the_log_does_not_hold_is_told,
    notices_reach_who_was_in_the_node_then,
);

pub(crate) fn after(revision: Revision) -> Resume {
    Resume { after: Some(revision), hash: None }
}

fn names(message: &Invalidation, id: &str) -> bool {
    message.stale.iter().any(|stale| stale.id.as_deref() == Some(id))
}

pub(crate) fn stales_all_people(message: &Invalidation) -> bool {
    message.stale.iter().any(|stale| stale.subject == Subject::Person && stale.id.is_none())
}

async fn many_writers_under_a_frozen_clock_leave_no_gap(storage: Storage) {
    let mut config = config(&storage);
    config.clock = Clock::frozen(1);
    let session = open_with(config).await;
    write(&session, company()).await;
    for writer in 0..8 {
        let session = session.clone();
        tokio::spawn(async move {
            for turn in 0..25 {
                write(&session, [hire(&format!("{writer}-{turn}"), ["sales", "legal"][turn % 2])]).await;
            }
        });
    }
    session.wait_for(20).await.unwrap();
    let live: Vec<_> = session.watch_commits(after(0)).await.unwrap().take(201).map(Result::unwrap).collect().await;
    assert!(live.iter().map(|commit| commit.revision).eq(1..=201));

    let mut replayed = restart(session, &storage).await.watch_commits(after(0)).await.unwrap();
    for commit in live {
        let copy = next(&mut replayed).await.unwrap();
        assert_eq!((copy.hash, &copy.events), (commit.hash, &commit.events));
        assert_eq!(headcount(&copy.view, "sales"), headcount(&commit.view, "sales"));
    }
    assert!(is_quiet(&mut replayed));
}

async fn a_feed_resumes_across_a_restart(storage: Storage) {
    let session = open(&storage).await;
    let mut cut_off = session.watch_commits(Resume::default()).await.unwrap();
    write(&session, company()).await;
    let seen = next(&mut cut_off).await.unwrap();
    for turn in 0..5 {
        write(&session, [hire(&format!("p{turn}"), "sales")]).await;
    }
    let session = restart(session, &storage).await;
    assert_eq!(code(next(&mut cut_off).await), Code::Unavailable);

    let resume = Resume { after: Some(seen.revision), hash: Some(seen.hash) };
    let mut commits = session.watch_commits(resume).await.unwrap();
    let message = next(&mut session.watch_invalidations(resume).await.unwrap()).await.unwrap();
    assert_eq!((message.revision, message.hash), (6, session.head().hash));
    assert!(names(&message, "sales") && !names(&message, "legal") && !stales_all_people(&message));
    write(&session, [hire("late", "sales")]).await;
    for revision in 2..=7 {
        assert_eq!(next(&mut commits).await.unwrap().revision, revision);
    }
    assert!(is_quiet(&mut commits));
}

async fn a_position_that_the_log_does_not_hold_is_told(storage: Storage) {
    let session = open(&storage).await;
    write(&session, company()).await;
    write(&session, [hire("ada", "sales")]).await;
    let beyond = refusal(session.watch_commits(after(3)).await);
    assert_eq!((beyond.code, &*beyond.message), (Code::Invalid, "cannot resume after revision 3: the latest is 2"));
    assert_eq!(code(session.watch_invalidations(after(u64::MAX)).await), Code::Invalid);
    assert_eq!(code(session.watch_notices("ada", Some(3)).await), Code::Invalid);
    let hash = Some(Hash([1; 32]));
    assert_eq!(code(session.watch_commits(Resume { after: None, hash }).await), Code::Invalid);

    for revision in 0..=3 {
        let elsewhere = Resume { after: Some(revision), hash };
        assert_eq!(code(session.watch_commits(elsewhere).await), Code::Conflict);
        let mut feed = session.watch_invalidations(elsewhere).await.unwrap();
        let message = next(&mut feed).await.unwrap();
        assert!(stales_all_people(&message) && message.revision == 2 && is_quiet(&mut feed));
    }
}

async fn notices_reach_who_was_in_the_node_then(storage: Storage) {
    let operator = open(&storage).await;
    let to = |id: &str, text: &str| notice(NodeRef::unit(id), text);
    write(&operator, company().into_iter().chain([hire("ada", "sales"), hire("bob", "legal")])).await;
    write(&operator, [to("sales", "one"), to("legal", "missed"), to("acme", "two")]).await;
    write(&operator, [transfer("ada", "sales", "legal")]).await;
    for _ in 0..20 {
        write(&operator, [to("sales", "missed")]).await;
    }
    write(&operator, [Command::RemoveUnit { id: "sales".into(), recursive: false }]).await;

    let operator = restart(operator, &storage).await;
    let ada = signed_in(&operator, "ada", &[Scope::Read]).await.unwrap();
    assert_eq!(code(ada.watch_notices("bob", None).await), Code::Forbidden);
    assert_eq!(code(ada.watch_notices("nobody", None).await), Code::Forbidden);
    assert_eq!(code(operator.watch_notices("nobody", None).await), Code::NotFound);
    let (own, audited) =
        (ada.watch_notices("ada", Some(0)).await.unwrap(), operator.watch_notices("ada", Some(0)).await.unwrap());
    write(&operator, [to("legal", "three")]).await;

    let three = async |mut feed: Feed<Notice>| {
        let mut lines = Vec::new();
        for _ in 0..3 {
            let Notice { payload, to, view, .. } = next(&mut feed).await.unwrap();
            lines.push(format!("{payload} {} at {}", view.key(to), view.revision()));
        }
        assert!(is_quiet(&mut feed));
        lines
    };
    assert_eq!(
        three(audited).await,
        [r#""one" unit:sales at 2"#, r#""two" unit:acme at 2"#, r#""three" unit:legal at 25"#]
    );
    assert_eq!(
        three(own).await,
        [r#""one" person:ada at 25"#, r#""two" unit:acme at 25"#, r#""three" unit:legal at 25"#]
    );
}

#[tokio::test]
async fn subscribers_share_one_message_and_a_slow_one_gets_one_for_many() {
    let session = open(&Storage::Memory).await;
    write(&session, company().into_iter().chain([hire("ada", "sales"), hire("bob", "sales")])).await;
    let subscribe = async || session.watch_invalidations(Resume::default()).await.unwrap();
    let (mut first, mut second) = (subscribe().await, subscribe().await);
    write(&session, [rename("bob", "Robert")]).await;
    let message = next(&mut first).await.unwrap();
    assert!(names(&message, "bob") && !names(&message, "ada"));
    assert!(Arc::ptr_eq(&message, &next(&mut second).await.unwrap()));

    // A client may have read the name in between.
    write(&session, [rename("ada", "Ada")]).await;
    write(&session, [rename("ada", "ada")]).await;
    let message = next(&mut first).await.unwrap();
    assert!(message.revision == 4 && names(&message, "ada") && !names(&message, "bob"));
}

#[tokio::test]
async fn a_catch_up_names_what_is_gone_only_to_an_auditor() {
    let operator = open(&Storage::Memory).await;
    let reader = holder_of(&operator, &[Scope::Read]).await;
    write(&operator, company().into_iter().chain([hire("ada", "sales")])).await;
    let mut present = reader.watch_invalidations(Resume::default()).await.unwrap();
    write(&operator, [Command::RemovePerson { id: "ada".into() }]).await;
    assert!(names(&next(&mut present).await.unwrap(), "ada"));

    assert!(names(&next(&mut operator.watch_invalidations(after(1)).await.unwrap()).await.unwrap(), "ada"));
    let late = next(&mut reader.watch_invalidations(after(1)).await.unwrap()).await.unwrap();
    assert!(!names(&late, "ada") && stales_all_people(&late));
}

#[tokio::test]
async fn a_subscriber_that_fell_far_behind_misses_nothing() {
    let session = open(&Storage::Memory).await;
    write(&session, company()).await;
    let mut stalled = session.watch_commits(Resume::default()).await.unwrap();
    // Together these are more than the engine keeps in memory.
    for turn in 0..40 {
        session.write([hire(&format!("p{turn}"), "sales")], because(&"x".repeat(60_000))).await.unwrap();
    }
    for revision in 2..=41 {
        assert_eq!(next(&mut stalled).await.unwrap().revision, revision);
    }
}
