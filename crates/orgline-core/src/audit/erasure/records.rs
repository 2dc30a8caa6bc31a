//! Which records are the people that an erasure names.
//!
//! Ids that Orgline generated are not compared, and two accounts in one source are two people.

use super::identifiers::Identifier;
use crate::{
    Field, NodeNo,
    NodeType::{self, Person},
    Refusal, View, Warnings,
    draft::distinct,
    refusal::refuse,
};
use foldhash::{HashMap, HashSet};

/// With a record's number, it names someone who was removed and whose id has passed to another.
const REMOVED_PREFIX: &str = "removed-";

/// What an id stands for.
pub(super) enum Named {
    Record(NodeNo),
    /// Its latest holder is erased. An `earlier` one is someone else, whom the same request must not reach.
    Erased {
        record: NodeNo,
        earlier: Option<NodeNo>,
    },
}

impl View {
    pub(super) fn named_for_erasure(&self, id: &str) -> Result<Named, Refusal> {
        let (holder, erased) = (self.latest_holder(Person, id), self.erased_holder(id));
        Ok(match (holder, erased) {
            (Some(holder), _) if self.exists(holder) || self.is_erased(holder) || Some(holder) > erased => {
                Named::Record(holder)
            }
            (earlier, Some(record)) => Named::Erased { record, earlier },
            _ => match self.removed_record(id) {
                Some(record) => Named::Record(record),
                None => refuse!(NotFound, "there is no person {id}"),
            },
        })
    }

    fn removed_record(&self, name: &str) -> Option<NodeNo> {
        let serial = name.strip_prefix(REMOVED_PREFIX)?.parse().ok().filter(|serial| *serial <= NodeNo::MAX_SERIAL)?;
        let record = NodeNo::new(NodeType::Person, serial);
        (self.last_profile(record).is_some() && !self.exists(record)).then_some(record)
    }

    /// Says who else had the id, and how to erase them.
    pub(super) fn earlier_holder(&self, record: NodeNo, id: &str) -> String {
        format!("{} had the id {id} before, {}", self.titled(record), self.how_to_erase(record))
    }

    fn how_to_erase(&self, record: NodeNo) -> String {
        let name = match self.survivor(record) {
            survivor if self.exists(survivor) => self.id_of(survivor).to_string(),
            _ => format!("{REMOVED_PREFIX}{}", record.serial()),
        };
        format!("and is not erased; if that is the same person, erase {name}")
    }
}

pub(super) struct Records {
    /// Those who were named and are not erased yet, after any merges.
    pub people: Vec<NodeNo>,
    /// Every record to erase, in order.
    pub all: Vec<NodeNo>,
}

/// The records that were merged into each node.
struct Merged(HashMap<NodeNo, Vec<NodeNo>>);

impl Merged {
    fn of(view: &View) -> Merged {
        let mut merged = HashMap::<NodeNo, Vec<NodeNo>>::default();
        view.merges().into_iter().for_each(|(node, into)| merged.entry(into).or_default().push(node));
        Merged(merged)
    }

    fn with(&self, person: NodeNo) -> impl Iterator<Item = NodeNo> {
        self.0.get(&person).into_iter().flatten().copied().chain([person])
    }

    fn identifiers(&self, view: &View, person: NodeNo) -> Vec<Identifier> {
        self.with(person).flat_map(|record| view.identifiers(record)).collect()
    }
}

impl Records {
    pub(super) fn of(view: &View, named: &[(&str, NodeNo)], warnings: &mut Warnings) -> Result<Records, Refusal> {
        let asked: HashSet<NodeNo> = named.iter().map(|(_, record)| *record).collect();
        for (index, &(id, record)) in named.iter().enumerate() {
            let person = view.survivor(record);
            if view.exists(person) && !asked.contains(&person) {
                let survivor = view.id_of(person);
                let message =
                    format!("person {id} was merged into {survivor}; erase {survivor}, which erases both records");
                return Err(Refusal::new(crate::Code::Conflict, message).at(index));
            }
        }
        let survivors = named.iter().map(|(_, record)| view.survivor(*record));
        let people: Vec<NodeNo> = distinct(survivors.filter(|&person| !view.is_erased(person)).collect());

        let merged = Merged::of(view);
        let mut all: Vec<NodeNo> = people.iter().flat_map(|&person| merged.with(person)).collect();
        all.sort_unstable();
        let same = earlier_records(view, &merged, &people, &all, warnings);
        all.extend(same.into_iter().flat_map(|person| merged.with(person)));
        all.sort_unstable();
        Ok(Records { people, all })
    }
}

