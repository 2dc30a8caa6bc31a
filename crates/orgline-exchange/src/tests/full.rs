//! Next month's staff file.

use super::{Directory, FULL, assert_warns, codes};
use orgline_core::{
    Code, Command, Field, Fields, Input, NodeRef,
    NodeType::{Person, Unit},
};
use serde_json::{Value, json};

const JANUARY: &str = "Employee ID,Name,Department,Job title,Manager,Mobile
1,Mara,Acme,Director,,
2,Tomas,Acme/Research,Engineer,1,900124
3,Ines,Acme/Support,Team lead,1,
4,Owen,Acme/Support,Agent,3,
";
const FEBRUARY: &str = "Employee ID,Name,Department,Job title,Manager,Mobile
1,Mara,Acme,Director,,
2,Tomas,Acme/Sales,Account manager,1,
4,Owen,Acme/Care,Agent,,
5,Lena,Acme/Care,,1,
";

fn january() -> Directory {
    Directory::of(JANUARY, "")
}

fn set(id: &str, field: Field, input: Input) -> Command {
    Command::UpdatePerson { id: id.into(), fields: Fields::default().with(field, input) }
}

#[test]
fn the_directory_equals_the_file_and_the_report_says_who_changed() {
    let directory = january();
    let report = directory.load(FEBRUARY, "full");
    let expected = [
        "Ines",
        "Lena @ Acme > Care ^ Mara",
        "Mara @ Acme (Director)",
        "Owen @ Acme > Care (Agent)",
        "Tomas @ Acme > Sales (Account manager) ^ Mara",
    ];
    assert_eq!(directory.people(), expected);
    assert_eq!(directory.field(Person, "2", Field::Mobile), Value::Null);
    assert_eq!(
        (directory.disabled(Person), directory.disabled(Unit).join(" ")),
        (vec!["Ines".into()], "Research Support".into())
    );

    let summaries = [&report.joiners, &report.movers, &report.leavers].into_iter().flatten().map(|it| &*it.summary);
    let expected = [
        "Lena (5) is new, in Acme > Care",
        "Tomas (2) goes from Acme > Research (Engineer) to Acme > Sales (Account manager)",
        "Owen (4) goes from Acme > Support (Agent) to Acme > Care (Agent); reports to nobody (was Ines)",
        "Ines (3) is disabled, and was in Acme > Support (Team lead)",
    ];
    assert_eq!(Vec::from_iter(summaries), expected);
    assert_eq!((report.people.disabled, report.units.disabled, report.people.updated), (1, 2, 3));
}

#[test]
fn a_plain_import_only_adds_and_says_at_each_run_what_it_left() {
    let directory = january();
    for _ in 0..2 {
        let report = directory.import(FEBRUARY, "").unwrap();
        assert_warns(&report, "ABSENT", &["1 person", "Ines (3)", "--full"]);
        assert_warns(&report, "SECOND_UNIT", &["2 people", "Tomas (2), Owen (4)"]);
    }
    assert!(directory.people().contains(&"Owen @ Acme > Support (Agent) @ Acme > Care (Agent) ^ Ines".into()));
    assert!(directory.disabled(Person).is_empty());
    assert_eq!(codes(&january().load(JANUARY, "")), [""; 0]);
}

#[test]
fn columns_that_the_file_lacks_stay() {
    let directory = Directory::of(
        "id,name,unit,title,chief,manager,dotted line,mobile,desk\n1,A,X,Head,x,,,1,7\n2,B,X,,,1,,,\n3,C,X/Y,Clerk,,1,2,3,9\n",
        "",
    );
    let before = directory.dump();
    directory.load("id,name,email\n1,A,\n2,B,\n3,C,\n", "full");
    assert_eq!(directory.dump(), before);
    directory.load("id,name,unit,manager,desk\n1,A,X,,\n2,B,X,1,\n3,C,X/Z,1,8\n", "full");
    assert_eq!(directory.people(), ["A @ X (Head)*", "B @ X ^ A", "C @ X > Z (Clerk) ^ A ^ B"]);
    assert_eq!(
        (directory.attributes(Person, "1"), directory.field(Person, "1", Field::Mobile)),
        (json!({}), json!("1"))
    );
}

