//! Erasing people who were to join, and so are in plans and in no commit.

use super::reading::Sight;
use crate::{
    access::{Caller, Scope},
    context::{Result, blocking, refusal},
    erasure::{self, Erased},
    tenant::{Change, WriteOptions, Written},
};
use orgline_core::{Code, Erasure, NodeType, Refusal, Revision, Warning};
use std::collections::HashSet;

/// Those of some ids that only plans know.
struct Hires {
    /// Their places in the list, in order.
    places: Vec<usize>,
    erasures: Vec<Erasure>,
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
        if caller.context().log.is_shared() && caller.context().health().is_ok() {
            // Someone whom another gateway has just added is no longer only in a plan.
            caller.tenant.catch_up().await;
        }
        let sight = Sight::fresh(caller, Revision::MAX).await?;
        blocking(move || {
            let is_unknown = |id: &&str| sight.forecast.present.latest_holder(NodeType::Person, id).is_none();
            let unknown: HashSet<&str> = ids.iter().map(String::as_str).filter(is_unknown).collect();
            let (mut planned, mut erasures) = (HashSet::new(), Vec::new());
            for command in sight.plans().flat_map(|plan| plan.commands()) {
                let Some((id, _)) = command.hire().filter(|(id, _)| unknown.contains(id)) else { continue };
                if let Some(erasure) = Erasure::of_hire(command) {
                    planned.insert(id);
                    erasures.push(erasure);
                }
            }
            let places = (0..ids.len()).filter(|&place| planned.contains(ids[place].as_str())).collect();
            Ok(Hires { places, erasures })
        })
        .await
    }

    async fn erase(self, caller: &Caller, mut written: Written, is_dry: bool) -> Result<Written> {
        // Not by their ids, which are to go.
        let warning = |place: &usize| {
            let message =
                format!("entry {} of the list is only in plans, which lose the changes about them", place + 1);
            Warning::new("ONLY_PLANNED", message)
        };
        written.known_warnings.extend(self.places.iter().map(warning));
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
