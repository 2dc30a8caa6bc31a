//! An import is one write.

use crate::support::*;
use orgline_core::{Code, NodeType};
use orgline_engine::{
    Clock, Document, ImportFailure, ImportOptions, Imported, JobState, Scope, Session, Storage, WriteOptions,
};
use parking_lot::Mutex;
use serde_json::json;
use std::sync::Arc;

const STAFF: &str = "id,name,unit,manager\nbo,Bo,sales,ada\nada,Ada,acme/Legal,\n";
const FAULTY: &str = "id,name,unit,manager\nbo,Bo,sales,Nobody\nada,Ada,legal,Nemo\n";

fn file(text: &str) -> Document {
    Document::File(text.into())
}

fn skipping() -> ImportOptions {
    let mut options = ImportOptions::default();
    options.skip_problems = true;
    options
}

async fn import(
    session: &Session,
    text: &str,
    how: ImportOptions,
    write: WriteOptions,
) -> Result<Imported, ImportFailure> {
    session.import(file(text), how, write, Arc::new(|_, _| {})).await
}

async fn founded() -> Session {
    let session = open(&Storage::Memory).await;
    write(&session, company()).await;
    session
}

#[tokio::test]
async fn it_is_one_commit_that_can_be_previewed_and_reverted() {
    let session = founded().await;
    let preview =
        import(&session, STAFF, ImportOptions::default(), options(|write| write.dry_run = true)).await.unwrap();
    assert_eq!((headcount(&preview.outcome.after, "acme"), session.head().revision), (2, 1));

    let seen = Arc::new(Mutex::new((0, None)));
    let progress = Arc::new({
        let seen = seen.clone();
        move |done, total| *seen.lock() = (done, total)
    });
    let real = session.import(file(STAFF), ImportOptions::default(), WriteOptions::default(), progress).await.unwrap();
    assert_eq!((real.outcome.revision, real.report.people.created), (2, 2));
    assert_eq!(real.report, preview.report);
    let (done, total) = *seen.lock();
    assert_eq!(Some(done), total);

    let again = import(&session, STAFF, ImportOptions::default(), WriteOptions::default()).await.unwrap();
    assert!(again.outcome.commit.is_none());
    assert_eq!(again.report.people.unchanged, 2);
    session.revert(2, WriteOptions::default()).await.unwrap();
    assert_eq!(headcount(&session.view(), "acme"), 0);
}

#[tokio::test]
async fn problems_refuse_it_unless_they_are_skipped() {
    let session = founded().await;
    let failure = import(&session, FAULTY, ImportOptions::default(), WriteOptions::default()).await.err().unwrap();
    assert_eq!((failure.refusal.code, session.head().revision), (Code::NotFound, 1));
    assert_eq!(failure.report.map(|report| (report.problems.len(), report.mapping.len())), Some((2, 4)));

    let skipped = import(&session, FAULTY, skipping(), WriteOptions::default()).await.unwrap();
    assert_eq!((skipped.report.problems.len(), headcount(&session.view(), "acme")), (2, 2));
}

#[tokio::test]
async fn a_retry_gets_the_first_report() {
    let session = founded().await;
    let first = import(&session, FAULTY, skipping(), keyed("k")).await.unwrap();
    write(&session, [rename("bo", "Robert")]).await;
    let retry = import(&session, FAULTY, skipping(), keyed("k")).await.unwrap();
    assert_eq!((retry.outcome.revision, &retry.report), (2, &first.report));
    assert_eq!(name_of(&session.view(), "bo"), "Robert");
    assert_eq!(import(&session, STAFF, skipping(), keyed("k")).await.err().unwrap().refusal.code, Code::Conflict);
}

#[tokio::test]
async fn a_job_keeps_its_report_whether_or_not_it_fails() {
    let session = founded().await;
    for (text, state, revision, problems) in
        [(FAULTY, JobState::Failed, None, 2), (STAFF, JobState::Succeeded, Some(2), 0)]
    {
        let started =
            session.start_import(file(text), ImportOptions::default(), WriteOptions::default()).await.unwrap();
        let job = session.finished_job(&started.id).await.unwrap();
        assert_eq!((job.state, job.revision, job.report.unwrap().problems.len()), (state, revision, problems));
    }
}

