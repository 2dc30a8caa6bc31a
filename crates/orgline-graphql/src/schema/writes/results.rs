//! What a write answers.

use crate::{
    context::{Many, One, Run},
    schema::{
        Result,
        admin::ImportReport,
        connections::slice,
        directory::Directory,
        history::{Commit, Diff},
        nodes::{Group, Person, Typed, Unit},
        scalars::Revision,
        slow,
        warnings::Warning,
    },
};
use async_graphql::{Context, Object, SimpleObject};
use orgline_core::{Code, Refusal, View};
use orgline_engine::{Erased, Written};
use std::sync::Arc;

pub(in crate::schema) struct WriteResult {
    written: Written,
    /// Those that are known already, as an import's are.
    warnings: Option<Vec<orgline_core::Warning>>,
}

impl WriteResult {
    /// Waits for a write.
    pub(in crate::schema) async fn of(
        ctx: &Context<'_>,
        write: impl Future<Output = Result<Written>>,
    ) -> Result<WriteResult> {
        Ok(WriteResult::noted(ctx, Run::of(ctx).budget.excused(write).await?))
    }

    pub(super) fn noted(ctx: &Context<'_>, written: Written) -> WriteResult {
        if written.commit.is_some() {
            Run::of(ctx).note_commit(written.revision);
        }
        WriteResult { written, warnings: None }
    }

    pub(super) fn warning_of(self, warnings: Vec<orgline_core::Warning>) -> WriteResult {
        WriteResult { warnings: Some(warnings), ..self }
    }

    fn node<T>(&self) -> Result<Typed<T>> {
        let node =
            self.written.node.ok_or_else(|| Refusal::new(Code::NotFound, "the write's node is no longer known"))?;
        Ok(Typed::new(&Arc::new(self.written.after.clone()), node))
    }
}

/// The outcome of a write. Whoever may make the write may read all of this.
#[Object]
impl WriteResult {
    /// The write's own revision, or the latest when nothing was stored.
    fn revision(&self) -> Revision {
        Revision(self.written.revision)
    }

    /// Null when nothing was stored.
    fn commit(&self) -> Option<One<Commit>> {
        self.written.commit.clone().map(Commit).map(One)
    }

    /// What the write changed, or in a dry run would change.
    fn diff(&self) -> Option<One<Diff>> {
        Some(Diff::between(self.written.before.clone(), self.written.after.clone()))
    }

    /// What the write did that its writer may not have meant. They cost nothing unless selected.
    async fn warnings(&self, ctx: &Context<'_>) -> Result<Many<Warning>> {
        if let Some(known) = &self.warnings {
            return Ok(Warning::all(known));
        }
        slow(ctx).await?;
        Ok(Warning::all(&self.written.warnings()))
    }

    /// What an erasure destroyed, or in a dry run would. Null for any other write.
    fn erasure(&self) -> Option<One<Erasure>> {
        Some(One(Erasure { erased: self.written.erasure.clone()?, view: Arc::new(self.written.before.clone()) }))
    }

    /// The state right after the write, also in a dry run.
    fn directory(&self) -> Option<One<Directory>> {
        Some(Directory::of(self.written.after.clone()))
    }
}

struct Erasure {
    erased: Erased,
    view: Arc<View>,
}

/// What an erasure destroys.
#[Object]
impl Erasure {
    /// How many records of people go: those named, those merged into them, and earlier ones of the same people.
    fn records(&self) -> usize {
        self.erased.records().len()
    }

    /// Those records, oldest first. A dry run shows who they are; afterwards they are placeholders.
    fn people(&self, #[graphql(default = 100)] first: i32, offset: Option<i32>) -> Result<Many<Person>> {
        let records = self.erased.records();
        Ok(records[slice(&records, first, offset)?].iter().map(|&record| Typed::new(&self.view, record)).collect())
    }

    /// The commits that lose their reason.
    fn reasons(&self) -> Vec<Revision> {
        self.erased.reasons.iter().copied().map(Revision).collect()
    }

    /// The commits that lose a notice's payload.
    fn notices(&self) -> Vec<Revision> {
        self.erased.notices.iter().copied().map(Revision).collect()
    }
}

/// The outcome of a write to a unit.
#[derive(SimpleObject)]
pub(super) struct UnitResult {
    #[graphql(flatten)]
    result: WriteResult,
    /// The unit, right after the write.
    unit: Unit,
}

/// The outcome of a write to a person.
#[derive(SimpleObject)]
pub(super) struct PersonResult {
    #[graphql(flatten)]
    result: WriteResult,
    /// The person, right after the write.
    person: Person,
}

/// The outcome of a write to a group.
#[derive(SimpleObject)]
pub(super) struct GroupResult {
    #[graphql(flatten)]
    result: WriteResult,
    /// The group, right after the write.
    group: Group,
}

/// The outcome of an import.
#[derive(SimpleObject)]
pub(super) struct ImportResult {
    #[graphql(flatten)]
    pub(super) result: WriteResult,
    /// What it did, and what it left out.
    pub(super) report: One<ImportReport>,
}

/// A result is nullable, so that a refused write leaves the results of the others standing.
pub(in crate::schema) type Outcome<T> = Option<One<T>>;

impl WriteResult {
    pub(in crate::schema) fn alone(self) -> Result<Outcome<WriteResult>> {
        Ok(Some(One(self)))
    }

    pub(super) fn with_unit(self) -> Result<Outcome<UnitResult>> {
        Ok(Some(One(UnitResult { unit: self.node()?, result: self })))
    }

    pub(super) fn with_person(self) -> Result<Outcome<PersonResult>> {
        Ok(Some(One(PersonResult { person: self.node()?, result: self })))
    }

    pub(super) fn with_group(self) -> Result<Outcome<GroupResult>> {
        Ok(Some(One(GroupResult { group: self.node()?, result: self })))
    }
}
