//! Reading plans, what pending plans and expiries cost other writes, and how soon what is due is committed.
//!
//! Each person is listed in one more group until a time to come. The draft moves 50 units and 950 people, and each
//! scheduled plan renames 1,000 people. For the writes, a store with all that pending and one without take turns, in
//! 120 rounds of 5,000 moves, 256 at a time.
//!
//! They made 22,600 and 23,500 moves a second. A query on a plan that was read before took 10.7 µs, against 7.48 on the
//! present. The first read took 780 ms for the last plan (at worst 809), 797 for all problems, and 724 for the future.

use super::audit::ask;
use crate::{
    company::{Company, Move, Moves},
    harness::*,
};
use futures_util::{StreamExt, TryStreamExt, stream};
use orgline_core::{Command, NodeRef, Time, spell_time};
use orgline_engine::{Config, DEFAULT_TENANT, Engine, Resume, Session, Storage, WriteOptions};
use serde_json::json;
use std::time::Instant;

const CHANGES: usize = 1_000;
const PLANS: usize = 100;
const SECOND: Time = 1_000_000;
const DAY: Time = 86_400 * SECOND;
const PERSON: &str = "person(id: $id) { name primaryUnit { name memberCount(deep: true) } }";

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let (plain, busy) = (serve(bench).await?, serve(bench).await?);
    let (company, mut moves) = (&bench.company, [(); 2].map(|()| Moves::of(&bench.company)));
    let now = busy.engine().now();

    for session in [&plain, &busy] {
        session.write(entries(company).map(|(_, entry)| entry), WriteOptions::default()).await?;
    }
    // One ends every five minutes from the second month on, after all but the last plan.
    let ending =
        entries(company).map(|(person, entry)| entry.until(Some(now + 30 * DAY + person as Time * 300 * SECOND)));
    busy.write(ending, WriteOptions::default()).await?;
    busy.create_plan(Some("draft"), "A draft", reorganisation(company, 0)).await?;
    read_after_commits(&busy, &mut moves[1], "draft", "a query on a plan of 1,000 changes, just after a commit", 20.0)
        .await?;
    read_again(&busy).await?;

    for number in 0..PLANS {
        let (id, day) = (number.to_string(), if number + 1 < PLANS { 10 } else { 400 });
        busy.create_plan(Some(&id), "Scheduled", renamings(number)).await?;
        busy.schedule_plan(&id, Some(now + day * DAY)).await?;
    }
    write_rates([&plain, &busy], &mut moves).await?;
    read_after_commits(
        &busy,
        &mut moves[1],
        "0",
        "a query on the first of 100 scheduled plans, just after a commit",
        20.0,
    )
    .await?;
    let work = "the same on the last, behind 99,000 planned changes and 100,000 expiries";
    read_after_commits(&busy, &mut moves[1], "99", work, f64::INFINITY).await?;
    busy.write([moves[1].draw().command()], WriteOptions::default()).await?;
    let listed = ask(&busy, "{ plans { name problems { message } } }", json!({})).await?.1;
    row(
        "the problems of all those plans, just after a commit",
        &format!("{} ms", figure(listed / 1e3)),
        Target::None,
        "",
    );
    let future = "query($at: DateTime) { asOf(effective: $at) { unit(id: \"0\") { memberCount(deep: true) } } }";
    let foreseen = ask(&busy, future, json!({ "at": spell_time(now + 500 * DAY) })).await?.1;
    row(
        "`asOf(effective:)` after all of them, the first time",
        &format!("{} ms", figure(foreseen / 1e3)),
        Target::None,
        "",
    );

    delays(&busy, company).await
}

/// An engine as a server runs it, with the work that it does in the background.
async fn serve(bench: &mut Bench) -> Outcome<Session> {
    let engine = Engine::open(Config::new(Storage::Directory(bench.store().await?))).await?;
    Ok(engine.operator(DEFAULT_TENANT).await?)
}

/// Each person, with a command that lists them in one more group.
fn entries(company: &Company) -> impl Iterator<Item = (usize, Command)> {
    (0..PEOPLE).map(|person| {
        let (group, entries) = ((person % company.groups.len()).to_string(), vec![NodeRef::person(person.to_string())]);
        (person, Command::AddToGroup { group, entries })
    })
}

/// 50 units and 950 people move. The people are of the earlier half, whom no other write moves.
fn reorganisation(company: &Company, skipped: usize) -> Vec<Command> {
    let units = company.parents.len();
    let moved = (0..50)
        .map(|n| Command::MoveUnit { id: (units / 10 + n).to_string(), parent: Some((n + skipped % 7).to_string()) });
    let settled = company.people.iter().enumerate().take(PEOPLE / 2).filter(|(_, person)| person.units.len() == 1);
    let movers = settled.skip(skipped).map(|(person, held)| {
        Move { person, from: held.units[0], to: (held.units[0] + fastrand::usize(1..units)) % units }.command()
    });
    moved.chain(movers).take(CHANGES).collect()
}

/// Changes that no other plan or write is in the way of.
fn renamings(plan: usize) -> impl Iterator<Item = Command> {
    (plan * CHANGES..(plan + 1) * CHANGES)
        .map(|person| Command::UpdatePerson { id: person.to_string(), fields: orgline_core::Fields::named("Renamed") })
}

