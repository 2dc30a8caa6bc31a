//! Orgline's rules: commands, events, projections and the questions asked of them.
//!
//! A [`Draft`] decides [`Command`]s into [`Event`]s. A [`Store`] folds events into versioned projections, and a
//! [`View`] answers from them at one revision. Nothing here does I/O or reads a clock.
//!
//! The enums that grow are `#[non_exhaustive]`. Our own conversions of them deny `clippy::wildcard_enum_match_arm`, so
//! a new variant cannot fall into a last arm unnoticed, and the crates require each other's exact version.

mod audit;
mod authority;
mod canonical;
mod command;
mod draft;
mod effective;
mod event;
mod expiries;
mod facts;
mod fields;
mod fit;
mod grants;
mod groups;
mod limits;
mod lists;
mod merging;
mod node;
mod nodes;
mod people;
mod plans;
mod private;
mod profile;
mod projection;
mod reader;
mod refusal;
mod relations;
mod removal;
mod reviewers;
mod search;
mod sites;
mod staleness;
mod store;
mod units;
mod view;
mod warnings;

pub use audit::{
    Census, Detail, Diff, Erasure, History, HistoryFilter, Holding, Impact, Interval, ManagerChange, Moment, Period,
    PlanEraser, ReviewerChange, Taken, Tenure, Tenures, Turnover, UndoneMerge,
};
pub use authority::{Authority, Rights};
pub use command::{Command, Fields, Input, Parent, Relations, RuleInput};
pub use draft::{Decided, Draft};
pub use event::{Event, EventType};
pub use expiries::{EXPIRY_ACTOR, Expiry, LinkRef};
pub use facts::{FactNo, Grant, Link, Relation, ResourceType, ReviewerRule, ReviewerSource, ReviewerTable, Seat, Site};
pub use fields::{Field, FieldSpec, ValueType};
pub use grants::{AccessCheck, Resource};
pub use limits::{MAX_DEPTH, MAX_PAGE};
pub use lists::{Cursor, Filter, Listing, Page, Paging, Sort};
pub use node::{Actor, LinkOrigin, NodeNo, NodeRef, NodeType, Revision, Text, Time, spell_time};
pub use nodes::lower;
pub use people::Membership;
pub use plans::Schedule;
pub use private::{PrivateFields, Visible};
pub use profile::{FieldChange, GroupKind, Profile, Translation, UnitKind, Value};
pub use projection::{Nearby, Reads, Writes};
pub use reader::{Past, Reader};
pub use refusal::{Code, Refusal};
pub use reviewers::{Review, ReviewOutcome, Reviewer, Rules};
pub use search::{Search, SearchField, initials, pinyin};
pub use staleness::{Aspect, Changed, Criterion, Stale, Subject, changed_between, stale_between};
pub use store::{Replay, Store};
pub use units::Locale;
pub use view::View;
pub use warnings::{Warning, Warnings};
