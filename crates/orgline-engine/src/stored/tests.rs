//! Golden bytes. A test here that fails means that existing stores would be misread: fix the code, not the bytes.

use super::*;
use orgline_core::{
    Actor, Command, Event, Expiry, Field, FieldChange, Grant, GroupKind, Link, LinkRef, NodeNo, Profile, Relation,
    ResourceType, ReviewerRule, ReviewerSource, ReviewerTable, Seat, Site, Translation, UnitKind, Value,
};
use orgline_log::{Head, Label, Record};
use std::sync::Arc;

fn node(bits: u32) -> NodeNo {
    NodeNo::from_bits(bits).unwrap()
}

fn text(text: &str) -> Value {
    Value::Text(text.into())
}

fn seal(events: &[Event], destroys: Vec<(u64, u32)>) -> Record {
    seal_dated(5, events, destroys)
}

fn seal_dated(effective_at: i64, events: &[Event], destroys: Vec<(u64, u32)>) -> Record {
    let actor = Actor::Named("guest".into());
    let heading =
        Heading { time: 5, effective_at, actor: &actor, is_outsider: true, command: "apply", reason: Some("why") };
    Encoded::new(heading, events).unwrap().seal(Head::default(), destroys, |_| Ok(())).unwrap()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// `golden` is the event's bytes, then after each bar those of an attachment. Spaces are for the reader.
#[track_caller]
fn check(event: Event, golden: &str) {
    let record = seal(std::slice::from_ref(&event), Vec::new());
    let contents = record.open().unwrap();
    let own =
        contents.attachments.iter().filter(|attachment| matches!(attachment.label, Label::Person(_) | Label::Notice));
    let parts: Vec<_> = [contents.body.events].into_iter().chain(own.filter_map(|own| own.bytes)).map(hex).collect();
    assert_eq!(parts.join("|"), golden.replace(' ', ""));
    assert_eq!(Decoder::default().decode(&contents).unwrap().events, [event]);
}

const UNIT: u32 = 4;
const PERSON: u32 = 9;
const GROUP: u32 = 14;

fn set(field: Field, value: Value) -> Event {
    Event::NodeUpdated { node: node(UNIT), changes: vec![FieldChange { field, before: None, after: Some(value) }] }
}

fn ada() -> Arc<Profile> {
    Arc::new(Profile::new("a".into(), vec![(Field::Name, text("A")), (Field::Disabled, Value::Flag)]))
}

fn seat(title: Option<&str>) -> Seat {
    Seat { seniority: 3, job_title: title.map(Into::into), chief: true, pinned: false, origin: Some("s".into()) }
}

fn renaming() -> Event {
    let name = FieldChange { field: Field::Name, before: Some(text("A")), after: Some(text("B")) };
    let disabled = FieldChange { field: Field::Disabled, before: Some(Value::Flag), after: None };
    Event::NodeUpdated { node: node(PERSON), changes: vec![name, disabled] }
}

#[test]
fn events_about_nodes() {
    let (profile, parent) = (Arc::new(Profile::new("u".into(), vec![(Field::Name, text("U"))])), Some(node(0)));
    check(Event::NodeAdded { node: node(UNIT), profile: profile.clone(), parent }, "00 04 00 0175 01 01000155 0100");
    check(
        Event::NodeAdded { node: node(PERSON), profile: ada(), parent: None },
        "00 09 01 01 0302 00 | 0161 01 01000141",
    );
    check(renaming(), "01 09 02 01 00 03 0102 00 | 01 01000141 01000142");
    check(Event::NodeMoved { node: node(1000), from: None, to: Some(node(UNIT)) }, "02 fbe803 00 0104");
    check(Event::NodeRemoved { node: node(GROUP), profile, parent: None }, "03 0e 00 0175 01 01000155 00");
    check(
        Event::PersonErased { person: node(PERSON), tombstones: vec![7, u64::MAX] },
        "0e 09 02 07 fdffffffffffffffff",
    );
    check(Event::MergeSet { node: node(PERSON), into: node(PERSON + 4), merged: true }, "0f 09 0d 01");
}

#[test]
fn events_about_links() {
    let (unit, person, group) = (node(UNIT), node(PERSON), node(GROUP));
    check(Event::MembersAdded { unit, members: vec![(person, seat(Some("T")))] }, "04 04 01 09 03010100010173 | 0154");
    check(Event::MembersRemoved { unit, members: vec![(person, seat(None))] }, "05 04 01 09 03000100010173");
    let (before, after) = (seat(Some("T")), seat(Some("U")));
    check(
        Event::MembershipUpdated { person, unit, before, after },
        "06 09 04 03010100010173 03010100010173 | 0154 0155",
    );
    let links = || vec![Link { node: unit, origin: None }, Link { node: person, origin: Some("s".into()) }];
    check(Event::EntriesAdded { group, entries: links() }, "07 0e 02 0400 09010173");
    check(Event::EntriesRemoved { group, entries: links() }, "08 0e 02 0400 09010173");
    for (number, relation) in [Relation::Superior, Relation::Colleague].into_iter().enumerate() {
        let event = Event::RelationSet { person, relation, before: Vec::new(), after: links() };
        check(event, &format!("09 09 {number:02x} 00 02 0400 09010173"));
    }
}

#[test]
fn events_about_other_facts() {
    let reviewers = {
        use ReviewerSource::*;
        vec![Person(node(PERSON)), Group(node(GROUP)), Superior(1), Chief(2), Manager(3)]
    };
    let rules = vec![ReviewerRule { step: Some("s".into()), covers: vec![node(UNIT)], reviewers }];
    let after = Some(Arc::new(ReviewerTable { id: "t".into(), name: "T".into(), rules }));
    check(
        Event::ReviewerTableSet { number: 2, before: None, after },
        "0a 02 00 01 0174 0154 01 010173 0104 05 0009 010e 0201 0302 0403",
    );

    use ResourceType::*;
    for (number, resource_type) in [Data, Api, Menu, Button, Ui].into_iter().enumerate() {
        let (namespace, resource, actions) = ("n".into(), "r".into(), vec!["*".into()]);
        let before =
            Some(Arc::new(Grant { holder: node(UNIT), namespace, resource, resource_type, actions, inherit: true }));
        check(
            Event::GrantSet { number: 2, before, after: None },
            &format!("0b 02 01 04 016e 0172 {number:02x} 01012a 01 00"),
        );
    }
    let after = Some(Arc::new(Site { id: "i".into(), title: "t".into(), url: "u".into() }));
    check(Event::SiteSet { number: 2, before: None, after }, "0c 02 00 01 0169 0174 0175");
    check(Event::NoticePublished { to: node(UNIT), payload: Some("{}".into()) }, "0d 04 | 7b7d");
}

#[test]
fn events_about_expiries() {
    let (person, unit, group) = (node(PERSON), node(UNIT), node(GROUP));
    for (link, golden) in [
        (LinkRef::Membership { person, unit }, "00 09 04"),
        (LinkRef::Entry { group, entry: unit }, "01 0e 04"),
        (LinkRef::Grant { holder: unit, namespace: "n".into(), resource: "r".into() }, "02 04 016e 0172"),
        (LinkRef::StandIn { person }, "03 09"),
    ] {
        let end = |until| Some(Arc::new(Expiry::new(link.clone(), until)));
        check(Event::ExpirySet { number: 2, before: None, after: end(7) }, &format!("11 02 {golden} 00 010e"));
        check(Event::ExpirySet { number: 2, before: end(-1), after: None }, &format!("11 02 {golden} 0101 00"));
    }
}

#[test]
fn the_private_fields() {
    let after = Arc::new(orgline_core::PrivateFields::of([Field::Name, Field::Attribute("k".into())]));
    check(Event::PrivateFieldsSet { before: Arc::default(), after }, "12 00 02 01 00016b");
}

/// Plans are stored as this JSON, so every later version must read it.
#[test]
fn a_plan() {
    const HEADING: &str = concat!(
        r#"{"name":"N","reason":null,"state":"Failed","author":{"signer":{"Person":9},"revision":1},"created_at":2,"#,
        r#""needs":{"directory":true,"policy":false},"within":["u"],"is_from_file":false,"digest":"d","size":3,"#,
        r#""booking":{"at":4,"#,
        r#""turn":1,"by":{"signer":{"Outsider":"o"},"revision":1},"token":"t","rights":{"directory":true,"policy":true},"#,
        r#""private":false,"within":["u"],"keeps_own":true,"sign_in_key":"email"},"#,
        r#""revision":null,"problems":[{"index":0,"code":"CYCLE","message":"m"}]}"#,
    );
    const CHANGES: &str = concat!(
        r#"[{"command":{"CreatePerson":{"id":"a","unit":null,"job_title":null,"fields":{"set":[["Name",{"Text":"A"}],"#,
        r#"[{"Attribute":"k"},{"Json":null}]],"clear_attributes":false}}},"send_mail":true},"#,
        r#"{"command":{"Until":{"command":{"AddMembers":{"unit":"u","people":["a"],"job_title":null,"chief":null}},"#,
        r#""until":5}}},{"command":{"AddMembers":{"unit":"u","people":[],"chief":true}}}]"#,
    );
    let heading: plans::Heading = serde_json::from_str(HEADING).unwrap();
    assert_eq!(serde_json::to_string(&heading).unwrap(), HEADING);
    let changes: Vec<plans::StoredChange> = serde_json::from_str(CHANGES).unwrap();
    assert_eq!(serde_json::to_string(&changes).unwrap(), CHANGES);
    let untitle =
        Command::AddMembers { unit: "u".into(), people: vec!["a".into()], job_title: Some(None), chief: None };
    assert_eq!(changes[1].command, untitle.until(Some(5)));
}

#[test]
fn an_effective_time_comes_before_the_events_and_only_if_it_is_earlier() {
    let moved = [Event::NodeMoved { node: node(UNIT), from: None, to: None }];
    for (effective_at, golden) in [(5, "02040000"), (3, "100602040000"), (-1, "100102040000")] {
        let record = seal_dated(effective_at, &moved, Vec::new());
        let contents = record.open().unwrap();
        assert_eq!(hex(contents.body.events), golden);
        let logged = Decoder::default().decode(&contents).unwrap();
        assert_eq!((logged.time, logged.effective_at, &logged.events[..]), (5, effective_at, &moved[..]));
    }
}

#[test]
fn every_field() {
    use Field::*;
    check(set(Attribute("k".into()), Value::Flag), "01 04 01 00 00016b 00 0102");
    let placing =
        [Name, Order, Disabled, Kind, ExternalId, Code, Description, Translations, Number, Logo, Phone, Contact];
    let others = [Owner, Email, Mobile, Location, Avatar, Tags, External, StandIn, Service, Source, SourceId, Departed];
    let first: Vec<Field> = placing.into_iter().chain(others).chain([Login, SignsInById]).collect();
    // A later field is stored under the next number, in the order of the table.
    let later = Field::ALL.iter().filter(|field| !first.contains(field)).cloned();
    for (number, field) in (1..).zip(first.iter().cloned().chain(later)) {
        check(set(field, Value::Flag), &format!("01 04 01 00 {number:02x} 00 0102"));
    }
}

#[test]
fn every_value() {
    let translation = Translation { locale: "zh".into(), name: Some("张".into()), description: None };
    for (value, golden) in [
        (text("é"), "00 02c3a9"),
        (Value::Number(1.5), "01 000000000000f83f"),
        (Value::Flag, "02"),
        (Value::Node(node(PERSON)), "03 09"),
        (Value::UnitKind(UnitKind::Company), "04 00"),
        (Value::UnitKind(UnitKind::Department), "04 01"),
        (Value::GroupKind(GroupKind::Group), "05 00"),
        (Value::GroupKind(GroupKind::Job), "05 01"),
        (Value::GroupKind(GroupKind::Role), "05 02"),
        (Value::GroupKind(GroupKind::License), "05 03"),
        (Value::Tags(["a".into()].into()), "06 01 0161"),
        (Value::Translations([translation].into()), "07 01 027a68 0103e5bca0 00"),
        (Value::Json("1".into()), "08 0131"),
    ] {
        check(set(Field::Name, value), &format!("01 04 01 00 01 00 01 {golden}"));
    }
}

#[test]
fn destroyed_attachments_read_as_placeholders_and_spare_other_people() {
    let (person, other) = (node(PERSON), node(PERSON + 4));
    let joined = |title| Event::MembersAdded {
        unit: node(UNIT),
        members: vec![(other, seat(Some("O"))), (person, seat(title))],
    };
    let notice = |payload| Event::NoticePublished { to: person, payload };
    let added = |profile| Event::NodeAdded { node: person, profile, parent: None };
    let events = [added(ada()), joined(Some("T")), renaming(), notice(Some("1".into()))];

    let record = seal(&events, [0, 2, 3, 4].map(|place| (1, place)).into());
    let logged = Decoder::default().decode(&record.open().unwrap()).unwrap();
    let placeholder = Arc::new(Profile::placeholder(person, vec![(Field::Disabled, Value::Flag)]));
    let changes = vec![FieldChange { field: Field::Disabled, before: Some(Value::Flag), after: None }];
    assert_eq!(
        logged.events,
        [added(placeholder), joined(None), Event::NodeUpdated { node: person, changes }, notice(None)]
    );
    assert_eq!((logged.actor, logged.reason), (Actor::Named("erased".into()), None));
}

#[test]
fn values_that_recur_are_held_once_even_after_many_that_do_not() {
    let attribute = |json: String| set(Field::Attribute("a".into()), Value::Json(json.into()));
    let unique = (0..pool::MOST_POOLED).map(|number| attribute(number.to_string()));
    let recurring =
        [attribute("0".into()), set(Field::Location, text("Oslo")), set(Field::Tags, Value::Tags(["a".into()].into()))];
    let events: Vec<_> = unique.chain(recurring.clone()).chain(recurring).collect();

    let decoded = Decoder::default().decode(&seal(&events, Vec::new()).open().unwrap()).unwrap().events;
    assert_eq!(decoded, events);
    let address = |event: &Event| match event {
        Event::NodeUpdated { changes, .. } => match &changes[0].after {
            Some(Value::Text(text) | Value::Json(text)) => text.as_ptr().addr(),
            Some(Value::Tags(tags)) => tags.as_ptr().addr(),
            other => panic!("{other:?} was not written"),
        },
        other => panic!("{other:?} was not written"),
    };
    let addresses: Vec<_> = decoded[pool::MOST_POOLED..].iter().map(address).collect();
    assert_eq!(addresses[..3], addresses[3..]);
}
