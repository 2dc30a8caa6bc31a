//! Headcount, joiners and leavers over time.

use crate::schema::scalars::DateTime;
use async_graphql::SimpleObject;

/// The people at one time, and how they changed since the time before. Someone who joined and left in between counts as
/// both; a move inside the unit, as neither. Changes with the same effective time count by their net result, so a
/// revert that is dated to its commit cancels it. A duplicate is a leaver when it is merged, unless the record that
/// stays comes to be counted in its place.
#[derive(SimpleObject)]
pub(in crate::schema) struct Turnover {
    /// The time that was asked for.
    at: DateTime,
    /// The enabled people: the headcount before, plus `joiners`, less `leavers`.
    headcount: usize,
    /// How often someone came to be counted: hired, enabled, or moved into the unit. 0 at the first time.
    joiners: usize,
    /// How often someone ceased to be counted: disabled, removed, or moved out of the unit. 0 at the first time.
    leavers: usize,
}

impl From<orgline_core::Turnover> for Turnover {
    fn from(orgline_core::Turnover { at, headcount, joiners, leavers, .. }: orgline_core::Turnover) -> Turnover {
        Turnover { at: DateTime(at), headcount, joiners, leavers }
    }
}
