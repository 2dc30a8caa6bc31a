//! Storing an edit, in one transaction that holds only if no plan of the tenant has changed meanwhile.

use super::{Plan, editor::Editor, reading::Sight};
use crate::{
    access::Caller,
    context::{Result, blocking, refusal},
    stored::plans,
    tenant::KeptPlan,
};
use orgline_core::{Code, Refusal, Revision, Warning};
use orgline_log::{Batch, Error};
use std::sync::Arc;

/// Each of them means that another gateway's edit went through.
const MAX_ATTEMPTS: usize = 64;

/// Runs `work` on the latest plans and stores what it saved, again if another edit got in first.
pub(super) async fn edit<T: Send + 'static>(
    caller: &Caller,
    mut work: impl FnMut(&mut Editor) -> Result<T> + Send + 'static,
) -> Result<(T, Vec<Warning>)> {
    caller.require_writer()?;
    let _alone = caller.tenant.plans.editing.lock().await;
    if caller.context().log.is_shared() {
        caller.tenant.catch_up().await;
    }
    let caller = caller.clone();
    blocking(move || {
        let (tenant, log) = (&caller.tenant, &*caller.context().log);
        for _ in 0..MAX_ATTEMPTS {
            tenant.plans.refresh(log, &tenant.id).map_err(refusal)?;
            let sight = Sight::of(&caller, Revision::MAX);
            let mut editor =
                Editor { caller: &caller, sight, now: tenant.now(), edits: Vec::new(), warnings: Vec::new() };
            let value = work(&mut editor)?;
            let Editor { sight, mut edits, warnings, .. } = editor;
            if edits.is_empty() {
                return Ok((value, warnings));
            }
            edits.push(plans::new_version(&tenant.id).map_err(refusal)?.expecting(sight.book.version.clone()));
            let reload =
                |()| tenant.plans.reload(log, &tenant.id).map_err(|why| Error::OutcomeUnknown(why.to_string()));
            match log.commit(&Batch::of_edits(edits)).and_then(reload) {
                Ok(()) => return Ok((value, warnings)),
                Err(Error::EntryChanged) => {}
                Err(error) => {
                    caller.context().report(&error);
                    return Err(refusal(error));
                }
            }
        }
        Err(Refusal::new(Code::Unavailable, format!("others changed the plans first, {MAX_ATTEMPTS} times")))
    })
    .await
}

/// The same, for work that gives the plan as it left it.
pub(super) async fn edit_one(
    caller: &Caller,
    work: impl FnMut(&mut Editor) -> Result<KeptPlan> + Send + 'static,
) -> Result<Plan> {
    let (saved, warnings) = edit(caller, work).await?;
    let sight = Sight::of(caller, Revision::MAX);
    let mut plan = match sight.get(&saved.id) {
        Some(kept) => Plan::new(caller, kept, &sight.forecast),
        // Someone has removed it already.
        None => Plan::new(caller, &Arc::new(saved), &sight.forecast),
    };
    plan.broken_plans = warnings;
    Ok(plan)
}
