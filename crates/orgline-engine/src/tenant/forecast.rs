//! The directory as it will be: one revision, with the plans and expiries that are due, in order, as drafts.
//!
//! It is worked out when it is read, starts from the nearest plan that was read before, and is dropped after the next
//! commit or edit.

use super::{
    Clearance,
    plans::{KeptPlan, PlanBook},
};
use crate::{context::Result, stored::plans::PlanState};
use orgline_core::{Authority, Census, Command, Draft, Refusal, Revision, Rights, Schedule, Time, View};
use parking_lot::Mutex;
use std::{
    collections::VecDeque,
    sync::{Arc, OnceLock},
};

/// Of one forecast: the plans, and the times, that were read last.
const KEPT_STATES: usize = 8;
/// Each limited writer may have a clearance of their own.
const KEPT_FORECASTS: usize = 16;

/// One plan, tried on what comes before it.
pub(crate) struct Trial {
    id: String,
    pub(crate) before: View,
    /// Without the changes that have problems.
    pub(crate) after: View,
    pub(crate) problems: Vec<Refusal>,
    /// From then on, an `until` of a plan with no date lies in the past.
    good_until: Time,
}

/// A plan that will run.
struct Step {
    plan: Arc<KeptPlan>,
    schedule: Schedule,
    /// Known once it has been run.
    problems: OnceLock<Vec<Refusal>>,
}

impl Step {
    /// Makes its changes on the draft, or none if it has problems.
    fn run(&self, draft: &mut Draft) {
        let outcome = draft.run_plan(self.plan.commands(), &self.schedule);
        self.problems.get_or_init(|| outcome.err().unwrap_or_default());
    }
}

/// Nothing is worked out until it is asked for, and no write touches it.
pub(crate) struct Forecast {
    pub(crate) present: View,
    /// No expiry is due before this.
    pub(crate) first_expiry: Time,
    /// Every plan that its readers may know of, as they see it.
    pub(crate) plans: Vec<Arc<KeptPlan>>,
    /// What a plan with no time is tried with.
    authority: Authority,
    steps: Vec<Step>,
    trials: Mutex<VecDeque<Arc<Trial>>>,
    times: Mutex<VecDeque<(Time, View)>>,
    /// Held during slow work, so that many who ask at once do it once.
    working: Mutex<()>,
}

fn keep<T>(kept: &Mutex<VecDeque<T>>, item: T) {
    let mut kept = kept.lock();
    kept.push_front(item);
    let oldest = if kept.len() > KEPT_STATES { kept.pop_back() } else { None };
    // Freeing a draft takes a while, and other readers need not wait for it.
    drop(kept);
    drop(oldest);
}

/// Whether the plan was scheduled at that view's revision, and has neither failed nor been taken back since.
fn is_pending(plan: &KeptPlan, view: &View) -> bool {
    let heading = &plan.heading;
    heading.booking.as_ref().is_some_and(|booking| booking.by.revision <= view.revision())
        && (heading.state == PlanState::Scheduled || heading.revision > Some(view.revision()))
}

impl Forecast {
    pub(super) fn of(view: View, first_expiry: Time, book: &PlanBook, clearance: &Clearance) -> Forecast {
        let present = clearance.present(view);
        let plans = book.plans.iter().filter_map(|plan| clearance.shown(plan, &present)).collect();
        Forecast::new(present, first_expiry, plans, clearance.authority())
    }

    fn new(present: View, first_expiry: Time, plans: Vec<Arc<KeptPlan>>, authority: Authority) -> Forecast {
        let step = |plan: Arc<KeptPlan>| Some(Step { schedule: plan.schedule()?, plan, problems: OnceLock::new() });
        let mut steps: Vec<Step> =
            plans.iter().filter(|plan| is_pending(plan, &present)).cloned().filter_map(step).collect();
        steps.sort_by(|one, other| one.plan.place().cmp(&other.plan.place()));
        let (trials, times, working) = Default::default();
        Forecast { present, first_expiry, plans, authority, steps, trials, times, working }
    }

