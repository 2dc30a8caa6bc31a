//! Seeded random histories.

use crate::{model::*, support::*};
use fastrand::Rng;
use orgline_core::*;
use std::collections::{BTreeMap, BTreeSet};

#[track_caller]
pub(crate) fn assert_same(found: &Answers, expected: &Answers, context: &str) {
    for question in found.keys().chain(expected.keys()) {
        assert_eq!(found.get(question), expected.get(question), "{question}, {context}");
    }
}

/// A draft of one to three commands that changes something.
pub(crate) fn random_draft(world: &World, rng: &mut Rng) -> Draft {
    loop {
        let (mut draft, command) =
            (world.draft(), [random_command, random_staff_command][usize::from(rng.u8(..3) == 0)]);
        if (0..rng.u8(1..4)).all(|_| draft.decide(&command(rng)).is_ok()) && !draft.events().is_empty() {
            return draft;
        }
    }
}

#[test]
fn drafts_the_present_the_past_and_a_replay_all_agree_with_the_model() {
    agree_with_the_model(random_command);
}

#[test]
fn joiners_movers_and_leavers_agree_with_the_model() {
    agree_with_the_model(random_staff_command);
}

fn agree_with_the_model(random_command: fn(&mut Rng) -> Command) {
    for (seed, mut rng) in seeds(4) {
        let (mut world, mut model, mut past) = (given([]), Model::default(), vec![Answers::new()]);
        past[0] = model.answers();
        for _ in 0..900 {
            let (command, mut draft) = (random_command(&mut rng), world.draft());
            let (decided, expected) = (draft.decide(&command), model.after(&command));
            let context = format!("seed {seed}, {command:?}");
            assert_eq!(decided.is_ok(), expected.is_some(), "{decided:?}, {context}");
            let Some(next) = expected else { continue };
            let (expected, drafted) = (next.answers(), answers_of(draft.view()));
            assert_same(&drafted, &expected, &context);
            model = next;
            if !world.commit(draft).is_empty() {
                assert_same(&answers_of(&world.view()), &expected, &context);
                past.push(expected);
            }
        }
        assert!(past.len() > 100);
        let mut replay = Replay::default();
        world.log.iter().for_each(|events| replay.push(0, &tester(), events));
        let replayed = replay.finish();
        for (revision, expected) in past.iter().enumerate().step_by(3) {
            for store in [&world.store, &replayed] {
                assert_same(&answers_of(&store.view(revision as Revision).unwrap()), expected, &format!("seed {seed}"));
            }
        }
    }
}

#[test]
fn top_managers_and_their_reports_reach_everyone_in_a_reporting_line_once() {
    let mut passed_over = 0;
    for (seed, mut rng) in seeds(4) {
        let (mut world, mut model) = (given([]), Model::default());
        for _ in 0..1_000 {
            let command = random_staff_command(&mut rng);
            let Some(next) = model.after(&command) else { continue };
            model = next;
            world.run(command);
            let (view, mut reached) = (world.view(), Vec::new());
            let mut pending = view.top_managers().to_vec();
            while let Some(person) = pending.pop() {
                reached.push(view.key(person));
                pending.extend(view.reports(person, None).to_vec());
                passed_over += usize::from(view.manager(person) != view.superiors(person).first().copied());
            }
            let expected = model.in_reporting_lines();
            assert_eq!(with(reached, |keys| keys.sort()), with(expected, |keys| keys.sort()), "seed {seed}");
        }
    }
    assert!(passed_over > 20, "only {passed_over} people had a disabled line manager");
}

/// All that a draft has come to, with what is only seen through a diff, a time or a generated id.
fn state_of(mut draft: Draft, before: &View) -> impl PartialEq + std::fmt::Debug + use<> {
    draft.decide(&unit_with("", "", Fields::named("Next"))).unwrap();
    let view = draft.view();
    let times: Vec<_> = everything(view).into_iter().map(|node| view.updated_at(node)).collect();
    let diff = format!("{:?}", parts(&Diff::between(before.clone(), view.clone())));
    (draft.events().to_vec(), answers_of(view), times, diff)
}

