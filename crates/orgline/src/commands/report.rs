//! `orgline report`.

use super::output_file::Destination;
use crate::{
    client::{Client, Target},
    failure::{Failure, Result},
    moment::{self, Stretch},
    terminal::{Out, Progress, Tone},
};
use clap::{Args, Subcommand, ValueEnum};
use jiff::Timestamp;
use orgline_core::{AccessCheck, Holding, NodeRef};
use orgline_engine::{AuditReport, ChangeFilter, ExportFormat, ReportTopic, When};
use std::path::PathBuf;

/// Make a table for an auditor, which names the revisions and the hash that it covers
#[derive(Subcommand)]
#[command(after_help = "Example:
  orgline report access erp payments:1042 approve --from 2026-04-01 --to 2026-06-30 --output q2.xlsx")]
pub(crate) enum Report {
    /// Who could do something, with each period and why
    #[command(after_help = "Examples:
  orgline report access erp payments:1042 approve --from 2026-04-01 --to 2026-06-30
  orgline report access erp payments:1042 --at 70 --format csv")]
    Access {
        /// The application
        namespace: String,
        /// The resource
        resource: String,
        /// The action [default: any]
        action: Option<String>,
        #[command(flatten)]
        flags: Flags,
    },
    /// Who was an enabled member of a unit or a group, at any depth
    #[command(after_help = "Examples:
  orgline report members group:payment-approvers --from 2026-04-01 --to 2026-06-30
  orgline report members unit:sales --effective 2024-12-31 --output sales.csv")]
    Members {
        /// unit:ID or group:ID
        #[arg(value_name = "KEY", value_parser = super::node)]
        node: NodeRef,
        #[command(flatten)]
        flags: Flags,
    },
    /// Each fact that changed, with who changed it and why
    #[command(after_help = "Examples:
  orgline report changes --from 2026-04-01 --to 2026-06-30 --event GrantSet
  orgline report changes --under sales --at 2026-06-30 --output changes.xlsx")]
    Changes {
        /// Only the changes that name this node: unit:ID, person:ID or group:ID
        #[arg(long, value_name = "KEY", value_parser = super::node)]
        node: Option<NodeRef>,
        /// Only the changes to this unit or to anything under it
        #[arg(long, value_name = "UNIT")]
        under: Option<String>,
        /// Only the changes by this token's name or person's id
        #[arg(long, value_name = "NAME")]
        actor: Option<String>,
        /// Only events of this type, such as NodeMoved or GrantSet; repeat it, or separate them with commas
        #[arg(long, value_name = "TYPE", value_delimiter = ',')]
        event: Vec<String>,
        #[command(flatten)]
        flags: Flags,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Table,
    Csv,
    Xlsx,
    Json,
}

// What every report takes. (Not a doc comment: clap would show it as each command's description.)
#[derive(Args)]
pub(crate) struct Flags {
    /// The start of the period: a revision, a date (its start) or a time [default: the first commit]
    #[arg(long, value_name = "REVISION|TIME")]
    from: Option<Stretch>,
    /// Its end, which is included: a revision, a date (its end) or a time [default: now]
    #[arg(long, value_name = "REVISION|TIME")]
    to: Option<Stretch>,
    /// One moment in place of a period; for changes, one commit or one day
    #[arg(long, value_name = "REVISION|TIME")]
    at: Option<Stretch>,
    /// For access and members: as it truly was at this time, or at the end of this date
    #[arg(long, value_name = "DATE", value_parser = moment::latest)]
    effective: Option<Timestamp>,
    /// The form to write [default: as --output ends, or table]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// The file to write or replace [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
}

impl Report {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        let (topic, flags) = match self {
            Report::Access { namespace, resource, action, flags } => (
                ReportTopic::Holders(Holding::Access(AccessCheck::new(&namespace, &resource, action.as_deref()))),
                flags,
            ),
            Report::Members { node, flags } => (ReportTopic::Holders(Holding::Membership(node)), flags),
            Report::Changes { node, under, actor, event, flags } => {
                let mut filter = ChangeFilter::default();
                (filter.node, filter.under, filter.actor, filter.event_types) = (node, under, actor, event);
                (ReportTopic::Changes(filter), flags)
            }
        };
        let (when, format) = (flags.when(&topic)?, flags.format()?);
        let destination = format.map(|format| Destination::new(flags.output.as_deref(), format, out)).transpose()?;
        let progress = Progress::new("Reading");
        let report = flags.target.with(async |client: &Client| client.report(topic, when).await).await?;
        drop(progress);
        match format.zip(destination) {
            Some((format, destination)) => destination.write(&report.to_file(format)?, out),
            None => print(out, &report),
        }
    }
}

impl Flags {
    fn when(&self, topic: &ReportTopic) -> Result<When> {
        let [from, to, at] = [self.from.map(|it| it.start), self.to.map(|it| it.end), self.at.map(|it| it.end)];
        let when = When::of(from, to, at, self.effective.map(Timestamp::as_microsecond))?;
        Ok(match (topic, when, self.at) {
            (ReportTopic::Changes(_), When::At(_), Some(day)) if day.start != day.end => {
                When::Period(day.start, Some(day.end))
            }
            _ => when,
        })
    }

    /// `None` for the terminal's table. A file that is named gets CSV, unless its name or the flag says otherwise.
    fn format(&self) -> Result<Option<ExportFormat>> {
        Ok(match (self.format, Destination::path(self.output.as_deref())) {
            (Some(Format::Table) | None, None) => None,
            (Some(Format::Table), Some(_)) => {
                return Err(Failure::new("a table goes to standard output; redirect that, or choose another --format"));
            }
            (Some(Format::Csv), _) => Some(ExportFormat::Csv),
            (Some(Format::Xlsx), _) => Some(ExportFormat::Xlsx),
            (Some(Format::Json), _) => Some(ExportFormat::Json),
            (None, path) => Destination::format_by_name(path).or(Some(ExportFormat::Csv)),
        })
    }
}

fn print(out: &mut Out, report: &AuditReport) -> Result {
    for (label, text) in report.heading() {
        out.part(Tone::Strong, format_args!("{:11}", format!("{label}:")))?.line(text)?;
    }
    out.end()?;
    if report.rows.is_empty() {
        return out.line("There is nothing to list.");
    }
    let header: Vec<String> = report.columns.iter().map(|column| column.to_uppercase()).collect();
    out.rows(&header, &report.rows)
}
