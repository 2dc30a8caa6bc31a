//! `orgline backup` and `orgline restore`.

use super::{open_input, output_file::OutputFile};
use crate::{
    client::{Client, Fields, IfAbsent, Target},
    failure::{Failure, Result},
    store::ServiceFlags,
    terminal::{Out, Progress},
};
use clap::Args;
use indicatif::HumanBytes;
use orgline_core::Revision;
use serde_json::Value;
use std::path::{Path, PathBuf};

/// Copy the whole store, with every tenant, to one file
#[derive(Args)]
#[command(after_help = "Examples:
  orgline backup monday.backup --url http://127.0.0.1:4000
  orgline backup - | gzip > monday.backup.gz")]
pub(crate) struct Backup {
    /// The file to write, or - for standard output
    file: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    target: Target,
}

impl Backup {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        if self.file == Path::new("-") {
            if out.is_terminal() {
                return Err(Failure::new("a backup is not text; name a file, or redirect the output"));
            }
            let sent = self.target.with(async |client| client.backup(|chunk| out.raw(chunk)).await).await;
            return match sent.and_then(|()| out.flush()) {
                Err(Failure::PipeClosed) => Err(Failure::new("the output was closed before the backup was whole")),
                sent => sent,
            };
        }
        let path = self.file.display();
        if self.file.is_file() && !self.force {
            return Err(Failure::new(format_args!("{path} exists; choose another name, or replace it with --force")));
        }
        let (mut file, mut size, progress) = (OutputFile::create(&self.file)?, 0, Progress::new("Backing up"));
        let keep = |chunk: &[u8]| {
            size += chunk.len() as u64;
            file.write(chunk)
        };
        self.target.with(async |client| client.backup(keep).await).await?;
        file.finish()?;
        drop(progress);
        out.line(format_args!("Wrote {path} ({}).", HumanBytes(size)))
    }
}

/// Fill an empty store from a backup
#[derive(Args)]
#[command(after_help = "Examples:
  orgline restore monday.backup --data restored
  orgline restore monday.backup --postgres postgres://orgline@db.example.com/orgline --up-to 1200")]
pub(crate) struct Restore {
    /// The backup, or - for standard input
    file: PathBuf,
    /// Leave out the tenant's commits after this revision; other tenants are restored whole
    #[arg(long, value_name = "REVISION")]
    up_to: Option<Revision>,
    #[command(flatten)]
    target: Target,
}

impl Restore {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        let (backup, progress) = (open_input(&self.file)?, Progress::new("Restoring"));
        let restore = async |client: &Client| client.restore(backup, self.up_to).await;
        let restored = self.target.open(IfAbsent::Create, &ServiceFlags::default(), restore).await?;
        drop(progress);
        let row = |head: &Value| [head.text("tenant").into(), head["revision"].to_string(), head.text("hash").into()];
        out.table(["TENANT", "REVISION", "HASH"], restored.iter().map(row).collect())
    }
}
