use crate::{model::answers_of, support::*};
use orgline_core::*;

/// Vp reports to ceo, heads and owns sales, and leads lead and rep. Dev reports to lead.
fn company() -> World {
    let units = [unit("co", ""), unit("sales", "co"), unit("club", "co")];
    let people = ["ceo", "vp", "lead", "dev", "rep", "peer"].map(|id| person(id, "co"));
    let links = [
        report_to("vp", "ceo"),
        report_to("peer", "ceo"),
        report_to("lead", "vp"),
        report_to("rep", "vp peer"),
        report_to("dev", "lead"),
        head("sales", "vp"),
        join("club", "vp"),
        set("unit:sales", Field::Owner, Input::Person("vp".into())),
        set("person:peer", Field::StandIn, Input::Person("vp".into())),
        set("person:vp", Field::StandIn, Input::Person("lead".into())),
        role("admins"),
        list("admins", "person:vp"),
        grant("person:vp", "vault", "open", true),
        grant("group:admins", "servers", "open", true),
        grant("unit:club", "bar", "open", true),
        table(vec![rule("", "unit:co", ReviewerSource::Person("vp".into()))]),
    ];
    given(units.into_iter().chain(people).chain(links))
}

/// Who heads sales, who owns it, and whom the rule names.
fn posts(world: &World) -> [String; 3] {
    let (view, sales) = (world.view(), world.node("unit:sales"));
    let review = view.review(world.person("rep"), Rules::Table("t"), None, false).unwrap();
    let reviewers = review.reviewers.iter().map(|reviewer| reviewer.person);
    [world.ids(view.chiefs(sales)), world.ids(view.profile(sales).unwrap().node(&Field::Owner)), world.ids(reviewers)]
}

#[test]
fn with_no_successor_the_manager_takes_only_the_reports() {
    let mut world = company();
    world.run(offboard("vp", ""));
    assert_eq!(["lead", "rep", "dev", "vp"].map(|id| world.superiors(id)), ["ceo", "ceo peer", "lead", ""]);
    assert_eq!(posts(&world), ["", "", ""]);
    assert!(world.view().profile(world.person("vp")).unwrap().disabled());
    assert_eq!(world.run(offboard("vp", "")), []);
}

#[test]
fn a_successor_takes_the_reports_the_units_and_the_rules() {
    let mut world = company();
    world.run(offboard("vp", "peer"));
    assert_eq!(["peer", "lead", "rep"].map(|id| world.superiors(id)), ["ceo", "peer", "peer"]);
    assert_eq!(posts(&world), ["peer", "peer", "peer"]);
    assert_eq!(world.ids(world.view().primary_unit(world.person("peer"))), "co");
}

#[test]
fn a_successor_from_the_team_moves_up_to_the_leavers_manager() {
    for (successor, expected) in [("lead", ["ceo", "lead", "lead peer"]), ("dev", ["dev", "ceo", "dev peer"])] {
        let mut world = company();
        world.run(offboard("vp", successor));
        assert_eq!(["lead", "dev", "rep"].map(|id| world.superiors(id)), expected);
    }
}

#[test]
fn with_nobody_above_a_dotted_line_does_not_become_the_line_manager() {
    let mut world = company();
    world.run(report_to("vp", ""));
    world.run(offboard("vp", ""));
    assert_eq!(["lead", "rep"].map(|id| world.superiors(id)), ["", ""]);
}

#[test]
fn nobody_takes_the_access_and_it_does_not_come_back() {
    for successor in ["", "lead"] {
        let mut world = company();
        world.apply(&[offboard("vp", successor), enable("person:vp")]).unwrap();
        let view = world.view();
        let able = |resource| world.ids(view.people_who_can("app", resource, None).to_vec());
        assert_eq!(["vault", "servers", "bar"].map(able), ["", "", ""]);
        assert_eq!(view.flat_groups(world.person("vp")), []);
        assert_eq!(["vp", "peer"].map(|id| view.profile(world.person(id)).unwrap().node(&Field::StandIn)), [None; 2]);
    }
}

#[test]
fn a_revert_restores_everything() {
    for successor in ["", "peer", "lead", "dev"] {
        let mut world = company();
        let before = world.view();
        world.run(offboard("vp", successor));
        world.revert(world.store.head()).unwrap();
        assert_eq!(answers_of(&world.view()), answers_of(&before));
        assert_eq!(world.view().profile(world.person("vp")), before.profile(world.person("vp")));
        assert_eq!(world.view().reviewer_tables(), before.reviewer_tables());
    }
}

#[test]
fn only_a_successors_place_in_a_rule_needs_policy() {
    let mut world = company();
    assert_eq!([offboard("vp", ""), offboard("vp", "peer")].map(|it| world.lets_a_writer(&it)), [true, false]);
    world.run(table(Vec::new()));
    assert!(world.lets_a_writer(&offboard("vp", "peer")));
}

#[test]
fn a_successor_is_someone_else_who_is_enabled() {
    let mut world = company();
    world.run(disable("person:peer"));
    world.refuses(offboard("vp", "vp"), Code::Invalid, "their own successor");
    world.refuses(offboard("vp", "peer"), Code::Invalid, "person peer is disabled");
    world.refuses(offboard("vp", "nobody"), Code::NotFound, "there is no person nobody");
}
