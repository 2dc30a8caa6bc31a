//! Output types that resolve themselves, and the way back to the library's own resolving.

use super::Selected;
use async_graphql::{
    ContainerType, Context, OutputType, Positioned, ServerResult, Value,
    parser::types::Field,
    registry::Registry,
    resolver_utils::{resolve_container, resolve_list},
};
use futures_util::future::BoxFuture;
use std::borrow::Cow;

/// A field's value, or `None` when the object has no such field.
pub(crate) type Resolving<'a> = BoxFuture<'a, ServerResult<Option<Value>>>;

/// An object of any type.
pub(crate) trait AnyObject: Send + Sync {
    fn concrete_type(&self) -> Cow<'static, str>;

    fn field<'a>(&'a self, ctx: &'a Context<'a>) -> Resolving<'a>;

    /// Writes a field without arguments that needs no resolver, and says whether this was one.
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

/// Makes a type stand in the schema as another does, and resolve by the given future.
macro_rules! output_type {
    (impl[$($generics:tt)*] $own:ty as $shown:ty; |$this:ident, $ctx:pat_param, $field:pat_param| $resolve:expr) => {
        impl<$($generics)*> async_graphql::OutputType for $own {
            fn type_name() -> std::borrow::Cow<'static, str> {
                <$shown>::type_name()
            }

            fn create_type_info(registry: &mut async_graphql::registry::Registry) -> String {
                <$shown>::create_type_info(registry)
            }

            fn resolve(
                &$this,
                $ctx: &async_graphql::ContextSelectionSet<'_>,
                $field: &async_graphql::Positioned<async_graphql::parser::types::Field>,
            ) -> impl Future<Output = async_graphql::ServerResult<async_graphql::Value>> {
                $resolve
            }
        }
    };
}
pub(crate) use output_type;

/// Any object, for the library's own executor. It is never registered, so only its concrete type matters.
struct Stock<'a>(&'a dyn AnyObject);

impl OutputType for Stock<'_> {
    fn type_name() -> Cow<'static, str> {
        "Stock".into()
    }

    fn introspection_type_name(&self) -> Cow<'static, str> {
        self.0.concrete_type()
    }

    fn create_type_info(_: &mut Registry) -> String {
        Self::qualified_type_name()
    }

    async fn resolve(&self, ctx: &Selected<'_>, _: &Positioned<Field>) -> ServerResult<Value> {
        resolve_container(ctx, self).await
    }
}

impl ContainerType for Stock<'_> {
    async fn resolve_field(&self, ctx: &Context<'_>) -> ServerResult<Option<Value>> {
        self.0.field(ctx).await
    }
}

/// Resolves an object as the library does.
pub(crate) fn resolve_as_stock<'a>(
    ctx: &'a Selected<'a>,
    object: &'a dyn AnyObject,
) -> BoxFuture<'a, ServerResult<Value>> {
    Box::pin(async move { resolve_container(ctx, &Stock(object)).await })
}

/// Resolves the objects of a list as the library does.
pub(crate) fn resolve_list_as_stock<'a>(
    ctx: &'a Selected<'a>,
    field: &'a Positioned<Field>,
    objects: Vec<&'a dyn AnyObject>,
) -> BoxFuture<'a, ServerResult<Value>> {
    let length = objects.len();
    let objects: Vec<Stock> = objects.into_iter().map(Stock).collect();
    Box::pin(resolve_list(ctx, field, objects, Some(length)))
}
