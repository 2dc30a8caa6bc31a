//! A panic still gets an answer, and one that does not say that nothing was stored.

use crate::support::{TestServer, send};
use orgline_log::{Batch, Head, Item, Log, Record, RedbLog, Result, Snapshot, Table};
use reqwest::Method;
use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
    thread,
};

/// Once armed, it panics on the threads that serve requests, and wherever jobs are looked up.
struct Faulty {
    log: RedbLog,
    armed: OnceLock<()>,
}

/// Passes these calls on as they are.
macro_rules! pass_on {
    ($($name:ident($($argument:ident: $ty:ty),*) -> $out:ty;)+) => {$(
        fn $name(&self, $($argument: $ty),*) -> $out {
            self.log.$name($($argument),*)
        }
    )+};
}

impl Log for Faulty {
    fn is_shared(&self) -> bool {
        let is_the_engines = thread::current().name().is_some_and(|name| name.starts_with("orgline-"));
        assert!(is_the_engines || self.armed.get().is_none(), "a planted fault");
        false
    }

    fn get(&self, table: Table, key: &str) -> Result<Option<Vec<u8>>> {
        assert_ne!(table, Table::Jobs, "a planted fault");
        self.log.get(table, key)
    }

    pass_on! {
        heads() -> Result<BTreeMap<String, Head>>;
        head(tenant: &str) -> Result<Head>;
        read(tenant: &str, after: u64, limit: usize) -> Result<Vec<Record>>;
        pick(tenant: &str, revisions: &[u64]) -> Result<Vec<Record>>;
        scan(table: Table, prefix: &str, after: Option<&str>, limit: usize) -> Result<Vec<(String, Vec<u8>)>>;
        commit(batch: &Batch) -> Result<()>;
        snapshot() -> Result<Snapshot>;
        fill(items: &mut dyn Iterator<Item = Result<Item>>) -> Result<()>;
        scrub() -> Result<()>;
        close() -> ();
    }
}

async fn faulty_server() -> TestServer {
    let log = Arc::new(Faulty { log: RedbLog::in_memory().unwrap(), armed: OnceLock::new() });
    let server = TestServer::replaying_on(log.clone(), |_| ()).await;
    server.finish_replay();
    log.armed.set(()).unwrap();
    server
}

#[tokio::test]
async fn a_panic_in_a_route_is_answered_and_the_server_goes_on() {
    let server = faulty_server().await;
    // Only for an unknown token is the log asked whether it is shared.
    for path in ["/export", "/graphql?query={revision}"] {
        let reply = send(server.request(Method::GET, path).bearer_auth("unknown")).await;
        reply.is_refused(500, "INTERNAL", "its log says why");
        assert_ne!(reply.header("x-request-id"), "");
    }
    send(server.operation("unknown", "{ revision }")).await.is_refused(500, "OUTCOME_UNKNOWN", "may have been stored");
    assert_eq!(server.ask("{ revision }").await["revision"], 0);
}

#[tokio::test]
async fn a_panic_in_a_mutation_names_what_was_committed_before_it() {
    let server = faulty_server().await;
    let mutation = r#"mutation {
        stored: createUnit(input: { name: "A" }) { revision }
        cut: createUnit(input: { name: "B" }, options: { dryRun: true }) { revision }
    }"#;
    let reply = send(server.operation(&server.operator, mutation)).await;
    reply.is_refused(500, "OUTCOME_UNKNOWN", "committed, as revision 1");
    assert_eq!(server.revision().await, 1);
}

#[tokio::test]
async fn a_panic_on_a_blocking_thread_fails_only_its_field() {
    let server = faulty_server().await;
    let answer = server.graphql(&server.operator, r#"{ revision job(id: "1") { id } }"#).await;
    assert_eq!(answer["data"]["revision"], 0);
    assert_eq!(answer["errors"][0]["extensions"]["code"], "INTERNAL");
}
