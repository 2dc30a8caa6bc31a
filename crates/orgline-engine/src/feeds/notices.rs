//! The notices that reach one person.

use super::{Cursor, Feed, Following, News, Position, Resume};
use crate::{Commit, Head, Result, Scope, Session, tenant::Published};
use orgline_core::{
    Code, Event, EventType, HistoryFilter, NodeNo, NodeRef, NodeType, Refusal, Revision, Text, Time, View,
};
use std::{collections::VecDeque, sync::Arc};

/// How many commits with notices are looked at in one step.
const PAGE: usize = 16;

/// A message to everyone who was in a node at one revision.
#[derive(Clone)]
#[non_exhaustive]
pub struct Notice {
    pub revision: Revision,
    pub time: Time,
    pub to: NodeNo,
    /// Serialised JSON.
    pub payload: Text,
    /// Where to read `to`: as of the notice with AUDIT, otherwise the present. If it is gone there, `to` is the person.
    pub view: View,
}

impl Session {
    /// The notices that reach that person from there on. Another's need AUDIT.
    pub async fn watch_notices(&self, person: &str, after: Option<Revision>) -> Result<Feed<Notice>> {
        self.require(Scope::Read)?;
        let sees_past = self.has(Scope::Audit);
        if !sees_past && self.person().is_none_or(|own| self.view().find(NodeType::Person, person) != Some(own)) {
            return Err(Refusal::new(Code::Forbidden, "another person's notices need a token with the scope AUDIT"));
        }
        let position = Position::start(self, Resume { after, hash: None }).await?;
        let person = self.view().resolve(&NodeRef::person(person))?;
        let (loaded, _following) = (VecDeque::new(), Following::new(self.home()));
        Ok(self.feed(Notices { position, person, sees_past, loaded, next_event: 0, _following }))
    }
}

struct Notices {
    position: Position,
    person: NodeNo,
    sees_past: bool,
    /// The next commits that hold notices.
    loaded: VecDeque<Arc<Commit>>,
    /// How far the first commit after the position has been read.
    next_event: usize,
    _following: Following,
}

impl Notices {
    fn next_loaded(&mut self) -> Option<Notice> {
        while let Some(commit) = self.loaded.front() {
            while let Some(event) = commit.events.get(self.next_event) {
                self.next_event += 1;
                if let Event::NoticePublished { to, payload: Some(payload) } = event
                    && commit.view.reaches(self.person, *to)
                {
                    let view = if self.sees_past { commit.view.clone() } else { self.position.tenant.view() };
                    let to = if self.sees_past || view.profile(*to).is_some() { *to } else { self.person };
                    return Some(Notice {
                        revision: commit.revision,
                        time: commit.time,
                        to,
                        payload: payload.clone(),
                        view,
                    });
                }
            }
            (self.position.head, self.next_event) = (Head { revision: commit.revision, hash: commit.hash }, 0);
            self.loaded.pop_front();
        }
        None
    }

    async fn load(&mut self, published: &Published) -> Result<()> {
        let mut filter = HistoryFilter::default();
        filter.event_types.push(EventType::NoticePublished);
        let (revisions, _) = published.view.history(&filter).page(false, Some(self.position.head.revision), PAGE);
        match revisions.is_empty() {
            true => self.position.head = published.head,
            false => self.loaded = Box::pin(self.position.tenant.commits(&revisions)).await?.into(),
        }
        Ok(())
    }
}

impl Cursor for Notices {
    type Item = Notice;

    async fn next(&mut self) -> Result<Option<Notice>> {
        loop {
            if self.position.is_current()
                && let Some(notice) = self.next_loaded()
            {
                return Ok(Some(notice));
            }
            self.loaded = VecDeque::new();
            let News::Ahead(published) = self.position.news().await? else { return Err(self.position.conflict()) };
            self.load(&published).await?;
        }
    }
}
