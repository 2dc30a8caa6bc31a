//! Plans from files, in backups and under erasure.

use crate::support::{planning::*, *};
use orgline_core::{Code, Command, Field, Fields, Input, Parent, Time};
use orgline_engine::{
    Clock, Document, ExportFormat, ImportFailure, ImportOptions, Imported, PlanState, Session, Storage, WriteOptions,
    export,
};
use std::{io::Cursor, sync::Arc};

on_both_logs!(a_backup_holds_plans_and_expiries_and_a_cut_one_runs_nothing_again);

const MARCH: &str = "id,name,unit,manager\n1,Ann,Sales,\n2,Bob,Sales,1\n3,Cy,Sales,2\n4,Di,Legal,1\n5,Ed,Legal,4\n";
/// Bob has left, Ed moves to a new unit, and Flo joins.
const APRIL: &str = "id,name,unit,manager\n1,Ann,Sales,\n3,Cy,Sales,1\n4,Di,Legal,1\n5,Ed,Tax,4\n6,Flo,Tax,5\n";

async fn import(
    session: &Session,
    file: &str,
    plan: Option<&str>,
    day: Option<Time>,
) -> Result<Imported, ImportFailure> {
    let mut how = ImportOptions::default();
    (how.full, how.plan) = (true, plan.map(Into::into));
    let write = options(|options| options.effective_at = day.map(|day| day * DAY));
    session.import(Document::File(file.into()), how, write, Arc::new(|_, _| {})).await
}

#[tokio::test]
async fn a_full_file_becomes_a_plan_that_leaves_everyone_as_the_file_has_them() {
    let session = open_on(&Storage::Memory, &Clock::frozen(DAY)).await;
    import(&session, MARCH, None, None).await.unwrap();
    let Imported { outcome, report, .. } = import(&session, APRIL, Some("April"), None).await.unwrap();
    assert_eq!((outcome.commit.is_none(), report.leaver_count, session.head().revision), (true, 1, 1));

    // These take the number, and the ordinary id, that the plan's unit had.
    let spare = || Command::CreateUnit { id: None, parent: Parent::None, fields: Fields::named("Spare") };
    write(&session, [spare(), spare(), spare()]).await;
    session.apply_plan(&report.plan.unwrap(), WriteOptions::default()).await.unwrap();
    assert!(session.view().is_disabled(person(&session.view(), "2")));
    let again = import(&session, APRIL, None, None).await.unwrap().report;
    assert_eq!((again.people.unchanged, again.total().created, again.units.disabled), (5, 0, 3));
}

#[tokio::test]
async fn a_second_file_replaces_the_plan_and_a_later_one_builds_on_it() {
    let clock = Clock::frozen(DAY);
    let session = open_on(&Storage::Memory, &clock).await;
    import(&session, MARCH, None, None).await.unwrap();
    let april = import(&session, APRIL, Some("April"), Some(30)).await.unwrap().report.plan.unwrap();
    import(&session, APRIL, Some("April"), None).await.unwrap();
    assert_eq!((plan_ids(&session).await.len(), plan(&session, &april).await.scheduled_at), (1, Some(30 * DAY)));

    let corrected = APRIL.replace("Flo", "Florence");
    let report = import(&session, &corrected, Some("April"), None).await.unwrap().report;
    assert_eq!((report.plan, &*report.warnings.last().unwrap().code), (Some(april.clone()), "UNSCHEDULED"));
    session.schedule_plan(&april, Some(30 * DAY)).await.unwrap();
    let may = format!("{corrected}7,Gus,Tax,6\n");
    let report = import(&session, &may, Some("May"), Some(60)).await.unwrap().report;
    assert_eq!((report.joiner_count, report.leaver_count, report.units.created), (1, 0, 0));

    draft(&session, "Mine", []).await;
    for (file, name, day, code) in [
        (APRIL, "Mine", None, Code::AlreadyExists),
        (APRIL, "Past", Some(1), Code::Invalid),
        ("id,name,unit\n1,Ann,Sales\n", "Cull", None, Code::Limit),
    ] {
        assert_eq!(import(&session, file, Some(name), day).await.err().unwrap().refusal.code, code);
    }
    assert_eq!(plan_ids(&session).await.len(), 3);
    clock.set(60 * DAY);
    assert!(import(&session, &may, None, None).await.unwrap().outcome.commit.is_none());
    assert_eq!(story(&session).await, ["applyPlan operator 30 60", "applyPlan operator 60 60"]);
}

async fn a_backup_holds_plans_and_expiries_and_a_cut_one_runs_nothing_again(storage: Storage) {
    let (source, clock) = staffed(&Storage::Memory).await;
    schedule(&source, "regretted", 2, [hire("cy", "sales")]).await;
    schedule(&source, "early", 8, [hire("di", "sales")]).await;
    clock.set(2 * DAY);
    write(&source, [join("ann", "legal").until(Some(7 * DAY))]).await;
    schedule(&source, "late", 9, [hire("ed", "sales")]).await;
    let backup = backup_of(&source).await;
    let states = async |session: &Session| {
        Vec::from_iter(session.plans(&session.view()).await.unwrap().iter().map(|it| (it.id.clone(), it.state)))
    };

    let cut = open_on(&Storage::Memory, &clock).await;
    cut.restore(Cursor::new(backup.clone()), Some(1)).await.unwrap();
    let expected = [("early", PlanState::Scheduled), ("regretted", PlanState::Draft), ("late", PlanState::Draft)];
    assert_eq!((states(&cut).await, cut.head().revision), (expected.map(|(id, state)| (id.into(), state)).into(), 1));

    let whole = open_on(&storage, &clock).await;
    whole.restore(Cursor::new(backup), None).await.unwrap();
    assert_eq!(states(&whole).await, states(&source).await);
    clock.set(9 * DAY);
    for session in [&whole, &source] {
        outcome(session, "late").await;
    }
    let [restored, original] =
        [&whole, &source].map(|session| export(&session.view(), ExportFormat::Json, None).unwrap());
    assert_eq!((restored, whole.head().revision), (original, 6));
}