    /// The same without the plan of that id, and with another in its place.
    pub(crate) fn replacing(&self, id: &str, other: Option<Arc<KeptPlan>>) -> Forecast {
        let plans = self.plans.iter().filter(|plan| plan.id != id).cloned().chain(other).collect();
        Forecast::new(self.present.clone(), self.first_expiry, plans, self.authority.clone())
    }

    /// The same after a write that has led to that view, and has perhaps applied one of the plans.
    pub(crate) fn after(&self, view: View, applied: Option<&str>, now: Time) -> Forecast {
        let plans = self.plans.iter().filter(|plan| Some(plan.id.as_str()) != applied).cloned().collect();
        Forecast::new(view.read_by(self.present.reader()), self.first_expiry.min(now), plans, self.authority.clone())
    }

    fn place_of(&self, id: &str) -> Option<usize> {
        self.steps.iter().position(|step| step.plan.id == id)
    }

    /// The plan's trial, if that takes no work.
    pub(crate) fn kept_trial(&self, id: &str, now: Time) -> Option<Arc<Trial>> {
        self.trials.lock().iter().find(|trial| trial.id == id && now < trial.good_until).cloned()
    }

    /// A scheduled plan is tried after all that is due before it, and any other on the present.
    pub(crate) fn trial(&self, plan: &KeptPlan, now: Time) -> Result<Arc<Trial>> {
        if let Some(trial) = self.kept_trial(&plan.id, now) {
            return Ok(trial);
        }
        let _alone = self.working.lock();
        if let Some(trial) = self.kept_trial(&plan.id, now) {
            return Ok(trial);
        }
        let (before, schedule, good_until) = match self.place_of(&plan.id) {
            Some(place) => {
                let schedule = &self.steps[place].schedule;
                (self.run(place, schedule.at, now)?, Some(schedule), Time::MAX)
            }
            None => (self.present.clone(), None, first_end_after(plan, now)),
        };
        let mut draft = Draft::new(before.clone(), now, Rights::ALL).written_by(self.authority.clone());
        let problems = draft.try_plan(plan.commands(), schedule);
        let trial = Arc::new(Trial { id: plan.id.clone(), before, after: draft.finish().after, problems, good_until });
        keep(&self.trials, trial.clone());
        Ok(trial)
    }

    /// The problems of a scheduled plan, if it has been run on the way to a later one.
    pub(crate) fn known_problems(&self, id: &str) -> Option<&[Refusal]> {
        self.steps[self.place_of(id)?].problems.get().map(Vec::as_slice)
    }

    /// The scheduled plans that are due by that time and would fail, each with its problems.
    pub(crate) fn failing(&self, time: Time, now: Time) -> Result<Vec<(&KeptPlan, &[Refusal])>> {
        let steps = &self.steps[..self.due_by(time)];
        if let Some(last) = steps.last().filter(|_| steps.iter().any(|step| step.problems.get().is_none())) {
            let _alone = self.working.lock();
            self.run(steps.len(), last.schedule.at, now)?;
        }
        let problems = steps.iter().filter_map(|step| Some((&*step.plan, step.problems.get()?.as_slice())));
        Ok(problems.filter(|(_, problems)| !problems.is_empty()).collect())
    }

    /// Each scheduled plan that would link someone who is disabled by then, with what that person is called.
    pub(crate) fn linking_disabled(&self, now: Time) -> Result<Vec<(&KeptPlan, String)>> {
        let mut draft = Draft::new(self.present.clone(), now, Rights::ALL);
        let (mut first_due, mut found) = (self.first_expiry, Vec::new());
        for step in &self.steps {
            draft.expire_due(first_due, step.schedule.at)?;
            let seen = draft.events().len();
            step.run(&mut draft);
            found.extend(draft.disabled_but_linked(seen).into_iter().map(|person| (&*step.plan, person)));
            first_due = step.schedule.at;
        }
        Ok(found)
    }

    /// The directory at that time. A plan with problems will change nothing, and so is left out whole.
    pub(crate) fn at(&self, time: Time, now: Time) -> Result<View> {
        let kept = || self.times.lock().iter().find(|(at, _)| *at == time).map(|(_, view)| view.clone());
        if let Some(view) = kept() {
            return Ok(view);
        }
        let _alone = self.working.lock();
        let view = kept().map_or_else(|| self.run(self.due_by(time), time, now), Ok)?;
        keep(&self.times, (time, view.clone()));
        Ok(view)
    }

