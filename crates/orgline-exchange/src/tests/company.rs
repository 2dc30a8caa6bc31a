//! One company over departments that have no common top.

use super::*;
use orgline_core::NodeType::Unit;

const STAFF: &str = "id,name,department\n1,Ada,Research\n2,Bo,Sales/East\n3,Cy,Sales/West\n";
const TREE: [&str; 5] = ["Acme", "Acme > Research", "Acme > Sales", "Acme > Sales > East", "Acme > Sales > West"];

#[test]
fn it_is_made_once_and_found_by_name_or_id_after_that() {
    let directory = Directory::new();
    assert_eq!(directory.load(STAFF, "company=Acme").loose_roots, 0);
    for company in ["company=ACME", "company=unit-1"] {
        assert_eq!(directory.load(STAFF, company).total().unchanged, 8);
    }
    assert_eq!(directory.units(), TREE);
    assert_refused(STAFF, "company=Acme&under=sales", &["one of them"]);
}

#[test]
fn it_takes_in_the_roots_that_the_same_file_made_and_no_others() {
    let directory = Directory::of("id,name,parent\nother,Other,\n", "");
    assert_eq!(directory.load(STAFF, "").loose_roots, 2);
    assert_eq!(directory.load(STAFF, "company=Acme").units.created, 1);
    assert_eq!(directory.units(), [&TREE[..], &["Other"]].concat());
    assert_eq!(directory.field(Unit, "unit-2", Field::Kind), "DEPARTMENT");
}

#[test]
fn a_file_that_has_it_as_its_own_top_does_not_put_it_inside_itself() {
    for file in [
        "id,name,parent\n1,Acme,0\n2,Sales,1\n",
        "name,parent\nAcme,\nSales,\n",
        "name,unit\nAda,Acme/Sales\nBo,Acme\n",
    ] {
        assert_eq!(Directory::of(file, "company=Acme").units(), ["Acme", "Acme > Sales"], "{file}");
    }
    assert_eq!(Directory::of("id,name,parent\n1,Acme,\n", "company=Acme").field(Unit, "1", Field::Name), "Acme");
}

#[test]
fn a_new_department_beside_the_one_company_is_pointed_out() {
    let directory = Directory::of(STAFF, "company=Acme");
    assert_notes(&directory.load(format!("{STAFF}4,Di,Legal\n"), ""), "--company Acme");
    assert_eq!(Directory::new().load("name,unit\nAda,Acme/Sales\n", "").loose_roots, 0);
}
