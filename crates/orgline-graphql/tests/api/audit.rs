//! Periods, effective dates, links and erasures, as the API shows them.

use crate::support::{Caller, Value, column, json};

#[tokio::test]
async fn periods_page_by_person_and_name_their_commits() {
    let caller = Caller::company().await;
    caller.write(r#"moveUnit(input: {id: "emea", parent: "eng"}, options: {reason: "closer to the code"})"#).await;
    caller.write(r#"updatePerson(input: {id: "eve", name: "Eve Stone"})"#).await;
    caller.write(r#"removePerson(input: {id: "eve"})"#).await;
    const PAGE: &str = r#"query($after: String) {
        accessDuring(namespace: "git", resource: "repos:1", action: "push", from: {revision: 1}, first: 2, after: $after) {
            totalCount lastRevision pageInfo { hasNextPage endCursor }
            nodes { person { id name } periods { from to startedBy { reason } endedBy { revision } via { key } } } } }"#;
    let first = caller.ask(PAGE).await["accessDuring"].take();
    assert_eq!(
        json!([first["totalCount"], first["lastRevision"], first["pageInfo"]["hasNextPage"]]),
        json!([3, 4, true])
    );
    let held = json!([{ "from": "2025-01-01T00:00:01Z", "to": null, "startedBy": null, "endedBy": null, "via": [{ "key": "unit:eng" }] }]);
    assert_eq!(first["nodes"][0]["periods"], held);

    let rest = caller.ask_with(PAGE, json!({ "after": first["pageInfo"]["endCursor"] })).await;
    let period = json!({
        "from": "2025-01-01T00:00:02Z", "to": "2025-01-01T00:00:04Z", "via": [{ "key": "unit:emea" }, { "key": "unit:eng" }],
        "startedBy": { "reason": "closer to the code" }, "endedBy": { "revision": 4 },
    });
    assert_eq!(
        rest["accessDuring"]["nodes"],
        json!([{ "person": { "id": "eve", "name": "Eve Stone" }, "periods": [period] }])
    );
    caller.refuse(PAGE, json!({ "after": "x" }), "INVALID", "cursor").await;

    let members = r#"{ membersDuring(node: {group: "builders"}, from: {time: "2025-01-01T00:00:03.5Z"}, to: {revision: 3}) {
        edges { node { periods { from } } } } }"#;
    let edges = caller.ask(members).await["membersDuring"]["edges"].take();
    assert_eq!(edges, json!(vec![json!({ "node": { "periods": [{ "from": "2025-01-01T00:00:03.5Z" }] } }); 3]));
}

