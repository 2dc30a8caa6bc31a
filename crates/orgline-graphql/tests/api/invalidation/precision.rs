//! What small changes leave alone, and what large ones collapse to.

use super::census::{MESSAGE, named_by, parsed};
use crate::support::{Caller, Value, hires, sorted};

/// What one write made stale.
struct Stale(Vec<Value>);

async fn stale_after(caller: &Caller, write: impl Future<Output = ()>) -> Stale {
    let after = caller.revision();
    write.await;
    let mut feed = caller.watch(&format!("subscription {{ invalidations(after: {after}) {MESSAGE} }}"));
    Stale(feed.next().await["stale"].as_array().unwrap().clone())
}

async fn stale_in_company(field: &str) -> Stale {
    let caller = Caller::company().await;
    stale_after(&caller, caller.write(field)).await
}

impl Stale {
    /// Without what is stale only in an order that has to be asked for.
    fn in_the_usual_order(mut self) -> Stale {
        let is_a_sort = |named: &Value| named.as_str().unwrap().starts_with("sort:");
        self.0.retain(|entry| !entry["only"].as_array().is_some_and(|only| only.iter().all(is_a_sort)));
        self
    }

    /// `*` stands for the whole type.
    fn ids(&self, typename: &str) -> Vec<&str> {
        let entries = self.0.iter().filter(|entry| entry["typename"] == typename);
        let mut ids = sorted(entries.map(|entry| entry["id"].as_str().unwrap_or("*")).collect());
        ids.dedup();
        ids
    }

    /// Whether that call is stale: a root field, or one of an object as in `Unit web members(deep: true)`.
    fn hits(&self, call: &str) -> bool {
        let (place, arguments) = call.trim_end_matches(')').split_once('(').unwrap_or((call, ""));
        let (object, field) = match place.split(' ').collect::<Vec<_>>()[..] {
            [typename, id, field] => ((typename.into(), Some(id.into())), field),
            _ => (("Query".into(), None), place),
        };
        named_by(&self.0.clone().into(), &object, field, &parsed(arguments)).is_some()
    }

    fn fields(&self, typename: &str, id: Option<&str>) -> Vec<&str> {
        let entries = self.0.iter().filter(|entry| entry["typename"] == typename && entry["id"].as_str() == id);
        sorted(
            entries
                .flat_map(|entry| entry["fields"].as_array().unwrap())
                .map(|field| field.as_str().unwrap())
                .collect(),
        )
    }

    fn names(&self, typename: &str, id: &str, field: &str) -> bool {
        self.fields(typename, Some(id)).contains(&field)
    }
}

