//! Nobody inherits another's access with their address or login.

use super::{Directory, FULL, assert_warns, codes};
use orgline_core::{Field, NodeRef, NodeType::Person};
use serde_json::json;

/// John Smith, who alone may use `payroll`, and Bo.
fn with_john(header: &str, key: &str) -> Directory {
    let directory = Directory::of(format!("name,{header}\nJohn Smith,{key}\nBo,bo@t.example\n"), "");
    let john = directory.view().profile(directory.all(Person)[0]).unwrap();
    directory.grant(NodeRef::person(john.id()), "payroll");
    directory
}

#[test]
fn a_leavers_address_or_login_under_another_name_is_a_new_person() {
    for (header, key) in [("email", "js@t.example"), ("username", "jsmith")] {
        let file = |name: &str| format!("name,{header},active\n{name},{key},yes\nBo,bo@t.example,yes\n");
        for (left_earlier, query) in [(true, ""), (true, FULL), (false, FULL)] {
            let directory = with_john(header, key);
            if left_earlier {
                directory.load(format!("name,{header}\nBo,bo@t.example\n"), FULL);
            }
            assert_warns(&directory.load(file("Jane Smith"), query), "NEWCOMER", &["Jane Smith", "John Smith"]);
            assert_eq!((directory.disabled(Person), directory.allowed("payroll")), (vec!["John Smith".into()], vec![]));
            assert_eq!(directory.people(), ["Bo", "Jane Smith", "John Smith"]);

            directory.load(file("Smith John"), FULL);
            assert_eq!(
                (directory.disabled(Person), directory.allowed("payroll").len()),
                (vec!["Jane Smith".into()], 1)
            );
        }
    }
}

#[test]
fn a_newcomer_signs_in_and_manages_under_the_reused_login() {
    let directory = with_john("username", "jsmith");
    directory.load("username,name,manager\njsmith,Jane Smith,\nbo@t.example,Bo,jsmith\n", FULL);
    assert_eq!(directory.people()[0], "Bo ^ Jane Smith");
    assert_eq!(
        (directory.signed_in("JSmith").unwrap(), directory.field(Person, "jsmith-2", Field::Login)),
        ("Jane Smith".into(), json!("jsmith"))
    );
}

#[test]
fn a_new_surname_is_a_rename_with_a_warning() {
    let directory = with_john("email", "js@t.example");
    let report = directory.load("name,email\nJohn Doe,js@t.example\nBo,bo@t.example\n", "full");
    assert_warns(&report, "RENAMED", &["John Smith", "John Doe"]);
    assert_eq!(directory.allowed("payroll"), ["John Doe"]);
    assert_eq!(codes(&directory.load("name,email\nJóhn A Doe,js@t.example\nBo,bo@t.example\n", "full")), [""; 0]);
}

#[test]
fn an_id_in_another_case_with_the_same_address_is_the_same_person() {
    let directory = Directory::of("id,name,email\njdoe,Jo Doe,jo@t.example\n", "");
    let report = directory.load("id,name,email,manager\nJDoe,Jo Doe,Jo@t.example,\nbo,Bo,,JDoe\n", "full");
    assert_warns(&report, "SIMILAR_ID", &["JDoe", "(jdoe)"]);
    assert_eq!(directory.people(), ["Bo ^ Jo Doe", "Jo Doe"]);

    let report = directory.load("id,name,email\nJDOE,Jim Doe,jo@t.example\n", "");
    assert_warns(&report, "SIMILAR_ID", &["(JDOE)", "(jdoe)"]);
    assert_warns(&report, "SHARED_EMAIL", &["Jim Doe", "Jo Doe"]);
}

#[test]
fn a_login_column_beside_the_id_is_the_login_and_still_an_attribute() {
    let directory = Directory::of("Employee ID,Name,Username,Manager\n17,Ada,abyron,\n18,Bo,blee,ABYRON\n", "");
    assert_eq!(directory.field(Person, "17", Field::Login), "abyron");
    assert_eq!(directory.attributes(Person, "17"), json!({ "Username": "abyron" }));
    assert_eq!(directory.people(), ["Ada", "Bo ^ Ada"]);
    for format in [crate::ExportFormat::Json, crate::ExportFormat::Csv, crate::ExportFormat::Xlsx] {
        assert_eq!(Directory::of(directory.export(format, None), "").dump(), directory.dump(), "{format}");
    }
}
