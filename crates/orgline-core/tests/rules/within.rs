//! Writers who are kept within some units.

use crate::{
    model::{
        facts::{Cell, Edit, Facts, Held, net},
        *,
    },
    properties::random_draft,
    support::*,
};
use orgline_core::*;

fn within(ids: &str) -> Authority {
    with(Authority::from(Rights::ALL), |writer| (writer.within, writer.admin) = (Some(words(ids).into()), false))
}

fn company() -> World {
    let kept_in = |id: &str, unit: &str| Command::CreateGroup {
        id: Some(id.into()),
        unit: Some(unit.into()),
        fields: Fields::named(id),
    };
    given([
        unit("acme", ""),
        unit("north", "acme"),
        unit("oslo", "north"),
        unit("south", "acme"),
        person("ceo", "acme"),
        person("nora", "north"),
        person("olaf", "oslo"),
        person("sam", "south"),
        person("drifter", ""),
        kept_in("skiers", "oslo"),
        group("all"),
    ])
}

fn unseat(unit: &str, people: &str) -> Command {
    Command::RemoveMembers { unit: unit.into(), people: words(people) }
}

fn reseat(from: &str, to: &str, people: &str) -> Command {
    Command::MoveMembers { from: from.into(), to: to.into(), people: words(people) }
}

#[test]
fn a_subsidiary_keeps_its_own_people_units_and_groups() {
    let (mut world, north) = (company(), within("north"));
    for commands in [
        vec![unit("bergen", "north"), person("bo", "bergen"), move_unit("bergen", "oslo")],
        vec![set("unit:north", Field::Name, text("Nordics"))],
        vec![report_to("nora", "ceo"), list("skiers", "person:sam")],
        vec![unseat("oslo", "olaf"), join("bergen", "olaf")],
        vec![grant("unit:oslo", "wiki", "read", true)],
        vec![merge_units("bergen", "oslo"), merge_people("bo", "olaf")],
        vec![offboard("olaf", "nora")],
    ] {
        assert!(!world.apply_as(&north, &commands).unwrap().is_empty(), "{commands:?}");
    }
}

