//! A plan as its reader sees it.

use crate::{
    access::Caller,
    context::Result,
    stored::plans::PlanState,
    tenant::{Change, Forecast, KeptPlan, Trial},
};
use orgline_core::{Code, Diff, Field, NodeType, Reader, Refusal, Revision, Text, Time, Warning};
use std::{fmt, sync::Arc};

/// Changes that are kept, and not yet made.
#[derive(Clone)]
#[non_exhaustive]
pub struct Plan {
    pub id: String,
    pub name: String,
    pub state: PlanState,
    /// Who created it.
    pub author: Text,
    pub created_at: Time,
    /// Also once it has run or failed then.
    pub scheduled_at: Option<Time>,
    /// Who scheduled it.
    pub scheduler: Option<Text>,
    /// That of its commit. An applied plan has none if all of it was true already.
    pub revision: Option<Revision>,
    /// From the call that changed it: a warning for each other plan that would now fail.
    pub broken_plans: Vec<Warning>,
    /// Whether its reader holds the other plans too, and is likely to ask for their problems.
    pub(super) is_listed: bool,
    kept: Arc<KeptPlan>,
    forecast: Arc<Forecast>,
    now: Time,
    reader: Reader,
}

impl Plan {
    pub(super) fn new(caller: &Caller, kept: &Arc<KeptPlan>, forecast: &Arc<Forecast>) -> Plan {
        let (heading, present) = (&kept.heading, &forecast.present);
        Plan {
            id: kept.id.clone(),
            name: heading.name.clone(),
            state: heading.state,
            author: present.actor_name(&heading.author.signer.actor()),
            created_at: heading.created_at,
            scheduled_at: heading.booking.as_ref().map(|booking| booking.at),
            scheduler: heading.booking.as_ref().map(|booking| present.actor_name(&booking.by.signer.actor())),
            revision: heading.revision,
            broken_plans: Vec::new(),
            is_listed: false,
            kept: kept.clone(),
            forecast: forecast.clone(),
            now: caller.tenant.now(),
            reader: caller.reader(),
        }
    }

    /// In order, each with the id of the node that it creates.
    pub fn changes(&self) -> &[Change] {
        &self.kept.changes
    }

    /// Whether [`Plan::problems`] and [`Plan::diff`] take no work. Otherwise they take time, and may block.
    pub fn is_tried(&self) -> bool {
        self.is_done() || self.forecast.kept_trial(&self.id, self.now).is_some()
    }

    /// What would stop it, each with the index of its change. A scheduled plan is tried after all that is due before
    /// it, and a draft on the present. For a failed one, they are what stopped it.
    pub fn problems(&self) -> Result<Vec<Refusal>> {
        match self.state {
            PlanState::Applied => return Ok(Vec::new()),
            PlanState::Failed => return Ok(self.causes_of_failure()),
            // One pass finds those of all.
            PlanState::Scheduled if self.is_listed && !self.is_tried() => {
                drop(self.forecast.failing(Time::MAX, self.now)?)
            }
            PlanState::Scheduled | PlanState::Draft => {}
        }
        match self.forecast.known_problems(&self.id) {
            Some(problems) => Ok(problems.to_vec()),
            None => Ok(self.trial()?.problems.clone()),
        }
    }

    /// They were worded when it ran, with no field hidden.
    fn causes_of_failure(&self) -> Vec<Refusal> {
        let may_quote = self.kept.is_redacted || self.forecast.present.hides(NodeType::Person, &Field::Login);
        let shown = |mut problem: Refusal| {
            if may_quote && !matches!(problem.code, Code::NotFound | Code::Forbidden | Code::Cycle | Code::NotEmpty) {
                problem.code = Code::Forbidden;
                problem.message = "the cause may quote a private field, so it needs the PRIVATE scope".into();
            }
            problem
        };
        self.kept.heading.problems.iter().map(Refusal::from).map(shown).collect()
    }

    /// From the directory that it is tried on to the one that it leaves, without the changes that have problems.
    /// For an applied plan that is its commit, which needs AUDIT.
    pub fn diff(&self) -> Result<Diff> {
        let present = self.forecast.present.clone().read_by(self.reader);
        if !self.is_done() {
            let Trial { before, after, .. } = &*self.trial()?;
            return Ok(Diff::between(before.clone().read_by(self.reader), after.clone().read_by(self.reader)));
        }
        let Some(revision) = self.revision else { return Ok(Diff::between(present.clone(), present)) };
        let past = present.past()?;
        let [before, after] = [revision.saturating_sub(1), revision].map(|at| past.at(at).unwrap_or(present.clone()));
        Ok(Diff::between(before, after))
    }

    /// What it would do that its author may not have meant. They are worked out at each call.
    pub fn warnings(&self) -> Result<Vec<Warning>> {
        if self.state == PlanState::Applied {
            return Ok(Vec::new());
        }
        Ok(self.diff()?.plan_warnings(self.kept.commands()))
    }

    /// One line about each of these changes of it, with the names that its reader may see.
    pub fn summaries(&self, changes: &[Change]) -> Vec<String> {
        let present = || Diff::between(self.forecast.present.clone(), self.forecast.present.clone());
        let names = self.diff().unwrap_or_else(|_| present());
        changes.iter().map(|change| names.describe_command(&change.command)).collect()
    }

    /// It may have been applied a moment after the revision that its reader reads.
    fn is_done(&self) -> bool {
        self.state == PlanState::Applied && self.revision <= Some(self.forecast.present.revision())
    }

    fn trial(&self) -> Result<Arc<Trial>> {
        self.forecast.trial(&self.kept, self.now)
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan").field("id", &self.id).field("state", &self.state).finish_non_exhaustive()
    }
}
