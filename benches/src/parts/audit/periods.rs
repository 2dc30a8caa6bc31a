//! Who held some access during the year of the million commits.
//!
//! Each period is asked five times, with the commits and the chain of each holder. The 200 handovers make 250 holders.

use super::{COMMITS, ask};
use crate::harness::*;
use orgline_core::{Command, Field, Fields, GroupKind, Input, NodeRef, ResourceType, Time, spell_time};
use orgline_engine::Session;
use serde_json::json;
use std::time::Instant;

const ROLE: usize = 50;
/// One holder of the role gives way to another after this many commits.
pub(super) const HANDOVER: usize = 5_000;

const ACCESS: &str = r#"query($resource: String!, $from: DateTime!, $first: Int!) {
    accessDuring(namespace: "erp", resource: $resource, action: "approve", from: {time: $from}, first: $first) {
        totalCount
        nodes { person { id name }
            periods { from to via { key } startedBy { revision actor } endedBy { revision actor } } } } }"#;

/// They are among those who move, some twenty times each.
fn holder(nth: usize) -> Vec<NodeRef> {
    vec![NodeRef::person((PEOPLE / 2 + 1 + nth * 10).to_string())]
}

/// Two roles of 50 people, of which only `payments` changes hands, and grants on a small unit and on the company.
pub(super) fn grants() -> Vec<Command> {
    let grant = |to, resource: &str| Command::Grant {
        to,
        namespace: "erp".into(),
        resource: format!("{resource}:*"),
        resource_type: ResourceType::Data,
        actions: vec!["approve".into()],
        inherit: true,
    };
    let role = |id: &str| {
        let fields = Fields::named(id).with(Field::Kind, Input::GroupKind(GroupKind::Role));
        let entries = (0..ROLE).flat_map(holder).collect();
        let create = Command::CreateGroup { id: Some(id.into()), unit: None, fields };
        [create, Command::AddToGroup { group: id.into(), entries }, grant(NodeRef::group(id), id)]
    };
    let on_units = [grant(NodeRef::unit("1000"), "orders"), grant(NodeRef::unit("0"), "leave")];
    ["payments", "ledger"].into_iter().flat_map(role).chain(on_units).collect()
}

pub(super) fn handover(nth: usize) -> Vec<Command> {
    let group = || String::from("payments");
    vec![
        Command::RemoveFromGroup { group: group(), entries: holder(nth) },
        Command::AddToGroup { group: group(), entries: holder(nth + ROLE) },
    ]
}

pub(super) async fn measure(session: &Session, year_starts: Time) -> Outcome {
    let mut role_millis = f64::NAN;
    for (work, resource, first, target) in [
        ("a role of 50 people that changed hands 200 times", "payments:1", 1000, true),
        ("a role of 50 people that never did", "ledger:1", 1000, true),
        ("a small unit, which people move through", "orders:1", 1000, false),
        ("the whole company, the first 100", "leave:1", 100, false),
    ] {
        let variables = json!({ "resource": resource, "from": spell_time(year_starts), "first": first });
        let (mut millis, mut people) = (Samples::default(), 0);
        for _ in 0..5 {
            let (data, micros) = ask(session, ACCESS, variables.clone()).await?;
            people = data["accessDuring"]["totalCount"].as_u64().unwrap_or(0);
            millis.0.push(micros / 1e3);
        }
        let [usual, worst] = [50, 100].map(|percent| millis.percentile(percent));
        let measured = format!("{} people in {} ms, at worst {}", figure(people as f64), figure(usual), figure(worst));
        let target = if target { Target::AtMost(worst, 50.0) } else { Target::None };
        row(&format!("a year's `accessDuring`: {work}"), &measured, target, " ms");
        if resource == "payments:1" {
            role_millis = usual;
            (people as usize == ROLE + COMMITS / HANDOVER).then_some(()).ok_or("a holder of the role was missed")?;
        }
    }

    let (view, start) = (session.view(), Instant::now());
    for then in (view.revision() - COMMITS as u64..=view.revision()).filter_map(|revision| view.at(revision)) {
        std::hint::black_box(then.people_who_can("erp", "payments:1", Some("approve")).to_vec());
    }
    let seconds = start.elapsed().as_secs_f64();
    let measured = format!("{} s, {} times as long", figure(seconds), figure(seconds * 1e3 / role_millis));
    row("the first of those, by asking the core at every revision", &measured, Target::None, "");
    Ok(())
}