#[test]
fn a_column_that_is_empty_throughout_clears() {
    let header = "id,name,unit,title,chief,manager,dotted line,stand-in,tags\n";
    let directory = Directory::of(format!("{header}1,A,X,Head,x,,,2,a\n2,B,X,,,1,,,\n3,C,X,,,1,2,,\n"), "");
    directory.load(format!("{header}1,A,X,,,,,,\n2,B,X,,,1,,,\n3,C,,,,1,,,\n"), "full");
    assert_eq!(directory.people(), ["A @ X", "B @ X ^ A", "C ^ A"]);
    assert_eq!(
        [Field::StandIn, Field::Tags].map(|field| directory.field(Person, "1", field)),
        [Value::Null, Value::Null]
    );
}

#[test]
fn a_leaver_comes_back_with_a_warning_of_their_old_access_unless_the_file_says_otherwise() {
    let directory = january();
    directory.grant(NodeRef::person("3"), "payroll");
    directory.load(FEBRUARY, "full");
    assert_warns(&directory.load(JANUARY, ""), "STILL_DISABLED", &["Ines (3)"]);
    directory.load("id,name,active\n1,Mara,\n2,Tomas,\n3,Ines,no\n4,Owen,\n5,Lena,\n", "full&as=people");
    assert!(directory.allowed("payroll").is_empty());

    let report = directory.load(JANUARY, "full");
    assert_warns(&report, "ACCESS_RETURNS", &["Ines (3)", "payroll"]);
    assert_eq!((directory.allowed("payroll"), &*report.joiners[0].id), (vec!["Ines".into()], "3"));
    assert_eq!(
        (directory.disabled(Person), directory.disabled(Unit).join(" ")),
        (vec!["Lena".into()], "Care Sales".into())
    );
}

#[test]
fn a_lock_by_hand_holds_while_the_person_is_listed_and_an_offboarding_does_not() {
    let directory = january();
    directory.decide([
        set("2", Field::Disabled, Input::Flag(true)),
        Command::OffboardPerson { id: "4".into(), successor: None },
    ]);
    assert_warns(&directory.load(JANUARY, "full"), "STILL_DISABLED", &["1 person", "Tomas (2)"]);
    assert_eq!(directory.disabled(Person), ["Tomas"]);
    directory.load(JANUARY.replace("2,Tomas,Acme/Research,Engineer,1,900124\n", ""), "full");
    directory.load(JANUARY, "full");
    assert!(directory.disabled(Person).is_empty());
}

#[test]
fn a_leavers_reports_go_to_the_next_manager_unless_the_file_gives_theirs() {
    let directory = january();
    let report = directory.load("id,name,email\n1,Mara,\n2,Tomas,\n4,Owen,\n", "full");
    assert_warns(&report, "NEW_MANAGER", &["Owen (4)", "Mara (1)", "Ines (3)"]);
    assert_eq!(directory.people()[2], "Owen @ Acme > Support (Agent) ^ Mara");

    let directory = january();
    let report = directory.load(JANUARY.replace("3,Ines,Acme/Support,Team lead,1,\n", ""), "full");
    assert_warns(&report, "NO_MANAGER", &["row 4", "Owen (4)", "Ines (3), who has left"]);
    assert_eq!(directory.people()[2], "Owen @ Acme > Support (Agent)");
}

#[test]
fn external_people_and_what_a_source_manages_are_left_alone() {
    let directory = january();
    let synced = Fields::default().with(Field::Source, Input::Text("ldap".into()));
    let unit = Command::CreateUnit {
        id: None,
        parent: orgline_core::Parent::None,
        fields: synced.with(Field::Name, Input::Text("Lab".into())),
    };
    directory.decide([
        set("3", Field::External, Input::Flag(true)),
        set("2", Field::Source, Input::Text("ldap".into())),
        unit,
    ]);
    let report = directory.load(FEBRUARY, "full");
    assert_warns(&report, "SYNCED", &["Tomas (2)"]);
    let people = directory.people();
    assert_eq!(
        [&people[0], &people[4]],
        ["Ines @ Acme > Support (Team lead) ^ Mara", "Tomas @ Acme > Research (Engineer) ^ Mara"]
    );
    directory.load("id,name,unit,title\n1,Mara,Acme,\n", FULL);
    assert_eq!(
        (directory.disabled(Person).join(" "), directory.disabled(Unit).join(" ")),
        ("Lena Owen".into(), "Care Sales".into())
    );
}

