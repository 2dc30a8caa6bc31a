//! `orgline plan show`.

use super::{HEADING, print_warnings};
use crate::{
    client::{Client, Fields, Pages},
    commands::diff::{self, Of},
    failure::Result,
    moment,
    terminal::{Out, Tone},
};
use indicatif::HumanCount;
use serde_json::{Value, json};

/// The plan, with at most `limit` of its changes and of each part of its difference.
pub(super) async fn fetch(client: &Client, id: &str, limit: Option<usize>) -> Result<Value> {
    const CHANGES: &str = "query($id: ID!, $first: Int!, $offset: Int) {
        plan(id: $id) { changes(first: $first, offset: $offset) { summary input } } }";
    let document =
        format!("query($id: ID!) {{ plan(id: $id) {{ {HEADING} warnings {{ code message }} }} viewer {{ scopes }} }}");
    let mut data = client.ask(&document, json!({ "id": id })).await?;
    let mut plan = data["plan"].take();
    plan["changes"] =
        Pages::new(client, CHANGES, json!({ "id": id }), "/plan/changes").at_most(limit).all().await?.into();
    // What an applied plan changed is part of the past.
    if plan["state"] != "APPLIED" || data["viewer"].list("scopes").contains(&json!("AUDIT")) {
        plan["diff"] = diff::fetch(client, Of::Plan(id), limit).await?;
    }
    Ok(plan)
}

pub(super) fn print(out: &mut Out, plan: &Value) -> Result {
    out.part(Tone::Strong, plan.text("name"))?.part(Tone::Faint, format_args!(" [{}]", plan.text("id")))?.end()?;
    let (due, scheduler) = (moment::readable(&plan["scheduledAt"]), plan.text("scheduler"));
    let (tone, state) = match (plan.text("state"), plan["revision"].as_u64()) {
        ("SCHEDULED", _) => (Tone::Changed, format!("Scheduled for {due} by {scheduler}")),
        ("FAILED", _) => (Tone::Removed, format!("Failed at {due}, and changed nothing")),
        ("APPLIED", Some(revision)) => (Tone::Added, format!("Applied as revision {revision}")),
        ("APPLIED", None) => (Tone::Added, "Applied, with nothing left to change".into()),
        _ => (Tone::Plain, "A draft".into()),
    };
    out.part(tone, state)?.line(format_args!(
        ". Created by {} at {}.",
        plan.text("author"),
        moment::readable(&plan["createdAt"])
    ))?;

    out.end()?;
    let (count, changes) = (plan.number("changeCount"), plan.list("changes"));
    out.part(Tone::Strong, format_args!("Changes ({})", HumanCount(count)))?.end()?;
    for (index, change) in changes.iter().enumerate() {
        out.part(Tone::Faint, format_args!("  {index} "))?.line(change.text("summary"))?;
    }
    if let rest @ 1.. = count.saturating_sub(changes.len() as u64) {
        out.part(Tone::Faint, format_args!("  and {} more; --json lists all", HumanCount(rest)))?.end()?;
    }
    if !plan.list("problems").is_empty() || !plan.list("warnings").is_empty() {
        out.end()?;
    }
    for problem in plan.list("problems") {
        let place =
            Some(problem.text("location")).filter(|place| *place != "plan").map(|index| format!(" in change {index}"));
        out.part(Tone::Removed, "Problem")?.line(format_args!(
            "{}: {}",
            place.unwrap_or_default(),
            problem.text("message")
        ))?;
    }
    print_warnings(out, plan)?;
    diff::print(out, &plan["diff"])
}
