//! Waits for an import or a sync, and prints its report.

use super::diff::{self, Of};
use crate::{
    client::{Client, Fields},
    failure::{Failure, Result},
    terminal::{Count, Out, Progress, Tone},
};
use indicatif::HumanCount;
use serde_json::{Value, json};
use std::time::Duration;

const STATE: &str = "query($id: ID!) { job(id: $id) { state done total } }";
const OUTCOME: &str = "query($id: ID!) { job(id: $id) { error revision report {
    notes mapping { column field } problems { location code message }
    units { created updated unchanged } people { created updated unchanged } groups { created updated unchanged } } } }";

/// A finished job: its report's fields, with `revision`, `error`, `dryRun` and a dry run's `diff`.
pub(super) struct Outcome {
    fields: Value,
    as_json: bool,
}

impl Outcome {
    pub(super) async fn of(
        client: &Client,
        id: &str,
        progress: Progress,
        dry_run: bool,
        as_json: bool,
    ) -> Result<Outcome> {
        let ask = async |document| match client.ask(document, json!({ "id": id })).await?["job"].take() {
            Value::Null => Err(Failure::new("the server lost the job; `orgline log` shows whether it was committed")),
            job => Ok(job),
        };
        let mut pause = Duration::from_millis(2);
        loop {
            let job = ask(STATE).await?;
            if job["state"] != "RUNNING" {
                break;
            }
            progress.show(job.number("done"), job["total"].as_u64());
            tokio::time::sleep(pause).await;
            pause = (pause * 2).min(Duration::from_millis(100));
        }
        let mut job = ask(OUTCOME).await?;
        let mut fields = job["report"].take();
        (fields["revision"], fields["error"]) = (job["revision"].take(), job["error"].take());
        fields["dryRun"] = dry_run.into();
        if dry_run && fields["error"].is_null() {
            fields["diff"] = diff::fetch(client, Of::Job(id), (!as_json).then_some(20)).await?;
        }
        Ok(Outcome { fields, as_json })
    }

    pub(super) fn problems(&self) -> Count {
        Count(self.fields.list("problems").len() as u64, "problem", "problems")
    }

    /// Prints the report. A job that failed then fails the command, with what `explain` makes of its error.
    pub(super) fn finish(&self, out: &mut Out, explain: impl FnOnce(&str) -> String) -> Result {
        let printed = if self.as_json { out.json(&self.fields) } else { self.print(out) };
        self.fields["error"].as_str().map_or(printed, |error| Err(Failure::new(explain(error))))
    }

    fn print(&self, out: &mut Out) -> Result {
        let report = &self.fields;
        if let notes @ [_, ..] = report.list("notes") {
            notes.iter().try_for_each(|note| out.line(note.as_str().unwrap_or_default()))?;
            out.end()?;
        }
        if let mapping @ [_, ..] = report.list("mapping") {
            let row = |mapped: &Value| ["column", "field"].map(|part| mapped.text(part).into());
            out.table(["COLUMN", "READ AS"], mapping.iter().map(row).collect())?;
            out.end()?;
        }
        if let problems @ [_, ..] = report.list("problems") {
            for problem in problems {
                out.part(Tone::Removed, problem.text("location"))?
                    .line(format_args!(": {}", problem.text("message")))?;
            }
            out.end()?;
        }
        if report["error"].is_string() {
            return Ok(());
        }

        let row = |kind: &str| {
            let count = |field| HumanCount(report[kind].number(field)).to_string();
            [kind.into(), count("created"), count("updated"), count("unchanged")]
        };
        out.table(["", "CREATED", "UPDATED", "UNCHANGED"], ["units", "people", "groups"].map(row).into())?;
        diff::print(out, &report["diff"])?;
        out.end()?;
        if let skipped @ Count(1.., ..) = self.problems() {
            out.part(Tone::Changed, format_args!("Skipped {skipped}. "))?;
        }
        match report["revision"].as_u64() {
            _ if report["dryRun"] == true => out.line("This was a dry run, and nothing was stored."),
            Some(revision) => out.line(format_args!("Committed as revision {revision}.")),
            None => out.line("Nothing differs, so nothing was stored."),
        }
    }
}
