use super::*;
use orgline_core::NodeType::Unit;
use serde_json::json;

#[test]
fn a_parent_may_be_given_in_any_way_and_after_its_children() {
    let file = "id,name,parent,code,dn\n\
        5,By path,Acme/Sales,,\n4,By name,sales,,\n3,By code,S,,\n6,By DN,\"OU=Sales, O=Acme\",,\n\
        7,By part of a path,Sales > By name,,\n02,Sales,1,S,\"ou=Sales,o=Acme\"\n8,By id,02,,\n1,Acme,,,\n";
    let below = ["By DN", "By code", "By id", "By name", "By name > By part of a path", "By path"];
    let expected =
        ["Acme".into(), "Acme > Sales".into()].into_iter().chain(below.map(|n| format!("Acme > Sales > {n}")));
    assert_eq!(Directory::of(file, "").units(), expected.collect::<Vec<_>>());
}

#[test]
fn paths_create_the_units_on_the_way() {
    let directory = Directory::of("path,code\nAcme/R&D/Test,T\nAcme > UX/UI,U\nAcme\\Legal,L\n/Acme/A\\/B/,AB\n", "");
    let expected = ["Acme", "Acme > A/B", "Acme > Legal", "Acme > R&D", "Acme > R&D > Test", "Acme > UX/UI"];
    assert_eq!(directory.units(), expected);
}

#[test]
fn a_column_for_each_level_is_a_path() {
    let directory = Directory::of("一级部门,二级部门\n研发,测试\n研发,\n销售,华东\n", "");
    assert_eq!(directory.units(), ["研发", "研发 > 测试", "销售", "销售 > 华东"]);
}

#[test]
fn a_move_into_its_own_subtree_is_a_loop() {
    for (chart, bad_move) in [
        ("id,name,parent\na,A,\nb,B,a\nc,C,b\n", "id,parent\na,c\n"),
        ("name,parent\nA,\nB,A\nC,B\n", "name,parent\nA,C\n"),
    ] {
        let directory = Directory::of(chart, "");
        assert_eq!(directory.problems(bad_move, ""), ["row 2, column parent: CYCLE"]);
        assert_eq!(directory.0.head(), 1);
    }
}

#[test]
fn moves_that_are_a_loop_only_on_the_way_go_through() {
    let directory = Directory::of("id,name,parent\nr,R,\na,A,r\nb,B,a\nc,C,b\n", "");
    let report = directory.load("id,parent\na,c\nb,r\n", "");
    assert_eq!(directory.units(), ["R", "R > B", "R > B > C", "R > B > C > A"]);
    assert_eq!(report.units.updated, 2);
}

#[test]
fn every_problem_is_reported_and_only_its_link_or_row_is_left_out() {
    let file = "id,name,parent\n1,Acme,\n2,Lost,99\n3,Ping,4\n4,Pong,3\n5,Twin,1\n6,Twin,2\n7,Which,Twin\n\n\
        5,Renamed,1\n6,Twin,1\n8,,1\n9,Fine,3\n";
    let directory = Directory::new();
    let expected = [
        "row 3, column parent: NOT_FOUND",
        "row 5, column parent: CYCLE",
        "row 8, column parent: AMBIGUOUS",
        "row 10: CONFLICT",
        "row 11, column parent: CONFLICT",
        "row 12: INVALID",
    ];
    assert_eq!(directory.problems(file, ""), expected);
    let kept = ["Acme", "Acme > Twin", "Lost", "Lost > Twin", "Pong", "Pong > Ping", "Pong > Ping > Fine", "Which"];
    assert_eq!(directory.units(), kept);
}

#[test]
fn a_marker_for_no_parent_is_none_unless_a_unit_has_that_id() {
    let file = "id,name,pid\n1,Acme,0\n2,Sales,1\n";
    for query in ["", "empty=0"] {
        assert_eq!(Directory::of(file, query).units(), ["Acme", "Acme > Sales"]);
    }
    let directory = Directory::of("id,name,pid\n0,Holding,\n", "");
    directory.load(file, "");
    assert_eq!(directory.units(), ["Holding", "Holding > Acme", "Holding > Acme > Sales"]);
}

#[test]
fn under_holds_the_top_of_the_file_and_narrows_names() {
    let directory = Directory::of("id,name,parent\nn,North,\ns,South,\nns,Sales,n\nss,Sales,s\n", "");
    directory.load("name,parent\nLegal,\nKey accounts,Sales\nRetail,South/Sales\n", "under=s");
    let south = ["South", "South > Legal", "South > Sales", "South > Sales > Key accounts", "South > Sales > Retail"];
    assert_eq!(directory.units()[2..], south);
    assert_refused("name,parent\nA,\n", "under=nowhere", &["nowhere"]);
}

#[test]
fn what_a_file_does_not_mention_stays() {
    let directory = Directory::of("id,name,parent,description,Floor\n1,Acme,,,\n2,Sales,1,Sells,3\n3,Legal,1,,\n", "");
    let report = directory.load("id,name,parent,description\n2,Selling,,\n1,Acme,,\n", "");
    assert_eq!((report.units.created, report.units.updated, report.units.unchanged), (0, 1, 1));
    assert_eq!(directory.units(), ["Acme", "Acme > Legal", "Acme > Selling"]);
    assert_eq!(directory.field(Unit, "2", Field::Description), "Sells");
    assert_eq!(directory.attributes(Unit, "2"), json!({ "Floor": "3" }));
}

#[test]
fn codes_that_grow_with_depth_show_which_column_is_the_parent() {
    let districts = "code,name,cityCode,provinceCode\n330102,上城区,3301,33\n330203,海曙区,3302,33\n";
    let unknown = ["row 2, column cityCode: NOT_FOUND", "row 3, column cityCode: NOT_FOUND"];
    assert_eq!(Directory::new().problems(districts, ""), unknown);
    let tree = r#"[{"code":"33","name":"浙江省","children":[
        {"code":"3301","name":"杭州市","children":[{"code":"330102","name":"上城区"}]},
        {"code":"3302","name":"宁波市","children":[{"code":"330203","name":"海曙区"}]}]}]"#;
    for query in ["", "map=id=code&map=parent=cityCode"] {
        assert_eq!(Directory::of(tree, "").load(districts, query).units.created, 0);
    }
}

#[test]
fn a_made_up_id_never_meets_one_that_the_file_gives_later() {
    let directory = Directory::of("id,name,parent\n,Fresh,\nunit-1,Exported,\n", "");
    assert_eq!(directory.units(), ["Exported", "Fresh"]);
}
