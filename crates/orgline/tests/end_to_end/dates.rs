//! Old staff files, loaded with the dates that they are true of.

use crate::support::{Desk, Printed, assert_holds};

const YEARS: [(&str, &str); 3] = [
    ("2021-01-01", "1,Ann,Acme,,Chief\n2,Bo,Acme/Sales,1,Clerk\n3,Cy,Acme/Sales,2,Clerk\n"),
    ("2022-01-01", "1,Ann,Acme,,Chief\n2,Bo,Acme/Sales,1,Lead\n3,Cy,Acme/Sales,1,Clerk\n"),
    ("2023-01-01", "1,Ann,Acme,,Chief\n3,Cy,Acme/Legal,1,Counsel\n4,Di,Acme/Sales,1,Lead\n"),
];

fn load(desk: &Desk, flags: &str, (date, rows): (&str, &str)) -> Printed {
    let file = format!("ID,Name,Department,Manager,Title\n{rows}");
    desk.run_with_input(&format!("import - --full --allow-mass-change --effective {date} {flags}"), file.as_bytes())
}

#[test]
fn files_loaded_in_order_give_the_company_as_it_was_on_each_date() {
    for is_served in [false, true] {
        let desk = Desk::new();
        let server = is_served.then(|| desk.serve(""));
        let flags = server.as_ref().map(|server| server.flags()).unwrap_or_default();
        let run = |arguments: &str| desk.run(&format!("{arguments} {flags}"));
        let presents = YEARS.map(|year| {
            load(&desk, &flags, year).ok();
            ["tree --people", "export --format csv"].map(|command| run(command).ok())
        });
        for ((date, _), present) in YEARS.into_iter().zip(presents) {
            for date in [date.to_owned(), date.replace("01-01", "12-31")] {
                let then = ["tree --people", "export --format csv"]
                    .map(|command| run(&format!("{command} --effective {date}")).ok());
                assert_eq!(then, present, "{date}");
            }
        }
        let changes = [
            "Links (2)",
            "job title Clerk → member, job title Lead",
            "superiors: Bo (2) → Ann (1)",
            "manager Bo → Ann",
        ];
        assert_holds(&run("diff --effective 2021-06-01 2022-06-01").ok(), &changes);
        assert_holds(&run("diff 1 2").ok(), &changes);
        assert_holds(&run("log -n 1").ok(), &["Effective from 2023-01-01 00:00:00"]);
        assert_eq!(run("log --json -n 1").json()["effectiveAt"], "2023-01-01T00:00:00Z");

        assert_holds(&load(&desk, &flags, YEARS[2]).ok(), &["nothing was stored"]);
        load(&desk, &flags, YEARS[1]).fails_with(&[
            "cannot be dated 2022-01-01",
            "revision 3",
            "with effect from 2023-01-01",
        ]);
        load(&desk, &flags, ("2999-01-01", YEARS[0].1)).fails_with(&["in the future"]);
        run("diff --effective 1 2").fails_with(&["not revisions"]);
        for command in ["tree", "export"] {
            run(&format!("{command} --effective 2020-12-31"))
                .fails_with(&["the first commit is effective from 2021-01-01"]);
            assert_holds(
                &run(&format!("{command} --at 2022-06-01")).stderr,
                &["before the first commit", "effective dates go back"],
            );
        }
    }
}

#[test]
fn a_period_shows_effective_dates_and_a_file_out_of_order_gets_a_warning() {
    let desk = Desk::new();
    load(&desk, "", YEARS[0]).ok();
    load(&desk, "", YEARS[1]).ok();
    let report = desk.run("report members unit:unit-2 --from 0").ok();
    assert_holds(
        &report,
        &["as recorded", "START EFFECTIVE", "2021-01-01T00:00:00Z", "2 commits of that time or since are dated back"],
    );
    let with_temp = format!("{}5,Temp,Acme,,\n", YEARS[1].1);
    assert_holds(
        &load(&desk, "", ("2021-06-01", &with_temp)).ok(),
        &["up to 2022-01-01T00:00:00Z", "load the later files again"],
    );
}

#[test]
fn a_files_leaving_dates_are_compared_with_its_local_date() {
    for (zone, is_served) in [("CST-8", false), ("NZDT-13", true), ("EST5", true)] {
        let desk = Desk::new();
        let server = is_served.then(|| desk.serve(""));
        let flags = server.as_ref().map(|server| server.flags()).unwrap_or_default();
        desk.write("staff.csv", "ID,Name,Department,Termination date\n1,Ann,Acme,2020-12-31\n2,Bo,Acme,2021-01-01\n");
        Printed::by(desk.command(&format!("import staff.csv --effective 2021-01-01 {flags}")).env("TZ", zone)).ok();
        let people = desk.run(&format!("tree --people {flags}")).ok();
        assert_eq!(["Ann", "Bo"].map(|name| people.contains(name)), [false, true], "{zone}");
    }
}
