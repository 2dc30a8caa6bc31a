//! `orgline upcoming`.

use crate::{
    client::{Client, Fields, Pages, Target},
    failure::Result,
    moment,
    terminal::{Out, Tone},
};
use clap::Args;
use serde_json::{Value, json};

const UPCOMING: &str = "query($first: Int!, $offset: Int) {
    upcoming(first: $first, offset: $offset) { at summary plan { id problems { location code message } } } }";

/// List the scheduled plans and the links that will end, soonest first
#[derive(Args)]
#[command(after_help = "Example:\n  orgline upcoming -n 10")]
pub(crate) struct Upcoming {
    /// The most to show [default: 50, or all with --json]
    #[arg(long, short = 'n', value_name = "N")]
    limit: Option<usize>,
    /// Print a JSON array
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: Target,
}

impl Upcoming {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        let limit = self.limit.unwrap_or(if self.json { usize::MAX } else { 50 });
        // One more tells whether there are others.
        let wanted = Some(limit.saturating_add(1));
        let read =
            async |client: &Client| Pages::new(client, UPCOMING, json!({}), "/upcoming").at_most(wanted).all().await;
        let mut items = self.target.with(read).await?;
        let has_more = items.len() > limit;
        items.truncate(limit);
        if self.json {
            return out.json(&items.into());
        }
        if items.is_empty() && !has_more {
            return out.line("Nothing is due.");
        }
        out.table(["DUE", "WHAT"], items.iter().map(row).collect())?;
        if has_more { out.part(Tone::Faint, "and more; --json lists all")?.end() } else { Ok(()) }
    }
}

fn row(item: &Value) -> [String; 2] {
    let risk = if item["plan"].list("problems").is_empty() { "" } else { ", but has problems and will fail" };
    let plan = item["plan"]["id"].as_str().map(|id| format!(" [{id}]")).unwrap_or_default();
    [moment::readable(&item["at"]), format!("{}{risk}{plan}", item.text("summary"))]
}
