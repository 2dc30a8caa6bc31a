//! How a source's syncs have gone. It is stored with the source, because jobs expire and do not name their source.

use orgline_core::Time;
use serde::{Deserialize, Serialize};

/// It holds nothing of any person, so an erasure leaves it alone. Dry runs do not count.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Health {
    pub(super) last_success: Option<Time>,
    /// Of the last sync that succeeded.
    pub(super) problems: usize,
    /// Whether the last sync that ended failed.
    pub(super) failed: bool,
    /// The job of the last sync that began.
    pub(super) last_sync: Option<String>,
    /// The job whose end is not noted yet. It is running, or its gateway stopped.
    pub(super) open_job: Option<String>,
}

/// How a sync ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Succeeded {
        at: Time,
        problems: usize,
    },
    Failed,
    /// Its job has expired, or was a dry run.
    Unknown,
}

impl Health {
    /// Notes the start of a sync, or with `None` that of a dry run.
    pub(super) fn begin(&mut self, job: Option<&str>) {
        self.open_job = job.map(str::to_owned);
        self.last_sync = self.open_job.clone().or(self.last_sync.take());
    }

    pub(super) fn note(&mut self, job: &str, ending: Ending) {
        let is_open = self.open_job.take_if(|open| open == job).is_some();
        match ending {
            // A job that other gateways took for dead may still succeed.
            Ending::Succeeded { at, problems } => {
                (self.last_success, self.problems, self.failed) = (Some(at), problems, false);
            }
            // Any other job is noted already, or belongs to a removed source of the same id.
            Ending::Failed => self.failed |= is_open,
            Ending::Unknown => {}
        }
    }
}
