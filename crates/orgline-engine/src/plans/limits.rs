//! The bounds on plans. Every gateway holds them all in memory.

use crate::{
    context::Result,
    stored::plans::PlanState,
    tenant::{KeptPlan, PlanBook},
};
use orgline_core::{Code, Refusal};

const MAX_ID_BYTES: usize = 256;
const MAX_NAME_BYTES: usize = 1 << 10;
const MAX_REASON_BYTES: usize = 64 << 10;
const MAX_CHANGES: usize = 100_000;
const MAX_PLAN_BYTES: usize = 32 << 20;
/// In one tenant.
const MAX_PLANS: usize = 1_000;
const MAX_TOTAL_BYTES: usize = 128 << 20;

fn limit(message: String) -> Result<()> {
    Err(Refusal::new(Code::Limit, message))
}

fn check_line(what: &str, text: &str, most: usize) -> Result<()> {
    if text.trim().is_empty() || text.chars().any(char::is_control) {
        return Err(Refusal::invalid(format!("a plan's {what} must not be empty or hold control characters")));
    }
    if text.len() > most { limit(format!("a plan's {what} may take at most {most} bytes")) } else { Ok(()) }
}

pub(super) fn check_changes(count: usize) -> Result<()> {
    if count > MAX_CHANGES {
        return limit(format!("a plan may hold {MAX_CHANGES} changes, not {count}; split it"));
    }
    Ok(())
}

pub(super) fn check_plan(KeptPlan { id, heading, .. }: &KeptPlan) -> Result<()> {
    check_line("id", id, MAX_ID_BYTES)?;
    check_line("name", &heading.name, MAX_NAME_BYTES)?;
    if heading.reason.as_ref().is_some_and(|reason| reason.len() > MAX_REASON_BYTES) {
        return limit(format!("the reason may take at most {MAX_REASON_BYTES} bytes"));
    }
    if heading.size > MAX_PLAN_BYTES {
        return limit(format!("a plan's changes may take {} MiB, and these take more; split it", MAX_PLAN_BYTES >> 20));
    }
    Ok(())
}

/// The applied plans that must go, oldest first, so that there is room for this one. Their commits say all of them.
pub(super) fn make_room<'b>(book: &'b PlanBook, plan: &KeptPlan) -> Result<Vec<&'b str>> {
    let others = || book.plans.iter().filter(|other| other.id != plan.id);
    let mut count = others().count() + 1;
    let mut bytes = others().map(|other| other.heading.size).sum::<usize>() + plan.heading.size;
    let mut applied: Vec<_> = others().filter(|other| other.heading.state == PlanState::Applied).collect();
    applied.sort_by_key(|other| other.heading.created_at);
    let mut gone = Vec::new();
    for oldest in applied {
        if count <= MAX_PLANS && bytes <= MAX_TOTAL_BYTES {
            break;
        }
        (count, bytes) = (count - 1, bytes - oldest.heading.size);
        gone.push(oldest.id.as_str());
    }
    if count > MAX_PLANS {
        limit(format!("a tenant may have {MAX_PLANS} plans that are not yet applied; apply or remove some"))?;
    }
    if bytes > MAX_TOTAL_BYTES {
        limit(format!("a tenant's plans may take {} MiB together; apply or remove some", MAX_TOTAL_BYTES >> 20))?;
    }
    Ok(gone)
}
