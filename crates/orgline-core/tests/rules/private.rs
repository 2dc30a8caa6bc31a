//! Private fields, and those that people keep themselves.

use crate::{
    model::facts::{Facts, net},
    support::*,
};
use orgline_core::*;

fn salary() -> Field {
    Field::Attribute("Salary".into())
}

fn pay(person: &str, amount: u32) -> Command {
    set(&format!("person:{person}"), salary(), Input::Json(amount.into()))
}

fn company() -> World {
    let mut world = given([unit("acme", ""), person("ada", "acme"), person("bob", "acme")]);
    world.apply(&[pay("ada", 100), pay("bob", 200), set("person:ada", Field::Mobile, text("555"))]).unwrap();
    world.hide("mobile attributes.salary");
    world
}

fn writer() -> Authority {
    with(Authority::from(Rights::ALL), |writer| (writer.private, writer.admin) = (false, false))
}

fn keeper_of(person: NodeNo) -> Authority {
    with(writer(), |own| (own.rights, own.own_person) = (Rights { directory: false, policy: false }, Some(person)))
}

/// The names of the person's fields that the view shows.
fn shown(view: &View, person: NodeNo) -> Vec<String> {
    view.profile(person).unwrap().fields().iter().map(|(field, _)| field.name().into_owned()).collect()
}

#[test]
fn todays_setting_hides_the_past_too_but_not_ones_own() {
    let mut world = company();
    let ada = world.person("ada");
    let seen = |world: &World, authority: &Authority, revision| {
        shown(&world.draft_of(authority).view().at(revision).unwrap(), ada)
    };
    for revision in [4, 5] {
        assert_eq!(seen(&world, &writer(), revision), ["name"]);
        assert_eq!(seen(&world, &keeper_of(ada), revision), ["name", "mobile", "attributes.Salary"]);
    }
    world.hide("attributes.*");
    assert_eq!(seen(&world, &writer(), 5), ["name", "mobile"]);
}

#[test]
fn the_setting_is_a_fact_like_any_other() {
    let mut world = company();
    world.hide("phone");
    let mut facts = Facts::default();
    assert!(facts.edit(net(world.log.iter().flatten())));
    assert_eq!(facts.view().private_fields().names(), ["phone"]);
    let diff = Diff::between(world.view().at(5).unwrap(), world.view());
    assert!(!diff.is_empty());

    world.conflicts(5, "revision 6 changed the private fields");
    assert_eq!(world.revert_as(&writer(), 6).unwrap_err().code, Code::Forbidden);
    world.revert(6).unwrap();
    assert_eq!(world.view().private_fields().names(), ["mobile", "attributes.salary"]);
}

#[test]
fn a_field_that_cannot_be_private_is_refused_by_name() {
    for (name, words) in [
        ("name", "cannot be private"),
        ("disabled", "cannot be private"),
        ("Salary", "such as attributes.Salary"),
        ("code", "is no field that can be private"),
    ] {
        let refusal = PrivateFields::named(&[name]).unwrap_err();
        assert!(refusal.code == Code::Invalid && refusal.message.contains(words), "{refusal}");
    }
}

#[test]
fn a_writer_without_private_can_neither_set_nor_test_a_value() {
    let mut world = company();
    let mut refusal = |command| world.apply_as(&writer(), &[command]).unwrap_err();
    let [right, wrong] = [100, 101].map(|guess| refusal(pay("ada", guess)));
    assert_eq!(right, wrong);
    assert_eq!(right.message, "attributes.Salary is private, so changing it needs the PRIVATE scope");
    assert_eq!(refusal(set("person:bob", Field::Mobile, Input::Null)).code, Code::Forbidden);
    let hire = |mobile| [person_with("cy", "acme", Fields::named("Cy").with(Field::Mobile, mobile))];
    world.forbids(&writer(), &hire(text("555")), "mobile is private");
    world.apply_as(&writer(), &hire(Input::Null)).unwrap();
    assert_eq!(world.revert_as(&writer(), 4).unwrap_err().code, Code::Forbidden);
}

