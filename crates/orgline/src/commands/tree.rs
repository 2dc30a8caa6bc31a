//! `orgline tree`.

use crate::{
    client::{Client, Fields, Pages, Target, joined},
    failure::{Failure, Result},
    moment::{self, Moment},
    terminal::{self, Count, Out, Tone, harmless_json},
};
use clap::Args;
use jiff::Timestamp;
use serde_json::{Value, json};
use std::collections::HashMap;

/// Print the chart, with each unit's headcount and chiefs
#[derive(Args)]
#[command(after_help = "Examples:
  orgline tree --depth 2
  orgline tree sales --people --at 2026-03-31
  orgline tree --effective 2023-12-31")]
pub(crate) struct Tree {
    /// The id of the unit to start from [default: every organisation]
    unit: Option<String>,
    /// How many levels to show, counting the first
    #[arg(long, value_name = "N", value_parser = crate::flags::count)]
    depth: Option<usize>,
    /// List each unit's own members too
    #[arg(long)]
    people: bool,
    /// Show the chart as it was recorded
    #[arg(long, value_name = "REVISION|TIME")]
    at: Option<Moment>,
    /// As it truly was at this time, or at the end of this date; with --at, as far as was known then
    #[arg(long, value_name = "DATE", value_parser = moment::latest)]
    effective: Option<Timestamp>,
    /// Print nested JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: Target,
}

const UNITS: &str = "units(filter: {under: $unit, includeDisabled: true}, first: $first, after: $after) {
    nodes { ...Unit parent { id } } pageInfo { hasNextPage endCursor } }";
const PEOPLE: &str = "people(filter: {in: $in}, first: $first, after: $after) {
    nodes { id name memberships { unit { id } jobTitle } } pageInfo { hasNextPage endCursor } }";
const UNIT: &str =
    "fragment Unit on Unit { id name disabled headcount: memberCount(deep: true) chiefs { id name disabled } }";

/// A unit in the order of printing.
struct Row {
    unit: Value,
    level: usize,
    is_last: bool,
    has_children: bool,
}

impl Tree {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        let rows = self.target.with(async |client| self.rows(client).await).await?;
        if self.json {
            return print_json(out, &rows);
        }
        if rows.is_empty() {
            let is_past = self.at.is_some() || self.effective.is_some();
            terminal::note(if is_past {
                "There were no units."
            } else {
                "There are no units. `orgline import FILE` loads some."
            });
        }
        print_text(out, &rows)
    }

    async fn rows(&self, client: &Client) -> Result<Vec<Row>> {
        let at = client.past(self.at, self.effective).await?;
        // The present is read without `asOf`, which needs the scope AUDIT.
        let within = if at.is_some() { "/asOf" } else { "" };
        let document = |parameters: &str, selection: &str| match at {
            Some(at) => format!("query({parameters}) {{ asOf({}) {{ {selection} }} }}", at.arguments()),
            None => format!("query({parameters}) {{ {selection} }}"),
        };

        let mut top = None;
        if let Some(id) = &self.unit {
            let mut data =
                client.ask(&(document("$id: ID!", "unit(id: $id) { ...Unit }") + UNIT), json!({ "id": id })).await?;
            let unit = data.pointer_mut(&format!("{within}/unit")).map(Value::take).filter(Value::is_object);
            let when = at.map(|at| format!(" {at}")).unwrap_or_default();
            top = Some(unit.ok_or_else(|| Failure::new(format_args!("there is no unit with the id {id}{when}")))?);
        }

        let mut children: HashMap<Option<String>, Vec<Value>> = HashMap::new();
        let (units, pointer) =
            (document("$unit: ID, $first: Int!, $after: String", UNITS) + UNIT, format!("{within}/units"));
        for mut unit in Pages::new(client, &units, json!({ "unit": self.unit }), &pointer).all().await? {
            let parent = unit.as_object_mut().and_then(|unit| unit.remove("parent")).unwrap_or_default();
            children.entry(parent["id"].as_str().map(String::from)).or_default().push(unit);
        }
        let tops = top.map_or_else(|| children.remove(&None).unwrap_or_default(), |top| vec![top]);
        let mut rows = depth_first(tops, children, self.depth.unwrap_or(usize::MAX));

        rows.iter_mut().for_each(|row| keep_enabled_chiefs(&mut row.unit));
        if self.people {
            let (people, pointer) =
                (document("$in: NodeRef, $first: Int!, $after: String", PEOPLE), format!("{within}/people"));
            let variables = json!({ "in": self.unit.as_ref().map(|id| json!({ "unit": id })) });
            seat(&mut rows, &Pages::new(client, &people, variables, &pointer).all().await?);
        }
        Ok(rows)
    }
}

