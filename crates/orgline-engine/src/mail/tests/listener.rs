//! An SMTP listener on loopback whose refusals a test can script.

use parking_lot::Mutex;
use std::{collections::VecDeque, io, sync::Arc};
use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
};

#[derive(Default)]
pub(super) struct Inbox {
    /// The recipient and the text of each mail that was accepted.
    pub(super) mails: Vec<(String, String)>,
    /// The replies to the next recipients. An empty one hangs up.
    pub(super) refusals: VecDeque<&'static str>,
}

/// Gives the inbox and the URL.
pub(super) async fn start() -> (Arc<Mutex<Inbox>>, String) {
    let (listener, inbox) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), Arc::<Mutex<Inbox>>::default());
    let (url, shared) = (format!("smtp://{}", listener.local_addr().unwrap()), inbox.clone());
    tokio::spawn(async move {
        while let Ok((client, _)) = listener.accept().await {
            tokio::spawn(converse(client, shared.clone()));
        }
    });
    (inbox, url)
}

async fn converse(client: TcpStream, inbox: Arc<Mutex<Inbox>>) -> io::Result<()> {
    let (reader, mut writer) = client.into_split();
    let (mut lines, mut recipients) = (BufReader::new(reader).lines(), String::new());
    writer.write_all(b"220 ready\r\n").await?;
    while let Some(line) = lines.next_line().await? {
        let mut reply = "250 ok";
        if let Some(recipient) = line.strip_prefix("RCPT TO:") {
            recipients.push_str(recipient);
            reply = inbox.lock().refusals.pop_front().unwrap_or(reply);
        } else if line == "DATA" {
            writer.write_all(b"354 go on\r\n").await?;
            let mut text = String::new();
            while let Some(line) = lines.next_line().await?.filter(|line| line != ".") {
                text.extend([&line, "\n"]);
            }
            inbox.lock().mails.push((std::mem::take(&mut recipients), text));
        }
        if reply.is_empty() {
            break;
        }
        writer.write_all(format!("{reply}\r\n").as_bytes()).await?;
    }
    Ok(())
}
