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

    /// The same problems, with one entry for all that have one cause.
    fn causes(&self) -> Many<ProblemCause> {
        let causes = self.0.causes.iter();
        causes.map(|it| ProblemCause { code: it.code.name(), count: it.count, summary: it.summary.clone() }).collect()
    }

    /// What is left out if the problems are skipped.
    fn skipping(&self) -> One<Skipping> {
        let orgline_engine::Skipping { rows, links, advised, .. } = self.0.skipping;
        One(Skipping { rows, links, advised })
    }

    /// How many new units are each an organisation, where one company is likelier to be meant. See `company`.
    fn loose_roots(&self) -> usize {
        self.0.loose_roots
    }

    /// How the file was read, as a text that the next import takes as its `mapping`. Null for a sync.
    fn saved_mapping(&self) -> Option<&str> {
        self.0.saved_mapping.as_deref()
    }

    /// The id of the plan that holds its changes, if they were kept as one.
    fn plan_id(&self) -> Option<ID> {
        self.0.plan.as_deref().map(ID::from)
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

    /// How the input was read, what was decided, and what was dropped.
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

/// A row or a link that cannot be imported, or a change of a plan that cannot be made.
#[derive(SimpleObject)]
pub(in crate::schema) struct Problem {
    /// Its row and column, its JSON path or its entry. In a plan, the change's index from 0, or `plan` for the whole.
    pub(in crate::schema) location: String,
    /// Its kind, as in an error's `extensions.code`.
    pub(in crate::schema) code: &'static str,
    /// What to fix.
    pub(in crate::schema) message: String,
}

/// The problems of one kind in one column.
#[derive(SimpleObject)]
struct ProblemCause {
    /// Their kind, as in an error's `extensions.code`.
    code: &'static str,
    /// How many they are.
    count: usize,
    /// One line: the first problem, where others are, and the flag that settles them if one does.
    summary: String,
}

/// What an import leaves out if it skips its problems.
#[derive(SimpleObject)]
struct Skipping {
    /// How many rows.
    rows: usize,
    /// How many links and values, of rows that are imported.
    links: usize,
    /// Whether that is little, and no setting is known that would lose nothing.
    advised: bool,
}

/// How one column of a table was read.
#[derive(SimpleObject)]
struct MappedColumn {
    /// Its header.
    column: String,
    /// A field as `orgline import --map` names it, `attribute`, or `dropped`.
    field: String,
}
