//! JSON with nested objects, SCIM and Keycloak.

use super::*;
use orgline_core::NodeType::{Person, Unit};
use serde_json::json;

const USER: &str = "urn:ietf:params:scim:schemas:core:2.0:User";
const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

#[test]
fn the_parts_of_an_object_are_fields() {
    let file = json!([
        { "id": { "$oid": "a" }, "name": { "first": "Ada", "last": "Byron" }, "department": { "id": "d1", "name": "Research", "floor": 3 } },
        { "id": "b", "name": { "first": "Bo", "last": "Lee" }, "manager": { "id": "a" }, "shoes": { "name": "Red", "size": 38 } },
    ]);
    let directory = Directory::of(file.to_string(), "");
    assert_eq!(directory.staff(), ["a: Ada Byron @ Research", "b: Bo Lee ^ Ada Byron"]);
    assert_eq!(directory.field(Unit, "d1", Field::Name), "Research");
    assert_eq!(directory.attributes(Person, "a"), json!({ "department.floor": 3 }));
    assert_eq!(directory.attributes(Person, "b"), json!({ "shoes": { "name": "Red", "size": 38 } }));
}

#[test]
fn a_profile_or_a_job_holds_fields_and_an_employer_is_no_name() {
    let company = json!({ "name": "Acme", "department": { "name": "Sales" }, "title": "Agent" });
    let user =
        json!({ "id": 1, "profile": { "firstName": "Ada", "lastName": "Byron", "ssn": "1" }, "company": company });
    for file in [json!({ "users": [user], "total": 1, "skip": 0 }), json!({ "Report_Entry": [user] })] {
        let directory = Directory::new();
        assert_warns(&directory.load(file.to_string(), ""), "PRIVATE_DATA", &["profile"]);
        assert_eq!(directory.staff(), ["1: Ada Byron @ Sales (Agent)"]);
        assert_eq!(directory.attributes(Person, "1")["company"], company);
    }
}

#[test]
fn googles_lists_give_the_primary_job_and_the_manager() {
    let jobs = json!([{ "title": "Temp" }, { "title": "Agent", "name": "Acme", "primary": true }]);
    let file = json!({ "kind": "admin#directory#users", "users": [
        { "id": "1", "primaryEmail": "a@x.example", "name": { "fullName": "Ada Byron" }, "orgUnitPath": "/" },
        { "id": "2", "primaryEmail": "b@x.example", "name": { "fullName": "Bo Lee" }, "orgUnitPath": "/Sales", "suspended": true,
          "organizations": jobs, "relations": [{ "type": "manager", "value": "a@x.example" }] }] });
    assert_staff(file.to_string(), &["1: Ada Byron", "2: Bo Lee @ Sales (Agent) ^ Ada Byron (disabled)"]);
}

#[test]
fn an_object_is_never_a_name() {
    let file = r#"[{"id":1,"name":"Ada","email":"a@x.example","unit":[{"floor":3}]},{"id":2,"name":{"en":"Bo"}},{"id":3,"name":["Cy"]}]"#;
    let directory = Directory::new();
    assert_eq!(directory.problems(file, "").len(), 3);
    assert_eq!((directory.people(), directory.units()), (vec![], vec![]));
    assert_eq!(Directory::of(r#"[{"id":2,"name":{"en":"Bo"}}]"#, "as=people&map=name=name.en").people(), ["Bo"]);
}

#[test]
fn a_scim_user_comes_with_their_unit_and_groups_and_without_their_password() {
    let user = json!({ "schemas": [USER], "id": "u2", "userName": "bo", "name": { "givenName": "Bo", "familyName": "Lee" },
        "active": false, "title": "Agent", "password": "secret", "meta": { "version": "1" },
        "emails": [{ "value": "old@x.example" }, { "value": "b@x.example", "primary": true }],
        "phoneNumbers": [{ "value": "1", "type": "fax" }, { "value": "2", "type": "mobile" }],
        "groups": [{ "value": "g1", "display": "Payroll" }, { "value": "g2", "display": "All", "type": "indirect" }],
        ENTERPRISE: { "department": "Sales", "costCenter": "41", "manager": { "value": "elsewhere" } } });
    let directory = Directory::new();
    assert_warns(&directory.load(user.to_string(), ""), "OUTSIDE_FILE", &["elsewhere"]);
    assert_eq!(directory.staff(), ["u2: Bo Lee @ Sales (Agent) (disabled)"]);
    assert_eq!(directory.groups(), ["Payroll: Bo Lee"]);
    let fields =
        [Field::Email, Field::Mobile, Field::Phone, Field::Login].map(|field| directory.field(Person, "u2", field));
    assert_eq!(fields, [json!("b@x.example"), json!("2"), json!(null), json!("bo")]);
    assert_eq!(directory.attributes(Person, "u2"), json!({ "userName": "bo", "costCenter": "41" }));
}

#[test]
fn a_scim_list_holds_users_and_groups_and_may_be_only_a_page() {
    let file = json!({ "schemas": ["urn:ietf:params:scim:api:messages:2.0:ListResponse"], "totalResults": 9, "Resources": [
        { "id": "g2", "displayName": "All", "members": [{ "value": "g1" }, { "value": "u2" }] },
        { "id": "g1", "displayName": "Board", "members": [{ "value": "u1", "type": "User" }] },
        { "id": "u1", "userName": "ada", "displayName": "Ada Byron" },
        { "id": "u2", "userName": "bo", ENTERPRISE: { "manager": { "value": "u1" } } }] });
    let directory = Directory::new();
    assert_warns(&directory.load(file.to_string(), ""), "PARTIAL_FILE", &["4 of its 9"]);
    assert_eq!(directory.staff(), ["u1: Ada Byron", "u2: bo ^ Ada Byron"]);
    assert_eq!(directory.groups(), ["All: Board, bo", "Board: Ada Byron"]);
}

#[test]
fn a_keycloak_realm_gives_its_people_and_its_nested_groups() {
    let realm = |groups_of_ada: &[&str]| {
        json!({ "id": "r", "realm": "acme", "displayName": "Acme", "clients": [{ "secret": "s" }],
        "groups": [{ "name": "Staff", "subGroups": [{ "name": "Board" }] }],
        "users": [
            { "username": "ada", "enabled": true, "firstName": "Ada", "lastName": "Byron", "groups": groups_of_ada,
              "credentials": [{ "secretData": "s" }], "attributes": { "department": ["Research"], "shoes": ["38"], "apiToken": ["s"] } },
            { "username": "bo", "enabled": false, "serviceAccountClientId": null, "attributes": { "manager": ["ada"] } },
            { "username": "service-account-app", "enabled": true, "serviceAccountClientId": "app" }] })
    };
    let directory =
        Directory::of(json!([{ "realm": "master", "users": [] }, realm(&["/Staff/Board"])]).to_string(), "");
    assert_eq!(directory.staff(), ["ada: Ada Byron @ Research", "bo: bo ^ Ada Byron (disabled)"]);
    assert_eq!(directory.groups(), ["Board: Ada Byron", "Staff: Board"]);
    assert_eq!(directory.attributes(Person, "ada"), json!({ "shoes": "38" }));
    directory.load(realm(&[]).to_string(), FULL);
    assert_eq!(directory.groups(), ["Board: ", "Staff: Board"]);
    assert_refused(r#"[{"realm":"a","users":[]},{"realm":"b","users":[]}]"#, "", &["\"a\", \"b\""]);
}
