//! Headcount, joiners and leavers over effective time.

use crate::{
    effective::{company, transfer},
    model::random_id,
    properties::random_draft,
    support::*,
};
use orgline_core::*;
use std::collections::BTreeSet;

/// The headcount, joiners and leavers at each time. An empty unit is the whole directory.
fn turnover(world: &World, unit: &str, times: &[Time]) -> Vec<[usize; 3]> {
    let census = world.view().past().unwrap().census(Some(unit).filter(|id| !id.is_empty()), times).unwrap();
    census.turnover().iter().map(|row| [row.headcount, row.joiners, row.leavers]).collect()
}

#[test]
fn a_short_stay_counts_twice_and_a_move_inside_not_at_all() {
    let mut world = company();
    for command in [person("cy", "a"), transfer("ann", "a", "b"), offboard("cy", "")] {
        world.run(command);
    }
    assert_eq!(turnover(&world, "", &[5, 60, 90]), [[0, 0, 0], [2, 2, 0], [2, 1, 1]]);
    assert_eq!(turnover(&world, "co", &[60, 90]), [[2, 0, 0], [2, 1, 1]]);
    assert_eq!(turnover(&world, "a", &[60, 70, 90]), [[1, 0, 0], [2, 1, 0], [0, 0, 2]]);
    world.run(move_unit("b", "c"));
    assert_eq!(turnover(&world, "c", &[90, 100]), [[0, 0, 0], [2, 2, 0]]);
}

#[test]
fn a_revert_that_is_dated_to_its_commit_cancels_it() {
    let mut world = company();
    world.run(offboard("ann", ""));
    let mut draft = world.draft();
    draft.revert(7, &world.log[6]).unwrap();
    world.commit_dated(draft, 70).unwrap();
    assert_eq!(turnover(&world, "", &[60, 200]), [[2, 0, 0]; 2]);

    world.dated(65, offboard("bob", "")).unwrap();
    world.revert(9).unwrap();
    assert_eq!(turnover(&world, "", &[60, 65, 200]), [[2, 0, 0], [1, 0, 1], [2, 1, 0]]);
}

#[test]
fn a_duplicate_leaves_unless_the_other_record_takes_its_place() {
    let mut world = company();
    world.run(merge_people("ann", "bob"));
    world.revert(7).unwrap();
    assert_eq!(turnover(&world, "", &[60, 70, 80]), [[2, 0, 0], [1, 0, 1], [2, 1, 0]]);
    assert_eq!(turnover(&world, "a", &[60, 70, 80]), [[1, 0, 0]; 3]);
}

fn counted(view: &View, unit: &str) -> BTreeSet<NodeNo> {
    let people = match view.find(NodeType::Unit, unit) {
        Some(unit) => view.members(unit, true, false).to_vec(),
        None if unit.is_empty() => view.list(NodeType::Person, &Filter::everything(), None).to_vec(),
        None => Vec::new(),
    };
    people.into_iter().filter(|person| view.is_enabled(*person)).collect()
}

/// Who came and who went from one state to the next. `merges` has each duplicate, and the record that stayed.
fn changes(sides: [&View; 2], unit: &str, merges: &BTreeSet<(NodeNo, NodeNo)>) -> [usize; 2] {
    let [before, after] = sides.map(|view| counted(view, unit));
    let (mut joiners, mut leavers) = (&after - &before, &before - &after);
    for &(duplicate, kept) in merges {
        let (came, went) = match sides.map(|view| view.survivor(duplicate) != duplicate) {
            [false, true] => (kept, duplicate),
            [true, false] => (duplicate, kept),
            _ => continue,
        };
        let is_that_merge = sides.iter().any(|view| view.survivor(duplicate) == view.survivor(kept));
        if is_that_merge && joiners.contains(&came) && leavers.contains(&went) {
            joiners.remove(&came);
            leavers.remove(&went);
        }
    }
    [joiners.len(), leavers.len()]
}

/// A history of which much is back-dated, and the effective time of each commit.
fn random_history(rng: &mut fastrand::Rng) -> (World, Vec<Time>) {
    let (mut world, mut dates) = (given([]), Vec::new());
    while dates.len() < 250 {
        let now = 10 * (dates.len() as Time + 1);
        let mut date = if rng.u8(..3) == 0 { now } else { now - 5 * rng.i64(0..30) };
        let mut draft = random_draft(&world, rng);
        let undone = dates.len().saturating_sub(rng.usize(..4));
        let mut revert = world.draft();
        if undone > 0 && rng.u8(..5) == 0 && revert.revert(undone as Revision, &world.log[undone - 1]).is_ok() {
            (draft, date) = (revert, if rng.bool() { dates[undone - 1] } else { date });
        }
        if !draft.events().is_empty() && world.commit_dated(draft, date).is_ok() {
            dates.push(date);
        }
    }
    (world, dates)
}

#[test]
fn the_numbers_are_those_of_reading_every_effective_state() {
    let (mut late, mut moves) = (0, 0);
    for (seed, mut rng) in seeds(12) {
        let (world, dates) = random_history(&mut rng);
        late += dates.windows(2).filter(|pair| pair[1] < pair[0]).count();
        let merge =
            |event: &Event| if let Event::MergeSet { node, into, .. } = event { Some((*node, *into)) } else { None };
        let merges = world.log.iter().flatten().filter_map(merge).collect();
        let instants = Vec::from_iter(BTreeSet::from_iter(dates.into_iter().chain([Time::MIN])));
        let states: Vec<View> = instants.iter().map(|time| world.truly(*time)).collect();

        for unit in [String::new(), random_id(&mut rng), random_id(&mut rng), random_id(&mut rng)] {
            let mut times: Vec<Time> = (0..25).map(|_| 5 * rng.i64(-30..520)).collect();
            times.sort_unstable();
            let mut expected: Vec<_> = times.iter().map(|at| [counted(&world.truly(*at), &unit).len(), 0, 0]).collect();
            for (instant, sides) in instants[1..].iter().zip(states.windows(2)) {
                let [joiners, leavers] = changes([&sides[0], &sides[1]], &unit, &merges);
                if let Some(row @ 1..) = times.iter().position(|at| at >= instant) {
                    expected[row][1] += joiners;
                    expected[row][2] += leavers;
                    moves += joiners + leavers;
                }
            }
            assert_eq!(turnover(&world, &unit, &times), expected, "seed {seed}, in {unit:?}, at {times:?}");
        }
    }
    assert!(late > 200 && moves > 300, "{late} late entries, {moves} joiners and leavers");
}
