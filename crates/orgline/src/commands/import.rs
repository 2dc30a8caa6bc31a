//! `orgline import`.

use super::{job::Outcome, read_input};
use crate::{
    allocator,
    client::{Client, IfAbsent, Target},
    failure::{Failure, Result},
    moment,
    store::ServiceFlags,
    terminal::{Out, Progress},
};
use clap::Args;
use jiff::Timestamp;
use orgline_core::Revision;
use orgline_engine::{ImportOptions, TableKind, WriteOptions};
use std::path::{Path, PathBuf};

/// Somewhat less than planning and storing a table take.
const MEMORY_FOR_EACH_BYTE: usize = 26;

/// Add and update units, people and groups from a file, as one commit
#[derive(Args)]
#[command(after_help = "Examples:
  orgline import staff.xlsx --dry-run
  orgline import staff.xlsx --company Acme --save-mapping staff.json
  orgline import staff-march.xlsx --mapping staff.json --full --dry-run
  orgline import staff.xlsx --private Salary --private Mobile
  orgline import staff-2021.csv --full --effective 2021-01-01
  orgline import staff-july.xlsx --full --plan \"July staff\" --effective 2031-07-01
  orgline import staff.csv --map id=\"Staff no.\" --map superior=Boss --empty Boss=Board --under sales")]
pub(crate) struct Import {
    /// A CSV, TSV, XLSX, XLS, ODS, LDIF or JSON file, or - for standard input
    file: PathBuf,
    /// What the rows of a table are, where its values do not show it [default: as its headers suggest]
    #[arg(long = "as", value_name = "units|people")]
    table: Option<TableKind>,
    /// Read a field, such as id, name, parent, path, unit, superior, job-title or email, from that column: its header,
    /// its number, or people#3 or units#3 for the third of one sheet; repeat it
    #[arg(long, value_name = "FIELD=COLUMN")]
    map: Vec<String>,
    /// Read the file as an earlier one was, by what --save-mapping wrote; other flags overrule it
    #[arg(long, value_name = "FILE")]
    mapping: Option<PathBuf>,
    /// Write down how the file was read, for --mapping
    #[arg(long, value_name = "FILE")]
    save_mapping: Option<PathBuf>,
    /// The file's own marker for "none", in every column or in one; COLUMN= keeps n/a and the like there; repeat it
    #[arg(long, value_name = "[COLUMN=]TEXT", allow_hyphen_values = true)]
    empty: Vec<String>,
    /// Make a column private, so that only tokens with the scope private see it, in the past too; repeat it
    #[arg(long, value_name = "COLUMN")]
    private: Vec<String>,
    /// A status that means enabled; repeat it
    #[arg(long, value_name = "STATUS")]
    active: Vec<String>,
    /// A status that means disabled, or blank for an empty cell; repeat it
    #[arg(long, value_name = "STATUS")]
    inactive: Vec<String>,
    /// What stands between the names in a unit's path, or none [default: as the column suggests]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    separator: Option<String>,
    /// What stands between the units in one cell, or none [default: a semicolon, or as the column suggests]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    list_separator: Option<String>,
    /// Read "Ada Byron (1001)" and "Research (Ada Byron)" as whole names
    #[arg(long)]
    keep_brackets: bool,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The encoding of a text file, such as gbk or windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Put the file's top units under the unit with this id
    #[arg(long, value_name = "UNIT")]
    under: Option<String>,
    /// Put the file's top units under the root of this name, which is made if there is none
    #[arg(long, value_name = "NAME", conflicts_with = "under")]
    company: Option<String>,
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
    /// Change nothing yet, and keep the changes as a plan of this name; with --effective, schedule it for that date
    #[arg(long, value_name = "NAME")]
    plan: Option<String>,
    /// Queue a welcome mail for each new person
    #[arg(long)]
    send_mail: bool,
    /// Why; the commit keeps it
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
    /// The file is true of this date, from its start, or of this time. Load old files oldest first, with --full
    #[arg(long, value_name = "DATE", value_parser = moment::earliest)]
    effective: Option<Timestamp>,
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
        let same_file = |path: &&PathBuf| {
            path.canonicalize().is_ok_and(|path| self.file.canonicalize().is_ok_and(|file| file == path))
        };
        if let Some(path) = self.save_mapping.as_ref().filter(same_file) {
            return Err(Failure::new(format!("--save-mapping would overwrite {}, the file to import", path.display())));
        }
        let mut options = ImportOptions::default();
        options.file_name = self.file.file_name().map(|name| name.to_string_lossy().into()).filter(|name| name != "-");
        (options.table, options.map, options.empty) = (self.table, self.map, self.empty);
        (options.sheet, options.encoding, options.under) = (self.sheet, self.encoding, self.under);
        (options.skip_problems, options.send_mail) = (self.skip_problems, self.send_mail);
        (options.full, options.allow_mass_change) = (self.full, self.allow_mass_change);
        (options.active, options.inactive, options.company) = (self.active, self.inactive, self.company);
        (options.separator, options.list_separator) = (self.separator, self.list_separator);
        (options.keep_brackets, options.plan) = (self.keep_brackets, self.plan);
        options.private = self.private;
        options.now = self.effective.map(moment::on_the_wall);
        options.mapping = self.mapping.as_deref().map(read_mapping).transpose()?;
        let mut write = WriteOptions::default();
        (write.dry_run, write.reason, write.expected_revision) = (self.dry_run, self.reason, self.expected_revision);
        write.effective_at = self.effective.map(Timestamp::as_microsecond);

        let import = async |client: &Client| {
            if matches!(client, Client::Local { .. }) {
                allocator::touch_ahead(bytes.len().saturating_mul(MEMORY_FOR_EACH_BYTE));
            }
            let progress = Progress::new("Importing");
            let job = client.start_import(bytes, options, write).await?;
            Outcome::of(client, &job, progress, self.dry_run, self.json).await
        };
        let if_absent = if self.dry_run { IfAbsent::Pretend } else { IfAbsent::Create };
        let outcome = self.target.open(if_absent, &self.services, import).await?;
        let finished =
            outcome.finish(out, |error| outcome.why_refused(self.skip_problems).unwrap_or_else(|| error.into()));
        match (&self.save_mapping, outcome.saved_mapping()) {
            (Some(path), Some(mapping)) if finished.is_ok() => {
                std::fs::write(path, format!("{mapping}\n")).map_err(|error| {
                    Failure::new(format!(
                        "the import is done, but its mapping cannot be written to {}: {error}",
                        path.display()
                    ))
                })
            }
            _ => finished,
        }
    }
}

fn read_mapping(path: &Path) -> Result<String> {
    let unreadable = |_| Failure::new(format!("the mapping {} is not UTF-8 text", path.display()));
    String::from_utf8(read_input(path)?).map_err(unreadable)
}
