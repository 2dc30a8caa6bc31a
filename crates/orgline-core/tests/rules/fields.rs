//! Every row of the table of fields is in force, also one that is added later.

use crate::support::*;
use orgline_core::*;

fn company() -> World {
    given([unit("1", ""), person("1", "1"), group("1")])
}

fn most_bytes(field: &Field) -> Option<usize> {
    match field.spec().value_type() {
        ValueType::Name => Some(1024),
        ValueType::Key => Some(256),
        ValueType::Text { max_bytes } => Some(max_bytes),
        _ => None,
    }
}

#[test]
fn a_text_field_keeps_to_its_node_types_and_its_limit() {
    for (field, most) in Field::ALL.iter().filter_map(|field| Some((field, most_bytes(field)?))) {
        for node_type in NodeType::ALL {
            let (mut world, key) = (company(), format!("{node_type}:1"));
            let of_length = |bytes: usize| set(&key, field.clone(), text(&"x".repeat(bytes)));
            if field.belongs_to(node_type) {
                world.run(of_length(most));
                world.refuses(of_length(most + 1), Code::Limit, &format!("the limit is {most}"));
            } else {
                world.refuses(of_length(1), Code::Invalid, "has no field");
            }
        }
    }
}

#[test]
fn a_search_finds_by_the_searched_fields_and_no_others() {
    for field in Field::ALL.iter().filter(|field| most_bytes(field).is_some()) {
        for node_type in NodeType::ALL.into_iter().filter(|&node_type| field.belongs_to(node_type)) {
            let mut world = company();
            world.run(set(&format!("{node_type}:1"), field.clone(), text("quokka")));
            let found = world.view().search(&Search::of("quokka")).total();
            assert_eq!(found, usize::from(field.spec().is_searched()), "{field:?} of a {node_type}");
        }
    }
}

#[test]
fn a_change_of_a_field_names_that_field() {
    for field in Field::given().filter(|field| most_bytes(field).is_some() && field.belongs_to(NodeType::Person)) {
        let mut world = company();
        let before = world.view();
        world.run(set("person:1", field.clone(), text("new")));
        let changes = changed_between(&before, &world.view(), true);
        let person = changes.iter().find(|changed| changed.subject == Subject::Person).unwrap();
        assert_eq!(person.fields, std::slice::from_ref(field));
    }
}

#[test]
fn only_these_fields_outlast_an_erasure() {
    let kept: Vec<_> = Field::ALL.iter().filter(|field| !field.is_personal()).map(Field::name).collect();
    assert_eq!(kept, ["disabled", "standIn", "source", "departed", "signsInById"]);
}
