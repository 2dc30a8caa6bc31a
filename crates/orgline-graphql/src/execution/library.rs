//! The only place that reaches below async-graphql's `Schema::execute`.
//!
//! That entry point takes an owned document and validates it on every call, which is most of a small query's cost.
//! So documents are validated once, here, and their plans then run on the library's resolvers in a context built here.

use super::{Run, output::with_stack};
use crate::{admission::Plan, answer::located, schema};
use async_graphql::{
    Context, Data, EmptyMutation, EmptySubscription, IntrospectionMode, Name, Object, Pos, Positioned, QueryEnv,
    QueryEnvInner, Request, Response, Schema, SchemaEnv, ServerError, ServerResult, ValidationResult, Value, Variables,
    async_trait::async_trait,
    extensions::{
        Extension, ExtensionContext, ExtensionFactory, Extensions, NextExecute, NextResolve, NextValidation,
        ResolveInfo,
    },
    parser::types::{
        DocumentOperations, ExecutableDocument, Field, OperationDefinition, OperationType, Selection, SelectionSet,
    },
};
use futures_util::FutureExt;
use std::{
    pin::pin,
    sync::{Arc, OnceLock},
};

pub(super) struct Library {
    schema: schema::Schema,
    pub(super) schema_env: SchemaEnv,
    no_extensions: Extensions,
    no_data: Arc<Data>,
}

impl Library {
    pub(super) fn new() -> Library {
        let schema_env = Arc::new(OnceLock::new());
        let schema = schema::builder().limit_recursive_depth(usize::MAX).extension(Hooks(schema_env.clone())).finish();
        schema.execute("{ __typename }").now_or_never();
        let probe = Schema::build(Probe, EmptyMutation, EmptySubscription).data(OnceLock::<Extensions>::new()).finish();
        probe.execute("{ probe }").now_or_never();
        let no_extensions = probe.data::<OnceLock<Extensions>>().and_then(OnceLock::get).cloned();
        let (schema_env, no_extensions) = schema_env.get().cloned().zip(no_extensions).expect("both queries have run");
        Library { schema, schema_env, no_extensions, no_data: Arc::default() }
    }

    /// Runs every validation rule on every operation, and no resolver.
    pub(super) fn validate(&self, document: ExecutableDocument) -> Vec<ServerError> {
        let name = document.operations.iter().find_map(|(name, _)| Some(name?.to_string()));
        let mut request = Request::new("");
        request.operation_name = name;
        request.set_parsed_query(document);
        self.schema.execute(request).now_or_never().expect("validation waits for nothing").errors
    }

    /// What the library's resolvers need to run a plan.
    pub(super) fn query_env(&self, plan: &Plan, variables: Variables, run: Arc<Run>) -> QueryEnv {
        let mut data = Data::default();
        data.insert(run);
        QueryEnv::new(QueryEnvInner {
            extensions: self.no_extensions.clone(),
            variables,
            operation_name: None,
            operation: operation(plan, Vec::new()),
            fragments: Default::default(),
            uploads: Vec::new(),
            session_data: self.no_data.clone(),
            query_data: Arc::new(data),
            http_headers: Default::default(),
            introspection_mode: IntrospectionMode::Enabled,
            errors: Default::default(),
        })
    }

    /// Answers `__schema` or `__type`, whose resolvers only `Schema::execute` reaches.
    pub(super) async fn introspect(&self, plan: &Plan, ctx: &Context<'_>) -> ServerResult<Value> {
        let field: Positioned<Field> = ctx.item.clone();
        let key: Name = field.node.response_key().node.clone();
        let operations =
            DocumentOperations::Single(operation(plan, vec![Positioned::new(Selection::Field(field), ctx.item.pos)]));
        let mut request = Request::new("").variables(ctx.query_env.variables.clone()).data(Run::shared(ctx).clone());
        request.set_parsed_query(ExecutableDocument { operations, fragments: Default::default() });
        let response = self.schema.execute(request).await;
        match (response.errors.into_iter().next(), response.data) {
            (Some(error), _) => Err(error),
            (None, Value::Object(mut fields)) => Ok(fields.swap_remove(&key).unwrap_or_default()),
            (None, _) => Ok(Value::Null),
        }
    }
}

fn operation(plan: &Plan, items: Vec<Positioned<Selection>>) -> Positioned<OperationDefinition> {
    let definition = OperationDefinition {
        ty: OperationType::Query,
        variable_definitions: plan.variables.clone(),
        directives: Vec::new(),
        selection_set: Positioned::new(SelectionSet { items }, Pos::default()),
    };
    Positioned::new(definition, Pos::default())
}

/// Catches an empty set of extensions, which has no public constructor.
struct Probe;

#[Object]
impl Probe {
    fn probe(&self, ctx: &Context<'_>) -> bool {
        ctx.data_unchecked::<OnceLock<Extensions>>().set(ctx.query_env.extensions.clone()).is_ok()
    }
}

/// A request without a [`Run`] is only validated. One with a `Run` is introspection, valid already, and is metered.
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
        match ctx.data_opt::<Arc<Run>>() {
            Some(_) => Ok(ValidationResult { cache_control: Default::default(), complexity: 0, depth: 0 }),
            None => next.run(ctx).await,
        }
    }

    async fn execute(&self, ctx: &ExtensionContext<'_>, name: Option<&str>, next: NextExecute<'_>) -> Response {
        match ctx.data_opt::<Arc<Run>>() {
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
        let Some(run) = ctx.data_opt::<Arc<Run>>() else { return next.run(ctx, info).await };
        let (key, pos) = (info.alias.unwrap_or(info.name), info.field.name.pos);
        let at_field = |refusal| located(refusal, pos);
        run.budget.count_objects(1).map_err(at_field)?;
        run.budget.pace().await.map_err(at_field)?;
        let value = with_stack(pin!(next.run(ctx, info))).await?;
        let text = if let Some(Value::String(text)) = &value { text.len() } else { 0 };
        run.budget.count_bytes(key.len() + text).map_err(at_field)?;
        Ok(value)
    }
}
