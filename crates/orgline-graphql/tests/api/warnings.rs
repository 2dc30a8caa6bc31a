//! Warnings reach the result of every kind of write. What each is about is tested in the core.

use crate::support::{
    Caller, Value, column, json,
    walk::{Schema, name},
};

/// A write with its input, and the codes of its warnings.
const WRITES: [(&str, &[&str]); 8] = [
    (r#"createPerson(input: {id: "Bob", name: "Bob"}"#, &["SIMILAR_ID"]),
    (r#"createGroup(input: {id: "OnCall", name: "On call"}"#, &["SIMILAR_ID"]),
    (r#"updateUnit(input: {id: "eng", disabled: true}"#, &["DISABLED_UNIT_IN_USE"]),
    (r#"updateUnit(input: {id: "eng", name: "Quiet"}"#, &[]),
    (r#"offboardPerson(input: {id: "bob"}"#, &["NO_CHIEF"]),
    (r#"grant(input: {to: {unit: "eng"}, namespace: "git", resource: "/api/*"}"#, &["LITERAL_STAR"]),
    // It stores nothing.
    (r#"revoke(input: {from: {unit: "eng"}, namespace: "git", resource: "repos:1"}"#, &["ACCESS_REMAINS"]),
    (
        r#"apply(changes: [{removePerson: {id: "ann"}}, {grant: {to: {unit: "eng"}, namespace: "*", resource: "a"}}]"#,
        &["LITERAL_STAR", "NO_MANAGER"],
    ),
];

#[tokio::test]
async fn a_dry_run_the_write_and_its_retry_give_the_same_warnings() {
    for (write, codes) in WRITES {
        let caller = Caller::company().await;
        let query = format!(
            "mutation($options: WriteOptions) {{ it: {write}, options: $options) {{ warnings {{ code message }} }} }}"
        );
        let warnings = async |options: Value| {
            caller.ask_with(&query, json!({ "options": options })).await["it"]["warnings"].take()
        };
        let preview = warnings(json!({ "dryRun": true })).await;
        assert_eq!((&column(&preview, "code")[..], caller.revision()), (codes, 1), "{write}");
        assert_eq!(warnings(json!({ "idempotencyKey": "k" })).await, preview, "{write}");
        // A retry tells of its first outcome, and not of the present.
        caller.write(r#"removeUnit(input: {id: "eng", recursive: true})"#).await;
        assert_eq!(warnings(json!({ "idempotencyKey": "k" })).await, preview, "{write}");
    }
}

#[tokio::test]
async fn a_revert_warns_too() {
    let caller = Caller::company().await;
    caller.write(r#"updatePerson(input: {id: "san", disabled: true})"#).await;
    let data = caller.ask("mutation { revert(revision: 2) { warnings { code } } }").await;
    assert_eq!(column(&data["revert"]["warnings"], "code"), ["ACCESS_RETURNS"]);
}

#[tokio::test]
async fn an_erasures_warnings_do_not_name_the_person() {
    for dry_run in [true, false] {
        let caller = Caller::company().await;
        let query = format!(
            r#"mutation {{ erasePerson(input: {{id: "bob"}}, options: {{dryRun: {dry_run}}}) {{ warnings {{ code message }} }} }}"#
        );
        let warnings = caller.ask(&query).await["erasePerson"]["warnings"].take();
        assert_eq!(column(&warnings, "code"), ["NO_MANAGER"]);
        assert_eq!(warnings.to_string().to_lowercase().contains("bob"), dry_run, "{warnings}");
    }
}

#[tokio::test]
async fn every_result_of_a_write_has_warnings() {
    let schema = Schema::read(&Caller::empty().await).await;
    let has = |type_name: &str, wanted| schema.fields(type_name).iter().any(|field| name(field) == wanted);
    let results: Vec<&String> = schema.0.keys().filter(|type_name| type_name.ends_with("Result")).collect();
    assert!(results.len() >= 5 && results.iter().all(|result| has(result, "warnings")), "{results:?}");
}