async fn read_plan(session: &Session, plan: &str) -> Outcome<f64> {
    let query =
        format!("query($plan: ID!, $id: ID!) {{ plan(id: $plan) {{ problems {{ code }} directory {{ {PERSON} }} }} }}");
    let (data, micros) =
        ask(session, &query, json!({ "plan": plan, "id": fastrand::usize(..PEOPLE).to_string() })).await?;
    if data["plan"]["problems"] != json!([]) {
        return Err(format!("the plan has problems: {data}").into());
    }
    Ok(micros)
}

async fn read_after_commits(session: &Session, moves: &mut Moves, plan: &str, work: &str, most: f64) -> Outcome {
    let mut millis = Samples::default();
    for _ in 0..if most.is_finite() { 100 } else { 5 } {
        session.write([moves.draw().command()], WriteOptions::default()).await?;
        millis.0.push(read_plan(session, plan).await? / 1e3);
    }
    let [usual, worst] = [50, 100].map(|percent| millis.percentile(percent));
    let target = if most.is_finite() { Target::AtMost(usual, most) } else { Target::None };
    row(work, &format!("{} ms, at worst {}", figure(usual), figure(worst)), target, " ms");
    Ok(())
}

async fn read_again(session: &Session) -> Outcome {
    let (query, mut present, mut planned) =
        (format!("query($id: ID!) {{ {PERSON} }}"), Samples::default(), Samples::default());
    for _ in 0..20_000 {
        present.0.push(ask(session, &query, json!({ "id": fastrand::usize(..PEOPLE).to_string() })).await?.1);
        planned.0.push(read_plan(session, "draft").await?);
    }
    let [present, planned] = [present.percentile(50), planned.percentile(50)];
    let measured =
        format!("{} µs, and {} on the present: {} more", figure(planned), figure(present), figure(planned - present));
    row("the same from then on", &measured, Target::AtMost(planned - present, 10.0), " µs more");
    Ok(())
}

/// The two stores take turns in short rounds, in either order, so that the machine's moods fall on both.
async fn write_rates(sessions: [&Session; 2], moves: &mut [Moves; 2]) -> Outcome {
    const WRITES: usize = 5_000;
    let (mut seconds, mut ratios) = ([0.0; 2], Samples::default());
    for round in 0..120 {
        let mut took = [0.0; 2];
        for side in [round % 2, 1 - round % 2] {
            let (start, moves) = (Instant::now(), &mut moves[side]);
            let writes = (0..WRITES).map(|_| sessions[side].write([moves.draw().command()], WriteOptions::default()));
            stream::iter(writes).buffer_unordered(256).try_for_each(async |_| Ok(())).await?;
            took[side] = start.elapsed().as_secs_f64();
            seconds[side] += took[side];
        }
        ratios.0.push(took[1] / took[0]);
    }
    let cost = (ratios.percentile(50) - 1.0) * 100.0;
    let [plain, busy] = seconds.map(|seconds| figure((ratios.0.len() * WRITES) as f64 / seconds));
    let measured = format!("{busy} a second, and {plain} with none; the median round takes {}% longer", figure(cost));
    row("durable moves, with 100,000 expiries and 100 plans pending", &measured, Target::AtMost(cost, 5.0), "%");
    Ok(())
}

/// The milliseconds from `due` until a subscriber has the commit that leaves so many expiries.
async fn delay(session: &Session, due: Time, expiries_left: usize) -> Outcome<f64> {
    let mut commits = session.watch_commits(Resume::default()).await?;
    if session.engine().now() >= due {
        return Err("the machine was too slow to set it up before it was due".into());
    }
    while commits.try_next().await?.ok_or("the feed has ended")?.view.expiry_count() > expiries_left {}
    Ok((session.engine().now() - due) as f64 / 1e3)
}

async fn delays(session: &Session, company: &Company) -> Outcome {
    let report = |work: &str, mut millis: Samples| {
        let [usual, worst] = [50, 100].map(|percent| millis.percentile(percent));
        row(work, &format!("{} ms, at worst {}", figure(usual), figure(worst)), Target::AtMost(worst, 1000.0), " ms");
    };
    let [mut one, mut plan, mut all] = <[Samples; 3]>::default();
    for (_, entry) in entries(company).take(20) {
        let (due, left) = (session.engine().now() + fastrand::i64(50_000..500_000), session.view().expiry_count() - 1);
        session.write([entry.until(Some(due))], WriteOptions::default()).await?;
        one.0.push(delay(session, due, left).await?);
    }
    report("from its time until a subscriber has it: one expiry", one);

    for number in 0..PLANS {
        session.remove_plan(&number.to_string()).await?;
    }
    for round in 0..10 {
        let id = session.create_plan(None, "Due", reorganisation(company, round * CHANGES)).await?.id;
        let due = session.engine().now() + SECOND / 2;
        session.schedule_plan(&id, Some(due)).await?;
        plan.0.push(delay(session, due, usize::MAX).await?);
    }
    report("a plan of 1,000 changes", plan);

    for _ in 0..ROUNDS {
        let due = session.engine().now() + 5 * SECOND;
        session.write(entries(company).map(|(_, entry)| entry.until(Some(due))), WriteOptions::default()).await?;
        all.0.push(delay(session, due, 0).await?);
    }
    report("100,000 expiries of one instant, the last of them", all);
    Ok(())
}
