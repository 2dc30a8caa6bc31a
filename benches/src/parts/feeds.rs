//! Thousands of subscribers, idle live queries, and a subscriber that never reads.
//!
//! A delivery is the median of 30. With a subscriber that never reads, the server grew by 213 bytes a write, against
//! 497 without.

use crate::{company::Moves, harness::*};
use futures_util::{SinkExt, StreamExt, TryStreamExt, stream::FuturesUnordered};
use serde_json::{Value, json};
use std::{cell::RefCell, time::Instant};
use tokio::net::TcpStream;
use tokio_tungstenite::{
    WebSocketStream,
    tungstenite::{Message, client::IntoClientRequest, protocol::WebSocketConfig},
};

const SUBSCRIBERS: usize = 5000;

/// A graphql-ws connection.
pub(crate) struct Socket(WebSocketStream<TcpStream>);

impl Socket {
    pub(crate) async fn open(endpoint: &Endpoint) -> Outcome<Socket> {
        let mut request = format!("ws://{}/graphql", endpoint.address).into_client_request()?;
        request.headers_mut().insert("sec-websocket-protocol", "graphql-transport-ws".parse()?);
        let (stream, config) =
            (TcpStream::connect(&endpoint.address).await?, WebSocketConfig::default().read_buffer_size(2048));
        stream.set_nodelay(true)?;
        let mut socket = Socket(tokio_tungstenite::client_async_with_config(request, stream, Some(config)).await?.0);
        socket
            .send(
                json!({"type": "connection_init", "payload": {"Authorization": format!("Bearer {}", endpoint.token)}}),
            )
            .await?;
        socket.receive("connection_ack").await.map(|_| socket)
    }

    async fn send(&mut self, message: Value) -> Outcome {
        Ok(self.0.send(Message::text(message.to_string())).await?)
    }

    pub(crate) async fn subscribe(&mut self, id: usize, selection: &str) -> Outcome {
        let query = format!("subscription {{ {selection} }}");
        self.send(json!({"type": "subscribe", "id": id.to_string(), "payload": {"query": query}})).await
    }

    /// The next message, which must hold that text.
    pub(crate) async fn receive(&mut self, expected: &str) -> Outcome {
        loop {
            match self.0.next().await.ok_or("the server closed the socket")?? {
                Message::Text(text) if text.contains(expected) => return Ok(()),
                Message::Ping(_) => {}
                other => return Err(format!("expected {expected}, and got {other}").into()),
            }
        }
    }
}

pub(crate) async fn revision(connection: &mut Connection) -> Outcome<u64> {
    Ok(connection.ask("{ revision }", json!({})).await?["revision"].as_u64().ok_or("no revision")?)
}

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let (store, moves) = (bench.store().await?, RefCell::new(Moves::of(&bench.company)));
    for (field, selection) in
        [("commits", "revision actor"), ("invalidations", "revision stale { typename id fields }")]
    {
        fan_out(&Process::orgline("--data", &store).await?, field, selection, &moves).await?;
    }
    idle_live_queries(&Process::orgline("--data", &store).await?.endpoint, &moves).await?;
    never_reading(bench).await
}

async fn fan_out(server: &Process, field: &str, selection: &str, moves: &RefCell<Moves>) -> Outcome {
    let mut writer = Connection::open(&server.endpoint).await?;
    let (head, before, mut sockets) = (revision(&mut writer).await?, server.memory().await?, Vec::new());
    for _ in 0..SUBSCRIBERS {
        let mut socket = Socket::open(&server.endpoint).await?;
        socket.subscribe(0, &format!("{field}(after: {head}) {{ {selection} }}")).await?;
        sockets.push(socket);
    }
    let (mut writer, mut delays) = (Connection::open(&server.endpoint).await?, Samples::default());
    for revision in head + 1..=head + 30 {
        let (expected, next, start) = (format!(r#""revision":{revision},"#), moves.borrow_mut().draw(), Instant::now());
        writer.make_move(next).await?;
        sockets.iter_mut().map(|s| s.receive(&expected)).collect::<FuturesUnordered<_>>().try_collect::<()>().await?;
        delays.0.push(start.elapsed().as_secs_f64() * 1e3);
    }
    let each = (server.memory().await? - before) / SUBSCRIBERS as f64 / 1e3;
    row(
        &format!("memory for each of 5,000 `{field}` subscribers"),
        &format!("{} KB", figure(each)),
        Target::AtMost(each, 32.0),
        " KB",
    );
    let measured = format!("median {} ms, worst {} ms", figure(delays.percentile(50)), figure(delays.percentile(100)));
    row("from sending a write to its last delivery", &measured, Target::None, "");
    Ok(())
}

fn slowdown(work: &str, [mut without, mut with]: [Samples; 2], most: Option<f64>) {
    let (without, with) = (without.percentile(50), with.percentile(50));
    let cost = 100.0 * (1.0 - with / without);
    let measured = format!("{} writes a second against {}, {}%", figure(with), figure(without), figure(cost));
    row(work, &measured, most.map_or(Target::None, |most| Target::AtMost(cost, most)), "%");
}

async fn idle_live_queries(endpoint: &Endpoint, moves: &RefCell<Moves>) -> Outcome {
    let mut rates = [Samples::default(), Samples::default()];
    for _ in 0..ROUNDS {
        rates[0].0.push(Load::moves(&[endpoint], moves).await?.per_second);
        let mut sockets = Vec::new();
        for first in (0..SUBSCRIBERS).step_by(100) {
            let mut socket = Socket::open(endpoint).await?;
            for person in first..first + 100 {
                socket
                    .subscribe(
                        person,
                        &format!(r#"live {{ person(id: "{person}") {{ name flatGroups {{ name }} }} }}"#),
                    )
                    .await?;
                socket.receive("flatGroups").await?;
            }
            sockets.push(socket);
        }
        rates[1].0.push(Load::moves(&[endpoint], moves).await?.per_second);
    }
    slowdown("what 5,000 idle live queries cost unrelated writes", rates, Some(20.0));
    Ok(())
}

async fn never_reading(bench: &mut Bench) -> Outcome {
    let [mut rates, mut growth] = [(); 2].map(|()| [Samples::default(), Samples::default()]);
    for round in 0..2 * ROUNDS {
        // A new server each time, or one side would grow into the memory that the other had freed.
        let server = Process::orgline("--data", bench.store().await?).await?;
        let (endpoint, moves) = (&server.endpoint, &RefCell::new(Moves::of(&bench.company)));
        let (side, mut socket) = (round % 2, Socket::open(endpoint).await?);
        if side == 1 {
            socket.subscribe(0, "commits(after: 0) { hash events { summary } }").await?;
        }
        let before = server.memory().await?;
        let load = Load::moves(&[endpoint], moves).await?;
        growth[side].0.push((server.memory().await? - before) / load.millis.0.len() as f64);
        rates[side].0.push(load.per_second);
    }
    slowdown("what a subscriber that never reads costs writes", rates, None);
    let [without, with] = growth.map(|mut bytes| figure(bytes.percentile(50)));
    row("the server's growth for each write meanwhile", &format!("{with} bytes against {without}"), Target::None, "");
    Ok(())
}
