//! Deciding an erasure. Destroying the stored data is the engine's part.

use crate::{
    Draft, Event, Field, NodeNo, NodeType, Refusal, Revision, Text, View,
    draft::distinct,
    fields::Privacy,
    projection::{ERASED, Editor, TOMBSTONES, Topic},
    refusal::refuse,
};
use std::collections::BTreeSet;

/// Whose data to destroy, and how to know it in free text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Erasure {
    pub person: NodeNo,
    /// Each record of them: `person`, and those that were merged into it.
    pub records: Vec<NodeNo>,
    /// The commits that name this person and nobody else, so that their reasons and payloads are about them.
    pub revisions: Vec<Revision>,
    /// Every id, name, address and number that they have had, in lower case.
    identifiers: BTreeSet<String>,
}

impl Erasure {
    /// Whether the text holds one of the person's ids, names, addresses or numbers, and not as part of a longer word.
    pub fn mentions(&self, text: &str) -> bool {
        let text = text.to_lowercase();
        let joins =
            |a: Option<char>, b: Option<char>| [a, b].iter().all(|c| c.is_some_and(|c| c.is_ascii_alphanumeric()));
        self.identifiers.iter().any(|identifier| {
            text.match_indices(identifier).any(|(at, _)| {
                !joins(text[..at].chars().next_back(), identifier.chars().next())
                    && !joins(identifier.chars().next_back(), text[at + identifier.len()..].chars().next())
            })
        })
    }
}

fn tombstone(source: Option<&str>, id: &str) -> u64 {
    let mut hasher = blake3::Hasher::new_derive_key("orgline tombstone of an erased person");
    let source = source.unwrap_or_default();
    hasher.update(&(source.len() as u64).to_le_bytes()).update(source.as_bytes()).update(id.as_bytes());
    let mut digest = [0; 8];
    hasher.finalize_xof().fill(&mut digest);
    u64::from_le_bytes(digest)
}

/// Says that the id came from that source. No source's id holds a line break.
fn id_in_source(source: &str, id: &str) -> u64 {
    tombstone(Some(&format!("{source}\nid")), id)
}

impl View {
    /// Whether someone who had that id, or that id in that source, was erased.
    pub fn was_erased(&self, id: &str, origin: Option<(&str, &str)>) -> bool {
        self.get(&TOMBSTONES, tombstone(None, id))
            || origin.is_some_and(|(source, source_id)| self.get(&TOMBSTONES, tombstone(Some(source), source_id)))
    }

    /// As [`View::was_erased`], but a source's new account is someone new, even under an id that the erased person had
    /// from that same source.
    pub fn was_erased_from(&self, source: &str, source_id: &str, id: &str) -> bool {
        let is_reused = self.get(&TOMBSTONES, id_in_source(source, id));
        self.get(&TOMBSTONES, tombstone(Some(source), source_id)) || (self.was_erased(id, None) && !is_reused)
    }

    /// Whether this person has been erased, at or before this revision.
    pub fn is_erased(&self, person: NodeNo) -> bool {
        self.get(&ERASED, person)
    }
}

impl Editor {
    pub(crate) fn mark_erased(&mut self, person: NodeNo, tombstones: &[u64]) {
        self.put(&ERASED, person, true);
        tombstones.iter().for_each(|&tombstone| self.put(&TOMBSTONES, tombstone, true));
    }
}

impl Draft {
    /// Removes the latest holder of that id, if they are still there, and marks them erased, with all who were merged
    /// into them. For someone who is erased already it adds no event.
    pub fn erase_person(&mut self, id: &str) -> Result<Erasure, Refusal> {
        self.attempt(|draft| draft.decide_erasure(id))
    }

    fn decide_erasure(&mut self, id: &str) -> Result<Erasure, Refusal> {
        self.need_directory()?;
        let view = self.view();
        let Some(named) = view.latest_holder(NodeType::Person, id) else {
            refuse!(NotFound, "there is no person {id}")
        };
        let person = view.survivor(named);
        if person != named && view.exists(person) {
            let survivor = view.id_of(person);
            refuse!(Conflict, "person {id} was merged into {survivor}; erase {survivor}, which erases both records");
        }
        let merged = view.merges().into_iter().filter(|(_, into)| *into == person).map(|(node, _)| node);
        let records: Vec<NodeNo> = merged.chain([person]).collect();
        let mut erasure = Erasure { person, records, revisions: Vec::new(), identifiers: BTreeSet::new() };
        if view.is_erased(person) {
            return Ok(erasure);
        }
        self.check_unchanged(person)?;
        let events: Vec<Event> =
            erasure.records.clone().into_iter().map(|record| erasure.gather(view, record)).collect();
        erasure.revisions.sort_unstable();
        erasure.revisions.dedup();
        if view.exists(person) {
            self.remove_all(&[person])?;
        }
        events.into_iter().try_for_each(|event| self.emit(event)).map(|()| erasure)
    }
}

impl Erasure {
    /// Notes all that one record has ever been known by, and gives the event that erases it.
    fn gather(&mut self, view: &View, record: NodeNo) -> Event {
        let id = view.id_of(record);
        let mut tombstones = vec![tombstone(None, &id)];
        let mut identifiers: Vec<Text> = vec![id.clone()];
        for touch in view.shared.touches.read(Topic::of_node(record), view.stamp, <[_]>::to_vec) {
            let is_other = |(topic, _): &(Topic, u16)| {
                topic.node().is_some_and(|node| node.is_person() && !self.records.contains(&node))
            };
            if !view.shared.commits.read().topics(touch.stamp - 1, touch.stamp).iter().any(is_other) {
                self.revisions.push(touch.stamp.into());
            }
            let Some(profile) = view.at_stamp(touch.stamp).last_profile(record) else { continue };
            let identifying = profile.fields().iter().filter(|(field, _)| field.spec().privacy == Privacy::Identifying);
            identifiers.extend(identifying.flat_map(|(_, value)| value.texts()).map(Text::from));
            if let Some((source, source_id)) = profile.text(&Field::Source).zip(profile.text(&Field::SourceId)) {
                tombstones.extend([tombstone(Some(source), source_id), id_in_source(source, &id)]);
            }
        }
        self.identifiers.extend(identifiers.iter().map(|text| text.trim().to_lowercase()).filter(|t| !t.is_empty()));
        Event::PersonErased { person: record, tombstones: distinct(tombstones) }
    }
}
