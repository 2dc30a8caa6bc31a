//! Queries and mutations.

use crate::{
    Answer, Error, Limits, OperationKind, Prepared,
    admission::{Plan, Root},
    answer::{bug, located, write_value},
    context::{Allowance, Budget, Run, settle, write_key},
    library::Place,
    schema::{Library, Mutation, Query},
};
use async_graphql::{ContainerType, Context, ServerResult, Value};
use futures_util::FutureExt;
use orgline_core::Refusal;
use orgline_engine::{Scope, Session};
use std::{panic::AssertUnwindSafe, sync::Arc};

/// Variables with more values than this are slow to read.
const LARGE_INPUT: usize = 2_000;

pub(crate) struct Executor {
    pub(super) library: Arc<Library>,
    allowance: Arc<Allowance>,
}

impl Executor {
    pub(crate) fn new(library: Arc<Library>, limits: &Limits) -> Executor {
        Executor { library, allowance: Allowance::new(limits) }
    }

    pub(crate) async fn execute(self: Arc<Self>, session: Session, prepared: Prepared) -> Answer {
        let kind = prepared.kind();
        if kind == OperationKind::Subscription {
            return Refusal::invalid("a subscription needs a WebSocket, server-sent events or multipart/mixed").into();
        }
        if let Err(refusal) = session.require(Scope::Read) {
            return refusal.into();
        }
        let run = self.start(session);
        let answering = run.budget.drive(Box::pin(self.answer(run.clone(), prepared)));
        let answered = AssertUnwindSafe(answering).catch_unwind().await;
        let answered = answered.unwrap_or_else(|_| Err(bug("a resolver panicked")));
        answered.unwrap_or_else(|bug| Answer::cut_short(bug, kind == OperationKind::Mutation, run.committed()))
    }

    pub(super) fn start(&self, session: Session) -> Arc<Run> {
        Arc::new(Run::new(session, Budget::new(self.allowance.clone())))
    }

    /// Resolves the root fields in turn. The library would let some failures of a nullable one null all the others.
    async fn answer(self: Arc<Self>, run: Arc<Run>, Prepared { plan, variables, input_size }: Prepared) -> Answer {
        let is_query = plan.kind == OperationKind::Query;
        let operation = self.library.start(plan.variables.clone(), variables, run.clone());
        let root = operation.root();
        let mut errors = Vec::new();
        let mut json = Answer::start();
        let start = json.len();
        json.push(b'{');
        let mut is_null = false;
        for Root { field, nullable } in &plan.roots {
            let committed_before = run.committed();
            let ctx = root.enter_field(field);
            let resolved = self.resolve(&plan, &ctx, input_size).await;
            let failed = resolved.is_err();
            let mut raised = operation.take_errors();
            let mut value = resolved.unwrap_or_else(|error| {
                raised.push(ctx.locate(error));
                Value::Null
            });
            let overran = settle(&ctx, &mut raised);
            errors.extend(raised.into_iter().map(Error::from_server));
            if overran {
                value = Value::Null;
            }
            is_null = ((failed || overran) && !nullable) || (overran && is_query);

            // A write that is in the log is reported, even where its result is lost.
            let committed = run.committed();
            let is_lost = is_null || (value == Value::Null && committed != committed_before);
            if is_lost && let Some((error, revision)) = errors.last_mut().zip(committed) {
                error.despite_commit(revision);
            }
            if is_null {
                break;
            }
            write_key(&mut json, start, &field.node);
            write_value(&mut json, &value);
        }
        json.push(b'}');
        if is_null {
            json.truncate(start);
            json.extend_from_slice(b"null");
        }
        let revision = if is_query { run.present().revision() } else { run.session.head().revision };
        Answer::finish(json, errors, Some(revision), &run.take_warnings())
    }

    async fn resolve(&self, plan: &Plan, ctx: &Context<'_>, input_size: usize) -> ServerResult<Value> {
        let budget = &Run::of(ctx).budget;
        let at_field = |refusal| located(refusal, ctx.syntax().pos);
        let is_query = plan.kind == OperationKind::Query;
        if input_size > LARGE_INPUT { budget.slow().await } else { budget.pace().await }.map_err(at_field)?;
        let value = match ctx.syntax().node.name.node.as_str() {
            "__typename" => Value::from(if is_query { "Query" } else { "Mutation" }),
            "__schema" | "__type" => Box::pin(self.library.introspect(ctx, Run::shared(ctx).clone())).await?,
            _ if is_query => Query.resolve_field(ctx).await?.unwrap_or_default(),
            _ => Mutation::resolve(ctx).await?.unwrap_or_default(),
        };
        if let Value::Binary(leaf) = &value
            && ctx.syntax().node.selection_set.node.items.is_empty()
        {
            budget.count_bytes(leaf.len()).map_err(at_field)?;
        }
        Ok(value)
    }
}
