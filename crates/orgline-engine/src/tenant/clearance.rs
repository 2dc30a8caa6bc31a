//! Which plans a caller may know of, and how much of each.

use super::KeptPlan;
use orgline_core::{Authority, NodeType, Reader, Rights, View};
use std::sync::Arc;

/// All that a forecast depends on of its reader. Callers who agree in it share one.
#[derive(Clone, PartialEq)]
pub(crate) struct Clearance {
    /// Sees every plan, whether or not they could apply it.
    pub(crate) audit: bool,
    pub(crate) private: bool,
    pub(crate) rights: Rights,
    pub(crate) within: Option<Arc<[String]>>,
}

impl Clearance {
    pub(crate) const ALL: Clearance = Clearance { audit: true, private: true, rights: Rights::ALL, within: None };

    /// The state that their plans are tried on. With the private fields hidden, no problem can depend on those.
    pub(super) fn present(&self, view: View) -> View {
        let mut reader = Reader::ALL;
        reader.private = self.private;
        view.read_by(reader)
    }

    /// What a plan that nobody has scheduled is tried with.
    pub(super) fn authority(&self) -> Authority {
        let mut authority = Authority::from(Rights::ALL);
        authority.within.clone_from(&self.within);
        authority
    }

    /// The plan without the private values in it, if they may audit, or could apply the rest of it. `present` is from
    /// [`Clearance::present`].
    pub(super) fn shown(&self, plan: &Arc<KeptPlan>, present: &View) -> Option<Arc<KeptPlan>> {
        let Clearance { audit, rights, within, .. } = self;
        // One with no changes is still only for writers.
        let is_writable = (rights.directory || rights.policy) && rights.cover(plan.heading.needs);
        let may_see = *audit || (is_writable && plan.lies_within(within.as_deref(), present));
        if !may_see {
            return None;
        }
        let hidden = present.hidden_fields().filter(|hidden| plan.commands().any(|command| command.gives_any(hidden)));
        let Some(hidden) = hidden else { return Some(plan.clone()) };
        let mut changes = plan.changes.to_vec();
        changes.iter_mut().for_each(|change| change.command.leave_out(hidden));
        Some(Arc::new(KeptPlan { changes: changes.into(), is_redacted: true, ..KeptPlan::clone(plan) }))
    }
}

impl KeptPlan {
    /// Whether its changes come from a writer who was kept within those units, or within parts of them.
    pub(crate) fn lies_within(&self, units: Option<&[String]>, view: &View) -> bool {
        let Some(units) = units else { return true };
        let tops: Vec<_> = units.iter().filter_map(|id| view.find(NodeType::Unit, id)).collect();
        let is_inside = |id: &String| {
            units.contains(id) || tops.iter().any(|&top| view.is_within(view.find(NodeType::Unit, id), top))
        };
        self.heading.within.as_ref().is_some_and(|own| own.iter().all(is_inside))
    }
}
