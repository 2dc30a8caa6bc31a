//! Live queries run again for what they read, and for nothing else.

use crate::support::*;
use orgline_core::View;
use orgline_engine::{Feed, Session, Storage, WriteOptions};

async fn watched_company() -> (Session, Feed<View>) {
    let session = open(&Storage::Memory).await;
    write(&session, company().into_iter().chain([hire("ada", "sales"), hire("bob", "legal")])).await;
    let live = session.watch_live().unwrap();
    (session, live)
}

#[tokio::test]
async fn only_a_commit_that_touches_what_was_read_wakes_it() {
    let (session, mut live) = watched_company().await;
    assert_eq!(name_of(&next(&mut live).await.unwrap(), "ada"), "ada");
    assert!(is_quiet(&mut live));
    write(&session, [rename("bob", "Robert"), hire("eve", "legal")]).await;
    assert!(is_quiet(&mut live));
    write(&session, [rename("ada", "Ada")]).await;

    assert_eq!(headcount(&next(&mut live).await.unwrap(), "legal"), 2);
    assert!(is_quiet(&mut live));
    write(&session, [rename("ada", "Ada Lovelace")]).await;
    assert!(is_quiet(&mut live));
    write(&session, [transfer("ada", "sales", "legal")]).await;
    assert_eq!(headcount(&next(&mut live).await.unwrap(), "legal"), 3);

    assert_eq!(session.engine().stats()[0].live_queries, 1);
    drop(live);
    assert_eq!(session.engine().stats()[0].live_queries, 0);
}

#[tokio::test]
async fn commits_while_it_runs_count_and_a_slow_reader_skips_to_the_latest() {
    let (session, mut live) = watched_company().await;
    let running = next(&mut live).await.unwrap();
    for name in ["A", "Ad", "Ada"] {
        write(&session, [rename("ada", name)]).await;
    }
    write(&session, [rename("bob", "Rob")]).await;
    assert_eq!(name_of(&running, "ada"), "ada");

    let running = next(&mut live).await.unwrap();
    write(&session, [rename("bob", "Robert")]).await;
    assert_eq!((name_of(&running, "ada").as_str(), running.revision()), ("Ada", 5));
    assert!(is_quiet(&mut live));
}

#[tokio::test]
async fn a_query_that_reads_thousands_is_woken_as_precisely() {
    let (session, mut live) = watched_company().await;
    let ids: Vec<_> = (0..1500).map(|n| format!("p{n}")).collect();
    write(&session, ids.iter().map(|id| hire(id, "sales"))).await;
    let view = next(&mut live).await.unwrap();
    assert!(ids.iter().all(|id| name_of(&view, id) == *id));
    assert!(is_quiet(&mut live));
    write(&session, [rename("bob", "Robert")]).await;
    assert!(is_quiet(&mut live));
    write(&session, [rename("p777", "Lucky")]).await;
    assert_eq!(name_of(&next(&mut live).await.unwrap(), "p777"), "Lucky");
}

#[tokio::test]
async fn it_goes_on_after_the_projections_were_rebuilt() {
    let (session, mut live) = watched_company().await;
    assert_eq!(headcount(&next(&mut live).await.unwrap(), "acme"), 2);
    assert!(is_quiet(&mut live));
    session.erase_person("ada", WriteOptions::default()).await.unwrap();
    assert_eq!(headcount(&next(&mut live).await.unwrap(), "acme"), 1);
    assert!(is_quiet(&mut live));
    write(&session, [hire("eve", "sales")]).await;
    assert_eq!(headcount(&next(&mut live).await.unwrap(), "acme"), 2);
}
