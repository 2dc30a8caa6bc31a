//! Uploads and downloads.

use crate::support::{Raw, TestServer, send, within};
use serde_json::json;

const STAFF: &str = "ID,Name,Department,Manager\n007,Ann Weller,Acme/Sales,\n008,陈静,Acme/研发,007\n";

#[tokio::test]
async fn an_upload_is_previewed_then_committed_once() {
    let server = TestServer::start(|_| ()).await;
    for (query, revision, committed, created) in [
        ("dryRun", 0, false, 2),
        ("filename=staff.csv&reason=First+load&expectedRevision=0", 1, true, 2),
        ("", 1, false, 0),
    ] {
        let answer = send(server.post(&format!("/import?{query}")).body(STAFF)).await.json();
        let outcome = json!([answer["revision"], answer["committed"], answer["report"]["people"]["created"]]);
        assert_eq!(outcome, json!([revision, committed, created]), "{answer}");
    }
    let stored = server.ask(r#"{ person(id: "008") { superiors { id } } commit(revision: 1) { reason } }"#).await;
    assert_eq!(stored, json!({ "person": { "superiors": [{ "id": "007" }] }, "commit": { "reason": "First load" } }));
}

#[tokio::test]
async fn problems_refuse_an_upload_and_come_with_the_report() {
    let server = TestServer::start(|_| ()).await;
    let file = STAFF.replace(",007\n", ",nobody\n");
    let refused = send(server.post("/import").body(file.clone())).await;
    assert_eq!(refused.status, 422);
    assert!(
        refused.json()["report"]["problems"][0]["message"].as_str().unwrap().contains("nobody"),
        "{}",
        refused.text()
    );
    assert_eq!(server.revision().await, 0);
    assert_eq!(send(server.post("/import?skipProblems=true").body(file)).await.json()["committed"], true);
}

#[tokio::test]
async fn the_columns_of_a_file_are_shown_and_nothing_is_stored() {
    let server = TestServer::start(|_| ()).await;
    let path = "/import/columns?filename=staff.csv&reason=First+load&full&map=drop=people%234";
    let mut answer = send(server.post(path).body(STAFF)).await.json();
    assert!(answer["tables"][0]["fields"].take().as_array().unwrap().contains(&json!("superior")));
    let column = |number: u8, header, field, values: &[&str]| {
        let address = format!("people#{number}");
        json!({ "number": number, "address": address, "header": header, "field": field, "values": values })
    };
    let columns = [
        column(1, "ID", "id", &["007", "008"]),
        column(2, "Name", "name", &["Ann Weller", "陈静"]),
        column(3, "Department", "unit", &["Acme/Sales", "Acme/研发"]),
        column(4, "Manager", "dropped", &["007"]),
    ];
    let table = json!({ "sheet": null, "kind": "people", "rows": 2, "fields": null, "columns": columns });
    assert_eq!(answer, json!({ "tables": [table], "sheets": [], "error": null }));
    assert_eq!(server.revision().await, 0);
    send(server.post("/import/columns?map=nope=1").body(STAFF)).await.is_refused(400, "INVALID", "nope");
}

#[tokio::test]
async fn an_upload_can_run_as_a_job() {
    let server = TestServer::start(|_| ()).await;
    let started = send(server.post("/import?job=true").body(STAFF)).await;
    assert_eq!(started.status, 202);
    let job = within(server.session().await.finished_job(started.json()["job"].as_str().unwrap())).await.unwrap();
    assert_eq!(job.revision, Some(1));
}

#[tokio::test]
async fn a_mistake_in_an_upload_writes_nothing() {
    let server = TestServer::start(|_| ()).await;
    for (query, phrase) in [
        ("dryrun=true", "dryrun"),
        ("dryRun=yes", "true or false"),
        ("dryRun&dryRun=0", "once"),
        ("expectedRevision=-1", "whole number"),
    ] {
        send(server.post(&format!("/import?{query}")).body(STAFF)).await.is_refused(400, "INVALID", phrase);
    }
    send(server.post("/import?expectedRevision=5").body(STAFF)).await.is_refused(409, "CONFLICT", "");
    let form = server.post("/import").header("content-type", "multipart/form-data; boundary=x").body(STAFF);
    send(form).await.is_refused(415, "INVALID", "--data-binary");

    let mut cut_short = Raw::post(&server, "/import", &format!("Content-Length: {}", STAFF.len() + 10)).await;
    cut_short.write(STAFF).await;
    cut_short.stop_sending().await;
    assert!(!cut_short.rest().await.contains("200 OK"));
    assert_eq!(server.revision().await, 0);
}

#[tokio::test]
async fn each_download_can_be_uploaded_elsewhere() {
    let server = TestServer::start(|_| ()).await;
    send(server.post("/import").body(STAFF)).await;
    let people = "{ people { nodes { id name primaryUnit { namePath } superiors { id } } } }";
    for (format, media_type) in [("json", "application/json"), ("csv", "text/csv"), ("xlsx", "application/vnd.openxml")]
    {
        let file = send(server.get("/export").query(&[("format", format)])).await;
        assert!(file.header("content-type").starts_with(media_type), "{file:?}");
        assert_eq!(file.header("content-disposition"), format!("attachment; filename=\"default-r1.{format}\""));
        let copy = TestServer::start(|_| ()).await;
        send(copy.post("/import").body(file.bytes)).await;
        assert_eq!(copy.ask(people).await, server.ask(people).await, "{format}");
    }
}

#[tokio::test]
async fn a_download_can_be_of_one_unit_or_of_the_past() {
    let server = TestServer::start(|_| ()).await;
    for (id, time) in [("old", "2030-01-01T00:00:00Z"), ("new", "2030-01-02T00:00:00Z")] {
        server.clock.set(time.parse::<jiff::Timestamp>().unwrap().as_microsecond());
        server.add_unit(id).await;
    }
    for query in ["unit=old", "at=1", "at=2030-01-02T07:00:00+08:00"] {
        let text = send(server.get(&format!("/export?{query}"))).await.text();
        assert!(text.contains("Unit old") && !text.contains("Unit new"), "{query}: {text}");
    }
    for (query, status, code, phrase) in [
        ("unit=none", 404, "NOT_FOUND", "none"),
        ("at=9", 404, "NOT_FOUND", "9"),
        ("at=yesterday", 400, "INVALID", "a revision"),
        ("format=pdf", 400, "INVALID", "pdf"),
        ("units=old", 400, "INVALID", "units"),
    ] {
        send(server.get(&format!("/export?{query}"))).await.is_refused(status, code, phrase);
    }
}
