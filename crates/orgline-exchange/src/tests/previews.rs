//! A file's columns are shown, and each choice about them can be sent back.

use super::{workbooks::workbook, *};
use crate::{FilePreview, TableKind, TablePreview, preview};

fn shown(file: impl AsRef<[u8]>, query: &str) -> FilePreview {
    preview(file.as_ref(), &options(query), &Store::new().latest()).unwrap()
}

/// What each column is read as, with `?` where that is undecided.
fn fields(table: &TablePreview) -> String {
    Vec::from_iter(table.columns.iter().map(|column| column.field.unwrap_or("?"))).join(" ")
}

fn chart_and_staff() -> Vec<u8> {
    let staff = "Name,Department,Remark\nAda Byron,Sales,x\nBo Chen,Sales,y";
    workbook(&[
        ("Read me", "Fill in both"),
        ("Staff", staff),
        ("Chart", "Department,Parent,Remark\nAcme\nSales,Acme,z"),
    ])
}

#[test]
fn columns_come_with_their_fields_and_first_values() {
    let rows: String =
        (1..=9).map(|n| format!("{n},Person {n},{},hunter{n},\n", ["", "Sales", "Ops"][n % 3])).collect();
    let file = format!("Staff list\n\nStaff no.,Name,Department,Password,Shoe size\n{rows}");
    let FilePreview { tables, sheets, error } = shown(&file, "");
    let [table] = &tables[..] else { panic!("{tables:?}") };
    assert_eq!(
        (&table.sheet, table.kind, table.rows, sheets, error),
        (&None, Some(TableKind::People), 9, vec![], None)
    );
    assert_eq!(fields(table), "id name unit dropped attribute");
    let values = Vec::from_iter(table.columns.iter().map(|column| column.values.join(" ")));
    assert_eq!([&values[0], &values[2], &values[3], &values[4]], ["1 2 3 4 5", "Sales Ops", "", ""]);
    assert!(table.fields.contains(&"superior") && !table.fields.contains(&"parent"));
}

#[test]
fn no_secret_is_shown_even_when_the_file_is_refused() {
    for file in [
        "Name,Name,Unit,API token\nAda,A,Sales,hunter2\n",
        "Foo,Password\nbar,hunter2\n",
        "Name,Unit,attributes\nAda,Sales,\"{\"\"desk\"\":4,\"\"sso\"\":{\"\"password\"\":\"\"hunter2\"\"}}\"\n",
    ] {
        let shown = shown(file, "");
        assert!(shown.tables.len() == 1 && !format!("{shown:?}").contains("hunter2"), "{shown:?}");
    }
}

#[test]
fn every_field_can_be_given_to_every_column_and_changes_no_other_table() {
    let twins = b"Name,Email,Email,2,people#1\nAda Byron,a@x.org,b@x.org,1,3\nBo Chen,c@x.org,d@x.org,2,4\n";
    let export = Directory::of(chart_and_staff(), "").export(ExportFormat::Csv, None);
    for file in [twins.to_vec(), chart_and_staff(), export] {
        let first = shown(&file, "").tables;
        for (place, table) in first.iter().enumerate() {
            for (at, column) in table.columns.iter().enumerate().take(5).filter(|(_, it)| it.header != "type") {
                for field in table.fields.iter().chain(&["attribute", "dropped"]) {
                    let choice = format!("map={field}={}", column.address);
                    let mut tables = shown(&file, &choice).tables;
                    let chosen = tables.remove(place);
                    assert_eq!((chosen.kind, chosen.columns[at].field), (table.kind, Some(*field)), "{choice}");
                    assert_eq!(chosen.columns[at].address, column.address, "{choice}");
                    let holders = chosen.columns.iter().filter(|it| it.field == Some(field)).count();
                    assert!(holders == 1 || !table.fields.contains(field), "{choice}: {}", fields(&chosen));
                    assert_eq!(tables, [&first[..place], &first[place + 1..]].concat(), "{choice}");
                }
            }
        }
    }
}

