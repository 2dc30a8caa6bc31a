//! Writes objects as JSON while their fields resolve.
//!
//! The library would build a map for each object and run all of a list at once. Here fields run in turn, each is
//! metered, and a failed one nulls exactly what GraphQL says it should. Every resolver that returns objects does so
//! through [`One`], [`Many`] or a type that calls [`resolve_object`].

use super::{Budget, Run};
use crate::answer::{located, write_value};
use async_graphql::{
    ContainerType, Context, ContextSelectionSet, OutputType, PathSegment, Positioned, ServerError, ServerResult, Value,
    parser::types::{Field, Selection, SelectionSet},
    registry::Registry,
};
use futures_util::{FutureExt, future::BoxFuture};
use std::{borrow::Cow, future::poll_fn};

/// A field's value, or `None` when the object has no such field.
pub(crate) type Resolving<'a> = BoxFuture<'a, ServerResult<Option<Value>>>;

/// An object of any type.
pub(crate) trait AnyObject: Send + Sync {
    fn concrete_type(&self) -> Cow<'static, str>;

    fn field<'a>(&'a self, ctx: &'a Context<'a>) -> Resolving<'a>;

    /// Writes a field that needs no resolver, and says whether this was one.
    fn write_plain(&self, _field: &str, _json: &mut Vec<u8>) -> bool {
        false
    }
}

impl<T: ContainerType> AnyObject for T {
    fn concrete_type(&self) -> Cow<'static, str> {
        T::type_name()
    }

    fn field<'a>(&'a self, ctx: &'a Context<'a>) -> Resolving<'a> {
        Box::pin(self.resolve_field(ctx))
    }
}

/// One object.
pub(crate) struct One<T>(pub(crate) T);

impl<T: ContainerType> OutputType for One<T> {
    fn type_name() -> Cow<'static, str> {
        T::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        T::create_type_info(registry)
    }

    fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        _: &Positioned<Field>,
    ) -> impl Future<Output = ServerResult<Value>> {
        resolve_object(ctx, &self.0)
    }
}

/// A list of objects.
pub(crate) struct Many<T>(Vec<T>);

impl<T> FromIterator<T> for Many<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Many<T> {
        Many(Vec::from_iter(items))
    }
}

impl<T: OutputType + AnyObject> OutputType for Many<T> {
    fn type_name() -> Cow<'static, str> {
        Vec::<T>::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        Vec::<T>::create_type_info(registry)
    }

    fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        _: &Positioned<Field>,
    ) -> impl Future<Output = ServerResult<Value>> {
        resolve_list(ctx, &self.0, self.0.len())
    }
}

trait AnyList: Sync {
    fn item(&self, at: usize) -> &dyn AnyObject;
}

impl<T: AnyObject> AnyList for Vec<T> {
    fn item(&self, at: usize) -> &dyn AnyObject {
        &self[at]
    }
}

pub(crate) async fn resolve_object(ctx: &ContextSelectionSet<'_>, object: &dyn AnyObject) -> ServerResult<Value> {
    let budget = &Run::of(ctx).budget;
    budget.count_objects(1).map_err(|_| reported())?;
    let mut json = Vec::with_capacity(512);
    write_object(ctx, budget, object, &mut json).await?;
    Ok(Value::Binary(json.into()))
}

async fn resolve_list(ctx: &ContextSelectionSet<'_>, list: &dyn AnyList, length: usize) -> ServerResult<Value> {
    let budget = &Run::of(ctx).budget;
    budget.count_objects(length).map_err(|_| reported())?;
    budget.pace().await.map_err(|_| reported())?;
    let mut json = Vec::with_capacity(2 + length * 48);
    json.push(b'[');
    for at in 0..length {
        if at > 0 {
            json.push(b',');
        }
        write_object(&ctx.with_index(at), budget, list.item(at), &mut json).await?;
    }
    json.push(b']');
    Ok(Value::Binary(json.into()))
}

