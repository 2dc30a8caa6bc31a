//! Finding the plans that a caller may see, and the states that they lead to.

use super::{Plan, warnings::would_fail};
use crate::{
    access::{Caller, Scope},
    context::{Result, blocking},
    stored::plans::PlanState,
    tenant::{Clearance, Forecast, KeptPlan, PlanBook},
};
use orgline_core::{Revision, Time, Turnover, View, Warning};
use std::sync::Arc;

/// A scheduled plan, or an expiry.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Upcoming {
    pub at: Time,
    /// One line about it.
    pub summary: String,
    /// `None` for an expiry.
    pub plan: Option<Plan>,
}

/// A tenant's plans, as far as one caller may know of them.
pub(super) struct Sight {
    pub(super) book: Arc<PlanBook>,
    pub(super) forecast: Arc<Forecast>,
}

impl Sight {
    /// With the plans that this gateway holds.
    pub(super) fn of(caller: &Caller, revision: Revision) -> Sight {
        let (audit, private) = (caller.has(Scope::Audit), caller.has(Scope::Private));
        let clearance = match audit {
            true => Clearance { private, ..Clearance::ALL },
            false => Clearance { audit, private, rights: caller.rights(), within: caller.within().cloned() },
        };
        let book = caller.tenant.plans.book();
        Sight { forecast: caller.tenant.forecast(revision, &book, &clearance), book }
    }

    /// With what another gateway has stored a moment ago, too. While the store is away, reads go on without that.
    pub(super) async fn fresh(caller: &Caller, revision: Revision) -> Result<Sight> {
        caller.check()?;
        let (tenant, context) = (caller.tenant.clone(), caller.context());
        if context.log.is_shared() && !context.is_troubled() {
            drop(context.stored(move |log| tenant.plans.refresh(log, &tenant.id)).await);
        }
        Ok(Sight::of(caller, revision))
    }

    pub(super) fn plans(&self) -> impl Iterator<Item = &Arc<KeptPlan>> {
        self.forecast.plans.iter()
    }

    pub(super) fn get(&self, id: &str) -> Option<&Arc<KeptPlan>> {
        self.plans().find(|plan| plan.id == id)
    }
}

pub(crate) async fn find(caller: &Caller, present: &View, id: &str) -> Result<Option<Plan>> {
    let sight = Sight::fresh(caller, present.revision()).await?;
    Ok(sight.get(id).map(|kept| Plan::new(caller, kept, &sight.forecast)))
}

fn listed(caller: &Caller, kept: &Arc<KeptPlan>, sight: &Sight) -> Plan {
    let mut plan = Plan::new(caller, kept, &sight.forecast);
    plan.is_listed = true;
    plan
}

pub(crate) async fn list(caller: &Caller, present: &View) -> Result<Vec<Plan>> {
    let sight = Sight::fresh(caller, present.revision()).await?;
    Ok(sight.plans().map(|kept| listed(caller, kept, &sight)).collect())
}

pub(crate) async fn upcoming(caller: &Caller, present: &View, skipped: usize, count: usize) -> Result<Vec<Upcoming>> {
    let (sight, caller) = (Sight::fresh(caller, present.revision()).await?, caller.clone());
    blocking(move || {
        let (present, mut found) = (&sight.forecast.present, Vec::new());
        let scheduled = sight.plans().filter(|plan| plan.heading.state == PlanState::Scheduled);
        let mut plans = scheduled.filter_map(|plan| Some((plan.heading.booking.as_ref()?.at, plan))).peekable();
        let mut expiries = present.expiries(sight.forecast.first_expiry).peekable();
        for place in 0..skipped.saturating_add(count) {
            let next_plan = plans.peek().map_or(Time::MAX, |(at, _)| *at);
            if let Some(expiry) = expiries.next_if(|expiry| expiry.until <= next_plan) {
                let item = || Upcoming { at: expiry.until, summary: present.describe_expiry(&expiry), plan: None };
                found.extend((place >= skipped).then(item));
                continue;
            }
            let Some((at, kept)) = plans.next() else { break };
            let summary = format!("The plan \"{}\" is applied", kept.heading.name);
            found.extend((place >= skipped).then(|| Upcoming {
                at,
                summary,
                plan: Some(listed(&caller, kept, &sight)),
            }));
        }
        Ok(found)
    })
    .await
}

pub(crate) async fn effective(caller: &Caller, known: &View, time: Time) -> Result<(View, Vec<Warning>)> {
    caller.check()?;
    let (known, now) = (known.clone().read_by(caller.reader()), caller.tenant.now());
    let past = known.past()?;
    if time <= now {
        let state = match past.kept_effective(time) {
            Some(_) => past.known_effective(time, None)?,
            None => blocking(move || known.past()?.known_effective(time, None)).await?,
        };
        return Ok((state, Vec::new()));
    }
    let forecast = Sight::fresh(caller, known.revision()).await?.forecast;
    blocking(move || {
        let state = forecast.at(time, now)?.read_by(known.reader());
        let warnings = forecast.failing(time, now)?.into_iter().map(|(plan, problems)| would_fail(plan, problems));
        Ok((state, warnings.collect()))
    })
    .await
}

pub(crate) async fn turnover(
    caller: &Caller,
    known: &View,
    unit: Option<String>,
    times: Vec<Time>,
) -> Result<(Vec<Turnover>, Vec<Warning>)> {
    caller.require(Scope::Audit)?;
    let (known, now) = (known.clone().read_by(caller.reader()), caller.tenant.now());
    let future = match times.last().filter(|last| **last > now) {
        Some(&last) => Some((Sight::fresh(caller, known.revision()).await?.forecast, last)),
        None => None,
    };
    blocking(move || {
        let mut census = known.past()?.census(unit.as_deref(), &times)?;
        let mut warnings = Vec::new();
        if let Some((forecast, last)) = future {
            forecast.foresee(&mut census, last, now)?;
            warnings
                .extend(forecast.failing(last, now)?.into_iter().map(|(plan, problems)| would_fail(plan, problems)));
        }
        warnings.extend(census.warning());
        Ok((census.turnover(), warnings))
    })
    .await
}
