//! Gathers what has changed, and falls back to whole types where there is too much to name.

use super::{Aspect, Changed, MOST_NAMED, Subject};
use crate::{Field, NodeNo, NodeType, Text, View};
use std::collections::BTreeMap;

/// One bit for each of [`Aspect::ALL`], and then one for each of [`Field::ALL`].
type Bits = u128;
const WHOLE: Bits = Bits::MAX;
const _: () = assert!(Aspect::ALL.len() + Field::ALL.len() < Bits::BITS as usize);

fn subject_of(node_type: NodeType) -> Subject {
    match node_type {
        NodeType::Unit => Subject::Unit,
        NodeType::Person => Subject::Person,
        NodeType::Group => Subject::Group,
    }
}

fn bits_of(aspects: &[Aspect]) -> Bits {
    aspects.iter().fold(0, |bits, &aspect| bits | 1 << aspect as u32)
}

/// The items whose bits are set.
fn chosen<T: Clone>(all: &[T], bits: Bits) -> Vec<T> {
    let is_set = |at: usize| bits >> at & 1 == 1;
    all.iter().enumerate().filter(|(at, _)| is_set(*at)).map(|(_, item)| item.clone()).collect()
}

fn changed(subject: Subject, id: Option<Text>, bits: Bits) -> Changed {
    let listed = if bits == WHOLE { 0 } else { bits };
    let fields = chosen(Field::ALL, listed >> Aspect::ALL.len());
    Changed { subject, id, fields, aspects: chosen(Aspect::ALL, listed) }
}

#[derive(Default)]
struct OfSubject {
    every: Bits,
    by_id: BTreeMap<Text, Bits>,
}

#[derive(Default)]
pub(super) struct Marks {
    subjects: [OfSubject; Subject::ALL.len()],
    pub work: usize,
}

impl Marks {
    pub(super) fn root(&mut self, aspects: &[Aspect]) {
        self.every(Subject::Root, aspects);
    }

    pub(super) fn every(&mut self, subject: Subject, aspects: &[Aspect]) {
        self.subjects[subject as usize].every |= bits_of(aspects);
    }

    pub(super) fn object(&mut self, subject: Subject, id: Text, aspects: &[Aspect]) {
        self.set(subject, id, bits_of(aspects));
    }

    pub(super) fn whole_object(&mut self, subject: Subject, id: Text) {
        self.set(subject, id, WHOLE);
    }

    /// `view` is the later one, which also knows the ids of what was removed.
    pub(super) fn node(&mut self, view: &View, node: NodeNo, aspects: &[Aspect]) {
        self.object(subject_of(node.node_type()), view.id_of(node), aspects);
    }

    pub(super) fn whole_node(&mut self, view: &View, node: NodeNo) {
        self.whole_object(subject_of(node.node_type()), view.id_of(node));
    }

    pub(super) fn field(&mut self, view: &View, node: NodeNo, field: &Field) {
        let bits = match Field::ALL.binary_search(field) {
            Ok(place) => 1 << (Aspect::ALL.len() + place),
            Err(_) => bits_of(&[Aspect::Attributes]),
        };
        self.set(subject_of(node.node_type()), view.id_of(node), bits);
    }

    fn set(&mut self, subject: Subject, id: Text, bits: Bits) {
        *self.subjects[subject as usize].by_id.entry(id).or_default() |= bits;
    }

    pub(super) fn into_changes(self, may_name: impl Fn(Subject, &str) -> bool) -> Vec<Changed> {
        let mut changes = Vec::new();
        for (&subject, OfSubject { mut every, mut by_id }) in Subject::ALL.iter().zip(self.subjects) {
            by_id.retain(|_, bits| *bits & !every != 0);
            if by_id.len() > MOST_NAMED {
                every = by_id.values().fold(every, |all, bits| all | bits);
            } else if by_id.keys().any(|id| !may_name(subject, id)) {
                every = WHOLE;
            }
            if every != 0 {
                changes.push(changed(subject, None, every));
            }
            let beyond_every = by_id.into_iter().filter(|(_, bits)| bits & !every != 0);
            changes.extend(beyond_every.map(|(id, bits)| changed(subject, Some(id), bits)));
        }
        changes
    }
}
