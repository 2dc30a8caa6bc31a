//! The notices that reach one person.

use super::position::{Cursor, Following, News, Position, Resume};
use crate::{
    context::Result,
    tenant::{Commit, Published, Tenant},
};
use orgline_core::{Event, EventType, HistoryFilter, NodeNo, NodeRef, Reader, Revision, Text, Time, View};
use orgline_log::Head;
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

pub(crate) struct Notices {
    position: Position,
    person: NodeNo,
    reader: Reader,
    /// The next commits that hold notices.
    loaded: VecDeque<Arc<Commit>>,
    /// How far the first commit after the position has been read.
    next_event: usize,
    _following: Following,
}

impl Notices {
    pub(crate) async fn start(
        tenant: &Arc<Tenant>,
        reader: Reader,
        person: &str,
        after: Option<Revision>,
    ) -> Result<Notices> {
        let position = Position::start(tenant, Resume { after, hash: None }).await?;
        let person = tenant.view().resolve(&NodeRef::person(person))?;
        let _following = Following::new(tenant);
        Ok(Notices { position, person, reader, loaded: VecDeque::new(), next_event: 0, _following })
    }

    fn next_loaded(&mut self) -> Option<Notice> {
        while let Some(commit) = self.loaded.front() {
            while let Some(event) = commit.events.get(self.next_event) {
                self.next_event += 1;
                if let Event::NoticePublished { to, payload: Some(payload) } = event
                    && commit.view.reaches(self.person, *to)
                {
                    let view = if self.reader.audit { commit.view.clone() } else { self.position.tenant.view() };
                    let to = if self.reader.audit || view.profile(*to).is_some() { *to } else { self.person };
                    return Some(Notice {
                        revision: commit.revision,
                        time: commit.time,
                        to,
                        payload: payload.clone(),
                        view: view.read_by(self.reader),
                    });
                }
            }
            self.position.head = Head { revision: commit.revision, hash: commit.hash };
            self.next_event = 0;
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
