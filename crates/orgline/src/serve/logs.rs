//! The server's logs, on standard error.

use crate::terminal;
use clap::{Args, ValueEnum};
use std::io;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::{filter::Targets, layer::SubscriberExt, util::SubscriberInitExt};

#[derive(Args)]
#[command(next_help_heading = "Logs")]
pub(super) struct LogFlags {
    /// Lines for people, or one JSON object a line
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    log_format: Format,
    /// off, error, warn, info or debug; debug adds a line for each request
    #[arg(long, value_name = "LEVEL", default_value = "info")]
    log_level: LevelFilter,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

impl LogFlags {
    pub(super) fn install(&self) {
        // Below warnings, libraries log what they send, and that can hold a password.
        let ours =
            Targets::new().with_target("orgline", self.log_level).with_default(self.log_level.min(LevelFilter::WARN));
        // Reporting a failed write to standard error would itself write there, and panic.
        let logs =
            tracing_subscriber::fmt().with_writer(io::stderr).log_internal_errors(false).with_max_level(self.log_level);
        match self.log_format {
            Format::Text => {
                logs.with_ansi(terminal::wants_colour(&io::stderr())).with_target(false).finish().with(ours).init()
            }
            Format::Json => logs.json().flatten_event(true).finish().with(ours).init(),
        }
    }
}
