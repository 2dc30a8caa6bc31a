//! Several gateways on one real PostgreSQL.

mod cluster;
mod failures;
mod plans;
mod racing;
mod set_up;
mod sharing;
mod writers;

use crate::support::{Desk, OPERATOR, PATIENCE, Server};
use reqwest::{Client, RequestBuilder};
use serde_json::{Value, json};
use std::time::{Duration, Instant};

/// They all start at the same moment.
fn gateways<const N: usize>(desk: &Desk, url: &str) -> [Server; N] {
    let arguments = format!("--postgres {url}");
    std::thread::scope(|scope| {
        [(); N].map(|()| scope.spawn(|| desk.serve(&arguments))).map(|start| start.join().unwrap())
    })
}

fn http() -> Client {
    Client::builder().no_proxy().tls_certs_only([]).timeout(PATIENCE).build().unwrap()
}

fn operation(http: &Client, url: &str, query: &str) -> RequestBuilder {
    http.post(format!("{url}/graphql")).bearer_auth(OPERATOR).json(&json!({ "query": query }))
}

/// A write whose commit has `id` as its reason.
fn create_unit(id: &str) -> String {
    format!(
        r#"mutation {{ createUnit(input: {{ id: "{id}", name: "{id}" }}, options: {{ reason: "{id}" }}) {{ revision }} }}"#
    )
}

async fn add_unit(gateway: &Server, id: &str) -> u64 {
    gateway.ask(&create_unit(id)).await["createUnit"]["revision"].as_u64().unwrap()
}

async fn head(gateway: &Server) -> Value {
    gateway.ask("{ revision hash }").await
}

/// The status and the body of a probe.
async fn probe(gateway: &Server, path: &str) -> (u16, Value) {
    let response = http().get(format!("{}{path}", gateway.url)).send().await.unwrap();
    (response.status().as_u16(), response.json().await.unwrap())
}

async fn until(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds().await {
        assert!(Instant::now() < deadline, "it never came true that {what}");
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
}

async fn until_ready(gateway: &Server) {
    until("the gateway is ready", async || probe(gateway, "/readyz").await.0 == 200).await;
}

async fn until_same_head(follower: &Server, leader: &Server) {
    until("the gateways have the same head", async || head(follower).await == head(leader).await).await;
}
