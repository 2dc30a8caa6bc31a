use crate::support::*;
use orgline_core::*;

/// One line: ceo, vp, lead, dev.
fn company() -> World {
    let people = ["ceo", "vp", "lead", "dev", "coach"].map(|id| person(id, "co"));
    let lines = [report_to("vp", "ceo"), report_to("lead", "vp"), report_to("dev", "lead coach")];
    given([unit("co", "")].into_iter().chain(people).chain(lines))
}

fn reviewers_of_dev(world: &World, source: ReviewerSource<String>) -> String {
    let rules = [rule("", "unit:co", source)];
    let review = world.view().review(world.person("dev"), Rules::Given(&rules), None, false).unwrap();
    world.ids(review.reviewers.iter().map(|reviewer| reviewer.person))
}

fn reports(world: &World, id: &str) -> String {
    world.ids(world.view().reports(world.person(id), None).to_vec())
}

#[test]
fn a_disabled_manager_is_passed_over() {
    let mut world = company();
    world.run(disable("person:lead"));
    assert_eq!(world.ids(world.view().manager(world.person("dev"))), "vp");
    assert_eq!(["vp", "lead", "coach"].map(|id| reports(&world, id)), ["dev", "", ""]);
    let sources = [ReviewerSource::Superior(1), ReviewerSource::Manager(1), ReviewerSource::Manager(2)];
    assert_eq!(sources.map(|source| reviewers_of_dev(&world, source)), ["", "vp", "ceo"]);
    world.run(disable("person:vp"));
    assert_eq!(reports(&world, "ceo"), "dev");
    assert_eq!(world.ids(world.view().top_managers().to_vec()), "ceo coach");
}

#[test]
fn someone_whose_whole_line_is_disabled_is_a_top() {
    let mut world = company();
    world.apply(&["person:ceo", "person:vp", "person:lead"].map(disable)).unwrap();
    assert_eq!(world.ids(world.view().top_managers().to_vec()), "dev coach");
    assert_eq!(reviewers_of_dev(&world, ReviewerSource::Manager(1)), "");
    world.refuses(table(vec![rule("", "unit:co", ReviewerSource::Manager(0))]), Code::Invalid, "from 1");
}

#[test]
fn a_person_is_created_under_a_superior_or_not_at_all() {
    let mut world = company();
    let under = |superior: &str| Command::CreatePersonUnder {
        superior: superior.into(),
        id: Some("new".into()),
        unit: Some("co".into()),
        job_title: Some("Tester".into()),
        fields: Fields::named("New"),
    };
    world.refuses(under("nobody"), Code::NotFound, "there is no person nobody");
    world.refuses(under("new"), Code::Cycle, "their own superior");
    world.run(under("lead"));
    assert_eq!(reports(&world, "lead"), "dev new");
    assert_eq!(world.view().job_title(world.person("new")).as_deref(), Some("Tester"));
}

#[test]
fn setting_superiors_by_node_decides_what_the_command_does() {
    let world = company();
    for rights in [Rights::ALL, Rights { directory: false, policy: true }] {
        for (id, superiors) in
            [("dev", "vp coach vp"), ("dev", "lead coach"), ("dev", ""), ("ceo", "dev"), ("vp", "vp")]
        {
            let [mut by_id, mut by_node] = [(); 2].map(|()| world.store.draft(0, rights));
            let relations = Relations { superiors: Some(words(superiors)), ..Relations::default() };
            let expected = by_id.decide(&Command::SetRelations { person: id.into(), relations }).map(drop);

            let superiors: Vec<NodeNo> = words(superiors).iter().map(|id| world.person(id)).collect();
            assert_eq!(by_node.set_superiors(world.person(id), &superiors), expected);
            assert_eq!(by_node.events(), by_id.events());
        }
    }
}

#[test]
fn only_someone_who_exists_can_be_set_as_a_superior() {
    let mut world = company();
    let (dev, coach, unit) = (world.person("dev"), world.person("coach"), world.node("unit:co"));
    world.run(remove_person("coach"));
    for (person, superior) in [(dev, coach), (coach, dev), (dev, unit)] {
        assert_eq!(world.draft().set_superiors(person, &[superior]).unwrap_err().code, Code::NotFound);
    }
}
