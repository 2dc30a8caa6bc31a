//! Joiners, movers and leavers, in words.

use crate::{PersonChange, Report};
use orgline_core::{NodeNo, View};

/// Of each kind. A report is stored with its job, and a first import makes everyone a joiner.
const MOST_LISTED: usize = 10_000;

/// Adds to the report those of the people who joined, moved or left.
pub(super) fn list(before: &View, after: &View, people: Vec<NodeNo>, report: &mut Report) {
    for person in people {
        let (list, count, what): (_, _, &dyn Fn() -> String) = match [before, after].map(|view| view.is_enabled(person))
        {
            [false, true] => (&mut report.joiners, &mut report.joiner_count, &|| joining(before, after, person)),
            [true, false] => (&mut report.leavers, &mut report.leaver_count, &|| leaving(before, person)),
            [true, true] if posts(before, person) != posts(after, person) || lines_differ(before, after, person) => {
                (&mut report.movers, &mut report.mover_count, &|| moving(before, after, person))
            }
            _ => continue,
        };
        *count += 1;
        if let Some(profile) = after.profile(person).filter(|_| list.len() < MOST_LISTED) {
            let summary = format!("{} ({}) {}", profile.name(), profile.id(), what());
            list.push(PersonChange { id: profile.id().to_owned(), summary });
        }
    }
}

/// Each unit with its title and whether they head it, the primary first.
fn posts(view: &View, person: NodeNo) -> Vec<(NodeNo, Option<orgline_core::Text>, bool)> {
    let mut seats = view.memberships(person);
    seats.sort_by_key(|seat| (!seat.primary, seat.unit));
    seats.into_iter().map(|seat| (seat.unit, seat.job_title, seat.chief)).collect()
}

fn lines_differ(before: &View, after: &View, person: NodeNo) -> bool {
    before.superiors(person) != after.superiors(person)
}

/// `Acme > Sales (Director, chief) and Acme > Support`.
fn shown_posts(view: &View, person: NodeNo) -> String {
    let shown = posts(view, person).into_iter().map(|(unit, title, chief)| {
        let roles: Vec<&str> = title.as_deref().into_iter().chain(chief.then_some("chief")).collect();
        let roles = if roles.is_empty() { String::new() } else { format!(" ({})", roles.join(", ")) };
        format!("{}{roles}", view.name_path(unit).join(" > "))
    });
    all_or(shown.collect(), "no unit")
}

fn shown_superiors(view: &View, person: NodeNo) -> String {
    let profiles = view.superiors(person).into_iter().filter_map(|superior| view.profile(superior));
    all_or(profiles.map(|profile| profile.name().to_owned()).collect(), "nobody")
}

fn all_or(items: Vec<String>, none: &str) -> String {
    if items.is_empty() { none.to_owned() } else { items.join(" and ") }
}

fn joining(before: &View, after: &View, person: NodeNo) -> String {
    let verb = if before.exists(person) { "is back, in" } else { "is new, in" };
    format!("{verb} {}", shown_posts(after, person))
}

fn leaving(before: &View, person: NodeNo) -> String {
    format!("is disabled, and was in {}", shown_posts(before, person))
}

fn moving(before: &View, after: &View, person: NodeNo) -> String {
    let mut changes = Vec::new();
    if posts(before, person) != posts(after, person) {
        changes.push(format!("goes from {} to {}", shown_posts(before, person), shown_posts(after, person)));
    }
    if lines_differ(before, after, person) {
        changes.push(format!(
            "reports to {} (was {})",
            shown_superiors(after, person),
            shown_superiors(before, person)
        ));
    }
    changes.join("; ")
}