#[tokio::test]
async fn a_moment_before_the_first_commit_gets_a_message() {
    let caller = Caller::company().await;
    let (early, late) = (r#""2020-01-01T00:00:00Z""#, r#""2030-01-01T00:00:00Z""#);
    let members = |to| {
        format!(
            r#"{{ membersDuring(node: {{unit: "eng"}}, from: {{time: {early}}}, to: {{time: {to}}}) {{ totalCount }} }}"#
        )
    };
    let diff = |to| format!("{{ effectiveDiff(from: {early}, to: {to}) {{ linkCount }} }}");
    for query in [format!("{{ asOf(time: {early}) {{ revision }} }}"), members(late), diff(late)] {
        let response = caller.respond(&query, Value::Null).await;
        assert_eq!(response.get("errors"), None);
        assert_eq!(column(&response["extensions"]["warnings"], "code"), ["BEFORE_HISTORY"], "{query}");
    }
    for query in [format!("{{ asOf(effective: {early}) {{ revision }} }}"), members(early), diff(early)] {
        caller.refuse(&query, Value::Null, "NOT_FOUND", "the first commit").await;
    }
}

#[tokio::test]
async fn a_back_dated_write_changes_what_was_true_and_stales_it() {
    let caller = Caller::company().await;
    caller.write(r#"createPerson(input: {id: "cy", name: "Cy", unit: "legal"})"#).await;
    let mut invalidations = caller.watch("subscription { invalidations(after: 2) { stale { fields } } }");
    caller.write(r#"moveMembers(input: {from: "emea", to: "legal", people: ["eve"]}, options: {effectiveAt: "2025-01-01T00:00:01.5Z"})"#).await;
    let stale = invalidations.next().await.to_string();
    assert!(
        ["asOf", "effectiveDiff", "accessDuring", "membersDuring"].iter().all(|field| stale.contains(field)),
        "{stale}"
    );

    let query = r#"{
        truly: asOf(effective: "2025-01-01T00:00:01.7Z") { ...Legal }
        known: asOf(effective: "2025-01-01T00:00:01.7Z", revision: 2) { ...Legal }
        recorded: asOf(time: "2025-01-01T00:00:02.5Z") { ...Legal }
        toCome: asOf(effective: "2030-01-01T00:00:00Z") { ...Legal }
        commit(revision: 3) { time effectiveAt }
        effectiveDiff(from: "2025-01-01T00:00:01Z", to: "2025-01-01T00:00:01.7Z") { added { totalCount } links { summary } } }
        fragment Legal on Directory { revision people(filter: {in: {unit: "legal"}}, sort: NAME) { nodes { id } } }"#;
    let data = caller.ask(query).await;
    let states = ["truly", "known", "recorded", "toCome"]
        .map(|it| format!("{} {}", data[it]["revision"], column(&data[it]["people"], "id").join(" ")));
    assert_eq!(states, ["3 eve lee", "1 lee", "2 cy lee", "3 cy eve lee"]);
    assert_eq!(data["commit"], json!({ "time": "2025-01-01T00:00:03Z", "effectiveAt": "2025-01-01T00:00:01.5Z" }));
    assert_eq!(data["effectiveDiff"]["added"]["totalCount"], 0);
    assert_eq!(
        column(&data["effectiveDiff"]["links"], "summary"),
        ["Removed Eve Ellis from unit EMEA", "Added Eve Ellis to unit Legal"]
    );

    let period = r#"{ membersDuring(node: {unit: "legal"}, from: {revision: 1}, to: {revision: 2}) { totalCount } }"#;
    assert_eq!(column(&caller.respond(period, Value::Null).await["extensions"]["warnings"], "code"), ["BACK_DATED"]);
}

#[tokio::test]
async fn a_preview_shows_links_and_managers() {
    let query = r#"mutation { setRelations(input: {person: "san", superiors: ["ann"]}, options: {dryRun: true}) {
        erasure { records }
        diff { linkCount links { __typename details { node { id } what before after } }
               impacts { person { id } disabled manager { before { id } after { id } } } } } }"#;
    let detail = json!({ "node": { "id": "san" }, "what": "superiors", "before": "Bob Baker (bob)", "after": "Ann Archer (ann)" });
    let impact = json!({ "person": { "id": "san" }, "disabled": null, "manager": { "before": { "id": "bob" }, "after": { "id": "ann" } } });
    let diff =
        json!({ "linkCount": 1, "links": [{ "__typename": "RelationSet", "details": [detail] }], "impacts": [impact] });
    assert_eq!(Caller::company().await.ask(query).await["setRelations"], json!({ "erasure": null, "diff": diff }));
}

#[tokio::test]
async fn an_erasure_says_what_goes_and_names_people_only_in_a_dry_run() {
    let caller = Caller::company().await;
    caller.write(r#"updatePerson(input: {id: "eve", location: "Oslo"}, options: {reason: "family"})"#).await;
    let query = r#"mutation($dryRun: Boolean!) { erasePeople(input: {ids: ["lee", "eve"]}, options: {dryRun: $dryRun}) {
        erasure { records reasons notices people { name } } } }"#;
    for (dry_run, names) in [(true, ["Eve Ellis", "Lee Lawson"]), (false, ["Erased person"; 2])] {
        let erasure = caller.ask_with(query, json!({ "dryRun": dry_run })).await["erasePeople"]["erasure"].take();
        assert_eq!(
            erasure,
            json!({ "records": 2, "reasons": [2], "notices": [], "people": names.map(|name| json!({ "name": name })) })
        );
    }
}
