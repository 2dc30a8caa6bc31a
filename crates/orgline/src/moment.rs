//! Revisions and times as people type and read them.

use jiff::{Timestamp, civil, tz::TimeZone};
use serde_json::{Value, json};
use std::{fmt, str::FromStr};

const TIMES: &str = "a date such as 2026-03-31, or a time such as \"2026-03-31 14:00\" or 2026-03-31T14:00:00Z";

/// A point in the history.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Moment {
    Revision(u64),
    Time(Timestamp),
}

impl Moment {
    /// The variables `$revision` and `$time` of `asOf`.
    pub(crate) fn variables(self) -> Value {
        match self {
            Moment::Revision(revision) => json!({ "revision": revision }),
            Moment::Time(time) => json!({ "time": time }),
        }
    }
}

impl FromStr for Moment {
    type Err = String;

    fn from_str(text: &str) -> Result<Moment, String> {
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return text.parse().map(Moment::Revision).map_err(|error| format!("not a revision: {error}"));
        }
        latest(text).map(Moment::Time).map_err(|_| format!("expected a revision, {TIMES}"))
    }
}

/// A moment as the first and the last that it covers. They differ for a date.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub start: orgline_core::Moment,
    pub end: orgline_core::Moment,
}

impl FromStr for Stretch {
    type Err = String;

    fn from_str(text: &str) -> Result<Stretch, String> {
        let (start, end) = match text.parse()? {
            Moment::Revision(revision) => [orgline_core::Moment::Revision(revision); 2].into(),
            Moment::Time(end) => {
                [earliest(text)?, end].map(|time| orgline_core::Moment::Time(time.as_microsecond())).into()
            }
        };
        Ok(Stretch { start, end })
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Moment::Revision(revision) => revision.fmt(f),
            Moment::Time(time) => time.fmt(f),
        }
    }
}

/// A time, where a date alone means the start of that day.
pub(crate) fn earliest(text: &str) -> Result<Timestamp, String> {
    time(text, civil::Time::MIN)
}

/// A time, where a date alone means the end of that day.
pub(crate) fn latest(text: &str) -> Result<Timestamp, String> {
    time(text, civil::time(23, 59, 59, 999_999_000))
}

/// A span from now, such as `90d`, or a time.
pub(crate) fn expiry(text: &str) -> Result<Timestamp, String> {
    match text.parse::<jiff::Span>() {
        Ok(span) => {
            jiff::ZonedDateTime::now().checked_add(span).map(|end| end.timestamp()).map_err(|error| error.to_string())
        }
        Err(_) => latest(text).map_err(|_| format!("expected a span such as 90d or 12h, {TIMES}")),
    }
}

fn time(text: &str, of_a_date: civil::Time) -> Result<Timestamp, String> {
    let local = || {
        let pieces = jiff::fmt::temporal::Pieces::parse(text)?;
        TimeZone::system().to_timestamp(pieces.date().to_datetime(pieces.time().unwrap_or(of_a_date)))
    };
    text.parse().or_else(|_| local()).map_err(|_| format!("expected {TIMES}"))
}

/// What a local clock shows at that time, as if that were UTC. A file's dates have no zone, and are compared with this.
pub(crate) fn on_the_wall(time: Timestamp) -> orgline_core::Time {
    time.as_microsecond() + i64::from(TimeZone::system().to_offset(time).seconds()) * 1_000_000
}

/// A time from the API, to the second, in the local zone. Empty for null.
pub(crate) fn readable(time: &Value) -> String {
    let time = time.as_str().and_then(|time| time.parse::<Timestamp>().ok());
    time.map(|time| time.to_zoned_datetime(TimeZone::system()).strftime("%F %T %Z").to_string()).unwrap_or_default()
}
