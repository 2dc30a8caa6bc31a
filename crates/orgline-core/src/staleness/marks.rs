//! Gathers what has changed, and falls back to whole types where there is too much to name.

use super::{Aspect, Changed, Criterion, MOST_NAMED, Subject};
use crate::{Field, NodeNo, NodeType, Text, View};
use smallvec::SmallVec;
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

/// What has changed of one object, or of all of a subject.
#[derive(Default)]
struct Noted {
    bits: Bits,
    /// The aspects that changed only for some criteria, with one bit for each of [`Criterion::ALL`].
    narrowed: SmallVec<[(Aspect, Bits); 1]>,
}

impl Noted {
    fn narrow(&mut self, aspect: Aspect, criteria: Bits) {
        match self.narrowed.iter_mut().find(|(held, _)| *held == aspect) {
            Some((_, held)) => *held |= criteria,
            None => self.narrowed.push((aspect, criteria)),
        }
    }

    /// No criteria stand for every question.
    fn add(&mut self, aspect: Aspect, only: &[Criterion]) {
        match only.iter().fold(0, |bits, &criterion| bits | 1 << criterion as u32) {
            0 => self.bits |= bits_of(&[aspect]),
            criteria => self.narrow(aspect, criteria),
        }
    }

    fn absorb(&mut self, other: &Noted) {
        self.bits |= other.bits;
        other.narrowed.iter().for_each(|&(aspect, criteria)| self.narrow(aspect, criteria));
    }

    /// Forgets what `every` says already, and says whether anything is left.
    fn keep_beyond(&mut self, every: &Noted) -> bool {
        let for_all = self.bits | every.bits;
        let is_said = |aspect: Aspect, criteria: Bits| {
            let covers = |(held, wider): &(Aspect, Bits)| *held == aspect && criteria & !wider == 0;
            for_all & bits_of(&[aspect]) != 0 || every.narrowed.iter().any(covers)
        };
        self.narrowed.retain(|(aspect, criteria)| !is_said(*aspect, *criteria));
        if self.bits & !every.bits == 0 {
            self.bits = 0;
        }
        self.bits != 0 || !self.narrowed.is_empty()
    }

    /// One for what changed for every question, and one for each set of criteria.
    fn changes(&self, subject: Subject, id: Option<&Text>) -> impl Iterator<Item = Changed> {
        let mut by_criteria = BTreeMap::from_iter((self.bits != 0).then_some((0, self.bits)));
        for &(aspect, criteria) in &self.narrowed {
            *by_criteria.entry(criteria).or_default() |= bits_of(&[aspect]);
        }
        by_criteria.into_iter().map(move |(criteria, bits)| {
            let listed = if bits == WHOLE { 0 } else { bits };
            let (fields, aspects) = (chosen(Field::ALL, listed >> Aspect::ALL.len()), chosen(Aspect::ALL, listed));
            Changed { subject, id: id.cloned(), fields, aspects, only: chosen(Criterion::ALL, criteria) }
        })
    }
}

#[derive(Default)]
struct OfSubject {
    every: Noted,
    by_id: BTreeMap<Text, Noted>,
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
        self.subjects[subject as usize].every.bits |= bits_of(aspects);
    }

    /// For the questions that use one of the criteria, or with none for all.
    pub(super) fn root_only(&mut self, aspect: Aspect, only: &[Criterion]) {
        self.subjects[Subject::Root as usize].every.add(aspect, only);
    }

    /// As [`Marks::root_only`].
    pub(super) fn node_only(&mut self, view: &View, node: NodeNo, aspect: Aspect, only: &[Criterion]) {
        self.noted(subject_of(node.node_type()), view.id_of(node)).add(aspect, only);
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
        self.noted(subject, id).bits |= bits;
    }

    fn noted(&mut self, subject: Subject, id: Text) -> &mut Noted {
        self.subjects[subject as usize].by_id.entry(id).or_default()
    }

    pub(super) fn into_changes(self, may_name: impl Fn(Subject, &str) -> bool) -> Vec<Changed> {
        let mut changes = Vec::new();
        for (&subject, OfSubject { mut every, mut by_id }) in Subject::ALL.iter().zip(self.subjects) {
            by_id.retain(|_, noted| noted.keep_beyond(&every));
            if by_id.len() > MOST_NAMED {
                by_id.values().for_each(|noted| every.absorb(noted));
            } else if by_id.keys().any(|id| !may_name(subject, id)) {
                every.bits = WHOLE;
            }
            every.keep_beyond(&Noted::default());
            by_id.retain(|_, noted| noted.keep_beyond(&every));
            changes.extend(every.changes(subject, None));
            changes.extend(by_id.iter().flat_map(|(id, noted)| noted.changes(subject, Some(id))));
        }
        changes
    }
}
