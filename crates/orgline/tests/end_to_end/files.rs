//! `orgline import` and `export`, on a store and through a server alike.

use crate::support::{Desk, Printed, STAFF, assert_holds, column};

/// Runs a case on an empty store, and again through a server on one.
fn both_ways(case: impl Fn(&Desk, &dyn Fn(&str) -> Printed)) {
    let desk = Desk::new();
    desk.run("token create first").ok();
    case(&desk, &|command| desk.run(command));
    let desk = Desk::new();
    let server = desk.serve("");
    case(&desk, &|command| desk.run(&format!("{command} {}", server.flags())));
}

#[test]
fn an_import_prints_its_mapping_and_is_one_commit_and_a_second_run_is_none() {
    both_ways(|desk, run| {
        desk.write("staff.csv", STAFF);
        let first = run("import staff.csv --reason onboarding").ok();
        let has_row = |row: &[&str]| first.lines().any(|line| line.split_whitespace().eq(row.iter().copied()));
        assert!(has_row(&["Manager", "superior"]) && has_row(&["Title", "job-title"]), "{first}");
        assert!(has_row(&["units", "4", "0", "0"]) && has_row(&["people", "3", "0", "0"]), "{first}");
        assert_holds(&first, &["revision 1"]);
        assert_holds(&run("import staff.csv").ok(), &["Nothing"]);
        assert_eq!(column(&run("log --json").json_lines().into(), "reason"), ["onboarding"]);
        assert_holds(&run("tree --people").ok(), &["Ann Weller [007]  Director", "陈静 [009]"]);
    });
}

#[test]
fn next_months_file_lists_who_changes_and_warns_unless_it_is_full() {
    both_ways(|desk, run| {
        let header = "id,name,unit,title,chief\n";
        desk.write(
            "1.csv",
            format!("{header}1,Mara,Acme,,x\n2,Tomas,Acme/Lab,,\n3,Ines,Acme/Help,,x\n4,Owen,Acme,,\n"),
        );
        desk.write("2.csv", format!("{header}1,Mara,Acme,,x\n2,Tomas,Acme/Sales,,\n5,Lena,Acme,,\n"));
        run("import 1.csv").ok();
        assert_holds(
            &run("import 2.csv --dry-run").ok(),
            &["Warning: 2 people are absent", "1 person is now in a second"],
        );

        let stopped = run("import 2.csv --full");
        stopped.fails_with(&["2 of 4 people", "--allow-mass-change"]);
        assert_holds(&stopped.stdout(), &["Leavers (2)", "Ines (3) is disabled"]);
        let preview = run("import 2.csv --full --allow-mass-change --dry-run").ok();
        assert_holds(&preview, &["Joiners (1)", "Lena (5)", "Movers (1)", "to Acme > Sales", "2 people and 2 units"]);

        let stored = run("import 2.csv --full --allow-mass-change --json").json();
        assert_eq!((&stored["revision"], column(&stored["leavers"], "id")), (&2.into(), vec!["3".into(), "4".into()]));
        assert_holds(&run("import 2.csv --full").ok(), &["Nothing differs"]);
    });
}

#[test]
fn the_tree_does_not_say_that_someone_disabled_leads_a_unit() {
    let desk = Desk::new();
    desk.write(
        "staff.csv",
        "id,name,unit,title,chief,active\n1,Mara,Acme,,x,yes\n2,Ines,Acme,,x,no\n3,Owen,Acme/Lab,,x,no\n",
    );
    desk.run("import staff.csv").ok();
    let tree = desk.run("tree").ok();
    assert!(tree.contains("led by Mara\n") && !tree.contains("Owen"), "{tree}");
}

#[test]
fn problems_are_told_by_cause_and_refuse_the_import_unless_skipped() {
    both_ways(|desk, run| {
        let rows: String = (0..6).map(|n| format!("p{n},Person {n},ghost{n}\n")).collect();
        desk.write("bad.csv", format!("id,name,manager\n{rows}"));
        let refused = run("import bad.csv");
        refused.fails_with(&["6 problems"]);
        let printed = refused.stdout();
        let lines: Vec<&str> = printed.lines().filter(|line| line.starts_with("Problem")).collect();
        assert_eq!(lines.len(), 1, "{printed}");
        assert_holds(lines[0], &["row 2, column manager", "ghost0", "6 times", "ghost1", "--map superior="]);
        desk.write("nameless.csv", "Employee ID,Department\n1,Sales\n");
        run("import nameless.csv --skip-problems").fails_with(&["would leave no row"]);
        desk.write("typo.csv", "id,name,manager\n1,Ada,\n2,Bo,1\n3,Cy,9\n");
        run("import typo.csv").fails_with(&["--skip-problems", "leaves out 1 link"]);
        assert_eq!(run("log --json").ok(), "");

        let skipped = run("import bad.csv --skip-problems --json").json();
        assert_eq!((skipped["problems"].as_array().unwrap().len(), &skipped["revision"]), (6, &1.into()));
        assert_eq!(skipped["people"]["created"], 6);
        assert_holds(&skipped["problems"][5].to_string(), &["row 7, column manager", "ghost5"]);
        assert_eq!((&skipped["skipping"]["links"], &skipped["warnings"][0]["code"]), (&6.into(), &"SKIPPED".into()));
    });
}

