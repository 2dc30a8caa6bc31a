//! A socket, from `connection_ack` to its close.

use super::{
    message::{self, Close, Received},
    operations::Operations,
    wire::Wire,
};
use crate::{
    Failure, Gateway,
    graphql::operation::{Refused, prepare, start},
};
use axum::body::Bytes;
use orgline_core::{Code, Refusal};
use orgline_engine::Session;
use orgline_graphql::{Answer, Request};
use std::pin::pin;
use tokio::time::{Instant, sleep};
use tokio_util::sync::CancellationToken;

/// How many messages go out before the socket is read again.
const BURST: usize = 16;

struct Conversation<'a> {
    gateway: &'a Gateway,
    wire: &'a mut Wire,
    session: &'a Session,
    operations: Operations,
    /// When the first ping that is still unanswered went out.
    pinged: Option<Instant>,
}

enum Step {
    Received(Received),
    Send(Vec<u8>),
    Ping,
}

pub(super) async fn hold(gateway: &Gateway, wire: &mut Wire, session: &Session, stopping: &CancellationToken) -> Close {
    let mut conversation = Conversation { gateway, wire, session, operations: Operations::new(), pinged: None };
    conversation.run(stopping).await.unwrap_or_else(|close| close)
}

impl Conversation<'_> {
    async fn run(&mut self, stopping: &CancellationToken) -> Result<Close, Close> {
        let (session, keep_alive) = (self.session, self.gateway.settings().keep_alive);
        let mut interruption = pin!(async {
            tokio::select! {
                biased;
                () = stopping.cancelled() => Close::stopping(),
                refusal = session.ended() => Failure::from(refusal).into(),
            }
        });
        let mut ping_due = pin!(sleep(keep_alive));
        let close = loop {
            // In random order, so that neither direction starves the other.
            let step = async {
                tokio::select! {
                    received = self.wire.receive() => received.map(Step::Received),
                    json = self.operations.next() => Ok(Step::Send(json)),
                    () = &mut ping_due => Ok(Step::Ping),
                }
            };
            let step = tokio::select! {
                biased;
                close = &mut interruption => break close,
                step = step => step?,
            };
            match step {
                Step::Received(received) => Box::pin(self.handle(received)).await?,
                Step::Send(json) => self.send(json).await?,
                Step::Ping => {
                    self.ping().await?;
                    ping_due.set(sleep(keep_alive));
                }
            }
        };
        // A write that is under way is still answered, so that its outcome is known.
        self.operations.stop_subscriptions();
        while self.operations.len() > 0 {
            let json = self.operations.next().await;
            self.wire.send(json).await?;
        }
        Ok(close)
    }

    async fn send(&mut self, json: Vec<u8>) -> Result<(), Close> {
        self.wire.feed(json).await?;
        for _ in 1..BURST {
            let Some(json) = self.operations.next_ready() else { break };
            self.wire.feed(json).await?;
        }
        self.wire.flush().await
    }

    async fn ping(&mut self) -> Result<(), Close> {
        if self.pinged.get_or_insert_with(Instant::now).elapsed() > self.gateway.settings().request_timeout {
            return Err(Close::silent());
        }
        self.wire.ping().await
    }

    async fn handle(&mut self, received: Received) -> Result<(), Close> {
        self.pinged = None;
        match received {
            Received::Init(_) => return Err(Close::second_init()),
            Received::Ping => self.wire.send(message::PONG).await?,
            Received::SignOfLife => {}
            Received::Complete { id } => self.operations.stop(&id),
            Received::Subscribe { id, .. } if self.operations.has(&id) => return Err(Close::duplicate(&id)),
            Received::Subscribe { id, payload } => match self.subscribe(&id, payload).await {
                Ok(()) => {}
                Err(Refused::Malformed(answer)) if answer.code() == Some(Code::Invalid) => {
                    return Err(Close::bad_request(answer.errors().first().map_or("", |error| error.message())));
                }
                Err(Refused::Malformed(answer) | Refused::Invalid(answer)) => {
                    self.wire.send(message::error(&id, &answer)).await?;
                }
            },
        }
        Ok(())
    }

    async fn subscribe(&mut self, id: &str, payload: Bytes) -> Result<(), Refused> {
        let refuse = |refusal: Refusal| {
            let answer = Answer::from(refusal);
            self.gateway.metrics.count_errors(&answer);
            Refused::Invalid(answer)
        };
        let limit = self.gateway.settings().max_subscriptions;
        if self.operations.len() >= limit {
            let message =
                format!("a connection is limited to {limit} subscriptions; complete one, or open another connection");
            return Err(refuse(Refusal::new(Code::Limit, message)));
        }
        self.gateway.spend(self.session).map_err(|failure| refuse(failure.refusal))?;
        let prepared = prepare(self.gateway, payload, Request::from_json).await?;
        self.operations.start(id, prepared.kind(), start(self.gateway, self.session, prepared));
        Ok(())
    }
}
