//! Drafting, reading, scheduling and applying plans.

use crate::support::{planning::*, *};
use orgline_core::{Code, Command, Diff, Field, Fields, GroupKind, Input, NodeRef, NodeType};
use orgline_engine::{PlanEdit, PlanState, Scope, Session, Storage, WriteOptions};

on_both_logs!(
    a_plan_is_unseen_follows_the_present_and_outlasts_a_restart,
    an_applied_plan_is_one_commit_that_a_retry_repeats_and_a_revert_undoes,
    scheduled_plans_build_on_each_other_and_a_later_loop_is_found_today,
    callers_see_and_change_only_the_plans_that_they_could_apply,
);

fn edit(change: impl FnOnce(&mut PlanEdit)) -> PlanEdit {
    let mut edit = PlanEdit::default();
    change(&mut edit);
    edit
}

async fn a_plan_is_unseen_follows_the_present_and_outlasts_a_restart(storage: Storage) {
    let (session, _) = staffed(&storage).await;
    let made = draft(
        &session,
        "reorg",
        [unit("north", Some("sales")), transfer("ann", "sales", "north"), transfer("bob", "sales", "legal")],
    )
    .await;
    assert_eq!((made.state, &*made.author, session.head().revision), (PlanState::Draft, "operator", 1));
    assert_eq!(
        (headcount(made.diff().unwrap().after(), "north"), session.view().find(NodeType::Unit, "north")),
        (1, None)
    );

    write(&session, [hire("cy", "legal"), Command::RemovePerson { id: "ann".into() }]).await;
    let session = restart(session, &storage).await;
    let reorg = plan(&session, "reorg").await;
    let problem = &reorg.problems().unwrap()[0];
    assert_eq!((problem.index, &*problem.message), (Some(1), "there is no person ann"));
    assert_eq!(headcount(reorg.diff().unwrap().after(), "legal"), 2);
    assert_eq!(refusal(session.apply_plan("reorg", WriteOptions::default()).await).index, Some(1));
    assert_eq!(session.head().revision, 2);

    let mended = session
        .update_plan("reorg", edit(|edit| (edit.drop, edit.add) = (vec![1], vec![join("cy", "north").into()])))
        .await;
    assert_eq!((mended.unwrap().changes().len(), problems(&session, "reorg").await), (3, vec![]));
    assert_eq!(
        [session.remove_plan("reorg").await.unwrap().0, session.remove_plan("reorg").await.unwrap().0],
        [true, false]
    );
}

async fn an_applied_plan_is_one_commit_that_a_retry_repeats_and_a_revert_undoes(storage: Storage) {
    let (session, _) = staffed(&storage).await;
    let before = session.view();
    draft(&session, "reorg", [move_unit("legal", "sales"), hire("cy", "legal")]).await;
    let tried = session.apply_plan("reorg", options(|options| options.dry_run = true)).await.unwrap();
    assert!(has(&tried.after, "cy") && plan(&session, "reorg").await.state == PlanState::Draft);

    let apply = || session.apply_plan("reorg", keyed("once"));
    let (first, retry, rival) = tokio::join!(apply(), apply(), session.apply_plan("reorg", WriteOptions::default()));
    let revisions: Vec<_> =
        [first, retry, rival].map(|written| written.map(|it| it.revision).map_err(|it| it.code)).into();
    assert!(
        [[Ok(2), Ok(2), Err(Code::Conflict)], [Err(Code::Conflict), Err(Code::Conflict), Ok(2)]]
            .contains(&revisions.try_into().unwrap())
    );
    let (applied, commit) = (plan(&session, "reorg").await, session.commit(2).await.unwrap().unwrap());
    assert_eq!(
        (applied.state, applied.revision, &*commit.command, commit.reason.as_deref()),
        (PlanState::Applied, Some(2), "applyPlan", Some("reorg"))
    );
    assert_eq!(code(session.schedule_plan("reorg", Some(9 * DAY)).await), Code::Conflict);

    session.revert(2, WriteOptions::default()).await.unwrap();
    assert!(Diff::between(before, session.view()).is_empty());
    assert_eq!(plan(&session, "reorg").await.diff().unwrap().added().total(), 1);
}

