//! Plans, and what is to come.
//!
//! A caller sees the plans that they could apply, or with AUDIT all. What is hidden from them is also left out of
//! every state that they read.

use super::Session;
use crate::{
    context::Result,
    plans::{self, Plan, PlanEdit, Upcoming},
    tenant::{Change, WriteOptions, Written},
};
use orgline_core::{Time, Turnover, View, Warning};

impl Session {
    /// The plans, as tried on `present`, which is a [view](Session::view) of this session. Those with a time come
    /// first, soonest first.
    pub async fn plans(&self, present: &View) -> Result<Vec<Plan>> {
        plans::list(&self.0.caller, present).await
    }

    /// The plan with that id.
    pub async fn plan(&self, present: &View, id: &str) -> Result<Option<Plan>> {
        plans::find(&self.0.caller, present, id).await
    }

    /// The scheduled plans and the expiries, soonest first: `count` of them, after the first `skipped`.
    pub async fn upcoming(&self, present: &View, skipped: usize, count: usize) -> Result<Vec<Upcoming>> {
        plans::upcoming(&self.0.caller, present, skipped, count).await
    }

    /// The directory as it truly was at that time, as far as `known` tells. For a time to come, it is `known` with the
    /// plans and expiries that are due by then, and each plan that would fail gets a warning. Needs AUDIT.
    pub async fn effective(&self, known: &View, time: Time) -> Result<(View, Vec<Warning>)> {
        plans::effective(&self.0.caller, known, time).await
    }

    /// The headcount, joiners and leavers at those ascending times, in the [effective](Session::effective) states of
    /// the whole directory or of one unit. Needs AUDIT.
    pub async fn turnover(
        &self,
        known: &View,
        unit: Option<&str>,
        times: &[Time],
    ) -> Result<(Vec<Turnover>, Vec<Warning>)> {
        plans::turnover(&self.0.caller, known, unit.map(String::from), times.into()).await
    }

    /// A new draft. An id is generated when none is given, also for each node that a change creates.
    pub async fn create_plan<C: Into<Change>>(
        &self,
        id: Option<&str>,
        name: &str,
        changes: impl IntoIterator<Item = C>,
    ) -> Result<Plan> {
        let changes = changes.into_iter().map(Into::into).collect();
        plans::create(&self.0.caller, id.map(str::to_owned), name.into(), changes).await
    }

    /// Renames a plan, or drops and adds changes. Other changes make it a draft again.
    pub async fn update_plan(&self, id: &str, edit: PlanEdit) -> Result<Plan> {
        plans::update(&self.0.caller, id.into(), edit).await
    }

    /// Has it applied at that time, in this caller's name and with their rights. `None` makes it a draft again.
    /// CONFLICT while it has problems.
    pub async fn schedule_plan(&self, id: &str, at: Option<Time>) -> Result<Plan> {
        plans::schedule(&self.0.caller, id.into(), at).await
    }

    /// Makes its changes now, as one commit, or none.
    pub async fn apply_plan(&self, id: &str, options: WriteOptions) -> Result<Written> {
        plans::apply(&self.0.caller, id.into(), options).await
    }

    /// Says whether there was such a plan, and warns of those that needed it. The commit of an applied one stays.
    pub async fn remove_plan(&self, id: &str) -> Result<(bool, Vec<Warning>)> {
        plans::remove(&self.0.caller, id.into()).await
    }
}
