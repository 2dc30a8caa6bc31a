//! HTTP written by hand, for requests that no client library would send.

use super::{TestServer, within};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

pub(crate) struct Raw(TcpStream);

impl Raw {
    pub(crate) async fn connect(server: &TestServer) -> Raw {
        Raw(TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap())
    }

    /// Has sent the head of the operator's POST, with these further header lines.
    pub(crate) async fn post(server: &TestServer, path: &str, more: &str) -> Raw {
        let mut raw = Raw::connect(server).await;
        let sign_in = format!("Authorization: Bearer {}\r\nContent-Type: application/json", server.operator);
        raw.write(format!("POST {path} HTTP/1.1\r\nHost: test\r\nConnection: close\r\n{sign_in}\r\n{more}\r\n\r\n"))
            .await;
        raw
    }

    pub(crate) async fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.write_all(bytes.as_ref()).await.unwrap();
    }

    /// Reads the `100 Continue` that shows that the server is waiting for the body.
    pub(crate) async fn is_awaited(&mut self) {
        let mut line = [0; 25];
        within(self.0.read_exact(&mut line)).await.unwrap();
        assert_eq!(&line, b"HTTP/1.1 100 Continue\r\n\r\n");
    }

    pub(crate) async fn stop_sending(&mut self) {
        self.0.shutdown().await.unwrap();
    }

    /// All that comes until the server closes.
    pub(crate) async fn rest(mut self) -> String {
        let mut text = String::new();
        within(self.0.read_to_string(&mut text)).await.unwrap();
        text
    }
}
