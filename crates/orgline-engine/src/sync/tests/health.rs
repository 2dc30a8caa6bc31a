//! What monitoring is told of a source.

use super::{config, open, stand_in, sync};
use crate::{
    Config, DEFAULT_TENANT, Session, Storage, SyncOptions, WriteOptions,
    context::DAY,
    sync::{schedule::start_due, source::MINUTE},
};
use orgline_core::{Command, Fields, Time};
use orgline_log::Table;
use serde_json::Value;

const PLAIN: SyncOptions = SyncOptions { dry_run: false, allow_mass_change: false };
const DRY: SyncOptions = SyncOptions { dry_run: true, ..PLAIN };

/// Of the only source: its last success, its problems, and whether its last sync failed.
async fn health(session: &Session) -> (Option<Time>, usize, bool) {
    let stats = session.engine().source_stats().await.unwrap();
    let [source] = &stats[..] else { panic!("{stats:?}") };
    (source.last_success, source.problems, source.failed)
}

/// Moves the clock on, and gives the new time.
fn wait(session: &Session, time: Time) -> Time {
    session.engine().parts.context.config.clock.set(session.engine().now() + time);
    session.engine().now()
}

async fn run_schedule(session: &Session) {
    let parts = &session.engine().parts;
    for job in start_due(&parts.access, &parts.syncs, DEFAULT_TENANT).await.unwrap() {
        session.finished_job(&job.id).await.unwrap();
    }
}

async fn delete_jobs(session: &Session) {
    let jobs = session.0.caller.tenant.entries::<Value>(Table::Jobs);
    for (id, held) in jobs.list().await.unwrap() {
        assert!(jobs.swap(&id, Some(&held), None).await.unwrap());
    }
}

async fn restart(session: Session, config: &Config) -> Session {
    session.engine().close().await;
    open(config.clone()).await
}

#[tokio::test]
async fn every_sync_counts_and_no_dry_run_does() {
    let (session, (company, mut settings)) = (open(config(Storage::Memory)).await, stand_in::start(10).await);
    settings.every_minutes = Some(30);
    session.set_source(settings).await.unwrap();
    sync(&session, DRY).await;
    assert_eq!(health(&session).await, (None, 0, false));

    sync(&session, PLAIN).await;
    assert_eq!(health(&session).await, (Some(session.engine().now()), 0, false));
    let unchanged = wait(&session, 30 * MINUTE);
    run_schedule(&session).await;
    assert_eq!((health(&session).await, session.head().revision), ((Some(unchanged), 0, false), 1));

    company.lock().await.people = 7;
    sync(&session, DRY).await;
    assert_eq!(health(&session).await, (Some(unchanged), 0, false));
    let later = wait(&session, 30 * MINUTE);
    run_schedule(&session).await;
    assert_eq!(health(&session).await, (Some(unchanged), 0, true), "the guard stopped it");
    sync(&session, SyncOptions { allow_mass_change: true, ..DRY }).await;
    assert_eq!(health(&session).await, (Some(unchanged), 0, true));
    sync(&session, SyncOptions { allow_mass_change: true, ..PLAIN }).await;
    assert_eq!(health(&session).await, (Some(later), 0, false));
}

#[tokio::test]
async fn problems_are_counted_at_every_sync_until_they_are_mended() {
    let (session, (company, mut settings)) = (open(config(Storage::Memory)).await, stand_in::start(10).await);
    let fields = Fields::named("Made by hand");
    let clash = Command::CreatePerson { id: Some("p3".into()), unit: None, job_title: None, fields };
    session.write([clash], WriteOptions::default()).await.unwrap();
    session.set_source(settings.clone()).await.unwrap();
    let now = Some(session.engine().now());
    for (error, failed) in [(0, false), (0, false), (60020, true)] {
        company.lock().await.error = error;
        sync(&session, PLAIN).await;
        assert_eq!(health(&session).await, (now, 1, failed));
    }

    (company.lock().await.error, settings.adopt) = (0, true);
    session.set_source(settings).await.unwrap();
    assert_eq!(health(&session).await, (now, 1, true), "new settings prove nothing yet");
    sync(&session, PLAIN).await;
    assert_eq!(health(&session).await, (now, 0, false));
}

