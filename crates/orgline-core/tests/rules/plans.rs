//! Commands that are kept: trying them, recording them, and erasing people from them.

use crate::{model::*, properties::random_draft, support::*};
use orgline_core::*;

fn company() -> World {
    let ada = Fields::named("Ada Byron").with(Field::Email, text("ada@example.com"));
    given([
        unit("acme", ""),
        unit("sales", "acme"),
        role("approvers"),
        person_with("ada", "sales", ada),
        person("bob", "sales"),
    ])
}

fn places(problems: &[Refusal]) -> Vec<(Option<usize>, Code)> {
    problems.iter().map(|problem| (problem.index, problem.code)).collect()
}

#[test]
fn a_plan_is_tried_past_its_problems_and_run_whole_or_not_at_all() {
    let (world, schedule) = (company(), Schedule::new(500, Rights { directory: true, policy: false }));
    let plan = [
        unit("north", "sales"),
        move_unit("acme", "north"),
        list("approvers", "person:bob"),
        join("north", "bob").until(Some(500)),
    ];
    let expected = [(Some(1), Code::Cycle), (Some(2), Code::Forbidden), (Some(3), Code::Invalid)];
    let (mut tried, mut run) = (world.draft(), world.draft());
    assert_eq!(places(&tried.try_plan(&plan, Some(&schedule))), expected);
    assert_eq!(places(&run.run_plan(&plan, &schedule).unwrap_err()), expected);
    assert_eq!((tried.events().len(), run.events().len()), (1, 0));
    assert_eq!(tried.view().created_at(tried.view().resolve(&node("unit:north")).unwrap()), 500);
}

#[test]
fn a_late_plan_may_give_links_whose_end_has_passed_since_its_date() {
    let cover = [list("approvers", "person:bob").until(Some(30))];
    assert_eq!(company().draft().run_plan(&cover, &Schedule::new(20, Rights::ALL)), Ok(()));
}

#[test]
fn a_change_needs_the_rights_that_deciding_it_takes() {
    let [directory, policy, unknown] =
        [(true, false), (false, true), (false, false)].map(|(directory, policy)| Rights { directory, policy });
    let plan = [
        join("acme", "bob"),
        list("approvers", "person:ada"),
        list("nothing", "person:ada"),
        merge_people("ada", "bob"),
    ];
    assert_eq!(company().draft().rights_needed(&plan, unknown), [directory, policy, unknown, Rights::ALL]);
}

#[test]
fn recorded_commands_make_the_same_events_again_also_as_json() {
    for (seed, mut rng) in seeds(4) {
        let mut world = given([]);
        for _ in 0..150 {
            let mut draft = world.draft();
            draft.start_recording("x");
            for _ in 0..8 {
                let commands = [person("", ""), random_command(&mut rng), random_staff_command(&mut rng)];
                drop(draft.attempt(|draft| commands.iter().try_for_each(|command| draft.decide(command).map(drop))));
            }
            let json = serde_json::to_string(&draft.take_recorded()).unwrap();
            let (recorded, mut again): (Vec<Command>, _) = (serde_json::from_str(&json).unwrap(), world.draft());
            assert_eq!(again.try_plan(&recorded, None), [], "seed {seed}");
            assert_eq!(again.events(), draft.events(), "seed {seed}");
            world.commit(random_draft(&world, &mut rng));
        }
    }
}

#[test]
fn a_command_reads_as_a_line_with_the_names_of_either_side() {
    let (world, plan) = (
        company(),
        [
            unit_with("n", "sales", Fields::named("North")),
            head("n", "ada ghost").until(Some(0)),
            offboard("ada", "bob"),
        ],
    );
    let mut draft = world.draft();
    draft.try_plan(&plan, None);
    let diff = Diff::between(world.view(), draft.finish().after);
    let expected = [
        "Add unit North to unit sales",
        "Put Ada Byron and person ghost in unit North, as its chief, until 1970-01-01T00:00:00Z",
        "Offboard Ada Byron and hand over to bob",
    ];
    assert_eq!(plan.map(|command| diff.describe_command(&command)), expected);
}

