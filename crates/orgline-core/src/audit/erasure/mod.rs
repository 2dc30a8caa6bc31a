//! Deciding an erasure: all of some people, and nothing of anyone else. The engine destroys the stored data.

mod identifiers;
mod leftovers;
mod mentions;
mod merges;
mod plans;
mod reasons;
mod records;
mod tombstones;

pub use merges::{Taken, UndoneMerge};
pub use plans::PlanEraser;

use crate::{Draft, NodeNo, NodeType, Profile, Refusal, Revision, Warning, Warnings, refusal::refuse};
use foldhash::{HashMap, HashSet};
use mentions::{Mentions, Setting};
use records::{Named, Records};
use serde_json::Value as Json;

/// The writes whose reason is about the one person who leaves, whoever else they affect.
const DEPARTURES: [&str; 2] = ["removePerson", "offboardPerson"];

/// Whose data to destroy, and how to know it in free text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Erasure {
    /// The first who was named.
    pub person: NodeNo,
    /// Each record of them, in order: those named, those merged into them, and earlier ones that are plainly the same.
    pub records: Vec<NodeNo>,
    /// The commits that are about these people alone, so that their reasons are too. In order.
    pub revisions: Vec<Revision>,
    /// Others' commits that may still hold values of theirs.
    pub undone_merges: Vec<UndoneMerge>,
    /// What it leaves, and its writer may want gone.
    pub warnings: Vec<Warning>,
    /// The commits that removed or disabled one of them, in order.
    departures: Vec<Revision>,
    mentions: Mentions,
    /// Those of their ids that nobody else has taken since, each with its placeholder.
    ids: HashMap<String, String>,
    /// The ids of those who were in the directory until now.
    present_ids: HashSet<String>,
}

/// Whether any key, string or number in the JSON passes the test.
fn any_text(json: &Json, test: impl Fn(&str) -> bool) -> bool {
    let mut left = vec![json];
    while let Some(value) = left.pop() {
        match value {
            Json::String(text) if test(text) => return true,
            Json::Number(number) if test(&number.to_string()) => return true,
            Json::Object(keys) if keys.keys().any(|key| test(key)) => return true,
            Json::Object(keys) => left.extend(keys.values()),
            Json::Array(items) => left.extend(items),
            _ => {}
        }
    }
    false
}

impl Erasure {
    /// Whether the text holds one of their ids, names, addresses or numbers. A short or numeric id is no mention, nor
    /// is a part of a longer word or of someone else's name.
    pub fn mentions(&self, text: &str) -> bool {
        self.mentions.are_in(text, Setting::Anywhere)
    }

    /// The same for a text of that commit, where it also matters whom the commit names.
    pub fn mentions_in(&self, revision: Revision, text: &str) -> bool {
        self.mentions.are_in(text, Setting::Commit(revision))
    }

    /// The same for a notice's payload. It is taken parsed, because JSON's escapes could hide a name.
    pub fn mentions_in_payload(&self, revision: Revision, payload: &Json) -> bool {
        any_text(payload, |text| self.mentions_in(revision, text))
    }

    /// The same for a text that is likely to hold ids, such as a report's. There a long number counts too, and so does
    /// any id that is the whole text.
    pub fn mentions_in_report(&self, text: &str) -> bool {
        self.is_known_as(text) || self.mentions.are_in(text, Setting::Report)
    }

    /// Whether the whole text is one of their ids, names, addresses or numbers.
    pub fn is_known_as(&self, text: &str) -> bool {
        self.mentions.is_whole(text)
    }

    /// Whether this is one of their records.
    pub fn erases(&self, record: NodeNo) -> bool {
        self.records.binary_search(&record).is_ok()
    }

    /// Whether the reason of that commit goes.
    pub fn destroys_reason(&self, revision: Revision, command: &str, reason: &str) -> bool {
        let is_departure = DEPARTURES.contains(&command) && self.departures.binary_search(&revision).is_ok();
        is_departure || self.revisions.binary_search(&revision).is_ok() || self.mentions_in(revision, reason)
    }
}

impl Draft {
    /// Removes the latest holder of that id, if they are still there, and marks them erased with every other record of
    /// them. For someone who is erased already it adds no event.
    pub fn erase_person(&mut self, id: &str) -> Result<Erasure, Refusal> {
        self.need_directory()?;
        match self.view().named_for_erasure(id)? {
            Named::Record(record) => self.erase(&[(id, record)], Warnings::default()).map_err(Refusal::without_index),
            Named::Erased { earlier: None, .. } => refuse!(NotFound, "there is no person {id}"),
            Named::Erased { earlier: Some(earlier), .. } => {
                refuse!(NotFound, "person {id} is erased already; {}", self.view().earlier_holder(earlier, id))
            }
        }
    }

    /// The same for many. An id whose holder is erased already gets a warning, so that a list can be run again.
    pub fn erase_people(&mut self, ids: &[String]) -> Result<Erasure, Refusal> {
        self.need_directory()?;
        let (mut named, mut warnings) = (Vec::with_capacity(ids.len()), Warnings::default());
        for (index, id) in ids.iter().enumerate() {
            let record = match self.view().named_for_erasure(id).map_err(|refusal| refusal.at(index))? {
                Named::Record(record) => record,
                Named::Erased { record, .. } => record,
            };
            if self.view().is_erased(record) {
                // Not by their id, since a retry's answer is stored.
                warnings.add("ALREADY_ERASED", format!("entry {} of the list is erased already", index + 1));
            } else if self.view().erased_holder(id).is_some() {
                let message =
                    format!("entry {} of the list was erased before, and has passed to a later record", index + 1);
                warnings.add("REUSED_ID", message);
            }
            named.push((id.as_str(), record));
        }
        self.erase(&named, warnings)
    }

    fn erase(&mut self, named: &[(&str, NodeNo)], mut warnings: Warnings) -> Result<Erasure, Refusal> {
        let view = self.view().clone();
        let Some(&(_, first)) = named.first() else { refuse!(Invalid, "give at least one id") };
        let Records { people, all: records } = Records::of(&view, named, &mut warnings)?;
        people.iter().try_for_each(|&person| self.check_unchanged(person))?;

        let mentions = Mentions::of(&view, &records)?;
        leftovers::warn(&view, &records, &mentions, &mut warnings);
        let (revisions, departures) = reasons::commits_about(&view, &records);
        let undone_merges = merges::undone(&view, &records);
        let present: Vec<NodeNo> = people.into_iter().filter(|&person| view.exists(person)).collect();
        let events: Vec<_> = records.iter().map(|&record| view.erasing_event(record)).collect();
        let person = view.survivor(first);
        let holds_id = |&&record: &&NodeNo| view.latest_holder(NodeType::Person, &view.id_of(record)) == Some(record);
        let with_placeholder =
            |&record: &NodeNo| (view.id_of(record).to_string(), Profile::placeholder(record, Vec::new()).id().into());
        let ids = records.iter().filter(holds_id).map(with_placeholder).collect();
        let present_ids = present.iter().map(|&person| view.id_of(person).to_string()).collect();
        drop(view);

        self.attempt(|draft| {
            draft.remove_all(&present)?;
            events.into_iter().try_for_each(|event| draft.emit(event))
        })?;
        let warnings = warnings.finish();
        Ok(Erasure { person, records, revisions, undone_merges, warnings, departures, mentions, ids, present_ids })
    }
}
