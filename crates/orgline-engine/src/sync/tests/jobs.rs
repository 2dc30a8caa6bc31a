//! Syncs as jobs, on request and on a schedule.

use super::{assert_failed, config, open, stand_in, sync};
use crate::{
    DEFAULT_TENANT, JobState, Scope, SourceSettings, Storage, SyncOptions, WriteOptions,
    sync::{schedule::start_due, source::MINUTE},
};
use futures_util::future::join_all;
use orgline_core::{Code, Command, Diff, NodeType};

const PLAIN: SyncOptions = SyncOptions { dry_run: false, allow_mass_change: false };

#[tokio::test]
async fn a_dry_run_shows_what_a_sync_then_commits_once() {
    let (session, (company, settings)) = (open(config(Storage::Memory)).await, stand_in::start(10).await);
    session.set_source(settings).await.unwrap();
    let preview = sync(&session, SyncOptions { dry_run: true, ..PLAIN }).await;
    let (before, after) = preview.change.unwrap();
    assert_eq!((Diff::between(before, after).added().total(), session.head().revision), (11, 0));

    let job = sync(&session, PLAIN).await;
    assert_eq!((job.state, job.revision, job.done, job.total), (JobState::Succeeded, Some(1), 11, Some(11)));
    assert_eq!(job.report, preview.report);
    let commit = session.commit(1).await.unwrap().unwrap();
    assert_eq!((&*commit.actor, &*commit.command), ("source:hq", "sync"));

    let again = sync(&session, PLAIN).await;
    assert_eq!((again.report.unwrap().people.unchanged, session.head().revision), (10, 1));
    assert_eq!(session.sources().await.unwrap()[0].last_job.as_ref().unwrap().id, again.id);
    assert_eq!(company.lock().await.tokens_given, 1);
}

#[tokio::test]
async fn someone_who_was_removed_and_synced_again_is_erased_with_both_records() {
    let (session, (_company, settings)) = (open(config(Storage::Memory)).await, stand_in::start(10).await);
    session.set_source(settings).await.unwrap();
    sync(&session, PLAIN).await;
    session.write([Command::RemovePerson { id: "p3".into() }], WriteOptions::default()).await.unwrap();
    sync(&session, PLAIN).await;
    let view = session.view();
    let id = view.profile(view.find_by_source(NodeType::Person, "hq", "p3").unwrap()).unwrap().id().to_owned();

    let erased = session.erase_person(&id, WriteOptions::default()).await.unwrap();
    assert_eq!(erased.erasure.unwrap().records().len(), 2);
    assert_eq!(session.view_at(1).unwrap().unwrap().find(NodeType::Person, "p3"), None);
    assert_eq!(sync(&session, PLAIN).await.revision, None);
}

#[tokio::test]
async fn an_empty_failed_or_shrunken_pull_fails_the_job_and_touches_nobody() {
    let (session, (company, settings)) = (open(config(Storage::Memory)).await, stand_in::start(10).await);
    session.set_source(settings).await.unwrap();
    sync(&session, PLAIN).await;
    for (people, error, words) in [(0, 0, "lists no people"), (0, 60020, "trusted IPs"), (7, 0, "allowMassChange")] {
        *company.lock().await = stand_in::Company { people, error, ..Default::default() };
        assert_failed(&sync(&session, PLAIN).await, words);
        assert_eq!(session.head().revision, 1);
    }
    assert_eq!(sync(&session, SyncOptions { allow_mass_change: true, ..PLAIN }).await.revision, Some(2));
}

#[tokio::test]
async fn no_sync_brings_back_an_erased_person() {
    let (session, (_company, settings)) = (open(config(Storage::Memory)).await, stand_in::start(3).await);
    session.set_source(settings).await.unwrap();
    sync(&session, PLAIN).await;
    session.erase_person("p1", WriteOptions::default()).await.unwrap();
    assert_eq!(sync(&session, PLAIN).await.report.unwrap().problems, []);
    assert_eq!((session.view().find(NodeType::Person, "p1"), session.head().revision), (None, 2));
}

