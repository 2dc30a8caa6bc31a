//! Commits, and pages of them.

use super::events::Event;
use crate::{
    context::{Many, One},
    schema::{
        Result,
        connections::{PageInfo, bad_cursor, slice},
        filters::NodeRef,
        nodes::Views,
        scalars::{DateTime, Revision},
        session, slow,
    },
};
use async_graphql::{Context, ID, InputObject, Object, SimpleObject};
use orgline_core::{EventType, History, Past, View};
use orgline_engine::ChangeFilter;
use std::{borrow::Cow, sync::Arc};

pub(in crate::schema) struct Commit(pub(in crate::schema) Arc<orgline_engine::Commit>);

/// One write, as the log holds it.
#[Object]
impl Commit {
    /// Its number, from 1.
    fn revision(&self) -> Revision {
        Revision(self.0.revision)
    }

    /// When it was recorded. Never earlier than the commit before.
    fn time(&self) -> DateTime {
        DateTime(self.0.time)
    }

    /// When it became true in the company: its `time`, unless the write said earlier.
    fn effective_at(&self) -> DateTime {
        DateTime(self.0.effective_at)
    }

    /// Who wrote it: a token's name, or the person who was signed in.
    fn actor(&self) -> &str {
        &self.0.actor
    }

    /// What was asked for, such as `moveUnit`, `apply` or `revert`.
    fn command(&self) -> &str {
        &self.0.command
    }

    /// As given in the write's options.
    fn reason(&self) -> Option<&str> {
        self.0.reason.as_deref()
    }

    /// Covers this commit and all before it.
    fn hash(&self) -> String {
        self.0.hash.to_string()
    }

    /// How many events it holds.
    async fn event_count(&self, ctx: &Context<'_>, filter: Option<EventFilter>) -> Result<usize> {
        let Some(filter) = filter else { return Ok(self.0.events.len()) };
        Ok(self.fitting(ctx, filter).await?.len())
    }

    /// What happened, in order.
    async fn events(
        &self,
        ctx: &Context<'_>,
        filter: Option<EventFilter>,
        #[graphql(default = 1000)] first: i32,
        offset: Option<i32>,
    ) -> Result<Many<Event>> {
        let views = Views::between(self.0.before(), self.0.view.clone());
        let Some(filter) = filter else {
            return slice(&self.0.events, first, offset)?.map(|at| Event::new(&views, self.0.clone(), at)).collect();
        };
        let mut fitting = self.fitting(ctx, filter).await?;
        let page = fitting.drain(slice(&fitting, first, offset)?);
        let page = Arc::new(Vec::from_iter(page.map(Cow::into_owned)));
        (0..page.len()).map(|at| Event::new(&views, page.clone(), at)).collect()
    }
}

impl Commit {
    async fn fitting(&self, ctx: &Context<'_>, filter: EventFilter) -> Result<Vec<Cow<'_, orgline_core::Event>>> {
        // In a mutation or a subscription, the commit may be later than the revision that the request began on.
        let filter = filter.on(&session(ctx).view())?;
        slow(ctx).await?;
        let sides = [&self.0.before(), &self.0.view];
        Ok(self.0.events.iter().filter_map(|event| filter.part_of(event, sides)).collect())
    }
}

/// Narrows a commit's events. An event must match each field that is given. Of many who join or leave together, only
/// those who match are shown, unless their unit or group itself does. `node` and `under` need AUDIT.
#[derive(InputObject)]
struct EventFilter {
    /// It changed this node or a link of it. An id means its latest holder, also one who was removed.
    node: Option<NodeRef>,
    /// It changed something that was in this unit's subtree just before or after the commit.
    under: Option<ID>,
    /// It is of one of these types, such as `NodeMoved`.
    event_types: Option<Vec<String>>,
}

impl EventFilter {
    fn on(self, latest: &View) -> Result<orgline_core::HistoryFilter> {
        let EventFilter { node, under, event_types } = self;
        if node.is_some() || under.is_some() {
            return HistoryFilter { node, under, event_types, ..HistoryFilter::default() }.on(latest.past()?);
        }
        // A writer reads their own commit without AUDIT, and a type tells nothing of the past.
        let mut filter = orgline_core::HistoryFilter::default();
        filter.event_types =
            event_types.iter().flatten().map(|name| EventType::from_name(name)).collect::<Result<_>>()?;
        Ok(filter)
    }
}

/// Narrows the history. A commit must match each field that is given.
#[derive(Default, InputObject)]
pub(in crate::schema) struct HistoryFilter {
    /// It changed this node or a link of it. An id means its latest holder, also one who was removed.
    node: Option<NodeRef>,
    /// It changed something in this unit's subtree.
    under: Option<ID>,
    /// Its `actor` is exactly this.
    actor: Option<String>,
    /// It holds an event of one of these types, such as `NodeMoved`.
    event_types: Option<Vec<String>>,
    /// It was written at or after this time.
    since: Option<DateTime>,
    /// It was written at or before this time.
    until: Option<DateTime>,
}

impl HistoryFilter {
    pub(in crate::schema) fn on(self, past: Past) -> Result<orgline_core::HistoryFilter> {
        let mut named = ChangeFilter::default();
        named.node = self.node.map(Into::into);
        named.under = self.under.map(String::from);
        named.actor = self.actor;
        named.event_types = self.event_types.unwrap_or_default();
        let mut filter = named.on(past)?;
        (filter.since, filter.until) = (self.since.map(|time| time.0), self.until.map(|time| time.0));
        Ok(filter)
    }
}

pub(in crate::schema) struct CommitConnection {
    history: History,
    revisions: Vec<orgline_core::Revision>,
    has_next_page: bool,
    has_previous_page: bool,
}

impl CommitConnection {
    pub(in crate::schema) fn new(
        history: History,
        newest_first: bool,
        first: usize,
        after: Option<String>,
    ) -> Result<Self> {
        let after = after.map(|cursor| cursor.parse().map_err(|_| bad_cursor("after"))).transpose()?;
        let (revisions, has_next_page) = history.page(newest_first, after, first);
        Ok(CommitConnection { history, revisions, has_next_page, has_previous_page: after.is_some() })
    }
}

/// One page of the history.
#[Object]
impl CommitConnection {
    /// The commits of this page.
    async fn nodes(&self, ctx: &Context<'_>) -> Result<Many<Commit>> {
        Ok(session(ctx).commits(&self.revisions).await?.into_iter().map(Commit).collect())
    }

    /// The same commits, each with its cursor.
    async fn edges(&self, ctx: &Context<'_>) -> Result<Many<CommitEdge>> {
        let commits = session(ctx).commits(&self.revisions).await?.into_iter();
        Ok(commits
            .map(|commit| CommitEdge { cursor: commit.revision.to_string(), node: One(Commit(commit)) })
            .collect())
    }

    /// How many commits match.
    fn total_count(&self) -> usize {
        self.history.total()
    }

    /// Where this page ends.
    fn page_info(&self) -> One<PageInfo> {
        One(PageInfo {
            has_next_page: self.has_next_page,
            has_previous_page: self.has_previous_page,
            start_cursor: self.revisions.first().map(u64::to_string),
            end_cursor: self.revisions.last().map(u64::to_string),
        })
    }
}

/// A commit of a page, with its place.
#[derive(SimpleObject)]
struct CommitEdge {
    /// The commit.
    node: One<Commit>,
    /// Pass it as `after` for the commits that follow this one.
    cursor: String,
}
