//! `orgline token` and `tenant`.

use crate::support::{Desk, Server, assert_holds, column};
use serde_json::Value;

#[tokio::test]
async fn a_token_does_what_its_scopes_allow_until_it_is_revoked() {
    let desk = Desk::staffed();
    let reader = desk.run("token create intranet").ok();
    let server = desk.serve("");
    let auditor =
        desk.run(&format!("token create auditor --scope audit --expires 90d --json {}", server.flags())).json();
    let (id, secret) = (auditor["id"].as_str().unwrap(), auditor["secret"].as_str().unwrap());
    let with = |token: &str, command: &str| desk.run(&format!("{command} --url {} --token {token}", server.url));

    for command in ["tree --people", "export"] {
        assert_holds(&with(&reader, command).ok(), &["Ann Weller"]);
    }
    for command in ["log", "diff 0", "tree --at 1", "export --at 0", "import staff.csv", "token list", "verify"] {
        with(&reader, command).fails_with(&["FORBIDDEN"]);
    }
    with(secret, "log").ok();

    let list = desk.run(&format!("token list {}", server.flags())).ok();
    assert_holds(&list, &["intranet", "never", "auditor", "audit", id]);
    assert!(!list.contains(secret));
    desk.run(&format!("token revoke {id} {}", server.flags())).ok();
    with(secret, "log").fails_with(&["UNAUTHENTICATED"]);
    desk.run(&format!("token revoke {id} {}", server.flags())).fails_with(&["no token"]);
    server.stop();
    assert_eq!(column(&desk.run("token list --json").json(), "name"), ["intranet"]);

    desk.run("token create x --scope root").fails_with(&["read, write, policy, audit, admin"]);
    desk.run("token create x --expires soon").fails_with(&["90d"]);
    desk.run("token create x --expires 2001-01-01").fails_with(&["INVALID"]);
}

#[test]
fn tenants_share_nothing() {
    let desk = Desk::staffed();
    let token = desk.run("tenant create beta").ok();
    assert_eq!(desk.run("tenant list").ok(), "beta\ndefault\n");
    desk.run("tenant create beta").fails_with(&["ALREADY_EXISTS"]);
    desk.run("tree --tenant gamma").fails_with(&["gamma"]);

    let server = desk.serve("");
    let as_beta = format!("--url {} --token {token}", server.url);
    desk.run_with_input(&format!("import - {as_beta}"), br#"{"id": "b", "name": "Beta", "children": []}"#).ok();
    assert_eq!(desk.run(&format!("tree --tenant beta {}", server.flags())).ok(), "Beta [b]\n");
    assert!(!desk.run(&format!("tree {}", server.flags())).ok().contains("Beta"));
    desk.run(&format!("tree --tenant default {as_beta}")).fails_with(&["FORBIDDEN"]);
}

#[tokio::test]
async fn a_lost_operator_token_is_replaced_on_the_store() {
    let desk = Desk::staffed();
    let [lost, new] = [(); 2].map(|()| desk.run("token reset-operator").ok());
    let server = Server::start(&mut desk.command("serve"));
    assert_eq!(server.refusal(lost.trim(), "{ tenants }").await, "UNAUTHENTICATED");
    assert_eq!(server.refusal(new.trim(), "{ tenants }").await, Value::Null);
}
