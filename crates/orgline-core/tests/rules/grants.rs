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

#[test]
fn what_a_second_grant_omits_stays_as_it_is() {
    let mut world = company();
    let approve = with(grant("unit:co", "bills", "approve", false), |command| {
        if let Command::Grant { resource_type, .. } = command {
            *resource_type = ResourceType::Menu;
        }
    });
    world.apply(&[approve, extend_grant("unit:co", "bills", "read"), extend_grant("unit:co", "wiki", "read")]).unwrap();
    let able = |resource, action| world.ids(world.view().people_who_can("app", resource, Some(action)).to_vec());
    assert_eq!([able("bills", "approve"), able("bills", "read"), able("wiki", "read")], ["boss", "boss", "boss ann"]);
    let types: Vec<_> = world.view().grants(world.node("unit:co"), None).iter().map(|it| it.resource_type).collect();
    assert_eq!(types, [ResourceType::Menu, ResourceType::Data]);
}

#[test]
fn a_star_in_a_path_and_a_revoke_under_a_wildcard_keep_their_meaning() {
    let mut world = company();
    world.apply(&[grant("person:ann", "/api/*", "get", true), grant("person:ann", "books:*", "get", true)]).unwrap();
    assert_eq!(world.run(revoke("person:ann", "books:1", "")), []);
    let can = |resource| world.view().can(world.person("ann"), "app", resource, Some("get"));
    assert_eq!(["/api/*", "/api/users", "books:1"].map(can), [true, false, true]);
}

#[test]
fn a_disabled_unit_still_grants_and_supplies_reviewers() {
    let mut world = company();
    world.apply(&[grant("unit:a", "wiki", "read", true), head("a", "boss"), disable("unit:a")]).unwrap();
    assert!(world.view().can(world.person("ann"), "app", "wiki", Some("read")));
    let rules = [rule("", "unit:a", ReviewerSource::Chief(1))];
    let review = world.view().review(world.person("ann"), Rules::Given(&rules), None, false).unwrap();
    assert_eq!(world.ids(review.reviewers.iter().map(|reviewer| reviewer.person)), "boss");
}
