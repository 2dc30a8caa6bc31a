//! Reads files and company directories into Orgline, and writes them out again.
//!
//! Every reader yields a [`Roster`]. [`plan()`] compares a roster with a draft and decides the commands that close the gap.

mod advice;
mod audit;
mod causes;
mod columns;
mod dn;
mod document;
mod export;
mod hint;
mod import;
mod options;
mod plan;
mod preview;
mod read;
mod report;
mod roster;
mod row_cells;
mod saved_mapping;
pub mod sources;
#[cfg(test)]
mod tests;
mod text;

pub use audit::{AuditReport, ChangeFilter, Entry, ReportTopic};
pub use causes::Cause;
pub use dn::Dn;
pub use export::{ExportFormat, export, export_tree};
pub use import::plan_import;
pub use options::{ImportOptions, TableKind};
pub use plan::{Plan, PlanOptions, Source, plan};
pub use preview::{ColumnPreview, FilePreview, TablePreview, preview};
pub use read::{Reading, full_name, read, read_json, read_lines};
pub use report::{Counts, Location, MappedColumn, PersonChange, Problem, Report, Skipping};
pub use roster::{
    GroupRecord, Mention, PersonRecord, Placement, Record, Reference, Roster, SeatRecord, Target, UnitRecord,
};
