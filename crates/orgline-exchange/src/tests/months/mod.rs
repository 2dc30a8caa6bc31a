//! Two years of a company. After each month's file or sync, the enabled part of the directory is what that month alone
//! would give, a repeat stores nothing, and nobody has another's login or access.

mod company;

use super::{Directory, FULL, sorted};
use crate::{
    Location, PersonRecord, Placement, Record, Reference, Roster, SeatRecord, Target, UnitRecord,
    sources::{SyncRules, plan_sync},
};
use company::{Company, Human};
use fastrand::Rng;
use orgline_core::{
    Field, Input, NodeNo, NodeRef,
    NodeType::{Person, Unit},
    Rights,
};

const MONTHS: usize = 24;

/// Set `ORGLINE_TEST_SEEDS` for a longer search.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("ORGLINE_TEST_SEEDS").map_or(4, |count| count.parse().unwrap())
}

/// What a file knows people by.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Key {
    Number,
    Login,
    Address,
}

fn address(human: &Human) -> String {
    format!("{}@acme.example", human.login)
}

/// A row for each post, with the people in any order.
fn file(company: &Company, key: Key, rng: &mut Rng) -> String {
    let keys = |at: usize| match (key, &company.humans[at]) {
        (Key::Number, human) => {
            [at.to_string(), human.login.clone(), human.badge.clone().unwrap_or_default()].join(",")
        }
        (Key::Login, human) => human.login.clone(),
        (Key::Address, human) => address(human),
    };
    let first = |keys: String| keys.split(',').next().unwrap().to_owned();
    let header = ["Employee ID,Login,External ID", "Login", "E-mail"][key as usize];
    let mut file = format!("{header},Name,Mobile,Active,Department,Job title,Chief,Manager,Dotted line\n");
    let mut staff = company.staff();
    rng.shuffle(&mut staff);
    for at in staff {
        let Human { name, mobile, locked, posts, superiors, .. } = &company.humans[at];
        let [manager, dotted] = [0, 1].map(|nth| superiors.get(nth).map(|&it| first(keys(it))).unwrap_or_default());
        for post in posts {
            let path: Vec<&str> = company.upwards(post.unit).iter().rev().map(|&it| &*company.units[it].name).collect();
            let [mobile, title] = [mobile, &post.title].map(|text| text.as_deref().unwrap_or_default());
            let (active, chief) = (!locked, if post.chief { "x" } else { "" });
            file += &format!(
                "{},{name},{mobile},{active},{},{title},{chief},{manager},{dotted}\n",
                keys(at),
                path.join("/")
            );
        }
    }
    file
}

/// As an LDAP server would give it: with stable ids, and logins for ids.
fn roster(company: &Company, rng: &mut Rng) -> Roster {
    let (units, mut staff) = (company.open_units(), company.staff());
    rng.shuffle(&mut staff);
    let to = |all: &[usize], at: usize| {
        Reference::new(Target::Record(all.iter().position(|&it| it == at).unwrap()), Location::default())
    };
    let record = |at: usize, id: String, name: &str| {
        let mut record = Record { id: Some(id), source_id: Some(format!("uuid-{at}")), ..Record::default() };
        record.set_text(Field::Name, name);
        record
    };
    let unit = |&at: &usize| UnitRecord {
        record: record(at, format!("ou{at}"), &company.units[at].name),
        parent: company.units[at].parent.map_or(Placement::Top, |parent| Placement::In(to(&units, parent))),
        ..UnitRecord::default()
    };
    let person = |&at: &usize| {
        let human = &company.humans[at];
        let mut record =
            Record { id_is_login: true, prefixes_login: true, ..record(at, human.login.clone(), &human.name) };
        record.set_text(Field::Login, &human.login);
        record.set_text(Field::ExternalId, human.badge.as_deref().unwrap_or_default());
        record.set_text(Field::Mobile, human.mobile.as_deref().unwrap_or_default());
        record.set(Field::Disabled, Input::Flag(human.locked));
        let seats = human.posts.iter().enumerate().map(|(nth, post)| SeatRecord {
            job_title: Some(post.title.clone()),
            chief: Some(post.chief),
            primary: nth == 0,
            ..SeatRecord::of(to(&units, post.unit))
        });
        let superiors = Some(human.superiors.iter().map(|&superior| to(&staff, superior)).collect());
        PersonRecord { record, seats: Some(seats.collect()), superiors, ..PersonRecord::default() }
    };
    Roster { units: units.iter().map(unit).collect(), people: staff.iter().map(person).collect(), ..Roster::default() }
}

