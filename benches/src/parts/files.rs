//! Importing a CSV file and next month's with the real command, and planning a sync that changes nothing.
//!
//! Most of a first import is planning on the one writer.
//!
//! A sixth is folding the events. The import is the median of three, and `--full` includes opening the store. Ten times
//! the rows are imported once, and the deeper tree makes their file 11.5 times as long.

use crate::{
    company::{Company, email, mobile},
    harness::*,
};
use orgline_core::{Actor, Field, Rights, Store};
use orgline_exchange::{
    PersonRecord, Placement, Record, Reference, Roster, SeatRecord, UnitRecord,
    sources::{Listing, SyncRules, plan_sync},
};
use std::{
    fmt::Write,
    path::Path,
    process::Stdio,
    time::{Duration, Instant},
};

pub(crate) fn run(bench: &Bench) -> Outcome {
    let mut rounds = Vec::new();
    for round in 0..ROUNDS {
        rounds.push(import(bench, &bench.company, &format!("small-{round}"))?);
    }
    let [seconds, bytes] = [0, 1].map(|part| median(rounds.iter().map(|round| round[part])));
    let rate = PEOPLE as f64 / seconds;
    let measured = format!("{} rows a second, {} MB at the peak", figure(rate), figure(bytes / 1e6));
    row("`orgline import` of 100,000 people from CSV", &measured, Target::AtLeast(rate, 50_000.0), " a second");
    let [more_seconds, more_bytes] = import(bench, &Company::generate(10 * PEOPLE), "large")?;
    for (what, ratio) in [("time", more_seconds / seconds), ("memory", more_bytes / bytes)] {
        row(
            &format!("ten times the rows: {what}"),
            &format!("{} times", figure(ratio)),
            Target::AtMost(ratio, 12.0),
            " times",
        );
    }
    next_month(bench)?;
    unchanged_sync(&bench.company)
}

/// With `is_next_month`, two people in a hundred differ: a quarter each have left, joined, moved or changed a number.
fn staff_file(company: &Company, is_next_month: bool) -> Outcome<String> {
    let mut paths: Vec<String> = Vec::new();
    for (unit, parent) in company.parents.iter().enumerate() {
        paths.push(parent.map_or_else(|| "Company".to_owned(), |parent| format!("{}/Unit {unit}", paths[parent])));
    }
    let change_of = |id: usize| if is_next_month { id % 200 } else { 0 };
    let (leaves, joins, moves, changes_number) = (50, 100, 150, 199);
    let mut csv = "id,name,email,mobile,department,job title,manager\n".to_owned();
    for (id, person) in company.people.iter().enumerate().filter(|(id, _)| change_of(*id) != leaves) {
        let mut line = std::iter::successors(person.superior, |&above| company.people[above].superior);
        let manager = line.find(|&above| change_of(above) != leaves).map(|id| id.to_string()).unwrap_or_default();
        let unit = &paths[(person.units[0] + usize::from(change_of(id) == moves)) % paths.len()];
        let number = mobile(id + usize::from(change_of(id) == changes_number));
        writeln!(csv, "{id},{},{},{number},{unit},Engineer,{manager}", person.name, email(id))?;
        if change_of(id) == joins {
            let new = company.people.len() + id;
            writeln!(csv, "{new},{},{},{},{unit},Engineer,{manager}", person.name, email(new), mobile(new))?;
        }
    }
    Ok(csv)
}

/// The second command also opens the store that the first one left, and that is counted.
fn next_month(bench: &Bench) -> Outcome {
    let (first, next) = (staff_file(&bench.company, false)?, staff_file(&bench.company, true)?);
    let mut rounds = Vec::new();
    for round in 0..ROUNDS {
        let store = bench.scratch().join(format!("month-{round}"));
        rounds.push([run_import(&store, &first, &[])?[0], run_import(&store, &next, &["--full"])?[0]]);
        std::fs::remove_dir_all(store)?;
    }
    let [first, full] = [0, 1].map(|month| median(rounds.iter().map(|round| round[month])));
    let ratio = median(rounds.iter().map(|[first, full]| full / first));
    let measured = format!("{} times ({} s against {} s)", figure(ratio), figure(full), figure(first));
    row("`--full` with 2% changed, against their first import", &measured, Target::AtMost(ratio, 1.0), " times");
    Ok(())
}

/// The seconds and the peak bytes of an import into an empty store.
fn import(bench: &Bench, company: &Company, name: &str) -> Outcome<[f64; 2]> {
    let store = bench.scratch().join(name);
    let measured = run_import(&store, &staff_file(company, false)?, &[])?;
    std::fs::remove_dir_all(store)?;
    Ok(measured)
}

fn run_import(store: &Path, csv: &str, flags: &[&str]) -> Outcome<[f64; 2]> {
    let file = store.with_extension("csv");
    std::fs::write(&file, csv)?;

    let (start, mut peak) = (Instant::now(), 0.0);
    let mut child = orgline()?
        .arg("import")
        .arg(&file)
        .arg("--data")
        .arg(store)
        .args(flags)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        peak = resident_bytes(child.id(), "VmHWM:").unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(10));
    };
    let seconds = start.elapsed().as_secs_f64();
    if status.success() { Ok([seconds, peak]) } else { Err(format!("importing {} failed", file.display()).into()) }
}

fn roster(company: &Company) -> Roster {
    let record = |id: usize, name: &str| {
        let mut record = Record::default();
        (record.id, record.source_id) = (Some(id.to_string()), Some(format!("guid-{id}")));
        record.set_text(Field::Name, name);
        record
    };
    let refer = |at: usize| Reference::new(orgline_exchange::Target::Record(at), Default::default());
    let mut roster = Roster::default();
    for (id, parent) in company.parents.iter().enumerate() {
        let mut unit = UnitRecord::default();
        unit.record = record(id, &format!("Unit {id}"));
        unit.parent = parent.map_or(Placement::Top, |parent| Placement::In(refer(parent)));
        roster.units.push(unit);
    }
    for (id, person) in company.people.iter().enumerate() {
        let mut listed = PersonRecord::default();
        listed.record = record(id, &person.name);
        listed.record.set_text(Field::Email, &email(id));
        listed.record.set_text(Field::Mobile, &mobile(id));
        listed.seats = Some(person.units.iter().map(|&unit| SeatRecord::of(refer(unit))).collect());
        listed.superiors = Some(person.superior.map(refer).into_iter().collect());
        roster.people.push(listed);
    }
    roster
}

fn unchanged_sync(company: &Company) -> Outcome {
    let (store, listing, rules) = (Store::new(), Listing::from(roster(company)), SyncRules::new("hr"));
    let mut first = store.draft(0, Rights::ALL);
    let created = plan_sync(&mut first, &listing, &rules)?.people.created;
    store.replay(0, &Actor::Named("hr".into()), first.events());

    let (mut again, start) = (store.draft(0, Rights::ALL), Instant::now());
    plan_sync(&mut again, &listing, &rules)?;
    let seconds = start.elapsed().as_secs_f64();
    let measured = format!("{} s, {} events", figure(seconds), again.events().len());
    row(
        &format!("planning an unchanged sync of {} people", figure(created as f64)),
        &measured,
        Target::AtMost(seconds, 2.0),
        " s",
    );
    Ok(())
}
