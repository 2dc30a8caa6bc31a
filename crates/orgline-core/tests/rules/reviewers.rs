use crate::support::*;
use orgline_core::{ReviewerSource::*, *};

/// Ann sits in team (primary) and in side, and is in the group g.
fn company() -> World {
    let units = [unit("co", ""), unit("dept", "co"), unit("team", "dept"), unit("side", "co")];
    let people = ["p", "q", "r", "s"].map(|id| person(id, ""));
    let ann = [person("ann", "team"), join("side", "ann"), group("g"), list("g", "person:ann")];
    given(units.into_iter().chain(people).chain(ann))
}

fn review(world: &World, rules: &[RuleInput], step: Option<&str>) -> Review {
    world.view().review(world.node("person:ann"), Rules::Given(rules), step, false).unwrap()
}

fn reviewers(world: &World, rules: &[RuleInput], step: Option<&str>) -> String {
    world.ids(review(world, rules, step).reviewers.iter().map(|reviewer| reviewer.person))
}

fn by(step: &str, covers: &str, reviewer: &str) -> RuleInput {
    rule(step, covers, Person(reviewer.into()))
}

#[test]
fn rules_rank_by_what_they_cover_and_fall_through_when_nobody_is_left() {
    let mut world = company();
    let rules = [by("", "unit:side", "s"), by("", "unit:co", "r"), by("", "group:g", "q"), by("", "person:ann", "p")];
    for expected in ["p", "q", "r", "s"] {
        assert_eq!(reviewers(&world, &rules, None), expected);
        world.run(disable(&format!("person:{expected}")));
    }
    assert_eq!(review(&world, &rules, None).outcome, ReviewOutcome::NobodyEligible);
    assert_eq!(review(&world, &[by("pay", "unit:co", "p")], None).outcome, ReviewOutcome::NoRule);
}

#[test]
fn a_step_wins_only_at_equal_rank_and_ties_merge_in_table_order() {
    let world = company();
    let rules = [
        by("", "unit:dept", "p"),
        by("pay", "unit:dept", "r"),
        by("pay", "unit:dept", "q"),
        by("hire", "unit:co", "s"),
    ];
    assert_eq!(reviewers(&world, &rules, Some("pay")), "r q");
    assert_eq!(reviewers(&world, &rules, Some("hire")), "p");
}

#[test]
fn a_chief_does_not_review_their_own_request() {
    let mut world = company();
    world.apply(&[head("team", "ann"), head("co", "p")]).unwrap();
    let rules = [rule("", "unit:co", Chief(1))];
    assert_eq!(reviewers(&world, &rules, None), "p");
    let own = world.view().review(world.node("person:ann"), Rules::Given(&rules), None, true).unwrap();
    assert_eq!(world.ids([own.reviewers[0].person]), "ann");
}

#[test]
fn mutual_stand_ins_and_crossed_lines_end() {
    let mut world = company();
    let stand_in = |key, other: &str| set(key, Field::StandIn, Input::Person(other.into()));
    world.apply(&[report_to("ann", "p"), join("team", "p"), head("team", "ann")]).unwrap();
    world.apply(&[stand_in("person:p", "q"), stand_in("person:q", "p")]).unwrap();
    let rules = [rule("", "unit:team", Chief(1)), rule("", "unit:co", Superior(1))];
    let [found] = &review(&world, &rules, None).reviewers[..] else { panic!("one reviewer") };
    assert_eq!(
        (world.ids([found.person, found.stands_in_for.unwrap(), found.matched]), found.rule),
        ("q p co".into(), 1)
    );
    world.run(stand_in("person:p", "ann"));
    assert_eq!(reviewers(&world, &rules, None), "p");
}

#[test]
fn a_bad_rule_is_refused() {
    let mut world = company();
    world.refuses(table(vec![rule("", "unit:co", Superior(0))]), Code::Invalid, "from 1");
    world.refuses(table(vec![by("", "unit:co", "nobody")]), Code::NotFound, "there is no person nobody");
}