#[test]
fn what_such_a_writer_does_to_the_rest_leaves_the_values_alone() {
    let mut world = company();
    let [ada, bob] = ["ada", "bob"].map(|id| world.person(id));
    let cleared =
        Command::UpdatePerson { id: "ada".into(), fields: with(Fields::named("Ada"), |it| it.clear_attributes = true) };
    world.apply_as(&writer(), &[cleared]).unwrap();
    world.apply_as(&writer(), &[merge_people("ada", "bob")]).unwrap();
    assert_eq!(shown(&world.view(), bob), ["name", "attributes.Salary"]);
    assert_eq!(world.view().profile(bob).unwrap().attributes()["Salary"], 200);
    world.revert_as(&writer(), 7).unwrap();
    assert_eq!(shown(&world.view(), ada), ["name", "mobile", "attributes.Salary"]);
}

#[test]
fn undoing_a_hire_does_not_tell_whether_a_value_came_back() {
    let outcomes = [1, 3].map(|last| {
        let mut world = company();
        world.run(person_with("cy", "", Fields::named("Cy").with(salary(), Input::Json(1.into()))));
        [2, last].into_iter().for_each(|amount| drop(world.run(pay("cy", amount))));
        let mut dated = world.draft_of(&writer());
        dated.decide(&remove_person("cy")).unwrap();
        (world.revert_as(&writer(), 6).unwrap_err(), dated.check_date(65).unwrap_err())
    });
    assert_eq!(outcomes[0], outcomes[1]);
    assert!(outcomes[0].0.message.contains("revisions 7, 8 changed a private field of person cy"));
}

#[test]
fn a_private_key_cannot_be_tried_by_enabling_someone() {
    let mut world = company();
    world.apply(&[login("ada", "kim"), disable("person:ada"), remove_person("bob")]).unwrap();
    world.hide("login");
    world.forbids(&writer(), &[enable("person:ada")], "the login is private and must be unique");
    assert_eq!(world.revert_as(&writer(), 6).unwrap_err().code, Code::Forbidden);
}

#[test]
fn nobody_sees_a_persons_private_fields_by_giving_them_their_own_sign_in() {
    let (mut world, writer) = (company(), with(writer(), |writer| writer.sign_in_key = Some(Field::Email)));
    world.forbids(
        &writer,
        &[email("ada", "me@example.com")],
        "changing the email of person ada needs the PRIVATE scope",
    );
    world.apply_as(&writer, &[person("me", "acme"), email("me", "me@example.com"), login("ada", "ada")]).unwrap();
    world.forbids(&writer, &[merge_people("me", "ada")], "changing the email of person ada");
    world.hide("");
    world.apply_as(&writer, &[merge_people("me", "ada")]).unwrap();
}

#[test]
fn people_keep_their_own_contact_details_and_stand_in_and_nothing_else() {
    let mut world = company();
    let own = keeper_of(world.person("ada"));
    for field in [Field::Mobile, Field::Phone, Field::Location, Field::Avatar] {
        assert_eq!(world.apply_as(&own, &[set("person:ada", field, text("new"))]).unwrap().len(), 1);
    }
    let cover = set("person:ada", Field::StandIn, Input::Person("bob".into()));
    assert_eq!(world.apply_as(&own, &[cover.until(Some(1_000))]).unwrap().len(), 2);

    world.forbids(&own, &[set("person:bob", Field::Phone, text("1"))], "SELF covers only your own");
    world.forbids(&own, &[email("ada", "a@example.com")], "changing your email needs the WRITE scope");
    for command in
        [pay("ada", 999), disable("person:ada"), report_to("ada", "bob"), head("acme", "ada"), remove_person("ada")]
    {
        world.forbids(&own, &[command], "WRITE");
    }
    assert_eq!(world.draft_of(&own).check_date(0).unwrap_err().code, Code::Forbidden);

    let elsewhere = with(own, |own| (own.rights, own.within) = (Rights::ALL, Some(words("none").into())));
    world.apply_as(&elsewhere, &[set("person:ada", Field::Mobile, text("newer"))]).unwrap();
    world.forbids(&elsewhere, &[email("ada", "a@example.com")], "lies outside");
}
