//! Columns that are told by their values.

use super::*;
use orgline_core::NodeType::Person;
use serde_json::json;

#[test]
fn a_column_that_names_other_rows_is_the_link_and_what_it_points_to_the_id() {
    assert_staff(
        "Marke,Name,Title,Xyz\n\
         k7,Ada,Director,\n\
         k9,Bo,Agent,k7\n",
        &["k7: Ada", "k9: Bo ^ Ada"],
    );
    assert_staff(
        "id,name,title,Goes to\n\
         1,Ada,,\n\
         2,Bo,,1\n\
         3,Cy,,2\n\
         4,Di,,2\n",
        &["1: Ada", "2: Bo ^ Ada", "3: Cy ^ Bo", "4: Di ^ Bo"],
    );
    assert_staff(
        "name,email,Above\n\
         Ada,a@x.example,\n\
         Bo,b@x.example,A@x.example\n",
        &["Ada", "Bo ^ Ada"],
    );
    assert_staff(
        "Post Unique Reference,Name,Job Title,Reports to Senior Post\n\
         10,Ada Byron,Director,XX\n\
         11,Vacant,Engineer,10\n\
         12,Vacant,Analyst,10\n\
         13,,Adviser,12\n",
        &["10: Ada Byron", "11: Vacant ^ Ada Byron", "12: Vacant ^ Ada Byron", "13: Vacant ^ Vacant"],
    );
}

#[test]
fn a_link_goes_by_the_column_that_it_fits_or_that_its_header_names() {
    assert_staff(
        "Position ID,Reports To Position,Employee ID,Name\n1,,3,Ada\n2,1,1,Bo\n3,2,2,Cy\n4,2,4,Di\n",
        &["1: Bo ^ Ada", "2: Cy ^ Bo", "3: Ada", "4: Di ^ Bo"],
    );
    assert_staff(
        "Username,Name,Badge number,Manager\n\
         ada,Ada,700,\n\
         bo,Bo,701,700\n",
        &["ada: Ada", "bo: Bo ^ Ada"],
    );
    assert_staff(
        "ID,Name,Employee Number,Manager Employee Number\n\
         1,Ada,3,\n\
         2,Bo,1,3\n\
         3,Cy,2,1\n",
        &["1: Ada", "2: Bo ^ Ada", "3: Cy ^ Bo"],
    );
    assert_staff(
        "id,name,manager\n\
         1,Ada Byron,\n\
         2,Bo,Ada Byron (2)\n\
         3,Cy,1 - Ada Byron\n\
         4,Di,Ada Byron <a@x.example>\n",
        &["1: Ada Byron", "2: Bo ^ Ada Byron", "3: Cy ^ Ada Byron", "4: Di ^ Ada Byron"],
    );
}

#[test]
fn counts_marks_and_other_people_are_no_links() {
    for (header, cells) in [
        ("Grade", ["", "1", "2", "1"]),
        ("Direct Reports", ["2", "3", "0", "0"]),
        ("Xyz", ["2", "1", "1", "2"]),
        ("Xyz", ["0", "1", "1", "1"]),
        ("Xyz", ["1", "2", "3", "4"]),
        ("is_manager", ["0", "1", "1", "0"]),
        ("Manager", ["yes", "no", "no", "no"]),
        ("Mentor", ["", "A", "B", "A"]),
    ] {
        let rows: String =
            ["1,A", "2,B", "3,C", "4,D"].iter().zip(cells).map(|(row, cell)| format!("{row},,{cell}\n")).collect();
        assert_staff(format!("id,name,email,{header}\n{rows}"), &["1: A", "2: B", "3: C", "4: D"]);
    }
}

#[test]
fn rows_are_people_if_their_values_are() {
    let chart = "name,positionName,id,parentId\nMara Quill,Director,O-1,\nOwen Pike,Agent,O-2,O-1\n";
    assert_staff(chart, &["O-1: Mara Quill", "O-2: Owen Pike ^ Mara Quill"]);
    let foreign = "Nro,Kuka,Mitä,Posti\n1,Aino Virta,Director,aino@x.example\n2,Eero Koski,Engineer,koski@x.example\n";
    let directory = Directory::of(foreign, "company=Acme");
    assert_eq!(directory.staff(), ["Aino Virta @ Acme (Director)", "Eero Koski @ Acme (Engineer)"]);
    assert!(directory.view().find_by_email("koski@x.example").unwrap().is_some());
    for units in [
        "id,name,parent\n1,Human Resources,\n2,Customer Service,1\n",
        "Name,Parent,Type\nSan Jose,,Head office\nSanta Ana,San Jose,Branch office\n",
        "DEPARTMENT_ID,DEPARTMENT_NAME,MANAGER_ID\n10,North,200\n20,South,201\n",
        "Name,Parent\nAcme,\nJohn Radcliffe,Acme\n",
        "Bezeichnung;Übergeordnete Abteilung;Leiter;E-Mail\nFirma;;Hans Berg;berg@x.example\nNord;Firma;Petra Kurz;kurz@x.example\n",
        "Department,Head,Email\nFinance,Ann Lee,finance@x.example\nSales,Bob Diaz,sales@x.example\n",
    ] {
        let directory = Directory::of(units, "");
        assert_eq!((directory.units().len(), directory.people().len()), (2, 0), "{units}");
    }
}

