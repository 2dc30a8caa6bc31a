//! Tables that an auditor can sign: who had some access, who was a member, and what changed.

mod changes;
mod files;
mod holders;

pub use changes::ChangeFilter;

use orgline_core::{Code, Holding, Refusal, Revision, Text, Time};
use serde::{Deserialize, Serialize};

/// A sheet holds a little more.
const MOST_ROWS: usize = 1_000_000;

/// What a report lists.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportTopic {
    Holders(Holding),
    Changes(ChangeFilter),
}

impl ReportTopic {
    /// `access`, `members` or `changes`.
    pub fn name(&self) -> &'static str {
        match self {
            ReportTopic::Holders(Holding::Access(_)) => "access",
            ReportTopic::Holders(_) => "members",
            ReportTopic::Changes(_) => "changes",
        }
    }
}

/// What a report shows of a commit, beside its events.
#[derive(Clone, Debug)]
pub struct Entry {
    pub revision: Revision,
    pub time: Time,
    pub effective_at: Time,
    pub actor: Text,
    pub command: Text,
    pub reason: Option<Text>,
}

/// A table, and the part of the log that it was read from.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AuditReport {
    /// What it lists, and for when. Its times are in UTC, as are those in the rows.
    pub title: String,
    pub tenant: String,
    /// `None` for the changes of a period in which nothing was committed.
    pub first_revision: Option<Revision>,
    pub last_revision: Revision,
    /// That of the last revision, which covers all before it.
    pub hash: String,
    /// What the log cannot tell.
    pub notes: Vec<String>,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl AuditReport {
    fn new(title: String, first_revision: Option<Revision>, last_revision: Revision, columns: &[&str]) -> AuditReport {
        let columns = columns.iter().map(|&column| column.into()).collect();
        AuditReport { title, first_revision, last_revision, columns, ..AuditReport::default() }
    }

    fn push(&mut self, row: impl IntoIterator<Item = String>) -> Result<(), Refusal> {
        AuditReport::check_rows(self.rows.len() + 1)?;
        self.rows.push(row.into_iter().collect());
        Ok(())
    }

    /// Refuses more rows than a report holds.
    pub fn check_rows(count: usize) -> Result<(), Refusal> {
        if count > MOST_ROWS {
            let message = format!("a report holds at most {MOST_ROWS} rows; ask for a shorter period");
            return Err(Refusal::new(Code::Limit, message));
        }
        Ok(())
    }

    /// The lines that stand above the table, each with its label.
    pub fn heading(&self) -> Vec<(&'static str, String)> {
        let revisions = match (self.first_revision, self.last_revision) {
            (None, last) => format!("none; the log stood at {last}"),
            (Some(first), last) if first == last => last.to_string(),
            (Some(first), last) => format!("{first} to {last}"),
        };
        let facts = [
            ("Report", self.title.clone()),
            ("Tenant", self.tenant.clone()),
            ("Revisions", revisions),
            ("Hash", self.hash.clone()),
        ];
        facts.into_iter().chain(self.notes.iter().map(|note| ("Note", note.clone()))).collect()
    }
}

/// " from A to B", or as much of it as there is.
fn spell_period(starts_at: Option<Time>, ends_at: Option<Time>) -> String {
    let part = |word, time: Option<Time>| time.map(|time| format!(" {word} {}", orgline_core::spell_time(time)));
    [part("from", starts_at), part("to", ends_at)].into_iter().flatten().collect()
}
