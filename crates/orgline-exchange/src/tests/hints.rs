//! Every flag that a message can advise is pasted as a shell would read it, and must lead to the right reading.

use super::*;
use crate::hint::GIVEN;
use orgline_core::NodeType::{Person, Unit};
use std::{collections::BTreeSet, path::Path};

/// The option that a hint stands for.
fn pasted(hint: &str) -> (String, String) {
    let (name, quoted) = hint[2..].split_once([' ', '=']).unwrap_or((&hint[2..], "true"));
    let (mut value, mut open, mut letters) = (String::new(), None, quoted.chars());
    while let Some(letter) = letters.next() {
        match (open, letter) {
            (None, '"' | '\'') => open = Some(letter),
            (None, '\\') => value.extend(letters.next()),
            (Some(quote), _) if quote == letter => open = None,
            (None, ' ' | '$' | '`' | ';' | '#' | '(') | (Some('"'), '$' | '`') => panic!("a shell would act on {hint}"),
            _ => value.push(letter),
        }
    }
    (name.into(), value)
}

#[derive(Default)]
struct Follower {
    /// The file and line of each place whose hint was followed.
    places: BTreeSet<(String, u32)>,
    /// For the next case: the files that the directory already has, the first flags, and what a placeholder stands for.
    before: Vec<(&'static str, &'static str)>,
    flags: String,
    /// The unit that its writer is kept within.
    within: Option<&'static str>,
    filled: Option<(&'static str, &'static str)>,
}

impl Follower {
    fn after(&mut self, file: &'static str, query: &'static str) -> &mut Follower {
        self.before.push((file, query));
        self
    }

    fn with(&mut self, flags: &str) -> &mut Follower {
        self.flags = flags.into();
        self
    }

    fn filling(&mut self, placeholder: &'static str, value: &'static str) -> &mut Follower {
        self.filled = Some((placeholder, value));
        self
    }

    /// Imports the file, finds the hint in what is printed, and imports it with that in place of a flag of its name.
    #[track_caller]
    fn directory(&mut self, file: impl AsRef<[u8]>, hint: &str) -> Directory {
        let before = std::mem::take(&mut self.before);
        let [mut tried, mut directory] = [(); 2].map(|()| Directory::new());
        for (file, query) in before {
            [&tried, &directory].iter().for_each(|it| _ = it.import(file, query).unwrap());
        }
        let within = self.within.take().map(|unit| [unit.to_owned()].into());
        (tried.1.within, directory.1.within) = (within.clone(), within);
        let first = options(&std::mem::take(&mut self.flags));
        GIVEN.take();
        let (report, refusal) = tried.try_import(&file, &first);
        let warnings = report.warnings.into_iter().map(|warning| warning.message);
        let printed: Vec<String> =
            report.notes.into_iter().chain(warnings).chain(refusal.map(|it| it.message)).collect();
        assert!(printed.iter().any(|line| line.contains(hint)), "no {hint} in {printed:#?}");
        let places: Vec<_> = GIVEN.take().into_iter().filter(|(given, _)| given == hint).collect();
        assert!(!places.is_empty(), "{hint} is only a part of a hint");
        self.places.extend(places.iter().map(|(_, place)| (place.file().replace('\\', "/"), place.line())));

        let (name, value) = pasted(hint);
        let value =
            self.filled.take().map_or(value.clone(), |(placeholder, filled)| value.replace(placeholder, filled));
        let pairs = first.to_pairs().into_iter().chain([(name, value)]);
        let (_, refusal) = directory.try_import(&file, &on_a_fixed_day(ImportOptions::from_pairs(pairs).unwrap()));
        assert_eq!(refusal, None, "after {hint}");
        directory
    }

    #[track_caller]
    fn staff(&mut self, file: impl AsRef<[u8]>, hint: &str, staff: &[&str]) {
        assert_eq!(self.directory(file, hint).staff(), staff, "after {hint}");
    }

    #[track_caller]
    fn units(&mut self, file: &str, hint: &str, units: &[&str]) {
        assert_eq!(self.directory(file, hint).units(), units, "after {hint}");
    }
}

