use crate::{lists::assert_pages, support::*};
use orgline_core::*;

fn ordered(id: &str, unit: &str) -> Command {
    person_with(id, unit, Fields::named(id).with(Field::Order, Input::Number(1.0)))
}

#[test]
fn equal_orders_page_with_no_repeat_or_gap_under_writes() {
    for deep in [false, true] {
        let mut world = given([unit("co", "")]);
        world.apply(&(0..1000).map(|n| ordered(&format!("p{n}"), "co")).collect::<Vec<_>>()).unwrap();
        let (co, mut seen, mut paging) = (world.node("unit:co"), Vec::new(), Paging::of(37));
        let original = world.view().members(co, deep, false).to_vec();
        loop {
            let page = world.view().members(co, deep, false).page(&paging).unwrap();
            seen.extend(page.items.iter().map(|(person, _)| *person));
            let Some((last, cursor)) = page.items.last().filter(|_| page.has_next) else { break };
            paging.after = Some(cursor.clone());
            // The cursor's own item goes, and another arrives at the front.
            let early = Fields::named("Early").with(Field::Order, Input::Number(-1.0));
            world.apply(&[Command::RemovePerson { id: world.ids([*last]) }, person_with("", "co", early)]).unwrap();
        }
        assert_eq!((seen.len(), seen), (1000, original));
    }
}

#[test]
fn descendants_resume_after_the_cursors_unit_has_moved() {
    let mut world = given([unit("co", ""), unit("a", "co"), unit("a1", "a"), unit("b", "co"), unit("other", "")]);
    let co = world.node("unit:co");
    let first = world.view().descendants(co, false).page(&Paging::of(1)).unwrap();
    world.run(move_unit("a", "other"));
    let rest = world.view().descendants(co, false).page(&Paging::of(9).after(Some(first.items[0].1.clone())));
    assert_eq!(world.ids(rest.unwrap().items.into_iter().map(|(unit, _)| unit)), "b");
}

#[test]
fn descendants_resume_backward_after_the_cursors_unit_has_moved() {
    let units = [("co", ""), ("a", "co"), ("b", "co"), ("b1", "b"), ("b2", "b"), ("b2x", "b2"), ("other", "")];
    let mut world = given(units.map(|(id, parent)| unit(id, parent)));
    let co = world.node("unit:co");
    let last = world.view().descendants(co, false).page(&Paging::last(1)).unwrap();
    world.run(move_unit("b2", "other"));
    let rest = world.view().descendants(co, false).page(&Paging::last(9).before(Some(last.items[0].1.clone())));
    assert_eq!(world.ids(rest.unwrap().items.into_iter().map(|(unit, _)| unit)), "a b b1");
}

#[test]
fn long_sets_and_subtrees_page_both_ways_in_a_draft_as_when_stored() {
    let (mut world, mut rng) = (given([unit("0", "")]), fastrand::Rng::with_seed(2));
    let parent = |n: usize| if n.is_multiple_of(2) { 0 } else { n / 3 }.to_string();
    world.apply(&Vec::from_iter((1..700).map(|n| unit(&n.to_string(), &parent(n))))).unwrap();
    let top = world.node("unit:0");
    for round in 0..12 {
        let mut draft = world.draft();
        for _ in 0..60 {
            let (field, input) = match rng.bool() {
                true => (Field::Order, Input::Number(rng.u8(..9).into())),
                false => (Field::Disabled, Input::Flag(rng.bool())),
            };
            draft.decide(&set(&format!("unit:{}", rng.usize(1..700)), field, input)).unwrap();
        }
        let drafted = draft.view().clone();
        world.commit(draft);
        for list in [View::children, View::descendants] {
            let expected = list(&world.view(), top, false).to_vec();
            for view in [&drafted, &world.view()] {
                assert_pages(&list(view, top, false), &expected, &mut rng, &format!("round {round}, {view:?}"));
                let last = list(view, top, false).page(&Paging::last(999)).unwrap();
                assert!(last.items.iter().map(|(unit, _)| unit).eq(&expected));
            }
        }
    }
}

#[test]
fn a_foreign_cursor_and_a_huge_page_are_refused() {
    let world = given([unit("co", "")]);
    let (view, co) = (world.view(), world.node("unit:co"));
    for listing in [view.children(co, false), view.descendants(co, false), view.members(co, true, false)] {
        let foreign = Paging::of(1).after(Some(Cursor::from_bytes(b"junk")));
        assert_eq!(listing.page(&foreign).unwrap_err().code, Code::Invalid);
        assert_eq!(listing.page(&Paging::of(MAX_PAGE + 1)).unwrap_err().code, Code::Limit);
    }
}

#[test]
fn sorts_go_by_reading_creation_and_update() {
    let named = |id, name| person_with(id, "", Fields::named(name));
    let mut world = given([named("z", "张三"), named("e", "Émile"), named("l", "李四"), named("a", "adam")]);
    world.run(set("person:e", Field::Email, text("e@example.com")));
    let sorted = |sort| world.ids(world.view().list(NodeType::Person, &Filter::default(), Some(sort)).to_vec());
    let sorts = [Sort::Name, Sort::CreatedDesc, Sort::UpdatedAsc, Sort::UpdatedDesc];
    assert_eq!(sorts.map(sorted), ["a e l z", "a l e z", "z l a e", "e a l z"]);
    let recent = with(Filter::default(), |it| it.updated_since = Some(40));
    assert_eq!(world.ids(world.view().list(NodeType::Person, &recent, None).to_vec()), "e a");
}

#[test]
fn a_question_is_quick_only_while_what_it_reads_is_small() {
    let by_group = || vec![rule("", "unit:0", ReviewerSource::Group("g".into()))];
    let mut world = given([unit("0", ""), group("g"), table(by_group())]);
    let quick = |world: &World| {
        let (view, page) = (world.view(), Paging::of(10));
        [
            view.organizations(None).is_quick(&page),
            view.organizations(Some(Sort::Name)).is_quick(&page),
            view.members(world.node("unit:0"), true, false).is_quick(&page),
            view.is_quick_review(Rules::Table("t")),
        ]
    };
    assert_eq!(quick(&world), [true; 4]);
    let crowd = (1..=1001).map(|n| n.to_string());
    let arrivals = crowd.flat_map(|id| [unit(&id, ""), person(&id, "0"), list("g", &format!("person:{id}"))]);
    world.apply(&arrivals.collect::<Vec<_>>()).unwrap();
    assert_eq!(quick(&world), [true, false, false, false]);
    assert!(!world.view().organizations(None).is_quick(&Paging::of(10).skipping(5000)));
    assert!(!world.view().is_quick_review(Rules::Given(&by_group())));
}
