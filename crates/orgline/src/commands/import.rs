//! `orgline import`.

use super::{job::Outcome, read_input};
use crate::{
    client::{Client, IfAbsent, Target},
    failure::Result,
    store::ServiceFlags,
    terminal::{Count, Out, Progress},
};
use clap::Args;
use orgline_core::Revision;
use orgline_engine::{ImportOptions, TableKind, WriteOptions};
use std::path::PathBuf;

/// Add and update units, people and groups from a file, as one commit
#[derive(Args)]
#[command(after_help = "Examples:
  orgline import staff.xlsx --dry-run
  orgline import staff-march.csv --full --dry-run
  orgline import staff.csv --map id=\"Staff no.\" --map superior=Boss --empty n/a --under sales")]
pub(crate) struct Import {
    /// A CSV, TSV, XLSX, LDIF or JSON file, or - for standard input
    file: PathBuf,
    /// What the rows of a table are [default: as its headers suggest]
    #[arg(long = "as", value_name = "units|people")]
    table: Option<TableKind>,
    /// Read a field, such as id, name, parent, path, unit, superior, job-title or email, from that column; repeat it
    #[arg(long, value_name = "FIELD=COLUMN")]
    map: Vec<String>,
    /// The file's own marker for "none", such as n/a; repeat it
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    empty: Vec<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The encoding of a text file, such as gbk or windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Put the file's top units under the unit with this id
    #[arg(long, value_name = "UNIT")]
    under: Option<String>,
    /// The file is everyone, within --under if that is given: replace what its columns give, and disable whoever it lacks
    #[arg(long)]
    full: bool,
    /// With --full, go on even if the file is empty or more than a fifth of the people would be disabled
    #[arg(long)]
    allow_mass_change: bool,
    /// Leave out only the rows and links that have a problem, and import the rest
    #[arg(long)]
    skip_problems: bool,
    /// Show what would change, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// Queue a welcome mail for each new person
    #[arg(long)]
    send_mail: bool,
    /// Why; the commit keeps it
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
    /// Refuse unless this is still the latest revision
    #[arg(long, value_name = "REVISION")]
    expected_revision: Option<Revision>,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    services: ServiceFlags,
}

impl Import {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        let bytes = read_input(&self.file)?;
        let mut options = ImportOptions::default();
        options.file_name = self.file.file_name().map(|name| name.to_string_lossy().into()).filter(|name| name != "-");
        (options.table, options.map, options.empty) = (self.table, self.map, self.empty);
        (options.sheet, options.encoding, options.under) = (self.sheet, self.encoding, self.under);
        (options.skip_problems, options.send_mail) = (self.skip_problems, self.send_mail);
        (options.full, options.allow_mass_change) = (self.full, self.allow_mass_change);
        let mut write = WriteOptions::default();
        (write.dry_run, write.reason, write.expected_revision) = (self.dry_run, self.reason, self.expected_revision);

        let import = async |client: &Client| {
            let progress = Progress::new("Importing");
            let job = client.start_import(bytes, options, write).await?;
            Outcome::of(client, &job, progress, self.dry_run, self.json).await
        };
        let if_absent = if self.dry_run { IfAbsent::Pretend } else { IfAbsent::Create };
        let outcome = self.target.open(if_absent, &self.services, import).await?;
        outcome.finish(out, |error| match outcome.problems() {
            problems @ Count(1.., ..) if !self.skip_problems => format!(
                "nothing was imported, because of {problems}; mend the file, or import the rest with --skip-problems"
            ),
            _ => error.into(),
        })
    }
}
