use crate::support::*;
use orgline_core::*;

fn chain() -> World {
    given([unit("a", ""), unit("b", "a"), unit("c", "b")])
}

#[test]
fn a_move_is_one_event_and_a_repeat_is_none() {
    let mut world = chain();
    let [a, b, c] = ["unit:a", "unit:b", "unit:c"].map(|key| world.node(key));
    assert_eq!(world.run(move_unit("c", "a")), [Event::NodeMoved { node: c, from: Some(b), to: Some(a) }]);
    assert_eq!(world.run(move_unit("c", "a")), []);
}

#[test]
fn a_unit_cannot_go_under_itself() {
    let mut world = chain();
    world.refuses(move_unit("a", "c"), Code::Cycle, "cannot move unit a under its own descendant c");
    world.refuses(move_unit("b", "b"), Code::Cycle, "under itself");
    assert_eq!(world.store.head(), 3);
}

#[test]
fn a_refused_batch_keeps_none_of_its_changes() {
    let mut world = chain();
    assert!(world.apply(&[set("unit:a", Field::Name, text("New")), move_unit("a", "c")]).is_err());
    assert_eq!(world.view().profile(world.node("unit:a")).unwrap().name(), "a");
}

#[test]
fn a_slash_in_a_name_is_not_a_step_of_a_path() {
    let named = |id, parent, name| unit_with(id, parent, Fields::named(name));
    let world =
        given([unit("co", ""), named("x", "co", "研发/测试"), named("y", "co", "研发"), named("z", "y", "测试")]);
    let at = |names: &[&str]| world.ids(world.view().unit_by_path(names).unwrap());
    assert_eq!((at(&["co", "研发/测试"]), at(&["co", "研发", "测试"])), ("x".into(), "z".into()));
    assert_eq!(at(&[]), "");
}

#[test]
fn a_path_is_ambiguous_only_if_all_of_it_fits_twice() {
    let twin = |id| unit_with(id, "co", Fields::named("Twin"));
    let world = given([unit("co", ""), twin("t1"), twin("t2"), unit("only", "t2")]);
    assert_eq!(world.view().unit_by_path(&["co", "Twin"]).unwrap_err().code, Code::Ambiguous);
    assert_eq!(world.ids(world.view().unit_by_path(&["co", "Twin", "only"]).unwrap()), "only");
}

#[test]
fn a_code_is_unique_in_its_organisation_and_among_roots() {
    let coded = |id: &str, parent, code| unit_with(id, parent, Fields::named(id).with(Field::Code, text(code)));
    let mut world = given([coded("a", "", "A"), coded("b", "", "B"), coded("a1", "a", "HR"), coded("b1", "b", "HR")]);
    world.refuses(coded("a2", "a1", "HR"), Code::AlreadyExists, "unit a1 already has the code HR");
    world.refuses(coded("c", "", "A"), Code::AlreadyExists, "among the roots");
    world.refuses(move_unit("b", "a"), Code::AlreadyExists, "the code HR");
    assert_eq!(world.ids(world.view().unit_by_code(Some(world.node("unit:b")), "HR")), "b1");
    assert_eq!(world.view().unit_by_code(None, "HR"), None);
}

#[test]
fn a_root_is_always_a_company() {
    let mut world = chain();
    world.refuses(set("unit:a", Field::Kind, Input::UnitKind(UnitKind::Department)), Code::Invalid, "always a COMPANY");
    assert_eq!(world.ids([world.view().company(world.node("unit:c"))]), "a");
    world.run(move_unit("b", ""));
    assert_eq!(world.ids([world.view().company(world.node("unit:c"))]), "b");
}

#[test]
fn only_a_recursive_removal_takes_what_a_unit_holds() {
    let mut world = chain();
    world.run(person("ann", "c"));
    world.refuses(Command::RemoveUnit { id: "c".into(), recursive: false }, Code::NotEmpty, "members (1)");
    world.run(Command::RemoveUnit { id: "b".into(), recursive: true });
    assert_eq!(world.view().find(NodeType::Unit, "c"), None);
    assert_eq!(world.view().memberships(world.node("person:ann")), []);
}

#[test]
fn depth_is_bounded_for_the_tree_for_nesting_and_for_reporting_lines() {
    let mut world = given([unit("0", ""), group("0"), person("0", ""), unit("x", "0"), unit("y", "x")]);
    for level in 1..=MAX_DEPTH + 1 {
        let (id, above) = (level.to_string(), (level - 1).to_string());
        world.apply(&[group(&id), person(&id, "")]).unwrap();
        for step in [unit(&id, &above), list(&above, &format!("group:{id}")), report_to(&id, &above)] {
            if level <= MAX_DEPTH { drop(world.run(step)) } else { world.refuses(step, Code::Limit, "256") }
        }
    }
    world.refuses(move_unit("x", &(MAX_DEPTH - 1).to_string()), Code::Limit, "256");
    world.run(person("top", ""));
    world.refuses(report_to("0", "top"), Code::Limit, "256");
}

#[test]
fn ids_names_and_attributes_are_bounded() {
    let mut world = chain();
    world.refuses(unit(&"x".repeat(257), "a"), Code::Limit, "256");
    world.refuses(unit("line\nbreak", "a"), Code::Invalid, "control character");
    world.refuses(set("unit:a", Field::Name, text(&"x".repeat(1025))), Code::Limit, "1024");
    world.refuses(set("unit:a", Field::Name, text("  ")), Code::Invalid, "empty");
    world.refuses(set("unit:a", Field::Name, Input::Null), Code::Invalid, "needs a name");
    world.refuses(set("unit:a", Field::Order, Input::Number(f64::NAN)), Code::Invalid, "finite");
    let big = |key: &str| set("unit:a", Field::Attribute(key.into()), Input::Json("x".repeat(40_000).into()));
    world.run(big("one"));
    world.refuses(big("two"), Code::Limit, "attributes");
}

#[test]
fn a_draft_generates_the_ids_that_the_write_will() {
    let mut world = given([unit("unit-2", "")]);
    let create = unit_with("", "", Fields::named("New"));
    let mut preview = world.draft();
    preview.decide(&create).unwrap();
    assert_eq!(preview.events(), world.run(create));
    assert_eq!(world.view().organizations(None).total(), 2);
}

#[test]
fn an_edit_form_conflicts_only_with_changes_to_what_it_names() {
    let mut world = chain();
    world.run(set("unit:b", Field::Name, text("B")));
    let rename = |key| {
        let mut draft = world.draft();
        draft.require_unchanged_since(3);
        draft.decide(&set(key, Field::Name, text("New"))).map(drop).map_err(|refusal| refusal.code)
    };
    assert_eq!((rename("unit:b"), rename("unit:c")), (Err(Code::Conflict), Ok(())));
}
