//! The operations that run on one socket.

use super::message;
use futures_util::{Stream, StreamExt};
use orgline_graphql::{Answer, OperationKind};
use std::{collections::HashMap, sync::Arc};
use tokio::{sync::mpsc, task::AbortHandle};

/// Enough for one write to carry a few messages. Beyond these, an operation computes nothing until the client reads.
const READY_MESSAGES: usize = 4;

/// Each operation is a task, and they take turns at one short channel, so a busy one cannot starve the others.
pub(super) struct Operations {
    running: HashMap<Arc<str>, Running>,
    sender: mpsc::Sender<Outgoing>,
    ready: mpsc::Receiver<Outgoing>,
}

struct Running {
    kind: OperationKind,
    task: AbortHandle,
}

struct Outgoing {
    id: Arc<str>,
    json: Vec<u8>,
    is_last: bool,
}

impl Operations {
    pub(super) fn new() -> Operations {
        let (sender, ready) = mpsc::channel(READY_MESSAGES);
        Operations { running: HashMap::new(), sender, ready }
    }

    pub(super) fn len(&self) -> usize {
        self.running.len()
    }

    pub(super) fn has(&self, id: &str) -> bool {
        self.running.contains_key(id)
    }

    pub(super) fn start(
        &mut self,
        id: &str,
        kind: OperationKind,
        answers: impl Stream<Item = Answer> + Unpin + Send + 'static,
    ) {
        let id: Arc<str> = id.into();
        let task = tokio::spawn(forward(id.clone(), answers, self.sender.clone())).abort_handle();
        self.running.insert(id, Running { kind, task });
    }

    pub(super) fn stop(&mut self, id: &str) {
        self.running.remove(id);
    }

    pub(super) fn stop_subscriptions(&mut self) {
        self.running.retain(|_, running| running.kind != OperationKind::Subscription);
    }

    /// The next message to send. Loses nothing when it is cancelled.
    pub(super) async fn next(&mut self) -> Vec<u8> {
        loop {
            let outgoing = self.ready.recv().await.expect("this holds a sender");
            if let Some(json) = self.if_wanted(outgoing) {
                return json;
            }
        }
    }

    /// The messages that need no wait.
    pub(super) fn next_ready(&mut self) -> Option<Vec<u8>> {
        loop {
            let outgoing = self.ready.try_recv().ok()?;
            if let Some(json) = self.if_wanted(outgoing) {
                return Some(json);
            }
        }
    }

    /// A client may have stopped the operation meanwhile, and even have given its id to another.
    fn if_wanted(&mut self, Outgoing { id, json, is_last }: Outgoing) -> Option<Vec<u8>> {
        self.running.get_key_value(&id).filter(|(current, _)| Arc::ptr_eq(current, &id))?;
        if is_last {
            self.stop(&id);
        }
        Some(json)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.task.abort();
    }
}

async fn forward(id: Arc<str>, mut answers: impl Stream<Item = Answer> + Unpin, sender: mpsc::Sender<Outgoing>) {
    loop {
        let (json, is_last) = match answers.next().await {
            Some(answer) if answer.has_data() => (message::next(&id, &answer), false),
            Some(answer) => (message::error(&id, &answer), true),
            None => (message::complete(&id), true),
        };
        if sender.send(Outgoing { id: id.clone(), json, is_last }).await.is_err() || is_last {
            return;
        }
    }
}
