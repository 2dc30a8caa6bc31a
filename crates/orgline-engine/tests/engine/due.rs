//! What is due happens once, in order, whatever the clock and the machines do.

use crate::support::{
    disk::{Failure, SimulatedDisk},
    planning::*,
    postgres::Postgres,
    *,
};
use futures_util::future::join_all;
use orgline_core::{Code, Command, NodeRef, Time};
use orgline_engine::{
    Clock, DEFAULT_TENANT, Engine, ExportFormat, Identity, PlanState, Resume, Scope, Session, Storage, WriteOptions,
    export,
};
use orgline_log::{Mode, RedbLog};
use std::sync::Arc;

on_both_logs!(
    a_plan_and_an_expiry_are_ordinary_commits_at_their_time,
    what_fell_due_during_downtime_is_committed_in_order_before_the_first_read,
    a_clock_that_steps_back_runs_nothing_twice_and_nothing_early,
    a_plan_with_problems_fails_whole_and_can_be_mended,
    a_plan_falls_with_its_schedulers_token_or_person,
);

async fn a_plan_and_an_expiry_are_ordinary_commits_at_their_time(storage: Storage) {
    let (session, clock) = staffed(&storage).await;
    write(&session, [grant("ann", "books").until(Some(5 * DAY))]).await;
    schedule(&session.acting_as("hr").unwrap(), "hire", 7, [hire("cy", "legal")]).await;
    let mut commits = session.watch_commits(Resume::default()).await.unwrap();

    clock.set(5 * DAY - 1);
    write(&session, [rename("bob", "Bob")]).await;
    assert!(next(&mut commits).await.unwrap().view.can(person(&session.view(), "ann"), "app", "books", None));
    clock.set(5 * DAY);
    assert!(!next(&mut commits).await.unwrap().view.can(person(&session.view(), "ann"), "app", "books", None));
    // This write does not wait for the timer, and still comes second.
    clock.set(7 * DAY);
    write(&session, [rename("cy", "Cy")]).await;
    assert_eq!(story(&session).await[2..], ["expire expiry 5 5", "applyPlan hr 7 7", "updatePerson operator 7 7"]);
    assert_eq!(plan(&session, "hire").await.revision, Some(5));
}

async fn what_fell_due_during_downtime_is_committed_in_order_before_the_first_read(storage: Storage) {
    let (session, clock) = staffed(&storage).await;
    write(&session, [join("ann", "legal").until(Some(3 * DAY)), join("bob", "legal").until(Some(50 * DAY))]).await;
    schedule(&session, "cover", 5, [hire("cy", "sales"), grant("cy", "books").until(Some(6 * DAY))]).await;
    schedule(&session, "move", 8, [transfer("cy", "sales", "legal")]).await;
    session.engine().close().await;

    clock.set(10 * DAY);
    let session = open_on(&storage, &clock).await;
    let expected = ["expire expiry 3 10", "applyPlan operator 5 10", "expire expiry 6 10", "applyPlan operator 8 10"];
    assert_eq!(story(&session).await[1..], expected);
    let (on_day_five, _) = session.effective(&session.view(), 5 * DAY).await.unwrap();
    assert!(on_day_five.can(person(&on_day_five, "cy"), "app", "books", None));
    session.engine().close().await;
    let session = open_on(&storage, &clock).await;
    assert_eq!((session.head().revision, session.verify(None).await.unwrap().fault), (6, None));
}