const SECRETS: [&str; 4] = ["zquill", "Zephyrine", "quill@home.example", "+44 7700 900123"];

fn zephyrine() -> Command {
    let fields = Fields::named("Zephyrine Quill").with(Field::Email, Input::Text(SECRETS[2].into()));
    Command::CreatePerson { id: Some("zquill".into()), unit: Some("sales".into()), job_title: None, fields }
}

async fn plan_around_her(session: &Session, first: Vec<Command>) {
    let mobile = Fields::default().with(Field::Mobile, Input::Text(SECRETS[3].into()));
    let both = Command::AddMembers {
        unit: "legal".into(),
        people: vec!["zquill".into(), "ann".into()],
        job_title: None,
        chief: None,
    };
    let changes = first.into_iter().chain([Command::UpdatePerson { id: "zquill".into(), fields: mobile }, both]);
    session.create_plan(Some("move"), "Zephyrine Quill moves", changes).await.unwrap();
    session.schedule_plan("move", Some(9 * DAY)).await.unwrap();
}

async fn assert_only_ann_moves(session: &Session, clock: &Clock, folder: &std::path::Path) {
    let (stored, kept) = ([bytes_in(folder), backup_of(session).await].concat(), plan(session, "move").await);
    assert_eq!(SECRETS.map(|secret| position_of(&stored, secret)), [None; 4]);
    assert_eq!((&*kept.name, kept.state, kept.changes().len()), ("[erased]", PlanState::Scheduled, 1));
    clock.set(9 * DAY);
    assert_eq!((outcome(session, "move").await.state, headcount(&session.view(), "legal")), (PlanState::Applied, 1));
}

#[tokio::test]
async fn an_erasure_reaches_every_plan_and_the_rest_of_each_still_runs() {
    let folder = tempfile::tempdir().unwrap();
    let (session, clock) = staffed(&Storage::Directory(folder.path().into())).await;
    schedule(&session, "applied", 2, [zephyrine()]).await;
    schedule(
        &session,
        "failed",
        3,
        [rename("zquill", "Zephyrine Q"), transfer("zquill", "sales", "legal"), transfer("bob", "sales", "acme")],
    )
    .await;
    schedule(&session, "spoiler", 2, [transfer("zquill", "sales", "acme"), transfer("bob", "sales", "acme")]).await;
    clock.set(3 * DAY);
    assert_eq!(outcome(&session, "failed").await.state, PlanState::Failed);
    plan_around_her(&session, Vec::new()).await;

    session.erase_person("zquill", WriteOptions::default()).await.unwrap();
    assert_eq!(problems(&session, "failed").await, [(None, Code::Invalid), (Some(0), Code::Invalid)]);
    assert_only_ann_moves(&session, &clock, folder.path()).await;
}

#[tokio::test]
async fn a_hire_who_never_starts_is_erased_from_the_plans() {
    let folder = tempfile::tempdir().unwrap();
    let (session, clock) = staffed(&Storage::Directory(folder.path().into())).await;
    plan_around_her(&session, vec![zephyrine()]).await;
    let ids = |ids: &[&str]| ids.iter().map(|&id| id.into()).collect();
    let refused = refusal(session.erase_people(ids(&["zquill", "nobody"]), WriteOptions::default()).await);
    assert_eq!((refused.code, refused.index), (Code::NotFound, Some(1)));
    let tried = session.erase_person("zquill", options(|options| options.dry_run = true)).await.unwrap();
    assert_eq!((&*tried.warnings()[0].code, plan(&session, "move").await.changes().len()), ("ONLY_PLANNED", 3));

    let written = session.erase_people(ids(&["zquill", "bob"]), WriteOptions::default()).await.unwrap();
    assert_eq!(written.erasure.unwrap().records().len(), 1);
    assert_only_ann_moves(&session, &clock, folder.path()).await;
}

#[tokio::test]
async fn an_id_of_a_leaver_and_of_a_planned_newcomer_erases_neither_unasked() {
    let (session, _) = staffed(&Storage::Memory).await;
    write(&session, [hire("zquill", "sales"), Command::RemovePerson { id: "zquill".into() }]).await;
    draft(&session, "hire", [zephyrine()]).await;
    assert_eq!(code(session.erase_person("zquill", WriteOptions::default()).await), Code::Ambiguous);

    session.remove_plan("hire").await.unwrap();
    session.erase_person("zquill", WriteOptions::default()).await.unwrap();
    draft(&session, "hire", [zephyrine()]).await;
    let again = session.erase_people(vec!["zquill".into()], options(|options| options.dry_run = true)).await.unwrap();
    assert!(again.warnings().iter().any(|warning| warning.code == "REUSED_ID"));
}
