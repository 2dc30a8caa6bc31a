//! Gathers stale answers, and falls back to whole types where there are too many.

use super::{MOST_NAMED, Stale, Subject};
use crate::{NodeNo, NodeType, Text, View};
use std::collections::BTreeMap;

/// One bit for each of [`Subject::fields`].
type Fields = u64;
const WHOLE: Fields = Fields::MAX;

pub(super) fn subject_of(node_type: NodeType) -> Subject {
    match node_type {
        NodeType::Unit => Subject::Unit,
        NodeType::Person => Subject::Person,
        NodeType::Group => Subject::Group,
    }
}

/// No names stand for the whole object.
fn bits(subject: Subject, names: &[&str]) -> Fields {
    let bit = |name: &&str| subject.fields().iter().position(|field| field == name).map_or(WHOLE, |at| 1 << at);
    names.iter().map(bit).reduce(|a, b| a | b).unwrap_or(WHOLE)
}

#[derive(Default)]
struct OfSubject {
    every: Fields,
    by_id: BTreeMap<Text, Fields>,
}

#[derive(Default)]
pub(super) struct Marks {
    subjects: [OfSubject; Subject::ALL.len()],
    pub work: usize,
}

impl Marks {
    pub(super) fn root(&mut self, names: &[&str]) {
        self.every(Subject::Root, names);
    }

    pub(super) fn every(&mut self, subject: Subject, names: &[&str]) {
        self.subjects[subject as usize].every |= bits(subject, names);
    }

    pub(super) fn object(&mut self, subject: Subject, id: Text, names: &[&str]) {
        *self.subjects[subject as usize].by_id.entry(id).or_default() |= bits(subject, names);
    }

    /// `view` is the later one, which also knows the ids of what was removed.
    pub(super) fn node(&mut self, view: &View, node: NodeNo, names: &[&str]) {
        self.object(subject_of(node.node_type()), view.id_of(node), names);
    }

    pub(super) fn into_stale(self, may_name: impl Fn(Subject, &str) -> bool) -> Vec<Stale> {
        let mut stale = Vec::new();
        for (subject, OfSubject { mut every, mut by_id }) in Subject::ALL.iter().copied().zip(self.subjects) {
            by_id.retain(|_, fields| *fields & !every != 0);
            if by_id.len() > MOST_NAMED {
                every = by_id.values().fold(every, |all, fields| all | fields);
            } else if by_id.keys().any(|id| !may_name(subject, id)) {
                every = WHOLE;
            }
            let named =
                by_id.into_iter().filter(|(_, fields)| fields & !every != 0).map(|(id, fields)| (Some(id), fields));
            for (id, fields) in [(None, every)].into_iter().filter(|_| every != 0).chain(named) {
                let held =
                    subject.fields().iter().enumerate().filter(|(at, _)| fields != WHOLE && fields >> at & 1 == 1);
                stale.push(Stale { subject, id, fields: held.map(|(_, name)| *name).collect() });
            }
        }
        stale
    }
}
