use crate::{model::answers_of, support::*};
use orgline_core::*;

/// Old is in a, and new in b.
fn company() -> World {
    let units = [unit("co", ""), unit("a", "co"), unit("b", "co"), unit("a1", "a")];
    let people = [("old", "a"), ("new", "b"), ("boss", "co"), ("coach", "co"), ("dev", "a1")];
    given(units.into_iter().chain(people.map(|(id, unit)| person(id, unit))))
}

/// Runs the merge, after checking that a revert would put everything back.
#[track_caller]
fn merge(world: &mut World, command: Command) {
    let before = answers_of(&world.view());
    world.run(command.clone());
    world.revert(world.store.head()).unwrap();
    assert_eq!(answers_of(&world.view()), before);
    world.run(command);
}

fn seats(world: &World, id: &str) -> Vec<(String, bool, bool)> {
    let seats = world.view().memberships(world.person(id));
    seats.iter().map(|seat| (world.ids([seat.unit]), seat.primary, seat.chief)).collect()
}

fn able(world: &World, resource: &str, action: &str) -> String {
    world.ids(world.view().people_who_can("app", resource, Some(action)).to_vec())
}

fn merges(world: &World) -> Vec<String> {
    world.view().merges().into_iter().map(|(from, into)| world.ids([from, into])).collect()
}

#[test]
fn a_person_takes_links_grants_rules_and_the_fields_that_they_lack() {
    let mut world = company();
    let given = [
        head("a", "old"),
        report_to("old", "coach"),
        report_to("new", "boss"),
        report_to("dev", "old"),
        group("g"),
        list("g", "person:old"),
        grant("person:old", "wiki", "read", true),
        grant("person:new", "wiki", "write", true),
        table(vec![rule("", "unit:co", ReviewerSource::Person("old".into()))]),
        email("old", "old@example.com"),
        email("new", "new@example.com"),
        set("person:old", Field::ExternalId, text("7")),
        disable("person:old"),
    ];
    world.apply(&given).unwrap();
    merge(&mut world, merge_people("old", "new"));
    let (view, new) = (world.view(), world.person("new"));
    assert_eq!(view.find(NodeType::Person, "old"), None);
    assert_eq!(seats(&world, "new"), [("b".into(), true, false), ("a".into(), false, true)]);
    assert_eq!([world.superiors("new"), world.superiors("dev")], ["boss coach", "new"]);
    assert_eq!(
        [world.ids(view.groups_of(new)), able(&world, "wiki", "read"), able(&world, "wiki", "write")],
        ["g", "new", "new"]
    );
    assert_eq!(view.reviewer_table("t").unwrap().rules[0].reviewers, [ReviewerSource::Person(new)]);
    assert_eq!(view.profile(new).unwrap().text(&Field::Email), Some("new@example.com"));
    assert_eq!(view.find_by_external_id(NodeType::Person, "7"), Some(new));
}

#[test]
fn a_line_between_the_two_ends_and_no_dotted_line_takes_its_place() {
    for (of_old, of_new, expected) in [
        ("boss", "old coach", "boss coach"),
        ("new coach", "boss", "boss coach"),
        ("", "old coach", ""),
        ("new coach", "", ""),
    ] {
        let mut world = company();
        world.apply(&[report_to("old", of_old), report_to("new", of_new)]).unwrap();
        merge(&mut world, merge_people("old", "new"));
        assert_eq!(world.superiors("new"), expected, "old under {of_old:?}, new under {of_new:?}");
    }
}

#[test]
fn whoever_takes_a_login_still_signs_in_by_their_id() {
    let mut world = company();
    world.run(login("old", "kim"));
    merge(&mut world, merge_people("old", "new"));
    let signed_in = |login| world.ids(world.view().find_signed_in(login).unwrap());
    assert_eq!(["kim", "new", "old"].map(signed_in), ["new", "new", ""]);
}

#[test]
fn a_leavers_login_that_has_passed_on_stays_with_its_new_holder() {
    for (passing_on, holder) in [(login("dev", "Kim"), "dev"), (person("kim", ""), "kim")] {
        let mut world = company();
        world.apply(&[login("old", "kim"), disable("person:old"), passing_on]).unwrap();
        merge(&mut world, merge_people("old", "new"));
        assert_eq!(["kim", "new"].map(|login| world.ids(world.view().find_by_login(login).unwrap())), [holder, "new"]);
    }
}

#[test]
fn a_unit_takes_members_children_groups_and_rules() {
    let mut world = company();
    let kept = Command::CreateGroup { id: Some("g".into()), unit: Some("a".into()), fields: Fields::named("G") };
    let rules = table(vec![rule("", "unit:a", ReviewerSource::Chief(1))]);
    let given =
        [head("a", "old"), join("co", "old"), head("a", "new"), kept, rules, set("unit:a", Field::Code, text("A"))];
    world.apply(&given).unwrap();
    merge(&mut world, merge_units("a", "b"));
    let (view, b) = (world.view(), world.node("unit:b"));
    assert_eq!(seats(&world, "old"), [("b".into(), true, true), ("co".into(), false, false)]);
    assert_eq!(seats(&world, "new"), [("b".into(), true, true)]);
    assert_eq!(["unit:a1", "group:g"].map(|key| view.parent(world.node(key))), [Some(b); 2]);
    assert_eq!(view.reviewer_table("t").unwrap().rules[0].covers, [b]);
    assert_eq!((view.profile(b).unwrap().text(&Field::Code), view.member_count(b, true)), (Some("A"), 3));
    assert_eq!(world.ids(view.parent_before_merge(view.merges()[0].0)), "co");
}

