//! Whatever a store followed before, one sync makes it show what a first sync of the same listing would.

use super::Mirror;
use crate::{
    GroupRecord, Location, PersonRecord, Placement, Record, Roster, SeatRecord, UnitRecord,
    sources::{Listing, links::to_record},
};
use fastrand::Rng;
use orgline_core::{
    Field, Fields, Input,
    NodeType::{Group, Person, Unit},
};

const IDS: usize = 7;

/// Some of the possible nodes of one type, in any order.
fn records(rng: &mut Rng) -> Vec<Record> {
    let mut ids: Vec<usize> = (0..IDS).collect();
    rng.shuffle(&mut ids);
    ids.truncate(rng.usize(3..=IDS));
    let record = |id: usize| {
        let (id, fields) = (Some(id.to_string()), Fields::named(format!("{id}{}", rng.char('a'..='b'))));
        Record { source_id: id.clone(), id, fields, ..Record::default() }
    };
    ids.into_iter().map(record).collect()
}

fn some_below(rng: &mut Rng, end: usize, most: usize) -> Vec<usize> {
    let count = rng.usize(..=most);
    let mut places = rng.choose_multiple(0..end, count);
    rng.shuffle(&mut places);
    places
}

/// Links lead only to earlier records, so there is no loop, but the next listing turns many of them round.
fn listing(rng: &mut Rng) -> Listing {
    let (mut roster, to) = (Roster::default(), |place| to_record(place, &Location::default()));
    for (at, record) in records(rng).into_iter().enumerate() {
        let parent = if at == 0 { Placement::Top } else { Placement::In(to(rng.usize(..at))) };
        roster.units.push(UnitRecord { record, parent, ..UnitRecord::default() });
    }
    for (at, mut record) in records(rng).into_iter().enumerate() {
        record.set(Field::Disabled, Input::Flag(rng.u8(..5) == 0));
        let units = some_below(rng, roster.units.len(), 3).into_iter().enumerate();
        let seat = |(nth, unit)| SeatRecord { chief: Some(rng.bool()), primary: nth == 0, ..SeatRecord::of(to(unit)) };
        let seats = Some(units.map(seat).collect());
        let superiors = Some(some_below(rng, at, 2).into_iter().map(to).collect());
        roster.people.push(PersonRecord { record, seats, superiors, ..PersonRecord::default() });
    }
    for (at, record) in records(rng).into_iter().enumerate() {
        let people = some_below(rng, roster.people.len(), 3).into_iter().map(|place| (Some(Person), to(place)));
        let groups = some_below(rng, at, 2).into_iter().map(|place| (Some(Group), to(place)));
        roster.groups.push(GroupRecord {
            record,
            entries: Some(people.chain(groups).collect()),
            ..GroupRecord::default()
        });
    }
    roster.into()
}

/// What has left reads like what never was there.
fn facts(mirror: &Mirror) -> Vec<String> {
    let (view, mut facts) = (mirror.view(), Vec::new());
    for id in (0..IDS).map(|id| id.to_string()) {
        if let Some(unit) = view.find(Unit, &id).filter(|&unit| !view.is_disabled(unit)) {
            facts.push(format!("unit {:?}", view.name_path(unit)));
        }
        if let Some(person) = view.find(Person, &id) {
            facts.extend((!view.is_disabled(person)).then(|| format!("person {}", mirror.person(&id).name())));
            facts.extend(mirror.seats(&id).iter().map(|seat| format!("{id} sits in {seat}")));
            facts.extend(mirror.superiors(&id).iter().map(|superior| format!("{id} reports to {superior}")));
        }
        if view.find(Group, &id).is_some() {
            facts.extend(mirror.entries(&id).iter().map(|entry| format!("{id} lists {entry}")));
        }
    }
    facts
}

#[test]
fn a_sync_ends_where_a_first_sync_would() {
    for seed in 0..25 {
        let (mut rng, mut follower) = (Rng::with_seed(seed), Mirror::unguarded());
        for step in 0..8 {
            let (listing, mut fresh) = (listing(&mut rng), Mirror::new());
            fresh.sync(&listing);
            follower.sync(&listing);
            assert_eq!(facts(&follower), facts(&fresh), "seed {seed}, step {step}");
        }
    }
}
