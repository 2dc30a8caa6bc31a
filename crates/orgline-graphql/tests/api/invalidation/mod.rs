//! Invalidations name every answer that changed, and little else.

mod census;
mod precision;
mod soundness;

use crate::support::{
    Caller,
    walk::{ENTITIES, Schema, items, name, type_of},
};
use orgline_core::Subject;

/// No commit decides them, so no invalidation follows them.
const BESIDE_THE_DIRECTORY: [&str; 6] = ["verify", "job", "tokens", "tenants", "sources", "source"];
/// They change only when the id passes to another node, and then the whole object is named.
const FIXED: [&str; 3] = ["id", "key", "createdAt"];

#[tokio::test]
async fn every_field_is_accounted_for() {
    let schema = Schema::read(&Caller::empty().await).await;
    let subjects = [
        ("Query", Subject::Root, &BESIDE_THE_DIRECTORY[..]),
        ("Unit", Subject::Unit, &FIXED),
        ("Person", Subject::Person, &FIXED),
        ("Group", Subject::Group, &FIXED),
        ("Site", Subject::Site, &FIXED),
        ("ReviewerTable", Subject::ReviewerTable, &FIXED),
    ];
    let mut faults = Vec::new();
    for (type_name, subject, exempt) in subjects {
        let fields: Vec<_> = schema.fields(type_name).iter().map(name).collect();
        let named = orgline_graphql::invalidated_fields(subject);
        let forgotten = fields.iter().filter(|field| !named.contains(field) && !exempt.contains(field));
        faults.extend(forgotten.map(|field| format!("no invalidation can name {type_name}.{field}")));
        let invented = named.iter().filter(|field| !fields.contains(field));
        faults.extend(invented.map(|field| format!("invalidations name {type_name}.{field}, which does not exist")));
    }
    assert_eq!(faults, Vec::<String>::new());
}

#[tokio::test]
async fn every_type_with_an_id_in_the_directory_is_one_that_invalidations_name() {
    let schema = Schema::read(&Caller::empty().await).await;
    let (mut reached, mut next) = (vec!["Directory"], 0);
    while let Some(&type_name) = reached.get(next) {
        let members = items(&schema.0[type_name], "possibleTypes").iter().map(name);
        for inner in schema.fields(type_name).iter().map(type_of).chain(members) {
            if !reached.contains(&inner) {
                reached.push(inner);
            }
        }
        next += 1;
    }
    reached.retain(|ty| *ty != "OrgNode" && schema.fields(ty).iter().any(|field| name(field) == "id"));
    assert_eq!(crate::support::sorted(reached), crate::support::sorted(ENTITIES.into()));
}
