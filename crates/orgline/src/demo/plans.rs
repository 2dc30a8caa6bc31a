//! What the company has in mind.

use super::{chart, company::reports_to, policy::add_to};
use crate::failure::Result;
use jiff::{Timestamp, ToSpan, civil::Date, tz::TimeZone};
use orgline_core::{Command, Field, Fields, Input, Parent, Time};
use orgline_engine::Session;

/// The start of the day that `day` makes of today.
fn midnight(now: Timestamp, day: impl Fn(Date) -> Date) -> Time {
    let start = day(TimeZone::UTC.to_datetime(now).date()).at(0, 0, 0, 0);
    TimeZone::UTC.to_timestamp(start).unwrap_or(now).as_microsecond()
}

pub(super) fn next_week(now: Timestamp) -> Time {
    midnight(now, |today| today.saturating_add(1.week()))
}

/// A reorganisation that is still argued over, and a hire who starts on the first of a month, two weeks or more from
/// now.
pub(super) async fn add(operator: &Session, now: Timestamp) -> Result {
    let name = "Reorganisation: Data and Design form Insight";
    operator.acting_as("coo-office")?.create_plan(Some("reorganisation"), name, reorganisation()).await?;

    let hr = operator.acting_as("hr-london")?;
    let first_day = midnight(now, |today| today.saturating_add(2.weeks()).last_of_month().saturating_add(1.day()));
    hr.create_plan(Some("new-hire"), "Noor Haddad joins Platform", hire()).await?;
    hr.schedule_plan("new-hire", Some(first_day)).await?;
    Ok(())
}

fn reorganisation() -> Vec<Command> {
    let parent = Parent::Id("tidewell".into());
    let moved = |id: &str| Command::MoveUnit { id: id.into(), parent: Some("insight".into()) };
    let (people, job_title) = (vec!["mei.tanaka".into()], Some(Some("Head of Insight".into())));
    vec![
        Command::CreateUnit { id: Some("insight".into()), parent, fields: Fields::named("Insight") },
        moved("data"),
        moved("design"),
        Command::AddMembers { unit: "insight".into(), people, job_title, chief: Some(true) },
        reports_to(chart::find("design").chief[0], chart::find("data")),
        add_to("leadership", "person:mei.tanaka"),
    ]
}

fn hire() -> Vec<Command> {
    let fields = Fields::named("Noor Haddad").with(Field::Email, Input::Text("noor.haddad@tidewell.example".into()));
    let (id, platform) = ("noor.haddad", chart::find("platform"));
    let (unit, job_title) = (Some("platform".into()), Some("Software Engineer".into()));
    vec![Command::CreatePerson { id: Some(id.into()), unit, job_title, fields }, reports_to(id, platform)]
}
