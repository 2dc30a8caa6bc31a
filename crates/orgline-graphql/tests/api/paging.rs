//! Pages and their cursors.

use crate::support::{Caller, Value, column, hires, ids, json};

#[tokio::test]
async fn paging_during_writes_repeats_nothing_and_skips_nothing() {
    for list in [
        r#"unit(id: "team") { page: members(ARGS) PAGE }"#,
        r#"unit(id: "acme") { page: members(deep: true, ARGS) PAGE }"#,
        "page: people(ARGS) PAGE",
        "page: people(sort: NAME, ARGS) PAGE",
    ] {
        let caller = Caller::company().await;
        caller.write(r#"createUnit(input: {id: "team", name: "Team", parent: "acme"})"#).await;
        caller.apply(hires("kept", 1_000, "team")).await;
        let list = list
            .replace("ARGS", "first: 97, after: $after")
            .replace("PAGE", "{ nodes { id } pageInfo { hasNextPage endCursor } }");
        let (mut seen, mut after) = (Vec::<String>::new(), Value::Null);
        for round in 0.. {
            let data = caller.ask_with(&format!("query($after: String) {{ {list} }}"), json!({ "after": after })).await;
            let page = &data.get("unit").unwrap_or(&data)["page"];
            seen.extend(ids(page).into_iter().map(String::from));
            if page["pageInfo"]["hasNextPage"] == false {
                break;
            }
            after = page["pageInfo"]["endCursor"].clone();
            // Someone joins at each end, and the one that the cursor points at leaves.
            let mut changes = hires(&format!("late{round}-"), 1, "team");
            changes.push(json!({ "createPerson": { "name": "Early", "unit": "team", "order": 0 } }));
            changes.push(json!({ "removePerson": { "id": seen.last() } }));
            caller.apply(changes).await;
        }
        seen.retain(|id| id.starts_with("kept"));
        assert_eq!(seen, (0..1_000).map(|n| format!("kept{n}")).collect::<Vec<_>>(), "{list}");
    }
}

#[tokio::test]
async fn edges_offsets_and_counts_agree() {
    let caller = Caller::company().await;
    let query = "query($after: String, $offset: Int) { units(first: 2, after: $after, offset: $offset) {
        totalCount nodes { id } edges { cursor node { id } } pageInfo { hasPreviousPage startCursor endCursor } } }";
    let first = caller.ask(query).await["units"].take();
    assert_eq!((ids(&first), &first["totalCount"]), (vec!["acme", "eng"], &json!(6)));
    let cursors = column(&first["edges"], "cursor");
    assert_eq!(
        first["pageInfo"],
        json!({ "hasPreviousPage": false, "startCursor": cursors[0], "endCursor": cursors[1] })
    );
    let by_cursor = caller.ask_with(query, json!({ "after": cursors[0] })).await;
    assert_eq!(ids(&by_cursor["units"]), ["eng", "web"]);
    assert_eq!(caller.ask_with(query, json!({ "offset": 1 })).await, by_cursor);
    assert_eq!(caller.ask_with(query, json!({ "offset": i32::MAX })).await["units"]["nodes"], json!([]));
}

#[tokio::test]
async fn a_made_up_cursor_is_invalid() {
    let caller = Caller::company().await;
    for list in ["units", "history"] {
        for cursor in ["not a cursor", "AAAA", ""] {
            caller
                .refuse(
                    &format!(r#"{{ {list}(after: "{cursor}") {{ pageInfo {{ endCursor }} }} }}"#),
                    Value::Null,
                    "INVALID",
                    "cursor",
                )
                .await;
        }
    }
}

#[tokio::test]
async fn the_disabled_are_left_out_unless_asked_for() {
    let caller = Caller::company().await;
    caller.write(r#"updatePerson(input: {id: "ann", disabled: true})"#).await;
    let data = caller.ask(r#"{ topManagers { nodes { id } } unit(id: "acme") { memberCount members { totalCount } all: members(includeDisabled: true) { totalCount } } }"#).await;
    assert_eq!(data["unit"], json!({ "memberCount": 0, "members": { "totalCount": 0 }, "all": { "totalCount": 1 } }));
    assert_eq!(ids(&data["topManagers"]), ["bob"]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn one_request_reads_one_revision_while_writes_land() {
    let caller = Caller::company().await;
    let writer = caller.clone();
    let writing = tokio::spawn(async move {
        for n in 0..100 {
            writer.apply(hires(&format!("n{n}-"), 1, "web")).await;
        }
    });
    let query = r#"{ a: people { totalCount } revision history { totalCount } unit(id: "acme") { memberCount(deep: true) } b: people { totalCount } }"#;
    while !writing.is_finished() {
        let data = caller.ask(query).await;
        let people = data["revision"].as_u64().unwrap() + 4;
        assert_eq!(
            [&data["a"]["totalCount"], &data["b"]["totalCount"], &data["unit"]["memberCount"]],
            [&json!(people); 3]
        );
        assert_eq!(data["history"]["totalCount"], data["revision"]);
    }
    writing.await.unwrap();
}
