use crate::support::*;
use orgline_core::*;

fn company() -> World {
    given([unit("co", ""), unit("a", "co"), unit("b", "co"), person("ann", "a"), person("bob", "b")])
}

#[test]
fn a_revert_names_the_commits_that_changed_the_same_fact() {
    let mut world = company();
    world.run(set("person:ann", Field::Name, text("Ann")));
    world.run(set("person:ann", Field::Email, text("ann@example.com")));
    world.run(set("person:ann", Field::Name, text("Anne")));
    world.conflicts(6, "revision 8 changed the name of person ann");
    world.conflicts(3, "revision 5 changed what unit b holds");
    world.revert(7).unwrap();
    world.revert(8).unwrap();
    world.revert(6).unwrap();
    assert_eq!(
        world.view().profile(world.node("person:ann")),
        world.store.view(5).unwrap().profile(world.node("person:ann"))
    );
}

#[test]
fn a_revert_breaks_no_rule() {
    let mut world = company();
    world.run(move_unit("b", "a"));
    world.run(move_unit("b", "co"));
    world.run(move_unit("a", "b"));
    world.conflicts(7, "under its own descendant");
    world.run(Command::RemovePerson { id: "bob".into() });
    world.run(person("bob", ""));
    world.conflicts(9, "person bob already exists");
}

#[test]
fn an_erasure_knows_every_name_and_cannot_be_undone() {
    let mut world = company();
    world.run(set("person:ann", Field::Name, text("Ann Lee")));
    world.run(join("co", "ann bob"));
    world.run(Command::RemovePerson { id: "ann".into() });
    let mut draft = world.draft();
    let erasure = draft.erase_person("ann").unwrap();
    world.commit(draft);
    assert_eq!(erasure.revisions, [4, 6, 8]);
    assert_eq!(["for ANN LEE.", "给ann的", "annual plan"].map(|text| erasure.mentions(text)), [true, true, false]);
    assert_eq!(["ann", "bob"].map(|id| world.view().was_erased(id, None)), [true, false]);
    world.conflicts(8, "needs the data");
    world.conflicts(9, "erased");
}

#[test]
fn history_filters_combine() {
    let mut world = company();
    world.run(Command::MoveMembers { from: "a".into(), to: "b".into(), people: words("ann") });
    world.run(set("person:ann", Field::Name, text("Ann")));
    let (ann, a) = (Some(world.node("person:ann")), Some(world.node("unit:a")));
    let all = HistoryFilter::default;
    for (filter, expected) in [
        (with(all(), |it| it.node = ann), &[4, 6, 7][..]),
        (with(all(), |it| it.under = a), &[2, 4, 6]),
        (with(all(), |it| (it.node, it.event_types) = (ann, vec![EventType::MembersAdded])), &[4, 6]),
        (with(all(), |it| it.event_types = vec![EventType::NodeUpdated, EventType::MembersRemoved]), &[6, 7]),
        (with(all(), |it| (it.actor, it.since, it.until) = (Some("tester".into()), Some(20), Some(40))), &[2, 3, 4]),
        (with(all(), |it| it.since = Some(61)), &[7]),
        (with(all(), |it| (it.since, it.until) = (Some(50), Some(20))), &[]),
        (with(all(), |it| it.actor = Some("other".into())), &[]),
    ] {
        let history = world.view().history(&filter);
        assert_eq!((history.page(false, None, 99), history.total()), ((expected.to_vec(), false), expected.len()));
    }
    let history = world.view().history(&all());
    assert_eq!(
        [history.page(true, Some(6), 2), history.page(false, Some(5), 2)],
        [(vec![5, 4], true), (vec![6, 7], false)]
    );
}

#[test]
fn events_read_as_sentences() {
    let mut world = company();
    for (command, summary) in [
        (move_unit("b", "a"), "Moved unit b from co to a"),
        (set("person:ann", Field::Name, text("Ann")), "Renamed person ann to Ann"),
        (join("co", "ann bob"), "Added Ann and bob to unit co"),
        (head("co", "bob"), "bob in unit co: now a chief"),
        (report_to("ann", "bob"), "Ann now reports to bob"),
        (grant("unit:a", "wiki", "read", true), "Granted read on wiki in app to unit a"),
    ] {
        let events = world.run(command);
        assert_eq!(world.view().describe(&events[0]), summary);
    }
}

fn stale(world: &World, after: Revision, name_removed: bool) -> Vec<String> {
    let stale = stale_between(&world.store.view(after).unwrap(), &world.view(), name_removed);
    let line = |stale: &Stale| {
        format!("{:?} {} {}", stale.subject, stale.id.as_deref().unwrap_or("*"), stale.fields.join(","))
    };
    stale.iter().filter(|stale| stale.subject != Subject::Root).map(line).collect()
}

#[test]
fn a_value_that_was_changed_back_is_stale_all_the_same() {
    let mut world = company();
    world.run(set("person:ann", Field::Name, text("Ann")));
    world.run(set("person:ann", Field::Name, text("ann")));
    assert_eq!(stale(&world, 5, true), ["Person ann name,updatedAt"]);
    world.run(Command::RemovePerson { id: "ann".into() });
    assert_eq!(stale(&world, 7, true).last().unwrap(), "Person ann ");
    assert_eq!(stale(&world, 7, false).last().unwrap(), "Person * ");
}

#[test]
fn moving_thousands_names_the_people_as_a_type_and_the_units_one_by_one() {
    let mut world = company();
    world.apply(&(0..6000).map(|n| person(&n.to_string(), "a")).collect::<Vec<_>>()).unwrap();
    world.run(move_unit("a", "b"));
    let stale = stale(&world, 6, true);
    assert!(stale.contains(&"Unit b children,descendants,members,memberCount".to_owned()), "{stale:?}");
    assert!(stale.len() == 4 && stale[3].starts_with("Person * ") && stale[3].contains("flatGroups"), "{stale:?}");
}

#[test]
fn a_view_and_all_that_is_taken_from_it_keep_their_readers_rights() {
    let world = given([unit("a", ""), unit("b", "a")]);
    assert_eq!(world.view().past().unwrap().at(1).unwrap().revision(), 1);
    assert_eq!(world.view().past().unwrap().at_time(19).revision(), 1);

    let view = world.view().read_by(Reader::default());
    let draft = Draft::new(view.clone(), 0, Rights::ALL);
    let taken = [
        view.clone().read_by(Reader::ALL),
        view.recording().0,
        view.at(1).unwrap(),
        view.organizations(None).view().clone(),
        draft.view().clone(),
        world.draft().read_by(Reader::default()).finish().after,
    ];
    for (place, view) in taken.iter().enumerate() {
        assert_eq!(view.past().err().map(|refusal| refusal.code), Some(Code::Forbidden), "view {place}");
    }
}