#[tokio::test]
async fn it_needs_the_scopes_of_what_it_changes_even_when_skipping() {
    let operator = founded().await;
    let role = json!({ "format": "orgline", "people": [{ "id": "a", "name": "A" }], "groups": [{ "name": "R", "kind": "ROLE" }] });
    for scope in [Scope::Read, Scope::Write] {
        let session = holder_of(&operator, &[scope]).await;
        let refused =
            session.import(Document::Json(role.clone()), skipping(), WriteOptions::default(), Arc::new(|_, _| {}));
        assert_eq!(refused.await.err().unwrap().refusal.code, Code::Forbidden);
    }
    assert_eq!(operator.view().find(NodeType::Person, "a"), None);
}

#[tokio::test]
async fn asking_for_mail_without_a_server_is_refused() {
    let (session, mut how) = (founded().await, ImportOptions::default());
    how.send_mail = true;
    let failure = import(&session, STAFF, how, WriteOptions::default()).await.err().unwrap();
    assert!(failure.refusal.message.contains("--smtp-url"));
}

#[tokio::test]
async fn a_full_import_is_one_commit_that_a_guard_can_stop_and_a_revert_undoes() {
    let session = founded().await;
    let staff = |ids: std::ops::Range<u32>, unit: &str| -> String {
        ids.fold("id,name,unit\n".into(), |file: String, id| format!("{file}{id},Person {id},{unit}\n"))
    };
    import(&session, &staff(0..10, "sales"), ImportOptions::default(), WriteOptions::default()).await.unwrap();
    let exported = || orgline_engine::export_tree(&session.view(), None).unwrap();
    let (before, mut how) = (exported(), skipping());
    how.full = true;

    let failure = import(&session, &staff(3..11, "legal"), how.clone(), WriteOptions::default()).await.err().unwrap();
    assert_eq!((failure.refusal.code, session.head().revision), (Code::Limit, 2));
    assert!(failure.refusal.message.contains("3 of 10 people"), "{failure}");
    assert_eq!(Vec::from_iter(failure.report.unwrap().leavers.into_iter().map(|leaver| leaver.id)), ["0", "1", "2"]);

    how.allow_mass_change = true;
    let Imported { outcome, report, .. } =
        import(&session, &staff(3..11, "legal"), how, WriteOptions::default()).await.unwrap();
    assert_eq!((outcome.revision, report.joiner_count, report.mover_count, report.leaver_count), (3, 1, 7, 3));
    assert_eq!((report.people.disabled, report.units.disabled), (3, 1));
    session.revert(3, WriteOptions::default()).await.unwrap();
    assert_eq!(exported(), before);
}

#[tokio::test]
async fn one_that_is_large_enough_for_a_second_thread_is_stored_whole() {
    let folder = tempfile::tempdir().unwrap();
    let storage = Storage::Directory(folder.path().into());
    let session = open(&storage).await;
    write(&session, company()).await;
    let rows = (0..7_000).map(|number| format!("p{number},Person {number},sales,p{}\n", number / 8));
    let staff = format!("id,name,unit,manager\n{}", String::from_iter(rows));

    let imported = import(&session, &staff, ImportOptions::default(), because("January")).await.unwrap();
    assert_eq!(headcount(&imported.outcome.after, "acme"), 7_000);

    let session = restart(session, &storage).await;
    assert_eq!((session.head().revision, headcount(&session.view(), "acme")), (2, 7_000));
    let again = import(&session, &staff, ImportOptions::default(), WriteOptions::default()).await.unwrap();
    assert!(again.outcome.commit.is_none());
}

#[tokio::test]
async fn a_termination_date_is_compared_with_the_engines_clock() {
    const NOON_ON_15_JUNE_2020: i64 = 1_592_222_400_000_000;
    let mut config = config(&Storage::Memory);
    config.clock = Clock::frozen(NOON_ON_15_JUNE_2020);
    let session = open_with(config).await;
    let staff = "id,name,unit,termination date\nada,Ada,Sales,2020-06-14\nbo,Bo,Sales,2020-06-15\n";

    let after = import(&session, staff, ImportOptions::default(), WriteOptions::default()).await.unwrap().outcome.after;

    assert_eq!(["ada", "bo"].map(|id| after.is_disabled(person(&after, id))), [true, false]);
}
