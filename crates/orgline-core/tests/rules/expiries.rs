//! Links that end by themselves.

use crate::{model::*, properties::assert_same, support::*};
use orgline_core::*;

fn company() -> World {
    let people = ["ann", "bob", "cy"].map(|id| person(id, "acme"));
    given([unit("acme", ""), unit("sales", "acme"), unit("legal", "acme"), role("approvers")].into_iter().chain(people))
}

fn stand_in(person: &str, other: &str) -> Command {
    set(
        &format!("person:{person}"),
        Field::StandIn,
        if other.is_empty() { Input::Null } else { Input::Person(other.into()) },
    )
}

fn ends(world: &World) -> Vec<String> {
    let view = world.view();
    view.expiries(Time::MIN).map(|expiry| format!("{} {}", expiry.until, view.describe_expiry(&expiry))).collect()
}

fn expire(world: &mut World, time: Time) -> Vec<Event> {
    let mut draft = world.store.draft(time, Rights { directory: false, policy: false });
    draft.expire_due(Time::MIN, time).unwrap();
    world.commit(draft)
}

#[test]
fn an_end_is_replaced_kept_or_taken_away_as_it_is_given() {
    let mut world = company();
    world.run(join("sales", "ann").until(Some(900)));
    assert_eq!(world.run(join("sales", "ann").until(Some(900))), []);
    world.run(head("sales", "ann"));
    assert_eq!(ends(&world), ["900 The membership of ann in unit sales ends"]);
    let events = world.run(join("sales", "ann").until(Some(800)));
    assert_eq!(
        world.view().describe(&events[0]),
        "The membership of ann in unit sales lasts until 1970-01-01T00:00:00.0008Z"
    );
    world.run(join("sales", "ann").until(None));
    assert_eq!((ends(&world), expire(&mut world, 1000)), (vec![], vec![]));
}

#[test]
fn an_end_needs_a_link_and_a_time_to_come() {
    let mut world = company();
    world.refuses(join("sales", "ann").until(Some(80)), Code::Invalid, "until must be later than");
    world.refuses(unlist("approvers", "person:ann").until(Some(900)), Code::Invalid, "removeFromGroup takes no until");
    world.refuses(stand_in("ann", "").until(Some(900)), Code::Invalid, "standInUntil needs a standIn");
    world.refuses(join("sales", "ann").until(None).until(None), Code::Invalid, "given twice");
    assert!(!world.lets_a_writer(&list("approvers", "person:ann").until(Some(900))));
}

#[test]
fn each_kind_of_link_ends_at_its_time_whatever_the_rights() {
    let mut world = company();
    let links = [
        join("sales", "ann"),
        list("approvers", "person:ann"),
        grant("person:ann", "books", "read", true),
        stand_in("ann", "bob"),
    ];
    for (link, until) in links.into_iter().zip([900, 900, 901, 902]) {
        world.run(link.until(Some(until)));
    }
    let ann = world.person("ann");
    let held = |world: &World| {
        let view = world.view();
        let has_stand_in = view.profile(ann).unwrap().get(&Field::StandIn).is_some();
        (world.ids(view.flat_groups(ann)), view.can(ann, "app", "books", None), has_stand_in)
    };
    assert_eq!(expire(&mut world, 899), []);
    expire(&mut world, 900);
    assert_eq!(held(&world), ("acme".into(), true, true));
    expire(&mut world, 902);
    assert_eq!((held(&world), ends(&world)), (("acme".into(), false, false), vec![]));
}

#[test]
fn a_link_that_is_ended_and_given_again_does_not_inherit_its_old_end() {
    let mut world = company();
    world.run(list("approvers", "person:ann").until(Some(900)));
    world.run(stand_in("bob", "cy").until(Some(900)));
    world.apply(&[unlist("approvers", "person:ann"), remove_person("cy")]).unwrap();
    world.apply(&[list("approvers", "person:ann"), stand_in("bob", "ann")]).unwrap();
    assert_eq!(ends(&world), [""; 0]);
}

