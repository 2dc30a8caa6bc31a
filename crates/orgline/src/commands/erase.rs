//! `orgline erase`.

use super::read_input;
use crate::{
    client::{Client, Fields, Target, joined},
    failure::{Failure, Result},
    terminal::{self, Count, Out, Progress, Tone},
};
use clap::Args;
use serde_json::{Value, json};
use std::{
    io::{self, IsTerminal},
    path::PathBuf,
};

const ERASE: &str = "mutation($ids: [ID!]!, $options: WriteOptions) {
    erasePeople(input: {ids: $ids}, options: $options) {
    revision commit { revision }
    erasure { records reasons notices people(first: 10000) { id name } } warnings { code message } } }";

const MOST_QUOTED: usize = 50;

/// Destroy people's personal data in all of history. It cannot be undone
#[derive(Args)]
#[command(after_help = "Examples:
  orgline erase oliver.grant --dry-run
  orgline erase --file requests.txt --reason \"Erasure requests 31 to 58\"")]
pub(crate) struct Erase {
    /// The people's ids. An id means its latest holder, also one who was removed
    #[arg(value_name = "ID", required_unless_present = "file")]
    ids: Vec<String>,
    /// A text file with an id on each line, or - for standard input
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
    /// Show what would go, and destroy nothing
    #[arg(long)]
    dry_run: bool,
    /// Do not ask first, and erase the later holder of a file's id that was erased before
    #[arg(long, short)]
    yes: bool,
    /// Why; the commit keeps it, unless it names one of them
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
    /// Print the outcome as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: Target,
}

impl Erase {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        let mut ids = self.ids.clone();
        if let Some(path) = &self.file {
            ids.extend(orgline_engine::read_lines(&read_input(path)?)?);
        }
        let asks = !self.dry_run && !self.yes && io::stdin().is_terminal();
        let erase = async |client: &Client| {
            if asks {
                let preview = self.ask(client, &ids, true).await?;
                if preview["erasure"].number("records") > 0 || has_hires(&preview) {
                    print(out, &preview)?;
                    confirm(out)?;
                }
            } else if self.file.is_some() && !self.dry_run && !self.yes {
                refuse_reused(&self.ask(client, &ids, true).await?)?;
            }
            self.ask(client, &ids, self.dry_run).await
        };
        let outcome = self.target.with(erase).await?;
        if self.json {
            return out.json(&outcome);
        }
        if !asks || outcome["committed"] != true {
            print(out, &outcome)?;
        }
        match outcome["committed"] == true {
            _ if self.dry_run => out.line("This was a dry run, and nothing was destroyed."),
            true => out.line(format_args!("Erased in revision {}.", outcome["revision"])),
            false if has_hires(&outcome) => out.line("Erased from the plans, which takes no commit."),
            false => out.line("Nobody was left to erase, so nothing was stored."),
        }
    }

    async fn ask(&self, client: &Client, ids: &[String], dry_run: bool) -> Result<Value> {
        let _progress = Progress::new(if dry_run { "Looking" } else { "Erasing" });
        let variables = json!({ "ids": ids, "options": { "dryRun": dry_run, "reason": self.reason } });
        let mut result = client.ask(ERASE, variables).await?["erasePeople"].take();
        if dry_run && !self.json {
            result["erasure"]["texts"] = reasons(client, result["erasure"].list("reasons")).await?;
        }
        Ok(json!({
            "revision": result["revision"], "committed": result["commit"].is_object(), "dryRun": dry_run,
            "erasure": result["erasure"], "warnings": result["warnings"],
        }))
    }
}

/// Whether some of them are only in plans.
fn has_hires(outcome: &Value) -> bool {
    outcome.list("warnings").iter().any(|warning| warning["code"] == "ONLY_PLANNED")
}

/// The texts of the first of those commits' reasons, so that whoever erases can judge them.
async fn reasons(client: &Client, revisions: &[Value]) -> Result<Value> {
    let commits: String =
        revisions.iter().take(MOST_QUOTED).map(|it| format!("r{it}: commit(revision: {it}) {{ reason }} ")).collect();
    client.ask(&format!("{{ revision {commits} }}"), json!({})).await
}

/// A list that is run again must not reach someone who was given one of its ids since.
fn refuse_reused(preview: &Value) -> Result {
    let reused = preview.list("warnings").iter().find(|warning| warning["code"] == "REUSED_ID");
    let advice = "nothing was erased: see who that is with --dry-run, then take the id off the list or pass --yes";
    reused.map_or(Ok(()), |warning| Err(Failure::new(format_args!("{}; {advice}", warning.text("message")))))
}

fn confirm(out: &mut Out) -> Result {
    out.flush()?;
    terminal::note("This cannot be undone. Type yes to erase them:");
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    if answer.trim().eq_ignore_ascii_case("yes") { Ok(()) } else { Err(Failure::new("nothing was erased")) }
}

fn print(out: &mut Out, outcome: &Value) -> Result {
    let erasure = &outcome["erasure"];
    out.part(Tone::Strong, Count(erasure.number("records"), "record of a person", "records of people"))?.end()?;
    for person in erasure.list("people") {
        out.part(Tone::Removed, format_args!("  - {}", person.text("name")))?;
        out.part(Tone::Faint, format_args!(" [{}]", person.text("id")))?.end()?;
    }
    for (field, what) in [("reasons", "Reasons"), ("notices", "Notices' payloads")] {
        let revisions = match erasure.list(field) {
            [] => "none".into(),
            [one] => format!("revision {one}"),
            many => format!("revisions {}", joined(many, Value::to_string)),
        };
        out.part(Tone::Strong, format_args!("{what}: "))?.line(revisions)?;
        for revision in erasure.list(field).iter().filter(|_| field == "reasons") {
            if let Some(reason) = erasure["texts"][format!("r{revision}")]["reason"].as_str() {
                out.part(Tone::Removed, format_args!("  - {revision}: "))?.line(reason)?;
            }
        }
    }
    for warning in outcome.list("warnings") {
        out.part(Tone::Changed, "Warning")?.line(format_args!(": {}", warning.text("message")))?;
    }
    out.end()
}
