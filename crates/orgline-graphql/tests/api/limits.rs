//! Each limit gives a LIMIT error that names it, within a cap on processor time and memory.

use crate::support::{APPLY, Caller, Value, hires, json};
use orgline_graphql::{Api, Limits, Request};
use std::{process::Command, time::Duration};

const CAPPED: &str = "ORGLINE_TEST_CAPPED";

/// Runs a test again in a process of its own, which the system ends past 60 s of processor time or 1 GiB of data.
fn capped(name: &str, test: impl Future<Output = ()>) {
    if cfg!(not(target_os = "linux")) || std::env::var_os(CAPPED).is_some() {
        return tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(test);
    }
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -t 60 && ulimit -d 1048576 && exec "$@""#, "sh"]).env(CAPPED, "1");
    let run =
        shell.arg(std::env::current_exe().unwrap()).args(["--exact", &format!("limits::{name}")]).output().unwrap();
    let printed = String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).into_owned();
    assert!(run.status.success() && printed.contains("1 passed"), "{}: {printed}", run.status);
}

macro_rules! capped {
    ($(async fn $name:ident() $body:block)+) => {$(
        #[test]
        fn $name() {
            capped(stringify!($name), async $body);
        }
    )+};
}

fn repeated(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

/// Checks that the request is refused before it runs.
async fn not_admitted(query: &str, variables: Value, limit: &str) {
    let response = Caller::empty().await.refuse(query, variables, "LIMIT", limit).await;
    assert_eq!(response.get("data"), None);
}

async fn with_limits(set: impl FnOnce(&mut Limits)) -> Caller {
    let (mut caller, mut limits) = (Caller::company().await, Limits::default());
    set(&mut limits);
    caller.api = Api::new(limits);
    caller
}

/// `levels` of people, their units and those units' people.
fn nested_lists(levels: usize) -> String {
    let level = "members(first: 10000) { nodes { flatGroups { ... on Unit { ";
    format!(r#"unit(id: "web") {{ {} id {} }}"#, level.repeat(levels), "} } } } ".repeat(levels))
}

capped! {
    async fn the_size_of_a_document() {
        let padded = |bytes: usize| format!("{{ revision }}{}", " ".repeat(bytes - 12));
        assert_eq!(Caller::empty().await.ask(&padded(256 * 1024)).await["revision"], 0);
        not_admitted(&padded(256 * 1024 + 1), Value::Null, "262144").await;
    }

    async fn the_nesting_of_selections_values_and_types() {
        let roots = |depth: usize| format!(r#"{{ unit(id: "web") {{ {} id {} }} }}"#, "organization { ".repeat(depth - 2), "}".repeat(depth - 2));
        let caller = Caller::company().await;
        assert_eq!(caller.ask(&roots(64)).await.pointer(&format!("/unit{}/id", "/organization".repeat(62))), Some(&json!("acme")));
        let (lists, level) = ("members { nodes { memberships { unit { ".repeat(15), "/members/nodes/0/memberships/0/unit");
        let data = caller.ask(&format!(r#"{{ unit(id: "web") {{ {lists} id {} }} }}"#, "}".repeat(60))).await;
        assert_eq!(data.pointer(&format!("/unit{}/id", level.repeat(15))), Some(&json!("web")));
        let deep = 100_000;
        let chain = repeated(5_000, |n| format!("fragment F{n} on Query {{ ...F{} }} ", n + 1));
        for query in [
            roots(65),
            format!("{{ nodes(keys: {}{}) {{ id }} }}", "[".repeat(deep), "]".repeat(deep)),
            format!("{{ units(filter: {}) {{ totalCount }} }}", "{a:".repeat(deep / 2)),
            format!("query($a: {}ID{}) {{ revision }}", "[".repeat(deep), "]".repeat(deep)),
            format!("{{ ...F0 }} {chain} fragment F5000 on Query {{ revision }}"),
        ] {
            not_admitted(&query, Value::Null, "limit of 64").await;
        }
    }

    async fn no_setting_lets_nesting_overflow_the_stack() {
        let caller = with_limits(|limits| limits.nesting = usize::MAX).await;
        let query = |depth| format!(r#"mutation {{ createUnit(input: {{name: "A", attributes: {}1{}}}) {{ revision }} }}"#, "{a:".repeat(depth), "}".repeat(depth));
        caller.ask(&query(60)).await;
        assert!(caller.respond(&query(125), Value::Null).await.get("data").is_some());
        caller.refuse(&query(50_000), Value::Null, "LIMIT", "limit of 128").await;
        let selections = format!(r#"{{ unit(id: "web") {{ {} id {} }} }}"#, "organization { ".repeat(100), "}".repeat(100));
        caller.refuse(&selections, Value::Null, "LIMIT", "limit").await;
    }

    async fn the_nesting_of_variables() {
        let query = r#"mutation($a: JSON) { createUnit(input: {name: "A", attributes: $a}) { revision } }"#;
        not_admitted(query, (0..66).fold(json!(1), |inner, _| json!({ "a": inner })), "limit of 64").await;
        let body = format!(r#"{{"query": "{{ revision }}", "variables": {{"a": {}"#, "[".repeat(1_000_000));
        assert_eq!(Request::from_json(body.as_bytes()).unwrap_err().code(), Some(orgline_core::Code::Limit));
    }

    async fn fragments_that_fan_out() {
        let doubling = repeated(40, |n| format!("fragment F{n} on Query {{ ...F{0} ...F{0} }} ", n + 1));
        let fragments = format!("{doubling} fragment F40 on Query {{ revision }}");
        not_admitted(&format!("{{ ...F0 }} {fragments}"), Value::Null, "20000 fields").await;
        Caller::empty().await.refuse(&format!("{{ revision }} {fragments}"), Value::Null, "INVALID", "never used").await;
    }

    async fn interfaces_that_fan_out() {
        let level = "resources { via { ... on Unit { id } ";
        let query = format!(r#"{{ unit(id: "eng") {{ {} id {} }} }}"#, level.repeat(25), "} } ".repeat(25));
        not_admitted(&query, Value::Null, "20000 fields").await;
    }

    async fn fields_aliases_directives_and_variables() {
        not_admitted(&format!("{{ {} }}", "revision ".repeat(20_001)), Value::Null, "20000 fields").await;
        not_admitted(&format!("{{ {} }}", repeated(2_001, |n| format!("a{n}: revision "))), Value::Null, "2000 aliases").await;
        not_admitted(&format!("{{ revision {} }}", "@a ".repeat(50_000)), Value::Null, "2000 directives").await;
        not_admitted(&format!("query({}) {{ revision }}", repeated(2_001, |n| format!("$a{n}: ID "))), Value::Null, "2000 variables").await;
        assert_eq!(Caller::empty().await.ask(&format!("{{ {} }}", "revision ".repeat(20_000))).await, json!({ "revision": 0 }));
    }

    async fn a_long_argument_in_a_fragment_that_is_spread_often() {
        let query = format!(r#"{{ {} }} fragment F on Query {{ unit(id: "{}") {{ id }} }}"#, "...F ".repeat(5_000), "x".repeat(200_000));
        not_admitted(&query, Value::Null, "bytes of arguments").await;
    }

    async fn the_objects_of_nested_lists() {
        let caller = Caller::company().await;
        caller.apply(hires("n", 300, "web")).await;
        let response = caller.refuse(&format!("{{ {} }}", nested_lists(6)), Value::Null, "LIMIT", "500000 objects").await;
        assert_eq!((&response["data"], response["errors"].as_array().unwrap().len()), (&Value::Null, 1));
    }

    async fn the_objects_and_bytes_of_introspection() {
        let caller = Caller::empty().await;
        let nested = |leaf: &str| {
            let level = format!("{leaf} fields {{ type {{ ofType {{ ");
            format!("{{ __schema {{ types {{ {} name {} }} }} }}", level.repeat(20), "} } } ".repeat(20))
        };
        caller.refuse(&nested("description"), Value::Null, "LIMIT", "500000 objects").await;
        caller.refuse(&nested(&format!("{}: name", "a".repeat(10_000))), Value::Null, "LIMIT", "134217728 bytes").await;
    }

    async fn the_bytes_of_errors() {
        let caller = Caller::company().await;
        caller.apply(hires("n", 2_000, "web")).await;
        let failing = "primaryUnit { children(first: -1) { totalCount } }";
        let query = format!("{{ {}: people(first: 10000) {{ nodes {{ {failing} }} }} }}", "a".repeat(200_000));
        caller.refuse(&query, Value::Null, "LIMIT", "134217728 bytes").await;
    }

    async fn the_bytes_of_an_answer() {
        let mut caller = Caller::company().await;
        caller.apply(vec![json!({ "updateUnit": { "id": "acme", "attributes": { "long": "x".repeat(60_000) } } })]).await;
        let aliases = repeated(1_000, |n| format!("a{n}: attributes "));
        let query = format!("{{ nodes(keys: [{}]) {{ {aliases} }} }}", r#""unit:acme" "#.repeat(100));
        caller.api = with_limits(|limits| limits.answer_bytes = 4 << 20).await.api;
        caller.refuse(&query, Value::Null, "LIMIT", "4194304 bytes").await;
    }

    async fn the_time_of_an_answer() {
        let mut caller = Caller::company().await;
        caller.apply(hires("n", 300, "web")).await;
        let endless = |limits: &mut Limits| (limits.objects, limits.answer_bytes, limits.time) = (usize::MAX, usize::MAX, Duration::from_millis(50));
        caller.api = with_limits(endless).await.api;
        caller.refuse(&format!("{{ {} }}", nested_lists(6)), Value::Null, "LIMIT", "50ms").await;
    }

    async fn the_items_of_a_page() {
        let caller = Caller::company().await;
        assert_eq!(caller.ask("{ people(first: 10000) { totalCount } }").await["people"]["totalCount"], 5);
        for field in ["people(first: 10001) { totalCount }", "history(first: 10001) { totalCount }", "commit(revision: 1) { events(first: 10001) { summary } }"] {
            caller.refuse(&format!("{{ {field} }}"), Value::Null, "LIMIT", "10000").await;
        }
        let keys = json!({ "keys": vec!["unit:acme"; 10_001] });
        caller.refuse("query($keys: [String!]!) { nodes(keys: $keys) { id } }", keys, "LIMIT", "10000").await;
    }

    async fn the_changes_of_a_batch() {
        let changes = vec![json!({ "removeSite": { "id": "a" } }); 100_001];
        Caller::empty().await.refuse(APPLY, json!({ "changes": changes }), "LIMIT", "100").await;
    }

    async fn the_sizes_of_ids_names_and_attributes() {
        let caller = Caller::empty().await;
        let long = |bytes| "x".repeat(bytes);
        for input in [json!({ "id": long(257), "name": "A" }), json!({ "name": long(1025) }), json!({ "name": "A", "attributes": { "a": long(65_537) } })] {
            caller.refuse(APPLY, json!({ "changes": [{ "createUnit": input }] }), "LIMIT", "limit").await;
        }
        caller.apply(vec![json!({ "createUnit": { "id": long(256), "name": long(1024) } })]).await;
    }

    async fn the_depth_of_trees_groups_and_reporting_lines() {
        let caller = Caller::empty().await;
        let ids = || (1..300).map(|n| (n.to_string(), (n - 1).to_string()));
        let start = [json!({ "createUnit": { "id": "0", "name": "A" } }), json!({ "createGroup": { "id": "0", "name": "A" } }), json!({ "createPerson": { "id": "0", "name": "A" } })];
        caller.apply(start.into()).await;
        let chains: [Vec<Value>; 3] = [
            ids().map(|(id, above)| json!({ "createUnit": { "id": id, "name": "A", "parent": above } })).collect(),
            ids().flat_map(|(id, above)| [json!({ "createGroup": { "id": id, "name": "A" } }), json!({ "addToGroup": { "group": above, "entries": [{ "group": id }] } })]).collect(),
            ids().flat_map(|(id, above)| [json!({ "createPerson": { "id": id, "name": "A" } }), json!({ "addRelations": { "person": id, "superiors": [above] } })]).collect(),
        ];
        for changes in chains {
            caller.refuse(APPLY, json!({ "changes": changes }), "LIMIT", "256").await;
        }
        assert_eq!(caller.revision(), 1);
    }

    async fn a_heavy_query_does_not_hold_up_light_ones_on_one_worker() {
        let mut caller = Caller::company().await;
        caller.apply(hires("n", 300, "web")).await;
        caller.api = with_limits(|limits| (limits.objects, limits.time) = (usize::MAX, Duration::from_secs(3600))).await.api;
        let heavy = caller.clone();
        let heavy = tokio::spawn(async move { heavy.respond(&format!("{{ {} }}", nested_lists(6)), Value::Null).await });
        for _ in 0..20 {
            tokio::task::yield_now().await;
            assert_eq!(caller.ask(r#"{ person(id: "bob") { name } }"#).await["person"]["name"], "Bob Baker");
        }
        assert!(!heavy.is_finished());
        heavy.abort();
    }

    async fn a_commit_is_reported_even_if_its_result_is_over_a_limit() {
        let caller = with_limits(|limits| limits.objects = 5).await;
        let query = r#"mutation { removeSite(input: {id: "wiki"}) { revision directory { units { nodes { id } } } } }"#;
        let response = caller.refuse(query, Value::Null, "LIMIT", "was committed").await;
        assert_eq!((&response["errors"][0]["extensions"]["revision"], caller.revision()), (&json!(2), 2));
    }
}
