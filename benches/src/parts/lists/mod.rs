//! Sorted and filtered lists: their pages and totals beside PostgreSQL's, and what their indexes cost.
//!
//! Each list is asked for its first page and a middle one, in the usual order, by name and by update. PostgreSQL gets
//! every advantage: a covering index for each filter and order, trigrams for text, and the deep lists stored whole.
//!
//! Each person also has a title, a location and an attribute. Half have a tag, and a twentieth have no superior. Each
//! new text, unit or resource pays for its first request once, while a new title, location, tag or attribute shares the
//! index of the first. The page after a write is the first by name, once someone has been moved and renamed.
//!
//! ```text
//! list               a page among 1,000,000  after a write, µs
//! everyone           1.04 times              12.0
//! updatedSince       1.03                    16.7
//! text, rare         1.05                    21.8
//! text, common       1.80                    17.3
//! a group, deep      1.06                    18.5
//! a unit, deep       1.04                    16.6
//! peopleWhoCan       1.19                    17.9
//! subordinates       1.12                    16.9
//! topManagers        1.09                    14.4
//! jobTitle           1.01                    13.9
//! location           1.08                    13.9
//! tag                1.05                    16.3
//! attributes         1.07                    16.3
//! external           1.20                    16.7
//! hasManager         1.21                    17.1
//! location and tag   1.40                    23.0
//! ```

mod costs;
mod peer;
mod questions;

use super::engine::{commit_at, in_memory};
use crate::{
    company::{Company, Moves},
    harness::*,
};
use orgline_core::{Command, Cursor, Field, Fields, Input, Listing, NodeNo, Paging, Sort, Store, View};
use peer::Peer;
use questions::{LAST_UPDATE, ORDERS, QUESTIONS, Question};
use std::time::Instant;

const PAGE: usize = 50;

/// One of the six pages of a list that are measured: its first or its middle one, in some order.
struct Case {
    sort: Option<Sort>,
    after: Option<(NodeNo, Cursor)>,
}

impl Case {
    fn all_of(listing: &Listing) -> Outcome<Vec<Case>> {
        let mut cases = Vec::new();
        for (sort, _) in ORDERS {
            let middle = listing.clone().sorted(sort).page(&Paging::of(1).skipping(listing.total() / 2))?.items.pop();
            cases.extend([None, Some(middle.ok_or("a list is empty")?)].map(|after| Case { sort, after }));
        }
        Ok(cases)
    }

    fn page(&self, question: &Question, view: &View) -> Option<Vec<(NodeNo, Cursor)>> {
        let paging = Paging::of(PAGE).after(self.after.as_ref().map(|(_, cursor)| cursor.clone()));
        Some((question.listing)(view)?.sorted(self.sort).page(&paging).ok()?.items)
    }

    fn micros(&self, question: &Question, view: &View) -> f64 {
        micros_each(&[(); 500], |()| self.page(question, view))
    }
}

fn edit(person: usize, field: Field, text: String) -> Command {
    Command::UpdatePerson { id: person.to_string(), fields: Fields::default().with(field, Input::Text(text)) }
}

/// The company, once everyone has been updated in a random order.
fn updated(company: &Company) -> Outcome<Store> {
    let (store, mut people) = (in_memory(company)?, Vec::from_iter(0..company.people.len()));
    fastrand::Rng::with_seed(3).shuffle(&mut people);
    for (time, batch) in (1..).zip(people.chunks(people.len() / LAST_UPDATE as usize)) {
        commit_at(&store, time, batch.iter().map(|&person| edit(person, Field::Phone, "100".into())))?;
    }
    store.warm();
    Ok(store)
}

fn micros_of<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    std::hint::black_box(work());
    start.elapsed().as_secs_f64() * 1e6
}

fn highest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

