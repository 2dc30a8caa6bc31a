use super::*;
use orgline_core::NodeType::Person;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use serde_json::json;

fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn cells_are_read_as_excel_shows_them() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.merge_range(0, 1, 0, 4, "Staff", &Format::new()).unwrap();
    sheet.write_row(2, 1, ["id", "name", "department", "Hired\r\non", "mobile"]).unwrap();
    sheet.write_with_format(3, 1, 7, &Format::new().set_num_format("0000")).unwrap();
    sheet.write(4, 1, 12).unwrap().write(3, 2, "Ada").unwrap().write(4, 2, "Bo").unwrap();
    sheet.merge_range(3, 3, 4, 3, "Sales", &Format::new()).unwrap();
    let date = ExcelDateTime::from_ymd(2020, 2, 29).unwrap();
    sheet.write_with_format(3, 4, &date, &Format::new().set_num_format("dd/mm/yy")).unwrap();
    sheet.write(3, 5, 13_800_138_000_f64).unwrap();
    sheet.write(5, 1, 1.101_011_990_030_712e17).unwrap().write(5, 2, "Rounded").unwrap();

    let directory = Directory::new();
    assert_eq!(directory.problems(workbook.save_to_buffer().unwrap(), ""), ["sheet Sheet1, row 6, column id: INVALID"]);
    assert_eq!(directory.people(), ["Ada @ Sales", "Bo @ Sales"]);
    assert_eq!(directory.field(Person, "0007", Field::Mobile), "13800138000");
    assert_eq!(directory.attributes(Person, "0007"), json!({ "Hired on": "2020-02-29" }));
    assert_eq!(directory.field(Person, "12", Field::Name), "Bo");
}

#[test]
fn a_sheet_of_people_and_one_of_units_are_read_together() {
    let sheets =
        [("Read me", "Fill in both"), ("Staff", "name,unit\nAda,2"), ("Chart", "id,name,parent\n1,Acme\n2,Sales,1")];
    assert_eq!(Directory::of(workbook(&sheets), "").people(), ["Ada @ Acme > Sales"]);
}

#[test]
fn two_sheets_of_people_need_a_choice() {
    let file = workbook(&[("May", "name,unit\nAda,A"), ("June", "name,unit\nBo,A")]);
    assert_refused(&file, "", &["\"May\", \"June\"", "--sheet"]);
    assert_refused(&file, "sheet=July", &["no sheet \"July\""]);
    for query in ["sheet=june", "sheet=2"] {
        assert_eq!(Directory::of(&file, query).people(), ["Bo @ A"]);
    }
    assert_refused(&file[..file.len() / 2], "", &["XLSX"]);
}
