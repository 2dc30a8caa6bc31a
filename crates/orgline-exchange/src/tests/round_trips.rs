use super::*;
use orgline_core::{Fields, Parent};
use serde_json::json;

const FORMATS: [ExportFormat; 3] = [ExportFormat::Json, ExportFormat::Csv, ExportFormat::Xlsx];

/// Has one of everything that an export carries, written as an export writes it.
pub(super) fn company() -> serde_json::Value {
    let unit =
        |id: &str, name: &str, children| json!({ "id": id, "name": name, "kind": "DEPARTMENT", "children": children });
    json!({
        "format": "orgline", "version": 1,
        "units": [{
            "id": "001", "name": "=SUM(1,2)", "kind": "COMPANY", "code": "A", "description": "Two\nlines", "number": "9",
            "translations": [{ "locale": "en", "name": "Acme", "description": null }], "logo": "l", "phone": "+1 5",
            "contact": "c", "order": -1.5, "externalId": "x", "owner": "a;b", "attributes": { "floor": "3", "n": [1, true] },
            "children": [unit("s", "研发/测试", json!([])), unit("r", "研发", json!([unit("t;1", "测试", json!([]))]))],
        }],
        "people": [
            { "id": "a;b", "name": "'=Ada", "email": "a@x.io", "mobile": "+86 138", "tags": ["x; y", "z"], "order": 1,
              "standIn": "cy", "attributes": { "password": "by choice", "name": "@home" }, "colleagues": ["cy"],
              "memberships": [{ "unit": "s", "jobTitle": "-Rep" }, { "unit": "t;1", "primary": true, "chief": true }] },
            { "id": "bo", "name": "#N/A", "external": true, "disabled": true, "superiors": ["cy", "a;b"],
              "memberships": [{ "unit": "r", "primary": true }] },
            { "id": "cy", "name": "Total", "colleagues": ["a;b"] },
        ],
        "groups": [
            { "id": "g", "name": "G", "kind": "LICENSE", "service": "cad", "unit": "r", "entries": ["unit:s", "person:bo", "group:h"] },
            { "id": "h", "name": "H", "kind": "ROLE", "unit": null, "entries": ["person:cy"] },
        ],
        "grants": [{ "to": "unit:r", "namespace": "n", "resource": "r:*", "type": "API", "actions": ["b", "a"], "inherit": false }],
        "reviewerTables": [{ "id": "t", "name": "T", "rules": [{ "step": "one", "covers": ["unit:001", "group:g"],
            "reviewers": [{ "person": "cy" }, { "group": "h" }, { "superior": 2 }, { "chief": 1 }] }] }],
        "sites": [{ "id": "w", "title": "Wiki", "url": "https://wiki.example" }],
    })
}

#[test]
fn json_carries_everything() {
    let directory = Directory::of(company().to_string(), "");
    assert_eq!(crate::export_tree(&directory.view(), None).unwrap(), company());
    assert_eq!(Directory::of(directory.dump(), "").dump(), directory.dump());
}

#[test]
fn the_tables_carry_units_people_memberships_and_superiors() {
    let directory = Directory::of(company().to_string(), "");
    for format in FORMATS {
        let copy = Directory::of(directory.export(format, None), "");
        assert_eq!(copy.units(), ["=SUM(1,2)", "=SUM(1,2) > 研发", "=SUM(1,2) > 研发 > 测试", "=SUM(1,2) > 研发/测试"]);
        assert_eq!(copy.people(), directory.people());
        assert_eq!(copy.export(ExportFormat::Csv, None), directory.export(ExportFormat::Csv, None));
        assert_eq!(copy.attributes(NodeType::Unit, "001"), json!({ "floor": "3", "n": [1, true] }));
    }
}