    /// Shows the census each plan and expiry up to that time. What is overdue is still to come, so it follows `now`.
    pub(crate) fn foresee(&self, census: &mut Census, time: Time, now: Time) -> Result<()> {
        let mut draft = Draft::new(self.present.clone(), now, Rights::ALL);
        let mut steps = self.steps[..self.due_by(time)].iter().peekable();
        let mut first_due = self.first_expiry;
        loop {
            let (seen, next_plan) = (draft.events().len(), steps.peek().map_or(time, |step| step.schedule.at));
            let next_expiry = draft.view().expiries(first_due).next().map(|expiry| expiry.until);
            let at = if let Some(until) = next_expiry.filter(|until| *until <= next_plan) {
                draft.expire_due(until, until)?;
                until
            } else if let Some(step) = steps.next() {
                step.run(&mut draft);
                step.schedule.at
            } else {
                return Ok(());
            };
            first_due = at.saturating_add(1);
            census.foresee(at.max(now + 1), &draft.events()[seen..], draft.view());
        }
    }

    fn due_by(&self, time: Time) -> usize {
        self.steps.partition_point(|step| step.schedule.at <= time)
    }

    /// The directory after the first `count` plans, and the expiries up to that time. Of one time, those come first.
    fn run(&self, count: usize, time: Time, now: Time) -> Result<View> {
        let (done, start) = self.nearest(count);
        let mut first_due = done.checked_sub(1).map_or(self.first_expiry, |last| self.steps[last].schedule.at);
        let mut draft = Draft::new(start.clone(), now, Rights::ALL);
        for step in &self.steps[done..count] {
            draft.expire_due(first_due, step.schedule.at)?;
            step.run(&mut draft);
            first_due = step.schedule.at;
        }
        draft.expire_due(first_due, time)?;
        Ok(if draft.events().is_empty() { start } else { draft.finish().after })
    }

    /// The most plans, up to `count`, whose outcome a kept trial holds, and that outcome.
    fn nearest(&self, count: usize) -> (usize, View) {
        let trials = self.trials.lock();
        let placed =
            trials.iter().filter_map(|trial| Some((self.place_of(&trial.id).filter(|at| *at < count)?, trial)));
        let Some((place, trial)) = placed.max_by_key(|(place, _)| *place) else { return (0, self.present.clone()) };
        self.steps[place].problems.get_or_init(|| trial.problems.clone());
        (place + 1, if trial.problems.is_empty() { trial.after.clone() } else { trial.before.clone() })
    }
}

fn first_end_after(plan: &KeptPlan, now: Time) -> Time {
    let end = |command: &Command| if let Command::Until { until, .. } = command { *until } else { None };
    plan.commands().filter_map(end).filter(|until| *until > now).min().unwrap_or(Time::MAX)
}

/// The forecasts of the latest revision: one for each clearance, since each leaves out what that hides.
#[derive(Default)]
pub(crate) struct Forecasts(Mutex<Vec<Shared>>);

struct Shared {
    book: Arc<PlanBook>,
    clearance: Clearance,
    forecast: Arc<Forecast>,
}

impl Forecasts {
    pub(super) fn get_or_make(
        &self,
        revision: Revision,
        book: &Arc<PlanBook>,
        clearance: &Clearance,
        make: impl FnOnce() -> Forecast,
    ) -> Arc<Forecast> {
        let mut kept = self.0.lock();
        let is_outdated =
            |held: &mut Shared| !Arc::ptr_eq(&held.book, book) || held.forecast.present.revision() != revision;
        let mut outdated: Vec<_> = kept.extract_if(.., is_outdated).collect();
        let forecast = match kept.iter().find(|held| held.clearance == *clearance) {
            Some(held) => held.forecast.clone(),
            None => {
                let forecast = Arc::new(make());
                if kept.len() == KEPT_FORECASTS {
                    outdated.push(kept.remove(0));
                }
                kept.push(Shared { book: book.clone(), clearance: clearance.clone(), forecast: forecast.clone() });
                forecast
            }
        };
        drop(kept);
        drop(outdated);
        forecast
    }
}
