//! What a sync does with a listing, whatever it was pulled from.

use super::{Mirror, assert_says};
use crate::{
    GroupRecord, Location, PersonRecord, Placement, Record, Reference, Roster, SeatRecord, Target, UnitRecord,
    sources::Listing,
};
use orgline_core::{Code, Command, Field, Fields, Input, NodeRef, NodeType, Parent, Relations, Rights};
use std::collections::BTreeSet;

pub(super) fn record(id: &str) -> Record {
    let location = Location::named(id);
    Record {
        id: Some(id.into()),
        source_id: Some(format!("key-{id}")),
        fields: Fields::named(id),
        ..Record::at(location)
    }
}

/// By its place in [`company`].
pub(super) fn to(id: &str) -> Reference {
    let place = ["Acme", "Lab", "Shop"].iter().position(|unit| *unit == id).unwrap_or_else(|| id[1..].parse().unwrap());
    Reference::new(Target::Record(place), Location::default())
}

pub(super) fn person(id: &str, unit: &str) -> PersonRecord {
    let seats = Some(vec![SeatRecord::of(to(unit))]);
    PersonRecord { record: record(id), seats, superiors: Some(Vec::new()), ..PersonRecord::default() }
}

/// Acme with Lab and Shop. Everyone is in Lab, p1 reports to p0, and both are in the group Club.
pub(super) fn company(people: usize) -> Listing {
    let unit = |id, parent| UnitRecord { record: record(id), parent, ..UnitRecord::default() };
    let entries = Some(["p0", "p1"].map(|id| (Some(NodeType::Person), to(id))).into());
    let mut roster = Roster {
        units: vec![
            unit("Acme", Placement::Top),
            unit("Lab", Placement::In(to("Acme"))),
            unit("Shop", Placement::In(to("Acme"))),
        ],
        people: (0..people).map(|n| person(&format!("p{n}"), "Lab")).collect(),
        groups: vec![GroupRecord { record: record("Club"), entries, ..GroupRecord::default() }],
        ..Roster::default()
    };
    roster.people[1].superiors = Some(vec![to("p0")]);
    roster.into()
}

fn synced(people: usize) -> (Mirror, Listing) {
    let (mut mirror, listing) = (Mirror::new(), company(people));
    mirror.sync(&listing);
    (mirror, listing)
}

pub(super) fn create_person(id: &str) -> Command {
    Command::CreatePerson { id: Some(id.into()), unit: None, job_title: None, fields: Fields::named("By hand") }
}

#[test]
fn when_three_of_a_thousand_differ_the_commit_names_those_three() {
    let (mut mirror, mut listing) = synced(1000);
    listing.roster.people[7].record.fields = Fields::named("Renamed");
    listing.roster.people[500] = person("p500", "Shop");
    listing.roster.people.pop();
    let report = mirror.sync(&listing);
    let named =
        mirror.events.iter().flat_map(|event| event.nodes()).filter(|node| node.node_type() == NodeType::Person);
    assert_eq!(mirror.ids(named.collect::<BTreeSet<_>>()), ["p7", "p500", "p999"]);
    assert_eq!((report.people.created, report.people.updated, report.people.unchanged), (0, 3, 997));
}

#[test]
fn a_source_without_people_changes_nothing_even_when_mass_changes_are_allowed() {
    let (mut mirror, mut listing) = synced(5);
    mirror.rules.allow_mass_change = true;
    listing.roster.people.clear();
    for empty in [listing, Roster::default().into()] {
        assert_says(&mirror.try_sync(&empty).unwrap_err(), "lists no people");
    }
}

#[test]
fn a_fifth_may_be_disabled_and_one_more_may_not() {
    let (mut mirror, mut listing) = synced(10);
    listing.roster.people.truncate(8);
    let mut too_many = listing.clone();
    too_many.roster.people[7].record.set(Field::Disabled, Input::Flag(true));
    let refusal = mirror.try_sync(&too_many).unwrap_err();
    assert_eq!(refusal.code, Code::Limit);
    assert_says(&refusal, "3 of the source's 10 people");

    mirror.sync(&listing);
    assert_eq!(mirror.members("Lab").len(), 8);
    listing.roster.people.truncate(2);
    assert_says(&mirror.try_sync(&listing).unwrap_err(), "6 of the source's 8 people");
    mirror.rules.allow_mass_change = true;
    mirror.sync(&listing);
    assert_eq!(mirror.members("Lab"), ["p0", "p1"]);
}

#[test]
fn newcomers_do_not_hide_a_mass_change() {
    let (mut mirror, mut listing) = synced(4);
    listing.roster.people.truncate(2);
    listing.roster.people.extend((0..50).map(|n| person(&format!("new{n}"), "Shop")));
    assert_says(&mirror.try_sync(&listing).unwrap_err(), "2 of the source's 4 people");
}

#[test]
fn a_leaver_loses_only_the_links_from_the_source_and_comes_back() {
    let (mut mirror, whole) = synced(10);
    let superiors = Some(vec!["own".into()]);
    mirror.by_hand([
        create_person("own"),
        Command::AddMembers { unit: "Shop".into(), people: vec!["p0".into()], job_title: None, chief: None },
        Command::AddRelations { person: "p0".into(), relations: Relations { superiors, ..Relations::default() } },
        Command::AddToGroup { group: "Club".into(), entries: vec![NodeRef::person("own")] },
    ]);
    let mut without = whole.clone();
    without.roster.people.remove(0);
    // With these lists unknown, only the departure itself can end the links to p0.
    without.roster.people[0].superiors = None;
    without.roster.groups[0].entries = None;
    mirror.sync(&without);
    assert!(mirror.person("p0").disabled() && !mirror.person("own").disabled());
    assert_eq!(mirror.seats("p0"), ["Acme/Shop *"]);
    assert_eq!((mirror.superiors("p0"), mirror.superiors("p1")), (vec!["own".to_owned()], vec![]));
    assert_eq!(mirror.entries("Club"), ["own", "p1"]);

    mirror.sync(&whole);
    assert!(!mirror.person("p0").disabled());
    assert_eq!(mirror.seats("p0"), ["Acme/Lab", "Acme/Shop *"]);
    assert_eq!(mirror.superiors("p1"), ["p0"]);
    assert_eq!(mirror.entries("Club"), ["own", "p0", "p1"]);
}