#[tokio::test]
async fn a_source_runs_one_job_at_a_time_and_removing_it_stops_that_job() {
    let (session, (company, settings)) = (open(config(Storage::Memory)).await, stand_in::start(3).await);
    session.set_source(settings).await.unwrap();
    let stalled = company.lock().await;
    let starts = join_all([(); 4].map(|()| session.start_sync("hq", PLAIN))).await;
    let (started, refused): (Vec<_>, Vec<_>) = starts.into_iter().partition(Result::is_ok);
    assert_eq!(refused.into_iter().map(|start| start.err().unwrap().code).collect::<Vec<_>>(), [Code::Conflict; 3]);
    let id = &started[0].as_ref().unwrap().id;
    assert!(session.start_sync("hq", PLAIN).await.err().unwrap().message.contains(id));

    assert_eq!((session.remove_source("hq").await, session.remove_source("hq").await), (Ok(true), Ok(false)));
    drop(stalled);
    assert_failed(&session.finished_job(id).await.unwrap(), "removed");
    assert_eq!((session.head().revision, session.sources().await.unwrap().len()), (0, 0));
}

#[tokio::test]
async fn of_all_who_find_a_sync_due_one_starts_it() {
    let (session, (company, mut settings)) = (open(config(Storage::Memory)).await, stand_in::start(3).await);
    let (engine, start) = (session.engine(), session.engine().now());
    let started_at = async |minutes: i64| {
        engine.parts.context.config.clock.set(start + minutes * MINUTE);
        let jobs = join_all([(); 3].map(|()| start_due(&engine.parts.access, &engine.parts.syncs, DEFAULT_TENANT)))
            .await
            .into_iter()
            .flat_map(Result::unwrap);
        join_all(jobs.map(async |job| session.finished_job(&job.id).await.unwrap())).await.len()
    };
    settings.every_minutes = Some(30);
    assert_eq!(session.set_source(settings.clone()).await.unwrap().next_sync, Some(start + 30 * MINUTE));
    assert_eq!([started_at(29).await, started_at(30).await, started_at(59).await], [0, 1, 0]);
    assert_eq!([started_at(600).await, started_at(601).await], [1, 0], "missed turns are not made up");

    settings.enabled = false;
    assert_eq!(session.set_source(settings).await.unwrap().next_sync, None);
    assert_eq!((started_at(9000).await, company.lock().await.pulls), (0, 2));
    assert_eq!(session.start_sync("hq", PLAIN).await.err().unwrap().code, Code::Invalid);
    assert_eq!(sync(&session, SyncOptions { dry_run: true, ..PLAIN }).await.state, JobState::Succeeded);
}

#[tokio::test]
async fn only_the_operator_reaches_sources_and_tenants_share_none() {
    let (session, (_company, settings)) = (open(config(Storage::Memory)).await, stand_in::start(3).await);
    session.set_source(settings.clone()).await.unwrap();
    let job = sync(&session, PLAIN).await;
    let token = session.create_token("admin", &[Scope::Admin], None).await.unwrap();
    let admin = session.engine().authenticate(&token.secret, None).await.unwrap();
    let refusals = [
        admin.set_source(settings).await.err(),
        admin.sources().await.err(),
        admin.source("hq").await.err(),
        admin.remove_source("hq").await.err(),
        admin.start_sync("hq", PLAIN).await.err(),
    ];
    assert_eq!(refusals.map(|refusal| refusal.unwrap().code), [Code::Forbidden; 5]);
    assert!(admin.job(&job.id).await.ok().flatten().is_none());

    session.create_tenant("other").await.unwrap();
    let other = session.engine().operator("other").await.unwrap();
    assert_eq!(other.start_sync("hq", PLAIN).await.err().unwrap().code, Code::NotFound);
}

#[tokio::test]
async fn bad_settings_are_refused_and_not_stored() {
    let (session, (_company, good)) = (open(config(Storage::Memory)).await, stand_in::start(3).await);
    let mut without_secret = good.clone();
    *without_secret.provider.secret_mut() = "".into();
    let cases = [
        (SourceSettings { id: " ".into(), ..good.clone() }, Code::Invalid),
        (SourceSettings { id: "a\0b".into(), ..good.clone() }, Code::Invalid),
        (SourceSettings { every_minutes: Some(0), ..good.clone() }, Code::Invalid),
        (SourceSettings { under: Some("nowhere".into()), ..good }, Code::NotFound),
        (without_secret, Code::Invalid),
    ];
    for (settings, code) in cases {
        assert_eq!(session.set_source(settings).await.err().unwrap().code, code);
    }
    assert!(session.sources().await.unwrap().is_empty());
}
