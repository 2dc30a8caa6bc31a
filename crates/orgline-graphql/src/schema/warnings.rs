//! The warnings of writes and reports.

use crate::context::Many;
use async_graphql::SimpleObject;

/// Something that succeeded, and that its writer may not have meant.
#[derive(SimpleObject)]
pub(super) struct Warning {
    /// Its kind, such as `SHARED_EMAIL`. Later versions may add kinds.
    code: String,
    /// What happened, and to whom.
    message: String,
}

impl Warning {
    pub(super) fn all(warnings: &[orgline_core::Warning]) -> Many<Warning> {
        warnings.iter().map(|it| Warning { code: it.code.clone(), message: it.message.clone() }).collect()
    }
}
