//! Telling a writer what their change does to the scheduled plans.

use crate::{
    context::Result,
    tenant::{Forecast, KeptPlan},
};
use orgline_core::{Refusal, Time, Warning, Warnings, spell_time};

/// With its name, since an id may be generated.
fn called(plan: &KeptPlan) -> String {
    match &plan.heading.name {
        name if *name == plan.id => format!("plan {name}"),
        name => format!("plan \"{name}\" ({})", plan.id),
    }
}

fn date_of(plan: &KeptPlan) -> String {
    plan.heading.booking.as_ref().map(|booking| spell_time(booking.at)).unwrap_or_default()
}

/// "there is no unit sales (and 2 more)".
pub(super) fn spell_problems(problems: &[Refusal]) -> String {
    match problems {
        [] => String::new(),
        [only] => only.to_string(),
        [first, more @ ..] => format!("{first} (and {} more)", more.len()),
    }
}

pub(super) fn would_fail(plan: &KeptPlan, problems: &[Refusal]) -> Warning {
    let (name, date, cause) = (called(plan), date_of(plan), spell_problems(problems));
    Warning::new("PLAN_WOULD_FAIL", format!("{name} would fail at {date}, and so change nothing; {cause}"))
}

fn newly_failing(before: &Forecast, after: &Forecast, now: Time) -> Result<Vec<Warning>> {
    let mut failing = after.failing(Time::MAX, now)?;
    if !failing.is_empty() {
        let known = before.failing(Time::MAX, now)?;
        failing.retain(|(plan, _)| known.iter().all(|(other, _)| other.id != plan.id));
    }
    Ok(failing.into_iter().map(|(plan, problems)| would_fail(plan, problems)).collect())
}

/// `own` is left out: a plan has its own warnings.
fn newly_linking(before: &Forecast, after: &Forecast, own: Option<&str>, now: Time) -> Result<Vec<Warning>> {
    let mut linking = after.linking_disabled(now)?;
    linking.retain(|(plan, _)| Some(plan.id.as_str()) != own);
    if !linking.is_empty() {
        let known = before.linking_disabled(now)?;
        linking.retain(|(plan, person)| !known.iter().any(|(other, named)| other.id == plan.id && named == person));
    }
    let mut warnings = Warnings::default();
    for (plan, person) in linking {
        let (name, date) = (called(plan), date_of(plan));
        let message = format!("{name} would give {person} new links or access at {date}, though they are disabled");
        warnings.add("LINKS_DISABLED", message);
    }
    Ok(warnings.finish())
}

/// A warning for each plan that would fail or link someone who is disabled in `after`, and not in `before`.
pub(super) fn newly_harmed(before: &Forecast, after: &Forecast, own: Option<&str>, now: Time) -> Result<Vec<Warning>> {
    // First, because its pass over the plans finds their problems too.
    let linking = newly_linking(before, after, own, now)?;
    Ok([newly_failing(before, after, now)?, linking].concat())
}
