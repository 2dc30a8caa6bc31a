//! `orgline diff`, and the preview of an import or a sync.

use crate::{
    client::{Client, Fields, Pages, Target, joined, words},
    failure::Result,
    moment::Moment,
    terminal::{Out, Tone},
};
use clap::Args;
use serde_json::{Value, json};

/// Print what differs between two moments, and whom that affects
#[derive(Args)]
#[command(after_help = "Examples:
  orgline diff 99 100
  orgline diff 2026-03-31 --json")]
pub(crate) struct Diff {
    /// A revision, a date (its end) or a time
    from: Moment,
    /// Likewise [default: now]
    to: Option<Moment>,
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
        let read = async |client: &Client| {
            let from = client.revision(self.from).await?;
            let to = match self.to {
                Some(to) => client.revision(to).await?,
                None => client.ask("{ revision }", json!({})).await?.number("revision"),
            };
            let mut diff = fetch(client, Of::Revisions(from, to), limit).await?;
            (diff["from"], diff["to"]) = (from.into(), to.into());
            Ok(diff)
        };
        let diff = self.target.with(read).await?;
        if self.json {
            return out.json(&diff);
        }
        out.part(Tone::Strong, format_args!("From revision {} to {}", diff["from"], diff["to"]))?.end()?;
        if SECTIONS.iter().all(|section| diff.number(section.count) == 0) {
            return out.line("No unit, person or group differs, and nobody is affected.");
        }
        print(out, &diff)
    }
}

/// Whose difference to read.
#[derive(Clone, Copy)]
pub(super) enum Of<'a> {
    Revisions(u64, u64),
    Job(&'a str),
}

struct Section {
    field: &'static str,
    count: &'static str,
    title: &'static str,
    /// The selection of one entry of a plain list. `None` for a connection of nodes.
    entry: Option<&'static str>,
    print: fn(&mut Out, &Value) -> Result,
}

const SECTIONS: [Section; 5] = [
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
        field: "impacts",
        count: "impactCount",
        title: "People affected",
        entry: Some(
            "person { key name } joined { key name } left { key name }
             gained { namespace code actions } lost { namespace code actions }
             reviewers { table step before { key name } after { key name } }",
        ),
        print: print_impact,
    },
];

/// Each section's count, and at most `limit` of its entries.
pub(super) async fn fetch(client: &Client, of: Of<'_>, limit: Option<usize>) -> Result<Value> {
    let (root, pointer) = match of {
        Of::Revisions(from, to) => (format!("diff(from: {from}, to: {to}) {{ ...Part }}"), "/diff"),
        Of::Job(id) => (format!("job(id: {}) {{ diff {{ ...Part }} }}", json!(id)), "/job/diff"),
    };
    let document =
        |parameters: &str, part: &str| format!("query{parameters} {{ {root} }} fragment Part on Diff {{ {part} }}");
    const COUNTS: &str =
        "added(first: 1) { totalCount } removed(first: 1) { totalCount } movedCount updatedCount impactCount";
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

fn heading<'a>(out: &'a mut Out, tone: Tone, sign: &str, node: &Value) -> Result<&'a mut Out> {
    out.part(tone, format_args!("  {sign} {}", node.text("name")))?
        .part(Tone::Faint, format_args!(" [{}]", node.text("key")))
}

fn print_move(out: &mut Out, moved: &Value) -> Result {
    let [from, to] = ["from", "to"].map(|end| moved[end]["name"].as_str().unwrap_or("the top"));
    heading(out, Tone::Changed, ">", &moved["node"])?.line(format_args!("  from {from} to {to}"))
}

fn print_update(out: &mut Out, updated: &Value) -> Result {
    heading(out, Tone::Changed, "~", &updated["node"])?.end()?;
    updated.list("changes").iter().try_for_each(|change| {
        out.line(format_args!("      {}: {} → {}", change.text("field"), change["before"], change["after"]))
    })
}

fn print_impact(out: &mut Out, impact: &Value) -> Result {
    let names = |nodes: &[Value]| match nodes {
        [] => "nobody".into(),
        _ => joined(nodes, |node| node.text("name").into()),
    };
    heading(out, Tone::Plain, "*", &impact["person"])?.end()?;
    for (field, tone) in [("joined", Tone::Added), ("left", Tone::Removed)] {
        if let nodes @ [_, ..] = impact.list(field) {
            out.part(tone, format_args!("      {field} "))?.line(names(nodes))?;
        }
    }
    for (field, tone) in [("gained", Tone::Added), ("lost", Tone::Removed)] {
        for resource in impact.list(field) {
            out.part(tone, format_args!("      {field} "))?;
            out.part(Tone::Plain, format_args!("{} {}", resource.text("namespace"), resource.text("code")))?;
            match resource.list("actions") {
                [] => out.end()?,
                actions => out.line(format_args!(" ({})", words(actions)))?,
            }
        }
    }
    for change in impact.list("reviewers") {
        let step = change["step"].as_str().map(|step| format!(", step {step}")).unwrap_or_default();
        out.part(Tone::Changed, format_args!("      reviewers of {}{step}: ", change.text("table")))?;
        out.line(format_args!("{} → {}", names(change.list("before")), names(change.list("after"))))?;
    }
    Ok(())
}
