//! Starting and stopping the server, and the flags that all commands share.

use crate::support::{Desk, Feed, OPERATOR, Printed, Server, assert_holds, position};
use serde_json::{Value, json};
use std::net::TcpListener;

#[tokio::test]
async fn the_demo_prints_a_token_a_link_and_a_query_that_work() {
    let desk = Desk::new();
    let mut server = Server::start(&mut desk.command("serve --demo"));
    let token = server.next_line().strip_prefix("Token:").unwrap().trim().to_owned();
    assert_eq!(server.next_line(), format!("Console: {}/#token={token}", server.url));
    let body = (0..8).find_map(|_| Some(server.next_line().split_once("-d '")?.1.trim_end_matches('\'').to_owned()));
    let body: Value = serde_json::from_str(&body.unwrap()).unwrap();
    let answer = server.post(&token, body["query"].as_str().unwrap(), json!({})).await.unwrap();
    assert_eq!(answer["data"]["person"]["name"], "Ada Lindqvist", "{answer}");

    let query = "{ revision people { totalCount } first: commit(revision: 1) { time } }";
    let company = server.post(&token, query, json!({})).await.unwrap()["data"].take();
    assert_eq!(company["revision"], 200);
    assert!((200..500).contains(&company["people"]["totalCount"].as_u64().unwrap()), "{company}");
    let founded: jiff::Timestamp = company["first"]["time"].as_str().unwrap().parse().unwrap();
    assert!((360..=366).contains(&(jiff::Timestamp::now().duration_since(founded).as_hours() / 24)), "{founded}");
    server.stop();
    assert!(!desk.path("orgline-data").exists());
}

#[tokio::test]
async fn the_first_start_shows_the_operators_token_once_and_stores_only_its_hash() {
    let desk = Desk::new();
    let mut server = Server::start(&mut desk.command("serve"));
    let token = server.next_line().strip_prefix("Token:").unwrap().trim().to_owned();
    assert_eq!(server.refusal("not-a-token", "{ revision }").await, "UNAUTHENTICATED");
    assert!(!server.stop().1.contains(&token));
    for file in std::fs::read_dir(desk.path("orgline-data")).unwrap() {
        assert_eq!(position(&std::fs::read(file.unwrap().path()).unwrap(), &token), None);
    }

    let server = Server::start(&mut desk.command("serve"));
    assert_eq!(server.refusal(&token, "{ revision }").await, Value::Null);
    assert_eq!(server.stop().0, "");
}

#[tokio::test]
async fn sigterm_ends_open_streams_and_frees_the_store() {
    let desk = Desk::staffed();
    let server = desk.serve("");
    let mut feed = Feed::open(&server, "subscription { commits(after: 0) { revision } }").await;
    feed.commits(1).await;
    let stopped = tokio::task::spawn_blocking(|| server.stop());
    while let Some(answer) = feed.next().await {
        assert!(answer["data"].is_null(), "{answer}");
    }
    assert_holds(&stopped.await.unwrap().1, &["stopped"]);
    assert_holds(&desk.run("tree").ok(), &["Acme"]);
}

#[test]
fn a_store_in_use_gets_a_message_that_says_what_to_do() {
    let desk = Desk::staffed();
    let _server = desk.serve("");
    for command in ["serve --listen 127.0.0.1:0", "tree", "import staff.csv", "verify", "backup copy", "token list"] {
        desk.run(command).fails_with(&["orgline-data", "in use", "--url"]);
    }
    assert!(!desk.path("copy").exists());
}

#[test]
fn a_port_in_use_gets_a_message_that_says_what_to_do_and_makes_no_store() {
    let (desk, taken) = (Desk::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = taken.local_addr().unwrap().to_string();
    desk.run(&format!("serve --listen {address}")).fails_with(&[&address, "already in use", "--listen"]);
    desk.run("serve --listen 127.0.0.1").fails_with(&["an address and a port"]);
    assert!(!desk.path("orgline-data").exists());
}

#[test]
fn reading_a_store_that_is_not_there_makes_none() {
    let desk = Desk::new();
    for command in ["tree", "log", "diff 0", "export", "verify", "backup copy", "token list"] {
        desk.run(command).fails_with(&["no Orgline store in", "orgline-data"]);
    }
    assert!(!desk.path("orgline-data").exists());
}

#[test]
fn variables_stand_in_for_flags_and_a_typed_flag_wins() {
    let desk = Desk::staffed();
    let demo = desk.serve("--demo");
    let with = |arguments, variables: &[(&str, &str)]| Printed::by(desk.command(arguments).envs(variables.to_vec()));
    let server = [("ORGLINE_URL", demo.url.as_str()), ("ORGLINE_TOKEN", OPERATOR), ("ORGLINE_TREE_JSON", "yes")];
    assert_eq!(with("tree", &server).json()[0]["id"], "tidewell");
    assert_eq!(with("tree --data orgline-data", &server).json()[0]["name"], "Acme");
    assert_holds(&with("tree", &[("ORGLINE_URL", "")]).ok(), &["Acme"]);
    with("tree", &[server[0], ("ORGLINE_DATA", "orgline-data")]).fails_with(&["ORGLINE_DATA and ORGLINE_URL"]);
    with("tree", &server[..1]).fails_with(&["--token", "ORGLINE_TOKEN"]);
    desk.run("serve --demo --data here").fails_with(&["either --data or --demo"]);

    let help = with("tree --help", &server).ok();
    assert!(help.contains("ORGLINE_TOKEN") && !help.contains(OPERATOR), "{help}");
}

#[test]
fn a_server_that_is_gone_or_refuses_the_token_is_named() {
    let desk = Desk::new();
    let server = desk.serve("");
    desk.run(&format!("tree --url {} --token wrong", server.url)).fails_with(&["UNAUTHENTICATED"]);
    desk.run(&format!("tree --url {}/graphql --token {OPERATOR}", server.url)).ok();
    desk.run(&format!("tree --url {}/elsewhere --token {OPERATOR}", server.url)).fails_with(&["/elsewhere"]);
    desk.run("tree --url ftp://127.0.0.1 --token x").fails_with(&["--url takes"]);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let desk = Desk::staffed();
    for command in ["tree", "log", "log --json", "diff 0", "export", "schema", "completions bash", "verify", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let printed = Printed::by(desk.command(command).stdout(writer));
        assert_eq!((printed.code, printed.stderr.as_str()), (Some(0), ""), "{command}");
    }
}

#[test]
fn the_schema_and_completions_need_no_store() {
    let desk = Desk::new();
    assert_eq!(desk.run("schema").ok(), orgline_graphql::sdl());
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert_holds(&desk.run(&format!("completions {shell}")).ok(), &["skip-problems", "restore"]);
    }
}
