//! Status words and termination dates. The day is 15 June 2026.

use super::*;
use orgline_core::NodeType::Person;
use serde_json::json;

/// The cells that disable, and those that are problems.
#[track_caller]
fn judge(header: &str, cells: &[&str]) -> (Vec<String>, usize) {
    let rows: String = cells
        .iter()
        .enumerate()
        .map(|(id, cell)| format!("{id},is {},a{id}@x.example,{cell}\n", cell.replace(',', "|")))
        .collect();
    let directory = Directory::new();
    let problems = directory.problems(format!("id,name,email,{header}\n{rows}"), "");
    (directory.disabled(Person).iter().map(|name| name[3..].to_owned()).collect(), problems.len())
}

#[test]
fn a_status_disables_by_its_word_and_stays_as_an_attribute() {
    let cells = ["Active", "On leave", "Active - Full time", "Inactive", "Suspended", "Terminated (Redundancy)"];
    assert_eq!(judge("Status", &cells), (cells[3..].iter().map(|cell| (*cell).into()).collect(), 0));
    let directory = Directory::of("id,name,email,Status\n1,Ada,,Retired\n", "");
    assert_eq!(directory.attributes(Person, "1"), json!({ "Status": "Retired" }));
    directory.load("id,name,email,Status\n1,Ada,,\n", FULL);
    assert_eq!(directory.disabled(Person), ["Ada"]);
    directory.load("id,name,email,Status\n1,Ada,,Active\n", "");
    assert!(directory.disabled(Person).is_empty());
}

#[test]
fn a_word_that_is_not_plainly_one_or_the_other_is_a_problem() {
    let unclear =
        ["Garden", "Previously employed", "To be terminated", "Resigned - serving notice", "Active - Retired"];
    assert_eq!(judge("Status", &[&["Active"], &unclear[..]].concat()), (Vec::new(), unclear.len()));
}

#[test]
fn a_column_called_status_may_be_about_something_else() {
    for (header, cells) in [
        ("Status", ["Married", "Single", "Widowed"]),
        ("Status", ["0", "1", "1"]),
        ("Marital status", ["Separated"; 3]),
    ] {
        assert_eq!(judge(header, &cells), (Vec::new(), 0));
    }
}

#[test]
fn a_termination_date_disables_once_it_is_past() {
    let past = ["14-JUN-26", "2026-06-14", "2026-06-14T09:00:00Z", "20260614", "2026年6月14日", "46187", "R8.6.14"];
    let not_yet =
        ["", "2026-06-15", "9999-12-31", "1900-01-01", "0000-00-00", "00.00.0000", "Present", "令和9年3月15日"];
    assert_eq!(judge("Termination date", &[&past[..], &not_yet].concat()), (past.map(String::from).into(), 0));
    assert_eq!(judge("Terminated", &["2020-01-01", ""]).0, ["2020-01-01"]);
}

#[test]
fn the_column_says_whether_the_day_or_the_month_is_first() {
    assert_eq!(judge("Exit date", &["01/12/2026", "12/01/2026", "31/12/2030"]), (vec!["12/01/2026".into()], 0));
    assert_eq!(judge("Exit date", &["01/12/2026", "12/01/2026", "12/31/2030"]), (vec!["01/12/2026".into()], 0));
    assert_eq!(judge("Exit date", &["01/12/2026", "01/02/2026", "soon"]), (vec!["01/02/2026".into()], 2));
}

#[test]
fn a_past_date_outweighs_an_active_status_unless_they_were_hired_again() {
    let rows = ["Active,2020-01-01,2019-01-01", "Active,2020-01-01,2021-01-01", "Inactive,,2021-01-01"];
    let disabled = ["Active|2020-01-01|2019-01-01", "Inactive||2021-01-01"];
    assert_eq!(judge("Status,Termination date,Hire date", &rows), (disabled.map(String::from).into(), 0));
}
