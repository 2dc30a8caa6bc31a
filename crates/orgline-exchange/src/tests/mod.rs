//! Files go in, and the directory is read back as short lines of text.

mod accounts;
mod causes;
mod company;
mod earlier;
mod encodings;
mod ends;
mod full;
mod hints;
mod json;
mod judging;
mod ldif;
mod merges;
mod months;
mod newcomers;
mod people;
mod previews;
mod properties;
mod rights;
mod round_trips;
mod saved;
mod statuses;
mod systems;
mod tables;
mod units;
mod values;
mod workbooks;

use crate::{ExportFormat, ImportOptions, Plan, PlanOptions, Report, export, plan, plan_import, read};
use orgline_core::{
    Actor, Authority, Command, Draft, Field, Filter, NodeNo, NodeRef, NodeType, Reader, Refusal, Rights, Store, View,
};

/// With the rights of whoever imports.
struct Directory(Store, Authority);

/// Options as a query string has them, but not escaped.
fn options(query: &str) -> ImportOptions {
    let pairs = query.split('&').filter(|pair| !pair.is_empty()).map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    on_a_fixed_day(ImportOptions::from_pairs(pairs.map(|(name, value)| (name.into(), value.into()))).unwrap())
}

/// 15 June 2026.
fn on_a_fixed_day(options: ImportOptions) -> ImportOptions {
    ImportOptions { now: Some(1_781_524_800_000_000), ..options }
}

impl Directory {
    fn new() -> Directory {
        Directory(Store::new(), Rights::ALL.into())
    }

    fn draft(&self) -> Draft {
        let mut reader = Reader::ALL;
        reader.private = self.1.private;
        self.0.draft(0, Rights::ALL).written_by(self.1.clone()).read_by(reader)
    }

    #[track_caller]
    fn of(file: impl AsRef<[u8]>, query: &str) -> Directory {
        let directory = Directory::new();
        directory.load(file, query);
        directory
    }

    /// Stores what has no problem.
    fn import(&self, file: impl AsRef<[u8]>, query: &str) -> Result<Report, Refusal> {
        let options = options(query);
        let reading = read(file.as_ref(), &options)?;
        let mut draft = self.draft();
        let (Plan { report, mass_change, .. }, _) = plan_import(&mut draft, &reading, &options, &|_, _| {})?;
        self.assert_same_as_a_plan(&reading, &options, draft.events().len());
        mass_change.filter(|_| !options.allow_mass_change).map_or(Ok(()), Err)?;
        self.commit(draft);
        Ok(report)
    }

    /// Every import of these tests is also recorded, and its commands must make the same changes.
    fn assert_same_as_a_plan(&self, reading: &crate::Reading, options: &ImportOptions, events: usize) {
        let [mut recorded, mut again] = [(); 2].map(|()| self.draft());
        recorded.start_recording("x");
        plan_import(&mut recorded, reading, options, &|_, _| {}).unwrap();
        // The engine stores this before it makes the plan.
        again.add_private_fields(reading.private_fields()).unwrap();
        assert_eq!(again.try_plan(&recorded.take_recorded(), None), []);
        assert_eq!(again.events(), recorded.events());
        assert_eq!(recorded.events().len(), events);
    }

    /// As the engine does it: stores nothing if anything refuses it, and gives the report either way.
    fn try_import(&self, file: impl AsRef<[u8]>, options: &ImportOptions) -> (Report, Option<Refusal>) {
        let mut draft = self.draft();
        match read(file.as_ref(), options).and_then(|reading| plan_import(&mut draft, &reading, options, &|_, _| {})) {
            Ok((plan, None)) => {
                self.assert_same_as_a_plan(&read(file.as_ref(), options).unwrap(), options, draft.events().len());
                self.commit(draft);
                (plan.report, None)
            }
            Ok((plan, refusal)) => (plan.report, refusal),
            Err(refusal) => (Report::default(), Some(refusal)),
        }
    }

    /// Everyone as `id: Name @ Unit ^ Manager`, with `(disabled)` after those who are, in the order of their ids.
    fn staff(&self) -> Vec<String> {
        let line = |person: NodeNo| {
            let view = self.view();
            let id = view.profile(person).unwrap().id().to_owned();
            let id = if id.starts_with("person-") { String::new() } else { format!("{id}: ") };
            format!("{id}{}{}", self.person(person), if view.is_disabled(person) { " (disabled)" } else { "" })
        };
        sorted(self.all(NodeType::Person).into_iter().map(line))
    }

    fn commit(&self, draft: Draft) {
        draft.check_end().unwrap();
        let events = draft.finish().events;
        if !events.is_empty() {
            self.0.replay(0, &Actor::Named("test".into()), &events);
        }
    }

    fn decide(&self, commands: impl IntoIterator<Item = Command>) {
        let mut draft = self.0.draft(0, Rights::ALL);
        commands.into_iter().for_each(|command| _ = draft.decide(&command).unwrap());
        self.commit(draft);
    }

    /// Imports twice, and checks that the second run stores nothing and finds the same problems.
    #[track_caller]
    fn twice(&self, file: impl AsRef<[u8]>, query: &str) -> Report {
        let report = self.import(&file, query).unwrap();
        let head = self.0.head();
        let again = self.import(&file, query).unwrap();
        assert_eq!(self.0.head(), head, "the second run changed {again:?}");
        assert_eq!((again.total().created, again.total().updated), (0, 0));
        let first = report.total();
        // Only the first run of a full file counts those whom it lacks.
        if !options(query).full {
            let counted = first.created + first.updated + first.unchanged;
            assert_eq!(again.total().unchanged, counted, "each run counts the same nodes");
        }
        assert_eq!(again.problems.len(), report.problems.len(), "{:?}", again.problems);
        report
    }

