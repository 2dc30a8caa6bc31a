//! An erasure takes all of some people, and nothing of anyone else.

use crate::support::*;
use orgline_core::*;

fn named(id: &str, name: &str) -> Command {
    person_with(id, "co", Fields::named(name))
}

fn with_fields(id: &str, name: &str, fields: &[(Field, &str)]) -> Command {
    person_with(
        id,
        "co",
        fields.iter().fold(Fields::named(name), |all, (field, value)| all.with(field.clone(), text(value))),
    )
}

fn company(people: impl IntoIterator<Item = Command>) -> World {
    given([unit("co", "")].into_iter().chain(people))
}

impl World {
    fn erase(&mut self, ids: &str) -> Result<Erasure, Refusal> {
        let mut draft = self.draft();
        let erasure = draft.erase_people(&words(ids))?;
        self.commit(draft);
        Ok(erasure)
    }
}

#[track_caller]
fn assert_mentions(erasure: &Erasure, mentions: &[&str], others: &[&str]) {
    let found: Vec<&str> = [mentions, others].concat().into_iter().filter(|text| erasure.mentions(text)).collect();
    assert_eq!(found, mentions);
}

#[test]
fn a_short_or_numeric_id_is_no_mention_nor_is_a_part_of_another_name() {
    let mut world = company([named("2", "李明"), named("3", "李明华"), named("20", "Zed")]);
    assert_mentions(
        &world.erase("2").unwrap(),
        &["李明调岗", "李明华接替李明", "see person:2", "Person 2 asked"],
        &["phase 2 of the plan", "李明华调岗", "2", "person 20"],
    );

    let ann = with_fields(
        "it",
        "Ann Lee",
        &[(Field::Mobile, "+46 70 123 45 67"), (Field::Phone, "12"), (Field::ExternalId, "100234")],
    );
    let mut world = company([ann, named("m", "Mary Ann Lee"), named("j", "Jos\u{e9}"), named("i", "Иван")]);
    assert_mentions(
        &world.erase("it j i").unwrap(),
        &["for ANN LEE.", "Mary Ann Lee covers Ann Lee", "call 46701234567", "Jose\u{301}'s desk", "это Иван"],
        &["make it so", "Mary Ann Lee moves", "Ann Leeds", "room 12", "budget 100234", "Joséphine", "Иванов"],
    );
}

#[test]
fn a_longer_address_a_double_name_and_a_switchboard_are_no_mentions() {
    let switchboard = (Field::Phone, "+44 20 7946 0000");
    let ann = with_fields(
        "7",
        "Ann Lee",
        &[(Field::Email, "lee@a.example"), (Field::Mobile, "+86 138 0013 8000"), switchboard.clone()],
    );
    assert_mentions(
        &company([ann, with_fields("8", "Bo", &[switchboard])]).erase("7").unwrap(),
        &["Ann\n  Lee - see below", "write to lee@a.example.", "on 13800138000", "138 0013 8000"],
        &["Ann Lee-Smith", "Mary-Ann Lee", "x.lee@a.example", "lee@a.example.cn", "call +44 20 7946 0000"],
    );
}

#[test]
fn a_text_that_fits_two_namesakes_goes_unless_its_commit_names_only_the_other() {
    let mut world = company([named("ada", "Li Ming"), named("bob", "Li Ming"), named("cy", "Cy")]);
    for command in [group("g"), list("g", "person:ada person:cy"), list("g", "person:bob")] {
        world.run(command);
    }
    let erasure = world.erase("ada").unwrap();
    assert_eq!([5, 6, 7].map(|revision| erasure.mentions_in(revision, "for Li Ming")), [true, true, false]);
    // An id of three letters may be a word, so it counts only where the commit names them.
    assert_eq!([5, 6].map(|revision| erasure.mentions_in(revision, "ada asked")), [false, true]);
    assert!(erasure.mentions_in_report("row 3: ada") && !erasure.mentions_in_report("row 3: bob"));
}

