//! Erasing people who were to join, and so are in plans and in no commit.

use super::reading::Sight;
use crate::{
    access::{Caller, Scope},
    context::{Result, blocking, refusal},
    erasure::{self, Erased},
    stored::plans::PlanState,
    tenant::{Change, WriteOptions, Written},
};
use orgline_core::{Code, Command, Erasure, Field, Fields, Input, NodeNo, NodeType, Refusal, Revision, Warning};
use std::collections::HashSet;

/// Those of some ids that only plans know.
#[derive(Default)]
struct Hires {
    /// Their places in the list, in order.
    places: Vec<usize>,
    erasures: Vec<Erasure>,
    warnings: Vec<Warning>,
}

pub(crate) async fn erase_person(caller: &Caller, id: &str, options: WriteOptions) -> Result<Written> {
    let (hires, is_dry) = (Hires::among(caller, vec![id.into()]).await?, options.dry_run);
    match hires.places.is_empty() {
        true => caller.erase_person(id, options).await,
        false => hires.erase(caller, nothing_written(caller), is_dry).await,
    }
}

/// Those of the directory go first, since an unknown id among them refuses the whole list.
pub(crate) async fn erase_people(caller: &Caller, ids: Vec<String>, options: WriteOptions) -> Result<Written> {
    Change::check_count(ids.len())?;
    let (hires, is_dry) = (Hires::among(caller, ids.clone()).await?, options.dry_run);
    if hires.places.is_empty() {
        return caller.erase_people(ids, options).await;
    }
    let others = ids.into_iter().enumerate().filter(|(place, _)| hires.places.binary_search(place).is_err());
    let (places, others): (Vec<usize>, Vec<String>) = others.unzip();
    let in_whole_list = |mut refusal: Refusal| {
        refusal.index = refusal.index.and_then(|index| places.get(index).copied());
        refusal
    };
    let written = match others.is_empty() {
        true => nothing_written(caller),
        false => caller.erase_people(others, options).await.map_err(in_whole_list)?,
    };
    hires.erase(caller, written, is_dry).await
}

fn nothing_written(caller: &Caller) -> Written {
    let view = caller.view();
    Written { erasure: Some(Erased::default()), ..Written::between(view.revision(), view.clone(), view) }
}

impl Hires {
    async fn among(caller: &Caller, ids: Vec<String>) -> Result<Hires> {
        caller.require(Scope::Admin)?;
        // The usual case waits for nothing, so that no write made after the erasure is queued before it.
        let present = caller.tenant.view();
        if ids.iter().all(|id| present.find(NodeType::Person, id).is_some()) {
            return Ok(Hires::default());
        }
        if caller.context().log.is_shared() && caller.context().health().is_ok() {
            // Someone whom another gateway has just added is no longer only in a plan.
            caller.tenant.catch_up().await;
        }
        let sight = Sight::fresh(caller, Revision::MAX).await?;
        blocking(move || Hires::find(&sight, &ids)).await
    }

    fn find(sight: &Sight, ids: &[String]) -> Result<Hires> {
        let (present, commands) = (&sight.forecast.present, || sight.plans().flat_map(|plan| plan.commands()));
        let planned: HashSet<&str> = commands().filter_map(Command::hire).map(|(id, _)| id).collect();
        let mut hires = Hires::default();
        for (place, id) in ids.iter().enumerate().filter(|(_, id)| planned.contains(id.as_str())) {
            if let Some(holder) = present.latest_holder(NodeType::Person, id) {
                require_one_meaning(sight, holder, id).map_err(|refusal| refusal.at(place))?;
            } else if let Some(erasure) = Erasure::of_hire(id, commands()) {
                hires.places.push(place);
                hires.erasures.push(erasure);
                // Not by their ids, which are to go.
                let entry = format!("entry {} of the list", place + 1);
                let only_planned = format!("{entry} is only in plans, which lose the changes about them");
                hires.warnings.push(Warning::new("ONLY_PLANNED", only_planned));
                if present.was_erased(id, None) {
                    let reused = format!("{entry} was erased before, and has passed to someone whom a plan hires");
                    hires.warnings.push(Warning::new("REUSED_ID", reused));
                }
            }
        }
        Ok(hires)
    }

    async fn erase(self, caller: &Caller, mut written: Written, is_dry: bool) -> Result<Written> {
        written.known_warnings.extend(self.warnings.iter().cloned());
        if is_dry {
            return Ok(written);
        }
        let tenant = caller.tenant.clone();
        blocking(move || {
            let (context, log) = (&tenant.context, &*tenant.context.log);
            self.erasures
                .iter()
                .try_for_each(|one| erasure::erase_from_tables(log, &tenant.id, one))
                .map_err(refusal)?;
            tenant.plans.reload(log, &tenant.id).and_then(|()| erasure::wipe(context)).map_err(|error| {
                let why = format!(
                    "the plans have lost them, and Orgline will finish the erasure by itself, but for now {error}"
                );
                Refusal::new(Code::OutcomeUnknown, why)
            })
        })
        .await?;
        Ok(written)
    }
}

/// An id may mean someone who was removed, and a newcomer whom a plan hires. Erasing the wrong one cannot be undone.
fn require_one_meaning(sight: &Sight, holder: NodeNo, id: &str) -> Result<()> {
    let present = &sight.forecast.present;
    let Some(former) = present.last_profile(holder).filter(|_| !present.exists(holder)) else { return Ok(()) };
    let is_newcomer = |(planned, fields): (&str, &Fields)| {
        planned == id && !fields.set.contains(&(Field::Name, Input::Text(former.name().into())))
    };
    let mut open = sight.plans().filter(|plan| plan.heading.state != PlanState::Applied);
    let Some(plan) = open.find(|plan| plan.commands().filter_map(Command::hire).any(is_newcomer)) else {
        return Ok(());
    };
    let why = format!(
        "{id} is the id of someone who was removed, and of another whom plan {} hires; drop that change, or give it another id",
        plan.id
    );
    Err(Refusal::new(Code::Ambiguous, why))
}
