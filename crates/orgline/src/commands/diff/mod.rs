//! `orgline diff`, and the preview of an import or a sync.

mod entries;

use crate::{
    client::{Client, Fields, Pages, Target},
    failure::{Failure, Result},
    moment::{self, Moment},
    terminal::{Out, Tone},
};
use clap::Args;
use entries::{heading, print_impact, print_link, print_move, print_update};
use jiff::Timestamp;
use serde_json::{Value, json};

/// Print what differs between two moments, and whom that affects
#[derive(Args)]
#[command(after_help = "Examples:
  orgline diff 99 100
  orgline diff 2026-03-31 --json
  orgline diff --effective 2023-12-31 2024-12-31")]
pub(crate) struct Diff {
    /// A revision, a date (its end) or a time
    from: Moment,
    /// Likewise [default: now]
    to: Option<Moment>,
    /// Compare the directory as it truly was, or will be, on those dates, not as it was recorded
    #[arg(long)]
    effective: bool,
    /// The most entries to show of each kind [default: 50, or all with --json]
    #[arg(long, short = 'n', value_name = "N")]
    limit: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: Target,
}

impl Diff {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        let limit = self.limit.or((!self.json).then_some(50));
        let read = async |client: &Client| match self.effective {
            true => self.as_it_was(client, limit).await,
            false => self.as_recorded(client, limit).await,
        };
        let diff = self.target.with(read).await?;
        if self.json {
            return out.json(&diff);
        }
        let title = match [&diff["from"], &diff["to"]] {
            [from, to] if self.effective => {
                let is_to_come = |time: &Value| {
                    serde_json::from_value(time.clone()).is_ok_and(|it: Timestamp| it > Timestamp::now())
                };
                let tense = if is_to_come(from) || is_to_come(to) { "will be" } else { "truly was" };
                format!("As it {tense}, from {} to {}", moment::readable(from), moment::readable(to))
            }
            [from, to] => format!("From revision {from} to {to}"),
        };
        out.part(Tone::Strong, title)?.end()?;
        if SECTIONS.iter().all(|section| diff.number(section.count) == 0) {
            return out.line("No unit, person or group differs, and neither does any link, grant or rule.");
        }
        print(out, &diff)
    }

    async fn as_recorded(&self, client: &Client, limit: Option<usize>) -> Result<Value> {
        let from = client.revision(self.from).await?;
        let to = match self.to {
            Some(to) => client.revision(to).await?,
            None => client.latest().await?,
        };
        let mut diff = fetch(client, Of::Revisions(from, to), limit).await?;
        (diff["from"], diff["to"]) = (from.into(), to.into());
        Ok(diff)
    }

    async fn as_it_was(&self, client: &Client, limit: Option<usize>) -> Result<Value> {
        let (Moment::Time(from), Moment::Time(to)) = (self.from, self.to.unwrap_or(Moment::Time(Timestamp::now())))
        else {
            return Err(Failure::new("--effective compares dates or times, not revisions"));
        };
        let known = client.latest().await?;
        let mut diff = fetch(client, Of::Effective { from, to, known }, limit).await?;
        (diff["from"], diff["to"], diff["revision"]) = (json!(from), json!(to), known.into());
        Ok(diff)
    }
}