fn of_a_file_that_is_refused_whole(follow: &mut Follower) {
    follow.units("id,name\n1,A\n", "--as units", &["A"]);
    follow.staff("id,name\n1,A\n", "--as people", &["1: A"]);
    follow.with("as=people&map=parent=Above").units("name,Above\nA,\nB,A\n", "--as units", &["A", "A > B"]);
    follow.staff("name,team,Team\nAda,A,B\n", "--map unit=2", &["Ada @ A"]);
    follow.with("as=people").filling("COLUMN", "wer").staff("wer,wo\nAda,B\n", "--map name=COLUMN", &["Ada"]);
    follow.staff("Wer,Title,Manager\nAda,,\n", "--map name=Wer", &["Ada"]);
    let months = workbooks::workbook(&[("May 2026", "name,unit\nAda,A"), ("June", "name,unit\nBo,A")]);
    follow.staff(months, "--sheet \"May 2026\"", &["Ada @ A"]);
    let saved = r#"mapping={"people":{"name":"name","unit":"team"}}"#;
    follow.with(saved).filling("COLUMN", "Crew").staff("name,Crew\nAda,A\n", "--map unit=COLUMN", &["Ada @ A"]);
    follow.with(saved).staff("name\nAda\n", "--map unit=", &["Ada"]);
}

fn of_encodings(follow: &mut Follower) {
    let polish = encoding_rs::WINDOWS_1250.encode("name,unit\nŁukasz Wiśniewski,Sprzedaż\nMałgorzata,Księgowość\n").0;
    follow.staff(&polish, "--encoding windows-1250", &["Małgorzata @ Księgowość", "Łukasz Wiśniewski @ Sprzedaż"]);
    assert_eq!(follow.directory(&polish, "--encoding windows-1252").people()[0], "Ma³gorzata @ Ksiêgowoœæ");
    follow.with("encoding=utf-8").filling("NAME", "latin1").staff(
        b"name,unit\nZo\xeb,A\n",
        "--encoding NAME",
        &["Zoë @ A"],
    );
    let wide: Vec<u8> = "name,unit\nAda,A\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    follow.with("encoding=utf-8").staff(wide, "--encoding utf-16", &["Ada @ A"]);
}

fn of_problems(follow: &mut Follower) {
    let other_numbers = "EmpID,Name,ManagerName,ManagerID\n1,\"Byron, Ada\",,\n2,Bo,Ada Byron,22\n";
    follow.staff(other_numbers, "--map superior=ManagerName", &["1: Byron, Ada", "2: Bo ^ Byron, Ada"]);
    let top = "id,name,manager,unit\n1,Ada,The $(Board),The $(Board)\n2,Bo,1,\n";
    follow.staff(top, "--empty manager='The $(Board)'", &["1: Ada @ The $(Board)", "2: Bo ^ Ada"]);
    follow.staff("id,name,manager\n1,Ada,\n2,Bo,22\n", "--map superior=", &["1: Ada", "2: Bo"]);
    follow.staff("Employee ID,name,Department ID\n1,Ada,90\n", "--map unit-id=", &["1: Ada"]);
    follow.staff("name,DeptID,Department\nAda,6,A\nBo,6,B\n", "--map unit-id=", &["Ada @ A", "Bo @ B"]);
    follow.staff("id,name,team\n1,Ada,#N/A\n", "--empty team=\"#N/A\"", &["1: Ada"]);
    follow.staff("Employee ID,Wer\n1,Ada Byron\n", "--map name=Wer", &["1: Ada Byron"]);
    follow.units("Department,Email\nSales,s@x.example\n", "--as units", &["Sales"]);
    follow.staff("Tag no,name,team,Shoes\n7,Jo,A,38\n8,Jo,B,40\n", "--map id=\"Tag no\"", &["7: Jo @ A", "8: Jo @ B"]);
    follow.staff("id,name,manager\n1,Ada,\n2,Bo,1\n3,Cy,9\n", "--skip-problems", &["1: Ada", "2: Bo ^ Ada", "3: Cy"]);
    let (held, passed_on) = ("Employee ID,name,Login\n1,Ada,a\n3,Cy,c\n", "Employee ID,name,Login\n2,Bo,a\n3,Cy,c\n");
    follow.after(held, "").staff(passed_on, "--full", &["1: Ada (disabled)", "2: Bo", "3: Cy"]);
    follow.after(held, "").staff(passed_on, "--map login=", &["1: Ada", "2: Bo", "3: Cy"]);
}

