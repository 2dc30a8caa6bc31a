//! Single cases of sorting, filtering and naming.

use crate::support::*;
use orgline_core::*;

/// The names, given last first, as a sort by name puts them.
fn sorted(node_type: NodeType, names: &[&str]) -> Vec<String> {
    let create = |name: &&str| match node_type {
        NodeType::Person => person_with("", "", Fields::named(*name)),
        _ => unit_with("", "", Fields::named(*name)),
    };
    let view = given(names.iter().rev().map(create)).view();
    let nodes = view.list(node_type, &Filter::default(), Some(Sort::Name)).to_vec();
    nodes.into_iter().map(|node| view.profile(node).unwrap().name().to_owned()).collect()
}

#[test]
fn names_sort_as_their_pinyin_reads_and_numbers_by_their_value() {
    let people = ["重庆", "单田芳", "Team 2", "Team 10", "解缙", "曾国藩", "张三"];
    assert_eq!(sorted(NodeType::Person, &people), people);
    let readings = people.map(|name| pinyin(name).unwrap_or_else(|| name.to_lowercase().replace(" 2", " 02")));
    assert!(readings.is_sorted(), "{readings:?}");
    // A unit has no surname, and those of one surname stand together.
    for (node_type, names) in [
        (
            NodeType::Unit,
            &["长沙分行", "重庆分行", "单证部", "第9组", "第10组", "解决方案部", "厦门分行", "重工部"][..],
        ),
        (NodeType::Person, &["李娜", "李伟", "梁安", "林安"]),
        (NodeType::Unit, &["0", "9", "010", "99999999", "100000000", "999999999", "12345678901234567890", "A", "A 1"]),
    ] {
        assert_eq!(sorted(node_type, names), names);
    }
}

#[test]
fn a_value_matches_whole_in_any_case_or_composition_and_in_any_membership() {
    let title = |unit: &str, title: &str| {
        let job_title = Some(Some(title.to_owned()));
        Command::AddMembers { unit: unit.into(), people: words("ann"), job_title, chief: None }
    };
    let world = given([
        unit("a", ""),
        unit("b", ""),
        person("ann", ""),
        title("a", "Engineer"),
        title("b", "Senior Engineer"),
        set("person:ann", Field::Location, text("Zu\u{308}rich")),
    ]);
    let count = |change: &dyn Fn(&mut Filter)| {
        world.view().list(NodeType::Person, &with(Filter::default(), change), None).total()
    };
    let titled =
        ["ENGINEER", "senior engineer", "Senior", ""].map(|it| count(&|filter| filter.job_title = Some(it.into())));
    let located = ["ZÜRICH", "Zurich"].map(|it| count(&|filter| filter.location = Some(it.into())));
    assert_eq!((titled, located), ([1, 1, 0, 0], [1, 0]));
}

#[test]
fn a_name_is_the_best_translation_for_a_locale_or_else_the_name() {
    let offered =
        [("zh-TW", "銷售部"), ("de_AT", "Verkauf"), ("DE", "Vertrieb"), ("pt-BR", "Vendas"), ("fr", " "), ("?", "-")];
    let translation = |(locale, name): (&str, &str)| Translation {
        locale: locale.into(),
        name: Some(name.into()),
        description: None,
    };
    let fields =
        Fields::named("销售部").with(Field::Translations, Input::Translations(offered.map(translation).into()));
    let world = given([unit("co", ""), unit_with("sales", "co", fields)]);
    for (tags, name) in [
        ("de de-DE de-CH de-u-co-phonebk", "Vertrieb"),
        ("de-at", "Verkauf"),
        ("pt pt-PT", "Vendas"),
        ("zh-Hant zh-HK zh_TW", "銷售部"),
        ("zh zh-CN fr en", "销售部"),
    ] {
        for tag in words(tags) {
            let path = world.view().name_path_in(world.node("unit:sales"), &Locale::parse(&tag).unwrap());
            assert_eq!(path, ["co", name], "{tag}");
        }
    }
    assert!(Locale::parse("de, en;q=0.8").unwrap_err().message.contains("not a language tag"));
}

#[test]
fn a_cursor_of_another_order_is_refused_in_short_and_long_lists() {
    for count in [2, 40] {
        let view = given((0..count).map(|n| person(&format!("p{n}"), ""))).view();
        let list = |sort| view.list(NodeType::Person, &Filter::default(), sort);
        let cursor = |sort| list(Some(sort)).page(&Paging::of(1)).unwrap().items.pop().map(|(_, cursor)| cursor);
        for (own, other) in
            [(Sort::Name, Sort::CreatedAsc), (Sort::NameDesc, Sort::Name), (Sort::UpdatedAsc, Sort::CreatedAsc)]
        {
            for paging in [Paging::of(1).after(cursor(other)), Paging::of(1).before(cursor(other))] {
                assert_eq!(list(Some(own)).page(&paging).unwrap_err().code, Code::Invalid, "{own:?}");
            }
        }
    }
}

#[test]
fn a_long_list_is_quick_once_its_indexes_are_built_and_stays_so_after_a_write() {
    let mut world = given([unit("co", "")]);
    world.apply(&Vec::from_iter((0..1_100).map(|n| person(&format!("p{n}"), "co")))).unwrap();
    let co = world.node("unit:co");
    let list = |world: &World| world.view().members(co, true, false).sorted(Some(Sort::Name));
    assert!(!list(&world).is_quick(&Paging::of(10)));
    list(&world).page(&Paging::of(10)).unwrap();
    world.apply(&[unit("new", "co"), person("a", "new")]).unwrap();
    assert!(list(&world).is_quick(&Paging::of(10)));
    assert_eq!(list(&world).page(&Paging::of(1)).unwrap().items[0].0, world.person("a"));
}