#[test]
fn temporary_access_stays_temporary_through_a_move_and_a_merge() {
    let mut world = company();
    world.run(join("sales", "ann").until(Some(900)));
    world.run(Command::MoveMembers { from: "sales".into(), to: "legal".into(), people: words("ann") });
    world.run(grant("person:ann", "books", "write", true).until(Some(901)));
    world.run(grant("person:bob", "books", "read", true));
    world.run(merge_people("ann", "bob"));
    assert_eq!(
        ends(&world),
        ["900 The membership of bob in unit legal ends", "901 The grant on books in app to bob ends"]
    );
}

#[test]
fn a_revert_brings_back_a_link_with_its_end_but_not_one_that_is_overdue() {
    let mut world = company();
    world.apply(&[join("sales", "ann").until(Some(900)), list("approvers", "person:ann").until(Some(115))]).unwrap();
    world.run(offboard("ann", ""));
    world.revert(9).unwrap();
    assert_eq!(ends(&world).len(), 2);

    world.run(offboard("ann", ""));
    world.revert(11).unwrap();
    assert_eq!(world.ids(world.view().flat_groups(world.person("ann"))), "acme sales");
    assert_eq!(ends(&world), ["900 The membership of ann in unit sales ends"]);
}

#[test]
fn an_expiry_is_not_reverted_and_neither_is_a_link_that_got_an_end_since() {
    let mut world = company();
    world.run(join("sales", "ann"));
    world.run(join("sales", "ann").until(Some(95)));
    world.conflicts(8, "revision 9 changed the end of a link of person ann");
    expire(&mut world, 95);
    world.conflicts(10, "give it again, with a later until or none");
}

#[test]
fn a_commit_is_reverted_after_the_ends_that_it_gave_have_come() {
    let mut world = company();
    let (before, expiry) = (world.view(), Actor::Named(EXPIRY_ACTOR.into()));
    let links = [
        join("sales", "ann"),
        join("acme", "bob"),
        list("approvers", "person:ann"),
        grant("person:ann", "books", "read", true),
        stand_in("ann", "bob"),
    ];
    let changes: Vec<_> = links.map(|link| link.until(Some(95))).into_iter().chain([unit("north", "sales")]).collect();
    world.apply(&changes).unwrap();
    world.run(join("legal", "cy").until(Some(95)));
    let mut draft = world.draft();
    draft.expire_due(Time::MIN, 95).unwrap();
    world.store.replay(100, &expiry, draft.events());
    world.log.push(draft.finish().events);

    world.conflicts(9, "all that it gave has ended by itself");
    world.revert(8).unwrap();
    // Bob's membership was there before, with no end, and so is back.
    assert!(Diff::between(before, world.view()).is_empty());
}

#[test]
fn cover_that_would_take_away_a_lasting_link_gets_a_warning() {
    let mut world = company();
    world.run(grant("person:ann", "books", "read", true));
    let mut codes_of = |command: Command| {
        let (before, mut warnings) = (world.view(), Warnings::default());
        world.run(command.clone());
        warnings.add_for_write(&before, &world.view(), [&command]);
        warnings.finish().into_iter().map(|warning| warning.code).collect::<Vec<_>>()
    };
    assert_eq!(codes_of(extend_grant("person:ann", "books", "write").until(Some(900))), ["LASTING_LINK_ENDS"]);
    assert_eq!(codes_of(extend_grant("person:ann", "books", "write").until(Some(901))), [""; 0]);
    assert_eq!(codes_of(join("sales", "ann").until(Some(900))), [""; 0]);
}

#[test]
fn every_time_to_come_agrees_with_the_model() {
    let mut ended = 0;
    for (seed, mut rng) in seeds(4) {
        let (mut world, mut model) = (given([]), Model::default());
        for turn in 0..900 {
            let command = random_command(&mut rng);
            let Some(next) = model.after(&command) else { continue };
            model = next;
            world.run(command);
            if turn % 5 == 0 {
                let (time, mut draft) = (FIRST_END + rng.i64(0..3), world.draft());
                draft.expire_due(Time::MIN, time).unwrap();
                assert_same(&answers_of(draft.view()), &model.at(time).answers(), &format!("seed {seed}"));
                ended += draft.events().len();
            }
        }
    }
    assert!(ended > 200, "only {ended} events ended links");
}
