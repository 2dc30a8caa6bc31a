//! Turns the library's stream of responses into answers.

use super::Executor;
use crate::{
    Answer, Error, OperationKind, Prepared,
    answer::{bug, write_value},
    context::{Run, settle},
    library::{Operation, Place},
    schema::Subscription,
};
use async_graphql::{
    Response, Value,
    parser::types::{Field, Selection},
};
use futures_util::{
    StreamExt,
    stream::{self, BoxStream},
};
use orgline_engine::Session;
use ring::digest::{Context, SHA256};
use serde_json::value::RawValue;
use std::{collections::BTreeMap, panic::AssertUnwindSafe, sync::Arc};

impl Executor {
    pub(crate) fn subscribe(self: Arc<Self>, session: Session, prepared: Prepared) -> BoxStream<'static, Answer> {
        if prepared.kind() != OperationKind::Subscription {
            return stream::once(self.execute(session, prepared)).boxed();
        }
        let run = self.start(session);
        let answers = self.answers(run.clone(), prepared);
        // Each message is driven by itself, so a large one leaves the worker and the wait for the next returns to it.
        let messages = stream::unfold(Some((run, answers)), |state| async move {
            let (run, answers) = state?;
            next_message(run, answers).await
        });
        // A stream that died without a last answer would leave its client waiting for ever.
        let messages = AssertUnwindSafe(messages).catch_unwind();
        messages.map(|answer| answer.unwrap_or_else(|_| bug("a subscription panicked").into())).boxed()
    }

    /// Gives `None` for an answer of `live` that says nothing new.
    fn answers(self: Arc<Self>, run: Arc<Run>, Prepared { plan, variables, .. }: Prepared) -> Answers {
        let answers = asynk_strim::stream_fn(|mut out| async move {
            let operation = self.library.start(plan.variables.clone(), variables, run);
            let root = operation.root();
            let field = &plan.roots[0].field;
            let ctx = root.enter_field(field);
            let Some(mut responses) = Operation::stream(&Subscription, &ctx) else { return };
            let mut sent = None;
            while let Some(mut response) = responses.next().await {
                if settle(&ctx, &mut response.errors) {
                    response.data = Value::Null;
                }
                let is_live = field.node.name.node == "live";
                let digest = is_live.then(|| digest_without_revision(&field.node, &response));
                let is_repeat = is_live && digest == sent;
                sent = digest;
                out.yield_item((!is_repeat).then(move || answer(response))).await;
            }
        });
        answers.boxed()
    }
}

type Answers = BoxStream<'static, Option<Answer>>;

async fn next_message(run: Arc<Run>, mut answers: Answers) -> Option<(Answer, Option<(Arc<Run>, Answers)>)> {
    loop {
        tokio::task::coop::consume_budget().await;
        match run.budget.drive(Box::pin(answers.into_future())).await {
            Ok((Some(None), rest)) => answers = rest,
            Ok((Some(Some(answer)), rest)) => {
                let next = answer.has_data().then_some((run, rest));
                return Some((answer, next));
            }
            Ok((None, _)) => return None,
            Err(refusal) => return Some((refusal.into(), None)),
        }
    }
}

/// A message that failed as a whole has no `data`, which ends the stream: skipping it would be a silent gap.
fn answer(response: Response) -> Answer {
    if response.data == Value::Null {
        return Answer::refused(response.errors);
    }
    let mut json = Answer::start();
    write_value(&mut json, &response.data);
    Answer::finish(json, response.errors.into_iter().map(Error::from_server).collect(), None, &[])
}

/// A digest is kept in place of the answer, so that an idle live query holds little memory.
fn digest_without_revision(live: &Field, response: &Response) -> [u8; 32] {
    let mut digest = Context::new(&SHA256);
    if let Value::Object(data) = &response.data
        && let Some(Value::Binary(directory)) = data.values().next()
        && let Ok(values) = serde_json::from_slice::<BTreeMap<&str, &RawValue>>(directory)
    {
        for selection in &live.selection_set.node.items {
            if let Selection::Field(field) = &selection.node
                && !matches!(field.node.name.node.as_str(), "revision" | "hash")
                && let Some(value) = values.get(field.node.response_key().node.as_str())
            {
                digest.update(value.get().as_bytes());
                digest.update(b",");
            }
        }
    }
    response.errors.iter().for_each(|error| digest.update(error.message.as_bytes()));
    let mut bytes = [0; 32];
    bytes.copy_from_slice(digest.finish().as_ref());
    bytes
}
