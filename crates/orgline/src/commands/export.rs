//! `orgline export`.

use super::output_file::OutputFile;
use crate::{
    client::{Client, Target},
    failure::{Failure, Result},
    moment::Moment,
    terminal::{Out, Progress},
};
use clap::Args;
use orgline_engine::ExportFormat;
use std::path::{Path, PathBuf};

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
    /// The directory as it was
    #[arg(long, value_name = "REVISION|TIME")]
    at: Option<Moment>,
    /// The file to write or replace [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
}

impl Export {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        let path = self.output.as_deref().filter(|path| *path != Path::new("-"));
        let by_name = || path?.extension()?.to_str()?.to_lowercase().parse().ok();
        let format = self.format.or_else(by_name).unwrap_or(ExportFormat::Json);
        if format == ExportFormat::Xlsx && path.is_none() && out.is_terminal() {
            return Err(Failure::new("a workbook is not text; name a file with --output"));
        }
        let (file, progress) = (path.map(OutputFile::create).transpose()?, Progress::new("Exporting"));
        let export = async |client: &Client| client.export(format, self.unit.as_deref(), self.at).await;
        let bytes = self.target.with(export).await?;
        drop(progress);
        match file {
            Some(mut file) => file.write(&bytes).and_then(|()| file.finish()),
            None => out.file(&bytes),
        }
    }
}