async fn scheduled_plans_build_on_each_other_and_a_later_loop_is_found_today(storage: Storage) {
    let (session, _) = staffed(&storage).await;
    write(&session, [join("ann", "legal").until(Some(20 * DAY))]).await;
    schedule(&session, "may", 30, [unit("north", Some("sales"))]).await;
    // As a draft it lacks the unit, and in its place it has it.
    schedule(&session, "june", 60, [hire("cy", "north"), move_unit("legal", "north")]).await;
    draft(&session, "july", [move_unit("sales", "legal")]).await;
    assert_eq!(problems(&session, "july").await, []);
    let refused = refusal(session.schedule_plan("july", Some(90 * DAY)).await);
    assert_eq!((refused.code, refused.index), (Code::Conflict, Some(0)), "{refused}");
    assert_eq!(plan(&session, "july").await.state, PlanState::Draft);

    let on_day = async |day| {
        let (view, warnings) = session.effective(&session.view(), day * DAY).await.unwrap();
        (headcount(&view, "legal"), view.find(NodeType::Unit, "north").is_some(), has(&view, "cy"), warnings.len())
    };
    assert_eq!(
        [on_day(19).await, on_day(20).await, on_day(30).await, on_day(60).await],
        [(1, false, false, 0), (0, false, false, 0), (0, true, false, 0), (0, true, true, 0)]
    );
    let upcoming = session.upcoming(&session.view(), 0, 9).await.unwrap();
    assert_eq!(
        Vec::from_iter(upcoming.iter().map(|it| (it.at / DAY, it.plan.is_some()))),
        [(20, false), (30, true), (60, true)]
    );
    assert_eq!(session.upcoming(&session.view(), 1, 1).await.unwrap()[0].summary, "The plan \"may\" is applied");

    // Put before June, it is June that would close the loop, and none of June would happen.
    let july = session.schedule_plan("july", Some(45 * DAY)).await.unwrap();
    assert!(july.broken_plans[0].message.starts_with("plan june would fail"), "{:?}", july.broken_plans);
    assert_eq!(
        (problems(&session, "june").await, on_day(60).await),
        (vec![(Some(1), Code::Cycle)], (2, true, false, 1))
    );
    let edited = session.update_plan("july", edit(|edit| edit.add = vec![rename("ann", "Ann").into()])).await.unwrap();
    assert_eq!((edited.state, edited.scheduled_at, problems(&session, "june").await), (PlanState::Draft, None, vec![]));
    let renamed = session.update_plan("may", edit(|edit| edit.name = Some("May".into()))).await.unwrap();
    assert_eq!(renamed.state, PlanState::Scheduled);
    assert_eq!(session.remove_plan("may").await.unwrap().1.len(), 1);
}

async fn callers_see_and_change_only_the_plans_that_they_could_apply(storage: Storage) {
    let (operator, _) = staffed(&storage).await;
    schedule(&operator, "secret", 10, [grant("ann", "payroll"), hire("spy", "legal"), move_unit("legal", "sales")])
        .await;
    schedule(&operator, "hire", 20, [hire("cy", "legal")]).await;
    draft(&operator, "empty", []).await;
    write(&operator, [grant("bob", "books").until(Some(5 * DAY))]).await;
    let holder = async |scope| holder_of(&operator, &[scope]).await;
    let [reader, writer, policy, auditor] = [
        holder(Scope::Read).await,
        holder(Scope::Write).await,
        holder(Scope::Policy).await,
        holder(Scope::Audit).await,
    ];
    let seen = async |session: &Session| {
        (plan_ids(session).await.join(" "), session.upcoming(&session.view(), 0, 9).await.unwrap().len())
    };
    assert_eq!(
        [seen(&reader).await, seen(&writer).await, seen(&policy).await, seen(&auditor).await],
        [("".into(), 1), ("hire empty".into(), 2), ("empty".into(), 1), ("secret hire empty".into(), 3)]
    );
    let spy_in_hire = async |session| has(plan(session, "hire").await.diff().unwrap().after(), "spy");
    assert_eq!([spy_in_hire(&writer).await, spy_in_hire(&auditor).await], [false, true]);
    assert!(plan(&writer, "hire").await.diff().unwrap().after().past().is_err());
    assert_eq!(code(writer.effective(&writer.view(), 30 * DAY).await), Code::Forbidden);

    for (session, expected) in [(&reader, Code::Forbidden), (&auditor, Code::Forbidden), (&writer, Code::NotFound)] {
        assert_eq!(code(session.apply_plan("secret", WriteOptions::default()).await), expected);
        assert_eq!(code(session.schedule_plan("secret", None).await), expected);
        assert_eq!(code(session.update_plan("secret", PlanEdit::default()).await), expected);
    }
    assert!(!writer.remove_plan("secret").await.unwrap().0);
    let looking_writer = holder_of(&operator, &[Scope::Write, Scope::Audit]).await;
    assert_eq!(code(looking_writer.remove_plan("secret").await), Code::Forbidden);
    let refused = refusal(writer.create_plan(None, "more", [hire("di", "sales"), grant("di", "books")]).await);
    assert_eq!((refused.code, refused.index), (Code::Forbidden, Some(1)));

    draft(&writer, "loop", [move_unit("sales", "legal")]).await;
    let refused = refusal(writer.schedule_plan("loop", Some(30 * DAY)).await);
    assert!(refused.message.ends_with("an earlier plan, which this token may not see, is in its way"), "{refused}");
    writer.apply_plan("hire", WriteOptions::default()).await.unwrap();
    assert_eq!(code(plan(&writer, "hire").await.diff()), Code::Forbidden);
}