#[test]
fn a_refusal_names_the_limit_and_what_lies_outside() {
    let (mut world, north) = (company(), within("north"));
    for (command, words) in [
        (login("sam", "s"), "writes only within unit north, and this would change person sam, which lies outside"),
        (move_unit("south", "north"), "unit south"),
        (move_unit("oslo", "south"), "unit south"),
        (move_unit("north", "south"), "unit north itself must stay where it is"),
        (unit("rival", ""), r#""rival" must lie in one of those"#),
        (reseat("oslo", "south", "olaf"), "unit south"),
        (join("north", "sam"), "person sam"),
        (join("north", "drifter"), "is in no unit; a writer with no such limit can give them one"),
        (person("nomad", ""), "in no unit; give them one"),
        (unseat("oslo", "olaf"), "move them, or offboard them"),
        (report_to("sam", "nora"), "person sam"),
        (list("all", "person:nora"), "group all, which is kept in no unit"),
        (merge_people("sam", "nora"), "lies outside"),
        (merge_units("north", "south"), "lies outside"),
        (grant("unit:acme", "wiki", "read", true), "unit acme"),
        (table(Vec::new()), "reviewer table t"),
    ] {
        world.forbids(&north, &[command], words);
    }
    world.forbids(&within("gone"), &[login("olaf", "o")], "unit gone (which does not exist)");
    world.forbids(&within(""), &[login("olaf", "o")], "writes in no unit");
}

#[test]
fn a_leaver_with_a_link_outside_can_still_be_disabled() {
    let (mut world, north) = (company(), within("north"));
    world.run(list("all", "person:olaf"));
    world.forbids(
        &north,
        &[offboard("olaf", "")],
        "group all, which is kept in no unit; to end the access of person olaf",
    );
    world.forbids(&north, &[remove_person("olaf")], "disable them");
    world.apply_as(&north, &[disable("person:olaf")]).unwrap();
}

#[test]
fn the_end_of_a_seat_cannot_send_someone_outside() {
    let (mut world, north) = (company(), within("north"));
    world.forbids(&north, &[join("north", "nora").until(Some(FIRST_END))], "schedule their offboarding");
    world.apply_as(&north, &[join("oslo", "nora"), join("north", "nora").until(Some(FIRST_END))]).unwrap();
    world.run(join("south", "olaf"));
    world.forbids(&north, &[unseat("oslo", "olaf")], "primary unit south");
    world.forbids(&north, &[join("oslo", "olaf").until(Some(FIRST_END))], "the end of a seat");
    // Someone who is to go anyway can be kept a little longer.
    world.run(join("oslo", "olaf").until(Some(FIRST_END)));
    world.apply_as(&north, &[join("oslo", "olaf").until(Some(FIRST_END + 1))]).unwrap();
}

#[test]
fn a_change_is_not_dated_back_to_when_it_lay_outside() {
    let (mut world, north) = (company(), within("north"));
    world.run(reseat("south", "north", "sam"));
    let moved_at = 10 * world.log.len() as Time;
    let mut draft = world.draft_of(&north);
    draft.decide(&disable("person:sam")).unwrap();
    assert_eq!(draft.check_date(moved_at), Ok(()));
    let refusal = draft.check_date(moved_at - 1).unwrap_err();
    assert!(refusal.code == Code::Forbidden && refusal.message.contains("person sam, which lies outside"), "{refusal}");
}

#[test]
fn nobody_outside_loses_their_sign_in() {
    let signing_in_by = |key| with(within("north"), |writer| writer.sign_in_key = Some(key));
    let mut world = company();
    world.apply(&[email("ceo", "ceo@example.com"), email("nora", "nora@example.com")]).unwrap();
    let by_email = signing_in_by(Field::Email);
    world.forbids(&by_email, &[email("olaf", "CEO@example.com")], "would no longer sign in person ceo");
    world.apply_as(&by_email, &[disable("person:olaf"), email("olaf", "ceo@example.com")]).unwrap();
    world.forbids(&by_email, &[enable("person:olaf")], "would no longer sign in person ceo");
    world.apply_as(&by_email, &[email("olaf", "nora@example.com"), enable("person:olaf")]).unwrap();

    world.apply(&[login("sam", "s.south"), set("person:sam", Field::SignsInById, Input::Flag(true))]).unwrap();
    world.forbids(&signing_in_by(Field::Login), &[login("olaf", "sam")], "would no longer sign in person sam");
}

fn is_inside(facts: &Facts, tops: &[NodeNo], node: NodeNo) -> bool {
    let start = if node.node_type() == NodeType::Person { facts.primary_unit(node) } else { Some(node) };
    start.is_some_and(|start| facts.line(start).iter().any(|unit| tops.contains(unit)))
}

/// The nodes that a fact belongs to. `None` for one that belongs to the whole company.
fn owners((cell, before, after): &Edit) -> Option<Vec<NodeNo>> {
    Some(match (cell, before.as_ref().or(after.as_ref())?) {
        (Cell::Node(node) | Cell::Field(node, _) | Cell::Entry(node, _) | Cell::Relation(node, _), _) => vec![*node],
        (Cell::Seat(person, unit), _) => vec![*person, *unit],
        (Cell::Parent(node) | Cell::Merge(node), _) => {
            let ends =
                before.iter().chain(after).filter_map(|held| if let Held::Node(it) = held { Some(*it) } else { None });
            ends.chain([*node]).collect()
        }
        (_, Held::Grant(grant)) => vec![grant.holder],
        (_, Held::Expiry(expiry)) => match expiry.link {
            LinkRef::Membership { person, unit } => vec![person, unit],
            LinkRef::Entry { group: node, .. }
            | LinkRef::Grant { holder: node, .. }
            | LinkRef::StandIn { person: node } => vec![node],
            _ => return None,
        },
        _ => return None,
    })
}

#[test]
fn whatever_a_limited_writer_sends_no_fact_outside_changes() {
    let (mut stored, mut forbidden) = ([0; 3], 0);
    for (seed, mut rng) in seeds(12) {
        let (mut world, mut facts) = (given([]), Facts::default());
        for _ in 0..120 {
            // The company moves on, so that the border runs through every kind of link.
            let draft = random_draft(&world, &mut rng);
            assert!(facts.edit(net(&world.commit(draft))));
            let ids = [random_id(&mut rng), random_id(&mut rng)];
            let writer = within(&ids[..rng.usize(1..=2)].join(" "));
            let tops: Vec<_> = writer
                .within
                .iter()
                .flat_map(|ids| &**ids)
                .filter_map(|id| world.view().find(NodeType::Unit, id))
                .collect();
            for _ in 0..40 {
                let command = [random_command, random_staff_command][usize::from(rng.u8(..3) == 0)];
                let commands: Vec<_> = (0..rng.u8(1..3)).map(|_| command(&mut rng)).collect();
                let (way, recent) = (rng.usize(..3), world.log.len().saturating_sub(rng.usize(..4)).max(1));
                let outcome = match way {
                    0 => world.apply_as(&writer, &commands),
                    1 => world.revert_as(&writer, recent),
                    _ => {
                        let mut draft = world.draft();
                        let run = draft.run_plan(&commands, &Schedule::new(0, writer.clone()));
                        run.map(|()| world.commit(draft)).map_err(|mut problems| problems.remove(0))
                    }
                };
                forbidden += usize::from(outcome.as_ref().is_err_and(|refusal| refusal.code == Code::Forbidden));
                let Some(events) = outcome.ok().filter(|events| !events.is_empty()) else { continue };
                stored[way] += 1;
                let before = facts.clone();
                assert!(facts.edit(net(&events)));
                let is_own = |&node: &NodeNo| is_inside(if before.has(node) { &before } else { &facts }, &tops, node);
                let is_passing = |&node: &NodeNo| !before.has(node) && !facts.has(node);
                for edit in net(&events) {
                    let is_allowed =
                        owners(&edit).is_some_and(|nodes| nodes.iter().all(|it| is_own(it) || is_passing(it)));
                    assert!(is_allowed, "seed {seed}, within {tops:?}: {edit:?} in {events:#?}");
                }
                for node in
                    before.0.keys().filter_map(|cell| if let Cell::Node(node) = cell { Some(*node) } else { None })
                {
                    let has_left = !facts.has(node)
                        || (node.node_type() == NodeType::Person && facts.primary_unit(node).is_none());
                    let [was, is] = [&before, &facts].map(|facts| is_inside(facts, &tops, node));
                    assert!(was == is || (was && has_left), "seed {seed}: {node:?} crossed the border in {events:#?}");
                }
            }
        }
    }
    assert!(stored.iter().all(|count| *count > 200) && forbidden > 2_000, "{stored:?} stored, {forbidden} forbidden");
}