#[test]
fn a_recorded_id_follows_what_the_node_is_known_by_and_not_its_place() {
    let ids = |names: &[&str]| {
        let mut draft = company().draft();
        draft.start_recording("x");
        names.iter().for_each(|name| _ = draft.decide(&person_with("", "", Fields::named(*name))).unwrap());
        Vec::from_iter(draft.take_recorded().iter().map(|command| command.hire().unwrap().0.to_owned()))
    };
    let (first, corrected) = (ids(&["Cfo", "Clerk"]), ids(&["Intern", "Clerk", "Clerk"]));
    assert_eq!(
        corrected.iter().map(|id| first.iter().position(|other| other == id)).collect::<Vec<_>>(),
        [None, Some(1), None]
    );
}

#[test]
fn a_plan_that_links_someone_who_has_left_since_gets_a_warning() {
    let (mut world, plan) = (company(), [list("approvers", "person:bob"), report_to("ada", "bob")]);
    let codes = |world: &World| {
        let mut draft = world.draft();
        draft.try_plan(&plan, None);
        let warnings = Diff::between(world.view(), draft.finish().after).plan_warnings(&plan);
        warnings.into_iter().filter(|warning| warning.code == "LINKS_DISABLED").map(|it| it.message).collect::<Vec<_>>()
    };
    assert_eq!(codes(&world), [""; 0]);
    world.run(offboard("bob", ""));
    assert_eq!(codes(&world), ["bob (bob) is disabled, and would still get new links or access"]);
}

#[test]
fn an_erasure_knows_a_hire_by_id_and_address_and_by_every_planned_value() {
    let twin = person_with("ada", "sales", Fields::named("A. Byron").with(Field::Email, text("ada@example.com")));
    assert_eq!(without_ada(vec![twin, join("acme", "ada")]), []);

    let plan = [
        person_with("zed", "", Fields::named("Zed Zorn")),
        email("zed", "z@example.com"),
        email("zed", "zz@example.com"),
    ];
    let erasure = Erasure::of_hire("zed", &plan).unwrap();
    assert_eq!(
        ["Zed Zorn", "to z@example.com", "zz@example.com", "Zorn"].map(|text| erasure.mentions(text)),
        [true, true, true, false]
    );
}

fn without_ada(plan: Vec<Command>) -> Vec<Command> {
    let erasure = company().draft().erase_person("ada").unwrap();
    let mut eraser = erasure.in_plan();
    plan.into_iter().filter_map(|mut command| eraser.keeps(&mut command).then_some(command)).collect()
}

#[test]
fn an_erasure_drops_their_changes_and_leaves_those_of_others() {
    let contact = |contact: &str| set("unit:sales", Field::Contact, text(contact));
    let plan = vec![
        email("ada", "countess@example.com"),
        join("acme", "ada bob").until(Some(900)),
        list("approvers", "person:ada"),
        grant("person:ada", "books", "read", true),
        report_to("bob", "ada"),
        contact("Ask Ada Byron"),
        move_unit("sales", ""),
    ];
    let expected = [
        join("acme", "bob").until(Some(900)),
        report_to("bob", "erased-4"),
        contact("[erased]"),
        move_unit("sales", ""),
    ];
    assert_eq!(without_ada(plan), expected);
}

#[test]
fn an_erasure_takes_their_rehire_and_spares_a_namesake_and_an_heir_of_their_id() {
    let hire =
        |id, name: &str, address| person_with(id, "sales", Fields::named(name).with(Field::Email, text(address)));
    let others = vec![
        hire("namesake", "Ada Byron", "other@example.com"),
        hire("ada", "Ada Okoye", "okoye@example.com"),
        hire("heir", "Ada Lund", "ada@example.com"),
        join("acme", "ada"),
    ];
    let rehire = vec![hire("back", "Ada Byron", "ada@example.com"), email("back", "home@example.com")];
    assert_eq!(without_ada([rehire, others.clone()].concat()), others);
}