/// Whose difference to read.
#[derive(Clone, Copy)]
pub(super) enum Of<'a> {
    Revisions(u64, u64),
    Effective { from: Timestamp, to: Timestamp, known: u64 },
    Job(&'a str),
    Plan(&'a str),
}

struct Section {
    field: &'static str,
    count: &'static str,
    title: &'static str,
    /// The selection of one entry of a plain list. `None` for a connection of nodes.
    entry: Option<&'static str>,
    print: fn(&mut Out, &Value) -> Result,
}

const SECTIONS: [Section; 6] = [
    Section {
        field: "added",
        count: "addedCount",
        title: "Added",
        entry: None,
        print: |out, node| heading(out, Tone::Added, "+", node)?.end(),
    },
    Section {
        field: "removed",
        count: "removedCount",
        title: "Removed",
        entry: None,
        print: |out, node| heading(out, Tone::Removed, "-", node)?.end(),
    },
    Section {
        field: "moved",
        count: "movedCount",
        title: "Moved",
        entry: Some("node { key name } from { key name } to { key name }"),
        print: print_move,
    },
    Section {
        field: "updated",
        count: "updatedCount",
        title: "Updated",
        entry: Some("node { key name } changes { field before after }"),
        print: print_update,
    },
    Section {
        field: "links",
        count: "linkCount",
        title: "Links",
        entry: Some("type: __typename summary details(first: 10000) { node { key name } what before after }"),
        print: print_link,
    },
    Section {
        field: "impacts",
        count: "impactCount",
        title: "People affected",
        entry: Some(
            "person { key name } joined { key name } left { key name }
             gained { namespace code actions } lost { namespace code actions }
             reviewers { table step before { key name } after { key name } }
             manager { before { key name } after { key name } } disabled",
        ),
        print: print_impact,
    },
];

/// Each section's count, and at most `limit` of its entries.
pub(super) async fn fetch(client: &Client, of: Of<'_>, limit: Option<usize>) -> Result<Value> {
    let (root, pointer) = match of {
        Of::Revisions(from, to) => (format!("diff(from: {from}, to: {to}) {{ ...Part }}"), "/diff"),
        Of::Effective { from, to, known } => {
            (format!("diff: effectiveDiff(from: \"{from}\", to: \"{to}\", revision: {known}) {{ ...Part }}"), "/diff")
        }
        Of::Job(id) => (format!("job(id: {}) {{ diff {{ ...Part }} }}", json!(id)), "/job/diff"),
        Of::Plan(id) => (format!("plan(id: {}) {{ diff {{ ...Part }} }}", json!(id)), "/plan/diff"),
    };
    let document =
        |parameters: &str, part: &str| format!("query{parameters} {{ {root} }} fragment Part on Diff {{ {part} }}");
    const COUNTS: &str =
        "added(first: 1) { totalCount } removed(first: 1) { totalCount } movedCount updatedCount linkCount impactCount";
    let counts = client.ask(&document("", COUNTS), json!({})).await?;
    let counts = counts.pointer(pointer).unwrap_or(&Value::Null);

    let mut diff = json!({});
    for Section { field, count, entry, .. } in SECTIONS {
        let (total, document) = match entry {
            Some(entry) => {
                let part = format!("{field}(first: $first, offset: $offset) {{ {entry} }}");
                (counts.number(count), document("($first: Int!, $offset: Int)", &part))
            }
            None => {
                let page = "nodes { key name } pageInfo { hasNextPage endCursor }";
                let part = format!("{field}(first: $first, after: $after) {{ {page} }}");
                (counts[field].number("totalCount"), document("($first: Int!, $after: String)", &part))
            }
        };
        let (pointer, wanted) = (format!("{pointer}/{field}"), limit.unwrap_or(usize::MAX).min(total as usize));
        diff[field] = Pages::new(client, &document, json!({}), &pointer).at_most(Some(wanted)).all().await?.into();
        diff[count] = total.into();
    }
    Ok(diff)
}

pub(super) fn print(out: &mut Out, diff: &Value) -> Result {
    for section in SECTIONS.iter().filter(|section| diff.number(section.count) > 0) {
        let (total, entries) = (diff.number(section.count), diff.list(section.field));
        out.end()?;
        out.part(Tone::Strong, format_args!("{} ({})", section.title, indicatif::HumanCount(total)))?.end()?;
        entries.iter().try_for_each(|entry| (section.print)(out, entry))?;
        if let rest @ 1.. = total.saturating_sub(entries.len() as u64) {
            out.part(Tone::Faint, format_args!("  and {} more; --json lists all", indicatif::HumanCount(rest)))?
                .end()?;
        }
    }
    Ok(())
}