#[test]
fn a_header_gives_way_to_its_values() {
    let file = "id,First name,Last name,Title,Position,Telefon,State\n1,Ada,Byron,Ms.,Director,ask Bo,WA\n";
    let directory = Directory::of(file, "company=Acme");
    assert_eq!(directory.staff(), ["1: Ada Byron @ Acme (Director)"]);
    assert_eq!(directory.attributes(Person, "1"), json!({ "Title": "Ms.", "Telefon": "ask Bo", "State": "WA" }));
    assert_staff("Name,First name,Team\nAda Byron,Ada,A\n", &["Ada Byron @ A"]);
}

#[test]
fn words_for_none_are_empty_in_fields_and_a_zero_only_in_links() {
    let file = "id,name,unit,manager,active,mobile,Note,Fax\n1,Ada,N/A,0,1,-,n/a,NULL\n2,Null,NA,1,0,none,,\n";
    let directory = Directory::of(file, "");
    assert_eq!(directory.staff(), ["1: Ada", "2: Null @ NA ^ Ada (disabled)"]);
    assert_eq!(directory.attributes(Person, "1"), json!({ "Note": "n/a" }));
    assert_eq!(directory.field(Person, "2", Field::Mobile), json!(null));
    assert_staff("id,first name,last name\n1,Ada,NULL\n", &["1: Ada NULL"]);
    assert_staff("id,name,manager\n0,Ada,-1\n1,Bo,0\n", &["0: Ada", "1: Bo ^ Ada"]);
    assert_staff("id,name,title,Department ID\n1,Ada,Temp,0\n", &["1: Ada"]);
    assert_eq!(Directory::of("name,parent\nAcme,/\nSales,Acme\n", "").units(), ["Acme", "Acme > Sales"]);
}

#[test]
fn a_marker_for_one_column_leaves_the_others_alone() {
    let file = "id,name,manager,active,unit\n1,Ada,9,1,9\n9x,Bo,1,0,a=b\n";
    assert_eq!(Directory::of(file, "empty=Manager=9&empty=a=b").staff(), ["1: Ada @ 9", "9x: Bo ^ Ada (disabled)"]);
}

#[track_caller]
fn units_of(cells: &[&str]) -> Vec<String> {
    let rows: String = cells.iter().enumerate().map(|(id, cell)| format!("{id},Person {id},\"{cell}\"\n")).collect();
    Directory::of(format!("id,name,department\n{rows}"), "").units()
}

#[test]
fn the_whole_column_says_whether_a_mark_makes_a_path_or_a_list() {
    for flat in [
        &["IT/IS", "Sales"][..],
        &["A/P", "A/R"],
        &["Legal", "Sales", "Shipping/Receiving", "Support 24/7/365"],
        &["E-Commerce", "IT-Betrieb", "IT-Support"],
        &["Legal", "Research", "Research, Development and Tests"],
        &["Sales (Leeds)", "Support (San Jose)"],
    ] {
        assert_eq!(units_of(flat), flat);
    }
    for mark in ["/", " / ", "\\", " > ", " -> ", " - ", "|", "::"] {
        let paths = [format!("Acme{mark}Legal"), format!("Acme{mark}Sales")];
        assert_eq!(units_of(&[&paths[0], &paths[1]]), ["Acme", "Acme > Legal", "Acme > Sales"], "{mark}");
    }
    assert_eq!(units_of(&["Sales", "Sales-East", "Sales-West"]), ["Sales", "Sales > East", "Sales > West"]);
    assert_eq!(units_of(&["Acme > Sales", "UX/UI"]), ["Acme", "Acme > Sales", "UX/UI"]);
    assert_eq!(units_of(&["Legal", "Sales", "Sales, Legal"]), ["Legal", "Sales"]);
}

#[test]
fn the_directory_shows_a_slash_to_be_a_path_where_the_file_cannot() {
    let directory = Directory::of("name,unit\nAda,Research\n", "");
    directory.load("name,unit\nBo,Research/Tools\nCy,Legal\nDi,Sales\n", "");
    assert_eq!(directory.people()[1], "Bo @ Research > Tools");
}

#[test]
fn columns_that_may_be_more_than_attributes_get_a_warning() {
    let file = "id,name,department,manager,Division,Stufe,HR status,Line leader,Payroll ID,Salary,RaceDesc,Bruttogehalt,Shoes\n\
        1,Ada,Tools,,Research,3,X1,Cy,p1,9,Other,8,38\n";
    let report = Directory::new().load(file, "");
    for (column, what) in
        [("Division", "unit"), ("HR status", "status"), ("Line leader", "manager"), ("Payroll ID", "id")]
    {
        assert_warns(&report, "KEPT_AS_ATTRIBUTE", &[column, what]);
    }
    assert_warns(&report, "PRIVATE_DATA", &["drop=Salary+RaceDesc+Bruttogehalt"]);
    assert_eq!(report.warnings.len(), 5);
    let rivals = "id,name,Manager ID,Manager name\n1,Ada,,\n2,Bo,22,Ada\n";
    assert_eq!(Directory::new().load(rivals, "map=superior=Manager name").warnings, []);
    let chosen = "map=attribute=Division+HR status+Line leader+Payroll ID+Salary&map=drop=RaceDesc+Bruttogehalt";
    assert_eq!(Directory::new().load(file, chosen).warnings, []);
}
