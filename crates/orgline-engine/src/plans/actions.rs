//! What a caller can do with a plan.

use super::{
    Plan,
    editor::{Editor, require_own, require_unapplied},
    limits,
    reading::Sight,
    transaction::{edit, edit_one},
    warnings::newly_harmed,
};
use crate::{
    access::Caller,
    context::{Result, blocking},
    tenant::{Asked, Change, WriteOptions, Writing, Written},
};
use orgline_core::{Refusal, Revision, Time, Warning, Warnings};

/// What to change of a plan.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlanEdit {
    pub name: Option<String>,
    /// The indexes, from 0, of the changes that go.
    pub drop: Vec<usize>,
    /// These come after the changes that are left.
    pub add: Vec<Change>,
}

fn admit_all(editor: &Editor, changes: &[Change]) -> Result<Vec<Change>> {
    limits::check_changes(changes.len())?;
    let admit = |(index, change): (usize, &Change)| editor.admit(change.clone()).map_err(|refusal| refusal.at(index));
    changes.iter().enumerate().map(admit).collect()
}

pub(crate) async fn create(caller: &Caller, id: Option<String>, name: String, changes: Vec<Change>) -> Result<Plan> {
    edit_one(caller, move |editor| {
        let (mut plan, present) = (editor.new_plan(id.as_deref(), &name)?, editor.present().clone());
        editor.set_changes(&mut plan, admit_all(editor, &changes)?, &present)?;
        editor.save(&plan).map(|()| plan)
    })
    .await
}

pub(crate) async fn update(caller: &Caller, id: String, edit: PlanEdit) -> Result<Plan> {
    edit_one(caller, move |editor| {
        let (mut plan, present) = (editor.open(&id)?, editor.present().clone());
        if let Some(name) = &edit.name {
            plan.heading.name.clone_from(name);
        }
        if !edit.drop.is_empty() || !edit.add.is_empty() {
            let mut kept: Vec<Option<&Change>> = plan.changes.iter().map(Some).collect();
            for &index in &edit.drop {
                let count = kept.len();
                let missing =
                    || Refusal::invalid(format!("plan {id} has no change {index}; it has {count}, from index 0"));
                *kept.get_mut(index).ok_or_else(missing)? = None;
            }
            let changes = kept.into_iter().flatten().cloned().chain(admit_all(editor, &edit.add)?).collect();
            editor.set_changes(&mut plan, changes, &present)?;
            plan.heading.is_from_file = false;
        }
        editor.save(&plan).map(|()| plan)
    })
    .await
}

pub(crate) async fn schedule(caller: &Caller, id: String, at: Option<Time>) -> Result<Plan> {
    edit_one(caller, move |editor| {
        let mut plan = editor.open(&id)?;
        match at {
            Some(at) => editor.book(&mut plan, at)?,
            None => plan.heading.make_draft(),
        }
        editor.save(&plan).map(|()| plan)
    })
    .await
}

pub(crate) async fn remove(caller: &Caller, id: String) -> Result<(bool, Vec<Warning>)> {
    edit(caller, move |editor| {
        if editor.sight.get(&id).is_none() {
            return Ok(false);
        }
        require_own(editor.caller, &editor.sight, &id)?;
        editor.delete(&id).map(|()| true)
    })
    .await
}

pub(crate) async fn apply(caller: &Caller, id: String, options: WriteOptions) -> Result<Written> {
    caller.require_writer()?;
    let sight = Sight::fresh(caller, Revision::MAX).await?;
    let commands = sight.get(&id).into_iter().flat_map(|plan| plan.commands());
    let commands = commands.filter(|command| Warnings::depend_on(command)).cloned().collect();
    // The writer looks for itself: a retry must get its first answer, and a plan may run while this write waits.
    let (applier, asked) = (caller.clone(), id.clone());
    let work = move |writing: &mut Writing| {
        let sight = Sight::of(&applier, Revision::MAX);
        let plan = require_own(&applier, &sight, &id)?;
        require_unapplied(plan)?;
        writing.apply(plan)
    };
    let input = Asked::Bytes { pinned: asked.as_bytes(), first: asked.as_bytes() };
    let write = async { Ok(caller.write_with("applyPlan", input, options, work).await?.0) };
    Ok(Written { commands, ..warning_of_plans(caller, Some(asked.clone()), write).await? })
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
