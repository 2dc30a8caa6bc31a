//! Telling a writer what their change does to the scheduled plans.

use super::reading::Sight;
use crate::{
    access::Caller,
    context::{Result, blocking},
    tenant::{Forecast, KeptPlan, Written},
};
use orgline_core::{Refusal, Revision, Time, Warning, Warnings, spell_time};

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
    Ok([newly_failing(before, after, now)?, newly_linking(before, after, own, now)?].concat())
}

/// The write, with a warning for each scheduled plan that it harms. `applied` is the plan that it applies.
pub(crate) async fn warning_of_plans(
    caller: &Caller,
    applied: Option<String>,
    write: impl Future<Output = Result<Written>>,
) -> Result<Written> {
    let (before, now) = (Sight::of(caller, Revision::MAX).forecast, caller.tenant.now());
    if applied.is_none() {
        // Once a new setting is stored, it counts for the state before it too.
        let forecast = before.clone();
        blocking(move || forecast.failing(Time::MAX, now).map(drop)).await?;
    }
    let mut written = write.await?;
    let after = before.after(written.after.clone(), applied.as_deref(), now);
    // The commit stands, whatever becomes of this.
    let warnings = blocking(move || newly_harmed(&before, &after, None, now)).await;
    written.known_warnings.extend(warnings.unwrap_or_default());
    Ok(written)
}

/// The same for a dry run only, so that no ordinary write pays for the plans that exist.
pub(crate) async fn previewing_plans(
    caller: &Caller,
    is_dry_run: bool,
    write: impl Future<Output = Result<Written>>,
) -> Result<Written> {
    let write = Box::pin(write);
    match is_dry_run && caller.tenant.plans.next_due().is_some() {
        true => Box::pin(warning_of_plans(caller, None, write)).await,
        false => write.await,
    }
}
