//! A reading that is kept for next month.

use super::*;
use orgline_core::NodeType::Person;
use serde_json::json;

fn saved(file: impl AsRef<[u8]>, query: &str) -> String {
    format!("mapping={}", Directory::new().load(file, query).saved_mapping.unwrap())
}

#[test]
fn it_stands_for_every_flag_that_says_how_to_read() {
    let file = "Nr,姓,名,Wo,Chef,Zustand,Lohn,Schuh,Mail\n1,林,小雨,A~B,Board,da,9,38,x\n2,周,大海,A~C,1,weg,8,,\n";
    let flags = "map=id=Nr&map=unit=Wo&map=status=Zustand&map=drop=Lohn&map=attributes.shoe=Schuh&map=email=\
        &empty=Chef=Board&active=da&inactive=weg&separator=~&company=Acme";
    let (by_flags, mapping) = (Directory::of(file, flags), saved(file, flags));
    assert_eq!(by_flags.staff(), ["1: 林小雨 @ Acme > A > B", "2: 周大海 @ Acme > A > C ^ 林小雨 (disabled)"]);
    assert_eq!(Directory::of(file, &mapping).dump(), by_flags.dump());
    assert_eq!(saved(file, &mapping), mapping);
}

#[test]
fn what_the_values_showed_holds_when_they_no_longer_show_it() {
    let first = "Marke,Name,Title,Team,Xyz\nk7,Ada,,Sales - East,\nk9,Bo,,Sales - West,k7\n";
    let (directory, mapping) = (Directory::of(first, ""), saved(first, ""));
    directory.load("Xyz,Team,Title,Name,Marke,Shoes\nk9,Legal - North,,Cy,k3,38\n", &mapping);
    assert_eq!(directory.staff()[0], "k3: Cy @ Legal > North ^ Bo");
    assert_eq!(directory.attributes(Person, "k3"), json!({ "Shoes": "38" }));
}

#[test]
fn it_hides_no_leaver_and_no_private_column() {
    let mapping = saved("id,name,email,Status,Salary\n1,Ada,,Full-time,9\n", "");
    let directory = Directory::new();
    assert_warns(&directory.load("id,name,email,Status,Salary\n1,Ada,,Terminated,9\n", &mapping), "PRIVATE_DATA", &[]);
    assert_eq!(directory.disabled(Person), ["Ada"]);
    assert!(!saved("id,name,email\n1,Ada,\n", "full&skipProblems").contains("true"));
}

#[test]
fn a_flag_overrules_it_and_a_lost_column_refuses_it() {
    let file = "id,name,team,Site,Shoes\n1,Ada,Tools,Leeds,38\n";
    let mapping = saved(file, "company=Acme");
    assert_eq!(
        Directory::of(file, &format!("{mapping}&map=unit=Site&company=Other")).people(),
        ["Ada @ Other > Leeds"]
    );
    assert_eq!(Directory::of("id,name,team,Site\n1,Ada,Tools,\n", &mapping).people(), ["Ada @ Acme > Tools"]);
    assert_refused("id,name,Site\n1,Ada,\n", &mapping, &["\"team\"", "lacks"]);
    assert_refused(file, r#"mapping={"peple":{}}"#, &["mapping", "peple"]);
}

#[test]
fn its_encoding_gives_way_to_utf_8() {
    let file = "name,unit\nŁukasz,Sprzedaż\n";
    let bytes = encoding_rs::WINDOWS_1250.encode(file).0;
    let mapping = saved(&bytes, "encoding=windows-1250");
    for file in [&bytes, file.as_bytes()] {
        assert_eq!(Directory::of(file, &mapping).people(), ["Łukasz @ Sprzedaż"]);
    }
}