#[test]
fn a_reason_goes_if_its_commit_is_about_them_alone() {
    let mut world = company([named("ann", "Ann"), named("bob", "Bob"), named("cy", "Cy")]);
    world.run(report_to("ann", "bob"));
    world.run(report_to("cy", "ann"));
    world.apply(&[unit("new", "co"), head("new", "ann")]).unwrap();
    world.run(offboard("ann", ""));
    world.apply(&[enable("person:ann"), email("cy", "c@example.com")]).unwrap();
    world.apply(&[disable("person:ann"), email("cy", "d@example.com")]).unwrap();
    let erasure = world.erase("ann").unwrap();
    let commands = [
        (2, "createPerson"),
        (5, "setRelations"),
        (6, "setRelations"),
        (7, "apply"),
        (8, "offboardPerson"),
        (10, "import"),
    ];
    let gone = commands.map(|(revision, command)| erasure.destroys_reason(revision, command, "unwell"));
    assert_eq!(gone, [true, true, false, false, true, false]);
}

#[test]
fn earlier_records_go_only_if_they_are_plainly_the_same_person() {
    use Field::{Email, ExternalId, Mobile, Source, SourceId};
    let address = [(Email, "j@example.com")];
    let account = |id| [(Source, "ldap"), (SourceId, id)];
    for (earlier, later, records, warning) in [
        (named("7", "Jo Bell"), named("7", "jo bell"), 2, None),
        (with_fields("", "Jo Bell", &address), with_fields("7", "Jo Bell", &address), 2, None),
        (with_fields("1", "Jo Bell", &address), with_fields("7", "Jo Bell", &address), 1, Some("LIKE_RECORD")),
        (with_fields("1", "Jo Bell", &[(ExternalId, "9")]), with_fields("7", "Jo Bell", &[(ExternalId, "9")]), 2, None),
        (
            with_fields("7", "Jo Bell", &[(Mobile, "1")]),
            with_fields("7", "Jo Bell", &[(Mobile, "2")]),
            1,
            Some("EARLIER_HOLDER"),
        ),
        (with_fields("1", "Jo Bell", &account("u1")), with_fields("7", "Jo Marsh", &account("u1")), 2, None),
        (with_fields("7", "Jim Bell", &address), with_fields("7", "Jo Bell", &address), 1, Some("EARLIER_HOLDER")),
        (
            with_fields("7", "Jo Bell", &account("u1")),
            with_fields("7", "Jo Bell", &account("u2")),
            1,
            Some("EARLIER_HOLDER"),
        ),
        (
            with_fields("7", "Jo Bell", &[(ExternalId, "1")]),
            with_fields("7", "Jo Bell", &[(ExternalId, "2")]),
            1,
            Some("EARLIER_HOLDER"),
        ),
        (
            with_fields("7", "Jo Bell", &[(Email, "b@example.com")]),
            with_fields("7", "Jo Bell", &address),
            1,
            Some("EARLIER_HOLDER"),
        ),
        (named("1", "Jo Bell"), named("7", "Jo Bell"), 1, Some("LIKE_RECORD")),
        (named("1", "Al Bell"), named("7", "Jo Bell"), 1, None),
    ] {
        let mut world = company([earlier.clone()]);
        world.revert(2).unwrap();
        world.run(later);
        let Erasure { records: found, warnings, .. } = world.erase("7").unwrap();
        let codes: Vec<&str> = warnings.iter().map(|warning| &*warning.code).collect();
        assert_eq!((found.len(), codes), (records, Vec::from_iter(warning)), "{earlier:?}");
    }
}