#[test]
fn under_a_unit_the_file_is_everyone_in_it_and_says_nothing_of_the_rest() {
    let directory = Directory::of("unit id,unit name,parent id\nhq,HQ,\nn,North,hq\ns,South,hq\nshop,Shop,n\n", "");
    directory.load("id,name,unit id\n1,Stays,n\n2,Leaves,shop\n3,Both,s;shop\n4,Visitor,s;n\n5,Other,s\n", "as=people");
    let report = directory.load("id,name,unit,title\n1,Stays,Depot,\n4,Visitor,Depot,\n", "full&under=n");
    let expected = [
        "Both @ HQ > South",
        "Leaves",
        "Other @ HQ > South",
        "Stays @ HQ > North > Depot",
        "Visitor @ HQ > South @ HQ > North > Depot",
    ];
    assert_eq!(directory.people(), expected);
    assert_eq!((directory.disabled(Person), directory.disabled(Unit)), (vec!["Leaves".into()], vec!["Shop".into()]));
    assert_warns(&report, "SITS_OUTSIDE", &["Both (3)"]);
}

#[test]
fn more_than_a_fifth_or_an_empty_file_stops_it() {
    let staff = |count: usize, locked: usize| -> String {
        let row = |id| format!("{id},P{id},{}\n", if id < locked { "no" } else { "yes" });
        "id,name,active\n".to_owned() + &(0..count).map(row).collect::<String>()
    };
    let directory = Directory::of(staff(10, 0), "as=people");
    for (file, words) in
        [(staff(7, 0), "3 of 10"), (staff(9, 2), "3 of 10"), (staff(0, 0), "is empty"), ("[]".into(), "is empty")]
    {
        let refusal = directory.import(file, "full&as=people").unwrap_err();
        assert_eq!(refusal.code, Code::Limit);
        assert!(refusal.message.contains(words) && refusal.message.contains("--allow-mass-change"), "{refusal}");
    }
    assert_eq!(directory.load(staff(8, 0), "full&as=people").people.disabled, 2);
    assert_eq!(directory.load(staff(0, 0), "full&as=people&allowMassChange").people.disabled, 8);
}

#[test]
fn a_list_of_units_disables_only_the_empty_units_that_it_lacks() {
    let directory = Directory::of("unit id,unit name,parent id\nhq,HQ,\na,A,hq\nb,B,a\nc,C,hq\nd,D,c\n", "");
    directory.load("id,name,unit id\n1,Ada,b\n", "as=people");
    directory.load("unit id,unit name,parent id\nhq,HQ,\n", "full");
    assert_eq!((directory.disabled(Unit).join(" "), directory.disabled(Person).len()), ("C D".into(), 0));
    directory.load("id,name,unit id\n1,Ada,d\n", "full&as=people");
    assert_eq!(directory.disabled(Unit).join(" "), "A B");
}

#[test]
fn a_row_with_a_problem_is_no_leaver_in_any_format() {
    let files = [
        "id,name,unit,chief\n1,Mara,Acme,\n3,Ines,Acme/Support,maybe\n",
        "id,name,unit,title\n1,Mara,Acme,\n3,Vale, Ines,Acme/Support,Lead\n",
        "name,id,unit,title\nMara,1,Acme,\nVale, Ines,3,Acme/Support,Lead\n",
        "id,name,unit,title\n1,Mara,Acme,\n1.1E+17,Ines,Acme/Support,\n",
        "id,name,unit,chief\n1,Mara,Acme,\n3,Ines,Acme,\n3,Ines,Acme/Support,maybe\n",
        r#"{"format":"orgline","people":[{"id":"1","name":"Mara"},{"id":"3","name":"Ines","order":"x"}]}"#,
        r#"[{"object_type":"person","id":"1"},{"object_type":"person","id":"3","number":"x"}]"#,
        "dn: uid=1,dc=x\nobjectClass: person\nuid: 1\ncn: Mara\n\ndn: uid=3,dc=x\nchangetype: modify\n",
    ];
    for file in files {
        let directory = january();
        assert_eq!(directory.problems(file, FULL).len(), 1, "{file}");
        assert_eq!(directory.disabled(Person), ["Owen", "Tomas"], "{file}");
        assert!(directory.people()[0].starts_with("Ines @ Acme > Support (Team lead)"), "{file}");
    }
}

