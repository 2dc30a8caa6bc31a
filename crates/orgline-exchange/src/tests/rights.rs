//! Files with private columns, and the files of writers with fewer rights.

use super::*;
use orgline_core::{Code, NodeType::Person};
use serde_json::json;

const HEADER: &str = "Employee ID,Name,Department,Manager ID,Mobile,Salary\n";
const NORTH: [&str; 3] =
    ["10,Nora,Acme/North,1,555-10,800", "11,Olaf,Acme/North/Oslo,10,555-11,700", "12,Pia,Acme/North/Oslo,11,,600"];
const OTHERS: [&str; 2] = ["1,Cora,Acme,,555-01,900", "2,Sam,Acme/South,1,555-02,500"];
const PRIVATE: &str = "private=Salary&private=mobile";

fn file(rows: &[&str]) -> String {
    format!("{HEADER}{}\n", rows.join("\n"))
}

fn company() -> Directory {
    Directory::of(file(&[&OTHERS[..], &NORTH].concat()), PRIVATE)
}

fn without_private(mut directory: Directory) -> Directory {
    (directory.1.private, directory.1.admin) = (false, false);
    directory
}

fn within_north(directory: Directory) -> Directory {
    let mut directory = without_private(directory);
    let north = directory.view().primary_unit(directory.view().find(Person, "10").unwrap()).unwrap();
    directory.1.within = Some([directory.view().profile(north).unwrap().id().to_owned()].into());
    directory
}

#[test]
fn a_private_column_is_hidden_from_its_first_commit_and_stays_so() {
    let directory = Directory::new();
    let report = directory.load(file(&OTHERS), PRIVATE);
    assert_notes(&report, "Made private: mobile, attributes.Salary");
    assert_eq!((directory.0.head(), codes(&report).contains(&"PRIVATE_DATA")), (1, false));

    let next_month = file(&["1,Cora,Acme,,555-01,950"]).replace("Salary", "SALARY");
    assert!(!codes(&directory.load(next_month, "")).contains(&"PRIVATE_DATA"));
    let reader = without_private(directory).draft();
    assert!(reader.view().profile(reader.view().find(Person, "1").unwrap()).unwrap().attributes().is_empty());
}

#[test]
fn a_slip_in_the_columns_name_or_a_missing_right_imports_nothing() {
    assert_refused(file(&OTHERS), "private=Salery", &["no column or field \"Salery\"", "\"Salary\""]);
    assert_refused(file(&OTHERS), "private=Name", &["cannot be private"]);
    let refusal = without_private(Directory::new()).import(file(&OTHERS), PRIVATE).unwrap_err();
    assert!(refusal.code == Code::Forbidden && refusal.message.contains("ADMIN"), "{refusal}");
    without_private(company()).import(file(&OTHERS), PRIVATE).unwrap();
}

#[test]
fn a_saved_mapping_keeps_columns_private_and_says_when_one_is_gone() {
    let saved = Directory::new().load(file(&OTHERS), PRIVATE).saved_mapping.unwrap();
    let directory = Directory::of(file(&OTHERS), &format!("mapping={saved}"));
    assert_eq!(directory.view().private_fields().names(), ["mobile", "attributes.Salary"]);
    let renamed = directory.load(file(&OTHERS).replace("Salary", "Comp"), &format!("mapping={saved}"));
    assert_warns(&renamed, "PRIVATE_MISSING", &["\"Salary\"", "if it was renamed"]);
}

#[test]
fn a_file_of_a_writer_without_private_neither_sets_nor_clears_a_value() {
    let directory = without_private(company());
    let rows = ["1,Cora Chief,Acme,,,1", "3,Newt,Acme,1,555-03,2"];
    assert_warns(&directory.load(file(&rows), FULL), "PRIVATE_LEFT", &["mobile, attributes.Salary"]);
    assert_eq!(directory.field(Person, "1", Field::Name), "Cora Chief");
    assert_eq!(directory.field(Person, "1", Field::Mobile), "555-01");
    assert_eq!(
        [directory.attributes(Person, "1"), directory.attributes(Person, "3")],
        [json!({ "Salary": "900" }), json!({})]
    );
}

#[test]
fn a_file_that_knows_people_only_by_a_private_key_is_refused() {
    let directory = without_private(Directory::of("Name,Email\nAda,ada@example.com\n", "private=Email"));
    let refusal = directory.import("Name,Email\nAda,ada@example.com\n", "").unwrap_err();
    assert!(refusal.code == Code::Forbidden && refusal.message.contains("give each person an id"), "{refusal}");
}

#[test]
fn an_export_moves_the_setting_and_one_without_the_values_clears_none() {
    let whole = company().export(ExportFormat::Json, None);
    assert_eq!(Directory::of(&whole, "").dump(), company().dump());
    for format in [ExportFormat::Json, ExportFormat::Csv, ExportFormat::Xlsx] {
        let masked = export(without_private(company()).draft().view(), format, None).unwrap();
        let copy = Directory::of(&masked, "").dump();
        assert!(copy.contains("Cora") && !copy.contains("555-") && !copy.contains("900"), "{format}: {copy}");
        let directory = company();
        directory.load(&masked, FULL);
        assert_eq!(directory.0.head(), 1, "{format}");
    }
}