async fn write_object(
    ctx: &ContextSelectionSet<'_>,
    budget: &Budget,
    object: &dyn AnyObject,
    json: &mut Vec<u8>,
) -> ServerResult<()> {
    let (start, mut nested_bytes) = (json.len(), 0);
    json.push(b'{');
    for selection in selections_for(object, &ctx.item.node) {
        let Selection::Field(field) = &selection.node else { continue };
        write_key(json, start, &field.node);
        let name = field.node.name.node.as_str();
        if name == "__typename" {
            write_name(json, &object.concrete_type());
        } else if !object.write_plain(name, json) {
            budget.pace().await.map_err(|_| reported())?;
            let ctx = ctx.with_field(field);
            let value = match with_stack(object.field(&ctx)).await {
                Ok(value) => value.unwrap_or_default(),
                Err(error) => recover(&ctx, budget, &object.concrete_type(), error)?,
            };
            let before = json.len();
            write_value(json, &value);
            if !field.node.selection_set.node.items.is_empty() {
                nested_bytes += json.len() - before;
            } else if json.len() - before > LONG_VALUE {
                // Counted at once, or many aliases of one long value would all be held first.
                budget.count_bytes(json.len() - before).map_err(|_| reported())?;
                nested_bytes += json.len() - before;
            }
        }
    }
    json.push(b'}');
    budget.count_bytes(json.len() - start - nested_bytes).map_err(|_| reported())
}

const LONG_VALUE: usize = 1024;
/// About what an error takes in memory, besides its text.
const BYTES_PER_ERROR: usize = 512;

/// Resolvers nest as deep as their document, and at the limit that can be more than a thread's stack holds.
pub(super) fn with_stack<F: Future + Unpin>(mut nested: F) -> impl Future<Output = F::Output> {
    const LEAST_LEFT: usize = 512 * 1024;
    poll_fn(move |context| stacker::maybe_grow(LEAST_LEFT, 8 * LEAST_LEFT, || nested.poll_unpin(context)))
}

/// A plan holds either fields, or one fragment for each concrete type.
fn selections_for<'a>(object: &dyn AnyObject, set: &'a SelectionSet) -> &'a [Positioned<Selection>] {
    if matches!(set.items.first().map(|first| &first.node), Some(Selection::Field(_))) {
        return &set.items;
    }
    let concrete = object.concrete_type();
    let own = set.items.iter().find_map(|selection| match &selection.node {
        Selection::InlineFragment(fragment) if fragment.node.type_condition.as_ref()?.node.on.node == *concrete => {
            Some(&fragment.node.selection_set.node.items[..])
        }
        _ => None,
    });
    own.unwrap_or_default()
}

/// Writes a key of the object whose brace is at `start`.
pub(super) fn write_key(json: &mut Vec<u8>, start: usize, field: &Field) {
    if json.len() > start + 1 {
        json.push(b',');
    }
    write_name(json, &field.response_key().node);
    json.push(b':');
}

/// A GraphQL name needs no escapes.
fn write_name(json: &mut Vec<u8>, name: &str) {
    json.push(b'"');
    json.extend_from_slice(name.as_bytes());
    json.push(b'"');
}

/// Reports a field's failure, and gives null if the field can hold it.
#[cold]
fn recover(ctx: &Context<'_>, budget: &Budget, parent: &str, error: ServerError) -> ServerResult<Value> {
    if !is_reported(&error) {
        let error = ctx.set_error_path(error);
        let keys = error.path.iter().map(|step| if let PathSegment::Field(key) = step { key.len() } else { 0 });
        budget.count_bytes(BYTES_PER_ERROR + error.message.len() + keys.sum::<usize>()).map_err(|_| reported())?;
        ctx.add_error(error);
    }
    let definition =
        ctx.schema_env.registry.types.get(parent).and_then(|meta| meta.field_by_name(&ctx.item.node.name.node));
    let nullable = definition.is_some_and(|field| !field.ty.ends_with('!'));
    if nullable && budget.check().is_ok() { Ok(Value::Null) } else { Err(reported()) }
}

/// Stands for a failure on its way up. The library rewrites the path of what passes it, so the failure itself is
/// noted where it happens; a spent budget is noted at the root.
fn reported() -> ServerError {
    ServerError::new("", None)
}

fn is_reported(error: &ServerError) -> bool {
    error.message.is_empty()
}

/// Leaves the errors to show of those that one root field raised, and says whether its budget ran out.
pub(super) fn settle(ctx: &Context<'_>, raised: &mut Vec<ServerError>) -> bool {
    if !raised.is_empty()
        && let Err(overrun) = Run::of(ctx).budget.check()
    {
        *raised = vec![ctx.set_error_path(located(overrun, ctx.item.pos))];
        return true;
    }
    raised.retain(|error| !is_reported(error));
    false
}