#[tokio::test]
async fn a_generated_id_is_fixed_when_its_change_is_added() {
    let (session, _) = staffed(&Storage::Memory).await;
    let nameless = || Command::CreatePerson { id: None, unit: None, job_title: None, fields: Fields::named("New") };
    let made = draft(&session, "hire", [nameless()]).await;
    let id = made.changes()[0].command.hire().unwrap().0.to_owned();
    write(&session, [nameless(), nameless()]).await;
    session.update_plan("hire", edit(|edit| edit.add = vec![join(&id, "legal").into()])).await.unwrap();
    let applied = session.apply_plan("hire", WriteOptions::default()).await.unwrap();
    assert!(has(&applied.after, &id) && headcount(&applied.after, "legal") == 1);
}

#[tokio::test]
async fn a_draft_whose_until_passes_has_a_problem_with_no_commit_in_between() {
    let (session, clock) = staffed(&Storage::Memory).await;
    draft(&session, "cover", [join("ann", "legal").until(Some(5 * DAY))]).await;
    assert_eq!(problems(&session, "cover").await, []);
    assert_eq!(code(session.schedule_plan("cover", Some(5 * DAY)).await), Code::Conflict);
    clock.set(5 * DAY);
    assert_eq!(problems(&session, "cover").await, [(Some(0), Code::Invalid)]);
}

#[tokio::test]
async fn bad_input_and_limits_are_refused_by_name_and_store_nothing() {
    let (session, _) = staffed(&Storage::Memory).await;
    draft(&session, "kept", [rename("ann", "Ann")]).await;
    let set = |field, input| Command::UpdatePerson { id: "ann".into(), fields: Fields::default().with(field, input) };
    let create = async |id: &str, name: &str, commands: Vec<Command>| {
        refusal(session.create_plan(Some(id), name, commands).await)
    };
    let picture = set(Field::Avatar, Input::Text("x".repeat(60_000)));
    for (refused, code, cause) in [
        (create("kept", "Again", vec![]).await, Code::AlreadyExists, "plan kept already exists"),
        (create("", "Name", vec![]).await, Code::Invalid, "id must not be empty"),
        (create("new", " ", vec![]).await, Code::Invalid, "name must not be empty"),
        (create("new", &"n".repeat(1025), vec![]).await, Code::Limit, "at most 1024 bytes"),
        (create("new", "N", vec![rename("ann", "A"); 100_001]).await, Code::Limit, "may hold 100000 changes"),
        (create("new", "N", vec![picture; 600]).await, Code::Limit, "may take 32 MiB"),
        (create("new", "N", vec![set(Field::Order, Input::Number(f64::NAN))]).await, Code::Invalid, "not finite"),
        (
            refusal(session.update_plan("kept", edit(|edit| edit.drop = vec![1])).await),
            Code::Invalid,
            "has no change 1",
        ),
        (refusal(session.schedule_plan("kept", Some(DAY)).await), Code::Invalid, "is not in the future"),
        (refusal(session.schedule_plan("nothing", None).await), Code::NotFound, "there is no plan nothing"),
    ] {
        assert!(refused.code == code && refused.message.contains(cause), "{refused:?}");
    }
    assert_eq!((plan_ids(&session).await, plan(&session, "kept").await.changes().len()), (vec!["kept".into()], 1));
}