#[test]
fn importing_an_export_where_it_came_from_changes_nothing() {
    let directory = Directory::of(company().to_string(), "");
    for (format, unit) in FORMATS.into_iter().flat_map(|format| [(format, None), (format, Some("r"))]) {
        let file = directory.export(format, unit);
        directory.load(&file, "");
        if let Ok(text) = String::from_utf8(file) {
            directory.load(format!("\u{feff}{}", text.replace('\n', "\r\n")), "");
        }
        assert_eq!(directory.0.head(), 1, "{format} of {unit:?}");
    }
}

#[test]
fn a_subtree_leaves_out_the_links_that_lead_out_of_it() {
    let directory = Directory::of(company().to_string(), "");
    for format in FORMATS {
        let copy = Directory::of(directory.export(format, Some("r")), "");
        // The line manager is outside, and the dotted line must not take their place.
        assert_eq!(copy.people(), ["#N/A @ 研发", "'=Ada @ 研发 > 测试*"]);
        assert_eq!(copy.groups(), if format == ExportFormat::Json { &["G: #N/A"][..] } else { &[] });
    }
    assert!(export(&directory.view(), ExportFormat::Json, Some("nowhere")).unwrap_err().message.contains("nowhere"));
}

#[test]
fn no_cell_of_text_starts_like_a_formula() {
    let file = Directory::of(company().to_string(), "").export(ExportFormat::Csv, None);
    let mut reader = csv::Reader::from_reader(&file[..]);
    let cells: Vec<String> =
        reader.records().flat_map(|row| row.unwrap().iter().map(String::from).collect::<Vec<_>>()).collect();
    assert!(cells.contains(&"'=SUM(1,2)".into()));
    assert_eq!(cells.iter().filter(|cell| cell.starts_with(['=', '+', '-', '@'])).collect::<Vec<_>>(), ["-1.5"]);
}

#[test]
fn the_deepest_tree_and_the_empty_one_come_back() {
    let deep = Directory::new();
    deep.decide((0..=orgline_core::MAX_DEPTH).map(|depth| Command::CreateUnit {
        id: Some(depth.to_string()),
        parent: depth.checked_sub(1).map_or(Parent::None, |above| Parent::Id(above.to_string())),
        fields: Fields::named("U"),
    }));
    for (directory, format) in [deep, Directory::new()].iter().flat_map(|d| FORMATS.map(|format| (d, format))) {
        assert_eq!(Directory::of(directory.export(format, None), "").units(), directory.units());
    }
}

#[test]
fn every_plain_field_of_the_table_survives_every_format() {
    use orgline_core::{Input, ValueType};
    let sample = |field: &Field| match field.spec().value_type() {
        ValueType::Name | ValueType::Key | ValueType::Text { .. } => Some(Input::Text(format!("the {}", field.name()))),
        ValueType::Number => Some(Input::Number(2.5)),
        ValueType::Flag => Some(Input::Flag(true)),
        ValueType::Tags => Some(Input::Tags(vec!["a".into(), "b".into()])),
        _ => None,
    };
    let fields = |node_type| {
        let own = Field::given().filter(|field| field.belongs_to(node_type));
        Fields { set: own.filter_map(|field| Some((field.clone(), sample(field)?))).collect(), clear_attributes: false }
    };
    let (id, directory) = (|| Some("x".to_owned()), Directory::new());
    directory.decide([
        Command::CreateUnit { id: id(), parent: Parent::None, fields: fields(NodeType::Unit) },
        Command::CreatePerson { id: id(), unit: id(), job_title: None, fields: fields(NodeType::Person) },
        Command::CreateGroup { id: id(), unit: None, fields: fields(NodeType::Group) },
    ]);
    let profile = |view: View, node_type| view.profile(view.find(node_type, "x")?);
    for format in FORMATS {
        let copy = Directory::of(directory.export(format, None), "");
        // A table has no rows for groups.
        for node_type in NodeType::ALL.into_iter().filter(|&it| it != NodeType::Group || format == ExportFormat::Json) {
            assert_eq!(profile(copy.view(), node_type), profile(directory.view(), node_type), "{format:?}");
        }
    }
}