#[test]
fn a_draft_that_refused_commands_is_as_one_that_never_saw_them() {
    let mut half_done = 0;
    for (seed, mut rng) in seeds(4) {
        let mut world = given([]);
        for _ in 0..150 {
            let (mut tried, mut spared) = (world.draft(), world.draft());
            for _ in 0..rng.u8(1..8) {
                let command = if rng.u8(..3) == 0 { entangling(&mut rng) } else { random_command(&mut rng) };
                match tried.decide(&command) {
                    Ok(_) => drop(spared.decide(&command).unwrap()),
                    Err(refusal) => half_done += usize::from(refusal.code == Code::Cycle),
                }
            }
            let undone = rng.u64(..=world.store.head());
            if let Some(events) = world.log.get((undone as usize).wrapping_sub(1))
                && tried.revert(undone, events).is_ok()
            {
                spared.revert(undone, events).unwrap();
            }
            assert_eq!(state_of(tried, &world.view()), state_of(spared, &world.view()), "seed {seed}");
            world.commit(random_draft(&world, &mut rng));
        }
    }
    assert!(half_done > 20, "only {half_done} commands closed a loop");
}

/// Commands and further attempts, in an attempt that may fail. Gives the commands that should have stayed.
fn random_attempt(draft: &mut Draft, rng: &mut Rng, depth: u8) -> Vec<Command> {
    let outcome = draft.attempt(|draft| {
        let mut kept = Vec::new();
        for _ in 0..rng.u8(1..5) {
            if depth > 0 && rng.bool() {
                kept.extend(random_attempt(draft, rng, depth - 1));
            } else {
                kept.extend(Some(random_command(rng)).filter(|command| draft.decide(command).is_ok()));
            }
        }
        if rng.u8(..3) == 0 { Err(()) } else { Ok(kept) }
    });
    outcome.unwrap_or_default()
}

#[test]
fn a_failed_attempt_takes_back_all_inside_it_and_nothing_around_it() {
    for (seed, mut rng) in seeds(4) {
        let mut world = given([]);
        for _ in 0..100 {
            let (mut tried, mut spared) = (world.draft(), world.draft());
            for command in [(); 2].map(|()| random_attempt(&mut tried, &mut rng, 2)).concat() {
                spared.decide(&command).unwrap();
            }
            assert_eq!(state_of(tried, &world.view()), state_of(spared, &world.view()), "seed {seed}");
            world.commit(random_draft(&world, &mut rng));
        }
    }
}

/// Gives someone a superior, and then the same person as a subordinate, which is a loop.
fn entangling(rng: &mut Rng) -> Command {
    let [person, other] = [(); 2].map(|()| random_id(rng));
    let relations =
        Relations { superiors: Some(vec![other.clone()]), subordinates: Some(vec![other]), colleagues: None };
    Command::AddRelations { person, relations }
}

#[test]
fn what_is_retracted_leaves_no_trace_and_what_is_unpublished_is_unseen() {
    for (seed, mut rng) in seeds(4) {
        let (mut world, twin) = (given([]), Store::new());
        for _ in 0..40 {
            for _ in 0..3 {
                world.store.append(Time::MAX, &tester(), random_draft(&world, &mut rng).events());
            }
            assert_same(&answers_of(&world.view()), &answers_of(&twin.latest()), &format!("seed {seed}"));
            world.store.retract();
            twin.replay(0, &tester(), &world.commit(random_draft(&world, &mut rng)));
        }
        assert_eq!(world.view().history(&HistoryFilter::default()).total(), 40);
    }
}

#[test]
fn a_revert_restores_the_earlier_state_or_conflicts() {
    for (seed, mut rng) in seeds(4) {
        let mut world = given([]);
        for _ in 0..80 {
            let before = answers_of(&world.view());
            world.commit(random_draft(&world, &mut rng));
            let after = answers_of(&world.view());
            for expected in [before, after] {
                world.revert(world.store.head()).unwrap_or_else(|refusal| panic!("seed {seed}: {refusal}"));
                assert_same(&answers_of(&world.view()), &expected, &format!("seed {seed}"));
            }
            // An older one may conflict; if it does not, the answers are still consistent, and it too can be undone.
            let present = answers_of(&world.view());
            match world.revert(rng.u64(1..=world.store.head())) {
                Err(refusal) => assert_eq!(refusal.code, Code::Conflict),
                Ok(_) => {
                    answers_of(&world.view());
                    world.revert(world.store.head()).unwrap_or_else(|refusal| panic!("seed {seed}: {refusal}"));
                    assert_same(&answers_of(&world.view()), &present, &format!("seed {seed}"));
                }
            }
        }
    }
}

