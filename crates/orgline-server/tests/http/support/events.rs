//! A reader of server-sent events.

use super::{TestServer, within};
use reqwest::{RequestBuilder, Response};
use serde_json::Value;

pub(crate) struct Events {
    pub response: Response,
    unread: Vec<u8>,
}

impl Events {
    pub(crate) async fn open(server: &TestServer, token: &str, query: &str) -> Events {
        Events::of(server.operation(token, query).header("accept", "text/event-stream")).await
    }

    pub(crate) async fn of(request: RequestBuilder) -> Events {
        let response = request.send().await.unwrap();
        assert_eq!(response.status(), 200);
        assert_eq!(response.headers()["content-type"], "text/event-stream; charset=utf-8");
        Events { response, unread: Vec::new() }
    }

    /// The next event or comment, as it was sent.
    pub(crate) async fn block(&mut self) -> Option<String> {
        loop {
            if let Some(end) = self.unread.windows(2).position(|pair| pair == b"\n\n") {
                return Some(String::from_utf8(self.unread.drain(..end + 2).take(end).collect()).unwrap());
            }
            self.unread.extend(within(self.response.chunk()).await.unwrap()?);
        }
    }

    pub(crate) async fn event(&mut self) -> Option<String> {
        loop {
            let block = self.block().await?;
            if !block.starts_with(':') {
                return Some(block);
            }
        }
    }

    pub(crate) async fn next(&mut self) -> Value {
        let event = self.event().await.expect("the stream ended");
        serde_json::from_str(event.strip_prefix("event: next\ndata: ").expect(&event)).unwrap()
    }

    pub(crate) async fn completes(mut self) {
        assert_eq!(self.event().await.as_deref(), Some("event: complete\ndata:"));
        assert_eq!(self.event().await, None);
    }
}
