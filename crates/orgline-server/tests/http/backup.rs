//! Backups over HTTP.

use crate::support::{TestServer, send};
use serde_json::json;

async fn backed_up() -> (TestServer, Vec<u8>) {
    let server = TestServer::start(|_| ()).await;
    server.add_unit("a").await;
    server.add_unit("b").await;
    let backup = send(server.get("/backup")).await;
    assert!(backup.header("content-disposition").ends_with(".backup\""));
    (server, backup.bytes)
}

#[tokio::test]
async fn a_restore_gives_the_same_hash_up_to_any_revision() {
    let (server, backup) = backed_up().await;
    for (query, revision) in [("", 2), ("?upTo=1", 1)] {
        let hash = server.ask(&format!("{{ commit(revision: {revision}) {{ hash }} }}")).await["commit"]["hash"].take();
        let copy = TestServer::start(|_| ()).await;
        let restored = send(copy.post(&format!("/restore{query}")).body(backup.clone())).await.json();
        assert_eq!(restored, json!({ "restored": [{ "tenant": "default", "revision": revision, "hash": hash }] }));
        assert_eq!(copy.ask("{ organizations { totalCount } }").await["organizations"]["totalCount"], revision);
    }
}

#[tokio::test]
async fn only_a_whole_backup_goes_into_an_empty_store() {
    let (server, backup) = backed_up().await;
    send(server.post("/restore").body(backup.clone())).await.is_refused(409, "NOT_EMPTY", "empty");
    let empty = TestServer::start(|_| ()).await;
    for (bytes, phrase) in [(&backup[..backup.len() - 1], "cut short"), (b"ID,Name\n", "not an Orgline backup")] {
        send(empty.post("/restore").body(bytes.to_vec())).await.is_refused(400, "INVALID", phrase);
        assert_eq!(empty.revision().await, 0);
    }
}