#[test]
fn commands_have_the_same_canonical_bytes_only_if_they_are_equal() {
    let (mut rng, mut seen) = (Rng::with_seed(3), BTreeMap::new());
    for _ in 0..20_000 {
        let (command, mut bytes) = (random_command(&mut rng), Vec::new());
        command.write_canonical(&mut bytes);
        assert_eq!(*seen.entry(bytes).or_insert(command.clone()), command);
    }
}

fn everything(view: &View) -> BTreeSet<NodeNo> {
    let all = Filter::everything();
    NodeType::ALL.into_iter().flat_map(|node_type| view.list(node_type, &all, None).to_vec()).collect()
}

/// What an impact is about, for one person.
fn standing(view: &View, person: NodeNo) -> impl PartialEq {
    let mut allowed = BTreeSet::new();
    for resource in view.resources(person, None, None) {
        allowed
            .extend(resource.actions.into_iter().map(Some).chain([None]).map(|action| (resource.code.clone(), action)));
    }
    let mut reviewers = BTreeMap::<_, BTreeSet<NodeNo>>::new();
    for (table, step) in view.reviewer_tables().iter().flat_map(|table| STEPS.map(|step| (table, step))) {
        for reviewer in view.review(person, Rules::Table(&table.id), step, false).unwrap().reviewers {
            reviewers.entry((table.id.clone(), step)).or_default().insert(reviewer.person);
        }
    }
    (BTreeSet::from_iter(view.flat_groups(person)), allowed, reviewers, view.manager(person))
}

fn parts(diff: &Diff) -> impl PartialEq + std::fmt::Debug {
    (diff.added().to_vec(), diff.removed().to_vec(), diff.moved(), diff.updated(), diff.links(), diff.impacts())
}

fn assert_equals_whole_states(diff: &Diff, seed: u64) {
    let (before, after) = (diff.before(), diff.after());
    let (old, new) = (everything(before), everything(after));
    let named = |events: &[Event]| events.iter().flat_map(Event::nodes).collect::<BTreeSet<_>>();
    let kept_but = |differs: &dyn Fn(NodeNo) -> bool| (&old & &new).into_iter().filter(|node| differs(*node)).collect();
    assert_eq!(BTreeSet::from_iter(diff.added().to_vec()), &new - &old);
    assert_eq!(BTreeSet::from_iter(diff.removed().to_vec()), &old - &new);
    assert_eq!(named(diff.moved()), kept_but(&|node| before.parent(node) != after.parent(node)));
    assert_eq!(named(diff.updated()), kept_but(&|node| before.profile(node) != after.profile(node)));
    let people = (&old | &new).into_iter().filter(|node| node.node_type() == NodeType::Person);
    let is_switched = |person| {
        old.contains(&person) && new.contains(&person) && before.is_disabled(person) != after.is_disabled(person)
    };
    let affected: BTreeSet<NodeNo> =
        people.filter(|&person| standing(before, person) != standing(after, person) || is_switched(person)).collect();
    assert_eq!(
        BTreeSet::from_iter(diff.impacts().iter().map(|impact| impact.person)),
        affected,
        "seed {seed}, {after:?}"
    );
    assert_eq!(diff.affected(), Vec::from_iter(diff.impacts().iter().map(|impact| impact.person)), "seed {seed}");
    assert_eq!(diff.impacts_on(diff.affected()), diff.impacts(), "seed {seed}");
}

#[test]
fn a_reorganisation_affects_those_whose_whole_answers_differ() {
    let mut spared = 0;
    for (seed, mut rng) in seeds(4) {
        let mut any = |count: usize, prefix: &str| format!("{prefix}{}", rng.usize(..count));
        let mut world = given([unit("u0", "")]);
        for n in 1..12 {
            world.run(unit(&format!("u{n}"), &any(n, "u")));
        }
        for id in (0..80).map(|n| format!("p{n}")) {
            world.run(person(&id, &any(12, "u")));
        }
        for _ in 0..60 {
            world.run(Command::AddMembers {
                unit: any(12, "u"),
                people: vec![any(80, "p")],
                job_title: None,
                chief: None,
            });
        }
        for moves in (1..4).cycle().take(45) {
            let mut draft = world.draft();
            // One that would close a loop is refused.
            (0..moves).for_each(|_| drop(draft.decide(&move_unit(&any(12, "u"), &any(12, "u")))));
            let diff = Diff::between(world.view(), draft.view().clone());
            assert_equals_whole_states(&diff, seed);
            let moved = diff.moved().iter().flat_map(Event::nodes);
            let below = moved.flat_map(|unit| diff.after().members(unit, true, true).to_vec());
            spared += below.filter(|person| !diff.affected().contains(person)).count();
            world.commit(draft);
        }
    }
    assert!(spared > 20, "a second seat kept only {spared} people's units the same");
}