#[test]
fn someone_in_both_units_has_the_survivor_as_primary_if_the_other_was() {
    let mut world = company();
    world.apply(&[join("co", "old"), join("b", "old"), join("a", "boss"), join("b", "boss")]).unwrap();
    merge(&mut world, merge_units("a", "b"));
    assert_eq!(["old", "boss"].map(|id| world.ids(world.view().primary_unit(world.person(id)))), ["b", "co"]);
}

#[test]
fn two_grants_on_a_resource_are_inherited_only_if_both_were() {
    for (of_a, of_b, expected) in [(true, true, "old new dev"), (true, false, "old new"), (false, true, "old new")] {
        let mut world = company();
        world.apply(&[grant("unit:a", "bills", "read", of_a), grant("unit:b", "bills", "pay", of_b)]).unwrap();
        merge(&mut world, merge_units("a", "b"));
        assert_eq!([able(&world, "bills", "read"), able(&world, "bills", "pay")], [expected; 2]);
    }
}

#[test]
fn a_merge_that_would_close_a_loop_is_refused() {
    let mut world = company();
    world.refuses(merge_people("old", "old"), Code::Invalid, "into itself");
    world.refuses(merge_units("a", "a"), Code::Invalid, "into itself");
    world.refuses(merge_units("co", "a1"), Code::Cycle, "unit a1 lies inside unit co");
    world.apply(&[report_to("old", "dev"), report_to("dev", "new")]).unwrap();
    world.refuses(merge_people("old", "new"), Code::Cycle, "already reports to them");
    merge(&mut world, merge_units("a1", "co"));
}

#[test]
fn moving_a_grant_a_role_or_a_place_in_a_rule_needs_policy() {
    for (from, into, command) in
        [("person:old", "person:new", merge_people("old", "new")), ("unit:a", "unit:b", merge_units("a", "b"))]
    {
        let policies = |key| {
            [grant(key, "wiki", "", true), list("admins", key), table(vec![rule("", key, ReviewerSource::Chief(1))])]
        };
        for (holder, is_allowed) in [(from, false), (into, true)] {
            for policy in policies(holder) {
                let mut world = company();
                world.apply(&[role("admins"), group("g"), list("g", from), policy.clone()]).unwrap();
                assert_eq!(world.lets_a_writer(&command), is_allowed, "{policy:?}");
            }
        }
    }
}

#[test]
fn a_chain_of_merges_leads_to_the_last_and_is_undone_from_its_end() {
    let mut world = company();
    world.run(merge_people("old", "new"));
    world.run(merge_people("new", "dev"));
    assert_eq!(merges(&world), ["old dev", "new dev"]);
    world.conflicts(10, "revision 11 changed the existence of person new");
    world.revert(11).unwrap();
    assert_eq!(merges(&world), ["old new"]);
    world.revert(10).unwrap();
    assert_eq!(answers_of(&world.view()), answers_of(&world.store.view(9).unwrap()));
}

#[test]
fn only_the_revert_of_its_own_merge_brings_a_merged_node_back() {
    for first in [remove_person("twin"), merge_people("twin", "dev")] {
        let mut world = company();
        world.run(person("twin", ""));
        world.run(first);
        world.revert(11).unwrap();
        world.run(merge_people("twin", "new"));
        world.conflicts(11, "13 changed the merge of person twin");
    }
}

fn erase(world: &mut World, id: &str) -> Result<Erasure, Refusal> {
    let mut draft = world.draft();
    let erasure = draft.erase_person(id)?;
    world.commit(draft);
    Ok(erasure)
}

#[test]
fn erasing_the_survivor_erases_every_record() {
    let mut world = company();
    let records = ["old", "new", "dev"].map(|id| world.person(id));
    world.apply(&[login("old", "kim"), login("new", "lee")]).unwrap();
    world.run(merge_people("old", "new"));
    world.run(merge_people("new", "dev"));
    let refusal = erase(&mut world, "old").unwrap_err();
    assert!(refusal.code == Code::Conflict && refusal.message.contains("erase dev"), "{refusal}");

    let erasure = erase(&mut world, "dev").unwrap();
    assert_eq!(erasure.records, records);
    assert_eq!(["for Kim", "for lee", "for boss"].map(|text| erasure.mentions(text)), [true, true, false]);
    assert_eq!(["old", "new", "dev", "boss"].map(|id| world.view().was_erased(id, None)), [true, true, true, false]);
    world.conflicts(12, "needs the data");
}

#[test]
fn once_the_survivor_is_removed_any_of_the_ids_erases_all() {
    let mut world = company();
    let records = ["old", "new"].map(|id| world.person(id));
    world.apply(&[merge_people("old", "new"), remove_person("new")]).unwrap();
    erase(&mut world, "old").unwrap();
    assert_eq!(records.map(|record| world.view().is_erased(record)), [true; 2]);
}

#[test]
fn after_a_revert_the_two_are_erased_apart() {
    let mut world = company();
    world.run(merge_people("old", "new"));
    world.revert(10).unwrap();
    let new = world.person("new");
    assert_eq!(erase(&mut world, "new").unwrap().records, [new]);
    assert!(!world.view().is_erased(world.person("old")));
}
