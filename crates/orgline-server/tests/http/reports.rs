//! Reports and effective states as downloads.

use crate::support::{TestServer, send};
use serde_json::{Value, json};

const STAFF: &str = "ID,Name,Department\n1,\"=HYPERLINK(\"\"x\"\")\",Acme\n2,Bo,Acme\n";

async fn company() -> TestServer {
    let server = TestServer::start(|_| ()).await;
    send(server.post("/import?effectiveAt=2001-01-01&reason=@first").body(STAFF)).await;
    server.ask(r#"mutation { createGroup(input: {id: "g", name: "G"}) { revision } }"#).await;
    let entries = r#"input: {group: "g", entries: [{person: "1"}]}, options: {reason: "-1+1"}"#;
    server
        .ask(&format!("mutation {{ addToGroup({entries}) {{ revision }} removeFromGroup({entries}) {{ revision }} }}"))
        .await;
    server
}

#[tokio::test]
async fn a_report_names_what_it_covers_and_keeps_text_as_text() {
    let server = company().await;
    let hash = server.ask("{ hash }").await["hash"].as_str().unwrap().to_owned();
    let file = send(server.get("/report/members?node=group:g&from=2")).await;
    assert_eq!(file.header("content-disposition"), "attachment; filename=\"default-members-r4.csv\"");
    let text = file.text();
    let [header, row] = text.lines().collect::<Vec<_>>()[..] else { panic!("{text}") };
    assert!(
        header.starts_with("\u{feff}Id,Name,") && header.ends_with("First revision,Last revision,Hash,Notes"),
        "{header}"
    );
    assert!(row.starts_with("1,\"'=HYPERLINK") && row.ends_with(&format!(",default,2,4,{hash},")), "{row}");
    assert_eq!(row.matches(",'-1+1,").count(), 2, "{row}");

    let empty = send(server.get("/report/access?namespace=a&resource=b")).await.text();
    assert!(empty.trim_end().contains(&format!("4,4,{hash},\"there is nothing to list; no grant has ever")), "{empty}");
    assert!(send(server.get("/report/changes?format=xlsx")).await.header("content-type").contains("spreadsheet"));
}

#[tokio::test]
async fn the_changes_of_one_node_leave_out_the_rest_of_its_commits() {
    let server = company().await;
    let rows = async |query: &str| {
        let report = send(server.get(&format!("/report/changes?format=json&{query}"))).await.json();
        let cells = |row: &Value| {
            format!("{} {} {}", row[0].as_str().unwrap(), row[6].as_str().unwrap(), row[7].as_str().unwrap())
        };
        (report["firstRevision"].clone(), Vec::from_iter(report["rows"].as_array().unwrap().iter().map(cells)))
    };
    assert_eq!(rows("node=person:2").await.1, ["1 NodeAdded person:2", "1 MembersAdded person:2"]);
    assert_eq!(
        rows("node=group:g&event=MembersAdded,MembersRemoved").await.1,
        ["3 MembersAdded person:1", "4 MembersRemoved person:1"]
    );
    assert_eq!(rows("at=3").await, (json!(3), vec!["3 MembersAdded person:1".into()]));
    assert_eq!(rows("from=2998-01-01&to=2999-01-01").await, (Value::Null, Vec::new()));
}

#[tokio::test]
async fn a_mistake_in_a_report_is_named() {
    let server = company().await;
    for (query, status, code, phrase) in [
        ("people", 404, "NOT_FOUND", "access, members and changes"),
        ("access?namespace=a", 400, "INVALID", "resource"),
        ("members?node=g", 400, "INVALID", "group:ID"),
        ("members?node=group:none", 404, "NOT_FOUND", "none"),
        ("members?node=group:g&from=1&at=2", 400, "INVALID", "not both"),
        ("members?node=group:g&from=3&to=2", 400, "INVALID", "ends before"),
        ("members?node=group:g&at=2000-01-01", 404, "NOT_FOUND", "before the first commit"),
        ("members?node=group:g&effective=2000-01-01", 404, "NOT_FOUND", "effective from 2001-01-01"),
        ("changes?from=April", 400, "INVALID", "a revision"),
        ("changes?effective=2001-01-01", 400, "INVALID", "ask for a period"),
        ("changes?resource=b", 400, "INVALID", "resource"),
    ] {
        send(server.get(&format!("/report/{query}"))).await.is_refused(status, code, phrase);
    }
}

#[tokio::test]
async fn an_export_can_be_of_what_was_true_and_says_when_nothing_was_recorded() {
    let server = company().await;
    assert!(send(server.get("/export?effective=2001-01-01")).await.text().contains("HYPERLINK"));
    let recorded = send(server.get("/export?at=2001-01-01")).await;
    assert!(!recorded.text().contains("HYPERLINK"));
    assert!(recorded.header("orgline-warning").contains("effective dates go back to 2001-01-01"));
}
