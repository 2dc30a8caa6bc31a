//! `orgline plan` and `orgline upcoming`.

mod show;
mod upcoming;

pub(crate) use upcoming::Upcoming;

use crate::{
    client::{Client, Fields, IfAbsent, Target},
    failure::{Failure, Result},
    moment,
    store::ServiceFlags,
    terminal::{Out, Tone},
};
use clap::Subcommand;
use jiff::Timestamp;
use orgline_core::Revision;
use serde_json::{Value, json};

/// List, show, apply, schedule and remove plans: changes that are kept, and not yet made
#[derive(Subcommand)]
#[command(after_help = "Examples:
  orgline import staff-july.xlsx --full --plan July
  orgline plan show July
  orgline plan schedule July 2031-07-01")]
pub(crate) enum PlanCommand {
    /// List the plans, with their dates and problems
    #[command(after_help = "Example:\n  orgline plan list")]
    List {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        target: Target,
    },
    /// Print a plan's changes and problems, and whom it affects
    #[command(after_help = "Example:\n  orgline plan show reorganisation")]
    Show {
        /// The plan's id or name
        plan: String,
        /// The most entries to show of each kind [default: 50, or all with --json]
        #[arg(long, short = 'n', value_name = "N")]
        limit: Option<usize>,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        target: Target,
    },
    /// Make a plan's changes now, as one commit
    #[command(after_help = "Example:\n  orgline plan apply reorganisation --dry-run")]
    Apply(Apply),
    /// Have a plan applied at a time to come, or make it a draft again
    #[command(
        after_help = "Examples:\n  orgline plan schedule reorganisation 2031-07-01\n  orgline plan schedule reorganisation --cancel"
    )]
    Schedule {
        /// The plan's id or name
        plan: String,
        /// A date, from its start in this machine's time zone, or a time
        #[arg(value_parser = moment::earliest, required_unless_present = "cancel")]
        when: Option<Timestamp>,
        /// Make it a draft again
        #[arg(long, conflicts_with = "when")]
        cancel: bool,
        #[command(flatten)]
        target: Target,
    },
    /// Remove a plan. The commit of one that was applied stays
    #[command(after_help = "Example:\n  orgline plan remove reorganisation")]
    Remove {
        /// The plan's id or name
        plan: String,
        #[command(flatten)]
        target: Target,
    },
}

#[derive(clap::Args)]
pub(crate) struct Apply {
    /// The plan's id or name
    plan: String,
    /// Say whether it would go through, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// Why; the commit keeps it [default: the plan's name]
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
    /// It has been true since this date, from its start, or this time
    #[arg(long, value_name = "DATE", value_parser = moment::earliest)]
    effective: Option<Timestamp>,
    /// Refuse unless this is still the latest revision
    #[arg(long, value_name = "REVISION")]
    expected_revision: Option<Revision>,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    services: ServiceFlags,
}

const HEADING: &str =
    "id name state author createdAt scheduledAt scheduler revision changeCount problems { location code message }";

impl PlanCommand {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        match self {
            PlanCommand::List { json, target } => list(&target, json, out).await,
            PlanCommand::Show { plan, limit, json, target } => {
                let limit = limit.or((!json).then_some(50));
                let plan =
                    target.with(async |client| show::fetch(client, &id_of(client, &plan).await?, limit).await).await?;
                if json { out.json(&plan) } else { show::print(out, &plan) }
            }
            PlanCommand::Apply(apply) => apply.run(out).await,
            PlanCommand::Schedule { plan, when, target, .. } => {
                const SCHEDULE: &str =
                    "mutation($id: ID!, $at: DateTime) { plan: schedulePlan(id: $id, at: $at) { id scheduledAt } }";
                let ask = async |client: &Client| {
                    client.ask(SCHEDULE, json!({ "id": id_of(client, &plan).await?, "at": when })).await
                };
                let plan = target.with(ask).await?["plan"].take();
                match when {
                    Some(_) => out.line(format_args!(
                        "Plan {} takes effect at {}.",
                        plan.text("id"),
                        moment::readable(&plan["scheduledAt"])
                    )),
                    None => out.line(format_args!("Plan {} is a draft.", plan.text("id"))),
                }
            }
            PlanCommand::Remove { plan, target } => {
                let remove = async |client: &Client| {
                    let id = id_of(client, &plan).await?;
                    client.ask("mutation($id: ID!) { removePlan(id: $id) }", json!({ "id": id })).await.map(|_| id)
                };
                out.line(format_args!("Removed plan {}.", target.with(remove).await?))
            }
        }
    }
}

