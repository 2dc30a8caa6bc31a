//! Waits for an import or a sync, and prints its report.

use super::diff::{self, Of};
use crate::{
    client::{Client, Fields},
    failure::{Failure, Result},
    moment,
    terminal::{Count, Out, Progress, Tone},
};
use indicatif::HumanCount;
use orgline_engine::Skipping;
use serde_json::{Value, json};
use std::time::Duration;

const STATE: &str = "query($id: ID!) { job(id: $id) { state done total } }";
const OUTCOME: &str = "query($id: ID!) { job(id: $id) { error revision report {
    notes mapping { column field } problems { location code message }
    causes { code count summary } skipping { rows links advised } looseRoots savedMapping planId
    warnings { code message } joinerCount moverCount leaverCount
    joiners { id summary } movers { id summary } leavers { id summary }
    units { ...Counts } people { ...Counts } groups { ...Counts } } } }
    fragment Counts on ImportCounts { created updated unchanged disabled }";

/// A run that is stored names this many joiners, movers and leavers. A dry run names all that the report holds.
const MOST_NAMED: usize = 20;

/// A finished job: its report's fields, with `revision`, `error`, `dryRun`, a dry run's `diff` and a plan's
/// `scheduledAt`.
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
            // In this process, asking costs next to nothing.
            let longest = if matches!(client, Client::Local { .. }) { 10 } else { 100 };
            pause = (pause * 2).min(Duration::from_millis(longest));
        }
        let mut job = ask(OUTCOME).await?;
        let mut fields = job["report"].take();
        (fields["revision"], fields["error"]) = (job["revision"].take(), job["error"].take());
        fields["dryRun"] = dry_run.into();
        if let Some(plan) = fields["planId"].as_str() {
            let data = client.ask("query($id: ID!) { plan(id: $id) { scheduledAt } }", json!({ "id": plan })).await?;
            fields["scheduledAt"] = data["plan"]["scheduledAt"].clone();
        }
        if dry_run && fields["error"].is_null() {
            fields["diff"] = diff::fetch(client, Of::Job(id), (!as_json).then_some(20)).await?;
        }
        Ok(Outcome { fields, as_json })
    }

    pub(super) fn saved_mapping(&self) -> Option<&str> {
        self.fields["savedMapping"].as_str()
    }

    /// If problems refused an import, what to say below the lines that list them.
    pub(super) fn why_refused(&self, is_skipping: bool) -> Option<String> {
        let problems = Some(self.problems()).filter(|Count(count, ..)| *count > 0)?;
        let refused = format!("nothing was imported, because of {problems}");
        if is_skipping {
            let leaves_nothing = self.fields["error"].as_str()?.starts_with("skipping");
            return leaves_nothing.then(|| format!("{refused}; skipping them would leave no row"));
        }
        let skipping: Skipping = serde_json::from_value(self.fields["skipping"].clone()).ok()?;
        Some(skipping.advice().map_or(refused.clone(), |advice| format!("{refused}; mend the file, or else {advice}")))
    }

    fn problems(&self) -> Count {
        Count(self.fields.list("problems").len() as u64, "problem", "problems")
    }

    /// Prints the report. A job that failed then fails the command, with what `explain` makes of its error.
    pub(super) fn finish(&self, out: &mut Out, explain: impl FnOnce(&str) -> String) -> Result {
        let printed = if self.as_json { out.json(&self.fields) } else { self.print(out) };
        self.fields["error"].as_str().map_or(printed, |error| Err(Failure::new(explain(error))))
    }

    fn print_people(&self, out: &mut Out) -> Result {
        let most =
            if self.fields["dryRun"] == true || self.fields["planId"].is_string() { usize::MAX } else { MOST_NAMED };
        for (title, list, count, tone) in [
            ("Joiners", "joiners", "joinerCount", Tone::Added),
            ("Movers", "movers", "moverCount", Tone::Changed),
            ("Leavers", "leavers", "leaverCount", Tone::Removed),
        ] {
            let (people, count) = (self.fields.list(list), self.fields.number(count));
            if people.is_empty() {
                continue;
            }
            out.part(tone, format_args!("{title} ({})", HumanCount(count)))?.end()?;
            people.iter().take(most).try_for_each(|person| out.line(format_args!("  {}", person.text("summary"))))?;
            if let rest @ 1.. = count.saturating_sub(people.len().min(most) as u64) {
                out.part(Tone::Faint, format_args!("  and {} more", HumanCount(rest)))?.end()?;
            }
            out.end()?;
        }
        Ok(())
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
        if let causes @ [_, ..] = report.list("causes") {
            for cause in causes {
                out.part(Tone::Removed, "Problem")?.line(format_args!(": {}", cause.text("summary")))?;
            }
            out.end()?;
        }
        // Beside problems the lists would mislead, and beside a mass change they say whom it would hit.
        if report["error"].is_null() || report.list("problems").is_empty() {
            self.print_people(out)?;
        }
        if let warnings @ [_, ..] = report.list("warnings") {
            for warning in warnings {
                out.part(Tone::Changed, "Warning")?.line(format_args!(": {}", warning.text("message")))?;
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
        if let [people, units] = ["people", "units"].map(|kind| report[kind].number("disabled"))
            && people + units > 0
        {
            let (people, units) = (Count(people, "person", "people"), Count(units, "unit", "units"));
            out.line(format_args!("Of the updated, {people} and {units} are now disabled."))?;
        }
        diff::print(out, &report["diff"])?;
        out.end()?;
        if let skipped @ Count(1.., ..) = self.problems() {
            out.part(Tone::Changed, format_args!("Skipped {skipped}. "))?;
        }
        if let Some(plan) = report["planId"].as_str() {
            let state = match moment::readable(&report["scheduledAt"]).as_str() {
                "" => "is a draft".into(),
                time => format!("takes effect by itself at {time}"),
            };
            return out.line(format_args!("Kept as plan {plan}, which {state}. `orgline plan show {plan}` shows it."));
        }
        match report["revision"].as_u64() {
            _ if report["dryRun"] == true => out.line("This was a dry run, and nothing was stored."),
            Some(revision) => out.line(format_args!("Committed as revision {revision}.")),
            None => out.line("Nothing differs, so nothing was stored."),
        }
    }
}
