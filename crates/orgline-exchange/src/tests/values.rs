//! Loops and unique values are judged on where a file ends, and one bad value holds back no other.

use super::{Directory, FULL, assert_warns};
use orgline_core::{
    Field,
    NodeType::{Person, Unit},
};
use serde_json::{Value, json};

#[test]
fn the_top_person_and_a_report_change_places() {
    for query in ["", "full"] {
        let directory = Directory::of("id,name,manager\n1,Mara,\n2,Mid,1\n3,Ines,2\n4,Owen,1\n", "");
        directory.load("id,name,manager\n1,Mara,3\n2,Mid,1\n3,Ines,\n4,Owen,1\n", query);
        assert_eq!(directory.people(), ["Ines", "Mara ^ Ines", "Mid ^ Mara", "Owen ^ Mara"]);
    }
    // Without her row, nothing says that she has no manager.
    let directory = Directory::of("id,name,manager\n1,Mara,\n3,Ines,1\n", "");
    assert_eq!(directory.problems("id,name,manager\n1,Mara,3\n", ""), ["row 2, column manager: CYCLE"]);
}

#[test]
fn the_top_unit_and_one_inside_it_change_places() {
    for query in ["", "full"] {
        let directory = Directory::of("id,name,parent\na,A,\nb,B,a\n", "");
        directory.load("id,name,parent\na,A,b\nb,B,\n", query);
        assert_eq!(directory.units(), ["B", "B > A"]);
    }
}

#[test]
fn someone_who_is_their_own_manager_has_none() {
    let directory = Directory::of("id,name,manager\n1,Mara,Mara\n2,Ines,1\n", "");
    assert_eq!(directory.people(), ["Ines ^ Mara", "Mara"]);
    directory.load("id,name,manager\n2,Ines,2\n", "");
    assert_eq!(directory.people(), ["Ines", "Mara"]);
}

#[test]
fn a_dotted_line_never_becomes_the_line_manager() {
    let directory = Directory::new();
    let report = directory.load("name,manager,dotted line\nA,,\nB,,A\nC,B,A\n", "");
    assert_warns(&report, "DOTTED_LINE", &["row 3", "B (", "A ("]);
    assert_eq!(directory.people(), ["A", "B", "C ^ B ^ A"]);
    assert_warns(&directory.load("name,manager\nA,\nB,\nC,\n", "full"), "DOTTED_LINE", &["row 4"]);
    assert_eq!(directory.people(), ["A", "B", "C"]);
}

#[test]
fn unique_values_can_be_swapped_and_passed_on() {
    let header = "employee id,name,login,external id\n";
    let directory = Directory::of(format!("{header}1,A,a,X\n2,B,b,Y\n3,C,c,Z\n4,D,d,\n"), "");
    directory.load(format!("{header}5,E,d,Z\n1,A,B,Y\n2,B,c,X\n3,C,a,\n"), FULL);
    assert_eq!(["a", "b", "c", "d"].map(|login| directory.signed_in(login).unwrap()), ["C", "A", "B", "E"]);
    assert_eq!(["1", "2", "5"].map(|id| directory.field(Person, id, Field::ExternalId)), ["Y", "X", "Z"]);

    let directory = Directory::of("id,name,parent,code\nr,R,,\na,A,r,1\nb,B,r,2\n", "");
    directory.load("id,name,parent,code\na,A,r,2\nb,B,r,1\n", "");
    assert_eq!(["a", "b"].map(|id| directory.field(Unit, id, Field::Code)), ["2", "1"]);
}

#[test]
fn a_value_that_stays_taken_is_left_out_alone() {
    let header = "id,name,external id,active\n";
    let directory = Directory::of(format!("{header}1,A,X,yes\n2,B,Y,yes\n3,C,Z,yes\n"), "as=people");
    let problems = directory.problems(format!("{header}2,Bo,X,no\n3,C,Y,yes\n4,D,X,yes\n"), "as=people");
    assert_eq!(problems, ["row 2: ALREADY_EXISTS", "row 3: ALREADY_EXISTS", "row 4: ALREADY_EXISTS"]);
    assert_eq!(directory.disabled(Person), ["Bo"]);
    assert_eq!(
        ["2", "3", "4"].map(|id| directory.field(Person, id, Field::ExternalId)),
        [json!("Y"), json!("Z"), Value::Null]
    );
}

#[test]
fn a_lock_arrives_from_a_row_with_a_bad_cell() {
    let long = "x".repeat(2000);
    for (order, location) in [("first", ""), ("", long.as_str())] {
        let directory = Directory::of("id,name,email\n1,A,\n", "");
        let file = format!("id,name,order,location,active\n1,A,{order},{location},no\n");
        assert_eq!(directory.import(file, "as=people").unwrap().problems.len(), 1);
        assert_eq!(directory.disabled(Person), ["A"]);
    }
}

#[test]
fn someone_who_comes_back_does_not_take_the_login_that_another_has_now() {
    let directory = Directory::of("employee id,name,login\n1,John,js\n2,Stays,s\n", "");
    directory.load("employee id,name,login\n3,Jane,js\n2,Stays,s\n", FULL);
    let report = directory.load("employee id,name\n1,John\n2,Stays\n3,Jane\n", FULL);
    assert_warns(&report, "LOGIN_TAKEN", &["John (1)", "person 3"]);
    assert_eq!((directory.signed_in("js").unwrap().as_str(), directory.disabled(Person).len()), ("Jane", 0));
}

#[test]
fn a_reference_means_whoever_ends_up_with_the_value() {
    for key in ["username", "external id"] {
        let header = format!("employee id,name,{key},manager\n");
        let directory = Directory::of(format!("{header}1,Ann,a,\n2,Bo,b,\n3,Cy,c,\n4,Di,d,\n"), "");
        directory.load(format!("{header}1,Ann,b,\n2,Bo,a,\n5,Ed,c,a\n4,Di,d,c\n"), "full");
        assert_eq!(directory.people(), ["Ann", "Bo", "Cy", "Di ^ Ed", "Ed ^ Bo"], "{key}");
    }
}
