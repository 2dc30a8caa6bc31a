//! What an import or a sync did.

use crate::{
    context::{Many, One},
    schema::{scalars::Texts, warnings::Warning},
};
use async_graphql::{ID, Object, SimpleObject};

pub(in crate::schema) struct ImportReport(pub(in crate::schema) orgline_engine::Report);

/// What an import or a sync did, and what stood in its way.
#[Object]
impl ImportReport {
    /// How many nodes are new.
    fn created(&self) -> usize {
        self.0.total().created
    }

    /// How many nodes changed, in their fields or links.
    fn updated(&self) -> usize {
        self.0.total().updated
    }

    /// How many nodes were as given already.
    fn unchanged(&self) -> usize {
        self.0.total().unchanged
    }

    /// How many people and units it disabled. They are among the `updated`.
    fn disabled(&self) -> usize {
        self.0.total().disabled
    }

    /// The counts for units alone.
    fn units(&self) -> One<ImportCounts> {
        One(ImportCounts(self.0.units))
    }

    /// The counts for people alone.
    fn people(&self) -> One<ImportCounts> {
        One(ImportCounts(self.0.people))
    }

    /// The counts for groups alone.
    fn groups(&self) -> One<ImportCounts> {
        One(ImportCounts(self.0.groups))
    }

    /// The rows and links that could not be imported.
    fn problems(&self) -> Many<Problem> {
        let problems = self.0.problems.iter();
        problems
            .map(|it| Problem { location: it.location.to_string(), code: it.code.name(), message: it.message.clone() })
            .collect()
    }

    /// What it did, or left undone, that may not have been meant.
    fn warnings(&self) -> Many<Warning> {
        Warning::all(&self.0.warnings)
    }

    /// In a full import or a sync, the first 10,000 people who are new or enabled again.
    fn joiners(&self) -> Many<PersonChange> {
        PersonChange::all(&self.0.joiners)
    }

    /// Likewise, those with other units, titles or superiors, or who became or ceased to be a chief.
    fn movers(&self) -> Many<PersonChange> {
        PersonChange::all(&self.0.movers)
    }

    /// Likewise, those who are disabled.
    fn leavers(&self) -> Many<PersonChange> {
        PersonChange::all(&self.0.leavers)
    }

    /// How many joiners there are in all.
    fn joiner_count(&self) -> usize {
        self.0.joiner_count
    }

    /// How many movers there are in all.
    fn mover_count(&self) -> usize {
        self.0.mover_count
    }

    /// How many leavers there are in all.
    fn leaver_count(&self) -> usize {
        self.0.leaver_count
    }

    /// For a table, how each column was read.
    fn mapping(&self) -> Many<MappedColumn> {
        self.0.mapping.iter().map(|it| MappedColumn { column: it.column.clone(), field: it.field.clone() }).collect()
    }

    /// How the input was read, and what was dropped.
    fn notes(&self) -> Texts {
        Texts::of(&self.0.notes)
    }
}

struct ImportCounts(orgline_engine::Counts);

/// What became of the nodes of one type.
#[Object]
impl ImportCounts {
    /// How many are new.
    fn created(&self) -> usize {
        self.0.created
    }

    /// How many changed, in their fields or links.
    fn updated(&self) -> usize {
        self.0.updated
    }

    /// How many were as given already.
    fn unchanged(&self) -> usize {
        self.0.unchanged
    }

    /// How many of the `updated` it disabled.
    fn disabled(&self) -> usize {
        self.0.disabled
    }
}

/// A joiner, a mover or a leaver.
#[derive(SimpleObject)]
struct PersonChange {
    /// The person's id.
    id: ID,
    /// Who they are and what changes, as a line for people to read.
    summary: String,
}

impl PersonChange {
    fn all(changes: &[orgline_engine::PersonChange]) -> Many<PersonChange> {
        changes.iter().map(|it| PersonChange { id: ID::from(&it.id), summary: it.summary.clone() }).collect()
    }
}

/// A row or a link that cannot be imported.
#[derive(SimpleObject)]
struct Problem {
    /// Its row and column, its JSON path or its entry.
    location: String,
    /// Its kind, as in an error's `extensions.code`.
    code: &'static str,
    /// What to fix.
    message: String,
}

/// How one column of a table was read.
#[derive(SimpleObject)]
struct MappedColumn {
    /// Its header.
    column: String,
    /// A field as `orgline import --map` names it, `attribute`, or `dropped`.
    field: String,
}
