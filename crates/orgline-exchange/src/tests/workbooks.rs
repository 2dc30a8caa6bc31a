use super::*;
use orgline_core::NodeType::Person;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use serde_json::json;
use std::io::Write;

pub(super) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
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

/// An OpenDocument spreadsheet with one sheet, whose rows are XML.
pub(super) fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet><table:table table:name=\"Staff\">{rows}\
         </table:table></office:spreadsheet></office:body></office:document-content>"
    );
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn cell(attributes: &str, shown: &str) -> String {
    format!("<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>")
}

pub(super) fn ods_sample() -> Vec<u8> {
    let text = |shown: &str| cell(r#"office:value-type="string""#, shown);
    let number = |value: u32, shown| cell(&format!(r#"office:value-type="float" office:value="{value}""#), shown);
    let merged = cell(r#"office:value-type="string" table:number-rows-spanned="2""#, "研发部");
    let date = cell(r#"office:value-type="date" office:date-value="2020-02-29""#, "29.02.20");
    let rows = [
        ["Employee ID", "Name", "Department", "Termination date"].map(text).concat(),
        [number(17, "0017"), text("Zoë Byron"), merged].concat(),
        [number(42, "42"), text("Bo Lee"), "<table:covered-table-cell/>".into(), date].concat(),
    ];
    let blank = |count: u32| {
        format!(
            r#"<table:table-row table:number-rows-repeated="{count}"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>"#
        )
    };
    ods(&[blank(2), rows.map(|cells| format!("<table:table-row>{cells}</table:table-row>")).concat(), blank(1_048_000)]
        .concat())
}

/// Written by xlwt: a title, a merged department, a date, and a hidden second sheet.
pub(super) const XLS_SAMPLE: &[u8] = include_bytes!("staff.xls");

#[test]
fn xls_and_ods_are_read_as_they_are_shown() {
    assert_staff(XLS_SAMPLE, &["17: Zoë Byron @ 研发部", "42: Bo Lee @ 研发部 (disabled)"]);
    assert_eq!(Directory::of(XLS_SAMPLE, "sheet=Old").people(), ["Cy @ Gone"]);
    assert_staff(ods_sample(), &["0017: Zoë Byron @ 研发部", "42: Bo Lee @ 研发部 (disabled)"]);
}

#[test]
fn a_small_ods_file_that_repeats_its_cells_without_end_is_refused() {
    let repeated = |rows: u32, text: &str| {
        let cells = cell(r#"office:value-type="string" table:number-columns-repeated="10000""#, text);
        ods(&format!(r#"<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>"#))
    };
    assert_refused(repeated(9000, "x"), "", &["20,000,000 cells"]);
    assert_refused(repeated(1000, &"x".repeat(1000)), "", &["2 GiB"]);
}