fn of_statuses(follow: &mut Follower) {
    let unknown = "id,name,email,Status\n1,Ada,,Active\n2,Bo,,It's over\n";
    follow.staff(unknown, "--inactive \"It's over\"", &["1: Ada", "2: Bo (disabled)"]);
    follow.staff(unknown, "--active \"It's over\"", &["1: Ada", "2: Bo"]);
    let known = "id,name,email,Status\n1,Ada,,Suspended\n";
    follow.staff(known, "--active Suspended", &["1: Ada"]);
    follow.staff(known, "--map attribute=Status", &["1: Ada"]);
    follow.staff("id,name,email,Active\n1,Ada,,Yes\n2,Bo,,\n", "--inactive blank", &["1: Ada", "2: Bo (disabled)"]);
    follow.staff("id,name,Exit date\n1,Ada,2020-01-01\n", "--map attribute=\"Exit date\"", &["1: Ada"]);
    let open_ended = "id,name,Exit date\n1,Ada,2020-01-01\n2,Bo,tbd\n";
    follow.staff(open_ended, "--empty \"Exit date\"=tbd", &["1: Ada (disabled)", "2: Bo"]);
}

fn that_overrule_a_judgement(follow: &mut Follower) {
    follow.staff("id,name,team\n1,Ada,None\n", "--empty team=", &["1: Ada @ None"]);
    follow.after("id,name,team\n0,Ada,\n", "").staff(
        "id,name,manager\n1,Bo,0\n",
        "--empty manager=",
        &["0: Ada", "1: Bo ^ Ada"],
    );
    follow.staff("name,email,Above\nAda,,\nBo,,Ada\n", "--map superior=", &["Ada", "Bo"]);
    follow.units(
        "id,name,parent\n1,John Lewis,\n2,Peter Jones,1\n",
        "--as units",
        &["John Lewis", "John Lewis > Peter Jones"],
    );
    follow.staff("name,team\nAgent (007),A\n", "--keep-brackets", &["Agent (007) @ A"]);
    follow.staff("id,name,team\n1,Ada (Retired),A\n", "--keep-brackets", &["1: Ada (Retired) @ A"]);
    follow.staff("name,team\nAda,Sales (Ada)\n", "--keep-brackets", &["Ada @ Sales (Ada)"]);
    follow.units("name,team\nAda,IT/IS\n", "--separator /", &["IT", "IT > IS"]);
    follow.units("name,team\nAda,Shipping/Receiving\n", "--separator none", &["Shipping/Receiving"]);
    follow.units("name,team\nAda,A\nBo,B\nCy,\"A, B\"\n", "--list-separator none", &["A", "A, B", "B"]);
}

