//! Each operation of the four APIs that Orgline replaces, done through GraphQL.

use crate::support::{Caller, Value, column, ids, json, sorted};

const IMPORT: &str = "mutation($input: ImportJsonInput!) { importJson(input: $input) { report { created updated problems { location code } } } }";

#[tokio::test]
async fn everydo() {
    let org = Caller::empty().await;

    // sync, at once and in the background
    let objects = json!([
        { "id": "hq", "object_type": "ou", "title": "总部" },
        { "id": "dev", "object_type": "ou", "title": "研发部", "parent": "hq" },
        { "id": "wang", "object_type": "person", "title": "王芳", "parent": "hq" },
        { "id": "zhang", "object_type": "person", "title": "张三", "parent": "dev", "email": "zhang@example.com", "xmpp_username": "zhang@chat" },
    ]);
    assert_eq!(
        org.ask_with(IMPORT, json!({ "input": { "document": objects } })).await["importJson"]["report"]["created"],
        4
    );
    let later =
        json!({ "input": { "document": [{ "id": "li", "object_type": "person", "title": "李四", "parent": "dev" }] } });
    let started = org.ask_with("mutation($input: ImportJsonInput!) { startImport(input: $input) { id } }", later).await;
    org.session.finished_job(started["startImport"]["id"].as_str().unwrap()).await.unwrap();
    let job = org
        .ask_with(
            "query($id: ID!) { job(id: $id) { state revision report { created } } }",
            started["startImport"].clone(),
        )
        .await;
    assert_eq!(job["job"], json!({ "state": "SUCCEEDED", "revision": 2, "report": { "created": 1 } }));

    // groups, jobs, licences and clients; add_group_members, add_relation
    org.write(
        r#"apply(changes: [
        { createGroup: { id: "leads", name: "主管", kind: JOB, unit: "dev" } }
        { createGroup: { id: "docs", name: "文档许可", kind: LICENSE, service: "docs", unit: "hq" } }
        { createPerson: { id: "guest", name: "客户", external: true } }
        { setSite: { id: "portal", title: "门户", url: "https://portal.example" } }
    ])"#,
    )
    .await;
    org.write(r#"addToGroup(input: {group: "leads", entries: [{person: "zhang"}, {person: "li"}]})"#).await;
    org.write(r#"addToGroup(input: {group: "docs", entries: [{group: "leads"}]})"#).await;
    org.write(
        r#"addRelations(input: {person: "zhang", superiors: ["wang"], subordinates: ["li"], colleagues: ["guest"]})"#,
    )
    .await;

    // get_objects_info, getPrincipalInfo, listPrincipalInfo
    let found = org.ask(r#"{ nodes(keys: ["person:zhang", "ou:dev", "groups.tree.hq", "groups.jobs.leads", "clients.guest"]) { key attributes } }"#).await;
    assert_eq!(column(&found["nodes"], "key"), ["person:zhang", "unit:dev", "unit:hq", "group:leads", "person:guest"]);
    assert_eq!(found["nodes"][0]["attributes"]["xmpp_username"], "zhang@chat");

    // list_groups_members, listGroupMembers, get_ou_detail, listOrgStructure, search, listInstances
    let data = org
        .ask(
            r#"{
        group(id: "docs") { members { nodes { id } } deep: members(deep: true) { nodes { id } } }
        unit(id: "hq") { children { nodes { id } } groups { nodes { id } } members { nodes { id } } }
        organizations { nodes { descendants { nodes { groups(kind: JOB) { nodes { id } } } } } }
        search(text: "zhangsan", under: "hq", types: [PERSON]) { nodes { id } }
        sites { id url }
    }"#,
        )
        .await;
    assert_eq!((ids(&data["group"]["members"]), ids(&data["group"]["deep"])), (vec![], vec!["zhang", "li"]));
    assert_eq!(["children", "groups", "members"].map(|list| ids(&data["unit"][list])), [["dev"], ["docs"], ["wang"]]);
    assert_eq!(ids(&data["organizations"]["nodes"][0]["descendants"]["nodes"][0]["groups"]), ["leads"]);
    assert_eq!((ids(&data["search"]), ids(&data["sites"])), (vec!["zhang"], vec!["portal"]));

    // list_person_ougroups, listFlatUserGroups, list_relations, lookupReviewer
    let data = org.ask(r#"{
        person(id: "zhang") { flatGroups { id } licensedServices principals superiors { id } subordinates { nodes { id } } colleagues { id } }
        review(person: "li", step: "lead", rules: [{step: "lead", covers: [{unit: "dev"}], reviewers: [{group: "leads"}]}]) { outcome reviewers { person { id } } }
    }"#).await;
    let person = &data["person"];
    assert_eq!(
        (sorted(ids(&person["flatGroups"])), &person["licensedServices"]),
        (vec!["dev", "docs", "hq", "leads"], &json!(["docs"]))
    );
    assert_eq!(person["principals"].as_array().unwrap()[..3], ["anyone", "authenticated", "person:zhang"]);
    assert_eq!(
        ["superiors", "subordinates", "colleagues"].map(|list| ids(&person[list])),
        [["wang"], ["li"], ["guest"]]
    );
    assert_eq!(data["review"], json!({ "outcome": "FOUND", "reviewers": [{ "person": { "id": "zhang" } }] }));

    // remove_relation, remove_group_members, remove_objects
    let data = org.ask(r#"mutation {
        removeRelations(input: {person: "zhang", colleagues: ["guest"]}) { person { colleagues { id } } }
        removeFromGroup(input: {group: "leads", entries: [{person: "li"}]}) { group { memberCount } }
        apply(changes: [{removePerson: {id: "li"}}, {removeGroup: {id: "docs"}}, {removeUnit: {id: "dev", recursive: true}}]) {
            directory { nodes(keys: ["users.li", "groups.license.docs", "ou:dev"]) { id } } }
    }"#).await;
    assert_eq!(
        (&data["removeRelations"]["person"]["colleagues"], &data["removeFromGroup"]["group"]["memberCount"]),
        (&json!([]), &json!(1))
    );
    assert_eq!(data["apply"]["directory"]["nodes"], json!([null, null, null]));

    // set_ldap_config, get_ldap_config
    org.ask(r#"mutation { setSource(input: {id: "ldap", enabled: false, provider: {ldap: {url: "ldap://127.0.0.1:1", bindDn: "cn=a", password: "p", baseDn: "o=b"}}}) { id } }"#).await;
    let sources = org.ask("{ sources { id kind address enabled } }").await;
    assert_eq!(
        sources["sources"],
        json!([{ "id": "ldap", "kind": "LDAP", "address": "ldap://127.0.0.1:1", "enabled": false }])
    );
}

#[tokio::test]
async fn workplus() {
    let org = Caller::empty().await;

    // 6: add, by parent id and by path
    org.write(r#"createUnit(input: {id: "1", name: "集团", code: "GRP"})"#).await;
    org.write(r#"createUnit(input: {id: "2", name: "华东公司", kind: COMPANY, parent: "1", externalId: "S-2"})"#).await;
    org.write(r#"createUnit(input: {id: "3", name: "财务部", parentPath: ["集团", "华东公司"]})"#).await;
    org.write(r#"createPerson(input: {id: "zhang", name: "张三", unit: "3", jobTitle: "会计"})"#).await;

    // 1, 4, 5: the organisation, a node, and a node by its serial number
    let data = org
        .ask(r#"{ unitByCode(code: "GRP") { id } unit(id: "3") { id } unitByExternalId(externalId: "S-2") { id } }"#)
        .await;
    assert_eq!(data, json!({ "unitByCode": { "id": "1" }, "unit": { "id": "3" }, "unitByExternalId": { "id": "2" } }));

    // 3: the view, with counts and positions
    let data = org
        .ask(
            r#"{ unit(id: "2") { memberCount all: memberCount(deep: true) children { nodes { namePath company { id }
        members { nodes { pinyin memberships { jobTitle primary } } } } } } }"#,
        )
        .await;
    let member = json!({ "pinyin": "zhangsan", "memberships": [{ "jobTitle": "会计", "primary": true }] });
    let child = json!({ "namePath": ["集团", "华东公司", "财务部"], "company": { "id": "2" }, "members": { "nodes": [member] } });
    assert_eq!(data["unit"], json!({ "memberCount": 0, "all": 1, "children": { "nodes": [child] } }));

    // 9: import, with a failure for one path
    let paths = json!([{ "name": "法务部", "type": "DEPT", "parent_path": "集团" }, { "name": "", "type": "DEPT", "parent_path": "集团" }]);
    let report = org.ask_with(IMPORT, json!({ "input": { "document": paths, "skipProblems": true } })).await["importJson"]["report"].take();
    assert_eq!(report["created"], 1);
    assert!(matches!(column(&report["problems"], "location")[..], [only] if only.starts_with("$[1]")), "{report}");

    // 7: change and move. 2: the paged list, by keyword and by time
    let changed = org.ask(r#"mutation { apply(changes: [{updateUnit: {id: "3", name: "财务中心"}}, {moveUnit: {id: "3", parent: "1"}}]) { commit { time } } }"#).await;
    let query = r#"query($time: DateTime) { byText: units(filter: {under: "1", text: "务"}, offset: 1) { totalCount nodes { name } }
        byTime: units(filter: {text: "务", updatedSince: $time}) { nodes { id } } }"#;
    let data = org.ask_with(query, changed["apply"]["commit"].clone()).await;
    assert_eq!(
        (&data["byText"], ids(&data["byTime"])),
        (&json!({ "totalCount": 2, "nodes": [{ "name": "法务部" }] }), vec!["3"])
    );

    // 8: delete. 10, 11: the tree and the full list
    org.refuse(r#"mutation { removeUnit(input: {id: "3"}) { revision } }"#, Value::Null, "NOT_EMPTY", "3").await;
    org.write(r#"removeUnit(input: {id: "2"})"#).await;
    let data = org.ask(r#"{ unit(id: "1") { descendants { nodes { name } } } }"#).await;
    assert_eq!(column(&data["unit"]["descendants"], "name"), ["财务中心", "法务部"]);
}

#[tokio::test]
async fn easemob() {
    let org = Caller::empty().await;

    // create a department; change one, creating it if it is absent
    org.write(r#"createUnit(input: {id: "root", name: "Shop", attributes: {floor: 1}})"#).await;
    for (name, counts) in [("Support", [1, 0]), ("Care", [0, 1])] {
        let report = org
            .ask_with(IMPORT, json!({ "input": { "document": { "id": "care", "name": name }, "under": "root" } }))
            .await;
        assert_eq!(["created", "updated"].map(|count| report["importJson"]["report"][count].as_u64().unwrap()), counts);
    }

    // get one, and list them
    let data = org.ask(r#"{ unit(id: "care") { name ancestors { id } } units { nodes { id } } }"#).await;
    assert_eq!(
        (&data["unit"], ids(&data["units"])),
        (&json!({ "name": "Care", "ancestors": [{ "id": "root" }] }), vec!["root", "care"])
    );

    // set a user's department; a push follows the members
    org.write(r#"createPerson(input: {id: "kim", name: "Kim", unit: "root"})"#).await;
    org.write(r#"publishNotice(input: {to: {unit: "care"}, payload: "before"})"#).await;
    let moved = org.ask(r#"mutation { moveMembers(input: {from: "root", to: "care", people: ["kim"]}) { unit { members { nodes { id } } } } }"#).await;
    assert_eq!(ids(&moved["moveMembers"]["unit"]["members"]), ["kim"]);
    org.write(r#"publishNotice(input: {to: {unit: "care"}, payload: "after"})"#).await;
    assert_eq!(
        org.watch(r#"subscription { notices(person: "kim", after: 0) { payload } }"#).next().await["payload"],
        "after"
    );

    // delete one
    org.write(r#"removeUnit(input: {id: "care", recursive: true})"#).await;
    assert_eq!(
        org.ask(r#"{ unit(id: "care") { id } person(id: "kim") { primaryUnit { id } } }"#).await,
        json!({ "unit": null, "person": { "primaryUnit": null } })
    );
}

#[tokio::test]
async fn authing() {
    let org = Caller::empty().await;

    // Create, AddNode, UpdateNode, MoveNode, ImportByJson
    org.write(r#"createUnit(input: {id: "a", name: "Alpha", code: "alpha"})"#).await;
    org.write(r#"createUnit(input: {id: "ops", name: "Ops", code: "ops", parent: "a"})"#).await;
    org.write(r#"createUnit(input: {id: "net", name: "Net", parent: "a"})"#).await;
    org.write(r#"updateUnit(input: {id: "net", name: "Networks", translations: [{locale: "zh", name: "网络"}]})"#)
        .await;
    org.write(r#"moveUnit(input: {id: "net", parent: "ops"})"#).await;
    let file = json!({ "filetype": "json", "file": { "name": "Beta", "children": [{ "name": "Low", "order": 1 }, { "name": "High", "order": 9 }] } });
    assert_eq!(
        org.ask_with(IMPORT, json!({ "input": { "document": file } })).await["importJson"]["report"]["created"],
        3
    );

    // List, FindById, RootNode, IsRootNode, FindNodeById, ListChildren, SearchNodes
    let data = org.ask(r#"{ organizations(sort: CREATED_DESC) { nodes { name children { nodes { name } } } }
        unit(id: "net") { isRoot depth organization { id isRoot } } search(text: "网络", types: [UNIT]) { nodes { id } } }"#).await;
    assert_eq!(column(&data["organizations"], "name"), ["Beta", "Alpha"]);
    assert_eq!(column(&data["organizations"]["nodes"][0]["children"], "name"), ["High", "Low"]);
    assert_eq!(data["unit"], json!({ "isRoot": false, "depth": 2, "organization": { "id": "a", "isRoot": true } }));
    assert_eq!(ids(&data["search"]), ["net"]);

    // AddMembers, SetMainDepartment, MoveMembers, RemoveMembers, ListMembers
    org.write(r#"apply(changes: [{createPerson: {id: "u1", name: "Uma", unit: "a"}}, {createPerson: {id: "u2", name: "Udo", unit: "a"}}])"#).await;
    org.write(r#"addMembers(input: {unit: "ops", people: ["u1", "u2"]})"#).await;
    org.write(r#"setPrimaryUnit(input: {person: "u1", unit: "ops"})"#).await;
    org.write(r#"moveMembers(input: {from: "ops", to: "net", people: ["u1"]})"#).await;
    org.write(r#"removeMembers(input: {unit: "a", people: ["u2"]})"#).await;
    let data = org.ask(r#"{ unit(id: "ops") { members { nodes { id } } } people(filter: {in: {unit: "ops"}}, sort: CREATED_DESC) { nodes { id primaryUnit { id } } } }"#).await;
    assert_eq!(ids(&data["unit"]["members"]), ["u2"]);
    assert_eq!(
        data["people"]["nodes"],
        json!([{ "id": "u2", "primaryUnit": { "id": "ops" } }, { "id": "u1", "primaryUnit": { "id": "net" } }])
    );

    // ListAuthorizedResourcesByNodeId, ListAuthorizedResourcesByNodeCode
    org.write(
        r#"grant(input: {to: {unit: "a"}, namespace: "shop", resource: "orders", type: MENU, actions: ["open"]})"#,
    )
    .await;
    let data = org.ask(r#"{ unit(id: "net") { resources(type: DATA) { code } } unitByCode(organization: "a", code: "ops") { resources(namespace: "shop") { code type actions } } }"#).await;
    assert_eq!(
        (&data["unit"]["resources"], &data["unitByCode"]["resources"]),
        (&json!([]), &json!([{ "code": "orders", "type": "MENU", "actions": ["open"] }]))
    );

    // ExportAll, ExportByOrgId
    let exported = org.ask(r#"{ all: export one: export(unit: "a") }"#).await;
    for (part, roots) in [("all", vec!["Alpha", "Beta"]), ("one", vec!["Alpha"])] {
        let copy = Caller::empty().await;
        copy.ask_with(IMPORT, json!({ "input": { "document": exported[part] } })).await;
        assert_eq!(column(&copy.ask("{ organizations { nodes { name } } }").await["organizations"], "name"), roots);
    }

    // StartSync, from an address where nothing listens
    let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let source = json!({ "id": "ad", "provider": { "ldap": { "url": format!("ldap://{closed}"), "bindDn": "cn=a", "password": "p", "baseDn": "o=b" } } });
    let started = org.ask_with(r#"mutation($source: SourceInput!) { setSource(input: $source) { id } startSync(source: "ad") { id kind } }"#, json!({ "source": source })).await;
    org.session.finished_job(started["startSync"]["id"].as_str().unwrap()).await.unwrap();
    let job = org.ask(r#"{ source(id: "ad") { lastJob { kind state revision } } }"#).await;
    assert_eq!(job["source"]["lastJob"], json!({ "kind": "SYNC", "state": "FAILED", "revision": null }));

    // DeleteNode, DeleteById
    org.write(r#"removeUnit(input: {id: "net", recursive: true})"#).await;
    org.write(r#"removeUnit(input: {id: "a", recursive: true})"#).await;
    assert_eq!(column(&org.ask("{ organizations { nodes { name } } }").await["organizations"], "name"), ["Beta"]);
}
