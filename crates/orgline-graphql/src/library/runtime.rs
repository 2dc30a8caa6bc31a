//! Running resolvers without `Schema::execute`.
//!
//! That entry point takes an owned document and validates it on every call, which is most of a small query's cost.
//! So documents are validated once, here, and their fields then run in a context that is built here.

use super::{Types, typename::expose_typename_conditions};
use async_graphql::{
    Context, ContextBase, Data, EmptyMutation, EmptySubscription, IntrospectionMode, Object, ObjectType, Pos,
    Positioned, QueryEnv, QueryEnvInner, Request, Response, Schema, SchemaBuilder, SchemaEnv, ServerError,
    ServerResult, SubscriptionType, ValidationResult, Value, Variables,
    async_trait::async_trait,
    extensions::{
        Extension, ExtensionContext, ExtensionFactory, Extensions, NextExecute, NextResolve, NextValidation,
        ResolveInfo,
    },
    parser::types::{
        DocumentOperations, ExecutableDocument, OperationDefinition, OperationType, Selection, SelectionSet,
        VariableDefinition,
    },
};
use futures_util::{FutureExt, future::BoxFuture, stream::BoxStream};
use std::{
    any::Any,
    future::poll_fn,
    pin::pin,
    sync::{Arc, OnceLock, PoisonError},
};

/// A schema, opened up.
pub(crate) struct Library<Q, M, S> {
    schema: Schema<Q, M, S>,
    schema_env: SchemaEnv,
    no_extensions: Extensions,
    no_data: Arc<Data>,
}

impl<Q: ObjectType + 'static, M: ObjectType + 'static, S: SubscriptionType + 'static> Library<Q, M, S> {
    pub(crate) fn new(builder: SchemaBuilder<Q, M, S>) -> Self {
        let schema_env = Arc::new(OnceLock::new());
        let schema = builder.limit_recursive_depth(usize::MAX).extension(Hooks(schema_env.clone())).finish();
        schema.execute("{ __typename }").now_or_never();
        let probe = Schema::build(Probe, EmptyMutation, EmptySubscription).data(OnceLock::<Extensions>::new()).finish();
        probe.execute("{ probe }").now_or_never();
        let no_extensions = probe.data::<OnceLock<Extensions>>().and_then(OnceLock::get).cloned();
        let (schema_env, no_extensions) = schema_env.get().cloned().zip(no_extensions).expect("both queries have run");
        Library { schema, schema_env, no_extensions, no_data: Arc::default() }
    }

    pub(crate) fn types(&self) -> Types<'_> {
        Types(&self.schema_env.registry)
    }

    /// Runs every validation rule on every operation, and no resolver.
    pub(crate) fn validate(&self, mut document: ExecutableDocument) -> Vec<ServerError> {
        expose_typename_conditions(&mut document);
        let name = document.operations.iter().find_map(|(name, _)| Some(name?.to_string()));
        let mut request = Request::new("");
        request.operation_name = name;
        request.set_parsed_query(document);
        self.schema.execute(request).now_or_never().expect("validation waits for nothing").errors
    }

    /// Starts an operation, whose resolvers find `shared` among their data.
    pub(crate) fn start(
        &self,
        definitions: Vec<Positioned<VariableDefinition>>,
        variables: Variables,
        shared: impl Any + Send + Sync,
    ) -> Operation<'_> {
        let mut data = Data::default();
        data.insert(shared);
        let query_env = QueryEnv::new(QueryEnvInner {
            extensions: self.no_extensions.clone(),
            variables,
            operation_name: None,
            operation: query(definitions, Vec::new()),
            fragments: Default::default(),
            uploads: Vec::new(),
            session_data: self.no_data.clone(),
            query_data: Arc::new(data),
            http_headers: Default::default(),
            introspection_mode: IntrospectionMode::Enabled,
            errors: Default::default(),
        });
        Operation { schema_env: &self.schema_env, query_env }
    }

    /// Answers `__schema` or `__type`, whose resolvers only `Schema::execute` reaches.
    pub(crate) async fn introspect(&self, ctx: &Context<'_>, meter: Arc<dyn Meter>) -> ServerResult<Value> {
        let field = Positioned::new(Selection::Field(ctx.item.clone()), ctx.item.pos);
        let definitions = ctx.query_env.operation.node.variable_definitions.clone();
        let operations = DocumentOperations::Single(query(definitions, vec![field]));
        let mut request = Request::new("").variables(ctx.query_env.variables.clone()).data(meter);
        request.set_parsed_query(ExecutableDocument { operations, fragments: Default::default() });
        let response = self.schema.execute(request).await;
        let key = &ctx.item.node.response_key().node;
        match (response.errors.into_iter().next(), response.data) {
            (Some(error), _) => Err(error),
            (None, Value::Object(mut fields)) => Ok(fields.swap_remove(key).unwrap_or_default()),
            (None, _) => Ok(Value::Null),
        }
    }
}

