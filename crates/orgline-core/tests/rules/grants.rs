use crate::support::*;
use orgline_core::*;

fn company() -> World {
    given([unit("co", ""), unit("a", "co"), person("boss", "co"), person("ann", "a")])
}

#[test]
fn a_grant_on_a_unit_reaches_its_subtree_only_when_inherited() {
    let mut world = company();
    world.run(grant("unit:co", "books:*", "read", false));
    let readers = |world: &World| world.ids(world.view().people_who_can("app", "books:1", Some("read")).to_vec());
    assert_eq!(readers(&world), "boss");
    world.run(grant("unit:co", "books:*", "write", true));
    assert_eq!(readers(&world), "boss ann");
}

#[test]
fn a_wildcard_covers_whole_segments() {
    let mut world = company();
    world.run(grant("person:ann", "books:*", "*", true));
    let can = |resource| world.view().can(world.node("person:ann"), "app", resource, Some("burn"));
    assert_eq!(["books:1", "books:1:page", "books", "bookshelf:1"].map(can), [true, true, false, false]);
}

#[test]
fn resources_merge_and_say_where_they_came_from() {
    let mut world = company();
    world.apply(&[grant("unit:co", "wiki", "read", true), grant("person:ann", "wiki", "write read", true)]).unwrap();
    let [wiki] = &world.view().resources(world.node("person:ann"), None, None)[..] else { panic!("one resource") };
    assert_eq!((wiki.actions.join(" "), world.ids(wiki.via.clone())), ("read write".into(), "co ann".into()));
}

#[test]
fn revoking_the_last_action_ends_the_grant_and_a_part_of_all_is_refused() {
    let mut world = company();
    world.apply(&[grant("unit:a", "wiki", "read", true), grant("unit:a", "crm", "*", true)]).unwrap();
    world.refuses(revoke("unit:a", "crm", "read"), Code::Invalid, "every action");
    assert_eq!(world.run(revoke("unit:a", "wiki", "write")), []);
    world.apply(&[revoke("unit:a", "wiki", "read"), revoke("unit:a", "crm", "")]).unwrap();
    assert_eq!(world.view().grants(world.node("unit:a"), None), []);
}
