//! Writes objects as JSON while their fields resolve.
//!
//! The library would build a map for each object and run all of a list at once. Here fields run in turn, each is
//! metered, and a failed one nulls exactly what GraphQL says it should. Every resolver that returns objects does so
//! through [`One`], [`Many`] or a type that calls [`resolve_object`].

use super::{Budget, Run};
use crate::{
    answer::{located, write_value},
    library::{AnyObject, Place, Selected, output_type, resolve_as_stock, resolve_list_as_stock, with_stack},
};
use async_graphql::{
    ContainerType, Context, OutputType, PathSegment, Positioned, ServerError, ServerResult, Value,
    parser::types::{Field, Selection, SelectionSet},
};

/// One object.
pub(crate) struct One<T>(pub(crate) T);

output_type!(impl[T: ContainerType] One<T> as T; |self, ctx, _| resolve_object(ctx, &self.0));

/// A list of objects.
pub(crate) struct Many<T>(Vec<T>);

impl<T> FromIterator<T> for Many<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Many<T> {
        Many(Vec::from_iter(items))
    }
}

output_type!(
    impl[T: OutputType + AnyObject] Many<T> as Vec<T>;
    |self, ctx, field| resolve_list(ctx, field, &self.0, self.0.len())
);

trait AnyList: Sync {
    fn object(&self, at: usize) -> &dyn AnyObject;
}

impl<T: AnyObject> AnyList for Vec<T> {
    fn object(&self, at: usize) -> &dyn AnyObject {
        &self[at]
    }
}

pub(crate) async fn resolve_object(ctx: &Selected<'_>, object: &dyn AnyObject) -> ServerResult<Value> {
    let Run { budget, is_stock, .. } = Run::of(ctx);
    if *is_stock {
        return resolve_as_stock(ctx, object).await;
    }
    budget.count_objects(1).map_err(|_| reported())?;
    let mut json = Vec::with_capacity(512);
    write_object(ctx, budget, object, &mut json).await?;
    Ok(Value::Binary(json.into()))
}

async fn resolve_list(
    ctx: &Selected<'_>,
    field: &Positioned<Field>,
    list: &dyn AnyList,
    length: usize,
) -> ServerResult<Value> {
    let Run { budget, is_stock, .. } = Run::of(ctx);
    if *is_stock {
        return resolve_list_as_stock(ctx, field, (0..length).map(|at| list.object(at)).collect()).await;
    }
    budget.count_objects(length).map_err(|_| reported())?;
    budget.pace().await.map_err(|_| reported())?;
    let mut json = Vec::with_capacity(2 + length * 48);
    json.push(b'[');
    for at in 0..length {
        if at > 0 {
            json.push(b',');
        }
        write_object(&ctx.enter_item(at), budget, list.object(at), &mut json).await?;
    }
    json.push(b']');
    Ok(Value::Binary(json.into()))
}

async fn write_object(
    ctx: &Selected<'_>,
    budget: &Budget,
    object: &dyn AnyObject,
    json: &mut Vec<u8>,
) -> ServerResult<()> {
    let (start, mut nested_bytes) = (json.len(), 0);
    json.push(b'{');
    for selection in selections_for(object, &ctx.syntax().node) {
        let Selection::Field(field) = &selection.node else { continue };
        write_key(json, start, &field.node);
        let name = field.node.name.node.as_str();
        if name == "__typename" {
            write_name(json, &object.concrete_type());
        } else if !(field.node.arguments.is_empty() && object.write_plain(name, json)) {
            budget.pace().await.map_err(|_| reported())?;
            let ctx = ctx.enter_field(field);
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
pub(crate) fn write_key(json: &mut Vec<u8>, start: usize, field: &Field) {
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
        let error = ctx.locate(error);
        let keys = error.path.iter().map(|step| if let PathSegment::Field(key) = step { key.len() } else { 0 });
        budget.count_bytes(BYTES_PER_ERROR + error.message.len() + keys.sum::<usize>()).map_err(|_| reported())?;
        ctx.add_error(error);
    }
    let definition = ctx.types().field(parent, &ctx.syntax().node.name.node);
    let nullable = definition.is_some_and(|field| field.is_nullable());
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
pub(crate) fn settle(ctx: &Context<'_>, raised: &mut Vec<ServerError>) -> bool {
    if !raised.is_empty()
        && let Err(overrun) = Run::of(ctx).budget.check()
    {
        *raised = vec![ctx.locate(located(overrun, ctx.syntax().pos))];
        return true;
    }
    raised.retain(|error| !is_reported(error));
    false
}
