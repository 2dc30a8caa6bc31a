//! The published schema.

use crate::support::{
    Caller,
    walk::{Schema, items, name},
};

#[test]
fn the_schema_file_equals_the_code() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../schema.graphql");
    let published = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let (generated, copy) = (orgline_graphql::sdl(), concat!(env!("CARGO_TARGET_TMPDIR"), "/schema.graphql"));
    std::fs::write(copy, &generated).unwrap();
    assert!(
        published == generated,
        "schema.graphql differs from the code; if the code is right, replace it with {copy}"
    );
}

#[tokio::test]
async fn every_type_field_argument_and_value_is_described() {
    let schema = Schema::read(&Caller::empty().await).await;
    let mut bare = Vec::new();
    for ty in schema.0.values().filter(|ty| name(ty) != "ID") {
        let members = ["fields", "inputFields", "enumValues"].into_iter().flat_map(|list| items(ty, list));
        let parts = members.flat_map(|member| std::iter::once(member).chain(items(member, "args")));
        let is_bare = |part: &&serde_json::Value| part["description"].as_str().is_none_or(str::is_empty);
        bare.extend(
            std::iter::once(ty).chain(parts).filter(is_bare).map(|part| format!("{}: {}", name(ty), name(part))),
        );
    }
    assert_eq!(bare, Vec::<String>::new());
}

#[tokio::test]
async fn each_change_of_a_batch_is_also_a_mutation() {
    let schema = Schema::read(&Caller::empty().await).await;
    let mutations: Vec<_> = schema.fields("Mutation").iter().map(name).collect();
    let changes = items(&schema.0["Change"], "inputFields");
    assert!(!changes.is_empty() && changes.iter().all(|change| mutations.contains(&name(change))));
}