    #[track_caller]
    fn load(&self, file: impl AsRef<[u8]>, query: &str) -> Report {
        let report = self.twice(file, query);
        assert_eq!(report.problems, []);
        report
    }

    /// Each as `location: CODE`.
    #[track_caller]
    fn problems(&self, file: impl AsRef<[u8]>, query: &str) -> Vec<String> {
        let problems = self.twice(file, query).problems;
        problems.iter().map(|problem| format!("{}: {}", problem.location, problem.code.name())).collect()
    }

    fn view(&self) -> View {
        self.0.latest()
    }

    fn all(&self, node_type: NodeType) -> Vec<NodeNo> {
        self.view().list(node_type, &Filter::everything(), None).to_vec()
    }

    fn name(&self, node: NodeNo) -> String {
        self.view().profile(node).unwrap().name().into()
    }

    fn path(&self, unit: NodeNo) -> String {
        self.view().name_path(unit).join(" > ")
    }

    /// The path of every unit, sorted.
    fn units(&self) -> Vec<String> {
        sorted(self.all(NodeType::Unit).into_iter().map(|unit| self.path(unit)))
    }

    /// Everyone as `Name @ Primary unit (title) @ Other unit ^ Manager ^ Dotted line`, sorted.
    fn people(&self) -> Vec<String> {
        sorted(self.all(NodeType::Person).into_iter().map(|person| self.person(person)))
    }

    fn person(&self, person: NodeNo) -> String {
        let view = self.view();
        let mut seats = view.memberships(person);
        seats.sort_by_key(|seat| !seat.primary);
        let seats = seats.iter().map(|seat| {
            let title = seat.job_title.as_ref().map(|title| format!(" ({title})")).unwrap_or_default();
            format!(" @ {}{title}{}", self.path(seat.unit), if seat.chief { "*" } else { "" })
        });
        let superiors = view.superiors(person).into_iter().map(|superior| format!(" ^ {}", self.name(superior)));
        [self.name(person)].into_iter().chain(seats).chain(superiors).collect()
    }

    /// The names of the disabled nodes of that type, sorted.
    fn disabled(&self, node_type: NodeType) -> Vec<String> {
        sorted(
            self.all(node_type).into_iter().filter(|&node| self.view().is_disabled(node)).map(|node| self.name(node)),
        )
    }

    /// Gives the node a grant that nobody else has.
    fn grant(&self, to: NodeRef, resource: &str) {
        let (namespace, resource, actions) = ("app".into(), resource.into(), Vec::new());
        self.decide([Command::ExtendGrant { to, namespace, resource, resource_type: None, actions, inherit: None }]);
    }

    /// The names of those who may use the resource.
    fn allowed(&self, resource: &str) -> Vec<String> {
        sorted(self.view().people_who_can("app", resource, None).to_vec().into_iter().map(|person| self.name(person)))
    }

    /// The name of the person who signs in as that.
    fn signed_in(&self, login: &str) -> Option<String> {
        self.view().find_signed_in(login).unwrap().map(|person| self.name(person))
    }

    /// Every group as `Name: entry, entry`, sorted.
    fn groups(&self) -> Vec<String> {
        sorted(self.all(NodeType::Group).into_iter().map(|group| {
            let entries = sorted(self.view().entries(group, true).to_vec().into_iter().map(|entry| self.name(entry)));
            format!("{}: {}", self.name(group), entries.join(", "))
        }))
    }

    /// A field of the node with that id, as JSON.
    #[track_caller]
    fn field(&self, node_type: NodeType, id: &str, field: Field) -> serde_json::Value {
        let view = self.view();
        let profile = view.profile(view.find(node_type, id).expect("there is such a node")).unwrap();
        profile.get(&field).map(|value| view.value_json(value)).unwrap_or_default()
    }

    #[track_caller]
    fn attributes(&self, node_type: NodeType, id: &str) -> serde_json::Value {
        let view = self.view();
        view.profile(view.find(node_type, id).expect("there is such a node")).unwrap().attributes().into()
    }

    fn export(&self, format: ExportFormat, unit: Option<&str>) -> Vec<u8> {
        export(&self.view(), format, unit).unwrap()
    }

    /// Everything, for comparing two directories.
    fn dump(&self) -> String {
        String::from_utf8(self.export(ExportFormat::Json, None)).unwrap()
    }
}

fn sorted(lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = lines.collect();
    lines.sort();
    lines
}

/// For companies so small that two leavers are a mass change.
const FULL: &str = "full&allowMassChange";

fn codes(report: &Report) -> Vec<&str> {
    report.warnings.iter().map(|warning| warning.code.as_str()).collect()
}

#[track_caller]
fn assert_warns(report: &Report, code: &str, words: &[&str]) {
    let fits = |warning: &orgline_core::Warning| {
        warning.code == code && words.iter().all(|word| warning.message.contains(word))
    };
    assert!(report.warnings.iter().any(fits), "no {code} with {words:?} in {:#?}", report.warnings);
}

/// The file as a whole is refused, with a message that holds each of the words.
#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, query: &str, words: &[&str]) {
    let message = Directory::new().import(file, query).unwrap_err().message;
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

/// With no flag, the file gives these people, and a second run stores nothing.
#[track_caller]
fn assert_staff(file: impl AsRef<[u8]>, staff: &[&str]) {
    assert_eq!(Directory::of(&file, "").staff(), staff, "{}", String::from_utf8_lossy(file.as_ref()));
}

#[track_caller]
fn assert_notes(report: &Report, words: &str) {
    assert!(report.notes.iter().any(|note| note.contains(words)), "no {words:?} in {:#?}", report.notes);
}
