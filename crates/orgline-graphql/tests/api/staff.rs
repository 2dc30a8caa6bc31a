//! Joiners, movers and leavers. The rules themselves are tested in the core.

use crate::support::{Caller, Value, ids, json};

#[tokio::test]
async fn a_joiner_is_created_under_a_superior_and_found_by_login_and_address() {
    let caller = Caller::company().await;
    let create = r#"mutation($superior: ID) { createPerson(input: {id: "e7", name: "Abe", unit: "web", jobTitle: "Tester",
        superior: $superior, login: "Abe", email: "Abe@example.com"}) { commit { command } person { login jobTitle manager { id } } } }"#;
    caller.refuse(create, json!({ "superior": "nobody" }), "NOT_FOUND", "nobody").await;
    let person = json!({ "login": "Abe", "jobTitle": "Tester", "manager": { "id": "bob" } });
    assert_eq!(
        caller.ask_with(create, json!({ "superior": "bob" })).await["createPerson"],
        json!({ "commit": { "command": "createPerson" }, "person": person })
    );
    let found = caller.ask(r#"{
        login: personByLogin(login: "ABE") { id } id: personByLogin(login: "e7") { id } bob: personByLogin(login: "Bob") { id }
        email: personByEmail(email: "abe@EXAMPLE.com") { id }
        person(id: "bob") { usual: reports { nodes { id } } newest: reports(sort: CREATED_DESC, first: 1) { totalCount nodes { id } } }
    }"#).await;
    assert_eq!(
        ["login", "id", "bob", "email"].map(|key| found[key]["id"].as_str()),
        [Some("e7"), None, Some("bob"), Some("e7")]
    );
    assert_eq!(ids(&found["person"]["usual"]), ["san", "e7"]);
    assert_eq!(found["person"]["newest"], json!({ "totalCount": 2, "nodes": [{ "id": "e7" }] }));

    caller.write(r#"updatePerson(input: {id: "eve", email: "abe@example.com"})"#).await;
    caller
        .refuse(r#"{ personByEmail(email: "abe@example.com") { id } }"#, Value::Null, "AMBIGUOUS", "person eve")
        .await;
}

#[tokio::test]
async fn an_offboarding_or_a_merge_is_previewed_stored_and_reverted() {
    const STATE: &str =
        "{ units { nodes { id parent { id } chiefs { id } grants { resource } groups { nodes { id } } } }
        people { nodes { id manager { id } principals } } }";
    let cases = [
        (
            r#"offboardPerson(input: {id: "bob", successor: "san"}"#,
            "person { id disabled }",
            json!({ "id": "bob", "disabled": true }),
        ),
        (
            r#"mergePeople(input: {from: "bob", into: "eve"}"#,
            "person { id manager { id } }",
            json!({ "id": "eve", "manager": { "id": "ann" } }),
        ),
        (
            r#"mergeUnits(input: {from: "eng", into: "sales"}"#,
            "unit { id code }",
            json!({ "id": "sales", "code": "ENG" }),
        ),
    ];
    for (field, node, expected) in cases {
        let caller = Caller::company().await;
        let before = caller.ask(STATE).await;
        let query = format!(
            "mutation($dry: Boolean!) {{ it: {field}, options: {{dryRun: $dry}}) {{
                it: {node} directory {STATE} diff {{ impacts {{ person {{ id }} lost {{ code }} gained {{ code }} }} }} }} }}"
        );
        let preview = caller.ask_with(&query, json!({ "dry": true })).await;
        assert_eq!((&preview["it"]["it"], caller.revision()), (&expected, 1));
        assert_eq!(caller.ask_with(&query, json!({ "dry": false })).await, preview);
        assert_eq!(caller.ask(STATE).await, preview["it"]["directory"]);
        assert_ne!(preview["it"]["directory"], before);
        caller.write("revert(revision: 2)").await;
        assert_eq!(caller.ask(STATE).await, before);
    }
}

#[tokio::test]
async fn history_tells_of_a_merge_and_of_its_undoing() {
    let caller = Caller::company().await;
    caller.write(r#"mergePeople(input: {from: "lee", into: "eve"})"#).await;
    caller.write("revert(revision: 2)").await;
    for (revision, merged) in [(2, true), (3, false)] {
        let query = format!(
            "{{ commit(revision: {revision}) {{ events {{ ... on MergeSet {{ node {{ id name }} into {{ id }} merged }} }} }} }}"
        );
        let mut events = caller.ask(&query).await["commit"]["events"].as_array().unwrap().clone();
        events.retain(|event| *event != json!({}));
        assert_eq!(
            events,
            [json!({ "node": { "id": "lee", "name": "Lee Lawson" }, "into": { "id": "eve" }, "merged": merged })]
        );
    }
}

#[tokio::test]
async fn a_manager_rule_passes_over_someone_who_left() {
    let caller = Caller::company().await;
    caller.write(r#"setReviewerTable(input: {id: "pay", name: "Pay", rules: [{covers: [{unit: "acme"}], reviewers: [{manager: 1}]}]})"#).await;
    caller.write(r#"updatePerson(input: {id: "bob", disabled: true})"#).await;
    let data = caller
        .ask(
            r#"{ review(person: "san", table: "pay") { reviewers { person { id } } }
        reviewerTable(id: "pay") { rules { reviewers { manager superior } } } }"#,
        )
        .await;
    assert_eq!(data["review"]["reviewers"], json!([{ "person": { "id": "ann" } }]));
    assert_eq!(data["reviewerTable"]["rules"][0]["reviewers"], json!([{ "manager": 1, "superior": null }]));
}

#[tokio::test]
async fn a_grant_keeps_the_inherit_and_type_that_a_later_one_omits() {
    let caller = Caller::company().await;
    for rest in
        [r#""bills", actions: ["approve"], inherit: false, type: MENU"#, r#""bills", actions: ["read"]"#, r#""wiki""#]
    {
        caller.write(&format!(r#"grant(input: {{to: {{unit: "sales"}}, namespace: "a", resource: {rest}}})"#)).await;
    }
    assert_eq!(
        caller.ask(r#"{ unit(id: "sales") { grants { actions inherit type } } }"#).await["unit"]["grants"],
        json!([{ "actions": ["approve", "read"], "inherit": false, "type": "MENU" }, { "actions": [], "inherit": true, "type": "DATA" }])
    );
}

#[tokio::test]
async fn a_full_import_disables_the_absent_and_many_of_them_only_if_allowed() {
    let caller = Caller::company().await;
    let mut document = caller.ask("{ export }").await["export"].take();
    document["people"].as_array_mut().unwrap().retain(|person| person["id"] != "eve" && person["id"] != "lee");
    let query = "mutation($input: ImportJsonInput!) { importJson(input: $input) { report { people { disabled } leavers { id } } } }";
    let report =
        async |input: Value| caller.ask_with(query, json!({ "input": input })).await["importJson"]["report"].take();

    assert_eq!(report(json!({ "document": document })).await, json!({ "people": { "disabled": 0 }, "leavers": [] }));
    caller.refuse(query, json!({ "input": { "document": document, "full": true } }), "LIMIT", "allowMassChange").await;
    assert_eq!(caller.revision(), 1);
    let done = report(json!({ "document": document, "full": true, "allowMassChange": true })).await;
    assert_eq!((&done["people"]["disabled"], ids(&done["leavers"])), (&json!(2), vec!["eve", "lee"]));
    assert_eq!(ids(&caller.ask("{ people { nodes { id } } }").await["people"]), ["ann", "bob", "san"]);
}