fn of_warnings_and_notes(follow: &mut Follower) {
    let private = follow.directory("id,name,team,Pay+,DOB\n1,Ada,A,9,1980\n", "--map drop=4+DOB");
    assert_eq!(private.attributes(Person, "1"), serde_json::json!({}));
    let marks = "id,name,team,Status\n1,Ada,A,1\n2,Bo,A,0\n";
    follow.staff(marks, "--map enabled=Status", &["1: Ada @ A", "2: Bo @ A (disabled)"]);
    follow.staff(marks, "--map disabled=Status", &["1: Ada @ A (disabled)", "2: Bo @ A"]);
    follow.staff(
        "id,name,team,End date\n1,Ada,A,2020-01-01\n",
        "--map termination-date=\"End date\"",
        &["1: Ada @ A (disabled)"],
    );
    follow.staff("id,name,team,Xyz\n1,Ada,A,Terminated\n", "--map status=Xyz", &["1: Ada @ A (disabled)"]);
    follow.staff("name,team,Division\nAda,A,D\nBo,B,D\n", "--map unit=Division+team", &["Ada @ D > A", "Bo @ D > B"]);
    follow.staff("name,team,Division\nAda,A,D\n", "--map unit=Division", &["Ada @ D"]);
    let few_links = "name,email,Above\nAda,,\nBo,,Ada\nCy,,\n";
    follow.staff(few_links, "--map superior=Above", &["Ada", "Bo ^ Ada", "Cy"]);
    let owned = follow
        .after("id,name,team\n7,Ada,\n", "")
        .directory("Dept ID,Dept name,Manager ID\n1,Sales,7\n", "--map owner=\"Manager ID\"");
    assert_eq!(owned.field(Unit, "1", Field::Owner), "7");
    follow.filling("NAME", "Acme").units(
        "name,team\nAda,A\nBo,B\n",
        "--company NAME",
        &["Acme", "Acme > A", "Acme > B"],
    );
    follow.filling("NAME", "Acme").staff("name,title\nAda,Director\n", "--company NAME", &["Ada @ Acme (Director)"]);
    let chart = "id,name,parent\n1,John Lewis,\n";
    follow.after(chart, "as=units").staff(chart, "--as people", &["1: John Lewis"]);
}

fn of_rights(follow: &mut Follower) {
    let hidden = follow.directory("id,name,team,Base pay\n1,Ada,A,9\n", "--private \"Base pay\"");
    assert_eq!(hidden.view().private_fields().names(), ["attributes.Base pay"]);
    let kept = follow.with("private=title").directory("id,name,team,title\n1,Ada,A,Spy\n", "--map attribute=title");
    assert_eq!(kept.view().private_fields().names(), ["attributes.title"]);
    follow.after("id,name,parent\nn,North,\n", "as=units").filling("UNIT", "n").within = Some("n");
    follow.staff("id,name,team\n1,Ada,Sales\n", "--under UNIT", &["1: Ada @ North > Sales"]);
}

fn of_next_months_file(follow: &mut Follower) {
    const FIRST: &str = "id,name,team\n1,Ada,A\n2,Bo,A\n3,Cy,A\n";
    let moved = "id,name,team\n1,Ada,B\n2,Bo,A\n";
    follow.after(FIRST, "").staff(moved, "--full", &["1: Ada @ B", "2: Bo @ A", "3: Cy (disabled)"]);
    follow.after(FIRST, "").after(moved, FULL).staff(FIRST, "--full", &["1: Ada @ A", "2: Bo @ A", "3: Cy @ A"]);
    let few = follow.after(FIRST, "").with("full").directory("id,name,team\n1,Ada,A\n", "--allow-mass-change");
    assert_eq!(few.disabled(Person), ["Bo", "Cy"]);
}

/// The places in the source that make a hint. Fails on advice that is written out in any other way.
fn places_in(folder: &Path, places: &mut BTreeSet<(String, u32)>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("tests")) {
        if path.is_dir() {
            places_in(&path, places);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let name = path.to_string_lossy().replace('\\', "/");
            let name = &name[name.rfind("crates/").unwrap()..];
            for (line, number) in std::fs::read_to_string(&path).unwrap().lines().zip(1..) {
                assert!(
                    !line.contains("pass --") || line.contains("contains("),
                    "{name}:{number} goes round the hints"
                );
                places.extend(line.contains("hint::").then(|| (name.to_owned(), number)));
            }
        }
    }
}

#[test]
fn every_hint_leads_to_the_right_reading() {
    let mut follow = Follower::default();
    of_a_file_that_is_refused_whole(&mut follow);
    of_encodings(&mut follow);
    of_problems(&mut follow);
    of_statuses(&mut follow);
    that_overrule_a_judgement(&mut follow);
    of_warnings_and_notes(&mut follow);
    of_rights(&mut follow);
    of_next_months_file(&mut follow);

    let mut places = BTreeSet::new();
    places_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &mut places);
    assert!(places.len() > 30, "{places:?}");
    assert_eq!(
        Vec::from_iter(places.difference(&follow.places)),
        Vec::<&(String, u32)>::new(),
        "no case follows these"
    );
}
