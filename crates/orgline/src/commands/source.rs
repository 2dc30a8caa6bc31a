//! `orgline source` and `orgline sync`.

use super::{job::Outcome, read_input};
use crate::{
    client::{Client, Fields, IfAbsent, Target},
    failure::{Failure, Result},
    moment,
    store::ServiceFlags,
    terminal::{Out, Progress},
};
use clap::{Args, Subcommand};
use serde_json::{Value, json};
use std::path::PathBuf;

/// Set up, list and remove the directories that Orgline follows
#[derive(Subcommand)]
#[command(after_help = "Example:\n  orgline source set corp.json")]
pub(crate) enum SourceCommand {
    /// Add a source, or replace the one with the same id
    #[command(after_help = r#"Example:
  orgline source set corp.json

where corp.json holds:
  {"id": "corp", "everyMinutes": 60, "provider": {"ldap": {"url": "ldaps://dc.example.com",
   "bindDn": "cn=orgline,dc=example,dc=com", "password": "...", "baseDn": "dc=example,dc=com"}}}"#)]
    Set {
        /// The API's SourceInput as JSON, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        services: ServiceFlags,
    },
    /// List the sources, and how their last syncs ended
    #[command(after_help = "Example:\n  orgline source list")]
    List {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        target: Target,
    },
    /// Remove a source. What came from it stays
    #[command(after_help = "Example:\n  orgline source remove corp")]
    Remove {
        /// The source's id
        id: String,
        #[command(flatten)]
        target: Target,
    },
}

impl SourceCommand {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        match self {
            SourceCommand::Set { file, target, services } => {
                const SET: &str = "mutation($input: SourceInput!) { setSource(input: $input) { id } }";
                let bytes = read_input(&file)?;
                let input: Value = serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes))
                    .map_err(|error| Failure::new(format_args!("{} is not JSON in UTF-8: {error}", file.display())))?;
                let set = async |client: &Client| client.ask(SET, json!({ "input": input })).await;
                let data = target.open(IfAbsent::Create, &services, set).await?;
                let id = data["setSource"].text("id");
                out.line(format_args!("Set source {id}. `orgline sync {id} --dry-run` shows what it would change."))
            }
            SourceCommand::List { json, target } => {
                const LIST: &str = "{ sources { id kind address enabled under everyMinutes lastSuccess
                    lastJob { state startedAt revision error } } }";
                let data = target.ask(LIST, json!({})).await?;
                if json {
                    return out.json(&data["sources"]);
                }
                out.table(
                    ["ID", "KIND", "ADDRESS", "RUNS", "LAST SUCCESS", "LAST SYNC"],
                    data.list("sources").iter().map(row).collect(),
                )
            }
            SourceCommand::Remove { id, target } => {
                let data = target.ask("mutation($id: ID!) { removeSource(id: $id) }", json!({ "id": id })).await?;
                if data["removeSource"] != true {
                    return Err(Failure::new(format_args!(
                        "there is no source {id}; `orgline source list` shows them"
                    )));
                }
                out.line(format_args!("Removed source {id}."))
            }
        }
    }
}

fn row(source: &Value) -> [String; 6] {
    let runs = match source["everyMinutes"].as_u64() {
        _ if source["enabled"] == false => "disabled".into(),
        Some(minutes) => format!("every {minutes} min"),
        None => "when asked".into(),
    };
    let success = match &source["lastSuccess"] {
        Value::Null => "never".into(),
        time => moment::readable(time),
    };
    let last = match &source["lastJob"] {
        Value::Null => "never".into(),
        job => format!(
            "{} {} {}",
            moment::readable(&job["startedAt"]),
            job.text("state").to_lowercase(),
            job.text("error")
        ),
    };
    [source.text("id").into(), source.text("kind").to_lowercase(), source.text("address").into(), runs, success, last]
}

/// Pull from a source now, and commit what differs
#[derive(Args)]
#[command(after_help = "Example:\n  orgline sync corp --dry-run")]
pub(crate) struct Sync {
    /// The source's id, as `orgline source list` shows it
    source: String,
    /// Show what would change, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// Go ahead even if it disables more than a fifth of the source's people
    #[arg(long)]
    allow_mass_change: bool,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    services: ServiceFlags,
}

impl Sync {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        const START: &str = "mutation($source: ID!, $dryRun: Boolean!, $allow: Boolean!) {
            startSync(source: $source, dryRun: $dryRun, allowMassChange: $allow) { id } }";
        let sync = async |client: &Client| {
            let progress = Progress::new("Syncing");
            let variables = json!({ "source": self.source, "dryRun": self.dry_run, "allow": self.allow_mass_change });
            let started = client.ask(START, variables).await?;
            Outcome::of(client, started["startSync"].text("id"), progress, self.dry_run, self.json).await
        };
        let outcome = self.target.open(IfAbsent::Refuse, &self.services, sync).await?;
        outcome.finish(out, |error| error.replace("allowMassChange", "--allow-mass-change"))
    }
}
