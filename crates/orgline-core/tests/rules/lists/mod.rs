//! Every sort, filter and direction of paging, against naive lists.

mod cases;
mod naive;
mod random;

use crate::{
    model::{Model, Row},
    support::*,
};
use fastrand::Rng;
use naive::{Question, rows_of};
use orgline_core::*;
use random::Random;

/// Checks a list's total, its whole, its pages in both directions, and random parts of it.
#[track_caller]
pub(crate) fn assert_pages(listing: &Listing, expected: &[NodeNo], rng: &mut Rng, context: &str) {
    let nodes = |page: &Page| Vec::from_iter(page.items.iter().map(|(node, _)| *node));
    assert_eq!(listing.total(), expected.len(), "the total of {context}");
    let whole = listing.page(&Paging::of(MAX_PAGE)).unwrap();
    assert_eq!(nodes(&whole), expected, "{context}");
    assert!(whole.items.is_sorted_by(|a, b| a.1 < b.1), "the cursors of {context}");
    for _ in 0..6 {
        let [after, before] = [(); 2].map(|()| rng.choice(0..expected.len()).filter(|_| rng.bool()));
        let (size, offset, backward) = (rng.usize(..12), rng.choice([0, 0, 1, 40]).unwrap(), rng.bool());
        let cursor = |at: Option<usize>| at.map(|at| whole.items[at].1.clone());
        let paging = if backward { Paging::last(size) } else { Paging::of(size) };
        let page = listing.page(&paging.after(cursor(after)).before(cursor(before)).skipping(offset)).unwrap();

        let between = whole.items.get(after.map_or(0, |at| at + 1)..before.unwrap_or(expected.len()));
        let mut between = between.unwrap_or_default().iter();
        let goes_on = between.len() > offset + size;
        let (items, ends): (Vec<_>, _) = match backward {
            false => (between.skip(offset).take(size).collect(), (after.is_some() || offset > 0, goes_on)),
            true => {
                between.by_ref().rev().take(offset).for_each(drop);
                let passed = between.len().saturating_sub(size);
                (between.skip(passed).collect(), (goes_on, before.is_some() || offset > 0))
            }
        };
        let asked = format!("{size} after {after:?} before {before:?} past {offset}, backward {backward}");
        assert_eq!(Vec::from_iter(&page.items), items, "{asked}, of {context}");
        assert_eq!((page.has_previous, page.has_next), ends, "{asked}, of {context}");
    }
}

/// Gives how many nodes the list has.
#[track_caller]
fn check(question: &Question, view: &View, rows: &[Row], rng: &mut Rng, context: &str) -> usize {
    let Some(listing) = question.ask(view) else { return 0 };
    let expected: Vec<_> = question.answer(rows).into_iter().map(|key| view.resolve(&node(key)).unwrap()).collect();
    assert_pages(&listing, &expected, rng, &format!("{question:?}, {context}"));
    expected.len()
}

fn creations(random: &mut Random) -> Vec<Command> {
    let numbered = [NodeType::Unit, NodeType::Group, NodeType::Person].map(|of| (of, random.counts[of as usize]));
    let nodes = numbered.into_iter().flat_map(|(node_type, count)| (0..count).map(move |number| (node_type, number)));
    nodes.flat_map(|(node_type, number)| random.creation(node_type, number)).collect()
}

fn decide(draft: &mut Draft, commands: Vec<Command>) {
    commands.iter().for_each(|command| drop(draft.decide(command)));
}

#[test]
fn lists_in_drafts_the_present_and_the_past_agree_with_the_model() {
    for (seed, rng) in seeds(4) {
        // With the larger, some lists are long enough for an index.
        let mut random = Random { rng, counts: [[4, 8, 3], [6, 45, 4]][seed as usize % 2] };
        let questions: Vec<Question> = (0..32).flat_map(|number| random.questions(number)).collect();
        let (mut world, mut model, mut past) = (given([]), Model::default(), Vec::new());
        let mut commands = creations(&mut random);
        for round in 0..40 {
            let mut draft = world.draft();
            for command in commands {
                let next = model.after(&command);
                assert_eq!(draft.decide(&command).is_ok(), next.is_some(), "seed {seed}, {command:?}");
                model = next.unwrap_or(model);
            }
            let (drafted, rows) = (draft.view().clone(), model.rows(draft.view()));
            world.commit(draft);
            past.push((world.view(), rows.clone()));
            let (then, rows_then) = &past[random.rng.usize(..past.len())];
            for (view, rows) in [(&drafted, &rows), (&world.view(), &rows), (then, rows_then)] {
                for question in random.rng.choose_multiple(&questions, 40) {
                    check(question, view, rows, &mut random.rng, &format!("seed {seed}, round {round}, {view:?}"));
                }
            }
            commands = (0..3).flat_map(|_| random.change()).collect();
        }
    }
}

