//! A WebSocket whose buffers stay small, whatever it has carried.

use super::message::{Close, Received};
use crate::{body::STRANGER_BYTES, socket::Socket};
use axum::body::Bytes;
use futures_util::{SinkExt, StreamExt};
use std::{io::ErrorKind, time::Duration};
use tokio::{io::AsyncWriteExt, time::timeout};
use tokio_tungstenite::{
    WebSocketStream,
    tungstenite::{
        Error, Message,
        error::ProtocolError,
        protocol::{
            Role, WebSocketConfig,
            frame::{
                Frame,
                coding::{Data, OpCode},
            },
        },
    },
};

const BUFFER_BYTES: usize = 2 * 1024;
/// The write buffer keeps the size of its largest frame, so long messages go in parts.
const FRAME_BYTES: usize = 4 * 1024;
/// How long a client has to answer a close.
const FAREWELL: Duration = Duration::from_secs(1);

pub(super) struct Wire(WebSocketStream<Socket>);

impl Wire {
    pub(super) async fn new(mut socket: Socket, already_read: Vec<u8>, max_message: usize) -> Wire {
        socket.allowance = Some(STRANGER_BYTES);
        let config = WebSocketConfig::default()
            .read_buffer_size(BUFFER_BYTES)
            .write_buffer_size(BUFFER_BYTES)
            .max_message_size(Some(max_message))
            .max_frame_size(Some(max_message));
        Wire(WebSocketStream::from_partially_read(socket, already_read, Role::Server, Some(config)).await)
    }

    /// Lifts the limit that holds for strangers.
    pub(super) fn trust(&mut self) {
        self.0.get_mut().allowance = None;
    }

    /// Loses nothing when it is cancelled.
    pub(super) async fn receive(&mut self) -> Result<Received, Close> {
        match self.0.next().await {
            Some(Ok(message @ (Message::Text(_) | Message::Binary(_)))) => Received::parse(&message.into_data()),
            Some(Ok(Message::Close(_))) => Err(Close::GONE),
            Some(Ok(_)) => Ok(Received::SignOfLife),
            Some(Err(Error::Capacity(_))) => {
                Err(Close::too_large(self.0.get_config().max_message_size.unwrap_or_default()))
            }
            Some(Err(Error::Io(error))) if error.kind() == ErrorKind::QuotaExceeded => {
                Err(Close::too_large(STRANGER_BYTES))
            }
            Some(Err(Error::Protocol(ProtocolError::ResetWithoutClosingHandshake))) => Err(Close::GONE),
            Some(Err(Error::Protocol(_) | Error::Utf8(_))) => Err(Close::broken_frame()),
            Some(Err(_)) | None => Err(Close::GONE),
        }
    }

    /// Buffers a message, waiting for the client when the buffer is full.
    pub(super) async fn feed(&mut self, json: impl Into<Bytes>) -> Result<(), Close> {
        let (mut rest, mut kind) = (json.into(), Data::Text);
        while !rest.is_empty() {
            let part = rest.split_to(rest.len().min(FRAME_BYTES));
            let frame = Frame::message(part, OpCode::Data(kind), rest.is_empty());
            self.0.feed(Message::Frame(frame)).await.map_err(|_| Close::GONE)?;
            kind = Data::Continue;
        }
        Ok(())
    }

    pub(super) async fn flush(&mut self) -> Result<(), Close> {
        self.0.flush().await.map_err(|_| Close::GONE)
    }

    pub(super) async fn send(&mut self, json: impl Into<Bytes>) -> Result<(), Close> {
        self.feed(json).await?;
        self.flush().await
    }

    /// A frame, not a message: a browser answers it even when the page's scripts are asleep.
    pub(super) async fn ping(&mut self) -> Result<(), Close> {
        self.0.send(Message::Ping(Bytes::new())).await.map_err(|_| Close::GONE)
    }

    pub(super) async fn close(&mut self, Close(frame): Close) {
        if let Some(frame) = &frame {
            tracing::debug!(code = u16::from(frame.code), "closing a WebSocket");
        }
        let is_sent = frame.is_some() && self.0.send(Message::Close(frame)).await.is_ok();
        // Reading also sends the answer to a client's own close.
        let read_to_end = async { while let Some(Ok(_)) = self.0.next().await {} };
        if timeout(FAREWELL, read_to_end).await.is_ok() && is_sent {
            // It is closed either way; this only takes in what a refused client is still sending.
            self.0.get_mut().shutdown().await.ok();
        }
    }
}
