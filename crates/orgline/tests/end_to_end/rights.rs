//! `orgline private`, `import --private` and `token create --within`.

use crate::support::{Desk, assert_holds};

const STAFF: &str = "\
ID,Name,Department,Mobile,Salary
1,Cora,Acme,555-01,90001
2,Nora,Acme/North,555-02,80002
";

#[tokio::test]
async fn an_intranet_sees_no_pay_and_a_subsidiary_keeps_only_its_own_people() {
    let desk = Desk::new();
    desk.write("staff.csv", STAFF);
    assert_holds(&desk.run("import staff.csv --private Salary").ok(), &["Made private: attributes.Salary"]);
    desk.run("private add mobile").ok();
    assert_eq!(desk.run("private list").ok(), "mobile\nattributes.Salary\n");
    desk.run("private add Salary").fails_with(&["attributes.Salary"]);

    let [intranet, payroll, north] = ["intranet", "payroll --scope private", "north --scope write --within unit-2"]
        .map(|token| desk.run(&format!("token create {token}")).ok());
    assert_holds(&desk.run("token list").ok(), &["unit-2"]);
    let server = desk.serve("");
    let with = |token: &str, command: &str| desk.run(&format!("{command} --url {} --token {token}", server.url));
    let sees = |token: &str| ["555-02", "80002"].map(|value| with(token, "export --format csv").ok().contains(value));
    assert_eq!([sees(&intranet), sees(&payroll)], [[false, false], [true, true]]);
    with(&payroll, "private remove mobile").fails_with(&["FORBIDDEN", "ADMIN"]);

    desk.write("north.csv", "ID,Name,Department\n2,Nora,Acme/North\n3,Olaf,Acme/North/Oslo\n");
    with(&north, "import north.csv --full").ok();
    desk.write("all.csv", STAFF.replace("Cora", "Usurped"));
    let refused = with(&north, "import all.csv");
    refused.fails_with(&["nothing was imported"]);
    assert_holds(&refused.stdout(), &["row 2", "only within unit unit-2"]);
    assert_holds(&with(&north, "tree --people").ok(), &["Cora", "Olaf"]);

    desk.run(&format!("private remove mobile {}", server.flags())).ok();
    assert_eq!(sees(&intranet), [true, false]);
}

#[test]
fn a_planned_file_is_private_from_now_unless_it_is_refused() {
    let desk = Desk::new();
    desk.write("bad.csv", "ID,Name,Manager ID,Salary\n1,Cora,7,90001\n");
    desk.run("import bad.csv --private Salary --plan July").fails_with(&["nothing was imported"]);
    assert_eq!(desk.run("private list --json").json(), serde_json::json!([]));
    desk.write("staff.csv", STAFF);
    desk.run("import staff.csv --private Salary --plan July").ok();
    assert_eq!(desk.run("private list").ok(), "attributes.Salary\n");
}
