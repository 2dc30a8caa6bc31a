//! A made-up company with a year of history and some plans, written through the ordinary commands.

mod chart;
mod company;
mod names;
mod plans;
mod policy;
mod story;

use crate::failure::Result;
use jiff::{Timestamp, ToSpan, civil::Weekday, tz::TimeZone};
use orgline_engine::{Clock, DEFAULT_TENANT, Engine, WriteOptions};

/// The first thing to ask it.
pub(crate) const QUERY: &str = r#"{ person(id: "ada.lindqvist") { name principals reportingLine { name } } }"#;

/// Writes the story into an empty engine that runs on `clock`, then lets that clock go.
pub(crate) async fn fill(engine: &Engine, clock: &Clock) -> Result {
    let operator = engine.operator(DEFAULT_TENANT).await?;
    let mut company = company::Company::new();
    let now = Timestamp::now();
    for (revision, time) in (1..).zip(calendar(now)) {
        let chapter = story::chapter(&mut company, revision, plans::next_week(now));
        let mut options = WriteOptions::default();
        options.reason = Some(chapter.reason);
        clock.set(time.as_microsecond());
        operator.acting_as(chapter.actor)?.write(chapter.commands, options).await?;
    }
    clock.release();
    plans::add(&operator, now).await
}

/// The time of each commit: office hours on the weekdays of the past year, and the last one now.
fn calendar(now: Timestamp) -> Vec<Timestamp> {
    let today = TimeZone::UTC.to_datetime(now).date();
    let year = today.saturating_sub(1.year()).series(1.day()).take_while(|&day| day < today);
    let days: Vec<_> = year.filter(|day| !matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday)).collect();
    let (mut dice, earlier) = (Dice::new(), story::LENGTH as usize - 1);
    let at_work = |place: usize| {
        let [hour, minute, second] = [8, 60, 60].map(|bound| dice.below(bound) as i8);
        TimeZone::UTC.to_timestamp(days[place * days.len() / earlier].at(9 + hour, minute, second, 0)).unwrap_or(now)
    };
    (0..earlier).map(at_work).chain([now]).collect()
}

/// Chance that falls the same way on every machine and in every release, because the docs quote its outcome.
/// A library's generator promises neither.
struct Dice(u64);

impl Dice {
    fn new() -> Dice {
        Dice(2026)
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