fn query(
    variable_definitions: Vec<Positioned<VariableDefinition>>,
    items: Vec<Positioned<Selection>>,
) -> Positioned<OperationDefinition> {
    let selection_set = Positioned::new(SelectionSet { items }, Pos::default());
    let definition =
        OperationDefinition { ty: OperationType::Query, variable_definitions, directives: Vec::new(), selection_set };
    Positioned::new(definition, Pos::default())
}

/// What the resolvers of one operation need.
pub(crate) struct Operation<'l> {
    schema_env: &'l SchemaEnv,
    query_env: QueryEnv,
}

impl Operation<'_> {
    /// The place above its root fields.
    pub(crate) fn root(&self) -> ContextBase<'_, ()> {
        self.query_env.create_context(self.schema_env, None, (), None)
    }

    /// The errors of nullable fields since the last call.
    pub(crate) fn take_errors(&self) -> Vec<ServerError> {
        std::mem::take(&mut *self.query_env.errors.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The responses of a root field of a subscription.
    pub(crate) fn stream<'a>(root: &'a impl SubscriptionType, ctx: &'a Context<'_>) -> Option<BoxStream<'a, Response>> {
        root.create_field_stream(ctx)
    }
}

/// Holds an introspection to the limits of the request that it is a part of.
pub(crate) trait Meter: Send + Sync {
    fn before_field(&self, pos: Pos) -> BoxFuture<'_, ServerResult<()>>;

    fn after_field(&self, pos: Pos, bytes: usize) -> ServerResult<()>;
}

/// Resolvers nest as deep as their document, and at the limit that can be more than a thread's stack holds.
pub(crate) fn with_stack<F: Future + Unpin>(mut nested: F) -> impl Future<Output = F::Output> {
    const LEAST_LEFT: usize = 512 * 1024;
    poll_fn(move |context| stacker::maybe_grow(LEAST_LEFT, 8 * LEAST_LEFT, || nested.poll_unpin(context)))
}

/// Catches an empty set of extensions, which has no public constructor.
struct Probe;

#[Object]
impl Probe {
    fn probe(&self, ctx: &Context<'_>) -> bool {
        ctx.data_unchecked::<OnceLock<Extensions>>().set(ctx.query_env.extensions.clone()).is_ok()
    }
}

/// A request without a [`Meter`] is only validated. One that has it is an introspection, and valid already.
#[derive(Clone)]
struct Hooks(Arc<OnceLock<SchemaEnv>>);

impl ExtensionFactory for Hooks {
    fn create(&self) -> Arc<dyn Extension> {
        Arc::new(self.clone())
    }
}

#[async_trait]
impl Extension for Hooks {
    async fn validation(
        &self,
        ctx: &ExtensionContext<'_>,
        next: NextValidation<'_>,
    ) -> Result<ValidationResult, Vec<ServerError>> {
        self.0.get_or_init(|| ctx.schema_env.clone());
        match ctx.data_opt::<Arc<dyn Meter>>() {
            Some(_) => Ok(ValidationResult { cache_control: Default::default(), complexity: 0, depth: 0 }),
            None => next.run(ctx).await,
        }
    }

    async fn execute(&self, ctx: &ExtensionContext<'_>, name: Option<&str>, next: NextExecute<'_>) -> Response {
        match ctx.data_opt::<Arc<dyn Meter>>() {
            Some(_) => next.run(ctx, name).await,
            None => Response::default(),
        }
    }

    async fn resolve(
        &self,
        ctx: &ExtensionContext<'_>,
        info: ResolveInfo<'_>,
        next: NextResolve<'_>,
    ) -> ServerResult<Option<Value>> {
        let Some(meter) = ctx.data_opt::<Arc<dyn Meter>>() else { return next.run(ctx, info).await };
        let (key, pos) = (info.alias.unwrap_or(info.name), info.field.name.pos);
        meter.before_field(pos).await?;
        let value = with_stack(pin!(next.run(ctx, info))).await?;
        let text = if let Some(Value::String(text)) = &value { text.len() } else { 0 };
        meter.after_field(pos, key.len() + text)?;
        Ok(value)
    }
}
