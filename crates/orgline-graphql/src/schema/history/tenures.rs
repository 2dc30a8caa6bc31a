//! Who held some access or membership during a period.

use super::{Commit, read_ahead::ReadAhead};
use crate::{
    context::{Many, One, Run},
    schema::{
        Result,
        connections::{PageInfo, bad_cursor, window},
        nodes::{OrgNode, Person, Typed, Views},
        scalars::{DateTime, Revision},
        slow,
    },
};
use async_graphql::{Context, Object, OneofObject, SimpleObject};
use orgline_core::{Holding, Tenures};
use std::{ops::Range, sync::Arc};

/// A point in the log, as it was recorded.
#[derive(Clone, Copy, OneofObject)]
pub(in crate::schema) enum Moment {
    /// Just after this commit.
    Revision(Revision),
    /// After the last commit at or before this time.
    Time(DateTime),
}

impl From<Moment> for orgline_core::Moment {
    fn from(moment: Moment) -> orgline_core::Moment {
        match moment {
            Moment::Revision(revision) => orgline_core::Moment::Revision(revision.0),
            Moment::Time(time) => orgline_core::Moment::Time(time.0),
        }
    }
}

pub(in crate::schema) struct TenureConnection {
    tenures: Arc<Tenures>,
    commits: Arc<ReadAhead>,
    page: Range<usize>,
    has_previous_page: bool,
}

impl TenureConnection {
    /// A cursor is a person's number, so it keeps its place whoever comes or goes.
    pub(in crate::schema) async fn of(
        ctx: &Context<'_>,
        holding: Holding,
        (from, to): (Moment, Option<Moment>),
        first: i32,
        after: Option<String>,
    ) -> Result<Option<One<TenureConnection>>> {
        let (past, (first, _)) = (Run::of(ctx).present().past()?, window(first, None)?);
        let after: Option<u32> = after.map(|cursor| cursor.parse().map_err(|_| bad_cursor("after"))).transpose()?;
        let interval = past.interval(from.into(), to.map(Into::into))?;
        slow(ctx).await?;
        let tenures = Arc::new(past.tenures(holding, interval)?);
        Run::of(ctx).warn(tenures.interval().warnings.iter().cloned());
        let start = tenures.all().partition_point(|tenure| Some(tenure.person.serial()) <= after);
        let page = start..tenures.all().len().min(start + first);
        let periods = tenures.all()[page.clone()].iter().flat_map(|tenure| &tenure.periods);
        let commits =
            Arc::new(ReadAhead::of(periods.flat_map(|period| [period.started_by, period.ended_by]).flatten()));
        Ok(Some(One(TenureConnection { tenures, commits, page, has_previous_page: after.is_some() })))
    }

    fn tenure(&self, at: usize) -> Tenure {
        Tenure { tenures: self.tenures.clone(), commits: self.commits.clone(), at }
    }

    fn cursor(&self, at: usize) -> String {
        self.tenures.all()[at].person.serial().to_string()
    }
}

/// One page of the people who held something during a period, in the order in which they were created.
#[Object]
impl TenureConnection {
    /// The people of this page.
    fn nodes(&self) -> Many<Tenure> {
        self.page.clone().map(|at| self.tenure(at)).collect()
    }

    /// The same people, each with a cursor.
    fn edges(&self) -> Many<TenureEdge> {
        self.page.clone().map(|at| TenureEdge { node: One(self.tenure(at)), cursor: self.cursor(at) }).collect()
    }

    /// How many people all the pages hold.
    fn total_count(&self) -> usize {
        self.tenures.all().len()
    }

    /// Where this page ends.
    fn page_info(&self) -> One<PageInfo> {
        One(PageInfo {
            has_next_page: self.page.end < self.tenures.all().len(),
            has_previous_page: self.has_previous_page,
            start_cursor: self.page.clone().next().map(|at| self.cursor(at)),
            end_cursor: self.page.clone().next_back().map(|at| self.cursor(at)),
        })
    }

    /// The revision at `from`.
    fn first_revision(&self) -> Revision {
        Revision(self.tenures.interval().from)
    }

    /// The revision at `to`. Pass it as `to` for further pages of the same answer.
    fn last_revision(&self) -> Revision {
        Revision(self.tenures.interval().to)
    }
}

/// A person of a page, with their place.
#[derive(SimpleObject)]
struct TenureEdge {
    /// The person and their periods.
    node: One<Tenure>,
    /// Pass it as `after` for the people who follow.
    cursor: String,
}

struct Tenure {
    tenures: Arc<Tenures>,
    commits: Arc<ReadAhead>,
    at: usize,
}

/// One person, and when they held it.
#[Object]
impl Tenure {
    /// As at the last revision of their last period.
    fn person(&self) -> Person {
        let tenure = &self.tenures.all()[self.at];
        Typed::new(&Arc::new(self.tenures.last_view(tenure)), tenure.person)
    }

    /// Oldest first.
    fn periods(&self) -> Many<Period> {
        let tenure = &self.tenures.all()[self.at];
        tenure
            .periods
            .iter()
            .map(|&period| Period {
                tenures: self.tenures.clone(),
                commits: self.commits.clone(),
                person: tenure.person,
                period,
            })
            .collect()
    }
}

struct Period {
    tenures: Arc<Tenures>,
    commits: Arc<ReadAhead>,
    person: orgline_core::NodeNo,
    period: orgline_core::Period,
}

impl Period {
    async fn commit(&self, ctx: &Context<'_>, revision: Option<orgline_core::Revision>) -> Result<Option<One<Commit>>> {
        let Some(revision) = revision else { return Ok(None) };
        Ok(self.commits.get(ctx, revision).await?.map(Commit).map(One))
    }
}

/// An unbroken time in which someone held it.
#[Object]
impl Period {
    /// When it began, or the start of what was asked for if it held then already.
    fn from(&self) -> DateTime {
        DateTime(self.tenures.starts_at(&self.period))
    }

    /// When it ended. Null if it still held at the end of what was asked for.
    fn to(&self) -> Option<DateTime> {
        self.tenures.ends_at(&self.period).map(DateTime)
    }

    /// The commit that began it. Null if it held at `from` already.
    async fn started_by(&self, ctx: &Context<'_>) -> Result<Option<One<Commit>>> {
        self.commit(ctx, self.period.started_by).await
    }

    /// The commit that ended it. Null if it still held at `to`.
    async fn ended_by(&self, ctx: &Context<'_>) -> Result<Option<One<Commit>>> {
        self.commit(ctx, self.period.ended_by).await
    }

    /// Why it first held: one shortest chain from the person to the node, or to the holder of the grant. For a grant of
    /// their own, the person.
    fn via(&self) -> Many<OrgNode> {
        Views::one(&Arc::new(self.tenures.first_view(&self.period))).nodes(self.tenures.via(self.person, &self.period))
    }
}