async fn a_clock_that_steps_back_runs_nothing_twice_and_nothing_early(storage: Storage) {
    let (session, clock) = staffed(&storage).await;
    let stretch = Command::MoveMembers { from: "sales".into(), to: "legal".into(), people: vec!["ann".into()] };
    schedule(&session, "first", 5, [stretch]).await;
    schedule(&session, "second", 9, [hire("cy", "legal")]).await;
    clock.set(5 * DAY);
    outcome(&session, "first").await;

    clock.set(2 * DAY);
    // The log has seen day 5, so day 4 is past.
    assert_eq!(code(attempt(&session, [join("bob", "legal").until(Some(4 * DAY))]).await), Code::Invalid);
    assert_eq!(code(session.schedule_plan("second", Some(4 * DAY)).await), Code::Invalid);
    session.engine().close().await;
    let session = open_on(&storage, &clock).await;
    for day in [6, 3, 8] {
        clock.set(day * DAY);
        write(&session, [rename("bob", &format!("Bob {day}"))]).await;
    }
    assert_eq!(story(&session).await.iter().filter(|commit| commit.starts_with("applyPlan")).count(), 1);
    clock.set(9 * DAY);
    assert_eq!(outcome(&session, "second").await.revision, Some(6));
}

async fn a_plan_with_problems_fails_whole_and_can_be_mended(storage: Storage) {
    let (session, clock) = staffed(&storage).await;
    schedule(&session, "reorg", 5, [hire("cy", "legal"), transfer("ann", "sales", "legal")]).await;
    schedule(&session, "true", 6, [join("bob", "sales")]).await;
    write(&session, [Command::RemovePerson { id: "ann".into() }]).await;
    clock.set(6 * DAY);
    let needless = outcome(&session, "true").await;
    assert_eq!((needless.state, needless.revision), (PlanState::Applied, None));

    write(&session, [hire("ann", "sales")]).await;
    session.engine().close().await;
    let session = open_on(&storage, &clock).await;
    assert_eq!((plan(&session, "reorg").await.state, has(&session.view(), "cy")), (PlanState::Failed, false));
    assert_eq!(problems(&session, "reorg").await, [(Some(1), Code::NotFound)]);
    assert_eq!(session.engine().stats()[0].failed_plans, 1);
    session.schedule_plan("reorg", Some(7 * DAY)).await.unwrap();
    clock.set(7 * DAY);
    assert_eq!((outcome(&session, "reorg").await.revision, session.engine().stats()[0].failed_plans), (Some(4), 0));
}

