//! Links that end by themselves, through an export and back.

use super::*;
use orgline_core::{Fields, Input, ResourceType, Time};

/// The day of the tests' imports, and a day.
const TODAY: Time = 1_781_524_800_000_000;
const DAY: Time = 86_400_000_000;

fn with_cover(until: Time) -> Directory {
    let directory = Directory::of("id,name,unit\nann,Ann,Sales\nbob,Bob,Legal\n", "");
    let legal = directory.view().primary_unit(directory.view().resolve(&NodeRef::person("bob")).unwrap()).unwrap();
    let (unit, ann) = (directory.view().profile(legal).unwrap().id().to_owned(), NodeRef::person("ann"));
    let (namespace, resource, resource_type) = ("app".into(), "books".into(), ResourceType::Data);
    directory.decide([Command::CreateGroup { id: Some("g".into()), unit: None, fields: Fields::named("G") }]);
    let links = [
        Command::AddMembers { unit, people: vec!["ann".into()], job_title: None, chief: None },
        Command::AddToGroup { group: "g".into(), entries: vec![ann.clone()] },
        Command::Grant { to: ann, namespace, resource, resource_type, actions: Vec::new(), inherit: true },
        Command::UpdatePerson {
            id: "ann".into(),
            fields: Fields::default().with(Field::StandIn, Input::Person("bob".into())),
        },
    ];
    directory.decide(links.map(|link| link.until(Some(until))));
    directory
}

fn exported(directory: &Directory) -> String {
    String::from_utf8(export(&directory.view(), ExportFormat::Json, None).unwrap()).unwrap()
}

#[test]
fn an_export_keeps_every_end() {
    let file = exported(&with_cover(TODAY + DAY));
    assert_eq!(file.matches("2026-06-16T12:00:00Z").count(), 4, "{file}");
    let copy = Directory::of(&file, "");
    assert_eq!((copy.view().expiry_count(), exported(&copy)), (4, file));
}

#[test]
fn an_old_export_does_not_bring_back_what_has_ended() {
    let (source, copy) = (with_cover(TODAY - DAY), Directory::new());
    let report = copy.load(exported(&source), "");
    assert_eq!(report.warnings.iter().filter(|warning| warning.code == "ENDED").count(), 4);
    let mut draft = source.0.draft(TODAY, Rights::ALL);
    draft.expire_due(0, TODAY).unwrap();
    source.commit(draft);
    assert_eq!(exported(&copy), exported(&source));
}

#[test]
fn an_end_that_is_no_time_leaves_its_link_out_and_is_named() {
    let file = exported(&with_cover(TODAY + DAY)).replace("2026-06-16T12:00:00Z", "next week");
    let directory = Directory::new();
    let problems = directory.import(file, "").unwrap().problems;
    let places: Vec<_> = problems.iter().map(|problem| problem.location.to_string()).collect();
    assert_eq!(places, ["$.people[0].standInUntil", "$.groups[0].entriesUntil", "$.grants[0]"]);
    assert_eq!(directory.view().find(NodeType::Person, "ann"), None);
}

#[test]
fn an_end_for_what_a_group_does_not_list_is_a_problem() {
    let file = exported(&with_cover(TODAY + DAY));
    let with_key = |key: &str| file.replace("\"person:ann\": \"2026", &format!("\"{key}\": \"2026"));
    assert_eq!(Directory::new().problems(with_key("person:anne"), ""), ["$.groups[0].entriesUntil: INVALID"]);
    assert_eq!(Directory::of(with_key("users.ann"), "").view().expiry_count(), 4);
}
