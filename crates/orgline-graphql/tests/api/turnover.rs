//! Headcount, joiners and leavers, also of what is to come. The core's tests hold the past against a naive reading.

use crate::support::{
    random::{Random, seeds},
    *,
};
use std::collections::BTreeSet;

const TURNOVER: &str = "query($unit: ID, $times: [DateTime!]!) {
    turnover(unit: $unit, times: $times) { headcount joiners leavers } }";

fn new_year(year: i32) -> String {
    format!("{year}-01-01T00:00:00Z")
}

/// Each row as its headcount, joiners and leavers, and the codes of the warnings.
async fn turnover(caller: &Caller, unit: Option<&str>, years: &[i32]) -> (Vec<[u64; 3]>, Vec<String>) {
    let times = Vec::from_iter(years.iter().copied().map(new_year));
    let response = caller.respond(TURNOVER, json!({ "unit": unit, "times": times })).await;
    let row = |row: &Value| ["headcount", "joiners", "leavers"].map(|field| row[field].as_u64().unwrap());
    let rows = response["data"]["turnover"].as_array().unwrap_or_else(|| panic!("{response}"));
    let warnings = response["extensions"]["warnings"].as_array().into_iter().flatten();
    (rows.iter().map(row).collect(), warnings.map(|warning| warning["code"].as_str().unwrap().into()).collect())
}

async fn schedule(caller: &Caller, id: &str, year: i32) -> Value {
    let schedule = format!(r#"mutation {{ schedulePlan(id: "{id}", at: "{}") {{ id }} }}"#, new_year(year));
    caller.respond(&schedule, Value::Null).await
}

#[tokio::test]
async fn what_is_foreseen_is_what_then_happens() {
    let caller = Caller::company().await;
    caller.write(r#"addMembers(input: {unit: "web", people: ["lee"], until: "2028-06-01T00:00:00Z"})"#).await;
    caller.plan("hire", hires("h", 2, "web")).await;
    caller.plan("part", vec![json!({ "offboardPerson": { "id": "h0" } })]).await;
    caller.plan("draft", hires("d", 9, "web")).await;
    schedule(&caller, "hire", 2028).await;
    schedule(&caller, "part", 2029).await;

    let years = [2020, 2026, 2030];
    for year in [2025, 2031] {
        if year > 2025 {
            caller.go_to_year(year).await;
        }
        assert_eq!(turnover(&caller, None, &years).await, (vec![[0, 0, 0], [5, 5, 0], [6, 2, 1]], vec![]), "{year}");
        assert_eq!(turnover(&caller, Some("eng"), &years).await.0, [[0, 0, 0], [3, 3, 0], [3, 2, 2]], "{year}");
    }
}

#[tokio::test]
async fn a_plan_that_would_fail_counts_for_nothing_and_is_warned_of() {
    let caller = Caller::company().await;
    caller.plan("hire", [hires("h", 2, "web"), hires("l", 1, "legal")].concat()).await;
    schedule(&caller, "hire", 2028).await;
    caller.write(r#"removeUnit(input: {id: "legal", recursive: true})"#).await;
    let (rows, warnings) = turnover(&caller, Some("eng"), &[2026, 2030]).await;
    assert_eq!((rows, warnings), (vec![[2, 0, 0]; 2], vec!["PLAN_WOULD_FAIL".into()]));
}

#[tokio::test]
async fn mistakes_are_named() {
    let caller = Caller::company().await;
    assert_eq!(turnover(&caller, Some("nope"), &[2026]).await, (vec![[0, 0, 0]], vec!["UNKNOWN_UNIT".into()]));
    assert_eq!(turnover(&caller, None, &[]).await, (vec![], vec![]));
    caller.refuse(TURNOVER, json!({ "times": [new_year(2026), new_year(2025)] }), "INVALID", "must ascend").await;
    let times = Vec::from_iter((2000..2201).map(new_year));
    caller.refuse(TURNOVER, json!({ "times": times }), "LIMIT", "200").await;
    caller.ask_with(TURNOVER, json!({ "times": times[1..] })).await;
}

#[tokio::test]
async fn the_future_agrees_with_the_directory_as_it_will_be() {
    let mut changes = 0;
    for seed in seeds(6) {
        let mut random = Random::new(seed);
        let caller = random.directory().await;
        // The random links end in 2031 and 2032. Plans share instants with them, and with each other.
        for n in 0..90 {
            let change = random.any_change();
            // This reading goes by ids, so it cannot follow a merge, or an id that passes to someone else.
            if change.get("mergePeople").is_none() && change.get("removePerson").is_none() {
                caller.plan(&format!("p{n}"), vec![change]).await;
                schedule(&caller, &format!("p{n}"), 2027 + n / 12).await;
            }
        }
        for unit in [None, Some("u0"), Some("u1")] {
            let filter = unit.map_or(String::new(), |unit| format!(r#"(filter: {{in: {{unit: "{unit}"}}}})"#));
            let (mut expected, mut before) = (Vec::new(), None);
            let years = Vec::from_iter(2026..2036);
            for &year in &years {
                let query =
                    format!(r#"{{ asOf(effective: "{}") {{ people{filter} {{ nodes {{ id }} }} }} }}"#, new_year(year));
                let people = caller.respond(&query, Value::Null).await["data"]["asOf"]["people"].take();
                let now: BTreeSet<String> =
                    if people.is_null() { [].into() } else { ids(&people).into_iter().map(String::from).collect() };
                let then = before.replace(now.clone()).unwrap_or_else(|| now.clone());
                expected
                    .push([now.len(), now.difference(&then).count(), then.difference(&now).count()].map(|n| n as u64));
            }
            changes += expected.iter().map(|row| row[1] + row[2]).sum::<u64>();
            assert_eq!(turnover(&caller, unit, &years).await.0, expected, "seed {seed}, in {unit:?}");
        }
    }
    assert!(changes > 30, "{changes}");
}