#[test]
fn a_diff_equals_comparing_two_whole_states_and_a_dry_runs_equals_the_writes() {
    for (seed, mut rng) in seeds(4) {
        let mut world = given([]);
        for _ in 0..400 {
            let (before, draft) = (world.view(), random_draft(&world, &mut rng));
            let dry_run = Diff::between(before.clone(), draft.view().clone());
            world.commit(draft);
            let real = Diff::between(before, world.view());
            assert_eq!(format!("{:?}", parts(&dry_run)), format!("{:?}", parts(&real)));
            assert_equals_whole_states(&real, seed);
            let [from, to] = [(); 2].map(|()| world.store.view(rng.u64(0..=world.store.head())).unwrap());
            assert_equals_whole_states(&Diff::between(from, to), seed);
        }
    }
}

#[test]
fn an_answer_changes_only_with_a_write_to_a_key_that_it_read() {
    let questions: [fn(&View, NodeNo) -> String; 7] = [
        |view, node| format!("{:?}", (view.manager(node), view.reports(node, None).to_vec(), view.job_title(node))),
        |view, _| format!("{:?}", (view.find_signed_in("ab"), view.find_by_email("a@example.com"))),
        |view, node| format!("{:?}", (view.profile(node), view.updated_at(node))),
        |view, node| format!("{:?}", view.principals(node)),
        |view, node| format!("{:?}", view.members(node, true, false).to_vec()),
        |view, node| format!("{:?}", view.resources(node, None, None)),
        |view, node| format!("{:?}", view.review(node, Rules::Table("0"), None, false)),
    ];
    let mut slept = 0;
    for (seed, mut rng) in seeds(4) {
        let mut world = given([]);
        for time in 0..150 {
            let before = world.view();
            let writes = world.store.append(time, &tester(), random_draft(&world, &mut rng).events());
            world.store.publish();
            world.log.push(Vec::new());
            for (node, question) in everything(&before).into_iter().flat_map(|node| questions.map(|q| (node, q))) {
                let (recording, reads) = before.recording();
                let answer = question(&recording, node);
                if !reads.keys().iter().any(|key| writes.keys().unwrap().contains(key)) {
                    assert_eq!(question(&world.view(), node), answer, "seed {seed}");
                    slept += 1;
                }
            }
        }
    }
    assert!(slept > 1000, "most commits should leave most answers alone");
}

#[test]
fn a_history_that_is_folded_in_bulk_answers_as_its_drafts_did() {
    let (mut world, mut rng, mut drafted) = (given([unit("u0", "")]), Rng::with_seed(9), Vec::new());
    let units: Vec<String> = (0..60).map(|n| format!("u{n}")).collect();
    for pair in units.windows(2) {
        world.run(unit(&pair[1], &pair[0]));
    }
    let answers = |view: &View| -> Vec<_> {
        let of = |unit| {
            let history = view.history(&with(HistoryFilter::default(), |it| it.node = Some(unit)));
            (view.member_count(unit, true), view.members(unit, false, true).to_vec(), history.page(true, None, 99).0)
        };
        units.iter().map(|id| of(view.find(NodeType::Unit, id).unwrap())).collect()
    };
    // The first commit is a bulk by itself. Each moves a unit while writes are still put off.
    for (hires, mover) in [(16_000, "u50"), (2_000, "u40"), (2_000, "u30")] {
        let mut draft = world.draft();
        for hire in 0..hires {
            draft.decide(&person(&format!("{mover}-{hire}"), &units[rng.usize(20..60)])).unwrap();
            if hire == hires * 3 / 4 {
                draft.decide(&move_unit(mover, "u19")).unwrap();
            }
        }
        let counts: Vec<_> = answers(draft.view()).into_iter().map(|(count, members, _)| (count, members)).collect();
        world.commit(draft);
        let stored = answers(&world.view());
        assert!(stored.iter().map(|(count, members, _)| (*count, members.clone())).eq(counts));
        assert_eq!(stored[59].2.first(), Some(&world.store.head()));
        drafted.push((world.store.head(), stored));
    }
    let mut replay = Replay::default();
    world.log.iter().for_each(|events| replay.push(0, &tester(), events));
    let replayed = replay.finish();
    for (revision, expected) in drafted {
        assert!(answers(&replayed.view(revision).unwrap()) == expected, "revision {revision}");
    }
}
