//! Short ways to work with plans, on a clock that the test sets.

use super::*;
use orgline_core::{NodeType, Time};
use orgline_engine::{Clock, Plan, PlanState};

pub(crate) const DAY: Time = 86_400_000_000;

pub(crate) fn config_on(storage: &Storage, clock: &Clock) -> Config {
    let mut config = config(storage);
    config.clock = clock.clone();
    config
}

pub(crate) async fn open_on(storage: &Storage, clock: &Clock) -> Session {
    open_with(config_on(storage, clock)).await
}

/// The company on day 1, at revision 1, with ann and bob in sales.
pub(crate) async fn staffed(storage: &Storage) -> (Session, Clock) {
    let clock = Clock::frozen(DAY);
    let session = open_on(storage, &clock).await;
    write(&session, company().into_iter().chain([hire("ann", "sales"), hire("bob", "sales")])).await;
    (session, clock)
}

pub(crate) fn join(id: &str, unit: &str) -> Command {
    Command::AddMembers { unit: unit.into(), people: vec![id.into()], job_title: None, chief: None }
}

pub(crate) fn grant(id: &str, resource: &str) -> Command {
    let (to, namespace, resource) = (NodeRef::person(id), "app".into(), resource.into());
    Command::ExtendGrant { to, namespace, resource, resource_type: None, actions: Vec::new(), inherit: None }
}

pub(crate) async fn draft(session: &Session, id: &str, commands: impl IntoIterator<Item = Command>) -> Plan {
    session.create_plan(Some(id), id, commands).await.unwrap()
}

pub(crate) async fn schedule(
    session: &Session,
    id: &str,
    day: Time,
    commands: impl IntoIterator<Item = Command>,
) -> Plan {
    draft(session, id, commands).await;
    session.schedule_plan(id, Some(day * DAY)).await.unwrap()
}

pub(crate) async fn plan(session: &Session, id: &str) -> Plan {
    session.plan(&session.view(), id).await.unwrap().expect("the plan is there")
}

pub(crate) async fn plan_ids(session: &Session) -> Vec<String> {
    session.plans(&session.view()).await.unwrap().into_iter().map(|plan| plan.id).collect()
}

pub(crate) async fn problems(session: &Session, id: &str) -> Vec<(Option<usize>, Code)> {
    plan(session, id).await.problems().unwrap().iter().map(|problem| (problem.index, problem.code)).collect()
}

/// Waits until it is no longer scheduled.
pub(crate) async fn outcome(session: &Session, id: &str) -> Plan {
    eventually("the plan has run", async || plan(session, id).await.state != PlanState::Scheduled).await;
    let plan = plan(session, id).await;
    session.wait_for(plan.revision.unwrap_or(0)).await.unwrap();
    plan
}

pub(crate) fn has(view: &View, id: &str) -> bool {
    view.find(NodeType::Person, id).is_some()
}

/// The command, the actor, and the days of the effective and the recorded time, of each commit after the first.
pub(crate) async fn story(session: &Session) -> Vec<String> {
    let commits = session.commits(&Vec::from_iter(2..=session.head().revision)).await.unwrap();
    commits
        .iter()
        .map(|it| format!("{} {} {} {}", it.command, it.actor, it.effective_at / DAY, it.time / DAY))
        .collect()
}
