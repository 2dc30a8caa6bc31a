//! Keeping the time: waking each tenant's writer when something is due, and trying the scheduled plans ahead of theirs.

use crate::{
    access::Access,
    context::{Result, SECOND, blocking},
    tenant::{Clearance, Tenant},
};
use orgline_core::{Revision, Time};
use std::{sync::Arc, time::Duration};
use tokio::time::timeout;

/// How soon it notices a new first expiry or plan, or that the system's clock was stepped.
const LOOK_EVERY: Duration = Duration::from_millis(200);
const TRY_EVERY: Time = 60 * SECOND;

/// Runs until it is dropped. Every gateway does this, and the first to reserve the log commits.
pub(crate) async fn keep_time(access: Arc<Access>) {
    let context = &access.context;
    loop {
        let mut next = Time::MAX;
        for tenant in access.all_tenants() {
            match tenant.next_due() {
                Some(due) if due > tenant.now() => next = next.min(due),
                // While the store is away, each try would only have to be taken back.
                Some(_) if !context.is_troubled() => tenant.catch_up_soon(),
                _ => {}
            }
        }
        drop(timeout(LOOK_EVERY, context.config.clock.reached(next)).await);
    }
}

/// Runs until it is dropped.
pub(crate) async fn watch_risks(access: Arc<Access>) {
    let clock = &access.context.config.clock;
    loop {
        let next = clock.now().saturating_add(TRY_EVERY);
        for tenant in access.all_tenants().into_iter().filter(|tenant| tenant.plans.next_due().is_some()) {
            if let Err(error) = blocking(move || note_risks(&tenant)).await {
                tracing::warn!(%error, "cannot try the scheduled plans");
            }
        }
        // The clock may be set back meanwhile.
        drop(timeout(Duration::from_micros(TRY_EVERY.unsigned_abs()), clock.reached(next)).await);
    }
}

fn note_risks(tenant: &Tenant) -> Result<()> {
    let forecast = tenant.forecast(Revision::MAX, &tenant.plans.book(), &Clearance::ALL);
    let failing: Vec<_> = forecast.failing(Time::MAX, tenant.now())?.iter().map(|(plan, _)| plan.id.clone()).collect();
    let known = std::mem::replace(&mut *tenant.plans.at_risk.lock(), failing.clone());
    for plan in failing.iter().filter(|id| !known.contains(id)) {
        tracing::warn!(
            tenant = tenant.id,
            plan,
            "a scheduled plan has problems, and will fail; `orgline plan show` lists them"
        );
    }
    Ok(())
}
