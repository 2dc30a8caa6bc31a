//! Commits that became true before they were recorded.

use crate::{
    model::{facts::*, *},
    properties::{assert_same, random_draft},
    support::*,
};
use orgline_core::*;
use std::collections::{BTreeMap, BTreeSet};

/// Commit n is recorded at 10n, so this was built from 10 to 60.
pub(crate) fn company() -> World {
    given([unit("co", ""), unit("a", "co"), unit("b", "co"), unit("c", "co"), person("ann", "a"), person("bob", "b")])
}

pub(crate) fn transfer(person: &str, from: &str, to: &str) -> Command {
    Command::MoveMembers { from: from.into(), to: to.into(), people: words(person) }
}

impl World {
    pub(crate) fn dated(&mut self, effective_at: Time, command: Command) -> Result<(), Refusal> {
        let mut draft = self.draft();
        draft.decide(&command)?;
        self.commit_dated(draft, effective_at)
    }

    #[track_caller]
    fn cannot_date(&mut self, effective_at: Time, command: Command, words: &str) {
        let refusal = self.dated(effective_at, command).unwrap_err();
        assert!(refusal.code == Code::Conflict && refusal.message.contains(words), "{refusal}");
    }

    pub(crate) fn truly(&self, time: Time) -> View {
        self.view().past().unwrap().effective(time)
    }

    fn unit_of(&self, person: &str, view: &View) -> String {
        self.ids(view.primary_unit(self.person(person)))
    }
}

#[test]
fn a_late_entry_corrects_the_past_and_leaves_the_record() {
    let mut world = company();
    world.run(email("bob", "bob@example.com"));
    world.run(person("cy", "c"));
    world.dated(65, transfer("ann", "a", "b")).unwrap();

    assert_eq!([64, 65, 75, 90].map(|time| world.unit_of("ann", &world.truly(time))), ["a", "b", "b", "b"]);
    let view = world.view();
    let past = view.past().unwrap();
    assert_eq!(world.unit_of("ann", &past.at_time(85)), "a");
    assert_eq!(world.unit_of("ann", &past.known_effective(75, Some(Moment::Revision(8))).unwrap()), "a");
    let then = world.truly(75);
    assert_eq!((then.find(NodeType::Person, "cy"), then.member_count(world.node("unit:b"), true)), (None, 2));
    assert_eq!(
        (then.revision(), then.updated_at(world.person("ann")), then.updated_at(world.person("bob"))),
        (9, 90, 70)
    );
    assert_eq!([8, 9].map(|revision| view.effective_time_of(revision)), [Some(80), Some(65)]);
}

#[test]
fn a_refusal_names_the_commit_in_the_way() {
    let mut world = company();
    world.run(transfer("ann", "a", "b"));
    world.cannot_date(
        65,
        transfer("ann", "b", "c"),
        "revision 7 changed a membership of person ann, with effect from 1970",
    );
    world.cannot_date(55, email("bob", "b@example.com"), "revision 6 changed the existence of person bob");

    // Each of these fits both its date and the present, and not the time between.
    for command in [move_unit("a", "b"), move_unit("a", "co"), login("bob", "kim"), login("bob", "bob")] {
        world.run(command);
    }
    world.cannot_date(
        75,
        move_unit("b", "a"),
        "after revision 8, with effect from 1970-01-01T00:00:00.00008Z, cannot move",
    );
    world.cannot_date(95, login("ann", "Kim"), "after revision 10");
    world.cannot_date(105, login("ann", "Kim"), "until revision 11");
    world.dated(110, login("ann", "Kim")).unwrap();
    assert_eq!(world.dated(131, login("ann", "ann")).unwrap_err().code, Code::Invalid);
}

#[test]
fn a_change_that_was_never_true_can_be_made_again_with_its_real_date() {
    let mut world = company();
    world.run(transfer("ann", "a", "b"));
    let mut draft = world.draft();
    draft.revert(7, &world.log[6]).unwrap();
    world.commit_dated(draft, 70).unwrap();
    assert_eq!([69, 70, 75].map(|time| world.unit_of("ann", &world.truly(time))), ["a"; 3]);

    world.dated(62, transfer("ann", "a", "b")).unwrap();
    assert_eq!([61, 62, 70, 75].map(|time| world.unit_of("ann", &world.truly(time))), ["a", "b", "b", "b"]);
}

#[test]
fn nothing_is_known_of_a_time_before_the_first_commit() {
    let mut world = company();
    world.dated(5, unit("old", "")).unwrap();
    let view = world.view();
    let past = view.past().unwrap();
    assert_eq!(world.ids(past.known_effective(5, None).unwrap().organizations(None).to_vec()), "old");
    let refusal = past.known_effective(4, None).unwrap_err();
    assert!(refusal.message.ends_with("the first commit is effective from 1970-01-01T00:00:00.000005Z"), "{refusal}");
    assert_eq!(past.known_effective(5, Some(Moment::Revision(6))).unwrap_err().code, Code::NotFound);
    assert!(past.before_history(9).unwrap().message.contains("effective dates go back to"));
    assert_eq!(past.before_history(10), None);
}

