//! `orgline log`.

mod commit;

use crate::{
    client::{Client, Fields, Pages, Target},
    failure::{Failure, Result},
    flags, moment,
    terminal::{self, Out},
};
use clap::Args;
use commit::Form;
use jiff::Timestamp;
use orgline_core::{NodeRef, Revision};
use serde_json::json;
use std::time::Duration;

/// Print the history: newest first for people, oldest first for programs
#[derive(Args)]
#[command(after_help = "Examples:
  orgline log --node person:ada.lindqvist
  orgline log --under sales --since 2026-06-01 --until 2026-06-30
  orgline log --json --after 1200 --follow --url http://127.0.0.1:4000")]
pub(crate) struct Log {
    /// Only commits that touch this node: unit:ID, person:ID or group:ID
    #[arg(long, value_name = "KEY", value_parser = super::node)]
    node: Option<NodeRef>,
    /// Only commits that touch this unit or anything under it
    #[arg(long, value_name = "UNIT")]
    under: Option<String>,
    /// Only commits by this token's name or person's id
    #[arg(long, value_name = "NAME")]
    actor: Option<String>,
    /// Only commits with an event of this type, such as NodeMoved or GrantSet; repeat it, or separate them with commas
    #[arg(long, value_name = "TYPE", value_delimiter = ',')]
    event: Vec<String>,
    /// From this time, or the start of this date
    #[arg(long, value_name = "TIME", value_parser = moment::earliest)]
    since: Option<Timestamp>,
    /// Up to this time, or the end of this date
    #[arg(long, value_name = "TIME", value_parser = moment::latest)]
    until: Option<Timestamp>,
    /// Go forward from the commit after this revision; 0 is the beginning
    #[arg(long, value_name = "REVISION")]
    after: Option<Revision>,
    /// Only the newest N commits, or with --after the next N
    #[arg(long, short = 'n', value_name = "N", value_parser = flags::count)]
    limit: Option<usize>,
    /// Print every event, not only the first ten of each commit
    #[arg(long)]
    full: bool,
    /// Go forward, and keep printing commits as they land. It needs --url
    #[arg(long, short)]
    follow: bool,
    /// Print JSON Lines: one commit a line, with every event
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: Target,
}

impl Log {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        if self.follow && self.target.storage()?.is_some() {
            return Err(Failure::new("--follow needs a running server: give --url"));
        }
        let form = if self.json { Form::Json } else { Form::Text { is_full: self.full } };
        let is_forward = self.json || self.follow || self.after.is_some();
        let print = async |client: &Client| match is_forward {
            true => self.forward(client, form, out).await,
            false => self.backward(client, form, out).await,
        };
        self.target.with(print).await
    }

    fn history<'a>(
        &self,
        client: &'a Client,
        document: &'a str,
        newest_first: bool,
        since: Option<Timestamp>,
    ) -> Pages<'a> {
        let node = self.node.as_ref().map(|node| json!({ node.node_type.name(): node.id }));
        let filter = json!({
            "node": node, "under": self.under, "actor": self.actor, "since": since.max(self.since), "until": self.until,
            "eventTypes": Some(&self.event).filter(|types| !types.is_empty()),
        });
        Pages::new(client, document, json!({ "filter": filter, "newestFirst": newest_first }), "/history")
    }

    async fn backward(&self, client: &Client, form: Form, out: &mut Out) -> Result {
        let (document, mut is_empty) = (history_of(&form.selection()), true);
        let mut pages = self.history(client, &document, true, None).of_size(200).at_most(self.limit);
        while let Some(commits) = pages.next().await? {
            for commit in commits {
                form.print(client, commit, out).await?;
                is_empty = false;
            }
        }
        if is_empty {
            terminal::note("No commit matches.");
        }
        Ok(())
    }

    async fn forward(&self, client: &Client, form: Form, out: &mut Out) -> Result {
        let (mut after, mut wanted) = match (self.after, self.limit) {
            (Some(after), limit) => (after, limit.unwrap_or(usize::MAX)),
            (None, None) => (0, usize::MAX),
            (None, Some(limit)) => {
                (self.before_newest(client, limit).await?, if self.follow { usize::MAX } else { limit })
            }
        };
        let document = history_of(&form.selection());
        loop {
            // Cursors are opaque, but time never runs backward, so the time of `after` is a place to start.
            let mut pages = self.history(client, &document, false, time_of(client, after).await?).of_size(200);
            while let Some(commits) = pages.next().await? {
                for commit in commits {
                    if commit.number("revision") > after && wanted > 0 {
                        (after, wanted) = (commit.number("revision"), wanted - 1);
                        form.print(client, commit, out).await?;
                    }
                }
                if wanted == 0 {
                    return Ok(());
                }
            }
            if !self.follow {
                return Ok(());
            }
            out.flush()?;
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
    }

    /// The revision just before the newest `count` commits that match.
    async fn before_newest(&self, client: &Client, count: usize) -> Result<Revision> {
        let newest = self.history(client, &history_of("revision"), true, None).at_most(Some(count)).all().await?;
        Ok(newest.last().map_or(0, |commit| commit.number("revision").saturating_sub(1)))
    }
}

fn history_of(selection: &str) -> String {
    format!(
        "query($filter: HistoryFilter, $newestFirst: Boolean!, $first: Int!, $after: String) {{
           history(filter: $filter, newestFirst: $newestFirst, first: $first, after: $after) {{
             nodes {{ {selection} }} pageInfo {{ hasNextPage endCursor }} }} }}"
    )
}

async fn time_of(client: &Client, revision: Revision) -> Result<Option<Timestamp>> {
    if revision == 0 {
        return Ok(None);
    }
    let data =
        client.ask("query($at: Revision!) { commit(revision: $at) { time } }", json!({ "at": revision })).await?;
    let time = data["commit"].text("time").parse();
    time.map(Some).map_err(|_| Failure::new(format_args!("there is no revision {revision}")))
}
