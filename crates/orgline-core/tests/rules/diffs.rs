//! A difference leaves nothing out.

use crate::{
    model::{facts::*, *},
    properties::random_draft,
    support::*,
};
use orgline_core::*;
use std::collections::BTreeSet;

fn company() -> World {
    let mut world =
        given([unit("co", ""), unit("a", "co"), person("top", "co"), person("ann", "a"), person("bob", "a")]);
    world.run(report_to("ann", "top"));
    world
}

fn diff_of(world: &mut World, commands: &[Command]) -> Diff {
    let before = world.view();
    commands.iter().for_each(|command| drop(world.run(command.clone())));
    Diff::between(before, world.view())
}

/// Each link's details, then each person who is affected.
fn told(world: &World, diff: &Diff) -> Vec<String> {
    let details = diff.links().iter().flat_map(|event| diff.after().details(diff.before(), event));
    let details = details.map(|it| {
        let [before, after] = [it.before, it.after].map(|side| side.unwrap_or("-".into()));
        format!("{} {}: {before} > {after}", world.ids(it.node), it.what)
    });
    let impacts = diff.impacts().iter().map(|impact| {
        let manager = impact.manager.map(|it| format!("{}>{}", world.ids(it.before), world.ids(it.after)));
        format!("{} {manager:?} {:?}", world.ids([impact.person]), impact.disabled)
    });
    details.chain(impacts).collect()
}

#[test]
fn a_change_of_only_a_link_shows_with_whom_it_affects() {
    let mut world = company();
    let titled = Command::AddMembers {
        unit: "a".into(),
        people: words("bob"),
        job_title: Some(Some("Clerk".into())),
        chief: None,
    };
    let site = Command::SetSite { id: "wiki".into(), title: "Wiki".into(), url: "https://wiki.example".into() };
    for (command, expected) in [
        (report_to("bob", "ann"), &["bob superiors: - > ann (ann)", "bob Some(\">ann\") None"][..]),
        (titled, &["bob membership of unit a (a): member > member, job title Clerk"]),
        (head("a", "ann"), &["ann membership of unit a (a): member > chief"]),
        (disable("person:ann"), &["ann None Some(true)", "bob Some(\"ann>top\") None"]),
        (
            grant("unit:co", "wiki", "", false),
            &["co grant on wiki in app: - > access (DATA, not inherited)", "top None None"],
        ),
        (site, &[" site wiki: - > Wiki, https://wiki.example"]),
        (
            table(vec![rule("", "person:top", ReviewerSource::Chief(3))]),
            &[" reviewer table t: - > Table", " rule 1 of reviewer table t: - > top (top): reviewed by chief 3"],
        ),
    ] {
        let diff = diff_of(&mut world, &[command]);
        assert_eq!(told(&world, &diff), expected);
    }
}

#[test]
fn removing_a_manager_of_ten_affects_eleven() {
    let mut world = company();
    for id in (0..10).map(|n| n.to_string()) {
        world.apply(&[person(&id, "a"), report_to(&id, "ann")]).unwrap();
    }
    for command in [remove_person("ann"), offboard("ann", "")] {
        let mut draft = world.draft();
        draft.decide(&command).unwrap();
        assert_eq!(Diff::between(world.view(), draft.view().clone()).impacts().len(), 11);
    }
}

#[test]
fn what_was_ended_and_made_again_is_no_difference_unless_it_changed_the_primary_unit() {
    let mut world = company();
    world.run(grant("unit:a", "wiki", "read", true));
    let leave = |unit: &str| Command::RemoveMembers { unit: unit.into(), people: words("ann") };
    let again = [revoke("unit:a", "wiki", ""), grant("unit:a", "wiki", "read", true), join("co", "ann"), leave("a")];
    assert!(diff_of(&mut world, &[&again[..], &[join("a", "ann"), leave("co")]].concat()).is_empty());

    world.run(join("co", "ann"));
    let diff = diff_of(&mut world, &[leave("a"), join("a", "ann")]);
    assert_eq!(told(&world, &diff), ["ann membership of unit a (a): member, place 3 > member, place 5"]);
}

/// The links among the facts, without the numbers that only say which is older.
fn links(facts: &Facts) -> BTreeSet<String> {
    let spell = |(cell, held): (&Cell, &Held)| match (cell, held) {
        (Cell::Node(_) | Cell::Field(..) | Cell::Parent(_), _) => None,
        (_, Held::Seat(seat)) => Some(format!("{cell:?} {:?}", Seat { seniority: 0, ..seat.clone() })),
        (Cell::Fact(_), _) => Some(format!("{held:?}")),
        _ => Some(format!("{cell:?} {held:?}")),
    };
    facts.0.iter().filter_map(spell).collect()
}

#[test]
fn any_two_states_that_differ_have_a_diff_that_holds_each_link_that_does() {
    let (mut only_links, mut equal) = (0, 0);
    for (seed, mut rng) in seeds(4) {
        let (mut world, mut states) = (given([]), vec![Facts::default()]);
        for _ in 0..300 {
            let undone =
                (world.store.head() > 0 && rng.u8(..6) == 0).then(|| world.revert(world.store.head()).unwrap());
            let events = undone.unwrap_or_else(|| world.commit(random_draft(&world, &mut rng)));
            let mut facts = states[states.len() - 1].clone();
            assert!(facts.edit(events.iter().flat_map(edits).collect()));
            states.push(facts);

            let to = states.len() - 1;
            let from = if rng.bool() { to.saturating_sub(rng.usize(1..3)) } else { rng.usize(..to) };
            let sides = if rng.bool() { [from, to] } else { [to, from] };
            let [before, after] = sides.map(|at| world.store.view(at as Revision).unwrap());
            let diff = Diff::between(before.clone(), after.clone());
            assert!(!diff.is_empty() || answers_of(&before) == answers_of(&after), "seed {seed}, {sides:?}");

            let (mut gone, mut come) = (Facts::default(), Facts::default());
            for (cell, before, after) in diff.links().iter().flat_map(edits) {
                gone.0.extend(before.map(|held| (cell.clone(), held)));
                come.0.extend(after.map(|held| (cell, held)));
            }
            let ([old, new], [gone, come]) = (sides.map(|at| links(&states[at])), [&gone, &come].map(links));
            assert_eq!((&gone - &come, &come - &gone), (&old - &new, &new - &old), "seed {seed}, {sides:?}");
            assert!(diff.links().iter().all(|event| !after.details(&before, event).is_empty()), "seed {seed}");
            let has_nodes =
                diff.added().total() + diff.removed().total() + diff.moved().len() + diff.updated().len() > 0;
            only_links += usize::from(!has_nodes && !diff.is_empty());
            equal += usize::from(diff.is_empty());
        }
    }
    assert!(only_links > 100 && equal > 10, "{only_links} diffs had only links, and {equal} were empty");
}
