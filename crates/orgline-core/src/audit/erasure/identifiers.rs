//! All that a record of a person has ever been known by.

use crate::{
    EventType, Field, NodeNo, NodeType, Profile, Text, Value, View,
    fields::Privacy,
    profile::is_placeholder_id,
    projection::{COUNTERS, RECORDS, Stamp, Topic, Touch},
};
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;

/// An id, a name, an address or a number.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Identifier {
    /// `None` for the id.
    pub field: Option<Field>,
    /// As [`comparable`] gives it.
    pub text: String,
    /// For an id in a source, that source.
    pub source: Option<Text>,
}

/// The text in small letters, with single spaces, and in one of the forms that Unicode has for it.
pub(super) fn comparable(text: &str) -> String {
    let small =
        if text.is_ascii() { text.to_ascii_lowercase() } else { text.nfkc().collect::<String>().to_lowercase() };
    let mut spaced = String::with_capacity(small.len());
    for word in small.split_whitespace() {
        spaced.extend((!spaced.is_empty()).then_some(' '));
        spaced.push_str(word);
    }
    spaced
}

impl View {
    /// Each identifying field that the record was given, with the profile in which it was. What it took in a merge is
    /// left out: that is the other record's, and stays so if the merge is undone.
    pub(super) fn own_values(&self, record: NodeNo) -> Vec<(Field, Arc<Profile>)> {
        let stored = self.timeline(&RECORDS, &record, &(0..self.stamp + 1)).into_iter();
        let versions =
            stored.map(|(stamps, held)| (stamps.start, held.profile)).chain([(0, self.last_profile(record))]);
        let (mut values, mut previous) = (Vec::new(), None::<Arc<Profile>>);
        for (stamp, profile) in versions.filter_map(|(stamp, profile)| Some((stamp, profile?))) {
            for (field, value) in profile.fields() {
                // The same id in another source is another account.
                let is_moved =
                    |it: &Profile| *field == Field::SourceId && it.get(&Field::Source) != profile.get(&Field::Source);
                let is_new = previous.as_ref().is_none_or(|it| it.get(field) != Some(value) || is_moved(it));
                let is_identifying = field.spec().privacy == Privacy::Identifying;
                if is_new && is_identifying && !(previous.is_some() && self.was_taken(record, stamp, field, value)) {
                    values.push((field.clone(), profile.clone()));
                }
            }
            previous = Some(profile);
        }
        values
    }

    /// Whether that commit merged a record with that value into this one.
    fn was_taken(&self, into: NodeNo, stamp: Stamp, field: &Field, value: &Value) -> bool {
        let is_merging = |touches: &[Touch]| {
            touches.last().is_some_and(|last| last.stamp == stamp && last.types & EventType::MergeSet.bit() != 0)
        };
        if !self.shared.touches.read(Topic::of_node(into), stamp, is_merging) {
            return false;
        }
        let then = self.at_stamp(stamp);
        let mut merged = then.merges().into_iter().filter(|(_, survivor)| *survivor == then.survivor(into));
        merged.any(|(from, _)| from != into && then.last_profile(from).is_some_and(|it| it.get(field) == Some(value)))
    }

    /// Each once. A placeholder has none.
    pub(super) fn identifiers(&self, record: NodeNo) -> Vec<Identifier> {
        let id = self.id_of(record);
        if is_placeholder_id(&id) {
            return Vec::new();
        }
        let mut all = vec![Identifier { field: None, text: comparable(&id), source: None }];
        for (field, profile) in self.own_values(record) {
            let source = profile.text(&Field::Source).filter(|_| field == Field::SourceId).map(Text::from);
            for text in profile.get(&field).into_iter().flat_map(Value::texts).map(comparable) {
                let identifier = Identifier { field: Some(field.clone()), text, source: source.clone() };
                if !identifier.text.is_empty() && !all.contains(&identifier) {
                    all.push(identifier);
                }
            }
        }
        all
    }

    /// Every node of that type that there has ever been, oldest first.
    pub(super) fn nodes_ever(&self, node_type: NodeType) -> impl Iterator<Item = NodeNo> {
        let numbers = (1..=self.get(&COUNTERS, ()).nodes).map(move |serial| NodeNo::new(node_type, serial));
        numbers.filter(|node| self.read(&RECORDS, node, |record| record.profile.is_some()))
    }

    /// The records of people that are neither erased nor among `records`, which is in order.
    pub(super) fn other_records(&self, records: &[NodeNo]) -> impl Iterator<Item = NodeNo> {
        self.nodes_ever(NodeType::Person)
            .filter(|other| records.binary_search(other).is_err() && !self.is_erased(*other))
    }
}
