//! Problems: one line for a cause, none that follows from another, and what skipping them loses.

use super::*;
use crate::Skipping;

/// A hundred people, whose rows `cells` ends.
fn staff(header: &str, cells: impl Fn(usize) -> String) -> String {
    let rows: String = (1..=100).map(|id| format!("{id},Person {id},p{id}@x.example,{}\n", cells(id))).collect();
    format!("id,name,email,{header}\n{rows}")
}

#[test]
fn problems_of_one_cause_are_one_line_with_a_count_and_examples() {
    let file = staff("Department ID,order", |id| format!("{},{}", 90 + id % 2, if id > 98 { "last" } else { "1" }));
    let (report, refusal) = Directory::new().try_import(file, &options(""));
    assert_eq!((report.problems.len(), Vec::from_iter(report.causes.iter().map(|it| it.count))), (102, vec![100, 2]));
    let line = "row 2, column Department ID: there is no unit \"91\" (100 times: also row 3 with \"90\", row 4 with \"91\", \
        row 5 with \"90\" and 96 more); import the units first, or pass --map unit-id= to do without them";
    assert_eq!(report.causes[0].summary, line);
    let message = refusal.unwrap().message;
    assert!(message.contains(line) && !message.contains("--skip-problems"), "{message}");
}

#[test]
fn a_bad_value_that_a_row_can_do_without_costs_only_itself() {
    let directory = Directory::of("id,name,parent,order\n1,Acme,,5\n", "");
    let file = "id,name,parent,order\n1,Acme Ltd,,first\n2,Research,1,2\n";
    assert_eq!(directory.problems(file, FULL), ["row 2, column order: INVALID"]);
    assert_eq!(directory.units(), ["Acme Ltd", "Acme Ltd > Research"]);
    assert_eq!(directory.field(NodeType::Unit, "1", Field::Order), 5.0);
}

#[test]
fn a_link_to_a_row_that_is_left_out_is_no_further_problem() {
    for (file, problem, links) in [
        ("id,name,manager,active\n1,Ada,,maybe\n2,Bo,1,yes\n3,Cy,Ada,yes\n", "row 2, column active: INVALID", 2),
        ("id,name,manager\n1,,\n2,Bo,1\n", "row 2: INVALID", 1),
        ("id,name,parent\n1,#REF!,\n2,Sales,1\n", "row 2, column name: INVALID", 1),
    ] {
        assert_eq!(Directory::new().problems(file, ""), [problem]);
        assert_eq!(Directory::new().import(file, "").unwrap().skipping, Skipping { rows: 1, links, advised: false });
    }
}

#[test]
fn a_row_whose_unit_id_and_name_disagree_is_put_in_neither() {
    let directory = Directory::new();
    let file = "EmpID,Name,DeptID,Department\n1,Ada,6,Production\n2,Bo,6,Sales\n3,Cy,5,Production\n4,Di,6,Sales\n";
    assert_eq!(directory.problems(file, ""), ["row 2, column Department: CONFLICT"]);
    assert_eq!(directory.people(), ["Ada", "Bo @ Sales", "Cy @ Production", "Di @ Sales"]);
}

#[test]
fn skipping_is_advised_only_where_it_loses_little_and_says_what_it_lost() {
    for (ghosts, advised) in [(10, true), (11, false)] {
        let file = staff("manager", |id| {
            if id > 100 - ghosts {
                format!("ghost{id}")
            } else if id > 1 {
                "1".into()
            } else {
                "".into()
            }
        });
        let (report, refusal) = Directory::new().try_import(&file, &options(""));
        assert_eq!(report.skipping, Skipping { rows: 0, links: ghosts, advised });
        assert_eq!(refusal.unwrap().message.contains("--skip-problems"), advised);
        let (report, refusal) = Directory::new().try_import(&file, &options("skipProblems"));
        assert_warns(&report, "SKIPPED", &[&format!("{ghosts} links")]);
        assert_eq!(refusal, None);
    }
}

#[test]
fn skipping_never_succeeds_with_nobody() {
    for file in [
        "Employee ID,Department\n1,Sales\n2,Legal\n",
        "id,name,email\n1,Lee, Ada,a@x.example\n",
        "id,name,parent\n1,,\n",
    ] {
        let directory = Directory::new();
        let (_, refusal) = directory.try_import(file, &options("skipProblems"));
        assert!(refusal.unwrap().message.contains("would leave no row"), "{file}");
        assert_eq!(directory.0.head(), 0);
    }
}
