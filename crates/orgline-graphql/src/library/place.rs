//! Walking an answer: from a selection to its fields, and from a list to its items.

use super::Types;
use async_graphql::{Context, ContextBase, ContextSelectionSet, Positioned, ServerError, parser::types::Field};

/// The context in which an object or a list is resolved.
pub(crate) type Selected<'a> = ContextSelectionSet<'a>;

/// A context, as a place in the document and in the answer. `T` is the syntax there.
pub(crate) trait Place<'a, T> {
    fn syntax(&self) -> T;

    fn types(&self) -> Types<'a>;

    fn enter_field(&'a self, field: &'a Positioned<Field>) -> Context<'a>;

    fn enter_item(&'a self, index: usize) -> Self;

    /// The error, with this place as its path.
    fn locate(&self, error: ServerError) -> ServerError;
}

impl<'a, T: Copy> Place<'a, T> for ContextBase<'a, T> {
    fn syntax(&self) -> T {
        self.item
    }

    fn types(&self) -> Types<'a> {
        Types(&self.schema_env.registry)
    }

    fn enter_field(&'a self, field: &'a Positioned<Field>) -> Context<'a> {
        self.with_field(field)
    }

    fn enter_item(&'a self, index: usize) -> Self {
        self.with_index(index)
    }

    fn locate(&self, error: ServerError) -> ServerError {
        self.set_error_path(error)
    }
}