/// A directory so large that its lists need every index, and a few questions about it.
fn crowd(rng: Rng) -> (Random, World, Vec<Question>) {
    let (mut random, mut world) = (Random { rng, counts: [120, 2_200, 40] }, given([]));
    let mut draft = world.draft();
    decide(&mut draft, creations(&mut random));
    decide(
        &mut draft,
        vec![list("0", "unit:2 group:1"), list("1", "unit:1 group:3"), grant("group:0", "wiki", "read", true)],
    );
    decide(&mut draft, vec![grant("unit:1", "books:*", "read", true), grant("unit:0", "books:1", "read", false)]);
    world.commit(draft);
    let questions = (0..32).map(|number| random.questions(number)[random.rng.usize(..7)].clone()).collect();
    (random, world, questions)
}

#[test]
fn indexes_follow_commits_drafts_retractions_and_jumps_into_the_past() {
    let mut lengths = Vec::new();
    for (seed, rng) in seeds(2) {
        let (mut random, mut world, questions) = crowd(rng);
        for round in 0..24 {
            let mut draft = world.draft();
            // Now and then too many for an index to follow.
            let count = if round % 8 == 7 { 400 } else { 8 };
            decide(&mut draft, (0..count).flat_map(|_| random.change()).collect());
            let view = match round % 6 {
                0 => {
                    // What was asked of a draft must not be taken for its next state.
                    questions
                        .iter()
                        .filter_map(|question| question.ask(draft.view()))
                        .for_each(|list| drop(list.to_vec()));
                    decide(&mut draft, (0..4).flat_map(|_| random.change()).collect());
                    draft.view().clone()
                }
                1 => world.store.view(random.rng.u64(1..=world.store.head())).unwrap(),
                2 => {
                    world.store.append(Time::MAX, &tester(), draft.events());
                    let unpublished = world.draft().view().at(world.store.appended()).unwrap();
                    questions
                        .iter()
                        .filter_map(|question| question.ask(&unpublished))
                        .for_each(|list| drop(list.to_vec()));
                    world.store.retract();
                    draft = world.draft();
                    decide(&mut draft, (0..8).flat_map(|_| random.change()).collect());
                    world.commit(std::mem::replace(&mut draft, world.draft()));
                    world.view()
                }
                _ => {
                    world.commit(std::mem::replace(&mut draft, world.draft()));
                    world.view()
                }
            };
            world.commit(draft);
            let (rows, context) = (rows_of(&view), format!("seed {seed}, round {round}, {view:?}"));
            lengths.extend(questions.iter().map(|question| check(question, &view, &rows, &mut random.rng, &context)));
        }
    }
    // The longest are sifted from a ranking, and the middling ones have shortlists.
    for kind in [33..1_025, 1_025..usize::MAX] {
        let count = lengths.iter().filter(|length| kind.contains(length)).count();
        assert!(count > 200, "only {count} lists had a length in {kind:?}");
    }
}

#[test]
fn a_long_list_changes_only_with_a_write_to_a_key_that_it_read() {
    let (mut changed, mut slept) = (0, 0);
    for (seed, rng) in seeds(2) {
        let (mut random, mut world, questions) = crowd(rng);
        let read = |question: &Question, view: &View| {
            question.ask(view).map(|list| (list.total(), list.page(&Paging::of(20)).unwrap().items))
        };
        for _ in 0..40 {
            let (before, mut draft) = (world.view(), world.draft());
            decide(&mut draft, random.change());
            world.log.push(Vec::new());
            let writes = world.store.append(10 * world.log.len() as Time, &tester(), draft.events());
            world.store.publish();
            for question in &questions {
                let (recording, reads) = before.recording();
                let is_same = read(question, &recording) == read(question, &world.view());
                let is_woken = writes.keys().is_none_or(|written| reads.keys().iter().any(|key| written.contains(key)));
                assert!(is_same || is_woken, "seed {seed}, {question:?} sleeps through {:?}", draft.events());
                changed += usize::from(!is_same);
                slept += usize::from(!is_woken);
            }
        }
    }
    assert!(changed > 100 && slept > 500, "{changed} answers changed, and {slept} slept");
}

#[test]
fn readers_at_several_revisions_share_the_indexes_with_a_writer() {
    let (mut random, mut world, questions) = crowd(Rng::with_seed(0));
    let store = world.store.clone();
    let read = |view: &View| -> Vec<_> {
        let lists = questions.iter().filter_map(|question| question.ask(view));
        lists.map(|list| (list.total(), list.page(&Paging::of(20)).unwrap().items)).collect()
    };
    let seen = std::thread::scope(|scope| {
        let readers = [0, 1, 3].map(|lag| {
            let views = (0..12).map(move |_| lag);
            let views = views.map(|lag| store.view(store.head().saturating_sub(lag).max(1)).unwrap());
            scope.spawn(|| Vec::from_iter(views.map(|view| (view.revision(), read(&view)))))
        });
        while !readers.iter().all(|reader| reader.is_finished()) && world.log.len() < 2_000 {
            let _ = world.apply(&random.change());
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        readers.map(|reader| reader.join().unwrap()).concat()
    });
    let twin = Store::new();
    for (time, events) in (10..).step_by(10).zip(&world.log) {
        twin.replay(time, &tester(), events);
        for (_, answers) in seen.iter().filter(|(revision, _)| *revision == twin.head()) {
            assert_eq!(*answers, read(&twin.latest()), "revision {}", twin.head());
        }
    }
}