async fn list(target: &Target, as_json: bool, out: &mut Out) -> Result {
    let data = target.ask(&format!("{{ plans {{ {HEADING} }} }}"), json!({})).await?;
    if as_json {
        return out.json(&data["plans"]);
    }
    if data.list("plans").is_empty() {
        return out.line("There are no plans.");
    }
    let row = |plan: &Value| {
        let [id, name, author] = ["id", "name", "author"].map(|field| plan.text(field).to_owned());
        let (changes, problems) = (plan.number("changeCount").to_string(), plan.list("problems").len().to_string());
        [id, name, plan.text("state").to_lowercase(), moment::readable(&plan["scheduledAt"]), changes, problems, author]
    };
    out.table(
        ["ID", "NAME", "STATE", "DUE", "CHANGES", "PROBLEMS", "AUTHOR"],
        data.list("plans").iter().map(row).collect(),
    )
}

impl Apply {
    async fn run(self, out: &mut Out) -> Result {
        const APPLY: &str = "mutation($id: ID!, $options: WriteOptions) {
            applyPlan(id: $id, options: $options) { commit { revision } warnings { message } } }";
        let options = json!({
            "dryRun": self.dry_run, "reason": self.reason, "effectiveAt": self.effective, "expectedRevision": self.expected_revision,
        });
        let apply = async |client: &Client| {
            let variables = json!({ "id": id_of(client, &self.plan).await?, "options": options });
            client.ask(APPLY, variables).await
        };
        let result = self.target.open(IfAbsent::Refuse, &self.services, apply).await?["applyPlan"].take();
        print_warnings(out, &result)?;
        match result["commit"]["revision"].as_u64() {
            _ if self.dry_run => out.line("The plan would go through. This was a dry run, and nothing was stored."),
            Some(revision) => out.line(format_args!("Committed as revision {revision}.")),
            None => out.line("All of it was true already, so the plan is applied with no commit."),
        }
    }
}

fn print_warnings(out: &mut Out, holder: &Value) -> Result {
    for warning in holder.list("warnings") {
        out.part(Tone::Changed, "Warning")?.line(format_args!(": {}", warning.text("message")))?;
    }
    Ok(())
}

/// An id beats a name, and of one name a plan that is still open beats those that were applied.
async fn id_of(client: &Client, given: &str) -> Result<String> {
    let data = client.ask("{ plans { id name state } }", json!({})).await?;
    let plans = data.list("plans");
    if plans.iter().any(|plan| plan.text("id") == given) {
        return Ok(given.into());
    }
    let named = plans.iter().filter(|plan| plan.text("name") == given);
    let (applied, open): (Vec<&Value>, Vec<&Value>) = named.partition(|plan| plan["state"] == "APPLIED");
    let ids: Vec<&str> = if open.is_empty() { applied } else { open }.into_iter().map(|plan| plan.text("id")).collect();
    match ids[..] {
        [id] => Ok(id.into()),
        [] => Err(Failure::new(format_args!("no plan has the id or name {given}; `orgline plan list` shows them"))),
        _ => {
            Err(Failure::new(format_args!("several plans are called {given}; give one of the ids {}", ids.join(", "))))
        }
    }
}