#[test]
fn a_late_entry_that_is_retracted_is_in_no_effective_state() {
    let mut world = company();
    let mut draft = world.draft();
    draft.decide(&transfer("ann", "a", "b")).unwrap();
    world.store.append_dated(70, 55, &tester(), draft.events());
    assert_eq!(world.unit_of("ann", &world.draft().view().past().unwrap().effective(55)), "b");
    world.store.retract();
    world.dated(55, transfer("ann", "a", "c")).unwrap();
    assert_eq!(world.unit_of("ann", &world.truly(55)), "c");
}

/// The facts after each instant, from the commits in effective order. No edit may start from another value.
fn replayed(commits: &[(Time, Vec<Event>)]) -> BTreeMap<Time, Facts> {
    let (mut states, mut facts) = (BTreeMap::from([(Time::MIN, Facts::default())]), Facts::default());
    for instant in commits.iter().map(|(time, _)| *time).collect::<BTreeSet<_>>() {
        let events = commits.iter().filter(|(time, _)| *time == instant).flat_map(|(_, events)| events);
        assert!(facts.edit(net(events)), "the commits at {instant} do not fit those before");
        states.insert(instant, facts.clone());
    }
    states
}

fn state_at(states: &BTreeMap<Time, Facts>, time: Time) -> &Facts {
    states.range(..=time).next_back().unwrap().1
}

#[test]
fn every_effective_state_equals_a_replay_in_effective_order_and_each_refusal_has_a_cause() {
    let (mut late, mut refused, mut refused_between) = (0, 0, 0);
    for (seed, mut rng) in seeds(5) {
        let (mut world, mut commits) = (given([]), Vec::<(Time, Vec<Event>)>::new());
        let mut states = replayed(&commits);
        for _ in 0..260 {
            let (now, mut draft) = (10 * (commits.len() as Time + 1), random_draft(&world, &mut rng));
            // Dates are often shared, so that commits meet at one instant.
            let mut date = if rng.u8(..3) == 0 { now } else { now - 5 * rng.i64(0..40).min(rng.i64(0..40)) };
            let undone = commits.len().saturating_sub(rng.usize(..6));
            if let Some((its_date, events)) = commits.get(undone.wrapping_sub(1)).filter(|_| rng.u8(..5) == 0) {
                let mut revert = world.draft();
                if revert.revert(undone as Revision, events).is_ok() {
                    (draft, date) = (revert, if rng.bool() { *its_date } else { date });
                }
            }
            let events = draft.events().to_vec();
            let instants = [date].into_iter().chain(states.range(date + 1..).map(|(time, _)| *time));
            let misfit = instants.into_iter().find(|&time| !state_at(&states, time).fits(&events));
            let context = format!("seed {seed}, dated {date}: {events:?}");
            match (world.commit_dated(draft, date), misfit) {
                (Ok(()), None) => {
                    late += usize::from(commits.iter().any(|(time, _)| *time > date));
                    commits.push((date, events));
                    states = replayed(&commits);
                }
                (Err(refusal), Some(first)) => {
                    let named =
                        refusal.message.split("revision").nth(1).unwrap_or_else(|| panic!("{refusal}, {context}"));
                    let named: usize = named.split([' ', ',']).nth(1).unwrap().parse().unwrap();
                    let its_date = commits[named - 1].0;
                    assert!(refusal.code == Code::Conflict && its_date > date, "{refusal}, {context}");
                    assert!(first == date || first == its_date, "it first fails at {first}: {refusal}, {context}");
                    refused += 1;
                    refused_between += usize::from(first > date);
                }
                (outcome, misfit) => panic!("{outcome:?}, but the model's first misfit is {misfit:?}; {context}"),
            }
        }

        let mut replay = Replay::default();
        (1..).zip(&commits).for_each(|(n, (date, events))| replay.push_dated(10 * n, *date, &tester(), events));
        let restarted = replay.finish().latest();
        for (&time, facts) in states.iter().skip(1) {
            assert!(facts.is_sound(), "seed {seed}, at {time}");
            let view =
                [world.view(), restarted.clone()][rng.usize(..2)].past().unwrap().effective(time + rng.i64(0..5));
            assert_same(&answers_of(&view), &answers_of(&facts.view()), &format!("seed {seed}, at {time}"));
        }
        assert_same(&answers_of(&world.view()), &answers_of(&state_at(&states, Time::MAX).view()), "the present");
        for _ in 0..10 {
            let known = rng.usize(1..=commits.len());
            let (time, then) = (10 * known as Time - rng.i64(0..100), world.store.view(known as Revision).unwrap());
            let expected = state_at(&replayed(&commits[..known]), time).view();
            assert_same(
                &answers_of(&then.past().unwrap().effective(time)),
                &answers_of(&expected),
                &format!("seed {seed}"),
            );
        }
    }
    assert!(
        late > 150 && refused > 150 && refused_between > 5,
        "{late} late, {refused} refused, {refused_between} between"
    );
}
