//! `orgline export`.

use super::output_file::Destination;
use crate::{
    client::{Client, Target},
    failure::Result,
    moment::{self, Moment},
    terminal::{Out, Progress},
};
use clap::Args;
use jiff::Timestamp;
use orgline_engine::ExportFormat;
use std::path::PathBuf;

/// Write the directory in a form that `import` reads back unchanged
#[derive(Args)]
#[command(after_help = "Examples:
  orgline export > everything.json
  orgline export --unit sales --at 2026-03-31 --output sales.xlsx")]
pub(crate) struct Export {
    /// JSON holds everything; the tables hold units, people, memberships and superiors [default: as --output ends, or json]
    #[arg(long, value_name = "json|csv|xlsx")]
    format: Option<ExportFormat>,
    /// Only this unit and what is under it
    #[arg(long, value_name = "ID")]
    unit: Option<String>,
    /// The directory as it was recorded
    #[arg(long, value_name = "REVISION|TIME")]
    at: Option<Moment>,
    /// As it truly was at this time, or at the end of this date; with --at, as far as was known then
    #[arg(long, value_name = "DATE", value_parser = moment::latest)]
    effective: Option<Timestamp>,
    /// The file to write or replace [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
}

impl Export {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        let format = self.format.or(Destination::format_by_name(self.output.as_deref())).unwrap_or(ExportFormat::Json);
        let destination = Destination::new(self.output.as_deref(), format, out)?;
        let progress = Progress::new("Exporting");
        let export = async |client: &Client| {
            let past = client.past(self.at, self.effective).await?;
            client.export(format, self.unit.as_deref(), past).await
        };
        let bytes = self.target.with(export).await?;
        drop(progress);
        destination.write(&bytes, out)
    }
}