#[tokio::test]
async fn the_last_success_outlasts_its_job_later_failures_and_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let config = config(Storage::Directory(folder.path().into()));
    let (session, (company, settings)) = (open(config.clone()).await, stand_in::start(3).await);
    session.set_source(settings).await.unwrap();
    let succeeded = sync(&session, PLAIN).await.finished_at;
    company.lock().await.error = 60020;
    for _ in 0..3 {
        wait(&session, 20 * DAY);
        sync(&session, PLAIN).await;
    }
    delete_jobs(&session).await;
    assert_eq!(health(&restart(session, &config).await).await, (succeeded, 0, true));
}

#[tokio::test]
async fn a_dry_run_does_not_hide_the_last_sync() {
    let (session, (_company, settings)) = (open(config(Storage::Memory)).await, stand_in::start(3).await);
    session.set_source(settings).await.unwrap();
    let jobs = async || {
        let source = session.source("hq").await.unwrap().unwrap();
        [source.last_sync, source.last_job].map(|job| job.map(|job| job.id))
    };
    let tried = sync(&session, DRY).await.id;
    assert_eq!(jobs().await, [None, Some(tried)]);
    let synced = sync(&session, PLAIN).await.id;
    assert_eq!(jobs().await, [Some(synced.clone()), Some(synced.clone())]);
    let tried = sync(&session, DRY).await.id;
    assert_eq!(jobs().await, [Some(synced), Some(tried)]);
}

#[tokio::test]
async fn a_sync_that_a_stop_cut_off_has_failed() {
    let folder = tempfile::tempdir().unwrap();
    let config = config(Storage::Directory(folder.path().into()));
    let (session, (company, settings)) = (open(config.clone()).await, stand_in::start(3).await);
    session.set_source(settings).await.unwrap();
    let succeeded = sync(&session, PLAIN).await.finished_at;
    let _stalled = company.lock().await;
    session.start_sync("hq", PLAIN).await.unwrap();
    run_schedule(&session).await;
    assert_eq!(health(&session).await, (succeeded, 0, false), "it is still running");

    let session = restart(session, &config).await;
    assert_eq!(health(&session).await, (succeeded, 0, true));
    run_schedule(&session).await;
    delete_jobs(&session).await;
    assert_eq!(health(&session).await, (succeeded, 0, true));
}

#[tokio::test]
async fn a_removed_source_takes_its_health_along() {
    let (session, (company, settings)) = (open(config(Storage::Memory)).await, stand_in::start(3).await);
    session.set_source(settings.clone()).await.unwrap();
    sync(&session, PLAIN).await;
    let stalled = company.lock().await;
    let job = session.start_sync("hq", PLAIN).await.unwrap();
    session.remove_source("hq").await.unwrap();
    assert_eq!(session.engine().source_stats().await.unwrap(), []);

    session.set_source(settings).await.unwrap();
    drop(stalled);
    session.finished_job(&job.id).await.unwrap();
    assert_eq!(health(&session).await, (None, 0, false));
}

#[tokio::test]
async fn a_source_that_was_stored_without_its_health_is_judged_by_its_last_job() {
    for (options, error, has_succeeded, failed) in
        [(PLAIN, 0, true, false), (DRY, 0, false, false), (PLAIN, 60020, false, true)]
    {
        let (session, (company, settings)) = (open(config(Storage::Memory)).await, stand_in::start(3).await);
        session.set_source(settings).await.unwrap();
        company.lock().await.error = error;
        let ended = sync(&session, options).await.finished_at;
        let without_health = |mut source: Option<Value>| {
            source.as_mut().unwrap().as_object_mut().unwrap().remove("health").unwrap();
            Ok(source)
        };
        session.0.caller.tenant.entries(Table::Sources).update("hq", without_health).await.unwrap();

        let expected = (ended.filter(|_| has_succeeded), 0, failed);
        wait(&session, DAY);
        assert_eq!(health(&session).await, expected);
        sync(&session, DRY).await;
        assert_eq!(health(&session).await, expected);
    }
}
