//! What an import did, and what stood in its way.

use crate::{Cause, causes, hint, text::counted};
use orgline_core::{Code, NodeType, Refusal, Text, Warning};
use serde::{Deserialize, Serialize};
use std::fmt;

/// Where in a file or a source something was read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", from = "String")]
pub struct Location {
    /// A sheet, a JSON path or an entry.
    place: Option<Text>,
    /// From 1; 0 outside a table.
    row: u32,
    /// A column or an attribute.
    part: Option<Text>,
}

impl Location {
    /// A place with a name, such as a JSON path, a DN or `department 12`.
    pub fn named(place: impl Into<Text>) -> Location {
        Location { place: Some(place.into()), ..Location::default() }
    }

    /// A row of a table, counted from 1 as a spreadsheet shows it.
    pub(crate) fn row(sheet: Option<Text>, row: u32) -> Location {
        Location { place: sheet, row, part: None }
    }

    /// One column or attribute at this location.
    pub fn part(&self, part: impl Into<Text>) -> Location {
        Location { place: self.place.clone(), row: self.row, part: Some(part.into()) }
    }

    /// The column or attribute, if it has one.
    pub(crate) fn column(&self) -> Option<&Text> {
        self.part.as_ref()
    }

    /// The sheet of a row.
    pub(crate) fn sheet(&self) -> Option<&Text> {
        self.place.as_ref().filter(|_| self.row > 0)
    }

    /// Without its column.
    pub(crate) fn whole(&self) -> Location {
        Location { part: None, ..self.clone() }
    }

    pub(crate) fn table_order(&self) -> Option<(Option<Text>, u32)> {
        (self.row > 0).then(|| (self.place.clone(), self.row))
    }
}

impl From<Location> for String {
    fn from(location: Location) -> String {
        location.to_string()
    }
}

impl From<String> for Location {
    fn from(text: String) -> Location {
        Location::named(text)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.place, self.row) {
            (Some(place), 0) => f.write_str(place)?,
            (None, 0) => f.write_str("the document")?,
            (Some(sheet), row) => write!(f, "sheet {sheet}, row {row}")?,
            (None, row) => write!(f, "row {row}")?,
        }
        match &self.part {
            Some(column) if self.row > 0 => write!(f, ", column {column}"),
            Some(part) => write!(f, ", {part}"),
            None => Ok(()),
        }
    }
}

/// A row or a link that cannot be imported.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    pub location: Location,
    #[serde(with = "code_name")]
    pub code: Code,
    pub message: String,
}

impl Problem {
    /// A problem at that location.
    pub fn new(location: &Location, code: Code, message: impl Into<String>) -> Problem {
        Problem { location: location.clone(), code, message: message.into() }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location, self.message)
    }
}

/// How many nodes an import created, changed (in their fields or links) and found as they were.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    pub created: usize,
    pub updated: usize,
    pub unchanged: usize,
    /// Those of the updated that it disabled.
    #[serde(default)]
    pub disabled: usize,
}

/// A joiner, a mover or a leaver.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PersonChange {
    pub id: String,
    /// Who they are and what changes. It is one text with their id in it, so that an erasure blanks all of it.
    pub summary: String,
}

/// How one column of a table was read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MappedColumn {
    /// Its header.
    pub column: String,
    /// A field as `--map` names it, `attribute`, or `dropped`.
    pub field: String,
}

/// What an import leaves out if it skips its problems.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Skipping {
    pub rows: usize,
    /// Links and values, of rows that are imported.
    pub links: usize,
    /// That is little, and no flag is known that would lose nothing.
    pub advised: bool,
}

impl Skipping {
    /// What the flag would do, if it is advised.
    pub fn advice(&self) -> Option<String> {
        self.advised.then(|| format!("{} imports the rest, and leaves out {self}", hint::switch("skip-problems")))
    }
}

impl fmt::Display for Skipping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rows, links) =
            (counted(self.rows, "row", "rows"), counted(self.links, "link or value", "links or values"));
        match (self.rows, self.links) {
            (_, 0) => f.write_str(&rows),
            (0, _) => f.write_str(&links),
            _ => write!(f, "{rows} and {links}"),
        }
    }
}

