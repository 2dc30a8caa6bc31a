//! A closed-loop load. The HTTP client is minimal because it shares the cores with what it measures.

use super::{Outcome, Samples};
use crate::company::{Move, Moves};
use serde_json::{Value, json};
use std::{
    cell::RefCell,
    io::Write,
    time::{Duration, Instant},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

pub(crate) const PERSON_QUERY: &str = "query($id: ID!) { person(id: $id) { id name flatGroups { id name } } }";
const MOVE: &str = "mutation($input: MoveMembersInput!) { moveMembers(input: $input) { revision } }";
pub(crate) const CLIENTS: usize = 32;
const ROUND: Duration = Duration::from_secs(3);

#[derive(Clone)]
pub(crate) struct Endpoint {
    pub address: String,
    pub token: String,
}

pub(crate) struct Connection {
    stream: TcpStream,
    headers: String,
    buffer: Vec<u8>,
}

impl Connection {
    pub(crate) async fn open(Endpoint { address, token }: &Endpoint) -> Outcome<Connection> {
        let stream = TcpStream::connect(address).await?;
        stream.set_nodelay(true)?;
        let headers = format!("Host: {address}\r\nAuthorization: Bearer {token}\r\nContent-Type: application/json");
        Ok(Connection { stream, headers, buffer: Vec::with_capacity(8192) })
    }

    /// The body of the answer to a method and a path. A status that is no success ends the benchmark.
    pub(crate) async fn send(&mut self, line: &str, body: &str) -> Outcome<&str> {
        self.buffer.clear();
        let (headers, length) = (&self.headers, body.len());
        write!(&mut self.buffer, "{line} HTTP/1.1\r\n{headers}\r\nContent-Length: {length}\r\n\r\n{body}")?;
        self.stream.write_all(&self.buffer).await?;
        self.buffer.clear();
        let mut span = None;
        while span.as_ref().is_none_or(|(_, end)| self.buffer.len() < *end) {
            if self.stream.read_buf(&mut self.buffer).await? == 0 {
                return Err("the server closed the connection".into());
            }
            span = span.or_else(|| body_span(&self.buffer));
        }
        let answer = std::str::from_utf8(&self.buffer[span.map_or(0, |(start, _)| start)..])?;
        if !self.buffer.starts_with(b"HTTP/1.1 2") {
            return Err(format!("{line} {body} was answered {answer}").into());
        }
        Ok(answer)
    }

    /// The body of the answer to a GraphQL request. Any error in it ends the benchmark.
    pub(crate) async fn post(&mut self, body: &str) -> Outcome<&str> {
        let answer = self.send("POST /graphql", body).await?;
        if !answer.contains(r#""data":"#) || answer.contains(r#""errors":"#) {
            return Err(format!("{body} was answered {answer}").into());
        }
        Ok(answer)
    }

    pub(crate) async fn ask(&mut self, query: &str, variables: Value) -> Outcome<Value> {
        let answer = self.post(&json!({"query": query, "variables": variables}).to_string()).await?;
        Ok(serde_json::from_str::<Value>(answer)?["data"].take())
    }

    pub(crate) async fn make_move(&mut self, Move { person, from, to }: Move) -> Outcome {
        let input = format!(r#"{{"from":"{from}","to":"{to}","people":["{person}"]}}"#);
        self.post(&format!(r#"{{"query":"{MOVE}","variables":{{"input":{input}}}}}"#)).await.map(drop)
    }
}

fn body_span(response: &[u8]) -> Option<(usize, usize)> {
    let mut at = 0;
    let mut length = 0;
    for line in response.split_inclusive(|byte| *byte == b'\n') {
        at += line.len();
        match line.split_at_checked(15) {
            _ if line == b"\r\n" => return Some((at, at + length)),
            Some((name, value)) if name.eq_ignore_ascii_case(b"content-length:") => {
                length = std::str::from_utf8(value).ok()?.trim().parse().ok()?;
            }
            _ => {}
        }
    }
    None
}

/// What one round of load came to.
pub(crate) struct Load {
    pub per_second: f64,
    pub millis: Samples,
}

/// Has each client do `work` again and again, for one round.
pub(crate) async fn drive<C>(clients: Vec<C>, work: impl AsyncFn(&mut C) -> Outcome) -> Outcome<Load> {
    drive_for(ROUND, clients, work).await
}

pub(crate) async fn drive_for<C>(
    time: Duration,
    clients: Vec<C>,
    work: impl AsyncFn(&mut C) -> Outcome,
) -> Outcome<Load> {
    use futures_util::{TryStreamExt, stream::FuturesUnordered};
    let (start, work) = (Instant::now(), &work);
    let run = |mut client: C| async move {
        let (mut millis, mut sent) = (Vec::new(), Instant::now());
        while sent - start < time {
            work(&mut client).await?;
            let now = Instant::now();
            millis.push((now - std::mem::replace(&mut sent, now)).as_secs_f64() * 1e3);
        }
        Outcome::Ok(millis)
    };
    let millis: Vec<f64> = clients.into_iter().map(run).collect::<FuturesUnordered<_>>().try_concat().await?;
    Ok(Load { per_second: millis.len() as f64 / start.elapsed().as_secs_f64(), millis: Samples(millis) })
}

/// 32 connections, spread over these servers.
pub(crate) async fn connections(endpoints: &[&Endpoint]) -> Outcome<Vec<Connection>> {
    futures_util::future::try_join_all(endpoints.iter().cycle().take(CLIENTS).map(|to| Connection::open(to))).await
}

impl Load {
    /// Asks for random people. `quote` is what surrounds the id in the variables.
    pub(crate) async fn reads_by(query: &str, quote: &str, endpoint: &Endpoint, people: usize) -> Outcome<Load> {
        drive(connections(&[endpoint]).await?, async |connection| {
            let id = fastrand::usize(..people);
            connection
                .post(&format!(r#"{{"query":"{query}","variables":{{"id":{quote}{id}{quote}}}}}"#))
                .await
                .map(drop)
        })
        .await
    }

    pub(crate) async fn reads(endpoint: &Endpoint, people: usize) -> Outcome<Load> {
        Load::reads_by(PERSON_QUERY, "\"", endpoint, people).await
    }

    pub(crate) async fn moves(endpoints: &[&Endpoint], moves: &RefCell<Moves>) -> Outcome<Load> {
        drive(connections(endpoints).await?, async |connection| {
            let next = moves.borrow_mut().draw();
            connection.make_move(next).await
        })
        .await
    }
}
