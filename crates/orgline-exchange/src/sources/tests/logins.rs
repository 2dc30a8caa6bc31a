//! Names that a source gives out again, values that it repeats, and people who were merged here.

use super::{
    Mirror,
    rules::{company, create_person, person, record},
};
use crate::{GroupRecord, PersonRecord, sources::Listing};
use orgline_core::{Code, Command, Field, Fields, Input, NodeType, Rights};

/// An account with that stable id, login and name.
fn account(key: &str, login: &str, name: &str) -> PersonRecord {
    let mut person = person(login, "Lab");
    let record = &mut person.record;
    (record.source_id, record.fields) = (Some(key.into()), Fields::named(name));
    (record.id_is_login, record.prefixes_login) = (true, true);
    record.set_text(Field::Login, login);
    person
}

fn with(accounts: impl IntoIterator<Item = PersonRecord>) -> Listing {
    let mut listing = company(2);
    listing.roster.people.extend(accounts);
    listing
}

fn signed_in(mirror: &Mirror, login: &str) -> Option<String> {
    mirror.ids(mirror.view().find_signed_in(login).unwrap()).pop()
}

#[test]
fn a_deleted_accounts_login_is_never_adopted_not_even_by_a_namesake() {
    for left_earlier in [false, true] {
        let mut mirror = Mirror::unguarded();
        mirror.rules.adopt = true;
        mirror.sync(&with([account("1", "js", "John Smith")]));
        if left_earlier {
            mirror.sync(&with([]));
        }
        let report = mirror.sync(&with([account("2", "js", "John Smith")]));
        assert!(report.warnings.iter().any(|warning| warning.code == "NEWCOMER"));
        assert_eq!((signed_in(&mirror, "js").unwrap().as_str(), mirror.person("js").disabled()), ("js-2", true));
    }
}

#[test]
fn a_rebuilt_directory_is_adopted_where_the_names_agree() {
    let mut mirror = Mirror::unguarded();
    mirror.rules.adopt = true;
    mirror.sync(&with([account("1", "js", "John Smith"), account("2", "ab", "Ann Berg")]));
    let mut rebuilt = with([account("1", "js", "John Smith"), account("2", "ab", "Al Black")]);
    let roster = &mut rebuilt.roster;
    let records =
        roster.people.iter_mut().map(|it| &mut it.record).chain(roster.units.iter_mut().map(|it| &mut it.record));
    records.chain([&mut roster.groups[0].record]).for_each(|record| record.source_id.as_mut().unwrap().push('b'));
    assert_eq!(mirror.sync(&rebuilt).total().created, 1);
    assert_eq!(["js", "ab"].map(|login| signed_in(&mirror, login).unwrap()), ["js", "ab-2"]);
}

#[test]
fn a_hand_made_leaver_is_not_adopted_by_someone_of_another_name() {
    for adopt in [false, true] {
        let mut mirror = Mirror::new();
        mirror.rules.adopt = adopt;
        mirror.by_hand([create_person("js"), Command::OffboardPerson { id: "js".into(), successor: None }]);
        mirror.sync(&with([account("1", "js", "Jane Smith")]));
        assert_eq!((signed_in(&mirror, "js").unwrap().as_str(), mirror.person("js").disabled()), ("js-2", true));
    }
}

#[test]
fn where_the_login_is_the_only_id_a_leavers_can_be_given_out_again() {
    let named = |name| {
        let mut person = account("js", "js", name);
        person.record.fields = Fields::named(name);
        with([person])
    };
    let mut mirror = Mirror::unguarded();
    for listing in [named("John Smith"), with([]), named("John Smith")] {
        assert!(mirror.sync(&listing).warnings.is_empty());
    }
    mirror.sync(&with([]));
    mirror.sync(&named("Jane Smith"));
    assert_eq!((signed_in(&mirror, "js").unwrap().as_str(), mirror.person("js").name()), ("js-2", "John Smith"));
}

#[test]
fn an_erased_persons_login_can_go_to_a_new_account() {
    let mut mirror = Mirror::unguarded();
    mirror.sync(&with([account("1", "js", "John Smith")]));
    let mut draft = mirror.store.draft(0, Rights::ALL);
    draft.erase_person("js").unwrap();
    mirror.commit(draft.events());
    mirror.sync(&with([account("1", "old", "John Smith"), account("2", "js", "Jane Smith")]));
    assert_eq!((mirror.person("js").name(), signed_in(&mirror, "old")), ("Jane Smith", None));
}

#[test]
fn a_group_whose_name_is_used_again_is_a_new_group() {
    for is_renamed in [false, true] {
        let (mut mirror, mut listing) = (Mirror::new(), company(2));
        mirror.rules.adopt = true;
        mirror.sync(&listing);
        let mut again = GroupRecord { record: record("Club"), ..listing.roster.groups[0].clone() };
        again.record.source_id = Some("another".into());
        listing.roster.groups[0].record.id = Some("Old club".into());
        listing.roster.groups.truncate(usize::from(is_renamed));
        listing.roster.groups.push(again);
        assert_eq!(mirror.sync(&listing).groups.created, 1);
        assert_eq!((mirror.entries("Club-2").len(), mirror.entries("Club").len()), (2, if is_renamed { 2 } else { 0 }));
    }
}

