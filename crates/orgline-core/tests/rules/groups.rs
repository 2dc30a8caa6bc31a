use crate::support::*;
use orgline_core::*;

fn nested() -> World {
    let groups = [group("g1"), group("g2"), group("g3"), list("g2", "group:g1"), list("g3", "group:g2")];
    given([unit("co", ""), unit("a", "co"), person("ann", "a")].into_iter().chain(groups))
}

#[test]
fn nesting_cannot_loop() {
    let mut world = nested();
    world.refuses(list("g1", "group:g3"), Code::Cycle, "group g1 cannot list group g3");
    world.refuses(list("g1", "group:g1"), Code::Cycle, "itself");
}

#[test]
fn someone_reached_by_two_routes_counts_once_and_survives_the_loss_of_one() {
    let mut world = nested();
    world.apply(&[list("g1", "person:ann"), list("g3", "unit:co")]).unwrap();
    let (ann, g3) = (world.node("person:ann"), world.node("group:g3"));
    assert_eq!(world.view().member_count(g3, true), 1);
    world.run(unlist("g1", "person:ann"));
    assert_eq!(world.view().member_count(g3, true), 1);
    assert_eq!(world.ids(world.view().why(ann, g3).unwrap()), "a co g3");
}

#[test]
fn keeping_a_group_in_a_unit_makes_nobody_a_member() {
    let mut world = nested();
    world.apply(&[unit("b", "co"), list("g1", "person:ann")]).unwrap();
    world.run(Command::UpdateGroup { id: "g1".into(), unit: Some(Some("b".into())), fields: Fields::default() });
    assert!(!world.view().is_in(world.node("person:ann"), world.node("unit:b")));
}

#[test]
fn a_disabled_person_keeps_their_links_and_is_nobody() {
    let mut world = nested();
    let (ann, a) = (world.node("person:ann"), world.node("unit:a"));
    assert_eq!(world.view().principals(ann), ["anyone", "authenticated", "person:ann", "unit:co", "unit:a"]);
    world.run(disable("person:ann"));
    let view = world.view();
    assert_eq!((view.principals(ann), view.is_in(ann, a), view.reaches(ann, ann)), (words("anyone"), false, false));
    assert_eq!(world.ids(view.flat_groups(ann)), "co a");
}

#[test]
fn flat_groups_hold_each_of_hundreds_once() {
    let mut world = nested();
    let many = (0..200).flat_map(|n| [group(&n.to_string()), list(&n.to_string(), "person:ann unit:co")]);
    world.apply(&many.collect::<Vec<_>>()).unwrap();
    assert_eq!(world.view().flat_groups(world.node("person:ann")).len(), 202);
}
