//! Runs prepared operations.

mod budget;
mod library;
mod output;
mod subscription;
#[cfg(test)]
mod tests;

pub(crate) use budget::Budget;
pub(crate) use output::{AnyObject, Many, One, Resolving, resolve_object};

use crate::{
    Answer, Error, Limits, OperationKind, Prepared,
    admission::{Plan, Root},
    answer::{located, write_value},
    schema::{Mutation, Query},
};
use async_graphql::{
    ContainerType, Context, ContextBase, ServerError, ServerResult, Value, parser::types::ExecutableDocument,
    registry::Registry,
};
use budget::Allowance;
use library::Library;
use orgline_core::{Refusal, Revision, View};
use orgline_engine::{Scope, Session};
use parking_lot::Mutex;
use std::sync::{Arc, OnceLock, PoisonError};

/// Variables with more values than this are slow to read.
const LARGE_INPUT: usize = 2_000;

/// What the resolvers of one request share.
pub(crate) struct Run {
    pub(crate) session: Session,
    pub(crate) budget: Budget,
    present: OnceLock<Arc<View>>,
    committed: Mutex<Option<Revision>>,
}

impl Run {
    pub(crate) fn shared<'a, T>(ctx: &ContextBase<'a, T>) -> &'a Arc<Run> {
        ctx.data_unchecked()
    }

    pub(crate) fn of<'a, T>(ctx: &ContextBase<'a, T>) -> &'a Run {
        Run::shared(ctx)
    }

    /// The one revision that a query reads.
    pub(crate) fn present(&self) -> &Arc<View> {
        self.present.get_or_init(|| Arc::new(self.session.view()))
    }

    /// Notes a write that is in the log, so that it is reported whatever becomes of its result.
    pub(crate) fn note_commit(&self, revision: Revision) {
        *self.committed.lock() = Some(revision);
    }
}

pub(crate) struct Executor {
    library: Library,
    allowance: Arc<Allowance>,
}

impl Executor {
    pub(crate) fn new(limits: &Limits) -> Executor {
        Executor { library: Library::new(), allowance: Allowance::new(limits) }
    }

    pub(crate) fn registry(&self) -> &Registry {
        &self.library.schema_env.registry
    }

    pub(crate) fn validate(&self, document: ExecutableDocument) -> Vec<ServerError> {
        self.library.validate(document)
    }

    pub(crate) async fn execute(self: Arc<Self>, session: Session, prepared: Prepared) -> Answer {
        if prepared.kind() == OperationKind::Subscription {
            return Refusal::invalid("a subscription needs a WebSocket or server-sent events").into();
        }
        if let Err(refusal) = session.require(Scope::Read) {
            return refusal.into();
        }
        let run = self.start(session);
        run.budget.drive(Box::pin(self.answer(run.clone(), prepared))).await.unwrap_or_else(Answer::from)
    }

    fn start(&self, session: Session) -> Arc<Run> {
        let budget = Budget::new(self.allowance.clone());
        Arc::new(Run { session, budget, present: OnceLock::new(), committed: Mutex::new(None) })
    }

    /// Resolves the root fields in turn. The library would let some failures of a nullable one null all the others.
    async fn answer(self: Arc<Self>, run: Arc<Run>, Prepared { plan, variables, input_size }: Prepared) -> Answer {
        let is_query = plan.kind == OperationKind::Query;
        let query_env = self.library.query_env(&plan, variables, run.clone());
        let operation = query_env.create_context(&self.library.schema_env, None, (), None);
        let mut errors = Vec::new();
        let mut json = Answer::start();
        let start = json.len();
        json.push(b'{');
        let mut is_null = false;
        for Root { field, nullable } in &plan.roots {
            let committed_before = *run.committed.lock();
            let ctx = operation.with_field(field);
            let resolved = self.resolve(&plan, &ctx, input_size).await;
            let failed = resolved.is_err();
            let mut raised = std::mem::take(&mut *query_env.errors.lock().unwrap_or_else(PoisonError::into_inner));
            let value = resolved.map_err(|error| raised.push(ctx.set_error_path(error))).unwrap_or_default();
            let overran = output::settle(&ctx, &mut raised);
            errors.extend(raised.into_iter().map(Error::from_server));
            is_null = (failed || overran) && !nullable || overran && is_query;
            let value = if overran { Value::Null } else { value };
            let is_hidden = |&at: &Revision| is_null || (value == Value::Null && Some(at) != committed_before);
            if let Some((error, revision)) = errors.last_mut().zip(run.committed.lock().filter(is_hidden)) {
                error.despite_commit(revision);
            }
            if is_null {
                break;
            }
            output::write_key(&mut json, start, &field.node);
            write_value(&mut json, &value);
        }
        json.push(b'}');
        if is_null {
            json.truncate(start);
            json.extend_from_slice(b"null");
        }
        let revision = if is_query { run.present().revision() } else { run.session.view().revision() };
        Answer::finish(json, errors, Some(revision))
    }

    async fn resolve(&self, plan: &Plan, ctx: &Context<'_>, input_size: usize) -> ServerResult<Value> {
        let budget = &Run::of(ctx).budget;
        let at_field = |refusal| located(refusal, ctx.item.pos);
        let is_query = plan.kind == OperationKind::Query;
        if input_size > LARGE_INPUT { budget.slow().await } else { budget.pace().await }.map_err(at_field)?;
        let value = match ctx.item.node.name.node.as_str() {
            "__typename" => Value::from(if is_query { "Query" } else { "Mutation" }),
            "__schema" | "__type" => Box::pin(self.library.introspect(plan, ctx)).await?,
            _ if is_query => Query.resolve_field(ctx).await?.unwrap_or_default(),
            _ => Mutation::default().field(ctx).await?.unwrap_or_default(),
        };
        if let Value::Binary(leaf) = &value
            && ctx.item.node.selection_set.node.items.is_empty()
        {
            budget.count_bytes(leaf.len()).map_err(at_field)?;
        }
        Ok(value)
    }
}
