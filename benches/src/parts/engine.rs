//! Questions and writes in the engine, with no transport and no disk.
//!
//! A search's first page took 8 to 46 µs for one or two Chinese characters, and 9 to 132 µs for pinyin, initials or
//! part of a name, address or number. Adding a unit, a member and an entry beside 100,000 of each took 0.99 times as
//! long as beside 100. A past `memberCount` takes 0.3 µs more, since the present is stored in place and the past in a
//! list beside it.

use crate::{
    company::{Company, Moves, STEP, TABLE},
    harness::*,
};
use orgline_core::*;
use std::time::Instant;

pub(crate) fn commit(store: &Store, commands: impl IntoIterator<Item = Command>) -> Outcome {
    commit_at(store, 0, commands)
}

pub(crate) fn commit_at(store: &Store, time: Time, commands: impl IntoIterator<Item = Command>) -> Outcome {
    let mut draft = store.draft(time, Rights::ALL);
    commands.into_iter().try_for_each(|command| draft.decide(&command).map(drop))?;
    store.replay(time, &Actor::Named("bench".into()), draft.events());
    Ok(())
}

pub(crate) fn in_memory(company: &Company) -> Outcome<Store> {
    let (store, mut commands) = (Store::new(), company.commands().peekable());
    while commands.peek().is_some() {
        commit(&store, commands.by_ref().take(10_000))?;
    }
    Ok(store)
}

/// Random ids of a person and of a unit.
pub(crate) fn random_ids(company: &Company) -> Vec<[String; 2]> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..250_000).map(|_| [company.people.len(), company.parents.len()].map(|n| rng.usize(..n).to_string())).collect()
}

pub(crate) fn flat_groups(view: &View, person: &str) -> Option<Vec<NodeNo>> {
    Some(view.flat_groups(view.find(NodeType::Person, person)?))
}

pub(crate) fn review(view: &View, person: &str) -> Option<Review> {
    view.review(view.find(NodeType::Person, person)?, Rules::Table(TABLE), Some(STEP), false).ok()
}

pub(crate) fn headcount(view: &View, unit: &str) -> Option<usize> {
    Some(view.member_count(view.find(NodeType::Unit, unit)?, true))
}

/// It starts from ids, as a request does, and gives the size of its answer.
type Question = fn(&View, &[String; 2]) -> Option<usize>;

pub(crate) const QUESTIONS: [(&str, Question); 5] = [
    ("`flatGroups`", |view, [person, _]| Some(flat_groups(view, person)?.len())),
    ("`isIn`", |view, [person, unit]| {
        Some(view.is_in(view.find(NodeType::Person, person)?, view.find(NodeType::Unit, unit)?).into())
    }),
    ("`review`", |view, [person, _]| Some(review(view, person)?.reviewers.len())),
    ("a page of `children`", |view, [_, unit]| {
        // The first tenth of the units all have children.
        let unit = view.find(NodeType::Unit, &unit[..(unit.len() - 1).max(1)])?;
        Some(view.children(unit, false).page(&Paging::of(100)).ok()?.items.len())
    }),
    ("deep `memberCount`", |view, [_, unit]| headcount(view, unit)),
];

pub(crate) fn run(company: &Company) -> Outcome {
    let (store, mut moves, ids) = (in_memory(company)?, Moves::of(company), random_ids(company));
    let built = store.head();
    (0..100_000).try_for_each(|_| commit(&store, [moves.draw().command()]))?;
    let views = [store.latest(), store.view(built + 50_000).ok_or("no such revision")?];
    for (name, question) in QUESTIONS {
        if !ids.iter().take(1000).all(|ids| views.iter().all(|view| question(view, ids).is_some())) {
            return Err(format!("{name} found nothing").into());
        }
        let rounds: Vec<_> =
            (0..ROUNDS).map(|_| views.each_ref().map(|v| micros_each(&ids, |ids| question(v, ids)))).collect();
        let [now, past] = [0, 1].map(|side| median(rounds.iter().map(|round| round[side])));
        row(name, &format!("{} µs", figure(now)), Target::AtMost(now, 10.0), " µs");
        let measured = format!("{} µs, {} times", figure(past), figure(past / now));
        row("the same, 50,000 commits ago", &measured, Target::AtMost(past / now, 1.5), " times");
    }
    searches(&store)?;
    crowded_writes()
}

fn searches(store: &Store) -> Outcome {
    let start = Instant::now();
    store.warm();
    row("building the search index", &format!("{} s", figure(start.elapsed().as_secs_f64())), Target::None, "");
    let (view, first_page) = (store.latest(), Paging::of(20));
    for text in ["张", "伟", "张伟", "文斌", "zhangwei", "zw", "q", "marli", "user99999@", "0099", "nobody"] {
        let search = Search::of(text);
        let micros = micros_each(&[(); 100], |()| view.search(&search).page(&first_page));
        let work = format!("first page of a search for `{text}` ({} matches)", view.search(&search).total());
        row(&work, &format!("{} µs", figure(micros)), Target::AtMost(micros, 1000.0), " µs");
    }
    Ok(())
}

/// The same writes in one store, beside few and beside many others.
fn crowded_writes() -> Outcome {
    let unit = |id: String, parent| Command::CreateUnit { id: Some(id), parent, fields: Fields::named("Unit") };
    let arrival = |home: &str, n: usize| {
        let (id, home) = (format!("{home}-{n}"), home.to_owned());
        let fields = Fields::named("Person");
        [
            unit(id.clone(), Parent::Id(home.clone())),
            Command::CreatePerson { id: Some(id.clone()), unit: Some(home.clone()), job_title: None, fields },
            Command::AddToGroup { group: home, entries: vec![NodeRef::person(id)] },
        ]
    };
    let store = Store::new();
    for (home, crowd) in [("few", 10), ("many", 100_000)] {
        let group = Command::CreateGroup { id: Some(home.into()), unit: None, fields: Fields::named("Group") };
        commit(
            &store,
            [unit(home.into(), Parent::None), group].into_iter().chain((0..crowd).flat_map(|n| arrival(home, n))),
        )?;
    }
    let mut times = [Samples::default(), Samples::default()];
    for n in 100_000..100_200 {
        for (home, times) in ["few", "many"].into_iter().zip(&mut times) {
            let start = Instant::now();
            commit(&store, arrival(home, n))?;
            times.0.push(start.elapsed().as_secs_f64() * 1e6);
        }
    }
    let [few, many] = times.map(|mut times| times.percentile(50));
    let measured = format!("{} µs against {} µs, {} times", figure(many), figure(few), figure(many / few));
    row(
        "adding a unit, a member and a group entry beside 100,000 of each, against about 100",
        &measured,
        Target::None,
        "",
    );
    Ok(())
}