#[test]
fn coming_back_does_not_enable_someone_who_was_disabled_by_hand() {
    let (mut mirror, whole) = synced(10);
    let fields = Fields::default().with(Field::Disabled, Input::Flag(true));
    mirror.by_hand([Command::UpdatePerson { id: "p9".into(), fields }]);
    mirror.sync(&company(9));
    mirror.sync(&whole);
    assert!(mirror.person("p9").disabled());
}

#[test]
fn a_unit_and_a_group_that_left_stay_and_come_back() {
    let (mut mirror, whole) = synced(3);
    let mut without = whole.clone();
    without.roster.units.remove(1);
    without.roster.groups.clear();
    without.roster.people.iter_mut().for_each(|person| person.seats = None);
    mirror.sync(&without);
    assert!(mirror.profile(NodeType::Unit, "Lab").disabled());
    assert!(mirror.seats("p0").is_empty() && mirror.entries("Club").is_empty());

    mirror.sync(&whole);
    assert_eq!(mirror.children("Acme"), ["Lab", "Shop"]);
    assert_eq!((mirror.members("Lab").len(), mirror.entries("Club").len()), (3, 2));
}

#[test]
fn nodes_follow_the_stable_id_through_a_rename_and_a_move() {
    let (mut mirror, mut listing) = synced(3);
    listing.roster.units[1].record.fields = Fields::named("Research");
    listing.roster.units[1].parent = Placement::In(to("Shop"));
    listing.roster.people[2].record.id = Some("new-login".into());
    assert_eq!(mirror.sync(&listing).total().created, 0);
    assert_eq!(mirror.seats("p2"), ["Acme/Shop/Research *"]);
}

#[test]
fn a_unit_and_its_parent_can_change_places() {
    let (mut mirror, mut listing) = synced(3);
    listing.roster.units[1].parent = Placement::In(to("Shop"));
    mirror.sync(&listing);
    listing.roster.units[1].parent = Placement::In(to("Acme"));
    listing.roster.units[2].parent = Placement::In(to("Lab"));
    listing.roster.people[0].superiors = Some(vec![to("p1")]);
    listing.roster.people[1].superiors = Some(Vec::new());
    mirror.sync(&listing);
    assert_eq!((mirror.children("Lab"), mirror.superiors("p0")), (vec!["Shop".to_owned()], vec!["p1".to_owned()]));
}

#[test]
fn a_taken_id_is_a_problem_unless_the_source_adopts() {
    let (mut mirror, listing) = (Mirror::new(), company(3));
    mirror.by_hand([create_person("p2")]);
    let report = mirror.try_sync(&listing).unwrap();
    assert_eq!(report.problems.iter().map(|problem| problem.code).collect::<Vec<_>>(), [Code::AlreadyExists]);
    assert_eq!((mirror.person("p2").name(), mirror.members("Lab").len()), ("By hand", 2));

    mirror.rules.adopt = true;
    mirror.sync(&listing);
    assert_eq!((mirror.person("p2").name(), mirror.members("Lab").len()), ("p2", 3));
}

#[test]
fn two_sources_leave_each_other_alone() {
    let (mut mirror, _) = synced(5);
    let before = mirror.view().revision();
    (mirror.rules.source, mirror.rules.adopt) = ("branch", true);
    assert!(!mirror.try_sync(&company(2)).unwrap().problems.is_empty());
    assert_eq!(mirror.view().revision(), before);

    mirror.by_hand([Command::CreateUnit {
        id: Some("top".into()),
        parent: Parent::None,
        fields: Fields::named("Top"),
    }]);
    (mirror.rules.id_prefix, mirror.rules.under) = (Some("b-"), Some("top"));
    mirror.sync(&company(2));
    assert_eq!(mirror.seats("b-p0"), ["Top/Acme/Lab *"]);
    assert_eq!(mirror.members("Lab").len(), 5);
}

#[test]
fn a_field_that_is_not_given_stays_and_an_empty_one_goes() {
    let (mut mirror, mut listing) = synced(3);
    let fields = Fields::default().with(Field::Mobile, Input::Text("555".into()));
    mirror.by_hand([Command::UpdatePerson { id: "p0".into(), fields }]);
    mirror.sync(&listing);
    assert_eq!(mirror.field("p0", Field::Mobile).as_deref(), Some("555"));
    listing.roster.people[0].record.set_text(Field::Mobile, "");
    mirror.sync(&listing);
    assert_eq!(mirror.field("p0", Field::Mobile), None);
}

#[test]
fn an_erased_person_does_not_come_back() {
    let (mut mirror, mut listing) = synced(10);
    let mut draft = mirror.store.draft(0, Rights::ALL);
    draft.erase_person("p0").unwrap();
    mirror.commit(draft.events());
    listing.roster.people[0].record.id = Some("new-login".into());
    mirror.sync(&listing);
    assert_eq!(mirror.events, []);
}
