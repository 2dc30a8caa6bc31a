use crate::support::*;
use orgline_core::*;

fn company() -> World {
    given(["ann", "bob", "JSmith"].map(|id| person(id, "")))
}

/// The id of whom each login finds, or the empty string.
fn found<const N: usize>(world: &World, logins: [&str; N]) -> [String; N] {
    logins.map(|login| world.ids(world.view().find_by_login(login).unwrap()))
}

#[test]
fn a_login_ignores_case_and_takes_the_place_of_the_id() {
    let mut world = company();
    assert_eq!(found(&world, ["ANN", "jsmith", "nobody"]), ["ann", "JSmith", ""]);
    world.run(login("ann", "Émile"));
    assert_eq!(found(&world, ["éMILE", "emile", "ann"]), ["ann", "", ""]);
    world.run(login("ann", ""));
    assert_eq!(found(&world, ["Émile", "ann"]), ["", "ann"]);
}

#[test]
fn the_kelvin_sign_is_not_the_letter_k() {
    let mut world = company();
    world.apply(&[login("ann", "kim"), email("ann", "kim@example.com"), person("kay", "")]).unwrap();
    assert_eq!(found(&world, ["Kim", "\u{212A}im", "\u{212A}ay"]), ["ann", "", ""]);
    assert_eq!(world.view().find_by_email("\u{212A}im@example.com").unwrap(), None);
    world.run(login("bob", "\u{212A}im"));
    assert_eq!(found(&world, ["KIM", "\u{212A}IM"]), ["ann", "bob"]);
}

#[test]
fn a_login_is_unique_among_the_enabled() {
    let mut world = company();
    world.run(login("ann", "kim"));
    world.refuses(login("bob", "KIM"), Code::AlreadyExists, "person ann already has the login");
    world.run(disable("person:ann"));
    assert_eq!(found(&world, ["kim"]), ["ann"]);
    world.run(login("bob", "KIM"));
    assert_eq!(found(&world, ["kim"]), ["bob"]);
    world.refuses(enable("person:ann"), Code::AlreadyExists, "person bob already has the login");
    world.conflicts(5, "person bob already has the login");
    world.apply(&[login("ann", "kim2"), enable("person:ann")]).unwrap();
    assert_eq!(found(&world, ["kim", "kim2"]), ["bob", "ann"]);
}

#[test]
fn a_login_does_not_take_the_sign_in_of_someone_who_goes_by_their_id() {
    let mut world = company();
    world.refuses(login("ann", "jsmith"), Code::AlreadyExists, "person JSmith has no login");
    let newcomer = person_with("cy", "", Fields::named("Cy").with(Field::Login, text("BOB")));
    world.refuses(newcomer, Code::AlreadyExists, "person bob has no login");
    world.apply(&[disable("person:ann"), login("ann", "bob")]).unwrap();
    assert_eq!(found(&world, ["bob", "BOB"]), ["bob", "bob"]);
    world.refuses(enable("person:ann"), Code::AlreadyExists, "person bob has no login");
    world.apply(&[login("bob", "robert"), enable("person:ann"), login("JSmith", "jsmith")]).unwrap();
    assert_eq!(found(&world, ["bob", "JSMITH"]), ["ann", "JSmith"]);
}

#[test]
fn a_revert_does_not_take_the_sign_in_of_a_newcomer() {
    for freeing in [login("ann", "other"), disable("person:ann"), remove_person("ann")] {
        let mut world = company();
        world.run(login("ann", "kim"));
        world.run(freeing);
        world.run(person("Kim", ""));
        world.conflicts(5, "person Kim has no login");
        world.run(login("Kim", "kim2"));
        world.revert(5).unwrap();
        assert_eq!(found(&world, ["kim"]), ["ann"]);
    }
}

#[test]
fn a_revert_may_bring_back_a_login_that_was_an_id_already() {
    let mut world = company();
    world.apply(&[login("ann", "kim"), person("kim", "")]).unwrap();
    world.run(login("ann", "other"));
    world.revert(5).unwrap();
    assert_eq!(found(&world, ["kim"]), ["ann"]);
}

#[test]
fn of_ids_that_differ_only_in_case_the_exact_one_is_found_even_if_disabled() {
    let mut world = company();
    world.run(person("jsmith", ""));
    assert_eq!(found(&world, ["jsmith", "JSmith"]), ["jsmith", "JSmith"]);
    assert_eq!(world.view().find_by_login("JSMITH").unwrap_err().code, Code::Ambiguous);
    world.run(disable("person:jsmith"));
    assert_eq!(found(&world, ["jsmith", "JSMITH"]), ["jsmith", "JSmith"]);
}

#[test]
fn an_address_finds_its_enabled_holder() {
    let mut world = company();
    let holder = |world: &World, address| world.view().find_by_email(address).map(|person| world.ids(person));
    world.apply(&[email("ann", "Desk@example.com"), email("bob", "desk@EXAMPLE.com"), email("JSmith", "")]).unwrap();
    assert_eq!(holder(&world, "desk@example.com").unwrap_err().code, Code::Ambiguous);
    world.run(disable("person:bob"));
    assert_eq!(["DESK@example.com", "desk", ""].map(|address| holder(&world, address).unwrap()), ["ann", "", ""]);
    world.run(remove_person("ann"));
    assert_eq!(holder(&world, "desk@example.com").unwrap(), "bob");
}
