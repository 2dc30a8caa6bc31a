//! A graphql-transport-ws client that can also misbehave.

use super::{TestServer, within};
use futures_util::{SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::net::TcpStream;
use tokio_tungstenite::{
    MaybeTlsStream, WebSocketStream,
    tungstenite::{Message, client::IntoClientRequest},
};

pub(crate) struct Socket(pub WebSocketStream<MaybeTlsStream<TcpStream>>);

impl Socket {
    pub(crate) async fn open(server: &TestServer) -> Socket {
        Socket::open_with(server, &[("sec-websocket-protocol", "graphql-transport-ws")]).await
    }

    pub(crate) async fn open_with(server: &TestServer, headers: &[(&'static str, &str)]) -> Socket {
        let mut request = format!("{}/graphql", server.url.replacen("http", "ws", 1)).into_client_request().unwrap();
        for (name, value) in headers {
            request.headers_mut().insert(*name, value.parse().unwrap());
        }
        Socket(within(tokio_tungstenite::connect_async_with_config(request, None, true)).await.unwrap().0)
    }

    /// Has sent `connection_init`, and read nothing.
    pub(crate) async fn init(server: &TestServer, payload: Value) -> Socket {
        let mut socket = Socket::open(server).await;
        socket.send(json!({ "type": "connection_init", "payload": payload })).await;
        socket
    }

    pub(crate) async fn signed_in(server: &TestServer, token: &str) -> Socket {
        let mut socket = Socket::init(server, json!({ "Authorization": format!("Bearer {token}") })).await;
        assert_eq!(socket.next().await["type"], "connection_ack");
        socket
    }

    pub(crate) async fn send(&mut self, message: Value) {
        self.0.send(Message::text(message.to_string())).await.unwrap();
    }

    pub(crate) async fn subscribe(&mut self, id: &str, query: &str) {
        self.send(json!({ "type": "subscribe", "id": id, "payload": { "query": query } })).await;
    }

    /// Returns once the server has handled all that was sent, and asserts that it had nothing to say.
    pub(crate) async fn settle(&mut self) {
        self.send(json!({ "type": "ping" })).await;
        assert_eq!(self.next().await, json!({ "type": "pong" }));
    }

    /// The next message, or the code and reason of the close.
    pub(crate) async fn receive(&mut self) -> Result<Value, (u16, String)> {
        loop {
            match within(self.0.next()).await.expect("it ended without a close").unwrap() {
                Message::Text(text) => return Ok(serde_json::from_str(&text).unwrap()),
                Message::Close(Some(frame)) => return Err((frame.code.into(), frame.reason.to_string())),
                _ => {}
            }
        }
    }

    pub(crate) async fn next(&mut self) -> Value {
        self.receive().await.unwrap()
    }

    /// The close code. Only errors may come before it.
    pub(crate) async fn closed(mut self) -> u16 {
        loop {
            match self.receive().await {
                Ok(message) => assert_eq!(message["type"], "error", "{message}"),
                Err((code, _)) => return code,
            }
        }
    }
}
