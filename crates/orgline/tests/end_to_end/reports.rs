//! `orgline report`.

use crate::support::{Desk, assert_holds};
use calamine::{Data, Reader, Xlsx};

const APPROVERS: &str = "report access erp payments:1042 approve --from 50 --to 100";

#[tokio::test]
async fn the_demos_approvers_include_the_one_who_came_and_went() {
    let desk = Desk::new();
    let demo = desk.serve("--demo");
    let run = |arguments: &str| desk.run(&format!("{arguments} {}", demo.flags()));
    let hash = demo.ask("{ asOf(revision: 100) { hash } }").await["asOf"]["hash"].as_str().unwrap().to_owned();
    assert_holds(&run(APPROVERS).ok(), &["Revisions: 50 to 100", &hash, "Leila Amari", "FIN-212", "Payment approvers"]);

    let report = run(&format!("{APPROVERS} --format json")).json();
    let rows =
        report["rows"].as_array().unwrap().iter().map(|row| [0, 6, 10].map(|at| row[at].as_str().unwrap()).join(" "));
    assert_eq!(Vec::from_iter(rows), ["elena.petrova  ", "martin.cole  ", "oliver.grant  ", "leila.amari 60 80"]);
    assert_eq!(run("report members group:payment-approvers --at 70 --format csv").ok().lines().count(), 5);

    let day =
        &demo.ask("{ commit(revision: 100) { time } }").await["commit"]["time"].as_str().unwrap()[..10].to_owned();
    assert_holds(
        &run(&format!("report changes --at {day} --event NodeMoved")).ok(),
        &["Revisions: 100\n", "unit:support"],
    );
    run("report members payment-approvers").fails_with(&["group:ID"]);
    run("report access erp payments:1 --at 2001-01-01").fails_with(&["before the first commit"]);
}

#[test]
fn a_workbook_holds_users_text_as_text_and_a_store_gives_what_a_server_does() {
    let desk = Desk::new();
    desk.write("staff.csv", "ID,Name,Department\n007,=1+1,Acme\n008,\u{1b}[2JBo,Acme\n");
    desk.run("import staff.csv --reason =SUM(A1)").ok();
    desk.run("report changes --output changes.xlsx").ok();
    let mut workbook = Xlsx::new(std::io::Cursor::new(desk.read("changes.xlsx"))).unwrap();
    assert!(workbook.worksheet_formula("Report").unwrap().is_empty());
    let cells = workbook.worksheet_range("Report").unwrap();
    let hash = desk.run("verify --json").json()["hash"].as_str().unwrap().to_owned();
    for text in ["=1+1", "=SUM(A1)", "person:007", &hash] {
        assert!(cells.used_cells().any(|(_, _, cell)| *cell == Data::String(text.into())), "{text}");
    }

    let table = desk.run("report changes --to 1").ok();
    assert!(table.contains("=1+1") && !table.contains('\u{1b}'), "{table}");
    let server = desk.serve("");
    assert_eq!(desk.run(&format!("report changes --to 1 {}", server.flags())).ok(), table);
}