#[track_caller]
fn sync(directory: &Directory, roster: &Roster, rules: &SyncRules) {
    for is_repeat in [false, true] {
        let mut draft = directory.0.draft(0, Rights::ALL);
        assert_eq!(plan_sync(&mut draft, &roster.clone().into(), rules).unwrap().problems, []);
        assert!(!is_repeat || draft.events().is_empty(), "the repeat stored {:?}", draft.events());
        directory.commit(draft);
    }
}

/// All but the ids, which depend on who came first.
fn enabled_part(directory: &Directory) -> Vec<String> {
    let view = directory.view();
    let enabled = |node_type| directory.all(node_type).into_iter().filter(|&node| !view.is_disabled(node));
    let person = |person: NodeNo| {
        let profile = view.profile(person).unwrap();
        let fields = [Field::Name, Field::Email, Field::Mobile, Field::ExternalId].map(|field| profile.text(&field));
        let seat = |seat: orgline_core::Membership| {
            format!("{} {:?} {} {}", directory.path(seat.unit), seat.job_title, seat.primary, seat.chief)
        };
        let seats = sorted(view.memberships(person).into_iter().map(seat));
        let superiors = Vec::from_iter(view.superiors(person).into_iter().map(|superior| directory.name(superior)));
        let manager = view.manager(person).map(|manager| directory.name(manager));
        format!("{fields:?} {:?} {seats:?} {superiors:?} {manager:?}", profile.attributes())
    };
    sorted(enabled(Person).map(person).chain(enabled(Unit).map(|unit| directory.path(unit))))
}

/// Each human gets a grant of their own when they are first seen. With a lasting key they must keep it.
fn check_access(
    directory: &Directory,
    company: &Company,
    is_key_lasting: bool,
    find: impl Fn(&Human) -> Option<NodeNo>,
) {
    for at in company.staff() {
        let (human, own) = (&company.humans[at], format!("own-{at}"));
        let (view, person) = (directory.view(), find(human).unwrap());
        // A locked person's login may also be that of someone who left.
        assert_eq!(view.is_disabled(person), human.locked, "{}", human.name);
        if human.locked {
            continue;
        }
        assert_eq!(directory.name(person), human.name);
        let held = Vec::from_iter(view.grants(person, None).iter().map(|grant| grant.resource.to_string()));
        assert!(held.is_empty() || held == [own.clone()], "{} has {held:?}", human.name);
        if held.is_empty() {
            let holders = directory.all(Person).into_iter().flat_map(|other| view.grants(other, None));
            assert!(
                !is_key_lasting || holders.into_iter().all(|grant| *grant.resource != own),
                "{} lost theirs",
                human.name
            );
            directory.grant(NodeRef::person(view.profile(person).unwrap().id()), &own);
        }
    }
}

fn follow_files(key: Key) {
    for seed in seeds() {
        let (mut company, directory, mut rng) = (Company::found(seed), Directory::new(), Rng::with_seed(seed));
        for month in 0..MONTHS {
            println!("seed {seed}, month {month}");
            let file = file(&company, key, &mut rng);
            directory.load(&file, FULL);
            let fresh = Directory::new();
            assert_eq!(fresh.import(&file, "").unwrap().problems, []);
            assert_eq!(enabled_part(&directory), enabled_part(&fresh));
            check_access(&directory, &company, key == Key::Number, |human| match key {
                Key::Address => directory.view().find_by_email(&address(human)).unwrap(),
                _ => directory.view().find_signed_in(&human.login).unwrap(),
            });
            company.next_month();
        }
    }
}

#[test]
fn full_files_with_staff_numbers() {
    follow_files(Key::Number);
}

#[test]
fn full_files_with_only_logins() {
    follow_files(Key::Login);
}

#[test]
fn full_files_with_only_addresses() {
    follow_files(Key::Address);
}

#[test]
fn syncs_with_and_without_adopt_and_a_prefix() {
    for seed in seeds() {
        let (mut company, directory, mut rng) = (Company::found(seed), Directory::new(), Rng::with_seed(seed));
        let (adopt, id_prefix) = (seed % 2 == 1, (seed % 4 > 1).then_some("hq-"));
        let rules = SyncRules { adopt, id_prefix, allow_mass_change: true, ..SyncRules::new("hq") };
        for month in 0..MONTHS {
            println!("seed {seed}, month {month}");
            let (roster, fresh) = (roster(&company, &mut rng), Directory::new());
            sync(&directory, &roster, &rules);
            sync(&fresh, &roster, &rules);
            assert_eq!(enabled_part(&directory), enabled_part(&fresh));
            let login = |human: &Human| format!("{}{}", id_prefix.unwrap_or_default(), human.login);
            check_access(&directory, &company, true, |human| directory.view().find_signed_in(&login(human)).unwrap());
            company.next_month();
        }
    }
}
