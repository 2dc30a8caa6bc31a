//! Nobody inherits another's access with their address or login.

use super::{Directory, FULL, assert_warns, codes};
use orgline_core::{Code, Field, NodeRef, NodeType::Person};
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
    for (header, key) in [("email", "js@t.example"), ("username", "jsmith"), ("User ID", "jsmith")] {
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

#[test]
fn a_shared_given_name_is_a_rename_only_where_the_rest_of_the_row_agrees() {
    for (name, unit, number, is_john) in [
        ("John Doe", "Lab", "", true),
        ("John Doe", "Shop", "", false),
        ("John Doe", "Shop", "7", true),
        ("Jack Doe", "Shop", "7", true),
        ("John Doe", "Lab", "8", false),
        ("John Smith", "Lab", "8", false),
        ("Mary John Smith", "Lab", "", false),
    ] {
        let file = |row: &str| format!("username,name,unit,external id\nbo,Bo,Shop,\njs,{row}\n");
        let directory = Directory::of(file("John Smith,Lab,7"), "");
        directory.grant(NodeRef::person("js"), "payroll");
        directory.load(file(&format!("{name},{unit},{number}")), "full");
        assert_eq!(directory.allowed("payroll").len(), usize::from(is_john), "{name} {unit} {number}");
        assert_eq!(directory.signed_in("js").unwrap(), name);
    }
}

#[test]
fn a_full_file_does_not_rename_someone_whom_it_does_not_cover() {
    let directory = Directory::of("username,name,external\njs,John Smith,yes\nbo,Bo,\n", "");
    assert_eq!(directory.problems("username,name\njs,John Doe\nbo,Bo\n", "full"), ["row 2: ALREADY_EXISTS"]);
    assert_eq!(directory.people(), ["Bo", "John Smith"]);

    let directory = Directory::of("id,name,unit id,unit\n1,Ann Berg,n,North\n2,Bo,s,South\n", "");
    assert_eq!(directory.problems("employee id,name\n1,Cy Dahl\n2,Bo\n", "full&under=s"), ["row 2: ALREADY_EXISTS"]);
    assert_eq!(directory.people(), ["Ann Berg @ North", "Bo @ South"]);
}

#[test]
fn a_staff_number_under_a_wholly_different_name_is_warned_of() {
    let directory = Directory::of("User ID,name\nE1001,Ann Berg\n", "");
    assert_eq!(codes(&directory.load("User ID,name\nE1001,Ann Lund\n", "full")), [""; 0]);
    assert_warns(&directory.load("User ID,name\nE1001,Cy Dahl\n", "full"), "RENAMED", &["Ann Lund", "Cy Dahl"]);
    assert_eq!(directory.people(), ["Cy Dahl"]);
}

#[test]
fn with_an_external_id_a_changed_login_stays_the_same_person() {
    for query in ["", "full"] {
        let directory = Directory::of("username,name,external id\naberg,Ann Berg,7\nbo,Bo,8\n", "");
        directory.grant(NodeRef::person("aberg"), "payroll");
        directory.load("username,name,external id,manager\nalund,Ann Lund,7,\nbo,Bo,8,alund\n", query);
        assert_eq!(directory.people(), ["Ann Lund", "Bo ^ Ann Lund"]);
        assert_eq!(directory.allowed("payroll"), ["Ann Lund"]);
        assert_eq!(["alund", "aberg"].map(|login| directory.signed_in(login).is_some()), [true, false]);
    }
}

#[test]
fn a_leaver_and_their_successor_may_stand_in_any_order() {
    for (header, key) in [("email", "js@t.example"), ("username", "jsmith")] {
        let rows = [format!("{key},John Smith,no,\n"), format!("{key},Zoe Silva,yes,\n")];
        for (is_fresh, query, first) in (0..8).map(|n| (n & 1 == 0, ["", "full"][n >> 1 & 1], n >> 2)) {
            let directory = if is_fresh { Directory::new() } else { with_john(header, key) };
            let (one, other) = (&rows[first], &rows[1 - first]);
            directory.load(format!("{header},name,active,manager\n{one}{other}bo@t.example,Bo,yes,{key}\n"), query);
            assert_eq!(directory.people(), ["Bo ^ Zoe Silva", "John Smith", "Zoe Silva"], "{header} {query}");
            assert_eq!((directory.disabled(Person), directory.allowed("payroll")), (vec!["John Smith".into()], vec![]));
        }
    }
}

#[test]
fn placeholders_are_no_logins_and_a_clash_says_what_to_do() {
    let directory = Directory::of("id,name,login\n1,Ann,-\n2,Bo,-\n3,Cy,N/A\n4,Di,N/A\n5,Ed,e\n", "");
    assert_eq!([directory.signed_in("-"), directory.signed_in("1")], [None, Some("Ann".into())]);

    let file = "id,name,login\n6,Eve,e\n";
    let problem = &directory.import(file, "").unwrap().problems[0];
    assert!(problem.code == Code::AlreadyExists && problem.message.ends_with("pass --map login="), "{problem}");
    directory.load(file, "map=login=");
    assert_eq!(directory.signed_in("e").unwrap(), "Ed");
    directory.load(file, FULL);
    assert_eq!(directory.signed_in("e").unwrap(), "Eve");
}

#[test]
fn a_staff_number_that_a_data_tool_gave_a_point_is_the_same_number() {
    let directory = Directory::of("employee id,name,manager\n1,Ann,\n2,Bo,1\n", "");
    assert_warns(&directory.load("employee id,name,manager\n1.0,Ann,2.0\n2.0,Bo,\n", "full"), "SIMILAR_ID", &["1.0"]);
    assert_eq!((directory.people(), directory.disabled(Person)), (vec!["Ann ^ Bo".into(), "Bo".into()], vec![]));
}
