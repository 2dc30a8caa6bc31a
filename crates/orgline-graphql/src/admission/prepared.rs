//! A request that was admitted.

use super::plan::{OperationKind, Plan};
use async_graphql::Variables;
use std::sync::Arc;

/// An operation that is valid and within the limits, with its variables.
#[derive(Clone)]
pub struct Prepared {
    pub(crate) plan: Arc<Plan>,
    pub(crate) variables: Variables,
    /// How many values the variables hold.
    pub(crate) input_size: usize,
}

impl Prepared {
    /// Whether it is a query, a mutation or a subscription.
    pub fn kind(&self) -> OperationKind {
        self.plan.kind
    }
}

/// Leaves the variables out, for they may hold secrets.
impl std::fmt::Debug for Prepared {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Prepared").field("kind", &self.kind()).finish_non_exhaustive()
    }
}