async fn a_plan_falls_with_its_schedulers_token_or_person(storage: Storage) {
    let (operator, clock) = staffed(&storage).await;
    let token = operator.create_token("hr", &[Scope::Write], None).await.unwrap();
    schedule(&operator.engine().authenticate(&token.secret, None).await.unwrap(), "by-token", 5, [hire("cy", "legal")])
        .await;
    for id in ["ann", "bob"] {
        let mut identity = Identity::new(DEFAULT_TENANT, id);
        (identity.person, identity.scopes, identity.expires_at) = (Some(id.into()), vec![Scope::Write], Some(2 * DAY));
        schedule(&operator.engine().sign_in(identity).await.unwrap(), id, 6, [hire(&format!("{id}2"), "legal")]).await;
    }
    operator.revoke_token(&token.id).await.unwrap();
    schedule(&operator, "leaver", 4, [disable("ann")]).await;
    for id in ["by-token", "ann"] {
        assert_eq!(problems(&operator, id).await, [(None, Code::Forbidden)]);
    }
    clock.set(6 * DAY);
    outcome(&operator, "bob").await;
    for id in ["by-token", "ann"] {
        assert_eq!(plan(&operator, id).await.state, PlanState::Failed);
    }
    assert_eq!(story(&operator).await, ["applyPlan operator 4 6", "applyPlan bob 6 6"]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_plan_that_will_fail_is_counted_long_before_its_date() {
    let (clock, mut config) = (Clock::frozen(DAY), config(&Storage::Memory));
    (config.clock, config.background) = (clock.clone(), true);
    let session = open_with(config).await;
    write(&session, company()).await;
    schedule(&session, "hire", 900, [hire("cy", "legal")]).await;
    write(&session, [Command::RemoveUnit { id: "legal".into(), recursive: false }]).await;
    let is_counted = async || {
        clock.set(clock.now() + 60_000_000);
        session.engine().stats()[0].plans_at_risk == 1
    };
    eventually("the plan is at risk", is_counted).await;
    session.remove_plan("hire").await.unwrap();
    assert_eq!(session.engine().stats()[0].plans_at_risk, 0);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn more_links_than_a_commit_or_a_batch_holds_all_end() {
    let (session, clock) = staffed(&Storage::Memory).await;
    let together = (0..26_000).map(|n| grant("ann", &format!("a{n}")).until(Some(2 * DAY)));
    write(&session, together.chain((0..4_500).map(|n| grant("bob", &format!("b{n}")).until(Some(3 * DAY + n))))).await;
    clock.set(4 * DAY);
    let written = write(&session, [rename("bob", "Bob")]).await;
    assert_eq!((written.revision, written.before.expiry_count()), (2 + 2 + 4_500 + 1, 0));
}

fn random_command(rng: &mut fastrand::Rng, day: Time) -> Command {
    let (person, [one, other]) =
        (format!("p{}", rng.u8(..4)), [(); 2].map(|()| ["sales", "legal", "acme"][rng.usize(..3)]));
    let until = Some((day + rng.i64(1..6)) * DAY);
    match rng.u8(..8) {
        0 | 1 => hire(&person, one),
        2 | 3 => join(&person, one).until(until),
        4 => grant(&person, one).until(until),
        5 => transfer(&person, one, other),
        6 => move_unit(one, other),
        _ => Command::RemovePerson { id: person },
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_forecast_of_each_day_is_what_then_happens() {
    let (mut applied, mut failed) = (0, 0);
    for seed in 0..12 {
        let ((session, clock), mut rng) = (staffed(&Storage::Memory).await, fastrand::Rng::with_seed(seed));
        for turn in 0..60 {
            let (id, day) = (turn.to_string(), rng.i64(2..12));
            draft(&session, &id, (0..rng.u8(1..3)).map(|_| random_command(&mut rng, day)).collect::<Vec<_>>()).await;
            drop(session.schedule_plan(&id, Some(day * DAY)).await);
            if turn % 4 == 0 {
                drop(attempt(&session, [random_command(&mut rng, 1)]).await);
            }
        }
        let json = |view| export(&view, ExportFormat::Json, None).map(String::from_utf8).unwrap().unwrap();
        let (mut plans, mut foreseen, mut days) =
            (session.plans(&session.view()).await.unwrap(), Vec::new(), Vec::new());
        plans.retain(|plan| plan.state == PlanState::Scheduled);
        // In any order, so that trials start from each other.
        rng.shuffle(&mut plans);
        for listed in &plans {
            let alone = plan(&session, &listed.id).await;
            alone.diff().unwrap();
            foreseen.push(alone.problems().unwrap());
        }
        for day in 2..18 {
            days.push((day, json(session.effective(&session.view(), day * DAY).await.unwrap().0)));
        }
        for (day, expected) in days.iter().step_by(seed as usize % 4 + 1) {
            clock.set(day * DAY);
            write(&session, [join("ann", "sales")]).await;
            assert_eq!(&json(session.view()), expected, "seed {seed}, day {day}");
        }
        for (day, expected) in days.iter().filter(|(day, _)| day * DAY <= clock.now()) {
            assert_eq!(
                &json(session.effective(&session.view(), day * DAY).await.unwrap().0),
                expected,
                "seed {seed}, day {day}"
            );
        }
        for (listed, expected) in plans.iter().zip(foreseen) {
            assert_eq!(plan(&session, &listed.id).await.problems().unwrap(), expected, "seed {seed}");
            *(if expected.is_empty() { &mut applied } else { &mut failed }) += 1;
        }
    }
    assert!(applied > 50 && failed > 20, "{applied} were applied, and {failed} failed");
}

/// Lets a plan and an expiry fall due on a disk that fails that many steps later. Gives the steps that they took.
async fn fall_due(failure: Option<(usize, Failure)>) -> usize {
    let (disk, clock) = (SimulatedDisk::new(failure.map_or(0, |(at, _)| at as u64)), Clock::frozen(DAY));
    let boot = async || {
        let (log, mut config) = (RedbLog::on_disk(disk.mount(), Mode::Create).unwrap(), config(&Storage::Memory));
        config.clock = clock.clone();
        Engine::open_log(Arc::new(log), config).await.unwrap().operator(DEFAULT_TENANT).await.unwrap()
    };
    let mut session = boot().await;
    write(&session, company().into_iter().chain([hire("ann", "sales"), join("ann", "legal").until(Some(2 * DAY))]))
        .await;
    // A second run of this would show, where one of a hire would only fail.
    schedule(&session, "greet", 2, [notice(NodeRef::unit("acme"), "Hello")]).await;

    let start = disk.steps();
    failure.into_iter().for_each(|(at, failure)| disk.fail_at(start + at, failure));
    clock.set(2 * DAY);
    drop(attempt(&session, [join("ann", "sales")]).await);
    let steps = disk.steps() - start;
    match failure {
        Some((_, Failure::PowerLoss)) => {
            disk.power_cycle();
            session.engine().close().await;
            session = boot().await;
        }
        _ => disk.mend(),
    }
    disk.cancel_failure();
    assert_eq!(outcome(&session, "greet").await.revision, Some(3), "{failure:?}");
    assert_eq!(story(&session).await, ["expire expiry 2 2", "applyPlan operator 2 2"], "{failure:?}");
    steps
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_failure_at_any_step_of_the_due_moment_leaves_each_commit_once() {
    let steps = fall_due(None).await;
    assert!(steps > 2);
    let failures = (0..steps).flat_map(|at| [(at, Failure::PowerLoss), (at, Failure::Full)]);
    join_all(failures.map(|failure| fall_due(Some(failure)))).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn with_postgres_racing_gateways_share_their_plans_and_run_each_once() {
    let server = Postgres::start();
    let storage = server.new_store();
    let (first, clock) = staffed(&storage).await;
    let all = [first, open_on(&storage, &clock).await, open_on(&storage, &clock).await];
    let greeting = || notice(NodeRef::unit("acme"), "Hello");
    let prepare = async |(place, gateway): (usize, &Session)| {
        for day in 2..8 {
            schedule(gateway, &format!("{place}-{day}"), day, [greeting()]).await;
            write(gateway, [grant("ann", &format!("{place}-{day}")).until(Some(day * DAY))]).await;
        }
    };
    join_all(all.iter().enumerate().map(prepare)).await;
    draft(&all[0], "now", [greeting()]).await;
    let applied = join_all(all.iter().map(|gateway| gateway.apply_plan("now", WriteOptions::default()))).await;
    assert_eq!(applied.iter().filter(|written| written.is_ok()).count(), 1);

    for day in 2..8 {
        clock.set(day * DAY);
        join_all(all.iter().map(|gateway| write(gateway, [greeting()]))).await;
    }
    for gateway in &all {
        gateway.wait_for(1 + 18 + 1 + 6 * 7).await.unwrap();
        let story = story(gateway).await;
        let count = |command| story.iter().filter(|commit| commit.starts_with(command)).count();
        assert_eq!([count("applyPlan"), count("expire"), count("publishNotice")], [19, 6, 18]);
        assert!(gateway.plans(&gateway.view()).await.unwrap().iter().all(|plan| plan.state == PlanState::Applied));
    }

    // The gateway that scheduled it is gone, and nobody asks the others anything.
    schedule(&all[0], "orphan", 9, [hire("cy", "legal")]).await;
    all[0].engine().close().await;
    clock.set(9 * DAY);
    eventually("another gateway has applied it", async || has(&all[2].view(), "cy")).await;
}
