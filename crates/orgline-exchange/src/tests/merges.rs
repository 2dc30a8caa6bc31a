//! No file brings back what was merged into another.

use super::{Directory, FULL};
use crate::ExportFormat;
use orgline_core::{
    Command, NodeNo,
    NodeType::{self, Person, Unit},
};

fn merge(directory: &Directory, node_type: NodeType, from: &str, into: &str) {
    let id = |name: &str| {
        let is_named = |node: &NodeNo| directory.name(*node) == name;
        directory.view().profile(directory.all(node_type).into_iter().find(is_named).unwrap()).unwrap().id().to_owned()
    };
    let (from, into) = (id(from), id(into));
    directory.decide([if node_type == Unit {
        Command::MergeUnits { from, into }
    } else {
        Command::MergePeople { from, into }
    }]);
}

/// The directory itself, and a store that was filled from its export.
fn with_copy(directory: Directory) -> [Directory; 2] {
    let copy = Directory::of(directory.export(ExportFormat::Json, None), "");
    assert_eq!(copy.dump(), directory.dump());
    [directory, copy]
}

#[test]
fn a_merged_person_stays_merged_however_the_file_knows_them() {
    for (key, [one, twin, other]) in [
        ("id", ["1", "2", "3"]),
        ("username", ["rs", "bs", "c"]),
        ("external id", ["1", "2", "3"]),
        ("email", ["r@t.example", "b@t.example", "c@t.example"]),
        ("email", ["", "b@t.example", "c@t.example"]),
        ("location", ["", "", ""]),
    ] {
        let manager = if twin.is_empty() { "Bob" } else { twin };
        let rows = [
            format!("{twin},Bob,X/B,Two,\n"),
            format!("{one},Robert,X/A,One,\n"),
            format!("{other},Cy,X,,{manager}\n"),
        ];
        let header = format!("{key},name,unit,title,manager\n");
        let directory = Directory::of(header.clone() + &rows.concat(), "");
        merge(&directory, Person, "Bob", "Robert");
        for directory in with_copy(directory) {
            for query in ["", "full"] {
                directory.load(header.clone() + &rows.concat(), query);
                assert_eq!(
                    directory.people(),
                    ["Cy @ X ^ Robert", "Robert @ X > A (One) @ X > B (Two)"],
                    "{key} {query}"
                );
            }
            directory.load(header.clone() + &rows[0] + &rows[2], FULL);
            assert_eq!(directory.people(), ["Cy @ X ^ Robert", "Robert @ X > B (Two)"], "{key}");
            assert!(directory.disabled(Person).is_empty(), "{key}");
        }
    }
}

#[test]
fn a_merged_unit_stays_merged_and_does_not_rename_or_move_the_survivor() {
    for file in [
        "id,name,unit,title\n1,Ada,X/Y/Old,\n2,Bo,X/New,\n3,Cy,X/Y/Old/Team,\n",
        "id,name,unit id,unit,title\n1,Ada,o,X/Y/Old,\n2,Bo,n,X/New,\n3,Cy,t,X/Y/Old/Team,\n",
        r#"{"name":"X","children":[{"name":"New","members":[{"id":"2","name":"Bo"}]},{"name":"Y","children":[
            {"name":"Old","code":"O","members":[{"id":"1","name":"Ada"}],"children":[{"name":"Team","members":[{"id":"3","name":"Cy"}]}]}]}]}"#,
    ] {
        let directory = Directory::of(file, "");
        merge(&directory, Unit, "Old", "New");
        for directory in with_copy(directory) {
            for query in ["", "full"] {
                directory.twice(file, query);
                assert_eq!(directory.units(), ["X", "X > New", "X > New > Team", "X > Y"], "{file}");
                assert_eq!(directory.people(), ["Ada @ X > New", "Bo @ X > New", "Cy @ X > New > Team"], "{file}");
            }
        }
    }
}

#[test]
fn a_newcomer_who_was_merged_back_stays_merged() {
    let directory = Directory::of("username,name\njs,John Smith\nbo,Bo\n", "");
    let file = "username,name,active\njs,Jack Smyth,yes\nbo,Bo,yes\n";
    directory.load(file, "full");
    merge(&directory, Person, "Jack Smyth", "John Smith");
    for directory in with_copy(directory) {
        directory.load(file, "full");
        assert_eq!((directory.people(), directory.disabled(Person)), (vec!["Bo".into(), "John Smith".into()], vec![]));
        assert_eq!(directory.signed_in("js").unwrap(), "John Smith");
    }
}

#[test]
fn of_a_rehires_two_rows_the_active_one_counts_whichever_survived() {
    let file = "id,name,unit,active\n1,Ann,Old,no\n2,Anna,New,yes\n";
    for (from, into) in [("Ann", "Anna"), ("Anna", "Ann")] {
        let directory = Directory::of(file, "");
        merge(&directory, Person, from, into);
        directory.load(file, "full");
        assert_eq!((directory.people(), directory.disabled(Person)), (vec![format!("{into} @ New")], vec![]));
        let closed = file.replace("yes", "no");
        assert!(directory.import(&closed, "full").unwrap_err().message.contains("1 of 1 people"));
        directory.load(closed, FULL);
        assert_eq!(directory.disabled(Person), [into]);
    }
}
