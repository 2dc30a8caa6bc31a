//! `orgline verify`.

use crate::{
    client::{Fields, Target},
    failure::{Failure, Result},
    terminal::{Count, Out, Progress, Tone},
};
use clap::Args;
use orgline_core::Revision;
use orgline_engine::{Engine, Expected, Hash, Verification};
use serde_json::{Value, json};

/// Recompute the hash chain, replay the log, and print the head hash
#[derive(Args)]
#[command(after_help = "Examples:
  orgline verify
  orgline verify --hash HASH --revision 1200")]
pub(crate) struct Verify {
    /// A hash noted earlier. It must be in the chain, or the log was cut short or rewritten
    #[arg(long, value_parser = hash)]
    hash: Option<Hash>,
    /// The revision at which that hash was noted
    #[arg(long, requires = "hash")]
    revision: Option<Revision>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: Target,
}

const VERIFY: &str = "query($hash: String, $revision: Revision) { verify(hash: $hash, revision: $revision) {
    revision hash events erasedPeople expectedAt fault { revision message } } }";

fn hash(text: &str) -> std::result::Result<Hash, &'static str> {
    text.trim().parse().map_err(|_| "expected the 64 hex digits that `orgline verify` printed")
}

impl Verify {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        let progress = Progress::new("Verifying");
        let found = match self.target.storage()? {
            // The store is not opened, because a damaged one refuses that.
            Some(storage) => {
                let expected = self.hash.map(|hash| Expected { hash, revision: self.revision });
                as_answered(Engine::verify_storage(storage, self.target.tenant(), expected).await?)
            }
            None => {
                let variables = json!({ "hash": self.hash.map(|hash| hash.to_string()), "revision": self.revision });
                self.target.ask(VERIFY, variables).await?["verify"].take()
            }
        };
        drop(progress);

        let printed = if self.json { out.json(&found) } else { print(out, &found) };
        match &found["fault"] {
            Value::Null => printed,
            // The exit status tells of a fault even when nobody reads the output.
            fault => Err(Failure::new(format_args!("verification failed: {}", fault.text("message")))),
        }
    }
}

fn as_answered(found: Verification) -> Value {
    json!({
        "revision": found.revision,
        "hash": found.hash.to_string(),
        "events": found.events,
        "erasedPeople": found.erased_people,
        "expectedAt": found.expected_at,
        "fault": found.fault.map(|fault| json!({ "revision": fault.revision, "message": fault.message })),
    })
}

fn print(out: &mut Out, found: &Value) -> Result {
    let (revision, hash) = (found.number("revision"), found.text("hash"));
    if found["fault"].is_object() {
        if let Some(bad) = found["fault"]["revision"].as_u64() {
            out.part(Tone::Removed, format_args!("First bad revision: {bad}"))?.end()?;
        }
        return out.line(format_args!("The chain holds up to revision {revision}, with the hash {hash}"));
    }
    let (commits, events) = (Count(revision, "commit", "commits"), Count(found.number("events"), "event", "events"));
    out.part(Tone::Added, "The log is intact")?.part(Tone::Plain, format_args!(": {commits}, {events}"))?;
    if let erased @ 1.. = found.number("erasedPeople") {
        out.part(Tone::Plain, format_args!(", {} erased", Count(erased, "person", "people")))?;
    }
    out.line(".")?;
    if let Some(at) = found["expectedAt"].as_u64() {
        out.line(format_args!("The noted hash is that of revision {at}."))?;
    }
    out.line(format_args!("Revision: {revision}"))?;
    out.line(format_args!("Hash:     {hash}"))
}
