//! The fields of units, people and groups: the table of them, and the rules for setting them.

mod rules;
mod spec;
mod table;

pub(crate) use spec::{Effect, Matching, Privacy, Setter};
pub use spec::{FieldSpec, ValueType};
pub use table::Field;
pub(crate) use table::FieldBits;