#[test]
fn a_listed_group_loses_the_people_that_it_no_longer_lists() {
    let document = |people: &[&str], entries: &[&str]| {
        let people: Vec<Value> = people.iter().map(|id| json!({ "id": id, "name": id })).collect();
        json!({ "format": "orgline", "people": people, "groups": [{ "id": "g", "name": "G", "entries": entries }] })
            .to_string()
    };
    let directory =
        Directory::of(document(&["a", "b", "c", "guest"], &["person:a", "person:b", "person:c", "person:guest"]), "");
    directory.decide([set("guest", Field::External, Input::Flag(true))]);
    directory.load(document(&["a", "b"], &["person:a"]), FULL);
    assert_eq!(directory.groups(), ["G: a, guest"]);
}

#[test]
fn its_own_export_changes_nothing() {
    let directory = january();
    directory.load(FEBRUARY, "full");
    let head = directory.0.head();
    for format in [crate::ExportFormat::Json, crate::ExportFormat::Csv, crate::ExportFormat::Xlsx] {
        directory.load(directory.export(format, None), "full");
        assert_eq!(directory.0.head(), head, "{format}");
    }
}

#[test]
fn an_empty_active_cell_enables_nobody() {
    let directory = Directory::of("employee id,name,active\n1,Ann,no\n2,Bo,yes\n", "");
    assert_warns(&directory.load("employee id,name,active\n1,Ann,\n2,Bo,yes\n", "full"), "STILL_DISABLED", &["Ann"]);
    assert_eq!(directory.disabled(Person), ["Ann"]);
}

#[test]
fn null_and_an_empty_list_in_json_clear_even_for_everyone() {
    let own = r#"{"format":"orgline","people":[{"id":"1","superiors":[]},{"id":"2","mobile":null,"superiors":[]}]}"#;
    let list = r#"[{"id":"1","name":"Ann","mobile":null,"manager":null},{"id":"2","name":"Bo","mobile":null}]"#;
    for file in [own, list] {
        let directory = Directory::of("id,name,mobile,manager\n1,Ann,,\n2,Bo,555,1\n", "");
        directory.load(file, "full");
        assert_eq!(directory.people(), ["Ann", "Bo"], "{file}");
        assert_eq!(directory.field(Person, "2", Field::Mobile), Value::Null, "{file}");
    }
}

#[test]
fn a_whole_export_clears_what_nobody_in_it_has() {
    let directory = Directory::of("id,name,unit\n1,Ann,Acme\n2,Bo,Acme\n", "");
    let export = directory.dump();
    directory.load("id,name,title,chief,mobile,manager,stand-in,shoe size\n2,Bo,Cook,yes,555,1,1,44\n", "");
    directory.load(&export, "full");
    assert_eq!(directory.dump(), export);
}

#[test]
fn a_unit_that_was_only_on_a_path_is_the_one_that_later_gets_an_id() {
    let header = "id,name,unit id,unit\n1,Ann,e,Acme/Sales/East\n";
    let directory = Directory::of(header, "");
    directory.load(format!("{header}2,Bo,s,Acme/Sales\n"), "full");
    assert_eq!(directory.units(), ["Acme", "Acme > Sales", "Acme > Sales > East"]);
}

#[test]
fn a_path_goes_through_the_listed_one_of_two_namesakes() {
    let file = |id: &str| format!("id,name,unit id,unit\n1,Ann,e,Acme/Sales/East\n2,Bo,{id},Acme/Sales\n");
    let directory = Directory::of(file("old"), "");
    directory.load(file("new"), "full");
    let view = directory.view();
    assert_eq!(view.parent(view.find(Unit, "e").unwrap()), view.find(Unit, "new"));
    assert_eq!(directory.disabled(Unit), ["Sales"]);
}

#[test]
fn a_path_does_not_go_through_a_unit_that_the_file_puts_elsewhere() {
    let directory = Directory::of("id,name,unit id,unit\n1,Ann,s,Acme/Sales\n", "");
    directory.load("id,name,unit id,unit\n1,Ann,s,Acme/Sales/Home\n2,Bo,a,Acme/Sales/Abroad\n", "full");
    assert_eq!(directory.people(), ["Ann @ Acme > Sales > Home", "Bo @ Acme > Sales > Abroad"]);
}
