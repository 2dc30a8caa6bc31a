//! The only module that touches what async-graphql hides from its documentation, and so may change in any release.
//!
//! The rest of the crate uses the library's derive macros, its parser and its documented items, and these wrappers.

mod interfaces;
mod objects;
mod place;
mod runtime;
mod typename;
mod types;

pub(crate) use interfaces::{Finish, Finishing, Interface, InterfaceName, Member, Registrar};
pub(crate) use objects::{AnyObject, Resolving, output_type, resolve_as_stock, resolve_list_as_stock};
pub(crate) use place::{Place, Selected};
pub(crate) use runtime::{Library, Meter, Operation, with_stack};
pub(crate) use types::{FieldType, InputFields, InputKind, InputPlace, Types, Wrapping};