#[tokio::test]
async fn at_the_most_plans_an_applied_one_makes_room_and_no_other() {
    let (session, _) = staffed(&Storage::Memory).await;
    for number in 0..1_000 {
        draft(&session, &number.to_string(), []).await;
    }
    let refused = refusal(session.create_plan(None, "One more", [rename("ann", "A")]).await);
    assert!(refused.code == Code::Limit && refused.message.contains("1000 plans"), "{refused}");
    assert!(session.apply_plan("7", WriteOptions::default()).await.unwrap().commit.is_none());
    draft(&session, "next", []).await;
    let ids = plan_ids(&session).await;
    assert_eq!((ids.len(), ids.contains(&"7".into())), (1_000, false));
}

#[tokio::test]
async fn applying_a_plan_names_the_scheduled_one_that_it_breaks() {
    let (session, _) = staffed(&Storage::Memory).await;
    schedule(&session, "later", 9, [hire("cy", "sales")]).await;
    draft(&session, "now", [hire("cy", "legal")]).await;
    for dry_run in [true, false] {
        let warnings =
            session.apply_plan("now", options(|options| options.dry_run = dry_run)).await.unwrap().warnings();
        assert!(matches!(&warnings[..], [one] if one.message.starts_with("plan later would fail")), "{warnings:?}");
    }
}

#[tokio::test]
async fn an_unknown_group_hides_a_plan_from_writers_only_if_it_may_be_a_planned_role() {
    let (operator, _) = staffed(&Storage::Memory).await;
    let writer = holder_of(&operator, &[Scope::Write]).await;
    let listing = || Command::AddToGroup { group: "approvers".into(), entries: vec![NodeRef::person("ann")] };
    draft(&operator, "slip", [listing()]).await;
    let fields = Fields::named("Approvers").with(Field::Kind, Input::GroupKind(GroupKind::Role));
    draft(&operator, "role", [Command::CreateGroup { id: Some("approvers".into()), unit: None, fields }]).await;
    draft(&operator, "holders", [listing()]).await;
    assert_eq!(plan_ids(&writer).await, ["slip"]);
}

#[tokio::test]
async fn a_dry_run_names_the_scheduled_plans_that_the_write_would_harm() {
    let (session, _) = staffed(&Storage::Memory).await;
    let later = session.create_plan(Some("p1"), "Bob helps out", [join("bob", "legal")]).await.unwrap();
    session.schedule_plan(&later.id, Some(9 * DAY)).await.unwrap();
    let of_plans = |warnings: Vec<orgline_core::Warning>| {
        let named = warnings.into_iter().filter(|warning| warning.message.starts_with(r#"plan "Bob helps out" (p1) "#));
        named.map(|warning| warning.code).collect::<Vec<_>>()
    };
    let preview = async |command: Command| {
        of_plans(session.write([command], options(|options| options.dry_run = true)).await.unwrap().warnings())
    };
    let offboarding = |id: &str| Command::OffboardPerson { id: id.into(), successor: None };

    let merger = Command::MergeUnits { from: "legal".into(), into: "sales".into() };
    assert_eq!(preview(merger).await, ["PLAN_WOULD_FAIL"]);
    assert_eq!(preview(Command::MergePeople { from: "bob".into(), into: "ann".into() }).await, ["PLAN_WOULD_FAIL"]);
    assert_eq!(preview(offboarding("bob")).await, ["LINKS_DISABLED"]);
    assert_eq!(preview(offboarding("ann")).await, [""; 0]);

    draft(&session, "sooner", [offboarding("bob")]).await;
    let sooner = session.schedule_plan("sooner", Some(5 * DAY)).await.unwrap();
    assert_eq!(of_plans(sooner.broken_plans), ["LINKS_DISABLED"]);
    // It is no news now.
    assert_eq!(preview(offboarding("bob")).await, [""; 0]);
}
