use super::*;
use orgline_core::{Code, NodeType::Person};
use serde_json::json;

#[test]
fn units_of_one_name_in_two_places_keep_their_own_members() {
    let directory = Directory::of("姓名,部门\n张三,北京/财务部\n李四,上海/财务部\n", "");
    assert_eq!(directory.people(), ["张三 @ 北京 > 财务部", "李四 @ 上海 > 财务部"]);
    assert_eq!(directory.problems("姓名,部门\n王五,财务部\n", ""), ["row 2, column 部门: AMBIGUOUS"]);
}

#[test]
fn a_superior_may_be_given_in_any_way_and_after_their_reports() {
    let file = "id,name,email,dn,manager\n\
        1,A,,,007\n2,B,,,ada  BYRON\n3,C,,,ADA@example.com\n4,D,,,\"CN=Ada, DC=x\"\n5,E,,,\"Byron, Ada\"\n\
        6,F,,,Ada Byron <ada@example.com>\n8,G,,,\"uid=007,dc=elsewhere\"\n007,Ada Byron,ada@example.com,\"cn=ada,dc=x\",\n7,Seven,,,\n";
    let people = Directory::of(file, "").people();
    assert_eq!(people.iter().filter(|person| person.ends_with("^ Ada Byron")).count(), 7, "{people:?}");
    assert_eq!(people.len(), 9);
}

#[test]
fn an_id_is_found_in_another_case_or_with_a_point_but_not_without_its_zeros() {
    let directory = Directory::new();
    let problems = directory.problems("id,name,manager\nab,A,\n007,B,AB\n3,C,7\n4,D,3.0\n", "");
    assert_eq!(problems, ["row 4, column manager: NOT_FOUND"]);
    assert_eq!(directory.people(), ["A", "B ^ A", "C", "D ^ C"]);
}

#[test]
fn one_person_on_several_rows_is_in_several_units() {
    let file = "name,department,title,manager,primary\nBo,Sales,Lead,,\nCy,Legal,,,\nAda,Sales,Rep,Bo,\nAda,Legal,Clerk,Cy,yes\n";
    let people = Directory::of(file, "").people();
    assert_eq!(people[0], "Ada @ Legal (Clerk) @ Sales (Rep) ^ Cy ^ Bo");
    assert_eq!(Directory::of("name,department\nAda,Sales; Legal\n", "").people(), ["Ada @ Sales @ Legal"]);
}

#[test]
fn namesakes_are_told_apart_by_address_or_mobile() {
    let file = "name,email,mobile,team\nJo,jo1@x.io,,A\nJo,jo2@x.io,,B\nAl,,111,A\nAl,,222,B\nAl,,111,C\n";
    let directory = Directory::of(file, "");
    assert_eq!(directory.people(), ["Al @ A @ C", "Al @ B", "Jo @ A", "Jo @ B"]);
    let problems = directory.problems("name,manager\nJo,\nNew,Al\n", "");
    assert_eq!(problems, ["row 2: AMBIGUOUS", "row 3, column manager: AMBIGUOUS"]);
}

#[test]
fn rows_that_disagree_are_conflicts_and_the_first_counts() {
    let file = "id,name,unit,title,manager\n1,Ada,A,Rep,2\n2,Bo,A,,\n3,Cy,A,,\n1,Eve,B,,\n1,Ada,A,Boss,\n1,ADA,A,,3\n";
    let directory = Directory::new();
    let expected = ["row 5: CONFLICT", "row 6, column unit: CONFLICT", "row 7, column manager: CONFLICT"];
    assert_eq!(directory.problems(file, ""), expected);
    assert_eq!(directory.people()[0], "Ada @ A (Rep) ^ Bo");
}

#[test]
fn only_the_link_that_closes_a_loop_is_left_out() {
    let file = "name,manager,dotted line\nA,B,\nB,C,\nC,D,A\nD,D,\nE,Nobody,A\n";
    let directory = Directory::new();
    let expected = ["row 4, column dotted line: CYCLE", "row 6, column manager: NOT_FOUND"];
    assert_eq!(directory.problems(file, ""), expected);
    assert_eq!(directory.people(), ["A ^ B", "B ^ C", "C ^ D", "D", "E"]);
}

#[test]
fn two_people_can_swap_places_and_dotted_lines_stay() {
    let directory = Directory::of("name,manager,dotted line\nTop,,\nSide,,\nA,Top,\nB,A,Side\n", "");
    directory.load("name,manager\nA,B\nB,Top\n", "");
    assert_eq!(directory.people()[..2], ["A ^ B", "B ^ Top ^ Side"]);
}

#[test]
fn a_bare_name_finds_the_unit_that_a_later_path_makes() {
    let directory = Directory::of("name,unit\nAda,Test\nBo,Acme/R&D/Test\n", "");
    assert_eq!(directory.people(), ["Ada @ Acme > R&D > Test", "Bo @ Acme > R&D > Test"]);
    directory.load("name,unit\nCy,R&D/Tools\n", "");
    assert_eq!(directory.people()[2], "Cy @ Acme > R&D > Tools");
}

#[test]
fn a_unit_id_must_exist_unless_its_name_is_beside_it() {
    let directory = Directory::of("name,Department ID,Department\nAda,010,Sales\nBo,010,Sales\n", "");
    assert_eq!(directory.field(NodeType::Unit, "010", Field::Name), "Sales");
    assert_eq!(
        directory.problems("name,email,Department ID\nCy,,010\nDi,,10\n", ""),
        ["row 3, column Department ID: NOT_FOUND"]
    );
}

#[test]
fn a_title_goes_to_the_primary_unit_or_under_and_is_never_lost() {
    let directory = Directory::of("id,name,unit\n1,Ada,Sales\n", "");
    directory.load("id,name,title\n1,Ada,Rep\n2,Bo,Temp\n", "");
    assert_eq!(directory.attributes(Person, "2"), json!({ "jobTitle": "Temp" }));
    directory.load("id,name,title\n3,Cy,Clerk\n", "under=unit-1");
    assert_eq!(directory.people(), ["Ada @ Sales (Rep)", "Bo", "Cy @ Sales (Clerk)"]);
}

#[test]
fn of_a_field_that_a_row_gives_twice_the_last_counts() {
    let directory = Directory::of("id,name,email,disabled,active\n1,Ada,a@x.io,yes,yes\n", "");
    assert_eq!(directory.field(Person, "1", Field::Disabled), json!(null));
}

#[test]
fn missing_rights_refuse_the_whole_roster() {
    let reading = read(b"name,email\nAda,a@x.io\n", &options("")).unwrap();
    let mut draft = Store::new().draft(0, Rights { directory: false, policy: true });
    let refusal = plan(&mut draft, &reading.roster, &PlanOptions::default(), &|_, _| {}).unwrap_err();
    assert_eq!(refusal.code, Code::Forbidden);
}