#[test]
fn the_same_request_again_does_not_reach_an_earlier_holder_of_the_id() {
    let mut world = company([named("7", "Jim Bell"), remove_person("7"), named("7", "Jo Marsh")]);
    let first = world.erase("7").unwrap();
    assert_eq!(
        first.warnings[0].message,
        "Jim Bell had the same id, and is not erased; if that is the same person, erase removed-2"
    );

    // After the engine's rebuild the erased record has a placeholder's id, and the earlier one is the latest holder.
    let mut rebuilt = company([named("7", "Jim Bell"), remove_person("7")]);
    let placeholder = Profile::placeholder(first.person, Vec::new()).into();
    let mut events = vec![Event::NodeAdded { node: first.person, profile: placeholder, parent: None }];
    events.extend(world.log[4].iter().filter(|event| event.event_type() != EventType::MembersRemoved).cloned());
    rebuilt.store.replay(40, &tester(), &events);
    rebuilt.log.push(events);

    let again = rebuilt.erase("7").unwrap();
    assert_eq!((again.records.len(), &*again.warnings[0].code), (0, "ALREADY_ERASED"));
    let refusal = rebuilt.draft().erase_person("7").unwrap_err();
    assert!(refusal.code == Code::NotFound && refusal.message.contains("erase removed-2"), "{refusal}");
    let earlier = rebuilt.erase("removed-2").unwrap().records;
    assert_eq!(Vec::from_iter(earlier.iter().map(|record| record.serial())), [2]);
}

#[test]
fn a_list_is_erased_whole_or_not_at_all() {
    let mut world =
        company([named("ann", "Ann"), named("twin", "A"), named("bob", "Bob"), merge_people("twin", "ann")]);
    for (ids, code, index) in [
        ("bob nobody", Code::NotFound, Some(1)),
        ("twin", Code::Conflict, Some(0)),
        ("removed-4", Code::NotFound, Some(0)),
        ("", Code::Invalid, None),
    ] {
        let refusal = world.erase(ids).unwrap_err();
        assert_eq!((refusal.code, refusal.index), (code, index), "{refusal}");
    }
    assert_eq!(world.erase("twin bob ann bob").unwrap().records.len(), 3);
    assert_eq!((world.store.head(), world.view().member_count(world.node("unit:co"), true)), (6, 0));
}

#[test]
fn what_was_taken_in_a_merge_that_was_undone_is_not_the_takers() {
    let twin = with_fields(
        "ann",
        "Jo Bell",
        &[(Field::Email, "jo@example.com"), (Field::Source, "ldap"), (Field::SourceId, "u1")],
    );
    let mut world = company([twin, named("bob", "Bob Stone"), merge_people("ann", "bob")]);
    world.revert(4).unwrap();
    world.run(remove_person("ann"));
    let erasure = world.erase("bob").unwrap();
    assert_eq!((erasure.records.len(), erasure.mentions("jo@example.com")), (1, false));
    assert!(!world.view().was_erased_from("ldap", "u1", "ann"));
}

#[test]
fn it_warns_of_others_texts_that_name_them() {
    let noted = Fields::named("Ann Lee").with(Field::Attribute("mentor".into()), Input::Json("Ann Lee".into()));
    let mut world = company([named("ann", "Ann Lee"), person_with("namesake", "co", noted)]);
    world.run(set("unit:co", Field::Contact, text("Ask Ann Lee")));
    world.run(set("unit:co", Field::Contact, Input::Null));
    world.run(Command::SetSite { id: "blog".into(), title: "Ann Lee writes".into(), url: String::new() });
    let expected = [
        "the contact of unit co once mentioned them, which stays in the history",
        "the attributes.mentor of person namesake mentions them, and stays",
        "site blog mentions them, and stays",
    ];
    assert_eq!(
        Vec::from_iter(world.erase("ann").unwrap().warnings.into_iter().map(|warning| warning.message)),
        expected
    );
}

#[test]
fn a_write_that_gives_an_erased_id_out_again_gets_a_warning() {
    let mut world = company([named("ann", "Ann")]);
    world.erase("ann").unwrap();
    let (before, mut warnings) = (world.view(), Warnings::default());
    world.apply(&[named("ann", "Ann"), named("bob", "Bob")]).unwrap();
    warnings.add_for_write(&before, &world.view(), []);
    assert_eq!(warnings.finish(), [Warning::new("WAS_ERASED", "Ann (ann) has the id of someone who was erased")]);
}