#[test]
fn a_subsidiarys_full_file_covers_its_own_people_month_after_month() {
    let directory = within_north(company());
    directory.load(file(&NORTH), FULL);
    assert_eq!(directory.0.head(), 1);
    directory.load(file(&[NORTH[0], "12,Pia,Acme/North/Bergen,10,,600"]), FULL);
    assert_eq!(directory.disabled(Person), ["Olaf"]);
    directory.load(file(&NORTH), FULL);
    assert_eq!(directory.staff(), company().staff());
}

#[test]
fn a_row_outside_is_a_problem_that_the_rest_of_the_file_can_do_without() {
    let directory = within_north(company());
    let rows = [
        "10,Nora North,Acme/North,1,,",
        "11,Olaf,,10,,",
        "12,Pia,Acme/South,11,,",
        "2,Sam Taken,Acme/North,10,,",
        "3,Newt,Acme/South,10,,",
        "4,Newt,Acme/East,10,,",
        "5,Newt,,10,,",
    ];
    let (report, refusal) = directory.try_import(file(&rows), &options(FULL));
    assert_eq!((refusal.unwrap().code, directory.0.head()), (Code::Forbidden, 1));
    let places: Vec<_> =
        report.problems.iter().map(|problem| (problem.location.whole().to_string(), problem.code)).collect();
    assert_eq!(places, Vec::from_iter((3..=8).map(|row| (format!("row {row}"), Code::Forbidden))));

    directory.twice(file(&rows), FULL);
    let expected = company().staff().iter().map(|line| line.replace("Nora", "Nora North")).collect::<Vec<_>>();
    assert_eq!(directory.staff(), expected);
}

#[test]
fn a_skipped_row_with_no_unit_leaves_no_title_behind() {
    let directory = within_north(company());
    let before = directory.dump();
    let rows = "Employee ID,Name,Department,Job title\n10,Nora,Acme/North,\n11,Olaf,,Clerk\n12,Pia,Acme/North/Oslo,\n";
    let report = directory.twice(rows, FULL);
    assert_eq!(Vec::from_iter(report.problems.iter().map(|problem| problem.code)), [Code::Forbidden]);
    assert_eq!(directory.dump(), before);
}

#[test]
fn a_subsidiarys_own_export_changes_nothing() {
    let directory = within_north(company());
    let north = directory.1.within.as_ref().unwrap()[0].clone();
    for format in [ExportFormat::Json, ExportFormat::Csv, ExportFormat::Xlsx] {
        directory.load(export(directory.draft().view(), format, Some(&north)).unwrap(), "");
        directory.load(export(directory.draft().view(), format, None).unwrap(), FULL);
        assert_eq!(directory.0.head(), 1, "{format}");
    }
}

#[test]
fn a_file_with_paths_of_its_own_goes_under_the_subsidiary() {
    let directory = within_north(company());
    let north = directory.1.within.as_ref().unwrap()[0].clone();
    let own = file(&["10,Nora,,1,,", "11,Olaf,Oslo,10,,", "12,Pia,Oslo,11,,", "13,Newt,,10,,"]);
    directory.load(own, &format!("{FULL}&under={north}"));
    let hired = ["13: Newt @ Acme > North ^ Nora".to_owned()];
    assert_eq!(directory.staff(), sorted(company().staff().into_iter().chain(hired)));
}

#[test]
fn a_rehire_that_is_refused_is_left_whole_for_a_later_file() {
    const BOTH: &str = "Employee ID,Name,Login\n1,Ada,ada\n2,Bo,bo\n";
    let mut directory = without_private(Directory::of(BOTH, "private=Login"));
    directory.load("Employee ID,Name,Login\n1,Ada,ada\n", FULL);
    let report = directory.twice(BOTH, FULL);
    assert!(report.problems[0].message.contains("enabling person 2 needs the PRIVATE scope"));
    assert_eq!((directory.disabled(Person), codes(&report)), (vec!["Bo".into()], vec!["PRIVATE_LEFT"]));
    directory.1.private = true;
    directory.load(BOTH, FULL);
    assert!(directory.disabled(Person).is_empty());
}

#[test]
fn a_private_login_is_not_stored_again_as_an_open_attribute() {
    let directory = Directory::of("Employee ID,Name\n1,Ada\n", "");
    let mut draft = directory.draft();
    draft.add_private_fields(&[Field::Login]).unwrap();
    directory.commit(draft);
    let report = directory.load("Employee ID,Name,Login\n1,Ada,ada\n2,Bo,bo\n", "");
    assert_warns(&report, "PRIVATE_LEFT", &["attributes.Login would repeat the login"]);
    assert_eq!(["1", "2"].map(|id| directory.attributes(Person, id)), [json!({}), json!({})]);
    assert_eq!(directory.field(Person, "2", Field::Login), "bo");
}

#[test]
fn a_manager_who_is_named_by_a_private_address_stays() {
    const BO: &str = "Employee ID,Name,Email,Manager\n2,Bo,bo@example.com,ada@example.com\n";
    let directory = without_private(Directory::of(format!("{BO}1,Ada,ada@example.com,\n"), "private=Email"));
    directory.load(format!("{BO}1,Ada,ada@example.com,\n"), FULL);
    let report = directory.twice(format!("{BO}1,Ada,,\n"), FULL);
    assert!(report.problems[0].message.contains("the email is private"), "{:?}", report.problems);
    assert_eq!(directory.staff(), ["1: Ada", "2: Bo ^ Ada"]);
}
