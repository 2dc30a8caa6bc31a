//! `orgline source` and `sync`, against a stand-in for WeCom on loopback.

use crate::support::{Desk, assert_holds, column, position};
use serde_json::{Value, json};
use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
};

const SECRET: &str = "wecom-app-secret";

/// A company of one department. Returns its address and its headcount, which starts at ten.
fn company() -> (String, Arc<AtomicUsize>) {
    let (listener, headcount) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(AtomicUsize::new(10)));
    let found = (format!("http://{}", listener.local_addr().unwrap()), headcount.clone());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let head: Vec<_> =
                BufReader::new(&stream).lines().map_while(Result::ok).take_while(|it| !it.is_empty()).collect();
            let department = json!({ "id": 1, "parentid": 0, "name": "Acme" });
            let user =
                |n| json!({ "userid": format!("u{n}"), "name": format!("User {n}"), "department": [1], "status": 1 });
            let body = json!({
                "errcode": if head[0].contains("gettoken") && !head[0].contains(SECRET) { 40001 } else { 0 },
                "access_token": "granted", "expires_in": 7200, "department_id": [department], "department": department,
                "userlist": Value::from_iter((0..headcount.load(SeqCst)).map(user)),
            });
            let _ = write!(stream, "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{body}");
        }
    });
    found
}

fn source(url: &str, secret: &str) -> String {
    json!({ "id": "corp", "provider": { "wecom": { "corpId": "acme", "secret": secret, "baseUrl": url } } }).to_string()
}

#[test]
fn a_sync_is_previewed_committed_once_and_stopped_before_a_mass_change() {
    let (desk, (url, headcount)) = (Desk::new(), company());
    desk.write("corp.json", source(&url, SECRET));
    desk.run("source set corp.json").ok();
    assert_holds(&desk.run("sync corp --dry-run").ok(), &["+ User 3", "dry run"]);
    assert!(desk.run("source list --json").json()[0]["lastSuccess"].is_null());
    let first = desk.run("sync corp --json").json();
    assert_eq!([&first["people"]["created"], &first["revision"]], [10, 1]);
    for file in std::fs::read_dir(desk.path("orgline-data")).unwrap() {
        assert_eq!(position(&std::fs::read(file.unwrap().path()).unwrap(), SECRET), None);
    }

    let server = desk.serve("");
    let run = |command: &str| desk.run(&format!("{command} {}", server.flags()));
    assert_holds(&run("sync corp").ok(), &["Nothing differs"]);
    headcount.store(5, SeqCst);
    run("sync corp").fails_with(&["--allow-mass-change"]);
    let listed = run("source list --json").json()[0].take();
    assert!(listed["lastSuccess"].is_string() && listed["lastJob"]["state"] == "FAILED", "{listed}");
    assert_holds(&run("sync corp --allow-mass-change").ok(), &["revision 2"]);
    assert_holds(&run("tree").ok(), &["5 people"]);
    let list = run("source list").ok();
    assert_holds(&list, &["corp", "wecom", "succeeded", "LAST SUCCESS"]);
    assert!(!list.contains("never"), "{list}");

    run("source remove corp").ok();
    assert_eq!(column(&run("source list --json").json(), "id"), [""; 0]);
    run("source remove corp").fails_with(&["no source corp"]);
    run("sync corp").fails_with(&["corp"]);
}

#[tokio::test]
async fn an_updated_source_keeps_its_secret_and_only_a_real_sync_mends_its_failure() {
    let (desk, (url, headcount)) = (Desk::new(), company());
    desk.write("corp.json", source(&url, SECRET));
    desk.run("source set corp.json").ok();
    let server = desk.serve("");
    let run = |command: &str| desk.run(&format!("{command} {}", server.flags()));
    let update = async |fields: &str| {
        let query =
            format!(r#"mutation {{ updateSource(input: {{ id: "corp", {fields} }}) {{ enabled everyMinutes }} }}"#);
        server.ask(&query).await["updateSource"].take()
    };
    assert_eq!(update("enabled: false, everyMinutes: 600").await, json!({ "enabled": false, "everyMinutes": 600 }));
    run("sync corp").fails_with(&["disabled"]);
    assert_eq!(update("enabled: true").await, json!({ "enabled": true, "everyMinutes": 600 }));
    assert_eq!(update("everyMinutes: null").await, json!({ "enabled": true, "everyMinutes": null }));
    run("sync corp").ok();

    let failing = async || server.ask("{ sources { failing } }").await["sources"][0]["failing"].take();
    headcount.store(5, SeqCst);
    run("sync corp --dry-run").fails_with(&["--allow-mass-change"]);
    assert_eq!(failing().await, false);
    run("sync corp").fails_with(&["--allow-mass-change"]);
    run("sync corp --dry-run --allow-mass-change").ok();
    assert_eq!(failing().await, true);
    run("sync corp --allow-mass-change").ok();
    assert_eq!(failing().await, false);
}

#[test]
fn a_sync_that_fails_says_why_and_changes_nothing() {
    let (desk, (url, _)) = (Desk::new(), company());
    desk.run_with_input("source set -", b"id: corp").fails_with(&["not JSON"]);
    desk.run_with_input("source set -", source(&url, "mistyped").as_bytes()).ok();
    desk.run("sync corp").fails_with(&["admin console"]);
    assert_eq!(desk.run("log --json").ok(), "");
}

#[test]
fn the_log_tells_of_each_sync_that_fails_or_leaves_someone_out_and_names_nobody() {
    let (desk, (url, headcount)) = (Desk::new(), company());
    desk.run_with_input("import -", b"id,name,unit\nu3,Made By Hand,Office\n").ok();
    let server = desk.serve("--log-format json");
    let run = |command: &str| desk.run(&format!("{command} {}", server.flags()));
    for (secret, people) in [("mistyped", 10), (SECRET, 10), (SECRET, 5), (SECRET, 0), (SECRET, 10)] {
        desk.write("corp.json", source(&url, secret));
        run("source set corp.json").ok();
        headcount.store(people, SeqCst);
        run("sync corp");
    }

    let (_, log) = server.stop();
    let lines = log.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let warnings = lines.filter(|line| line["level"] == "WARN");
    let of_the_source = warnings.filter(|fields| fields["tenant"] == "default" && fields["source"] == "corp");
    let told = Value::from_iter(of_the_source.map(|fields| fields.get("cause").unwrap_or(&fields["problems"]).clone()));
    let guard = "it would disable more than a fifth of the source's people";
    assert_eq!(told, json!(["the source cannot be read", 1, guard, "the source lists no people", 1]));
    assert!(["User 3", "u3", "Made By Hand", SECRET, "mistyped"].iter().all(|text| !log.contains(text)), "{log}");
}