#[test]
fn a_saved_mapping_reads_next_months_file_into_the_same_company() {
    both_ways(|desk, run| {
        desk.write("may.csv", "Nr;Wer;Wo;Zustand\n1;Ada;Forschung;da\n2;Bo;Service;da\n");
        desk.write("june.csv", "Nr;Wer;Wo;Zustand\n1;Ada;Einkauf;da\n2;Bo;Service;weg\n");
        let flags = "--map id=Nr --map name=Wer --map unit=Wo --map status=Zustand --active da --inactive weg";
        run("import may.csv --save-mapping staff.json").fails_with(&["pass --"]);
        assert!(!desk.path("staff.json").exists());
        run(&format!("import may.csv {flags} --save-mapping may.csv")).fails_with(&["overwrite"]);
        assert_holds(&run(&format!("import may.csv {flags} --dry-run")).ok(), &["--company NAME"]);
        run(&format!("import may.csv {flags} --company Acme --save-mapping staff.json")).ok();

        let june = run("import june.csv --mapping staff.json --full --json").json();
        assert_eq!((&june["moverCount"], &june["leaverCount"], &june["looseRoots"]), (&1.into(), &1.into(), &0.into()));
        assert_holds(&run("import june.csv --mapping staff.json --full").ok(), &["Nothing"]);
        run("import june.csv --mapping may.csv").fails_with(&["mapping"]);
    });
}

#[test]
fn a_dry_run_shows_the_difference_and_stores_nothing() {
    both_ways(|desk, run| {
        desk.write("staff.csv", STAFF);
        assert_holds(&run("import staff.csv --dry-run").ok(), &["+ Ann Weller [person:007]", "dry run"]);
        assert_eq!(run("log --json").ok(), "");
    });
    let desk = Desk::new();
    desk.run_with_input("import - --dry-run", STAFF.as_bytes()).ok();
    assert!(!desk.path("orgline-data").exists());
}

#[test]
fn flags_settle_how_a_table_is_read() {
    both_ways(|desk, run| {
        desk.write("root.json", r#"{"id": "hq", "name": "HQ", "children": []}"#);
        run("import root.json").ok();
        desk.write("odd.txt", b"k;w;up\n1;Caf\xe9;n/a\n2;Bar;1\n");
        let flags = "--as units --map id=k --map name=w --map parent=up --empty n/a --encoding windows-1252 --under hq";
        run(&format!("import odd.txt {flags}")).ok();
        assert_eq!(run("tree").ok(), "HQ [hq]\n└── Café [1]\n    └── Bar [2]\n");

        run("import odd.txt --map name").fails_with(&["FIELD=COLUMN"]);
        run("import odd.txt --as units --map name=absent").fails_with(&["absent"]);
        run("import odd.txt --encoding klingon").fails_with(&["klingon"]);
        run("import absent.csv").fails_with(&["cannot read absent.csv"]);
    });
}

#[test]
fn what_is_exported_imports_unchanged() {
    both_ways(|desk, run| {
        desk.write("staff.csv", format!("{STAFF}010,=1+1,Acme/Sales,007,,\n"));
        run("import staff.csv").ok();
        for format in ["json", "csv", "xlsx"] {
            run(&format!("export --output out.{format}")).ok();
            assert_holds(&run(&format!("import out.{format}")).ok(), &["Nothing"]);
            desk.run(&format!("import out.{format} --data from-{format}")).ok();
            assert_eq!(desk.run(&format!("tree --people --data from-{format}")).ok(), run("tree --people").ok());
        }
        assert!(desk.read("out.xlsx").starts_with(b"PK"));
        assert_eq!(run("export --format csv").bytes, desk.read("out.csv"));
        run("export --unit nowhere --output out.json").fails_with(&["nowhere"]);
        assert_eq!(run("export").bytes, desk.read("out.json"));
    });
}

#[test]
fn the_demo_exports_whole_in_part_and_as_it_was() {
    let desk = Desk::new();
    let demo = desk.serve("--demo");
    let export = |arguments: &str| desk.run(&format!("export {arguments} {}", demo.flags())).ok();
    let whole = export("");
    desk.run_with_input("import -", whole.as_bytes()).ok();
    assert_eq!(desk.run("export").ok(), whole);
    assert_eq!(desk.run("tree --people").ok(), desk.run(&format!("tree --people {}", demo.flags())).ok());

    let (before, after) = (export("--unit sales --at 99"), export("--unit sales"));
    assert!(before.contains("tom.becker") && !after.contains("tom.becker") && !before.contains("ada.lindqvist"));
}
