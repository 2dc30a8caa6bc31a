//! Superiors, subordinates and colleagues.

mod managers;
mod rules;

pub(crate) use rules::Edit;

use crate::{Link, NodeNo, Relation, View, projection::*};
use foldhash::HashSet;
use smallvec::SmallVec;

fn table(relation: Relation) -> &'static Table<NodeNo, Links> {
    match relation {
        Relation::Superior => &SUPERIORS,
        Relation::Colleague => &COLLEAGUES,
    }
}

/// The number of steps in the longest chain from any of `level`, in a graph without loops.
pub(crate) fn longest_chain<I: IntoIterator<Item = NodeNo>>(
    mut level: Vec<NodeNo>,
    next: impl Fn(NodeNo) -> I,
) -> usize {
    let (mut steps, mut following) = (0, Vec::new());
    loop {
        following.extend(level.drain(..).flat_map(&next));
        if following.is_empty() {
            return steps;
        }
        following.sort_unstable();
        following.dedup();
        std::mem::swap(&mut level, &mut following);
        steps += 1;
    }
}

/// All that can be reached from `starts` in one step or more.
fn closure<I: IntoIterator<Item = NodeNo>>(mut starts: Vec<NodeNo>, next: impl Fn(NodeNo) -> I) -> HashSet<NodeNo> {
    let mut found = HashSet::default();
    while let Some(node) = starts.pop() {
        starts.extend(next(node).into_iter().filter(|node| found.insert(*node)));
    }
    found
}

impl View {
    /// The person's links of that kind, with their origins.
    pub fn relation(&self, person: NodeNo, relation: Relation) -> Vec<Link> {
        self.read(table(relation), &person, |links| links.to_vec())
    }

    fn related(&self, person: NodeNo, relation: Relation) -> SmallVec<[NodeNo; 4]> {
        self.read(table(relation), &person, |links| links.iter().map(|link| link.node).collect())
    }

    /// The line manager, then the dotted lines.
    pub fn superiors(&self, person: NodeNo) -> Vec<NodeNo> {
        self.related(person, Relation::Superior).into_vec()
    }

    /// Always mutual.
    pub fn colleagues(&self, person: NodeNo) -> Vec<NodeNo> {
        self.in_order(self.related(person, Relation::Colleague).into_vec())
    }

    /// Line managers, nearest first.
    pub fn reporting_line(&self, person: NodeNo) -> Vec<NodeNo> {
        self.line_managers(person).collect()
    }

    pub(crate) fn line_managers(&self, person: NodeNo) -> impl Iterator<Item = NodeNo> {
        let mut current = person;
        std::iter::from_fn(move || {
            current = self.read(&SUPERIORS, &current, |links| Some(links.first()?.node))?;
            Some(current)
        })
    }

    /// Whether `other` is in the person's reporting line; with `dotted`, above them by any lines.
    pub fn reports_to(&self, person: NodeNo, other: NodeNo, dotted: bool) -> bool {
        if dotted {
            return self.all_superiors(vec![person]).contains(&other);
        }
        self.line_managers(person).any(|above| above == other)
    }

    /// Everyone above these people, by solid and dotted lines.
    pub(crate) fn all_superiors(&self, people: Vec<NodeNo>) -> HashSet<NodeNo> {
        closure(people, |person| self.related(person, Relation::Superior))
    }

    /// Everyone below these people, by solid and dotted lines.
    pub(crate) fn all_subordinates(&self, people: Vec<NodeNo>) -> HashSet<NodeNo> {
        closure(people, |person| self.scan(List::Subordinates(person)).nodes())
    }
}

impl Editor {
    pub(crate) fn set_relation(&mut self, person: NodeNo, relation: Relation, links: &[Link]) {
        let mut before = Links::new();
        self.update(table(relation), person, |held| before = std::mem::replace(held, links.iter().cloned().collect()));
        if relation == Relation::Superior {
            let (slot, presence) = self.standing(person);
            for (these, those, presence) in [(&before[..], links, Presence::Absent), (links, &before[..], presence)] {
                for link in these.iter().filter(|link| !those.iter().any(|other| other.node == link.node)) {
                    self.set_presence(List::Subordinates(link.node), slot, presence);
                }
            }
        }
    }
}