fn depth_first(tops: Vec<Value>, mut children: HashMap<Option<String>, Vec<Value>>, depth: usize) -> Vec<Row> {
    let (mut rows, mut path) = (Vec::new(), vec![tops.into_iter()]);
    while let Some(siblings) = path.last_mut() {
        let Some(unit) = siblings.next() else {
            path.pop();
            continue;
        };
        let (is_last, level) = (siblings.len() == 0, path.len() - 1);
        let below = children.remove(&Some(unit.text("id").into())).filter(|_| level + 1 < depth);
        rows.push(Row { unit, level, is_last, has_children: below.is_some() });
        path.extend(below.map(Vec::into_iter));
    }
    rows
}

/// Someone who is disabled leads nothing.
fn keep_enabled_chiefs(unit: &mut Value) {
    let enabled = unit.list("chiefs").iter().filter(|chief| chief["disabled"] != true);
    unit["chiefs"] = enabled.map(|chief| json!({ "id": chief["id"], "name": chief["name"] })).collect();
}

/// Gives each row its `members`.
fn seat(rows: &mut [Row], people: &[Value]) {
    let mut members: HashMap<&str, Vec<Value>> = HashMap::new();
    for person in people {
        for seat in person.list("memberships") {
            let member = json!({ "id": person["id"], "name": person["name"], "jobTitle": seat["jobTitle"] });
            members.entry(seat["unit"].text("id")).or_default().push(member);
        }
    }
    for row in rows {
        row.unit["members"] = members.remove(row.unit.text("id")).unwrap_or_default().into();
    }
}

fn print_text(out: &mut Out, rows: &[Row]) -> Result {
    // What stands under each open ancestor: a line while it has siblings to come.
    let mut margins: Vec<&str> = Vec::new();
    for Row { unit, level, is_last, has_children } in rows {
        margins.truncate(*level);
        let (branch, margin) = match (level, is_last) {
            (0, _) => ("", ""),
            (_, false) => ("├── ", "│   "),
            (_, true) => ("└── ", "    "),
        };
        out.part(Tone::Faint, margins.concat() + branch)?.part(Tone::Strong, unit.text("name"))?;
        out.part(Tone::Faint, format_args!(" [{}]", unit.text("id")))?;
        if unit["disabled"] == true {
            out.part(Tone::Removed, "  disabled")?;
        }
        if let headcount @ 1.. = unit.number("headcount") {
            out.part(Tone::Plain, format_args!("  {}", Count(headcount, "person", "people")))?;
        }
        if let chiefs @ [_, ..] = unit.list("chiefs") {
            out.part(Tone::Plain, format_args!(", led by {}", joined(chiefs, |chief| chief.text("name").into())))?;
        }
        out.end()?;
        margins.push(margin);
        for member in unit.list("members") {
            out.part(Tone::Faint, margins.concat() + if *has_children { "│ · " } else { "  · " })?;
            out.part(Tone::Plain, member.text("name"))?.part(Tone::Faint, format_args!(" [{}]", member.text("id")))?;
            out.line(member["jobTitle"].as_str().map(|title| format!("  {title}")).unwrap_or_default())?;
        }
    }
    Ok(())
}

/// An array of units, each with its `children`.
fn print_json(out: &mut Out, rows: &[Row]) -> Result {
    out.raw("[")?;
    for (place, row) in rows.iter().enumerate() {
        let unit = harmless_json(&row.unit);
        out.raw(format!("{},\"children\":[", unit.strip_suffix('}').unwrap_or(&unit)))?;
        if !row.has_children {
            let next = rows.get(place + 1);
            out.raw("]}".repeat(row.level + 1 - next.map_or(0, |next| next.level)))?;
            out.raw(if next.is_some() { "," } else { "" })?;
        }
    }
    out.raw("]\n")
}
