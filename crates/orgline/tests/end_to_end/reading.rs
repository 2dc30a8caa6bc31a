//! `orgline tree`, and text that must stay text in a terminal.

use crate::support::{Desk, assert_holds, column};
use serde_json::json;

const CHART: &str = r#"[{"id": "acme", "name": "Acme", "children": [
    {"id": "sales", "name": "Sales", "children": [{"id": "north", "name": "North"}]}, {"id": "rd", "name": "研发"}]},
    {"id": "beta", "name": "Beta"}]"#;

#[tokio::test]
async fn the_tree_is_the_same_from_a_store_and_through_a_server() {
    let desk = Desk::new();
    desk.write("chart.json", CHART);
    desk.run("import chart.json").ok();
    let server = desk.serve("");
    server
        .ask(
            r#"mutation { apply(changes: [
                {createPerson: {id: "ann", name: "Ann", unit: "north", jobTitle: "Clerk"}},
                {addMembers: {unit: "north", people: ["ann"], chief: true}}]) { revision } }"#,
        )
        .await;
    let through_server = desk.run(&format!("tree --people {}", server.flags())).ok();
    server.stop();

    let expected = "\
Acme [acme]  1 person
├── Sales [sales]  1 person
│   └── North [north]  1 person, led by Ann
│         · Ann [ann]  Clerk
└── 研发 [rd]
Beta [beta]
";
    assert_eq!([through_server, desk.run("tree --people").ok()], [expected; 2]);
    assert_eq!(desk.run("tree sales --at 1").ok(), "Sales [sales]\n└── North [north]\n");
    assert_eq!(desk.run("tree --depth 1").ok(), "Acme [acme]  1 person\nBeta [beta]\n");

    let nested = desk.run("tree --json").json();
    assert_eq!(column(&nested, "id"), ["acme", "beta"]);
    assert_eq!(column(&nested[0]["children"], "id"), ["sales", "rd"]);
    assert_eq!(nested[0]["children"][0]["children"][0]["chiefs"], json!([{ "id": "ann", "name": "Ann" }]));
    assert_eq!(desk.run("tree --json --at 2001-01-01").json(), json!([]));

    desk.run("tree nowhere").fails_with(&["no unit", "nowhere"]);
    desk.run("tree --at 9").fails_with(&["revision 9"]);
    desk.run("tree --at yesterday").fails_with(&["a date such as"]);
}

#[test]
fn a_tree_longer_than_a_page_or_an_answer_is_printed_whole() {
    let desk = Desk::new();
    let shops: Vec<_> = (0..10_050).map(|shop| json!({ "id": format!("s{shop}"), "name": "Shop" })).collect();
    desk.write("chain.json", json!({ "id": "chain", "name": "Chain", "children": shops }).to_string());
    desk.run("import chain.json").ok();
    let tree = desk.run("tree").ok();
    assert_eq!((tree.lines().count(), tree.lines().last()), (10_051, Some("└── Shop [s10049]")));
    let server = desk.serve("--max-objects 5000");
    assert_eq!(desk.run(&format!("tree {}", server.flags())).ok(), tree);
}

#[tokio::test]
async fn names_and_reasons_cannot_steer_the_terminal() {
    let desk = Desk::new();
    let server = desk.serve("");
    server
        .ask(
            r#"mutation { createUnit(input: {id: "u", name: "left\u202eright"}, options: {reason: "red\u001b[31m\u009b\nfake"})
                { revision } }"#,
        )
        .await;
    server.stop();
    for command in ["tree", "tree --json", "log", "log --json", "diff 0", "diff 0 --json"] {
        let printed = desk.run(command).ok();
        assert_holds(&printed, &["left", "right"]);
        assert!(!printed.contains(['\u{202e}', '\u{1b}', '\u{9b}']) && !printed.contains("\nfake"), "{printed:?}");
    }
    assert_eq!(desk.run("log --json").json()["reason"], "red\u{1b}[31m\u{9b}\nfake");
}
