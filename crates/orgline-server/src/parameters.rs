//! The query string of a route. A misspelt `dryRun` must not write, so a parameter that nothing takes is refused.

use axum::{extract::FromRequestParts, http::request::Parts};
use jiff::{Timestamp, civil, tz::TimeZone};
use orgline_core::{Moment, Refusal, Revision, Time};
use std::convert::Infallible;

const TIMES: &str = "a date in UTC, or a time with its offset: 2026-03-31T14:00:00Z";

/// What a date alone stands for.
#[derive(Clone, Copy)]
pub(crate) enum Day {
    Start,
    End,
}

fn read_time(text: &str, day: Day) -> Option<Time> {
    let of_date = || {
        let date = civil::Date::strptime("%F", text).ok()?;
        let clock = if matches!(day, Day::Start) { civil::Time::MIN } else { civil::time(23, 59, 59, 999_999_000) };
        TimeZone::UTC.to_timestamp(date.to_datetime(clock)).ok()
    };
    // An offset's plus sign arrives as a space unless the caller escaped it.
    let time = text.parse::<Timestamp>().or_else(|_| text.replace(' ', "+").parse()).ok().or_else(of_date)?;
    Some(time.as_microsecond())
}

pub(crate) struct Parameters(Vec<(String, String)>);

impl<S: Sync> FromRequestParts<S> for Parameters {
    type Rejection = Infallible;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Parameters, Infallible> {
        Ok(Parameters(form_urlencoded::parse(head.uri.query().unwrap_or_default().as_bytes()).into_owned().collect()))
    }
}

impl Parameters {
    /// An empty value counts as none, as from a form's blank field.
    pub(crate) fn text(&mut self, name: &str) -> Result<Option<String>, Refusal> {
        Ok(self.take(name)?.filter(|value| !value.is_empty()))
    }

    /// The name alone means true.
    pub(crate) fn flag(&mut self, name: &str) -> Result<bool, Refusal> {
        match self.take(name)?.as_deref() {
            Some("" | "true" | "1") => Ok(true),
            Some("false" | "0") | None => Ok(false),
            Some(_) => Err(Refusal::invalid(format!("the parameter {name} must be true or false"))),
        }
    }

    pub(crate) fn revision(&mut self, name: &str) -> Result<Option<Revision>, Refusal> {
        let revision = self.text(name)?.map(|text| text.parse()).transpose();
        revision
            .map_err(|_| Refusal::invalid(format!("the parameter {name} must be a revision, which is a whole number")))
    }

    pub(crate) fn time(&mut self, name: &str, day: Day) -> Result<Option<Time>, Refusal> {
        let unreadable = || Refusal::invalid(format!("{name} must be {TIMES}"));
        self.text(name)?.map(|text| read_time(&text, day).ok_or_else(unreadable)).transpose()
    }

    /// How far ahead of UTC that parameter's time is written, in microseconds. It takes nothing.
    pub(crate) fn offset_of(&self, name: &str) -> Time {
        let offset = || {
            let text = self.0.iter().find(|(key, _)| key == name)?.1.replace(' ', "+");
            jiff::fmt::temporal::Pieces::parse(&text).ok()?.to_numeric_offset()
        };
        offset().map_or(0, |offset| Time::from(offset.seconds()) * 1_000_000)
    }

    /// A revision or a time.
    pub(crate) fn moment(&mut self, name: &str, day: Day) -> Result<Option<Moment>, Refusal> {
        let read =
            |text: String| text.parse().ok().map(Moment::Revision).or_else(|| read_time(&text, day).map(Moment::Time));
        let unreadable = || Refusal::invalid(format!("{name} must be a revision, {TIMES}"));
        self.text(name)?.map(|text| read(text).ok_or_else(unreadable)).transpose()
    }

    /// Those that nothing has taken.
    pub(crate) fn rest(self) -> Vec<(String, String)> {
        self.0
    }

    pub(crate) fn finish(self, known: &str) -> Result<(), Refusal> {
        match self.0.first() {
            Some((name, _)) => {
                Err(Refusal::invalid(format!("there is no parameter {name:?}; this route takes {known}")))
            }
            None => Ok(()),
        }
    }

    fn take(&mut self, name: &str) -> Result<Option<String>, Refusal> {
        let mut values: Vec<_> = self.0.extract_if(.., |(key, _)| key == name).map(|(_, value)| value).collect();
        if values.len() > 1 {
            return Err(Refusal::invalid(format!("the parameter {name} may be given only once")));
        }
        Ok(values.pop())
    }
}