fn marked(value: f64, unit: &str, is_met: bool) -> String {
    if is_met { format!("{}{unit}", figure(value)) } else { format!("**{}{unit}**", figure(value)) }
}

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let company = Company::detailed(PEOPLE);
    costs::run(bench, &company).await?;
    let (store, large) = (updated(&company)?, updated(&Company::detailed(10 * PEOPLE))?);
    let (view, mut first_asks) = (store.latest(), Vec::new());
    // The first list builds the index of each order, and the others find them there.
    for question in &QUESTIONS {
        let first_page = |(sort, _)| micros_of(|| Case { sort, after: None }.page(question, &view));
        first_asks.push(highest(ORDERS.map(first_page)));
    }
    let (peer, mut rows) = (Peer::load(&company, &view).await?, Vec::new());
    for question in &QUESTIONS {
        rows.push(beside_the_peer(question, [&view, &large.latest()], &peer).await?);
    }

    println!(
        "\n| List | People | Slowest page | PostgreSQL takes | Total | PostgreSQL takes | With 1,000,000 | After a write | First ask |"
    );
    println!("|{}", " --- |".repeat(9));
    let mut moves = Moves::of(&company);
    for ((question, row), first_ask) in QUESTIONS.iter().zip(rows).zip(first_asks) {
        let after_write = figure(after_a_write(question, &store, &mut moves)?);
        println!("| {} | {row} | {after_write} µs | {} ms |", question.name, figure(first_ask / 1e3));
    }
    Ok(())
}

/// Some cells of a list's row. Each gives the worst of its six pages, and a miss is bold.
async fn beside_the_peer(question: &Question, [view, large]: [&View; 2], peer: &Peer) -> Outcome<String> {
    let listing = |view| (question.listing)(view).ok_or("a list has no top");
    let id_of = |(person, _): &(NodeNo, Cursor)| view.profile(*person).map(|it| it.id().to_owned()).unwrap_or_default();
    let (mut pages, mut behind_peer, mut growth) = (Vec::new(), Vec::new(), Vec::new());
    for (case, large_case) in Case::all_of(&listing(view)?)?.iter().zip(Case::all_of(&listing(large)?)?) {
        let after = case.after.as_ref().map(id_of);
        let (ids, peer_micros) = peer.page(question, case.sort, after.as_deref()).await?;
        let page = case.page(question, view).unwrap_or_default();
        if ids.len() < PAGE || !page.iter().map(id_of).eq(ids) {
            return Err(format!("{}: a page in the order {:?} is short or differs", question.name, case.sort).into());
        }
        let rounds = [(); ROUNDS].map(|()| [case.micros(question, view), large_case.micros(question, large)]);
        let [micros, large_micros] = [0, 1].map(|size| median(rounds.map(|round| round[size])));
        pages.push(micros);
        behind_peer.push(micros / peer_micros);
        growth.push(large_micros / micros);
    }
    let (total, peer_micros) = peer.total(question).await?;
    if total != listing(view)?.total() {
        return Err(format!("{}: the total differs from the peer's {total}", question.name).into());
    }
    let counting = micros_each(&[(); 500], |()| (question.listing)(view).map(|listing| listing.total()));
    let (page, lead, growth) = (highest(pages), 1.0 / highest(behind_peer), highest(growth));
    let cells = [
        figure(total as f64),
        marked(page, " µs", page < 50.0),
        marked(lead, " times", lead >= 1.0),
        format!("{} µs", figure(counting)),
        marked(peer_micros / counting, " times", peer_micros >= counting),
        marked(growth, " times", growth <= 3.0),
    ];
    Ok(cells.join(" | "))
}

/// The first page by name, when someone has just been moved and renamed: the indexes have to follow.
fn after_a_write(question: &Question, store: &Store, moves: &mut Moves) -> Outcome<f64> {
    let (case, mut micros) = (Case { sort: Some(Sort::Name), after: None }, Samples::default());
    for _ in 0..200 {
        let moved = moves.draw();
        let renamed = edit(moved.person, Field::Name, format!("Jo {}", moved.to));
        commit_at(store, LAST_UPDATE, [moved.command(), renamed])?;
        micros.0.push(micros_of(|| case.page(question, &store.latest())));
    }
    Ok(micros.percentile(50))
}