#[tokio::test]
async fn a_rename_names_only_that_person_and_the_lists_that_it_may_reorder() {
    let stale = stale_in_company(r#"updatePerson(input: {id: "san", name: "李四"})"#).await;
    assert_eq!(stale.ids("Person"), ["ann", "bob", "san"]);
    assert_eq!(stale.fields("Person", Some("bob")), ["reports", "subordinates"]);
    assert_eq!(stale.ids("Unit"), ["acme", "eng", "web"]);
    assert_eq!(stale.ids("Group"), ["builders", "oncall", "responders"]);
    let stale = stale.in_the_usual_order();
    assert_eq!(stale.ids("Person"), ["san"]);
    assert_eq!(stale.fields("Person", Some("san")), ["initials", "name", "pinyin", "updatedAt"]);
    assert!(stale.ids("Unit").is_empty() && stale.ids("Group").is_empty());
    let roots = stale.fields("Query", None);
    assert!(
        roots.contains(&"search")
            && !roots.iter().any(|root| ["person", "unit", "organizations", "sites"].contains(root))
    );
}

#[tokio::test]
async fn an_edit_stales_just_the_lists_whose_people_or_order_it_can_change() {
    // Each call, with the edits that make it stale. `only` has no word for "without a sort", so `order` stales every order.
    let calls = [
        ("people", "order"),
        ("people(sort: CREATED_DESC, last: 5)", "order"),
        ("people(sort: NAME)", "name order"),
        ("people(sort: NAME_DESC)", "name order"),
        (r#"people(filter: {in: {unit: "eng"}})"#, "order"),
        (r#"people(filter: {text: "a"})"#, "name email phone order"),
        (r#"people(filter: {location: "Oslo"})"#, "location order"),
        (r#"people(filter: {tag: "a"})"#, "tags order"),
        (r#"people(filter: {jobTitle: "Lead"})"#, "jobTitle order"),
        (r#"people(filter: {attributes: [{key: "desk", equals: 1}]})"#, "attributes order"),
        ("people(filter: {external: true})", "external order"),
        ("people(filter: {hasManager: true})", "order"),
        ("people(sort: UPDATED_DESC)", "*"),
        (r#"people(filter: {updatedSince: "2025-01-01T00:00:00Z"})"#, "*"),
        (r#"search(text: "a")"#, "name email phone"),
        (r#"search(text: "a", also: [TAGS])"#, "name email phone location tags jobTitle"),
        (r#"peopleWhoCan(namespace: "git", resource: "repos:1")"#, "order"),
        (r#"peopleWhoCan(namespace: "git", resource: "repos:1", sort: NAME)"#, "name order"),
        ("topManagers(sort: NAME)", ""),
        ("units(sort: UPDATED_ASC)", "jobTitle"),
        ("Unit web members", "order"),
        ("Unit web members(sort: NAME)", "name order"),
        ("Unit acme members", ""),
        ("Unit acme members(deep: true)", "order"),
        ("Unit acme members(deep: true, sort: UPDATED_ASC)", "*"),
        ("Unit sales members(deep: true, sort: UPDATED_ASC)", ""),
        ("Group oncall entries(sort: NAME)", "name order"),
        ("Group responders members(deep: true)", "order"),
        ("Group counsel members(deep: true, sort: NAME)", ""),
        ("Person bob reports", "order"),
        ("Person ann subordinates(deep: true, sort: NAME)", "name order"),
    ];
    let edits = [
        ("phone", r#""555 0100""#),
        ("avatar", r#""https://a.example/san.png""#),
        ("name", r#""李四""#),
        ("email", r#""san@example.com""#),
        ("location", r#""Oslo""#),
        ("tags", r#"["a"]"#),
        ("attributes", "{desk: 1}"),
        ("external", "true"),
        ("order", "3"),
        ("jobTitle", r#""Lead""#),
    ];
    let mut faults = Vec::new();
    for (field, value) in edits {
        let write = match field {
            "jobTitle" => format!(r#"addMembers(input: {{unit: "web", people: ["san"], jobTitle: {value}}})"#),
            _ => format!(r#"updatePerson(input: {{id: "san", {field}: {value}}})"#),
        };
        let stale = stale_in_company(&write).await;
        for (call, staled_by) in calls {
            let expected = staled_by == "*" || staled_by.split(' ').any(|edit| edit == field);
            if stale.hits(call) != expected {
                faults.push(format!("after {field}, {call} is {}", if expected { "fresh" } else { "stale" }));
            }
        }
    }
    assert_eq!(faults, Vec::<String>::new());
}

#[tokio::test]
async fn an_empty_unit_or_group_that_comes_or_goes_stales_the_lists_narrowed_to_it() {
    let caller = Caller::company().await;
    for (write, lists) in [
        (r#"createUnit(input: {id: "new", name: "New"})"#, &["people", "groups", "units"][..]),
        (r#"removeUnit(input: {id: "new"})"#, &["people", "groups", "units"]),
        (r#"createGroup(input: {id: "new", name: "New"})"#, &["people"]),
        (r#"removeGroup(input: {id: "new"})"#, &["people"]),
    ] {
        let stale = stale_after(&caller, caller.write(write)).await;
        let named = stale.fields("Query", None);
        assert!(lists.iter().all(|list| named.contains(list)), "{write} names only {named:?}");
    }
}

#[tokio::test]
async fn moving_a_person_names_them_and_the_units_and_groups_that_depend_on_them() {
    let stale = stale_in_company(r#"moveMembers(input: {from: "web", to: "emea", people: ["san"]})"#).await;
    assert!(stale.hits("Person bob reports(sort: UPDATED_DESC)") && !stale.hits("Person bob reports(sort: NAME)"));
    let stale = stale.in_the_usual_order();
    assert_eq!(stale.ids("Person"), ["san"]);
    assert_eq!(stale.ids("Unit"), ["emea", "eng", "sales", "web"]);
    assert_eq!(stale.ids("Group"), ["builders"]);
    assert!(stale.names("Person", "san", "flatGroups") && stale.names("Person", "san", "can"));
    assert!(!stale.names("Person", "san", "name") && !stale.names("Unit", "eng", "children"));
}

#[tokio::test]
async fn adding_to_a_nested_group_stales_the_members_of_the_outer_one() {
    let stale = stale_in_company(r#"addToGroup(input: {group: "oncall", entries: [{person: "eve"}]})"#).await;
    let stale = stale.in_the_usual_order();
    assert_eq!(stale.ids("Group"), ["oncall", "responders"]);
    assert_eq!(stale.fields("Group", Some("responders")), ["memberCount", "members"]);
    assert_eq!(stale.ids("Person"), ["eve"]);
    assert!(stale.ids("Unit").is_empty());
}

#[tokio::test]
async fn moving_a_unit_stales_the_counts_above_it_and_none_in_another_branch() {
    let stale = stale_in_company(r#"moveUnit(input: {id: "web", parent: "emea"})"#).await.in_the_usual_order();
    for unit in ["eng", "emea", "sales"] {
        assert!(stale.names("Unit", unit, "memberCount"), "{unit}");
    }
    assert!(stale.names("Group", "builders", "memberCount") && stale.names("Unit", "web", "namePath"));
    assert!(!stale.ids("Unit").iter().any(|id| ["legal", "*"].contains(id)));
    assert_eq!(stale.ids("Group"), ["builders"]);
    assert_eq!(stale.ids("Person"), ["san"]);
}

#[tokio::test]
async fn a_look_up_that_gave_null_is_stale_once_it_finds_something() {
    let stale =
        stale_in_company(r#"createUnit(input: {id: "hr", name: "HR", parent: "acme", code: "HR", externalId: "x"})"#)
            .await;
    let roots = stale.fields("Query", None);
    for root in ["unit", "unitByCode", "unitByExternalId", "unitByPath", "nodes"] {
        assert!(roots.contains(&root), "{root}");
    }
    assert!(stale.ids("Person").is_empty());
}

#[tokio::test]
async fn disabling_a_manager_names_the_lines_that_now_pass_over_them() {
    let stale = stale_in_company(r#"updatePerson(input: {id: "bob", disabled: true})"#).await.in_the_usual_order();
    assert_eq!(stale.ids("Person"), ["ann", "bob", "san"]);
    assert_eq!(stale.fields("Person", Some("san")), ["manager"]);
    assert!(stale.names("Person", "ann", "reports") && stale.names("Person", "bob", "reports"));
}

#[tokio::test]
async fn a_login_and_an_address_each_stale_only_their_own_look_up() {
    for (field, expected) in [("login", [true, false]), ("email", [false, true]), ("mobile", [false, false])] {
        let stale = stale_in_company(&format!(r#"updatePerson(input: {{id: "eve", {field}: "new"}})"#)).await;
        let roots = stale.fields("Query", None);
        assert_eq!(["personByLogin", "personByEmail"].map(|root| roots.contains(&root)), expected, "{field}");
    }
}

#[tokio::test]
async fn a_huge_change_collapses_to_whole_types() {
    let caller = Caller::company().await;
    caller.apply(hires("n", 6_000, "web")).await;
    let stale = stale_after(&caller, caller.write(r#"moveUnit(input: {id: "web", parent: "emea"})"#)).await;
    assert_eq!(stale.ids("Person"), ["*"]);
}