#[test]
fn of_two_columns_with_one_header_either_can_be_chosen() {
    let file = "Name,Name,Unit\nAda,Byron,Sales\n";
    let refused = shown(file, "");
    assert!(refused.error.unwrap().contains("could both be the name"));
    assert_eq!(fields(&refused.tables[0]), "? ? unit");
    let choice = format!("map=name={}", refused.tables[0].columns[1].address);
    assert_eq!(shown(file, &choice).error, None);
    let directory = Directory::new();
    let saved = directory.load(file, &choice).saved_mapping.unwrap();
    assert_eq!(directory.people(), ["Byron @ Sales"]);
    assert_eq!(fields(&shown(file, &format!("mapping={saved}")).tables[0]), "attribute name unit");
}

#[test]
fn a_workbook_takes_choices_for_each_of_its_tables() {
    let FilePreview { tables, sheets, error } = shown(chart_and_staff(), "");
    assert_eq!((sheets.join(", "), error), ("Read me, Staff, Chart".into(), None));
    assert_eq!(Vec::from_iter(tables.iter().map(fields)), ["name unit attribute", "name parent attribute"]);
    let [of_people, of_units] = [0, 1].map(|table| &tables[table].columns[2].address);
    let directory = Directory::of(chart_and_staff(), &format!("map=job-title={of_people}&map=id={of_units}"));
    assert_eq!(directory.people(), ["Ada Byron @ Acme > Sales (x)", "Bo Chen @ Acme > Sales (y)"]);
    assert_eq!(directory.field(NodeType::Unit, "z", Field::Name), "Sales");
    assert_refused("Name,Unit\nAda,Sales\n", "map=code=units#2", &["no table of units", "units#2"]);

    let months = workbook(&[("May", "name,unit\nAda,A"), ("June", "name,unit\nBo,A")]);
    let both = shown(&months, "");
    assert!(both.tables.len() == 2 && both.error.unwrap().contains("pick one"));
    assert_eq!(shown(&months, "sheet=June").tables[0].columns[0].values, ["Bo"]);
    let neither = shown(&months, "sheet=July");
    assert!(neither.sheets.len() == 2 && neither.error.unwrap().contains("no sheet"));
}

#[test]
fn a_header_that_is_not_known_is_shown_and_can_be_mapped() {
    let file = "Qq,Ww,Ee\nx,Ada,\n2,Bo,x\n3,Cy,2\n";
    let refused = shown(file, "");
    assert!(refused.error.unwrap().contains("no header is recognised"));
    let table = &refused.tables[0];
    assert_eq!((table.kind, &*fields(table), table.rows), (None, "? ? ?", 3));
    let choices = ["id", "name", "superior"].iter().zip(&table.columns);
    let by_address = String::from_iter(choices.map(|(field, column)| format!("&map={field}={}", column.address)));
    for choices in [&*by_address, "map=id=1&map=name=2&map=superior=3"] {
        let chosen = shown(file, choices);
        assert_eq!((&*fields(&chosen.tables[0]), chosen.error), ("id name superior", None));
        assert_eq!(chosen.tables[0].columns[1].address, table.columns[1].address);
        assert_eq!(Directory::of(file, choices).staff(), ["2: Bo ^ Ada", "3: Cy ^ Bo", "x: Ada"]);
    }
}

#[test]
fn rows_that_the_directory_holds_as_units_are_shown_as_units() {
    let file = "id,name,parent\n1,John Smith,\n2,Mary Jones,1\n3,David Brown,1\n";
    assert_eq!(shown(file, "").tables[0].kind, Some(TableKind::People));
    let directory = Directory::of(file, "as=units");
    let table = preview(file.as_bytes(), &options(""), &directory.view()).unwrap().tables.remove(0);
    assert_eq!((table.kind, &*fields(&table)), (Some(TableKind::Units), "id name parent"));
    directory.load(file, &format!("map=id={}", table.columns[0].address));
    assert_eq!(directory.people(), [""; 0]);
}

#[test]
fn other_files_have_no_tables() {
    for file in [r#"{"name":"Acme"}"#, "dn: ou=Sales,dc=acme\nobjectClass: organizationalUnit\nou: Sales\n"] {
        assert_eq!(shown(file, ""), FilePreview::default());
    }
    let wide = format!("Name,Unit{}\nAda,Sales\n", ",".repeat(20_000));
    for (file, cause) in [("", "empty"), ("%PDF-1", "a PDF"), ("PK\x03\x04", "no readable"), (&wide, "16,384")] {
        let shown = shown(file, "");
        assert!(shown.tables.is_empty() && shown.error.unwrap().contains(cause), "{cause}");
    }
}