/// The outcome of an import or a sync.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Report {
    pub units: Counts,
    pub people: Counts,
    pub groups: Counts,
    pub problems: Vec<Problem>,
    /// The same problems, with one entry for all that have one cause.
    pub causes: Vec<Cause>,
    pub skipping: Skipping,
    /// How the file was read, as a text that [`ImportOptions::mapping`](crate::ImportOptions::mapping) takes.
    pub saved_mapping: Option<String>,
    /// How many of the new units would each be an organisation, where one company is likelier to be meant.
    pub loose_roots: usize,
    /// For a table, how each column was read.
    pub mapping: Vec<MappedColumn>,
    /// How the file was read: its format, encoding and sheet, and what was dropped.
    pub notes: Vec<String>,
    /// What was done, or left undone, that may not have been meant.
    #[serde(with = "warnings")]
    pub warnings: Vec<Warning>,
    /// In a full import or a sync, the first 10,000 people who are new or enabled again.
    pub joiners: Vec<PersonChange>,
    /// Likewise, those whose memberships or superiors changed.
    pub movers: Vec<PersonChange>,
    /// Likewise, those who were disabled.
    pub leavers: Vec<PersonChange>,
    /// How many there are in all.
    pub joiner_count: usize,
    pub mover_count: usize,
    pub leaver_count: usize,
    /// The id of the plan that holds the changes, if they were kept as one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan: Option<String>,
}

impl Report {
    /// Units, people and groups together.
    pub fn total(&self) -> Counts {
        let sum = |count: fn(&Counts) -> usize| count(&self.units) + count(&self.people) + count(&self.groups);
        Counts {
            created: sum(|c| c.created),
            updated: sum(|c| c.updated),
            unchanged: sum(|c| c.unchanged),
            disabled: sum(|c| c.disabled),
        }
    }

    /// If there are problems, a refusal with the code of the first, which spells out the first few.
    pub fn refusal(&self) -> Option<Refusal> {
        const SHOWN: usize = 3;
        let forbidden = self.problems.iter().find(|problem| problem.code == Code::Forbidden);
        let code = forbidden.or(self.problems.first())?.code;
        let causes = if self.causes.is_empty() { &causes::of(&self.problems, &[]).0 } else { &self.causes };
        let mut shown: Vec<String> = causes.iter().take(SHOWN).map(|cause| cause.summary.clone()).collect();
        if let more @ 1.. = causes.iter().skip(SHOWN).map(|cause| cause.count).sum() {
            shown.push(format!("and {more} more"));
        }
        shown.extend(self.skipping.advice());
        let count = counted(self.problems.len(), "problem", "problems");
        Some(Refusal::new(code, format!("nothing was imported, because of {count}: {}", shown.join("; "))))
    }

    pub(crate) fn counts_mut(&mut self, node_type: NodeType) -> &mut Counts {
        match node_type {
            NodeType::Unit => &mut self.units,
            NodeType::Person => &mut self.people,
            NodeType::Group => &mut self.groups,
        }
    }
}

mod warnings {
    use orgline_core::Warning;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct Written {
        code: String,
        message: String,
    }

    pub(super) fn serialize<S: Serializer>(warnings: &[Warning], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(warnings.iter().map(|it| Written { code: it.code.clone(), message: it.message.clone() }))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Warning>, D::Error> {
        let written = Vec::<Written>::deserialize(deserializer)?;
        Ok(written.into_iter().map(|it| Warning::new(it.code, it.message)).collect())
    }
}

pub(crate) mod code_name {
    use orgline_core::Code;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub(crate) fn serialize<S: Serializer>(code: &Code, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(code.name())
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Code, D::Error> {
        let name = String::deserialize(deserializer)?;
        Code::ALL.iter().copied().find(|code| code.name() == name).ok_or_else(|| D::Error::custom("unknown code"))
    }
}
