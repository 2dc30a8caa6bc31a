//! `orgline backup` and `restore`.

use crate::support::{Desk, Printed, assert_holds};
use serde_json::Value;

#[tokio::test]
async fn a_backup_of_a_running_server_restores_every_tenant_and_token() {
    let desk = Desk::staffed();
    let token = desk.run("tenant create acme").ok();
    desk.run("import staff.csv --tenant acme").ok();
    let server = desk.serve("");
    server.ask(r#"mutation { createUnit(input: {name: "Branch"}) { revision } }"#).await;
    let head = desk.run(&format!("verify --json {}", server.flags())).json();
    assert_holds(&desk.run(&format!("backup monday {}", server.flags())).ok(), &["Wrote monday"]);
    desk.run(&format!("backup other --url {} --token {token}", server.url)).fails_with(&["FORBIDDEN"]);

    assert_holds(&desk.run("restore monday --data copy").ok(), &["acme", "default", head["hash"].as_str().unwrap()]);
    assert_eq!(desk.run("verify --json --data copy").json(), head);
    let copy = desk.serve("--data copy");
    assert_eq!(copy.refusal(token.trim(), "{ revision }").await, Value::Null);
}

#[test]
fn a_backup_passes_through_pipes_and_into_an_empty_server() {
    let desk = Desk::staffed();
    let (head, backup) = (desk.run("verify --json").json(), desk.run("backup -").bytes);
    let empty = desk.serve("--data empty");
    desk.run_with_input(&format!("restore - {}", empty.flags()), &backup).ok();
    assert_eq!(desk.run(&format!("verify --json {}", empty.flags())).json(), head);

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Printed::by(desk.command("backup -").stdout(writer)).fails_with(&["before the backup was whole"]);
}

#[test]
fn a_restore_stops_at_the_revision_asked_for() {
    let desk = Desk::staffed();
    let first = desk.run("verify --json").json();
    desk.run_with_input("import - --as people", b"id,name\n010,Dee Park\n").ok();
    desk.run("backup all").ok();
    desk.run("restore all --up-to 3 --data early").fails_with(&["3"]);
    desk.run("restore all --up-to 1 --data early").ok();
    assert_eq!(desk.run("verify --json --data early").json(), first);
}

#[test]
fn nothing_is_overwritten_and_a_bad_backup_restores_nothing() {
    let desk = Desk::staffed();
    desk.run("backup good").ok();
    let good = desk.read("good");
    desk.run("backup good").fails_with(&["exists", "--force"]);
    desk.run("backup good --force").ok();
    desk.run("backup nowhere/good").fails_with(&["cannot write nowhere/good"]);
    desk.run("restore good").fails_with(&["empty"]);

    let mut flipped = good.clone();
    flipped[good.len() / 2] ^= 1;
    for (bad, phrase) in
        [(&good[..good.len() - 9], "cut short"), (&flipped, "damaged"), (b"id,name", "not an Orgline backup")]
    {
        desk.write("bad", bad);
        desk.run("restore bad --data copy").fails_with(&[phrase]);
    }
    desk.run("restore absent --data copy").fails_with(&["cannot read absent"]);
    desk.run("restore good --data copy").ok();
    assert_eq!(desk.run("tree --data copy").ok(), desk.run("tree").ok());
}
