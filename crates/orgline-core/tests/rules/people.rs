use crate::support::*;
use orgline_core::*;
use serde_json::json;

fn company() -> World {
    given([unit("co", ""), unit("a", "co"), unit("b", "co"), unit("c", "co"), person("ann", "a"), person("bob", "a")])
}

#[test]
fn the_oldest_seat_takes_over_from_the_primary() {
    let mut world = company();
    world.apply(&[join("b", "ann"), join("c", "ann")]).unwrap();
    world.run(Command::SetPrimaryUnit { person: "ann".into(), unit: "c".into() });
    assert_eq!(world.ids(world.view().primary_unit(world.node("person:ann"))), "c");
    world.run(Command::RemoveMembers { unit: "c".into(), people: words("ann") });
    assert_eq!(world.ids(world.view().primary_unit(world.node("person:ann"))), "a");
}

#[test]
fn a_move_carries_title_and_primary_but_not_chief() {
    let mut world = company();
    let job_title = Some(Some("Lead".into()));
    world.run(Command::AddMembers { unit: "a".into(), people: words("ann"), job_title, chief: Some(true) });
    world.run(join("b", "ann"));
    world.run(Command::MoveMembers { from: "a".into(), to: "c".into(), people: words("ann") });
    let seats = world.view().memberships(world.node("person:ann"));
    assert_eq!(world.ids(seats.iter().map(|seat| seat.unit)), "b c");
    assert_eq!((seats[1].job_title.as_deref(), seats[1].primary, seats[1].chief), (Some("Lead"), true, false));
    let again = Command::MoveMembers { from: "a".into(), to: "c".into(), people: words("ann") };
    world.refuses(again, Code::Invalid, "person ann is not a member of unit a");
}

#[test]
fn a_dotted_line_moves_up_and_loops_are_refused() {
    let mut world = company();
    world.apply(&[person("cy", ""), report_to("ann", "bob cy")]).unwrap();
    world.refuses(report_to("cy", "ann"), Code::Cycle, "person cy cannot report to ann");
    world.run(Command::RemovePerson { id: "bob".into() });
    assert_eq!(world.ids(world.view().reporting_line(world.node("person:ann"))), "cy");
}

#[test]
fn an_update_merges_attributes_and_null_removes_a_key() {
    let mut world = company();
    for attributes in [json!({"a": 1, "b": {"y": 2, "x": 1}}), json!({"a": null, "c": "007"})] {
        let mut fields = Fields::default();
        fields.merge_attributes(attributes).unwrap();
        world.run(Command::UpdatePerson { id: "ann".into(), fields });
    }
    let attributes = world.view().profile(world.node("person:ann")).unwrap().attributes();
    assert_eq!(json!(attributes), json!({"b": {"x": 1, "y": 2}, "c": "007"}));
}

#[test]
fn updated_at_follows_direct_links_and_not_derived_answers() {
    let mut world = company();
    let ann = world.node("person:ann");
    world.run(move_unit("a", "b"));
    world.run(grant("person:ann", "books", "read", true));
    assert_eq!((world.view().created_at(ann), world.view().updated_at(ann)), (50, 50));
    world.run(join("c", "ann"));
    assert_eq!((world.view().created_at(ann), world.view().updated_at(ann)), (50, 90));
}

#[test]
fn each_scope_changes_only_its_own_things() {
    let mut world = company();
    let role = Fields::named("Role").with(Field::Kind, Input::GroupKind(GroupKind::Role));
    world
        .apply(&[
            group("plain"),
            Command::CreateGroup { id: Some("role".into()), unit: Some("c".into()), fields: role },
        ])
        .unwrap();
    let allowed = |directory, policy, command: &Command| {
        let outcome = world.store.draft(0, Rights { directory, policy }).decide(command);
        outcome.map_err(|refusal| assert_eq!(refusal.code, Code::Forbidden)).is_ok()
    };
    for (command, is_policy) in [
        (join("a", "ann"), false),
        (list("plain", "person:ann"), false),
        (list("role", "person:ann"), true),
        (unlist("role", "person:ann"), true),
        (grant("unit:a", "books", "read", true), true),
        (table(Vec::new()), true),
    ] {
        assert_eq!(
            [allowed(true, false, &command), allowed(false, true, &command)],
            [!is_policy, is_policy],
            "{command:?}"
        );
    }
    assert!(!allowed(true, false, &Command::RemoveUnit { id: "c".into(), recursive: true }));
}
