//! One subscription, over `graphql-transport-ws`.

use super::{OPERATOR, PATIENCE, Server};
use futures_util::{SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::net::TcpStream;
use tokio_tungstenite::{
    MaybeTlsStream, WebSocketStream,
    tungstenite::{Message, client::IntoClientRequest},
};

pub(crate) struct Feed(WebSocketStream<MaybeTlsStream<TcpStream>>);

impl Feed {
    pub(crate) async fn open(server: &Server, query: &str) -> Feed {
        let mut request = format!("{}/graphql", server.url.replacen("http", "ws", 1)).into_client_request().unwrap();
        request.headers_mut().insert("sec-websocket-protocol", "graphql-transport-ws".parse().unwrap());
        let mut feed = Feed(tokio_tungstenite::connect_async(request).await.unwrap().0);
        feed.send(json!({ "type": "connection_init", "payload": { "Authorization": format!("Bearer {OPERATOR}") } }))
            .await;
        assert_eq!(feed.message().await.unwrap()["type"], "connection_ack");
        feed.send(json!({ "type": "subscribe", "id": "1", "payload": { "query": query } })).await;
        feed
    }

    async fn send(&mut self, message: Value) {
        self.0.send(Message::text(message.to_string())).await.unwrap();
    }

    async fn message(&mut self) -> Option<Value> {
        loop {
            let frame = tokio::time::timeout(PATIENCE, self.0.next()).await.expect("the feed fell silent");
            let Message::Text(text) = frame?.ok()? else { continue };
            let message: Value = serde_json::from_str(&text).unwrap();
            match message["type"].as_str() {
                Some("ping") => self.0.send(Message::text(r#"{"type":"pong"}"#)).await.ok()?,
                Some("pong") => {}
                _ => return Some(message),
            }
        }
    }

    /// The next answer, with its `data` or its `errors`. `None` once the stream or the connection has ended.
    pub(crate) async fn next(&mut self) -> Option<Value> {
        let mut message = self.message().await?;
        match message["type"].as_str() {
            Some("next") => Some(message["payload"].take()),
            Some("error") => Some(json!({ "errors": message["payload"] })),
            _ => None,
        }
    }

    /// The next `count` commits of a `commits` subscription.
    pub(crate) async fn commits(&mut self, count: u64) -> Value {
        let mut commits = Vec::new();
        for _ in 0..count {
            let mut answer = self.next().await.expect("the feed ended early");
            assert!(answer["errors"].is_null(), "{answer}");
            commits.push(answer["data"]["commits"].take());
        }
        commits.into()
    }
}
