//! The types of the API and their resolvers. They translate; the core and the engine decide.

mod admin;
mod completion;
mod connections;
mod directory;
mod enums;
mod filters;
mod grants;
mod history;
mod nodes;
mod plans;
mod query;
mod reviewers;
mod scalars;
mod stale_fields;
mod subscription;
mod warnings;
mod writes;

pub(crate) use query::Query;
pub use stale_fields::invalidated_fields;
pub(crate) use subscription::Subscription;

use crate::{
    context::Run,
    library::{AnyObject, Finishing},
};
use async_graphql::{Context, MergedObject, SDLExportOptions, SchemaBuilder, ServerResult, Value};
use orgline_core::Refusal;
use orgline_engine::Session;

type Result<T> = std::result::Result<T, Refusal>;

/// Changes to the directory, each answered once it is on disk. A write that asks for what is already true succeeds and appends nothing.
#[derive(Default, MergedObject)]
pub(crate) struct Mutation(
    writes::Changes,
    writes::Operations,
    plans::PlanWrites,
    admin::TokenWrites,
    admin::SourceWrites,
);

impl Mutation {
    /// Resolves a field through the part that has it. The merged resolver would copy the room of the largest each time.
    pub(crate) async fn resolve(ctx: &Context<'_>) -> ServerResult<Option<Value>> {
        let Mutation(changes, operations, plans, tokens, sources) = &Mutation::default();
        let parts: [&dyn AnyObject; 5] = [changes, operations, plans, tokens, sources];
        for part in parts {
            if let Some(value) = part.field(ctx).await? {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }
}

pub(crate) type Schema = async_graphql::Schema<Query, Mutation, Subscription>;
pub(crate) type Library = crate::library::Library<Query, Mutation, Subscription>;

pub(crate) fn builder() -> SchemaBuilder<Query, Mutation, Subscription> {
    Schema::build(Query, Mutation::default(), Subscription).register_output_type::<Finishing<completion::Completion>>()
}

pub(crate) fn sdl() -> String {
    let options = SDLExportOptions::new().prefer_single_line_descriptions().use_space_ident().include_specified_by();
    builder().finish().sdl_with_options(options)
}

fn session<'a>(ctx: &Context<'a>) -> &'a Session {
    &Run::of(ctx).session
}

/// Call before work whose cost follows the size of the directory.
async fn slow(ctx: &Context<'_>) -> Result<()> {
    Run::of(ctx).budget.slow().await
}
