//! Reading what was true, and writing it late, in the year of the million commits.

use super::{YEAR, ask};
use crate::{
    company::{Company, Move},
    harness::*,
};
use orgline_core::{Time, spell_time};
use orgline_engine::{Session, WriteOptions};
use serde_json::json;
use std::time::Instant;

const LATE_ENTRIES: usize = 1_000;

/// The microseconds of one person's unit as of that time, on one of the two axes.
async fn read(session: &Session, axis: &str, time: Time) -> Outcome<f64> {
    let query = format!(
        "query($at: DateTime, $id: ID!) {{ asOf({axis}: $at) {{
            person(id: $id) {{ name primaryUnit {{ name memberCount(deep: true) }} }} }} }}"
    );
    let variables = json!({ "at": spell_time(time), "id": fastrand::usize(..PEOPLE).to_string() });
    Ok(ask(session, &query, variables).await?.1)
}

pub(super) async fn measure(session: &Session, company: &Company, year_starts: Time) -> Outcome {
    let in_half = |half: Time| year_starts + half * YEAR / 2 + fastrand::i64(0..YEAR / 2);
    let (mut recorded, mut effective) = (Samples::default(), Samples::default());
    for _ in 0..20_000 {
        recorded.0.push(read(session, "time", in_half(1)).await?);
        effective.0.push(read(session, "effective", in_half(1)).await?);
    }
    let [recorded, effective] = [recorded.percentile(50), effective.percentile(50)];
    let measured = format!(
        "{} µs, and {} with `time`: {} times",
        figure(effective),
        figure(recorded),
        figure(effective / recorded)
    );
    row("`asOf(effective:)` with no late entries", &measured, Target::AtMost(effective / recorded, 1.1), " times");

    // The earlier half of the people have not moved, so nothing is in the way of an earlier date.
    let settled =
        company.people.iter().enumerate().take(PEOPLE / 2).rev().filter(|(_, person)| person.units.len() == 1);
    let mut writes = Samples::default();
    for (person, from) in settled.map(|(number, person)| (number, person.units[0])).take(LATE_ENTRIES) {
        let to = (from + fastrand::usize(1..company.parents.len())) % company.parents.len();
        let (mut options, start) = (WriteOptions::default(), Instant::now());
        options.effective_at = Some(in_half(0));
        session.write([Move { person, from, to }.command()], options).await?;
        writes.0.push(start.elapsed().as_secs_f64() * 1e3);
    }
    let [usual, worst] = [50, 100].map(|percent| figure(writes.percentile(percent)));
    row("a move that is dated 6 to 12 months back", &format!("{usual} ms, at worst {worst}"), Target::None, "");

    let (mut first, mut again) = (Samples::default(), Samples::default());
    for _ in 0..100 {
        let time = in_half(1);
        first.0.push(read(session, "effective", time).await? / 1e3);
        again.0.push(read(session, "effective", time).await?);
    }
    let [usual, worst] = [50, 100].map(|percent| first.percentile(percent));
    let measured =
        format!("{} ms, at worst {}; then {} µs", figure(usual), figure(worst), figure(again.percentile(50)));
    row("`asOf(effective:)` with 1,000 late entries, the first time", &measured, Target::AtMost(usual, 10.0), " ms");
    Ok(())
}
