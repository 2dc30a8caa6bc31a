use crate::support::*;
use orgline_core::*;

fn company() -> World {
    let named = |id, unit, name| person_with(id, unit, Fields::named(name));
    given([
        unit("co", ""),
        unit_with("u1", "co", Fields::named("移动开发部")),
        unit_with("u2", "co", Fields::named("重庆银行")),
        named("p1", "u1", "张三"),
        named("p2", "u2", "José García"),
        named("p3", "u2", "曾毅"),
        named("p4", "u2", "吕布"),
        set("person:p2", Field::Mobile, text("+34 600-123-456")),
        set("person:p4", Field::Email, text("Warrior@Example.com")),
    ])
}

fn found(world: &World, text: &str) -> String {
    world.ids(world.view().search(&Search::of(text)).to_vec())
}

#[test]
fn finds_by_parts_readings_and_contacts() {
    let world = company();
    for (texts, expected) in [
        (&["开发", "yidong", "ydkfb"][..], "u1"),
        (&["chongqing", "yinhang"], "u2"),
        (&["三", "zhangsan", "zs", "Zhang San", "ＺＨＡＮＧ"], "p1"),
        (&["jose", "GARCIA", "garcía josé", "600123", "600 123 456"], "p2"),
        (&["zeng", "zengyi"], "p3"),
        (&["lvbu", "lubu", "warrior@"], "p4"),
        (&["", "  ", "\0", "nobody"], ""),
    ] {
        texts.iter().for_each(|text| assert_eq!(found(&world, text), expected, "{text:?}"));
    }
    assert_eq!([pinyin("曾毅"), initials("曾毅"), pinyin("Ann")], [Some("zengyi".into()), Some("zy".into()), None]);
}

#[test]
fn the_best_match_comes_first() {
    let names = [("4", "Joanna"), ("3", "Mary Ann"), ("2", "Annabel"), ("1", "Ann")];
    let world = given(names.map(|(id, name)| person_with(id, "", Fields::named(name))));
    assert_eq!(found(&world, "ann"), "1 2 3 4");
}

#[test]
fn few_matches_and_many_are_ranked_and_paged_alike() {
    let names = ["Joanna", "Mary Ann", "Annabel", "Ann"];
    for copies in [3, 50] {
        let hire = |n: usize| person_with(&n.to_string(), "", Fields::named(names[n % 4]));
        let (view, mut paging, mut seen) = (given((0..4 * copies).map(hire)).view(), Paging::of(5), Vec::new());
        while let page @ [.., (_, cursor)] = &view.search(&Search::of("ann")).page(&paging).unwrap().items[..] {
            seen.extend(page.iter().map(|(node, _)| view.profile(*node).unwrap().id().parse::<usize>().unwrap()));
            paging.after = Some(cursor.clone());
        }
        assert_eq!(seen, Vec::from_iter((0..4).rev().flat_map(|name| (0..copies).map(move |copy| 4 * copy + name))));
    }
}

#[test]
fn a_write_is_found_at_once_and_pages_hold_each_match_once() {
    let mut world = company();
    for n in 0..2500 {
        world.run(person_with(&format!("n{n}"), "", Fields::named(format!("Newcomer {n}x"))));
        assert_eq!(found(&world, &format!("newcomer {n}x")).split(' ').next(), Some(&*format!("n{n}")));
    }
    let listing = world.view().search(&Search::of("newcomer"));
    let (mut seen, mut paging) = (Vec::new(), Paging::of(700));
    while let page @ [.., (_, cursor)] = &listing.page(&paging).unwrap().items[..] {
        seen.extend(page.iter().map(|(node, _)| *node));
        paging.after = Some(cursor.clone());
    }
    assert_eq!((listing.total(), seen), (2500, listing.to_vec()));
}

#[test]
fn the_past_and_a_draft_are_searched_as_they_are() {
    let mut world = company();
    let before = world.view();
    world.run(set("person:p1", Field::Name, text("李四")));
    let mut draft = world.draft();
    draft.decide(&set("person:p1", Field::Name, text("王五"))).unwrap();
    for (at, view) in [before, world.view(), draft.view().clone()].iter().enumerate() {
        let hits = ["张", "李", "王"].map(|text| view.search(&Search::of(text)).total());
        assert_eq!(hits, std::array::from_fn(|n| usize::from(n == at)));
    }
}

#[test]
fn scope_type_and_disabled_narrow_a_search() {
    let mut world = company();
    world.run(disable("person:p3"));
    let within = |search: Search| world.ids(world.view().search(&search).to_vec());
    let under = with(Search::of("p"), |it| it.under = Some(world.node("unit:u2")));
    assert_eq!(within(under.clone()), "p2 p4");
    // Of equal matches, the one whose terms have stood longest comes first.
    assert_eq!(within(with(under, |it| it.include_disabled = true)), "p3 p2 p4");
    assert_eq!(within(with(Search::of("1"), |it| it.types = vec![NodeType::Unit])), "u1");
}

#[test]
fn also_matches_titles_locations_tags_and_for_further_words_the_path() {
    use SearchField::{JobTitle, Location, Path, Tags};
    let hire = |id: &str, name, unit: &str, title: &str| Command::CreatePerson {
        id: Some(id.into()),
        unit: Some(unit.into()),
        job_title: Some(title.into()),
        fields: Fields::named(name),
    };
    let world = given([
        unit_with("1", "", Fields::named("Sales")),
        unit_with("2", "1", Fields::named("North")),
        unit_with("3", "", Fields::named("Labs")),
        hire("a", "Anna Berg", "2", "Senior Engineer"),
        hire("b", "Anna Dahl", "3", "工程师"),
        hire("c", "Oslo Engineer", "3", "Clerk"),
        set("person:a", Field::Location, text("Oslo")),
        set("person:b", Field::Tags, Input::Tags(words("first-aid Remote"))),
    ]);
    for (text, also, expected) in [
        ("engineer", &[][..], "c"),
        ("engineer", &[JobTitle], "c a"),
        ("gongcheng", &[JobTitle], "b"),
        ("engineer oslo", &[JobTitle], "c"),
        ("engineer oslo", &[Location, JobTitle], "c a"),
        ("anna REMOTE", &[Tags], "b"),
        ("anna sales", &[JobTitle, Location, Tags], ""),
        ("anna sales", &[Path], "a"),
        ("sales", &[Path], "1"),
        ("north sales", &[Path], "2"),
        ("Sales/North", &[Path], "2"),
        ("sales > north", &[Path], "2"),
        ("sales/north", &[JobTitle], ""),
        ("senior north sales", &[Path, JobTitle], "a"),
    ] {
        let listing = world.view().search(&with(Search::of(text), |search| search.also = also.to_vec()));
        assert_eq!(world.ids(listing.to_vec()), expected, "{text} with {also:?}");
        crate::lists::assert_pages(&listing, &listing.to_vec(), &mut fastrand::Rng::with_seed(1), text);
    }
}

#[test]
fn a_filter_finds_what_a_search_does() {
    let world = company();
    for text in ["开发", "Zhang San", "garcía josé", "600 123", "lubu", "p", "'", ",", "o'", "+", "a e", "nobody"] {
        let filter = with(Filter::default(), |filter| filter.text = Some(text.into()));
        let mut listed = NodeType::ALL.map(|node_type| world.view().list(node_type, &filter, None).to_vec()).concat();
        listed.sort();
        assert_eq!(listed, with(world.view().search(&Search::of(text)).to_vec(), |found| found.sort()), "{text}");
    }
}
