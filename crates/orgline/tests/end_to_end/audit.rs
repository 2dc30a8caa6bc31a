//! `orgline log`, `diff` and `verify`.

use crate::support::{Desk, assert_holds, column, position};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader};

#[test]
fn the_log_reads_newest_first_and_streams_oldest_first() {
    let desk = Desk::new();
    let demo = desk.serve("--demo");
    let log = |arguments: &str| desk.run(&format!("log {arguments} {}", demo.flags()));
    let revisions = |arguments: &str| column(&log(&format!("--json {arguments}")).json_lines().into(), "revision");

    let commits = log("--json").json_lines();
    assert_eq!(column(&commits.clone().into(), "revision"), Vec::from_iter(1..=200));
    for commit in &commits {
        assert_eq!(commit["eventCount"], commit["events"].as_array().unwrap().len());
    }
    let moved = commits[99]["events"].as_array().unwrap().iter().find(|event| event["type"] == "NodeMoved").unwrap();
    assert_eq!([&moved["node"], &moved["from"], &moved["to"]], ["unit:support", "unit:sales", "unit:customer-success"]);

    assert_eq!(revisions("-n 2"), [199, 200]);
    assert_eq!(revisions("--after 197"), [198, 199, 200]);
    assert_eq!(revisions("--after 10 -n 2"), [11, 12]);
    assert_eq!(revisions("--after 200"), [0; 0]);
    assert_eq!(revisions("--node group:payment-approvers --actor finance-admin"), [5, 60, 80, 152]);
    assert_eq!(revisions("--event NodeMoved --under tidewell"), [100]);
    let day = &commits[99]["time"].as_str().unwrap()[..10];
    assert_eq!(revisions(&format!("--since {day} --until {day}")), [100]);

    let text = log("--node person:leila.amari --actor finance-admin -n 2").ok();
    assert_holds(&text, &["finance-admin", "FIN-212", "Leila Amari", "Payment approvers"]);
    assert!(text.find("Revision 80").unwrap() < text.find("Revision 60").unwrap(), "{text}");

    log("--node leila.amari").fails_with(&["person:"]);
    log("--event Moved").fails_with(&["NodeMoved"]);
    log("--after 201").fails_with(&["201"]);
}

#[test]
fn a_commit_with_more_events_than_a_page_is_streamed_whole() {
    let desk = Desk::new();
    let units: Vec<_> = (0..2_500).map(|unit| json!({ "id": format!("u{unit}"), "name": "Shop" })).collect();
    desk.write("units.json", Value::from(units).to_string());
    desk.run("import units.json").ok();
    let nodes = column(&desk.run("log --json").json()["events"], "node");
    assert_eq!(nodes, Vec::from_iter((0..2_500).map(|unit| format!("unit:u{unit}"))));
    assert_holds(&desk.run("log").ok(), &["2,490 more"]);
}

#[tokio::test]
async fn a_followed_log_prints_each_new_commit() {
    let desk = Desk::staffed();
    desk.run("log --follow").fails_with(&["--url"]);
    let server = desk.serve("");
    let mut follower = desk.command(&format!("log --json --follow {}", server.flags())).spawn().unwrap();
    let mut lines = BufReader::new(follower.stdout.take().unwrap()).lines();
    for revision in 1..=3 {
        let commit: Value = serde_json::from_str(&lines.next().unwrap().unwrap()).unwrap();
        assert_eq!(commit["revision"], revision);
        server.ask(r#"mutation { createUnit(input: {name: "Branch"}) { revision } }"#).await;
    }
    follower.kill().and_then(|()| follower.wait()).unwrap();
}

#[test]
fn a_diff_tells_what_changed_and_whom_it_affects() {
    let desk = Desk::new();
    let demo = desk.serve("--demo");
    let diff = |arguments: &str| desk.run(&format!("diff {arguments} {}", demo.flags()));
    let phrases = [
        "+ Customer Success [unit:customer-success]",
        "- Field Services [unit:field-services]",
        "> Support [unit:support]  from Sales to Customer Success",
        "* Tom Becker [person:tom.becker]",
        "lost crm deals:* (read, write)",
    ];
    assert_holds(&diff("99 100").ok(), &phrases);
    assert_holds(&diff("99 100 -n 1").ok(), &["Moved (2)", "and 1 more"]);
    assert_holds(&diff("200").ok(), &["No unit, person or group differs"]);

    let year = diff("0 --json").json();
    assert_eq!((&year["from"], &year["to"]), (&json!(0), &json!(200)));
    assert_eq!(year["addedCount"], year["added"].as_array().unwrap().len());
    diff("5 999").fails_with(&["999"]);
}

#[test]
fn verify_finds_a_log_that_was_cut_short_or_rewritten() {
    let desk = Desk::staffed();
    desk.write("more.csv", "id,name\n010,Dee Park\n");
    desk.run("import more.csv --as people").ok();
    let noted = desk.run("verify --json").json()["hash"].as_str().unwrap().to_owned();
    assert_holds(&desk.run(&format!("verify --hash {noted}")).ok(), &["intact", "revision 2", &noted]);

    desk.run("backup all.backup").ok();
    desk.run("restore all.backup --up-to 1 --data short").ok();
    let check = format!("verify --data short --hash {noted} --revision 2");
    desk.run(&check).fails_with(&["verification failed"]);
    desk.write("other.csv", "id,name\n010,Someone Else\n");
    desk.run("import other.csv --as people --data short").ok();
    desk.run("verify --data short").ok();
    desk.run(&check).fails_with(&["verification failed"]);

    let server = desk.serve("--data short");
    desk.run(&format!("verify --hash {noted} {}", server.flags())).fails_with(&["verification failed"]);
    assert_eq!(desk.run(&format!("verify --json {}", server.flags())).json()["revision"], 2);
    desk.run("verify --hash 12ab").fails_with(&["64 hex digits"]);
}

#[test]
fn verify_names_the_revision_of_one_flipped_byte() {
    // A unit's name lies in the record, and a person's beside it.
    for (row, marker) in [
        ("id,name,unit\n010,Dee,Quartermasters\n", "Quartermasters"),
        ("id,name,email\n010,Dee Vandersloot,\n", "Vandersloot"),
    ] {
        let desk = Desk::staffed();
        for table in [row, "id,name,email\n011,Eve,eve@acme.example\n"] {
            desk.run_with_input("import - --as people", table.as_bytes()).ok();
        }
        let mut flipped = 0;
        for file in std::fs::read_dir(desk.path("orgline-data")).unwrap() {
            let path = file.unwrap().path();
            let mut bytes = std::fs::read(&path).unwrap();
            // Freed pages hold older copies, and only the live one counts.
            while let Some(at) = position(&bytes, marker) {
                bytes[at] ^= 1;
                flipped += 1;
            }
            std::fs::write(path, bytes).unwrap();
        }
        assert!(flipped > 0);
        let verified = desk.run("verify");
        verified.fails_with(&["verification failed"]);
        assert_holds(&verified.stdout(), &["First bad revision: 2"]);
        desk.run("tree").fails_with(&["is damaged", "orgline verify"]);
    }
}
