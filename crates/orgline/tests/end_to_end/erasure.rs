//! An erased person is gone from every output and from the bytes on disk.

use crate::support::{Desk, Feed, Server, assert_holds, position};
use std::path::Path;

/// Each thing that the store is told about the person.
const TRACES: [&str; 7] =
    ["q.vandersloot", "Quirina", "Vandersloot", "qv@home.example", "Cryptozoologist", "Ouagadougou", "badge-77341"];

fn traces_in(bytes: &[u8]) -> Vec<&'static str> {
    TRACES.into_iter().filter(|trace| position(bytes, trace).is_some()).collect()
}

fn bytes_under(folder: &Path) -> Vec<u8> {
    let read = |path: &Path| if path.is_dir() { bytes_under(path) } else { std::fs::read(path).unwrap() };
    std::fs::read_dir(folder).unwrap().flat_map(|entry| read(&entry.unwrap().path())).collect()
}

/// Leaves the person in an import, a job's report, a retried write, a reason and a notice. Ends at revision 6.
async fn store_with_the_person(desk: &Desk) -> Server {
    let row = "id,name,unit,manager,title,email,badge\n\
               q.vandersloot,Quirina Vandersloot,Acme/Sales,007,Cryptozoologist,qv@home.example,badge-77341\n";
    let server = desk.serve("");
    desk.run_with_input(&format!("import - {}", server.flags()), row.as_bytes()).ok();
    let twice = format!("{row}q.vandersloot,Quirina V.,Acme/Sales,,,,\n");
    let refused = desk.run_with_input(&format!("import - {}", server.flags()), twice.as_bytes());
    refused.fails_with(&["1 problem"]);
    assert_holds(&refused.stdout(), &["Quirina Vandersloot"]);
    server
        .ask(
            r#"mutation {
              a: updatePerson(input: {id: "q.vandersloot", location: "Ouagadougou"},
                              options: {reason: "Quirina moved", idempotencyKey: "move"}) { revision }
              b: publishNotice(input: {to: {person: "q.vandersloot"}, payload: "Dear Quirina"}) { revision }
              c: createGroup(input: {id: "club", name: "Club"}) { revision }
              d: addToGroup(input: {group: "club", entries: [{person: "q.vandersloot"}]},
                            options: {reason: "Vandersloot, or q.vandersloot, asked"}) { revision } }"#,
        )
        .await;
    server
}

const ERASE: &str = r#"mutation { erasePerson(input: {id: "q.vandersloot"}) { revision } }"#;
const HEADCOUNT: &str = "{ asOf(revision: 6) { organizations { nodes { memberCount(deep: true) } } } }";

#[tokio::test]
async fn an_erased_person_is_in_no_output_and_no_byte_of_the_data_folder() {
    let desk = Desk::staffed();
    let server = store_with_the_person(&desk).await;
    let run = |command: &str| desk.run(&format!("{command} {}", server.flags()));
    let (noted, headcount) = (run("verify --json").json(), server.ask(HEADCOUNT).await);
    assert_eq!(traces_in(&bytes_under(&desk.path("orgline-data"))), TRACES);

    assert_eq!(server.ask(ERASE).await["erasePerson"]["revision"], 7);
    assert_eq!(traces_in(&bytes_under(&desk.path("orgline-data"))), [""; 0]);
    for command in
        ["log --json", "diff 1 6 --json", "tree --people --at 6", "export --at 6", "export --at 6 --format csv"]
    {
        let printed = run(command).ok();
        assert_holds(&printed, &["erased-"]);
        assert_eq!(traces_in(printed.as_bytes()), [""; 0], "{command}");
    }
    run("backup later").ok();
    assert_eq!(traces_in(&desk.read("later")), [""; 0]);
    let feed =
        Feed::open(&server, "subscription { commits(after: 0) { reason events { summary } } }").await.commits(7).await;
    assert_eq!(traces_in(feed.to_string().as_bytes()), [""; 0]);
    let found = server.ask(r#"{ asOf(revision: 6) { search(text: "Quirina") { totalCount } } }"#).await;
    assert_eq!(found["asOf"]["search"]["totalCount"], 0);

    assert_eq!(server.ask(HEADCOUNT).await, headcount);
    assert_holds(&run(&format!("verify --hash {}", noted["hash"].as_str().unwrap())).ok(), &["1 person erased"]);
    assert_eq!(traces_in(server.stop().1.as_bytes()), [""; 0]);
}

#[tokio::test]
async fn an_answered_erasure_holds_after_kill_9() {
    let desk = Desk::staffed();
    let server = store_with_the_person(&desk).await;
    let headcount = server.ask(HEADCOUNT).await;
    server.ask(ERASE).await;
    drop(server);
    assert_eq!(traces_in(&bytes_under(&desk.path("orgline-data"))), [""; 0]);
    assert_eq!(desk.run("verify --json").json()["revision"], 7);
    assert_eq!(desk.serve("").ask(HEADCOUNT).await, headcount);
}

#[test]
fn a_list_of_people_is_previewed_erased_and_safe_to_run_again() {
    let desk = Desk::staffed();
    let list: Vec<u8> = "\u{feff}\"008\"\r\n\r\n 009 \r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    desk.write("requests.txt", list);
    let preview = desk.run("erase --file requests.txt --dry-run").ok();
    assert_holds(&preview, &["2 records of people", "Bo Lindgren [008]", "陈静 [009]", "nothing was destroyed"]);
    desk.run("erase 008 nobody").fails_with(&["there is no person nobody"]);
    assert!(position(&bytes_under(&desk.path("orgline-data")), "Lindgren").is_some());

    assert_holds(&desk.run("erase --file requests.txt").ok(), &["Erased in revision 2."]);
    let bytes = bytes_under(&desk.path("orgline-data"));
    assert_eq!(["Lindgren", "陈静", "Ann Weller"].map(|name| position(&bytes, name).is_some()), [false, false, true]);
    let again = desk.run("erase --file requests.txt --json").json();
    assert_eq!((&again["committed"], &again["warnings"][0]["code"]), (&false.into(), &"ALREADY_ERASED".into()));

    desk.run_with_input("import - --as people --reason first-day", b"ID,Name\n008,New Hire\n").ok();
    desk.run("erase --file requests.txt").fails_with(&["entry 1 of the list was erased before", "--yes"]);
    assert_holds(&desk.run("erase --file requests.txt --dry-run").ok(), &["New Hire [008]", "- 3: first-day"]);
    assert_holds(&desk.run("erase --file requests.txt --yes").ok(), &["Erased in revision 4."]);
}