#[test]
fn tokens_with_the_id_go_on_working_for_as_long_as_the_source_gives_that_id() {
    let numbered = |number: &str| {
        let mut person = account("1", "js", "John Smith");
        (person.record.id, person.record.id_is_login) = (Some(number.into()), false);
        with([person])
    };
    let mut mirror = Mirror::new();
    mirror.rules.id_prefix = Some("hq-");
    mirror.sync(&numbered("17"));
    assert_eq!(["hq-17", "hq-js", "js"].map(|login| signed_in(&mirror, login).is_some()), [true, true, false]);
    mirror.sync(&numbered("18"));
    assert_eq!(["hq-17", "hq-js"].map(|login| signed_in(&mirror, login).is_some()), [false, true]);
}

#[test]
fn a_refused_value_holds_back_no_lock_and_no_newcomer() {
    let (mut mirror, mut listing) = (Mirror::unguarded(), company(3));
    listing.roster.people[0].record.set_text(Field::ExternalId, "7");
    mirror.sync(&listing);
    listing.roster.people.push(person("p3", "Shop"));
    for person in &mut listing.roster.people[2..] {
        person.record.set_text(Field::ExternalId, "7");
        person.record.set_text(Field::Location, &"x".repeat(2000));
        person.record.set_text(Field::Mobile, "555");
    }
    listing.roster.people[2].record.set(Field::Disabled, Input::Flag(true));
    for is_repeat in [false, true] {
        let codes = Vec::from_iter(mirror.try_sync(&listing).unwrap().problems.iter().map(|problem| problem.code));
        assert_eq!(codes, [Code::Limit, Code::Limit, Code::AlreadyExists, Code::AlreadyExists]);
        assert_eq!(mirror.events.is_empty(), is_repeat);
    }
    assert!(mirror.person("p2").disabled());
    assert_eq!(
        (mirror.field("p3", Field::Mobile).as_deref(), mirror.seats("p3")),
        (Some("555"), vec!["Acme/Shop *".into()])
    );
}

#[test]
fn merged_accounts_and_units_stay_merged() {
    let (mut mirror, mut listing) = (Mirror::unguarded(), company(4));
    listing.roster.people[0] = person("p0", "Shop");
    mirror.sync(&listing);
    mirror.by_hand([Command::MergePeople { from: "p0".into(), into: "p2".into() }]);
    mirror.sync(&listing);
    assert_eq!((&mirror.events[..], mirror.superiors("p1")), (&[][..], vec!["p2".into()]));

    // The second account is locked: that ends its membership, and not the person's work.
    assert_eq!(mirror.seats("p2").len(), 2);
    listing.roster.people[0].record.set(Field::Disabled, Input::Flag(true));
    mirror.sync(&listing);
    assert_eq!((mirror.person("p2").disabled(), mirror.seats("p2")), (false, vec!["Acme/Lab *".into()]));

    mirror.by_hand([Command::MergeUnits { from: "Lab".into(), into: "Shop".into() }]);
    mirror.sync(&listing);
    assert_eq!((mirror.children("Acme"), mirror.seats("p3")), (vec!["Shop".into()], vec!["Acme/Shop *".into()]));
    assert_eq!(mirror.view().find(NodeType::Person, "p0"), None);

    // With its own account gone, the other one speaks for the survivor.
    listing.roster.people[2] = person("p9", "Lab");
    mirror.sync(&listing);
    assert!(mirror.person("p2").disabled());
}

#[test]
fn someone_who_took_in_another_sources_account_loses_only_its_links_when_that_goes() {
    let mut mirror = Mirror::unguarded();
    mirror.sync(&company(3));
    let elsewhere = Fields::named("Own").with(Field::Source, Input::Text("other".into()));
    let own =
        Command::CreatePerson { id: Some("own".into()), unit: Some("Shop".into()), job_title: None, fields: elsewhere };
    mirror.by_hand([own, Command::MergePeople { from: "p2".into(), into: "own".into() }]);
    mirror.sync(&company(3));
    assert_eq!((mirror.person("own").name(), mirror.seats("own").len()), ("Own", 2));
    mirror.sync(&company(2));
    assert_eq!((mirror.person("own").disabled(), mirror.seats("own")), (false, vec!["Acme/Shop *".into()]));
}

#[test]
fn the_id_of_a_hand_made_person_who_was_merged_is_that_of_the_survivor() {
    let (mut mirror, listing) = (Mirror::new(), with([account("1", "js", "By hand")]));
    mirror.by_hand([
        create_person("js"),
        create_person("own"),
        Command::MergePeople { from: "js".into(), into: "own".into() },
    ]);
    assert_eq!(mirror.try_sync(&listing).unwrap().problems[0].code, Code::AlreadyExists);
    mirror.rules.adopt = true;
    mirror.sync(&listing);
    assert_eq!((signed_in(&mirror, "js").unwrap().as_str(), mirror.view().find(NodeType::Person, "js")), ("own", None));
}

#[test]
fn adopting_someone_under_another_name_is_warned_of() {
    let mut mirror = Mirror::new();
    mirror.rules.adopt = true;
    mirror.by_hand([create_person("js")]);
    let report = mirror.sync(&with([account("1", "js", "Jane Smith")]));
    assert_eq!(Vec::from_iter(report.warnings.iter().map(|warning| &*warning.code)), ["RENAMED"]);
}
