//! When each commit was made, by whom, and what it named: the indexes behind history, diffs and `updatedAt`.

use super::{
    dates::Dates,
    hashing::Nearby,
    versions::{MAX_STAMP, Stamp, growth},
};
use crate::{Actor, Event, EventType, FactNo, NodeNo, Time};
use dashmap::DashMap;
use foldhash::HashMap;
use smallvec::SmallVec;

/// The event types that move the `updatedAt` of the nodes they name.
pub(crate) const UPDATES: u16 = EventType::NodeAdded.bit()
    | EventType::NodeUpdated.bit()
    | EventType::NodeMoved.bit()
    | EventType::NodeRemoved.bit()
    | EventType::MembersAdded.bit()
    | EventType::MembersRemoved.bit()
    | EventType::MembershipUpdated.bit()
    | EventType::RelationSet.bit();

/// What an event is about: a node or a fact. Packed, as is [`Touch`], so that with its event types it takes six bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(C, packed(2))]
pub(crate) struct Topic(u32);

impl Topic {
    pub(crate) fn of_node(node: NodeNo) -> Topic {
        Topic(node.to_bits())
    }

    /// A node's two lowest bits hold its type, which is never 3. So a fact takes that value, and cannot be mistaken for one.
    pub(crate) fn of_fact(fact: FactNo) -> Topic {
        Topic(fact << 2 | 3)
    }

    pub(crate) fn node(self) -> Option<NodeNo> {
        NodeNo::from_bits(self.0)
    }

    pub(crate) fn fact(self) -> Option<FactNo> {
        self.node().is_none().then_some(self.0 >> 2)
    }
}

/// Each topic of the event, with the bit of the event's type.
pub(crate) fn topics_of(event: &Event) -> impl Iterator<Item = (Topic, u16)> + use<> {
    let bit = event.event_type().bit();
    event.nodes().map(Topic::of_node).chain(event.fact().map(Topic::of_fact)).map(move |topic| (topic, bit))
}

/// A commit that named a topic, and the types of the events that did.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
pub(crate) struct Touch {
    pub stamp: Stamp,
    pub types: u16,
}

#[derive(Default)]
pub(crate) struct Touches(DashMap<Topic, SmallVec<[Touch; 2]>, Nearby>);

impl Touches {
    pub(super) fn extend(&self, topic: Topic, later: impl ExactSizeIterator<Item = Touch>) {
        let touches = &mut *self.0.entry(topic).or_default();
        if touches.len() + later.len() > touches.capacity() {
            touches.reserve_exact(growth::<Touch>(touches.len(), later.len()));
        }
        for touch in later {
            assert!(touches.last().is_none_or(|last| last.stamp < touch.stamp), "a history must grow in order");
            touches.push(touch);
        }
    }

    /// `read` gets the touches up to `stamp`, oldest first, and must not touch a map.
    pub(crate) fn read<R>(&self, topic: Topic, stamp: Stamp, read: impl FnOnce(&[Touch]) -> R) -> R {
        let touches = self.0.get(&topic);
        let all = touches.as_ref().map_or(&[][..], |touches| touches.as_slice());
        read(&all[..all.partition_point(|touch| touch.stamp <= stamp)])
    }

    pub(crate) fn retract(&self, head: Stamp) {
        self.0.retain(|_, touches| {
            touches.retain(|touch| touch.stamp <= head);
            !touches.is_empty()
        });
    }
}

struct Entry {
    time: Time,
    topics_end: usize,
}

#[derive(Default)]
pub(crate) struct CommitIndex {
    /// Revision 1 first.
    commits: Vec<Entry>,
    topics: Vec<(Topic, u16)>,
    by_actor: HashMap<Actor, Vec<Stamp>>,
    by_type: [Vec<Stamp>; EventType::NAMED.len()],
    pub(super) dates: Dates,
}

impl CommitIndex {
    pub(crate) fn newest(&self) -> Stamp {
        self.commits.len() as Stamp
    }

    pub(crate) fn push(&mut self, time: Time, actor: &Actor, types: u16, topics: &[(Topic, u16)]) {
        assert!(self.newest() < MAX_STAMP, "a directory holds at most {MAX_STAMP} commits");
        self.topics.extend_from_slice(topics);
        self.commits.push(Entry { time, topics_end: self.topics.len() });
        let stamp = self.newest();
        match self.by_actor.get_mut(actor) {
            Some(stamps) => stamps.push(stamp),
            None => drop(self.by_actor.insert(actor.clone(), vec![stamp])),
        }
        for (bit, stamps) in self.by_type.iter_mut().enumerate() {
            if types >> bit & 1 == 1 {
                stamps.push(stamp);
            }
        }
    }

    fn entry(&self, stamp: Stamp) -> Option<&Entry> {
        self.commits.get((stamp as usize).checked_sub(1)?)
    }

    pub(crate) fn time(&self, stamp: Stamp) -> Option<Time> {
        Some(self.entry(stamp)?.time)
    }

    /// The last commit at or before that time.
    pub(crate) fn stamp_at(&self, time: Time) -> Stamp {
        self.commits.partition_point(|entry| entry.time <= time) as Stamp
    }

    fn topics_end(&self, stamp: Stamp) -> usize {
        self.entry(stamp.min(self.newest())).map_or(0, |entry| entry.topics_end)
    }

    /// What the commits after `after` and up to `until` named: each topic once for each commit.
    pub(crate) fn topics(&self, after: Stamp, until: Stamp) -> &[(Topic, u16)] {
        self.topics.get(self.topics_end(after)..self.topics_end(until)).unwrap_or_default()
    }

    pub(crate) fn by_actor(&self, actor: &Actor) -> &[Stamp] {
        self.by_actor.get(actor).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn by_type(&self, event_type: EventType) -> &[Stamp] {
        &self.by_type[event_type as usize]
    }

    pub(crate) fn retract(&mut self, head: Stamp) {
        self.topics.truncate(self.topics_end(head));
        self.commits.truncate(head as usize);
        self.dates.retract(head);
        for stamps in self.by_actor.values_mut().chain(&mut self.by_type) {
            stamps.truncate(stamps.partition_point(|stamp| *stamp <= head));
        }
    }
}