/// The removed records that are plainly one of these people. It warns of those that only may be.
fn earlier_records(
    view: &View,
    merged: &Merged,
    people: &[NodeNo],
    known: &[NodeNo],
    warnings: &mut Warnings,
) -> Vec<NodeNo> {
    let identifiers: Vec<_> = people.iter().map(|&person| merged.identifiers(view, person)).collect();
    let mut holders = HashMap::<&Identifier, Vec<usize>>::default();
    for (at, own) in identifiers.iter().enumerate() {
        own.iter().for_each(|identifier| holders.entry(identifier).or_default().push(at));
    }
    let mut same = Vec::new();
    for other in view.other_records(known).filter(|&other| !people.is_empty() && view.survivor(other) == other) {
        let theirs = merged.identifiers(view, other);
        let sharing = distinct(theirs.iter().filter_map(|it| holders.get(it)).flatten().copied().collect());
        let likeness = sharing.into_iter().map(|at| Likeness::of(&identifiers[at], &theirs)).max();
        match (likeness, view.exists(other)) {
            (Some(Likeness::Plain), false) => same.push(other),
            (Some(Likeness::SameId), _) => {
                let message = format!("{} had the same id, {}", view.titled(other), view.how_to_erase(other));
                warnings.add("EARLIER_HOLDER", message);
            }
            (Some(Likeness::Plain), true) | (Some(Likeness::Possible), false) => {
                let message = format!("{} has a like record, {}", view.titled(other), view.how_to_erase(other));
                warnings.add("LIKE_RECORD", message);
            }
            (Some(Likeness::Possible), true) | (Some(Likeness::None) | None, _) => {}
        }
    }
    same
}

/// Whether the id is one that Orgline makes up. Such ids differ for the same person too.
fn is_generated(id: &str) -> bool {
    id.strip_prefix("person-").is_some_and(|rest| rest.trim_end_matches('x').parse::<u32>().is_ok())
}

/// How sure it is that two records are one person, least first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    None,
    Possible,
    /// It is not plain, and they had the same id.
    SameId,
    Plain,
}

impl Likeness {
    /// Names are shared, and ids, logins and addresses pass to namesakes. So it takes the same account in a source; or
    /// the same name and external id; or the same name and one more identifier, with none that tells them apart.
    fn of(one: &[Identifier], other: &[Identifier]) -> Likeness {
        let shares = |field: &Option<Field>| one.iter().any(|it| it.field == *field && other.contains(it));
        let differs = |field: &Option<Field>| {
            let is_given = |it: &&Identifier| it.field == *field && !(field.is_none() && is_generated(&it.text));
            let has_rival = |it: &Identifier| other.iter().filter(is_given).any(|rival| rival.source == it.source);
            one.iter().filter(is_given).any(has_rival) && !shares(field)
        };
        let [account, external_id, name] = [Field::SourceId, Field::ExternalId, Field::Name].map(Some);
        let keys = [None, Some(Field::Login), Some(Field::Email), Some(Field::Mobile), external_id.clone()];
        let (has_id, has_name, has_key) = (shares(&None), shares(&name), keys.iter().any(shares));
        let is_matched = shares(&external_id) || (has_key && !keys.iter().any(differs));
        if shares(&account) || (has_name && is_matched && !differs(&account)) {
            Likeness::Plain
        } else if has_id {
            Likeness::SameId
        } else if has_name || has_key {
            Likeness::Possible
        } else {
            Likeness::None
        }
    }
}
