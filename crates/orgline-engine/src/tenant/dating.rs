//! Deciding a write that says when it became true.

use crate::context::Result;
use orgline_core::{Code, Draft, Time, Warning};

/// Decides the work on the present, and refuses it unless it was also possible from its date until now.
///
/// Where the directory differed on that date, and the writer may read that, the work is first tried there. That tells
/// which commit is in the way of a write that the present refuses, and whether a part of it was true already and so
/// keeps a later date.
pub(super) fn decide_dated<T>(
    draft: Draft,
    effective_at: Time,
    mut work: impl FnMut(Draft) -> (Draft, Result<T>),
) -> Result<(Draft, T, Option<Warning>)> {
    draft.check_date(effective_at)?;
    let trial =
        draft.as_of_date(effective_at).map(&mut work).and_then(|(then, outcome)| outcome.is_ok().then_some(then));
    let (draft, outcome) = work(draft);
    match outcome {
        Ok(value) => {
            draft.check_date(effective_at)?;
            let warning = draft.undated_part(effective_at, trial.as_ref());
            Ok((draft, value, warning))
        }
        Err(refusal) if matches!(refusal.code, Code::Forbidden | Code::Conflict) => Err(refusal),
        Err(refusal) => Err(trial.and_then(|then| draft.obstacle(effective_at, &then)).unwrap_or(refusal)),
    }
}
