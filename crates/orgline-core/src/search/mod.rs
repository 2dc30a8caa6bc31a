//! Finding nodes by parts of their names, readings, ids, addresses and numbers.

mod index;
mod spelling;

pub(crate) use index::SearchIndex;
pub(crate) use spelling::collation_key;
pub use spelling::{initials, pinyin};

use crate::{
    Cursor, EventType, NodeNo, NodeType, Refusal, View,
    limits::MAX_NAME_BYTES,
    projection::{RECORDS, Slot, Stamp},
};
use index::{CONTACT, END, NAME, SOUND, digits_of, terms};
use memchr::memmem::Finder;
use std::ops::ControlFlow;

const CHANGES_TERMS: u16 = EventType::NodeAdded.bit() | EventType::NodeUpdated.bit() | EventType::NodeRemoved.bit();
/// How many commits are indexed under one lock.
const STRIDE: Stamp = 4096;

/// What to search for, and where.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// Blank text finds nothing.
    pub text: String,
    /// As [`Filter::within`](crate::Filter::within).
    pub under: Option<NodeNo>,
    pub deep: bool,
    /// Empty for every type.
    pub types: Vec<NodeType>,
    pub include_disabled: bool,
}

impl Search {
    /// That text, among all enabled nodes.
    pub fn of(text: impl Into<String>) -> Search {
        Search { text: text.into(), ..Search::default() }
    }
}

/// One grade of match: all of these needles are in a node's terms. The first is the one to scan for.
struct Grade(Vec<Finder<'static>>);

impl Grade {
    fn fits(&self, terms: &str) -> bool {
        self.0.iter().all(|needle| needle.find(terms.as_bytes()).is_some())
    }
}

/// Best first: whole terms, then beginnings, then parts, then all the words in any order.
fn grades(text: &str) -> Vec<Grade> {
    let text = spelling::fold(text);
    if text.is_empty() || text.len() > 4 * MAX_NAME_BYTES {
        return Vec::new();
    }
    let (joined, digits) = (text.replace([' ', '\''], ""), digits_of(&text));
    let number = digits.as_deref().unwrap_or(&text);
    let sound = if joined.is_empty() { &text } else { &joined };
    let needles = [
        [NAME, &text, END],
        [CONTACT, &text, END],
        [CONTACT, number, END],
        [NAME, &text, ""],
        [SOUND, sound, END],
        [" ", &text, ""],
        [SOUND, sound, ""],
        [CONTACT, &text, ""],
        ["", &text, ""],
        ["", sound, ""],
        ["", number, ""],
    ];
    let mut grades: Vec<Vec<String>> = needles.iter().map(|parts| vec![parts.concat()]).collect();
    let mut words: Vec<String> = text.split([' ', ',']).filter(|word| !word.is_empty()).map(str::to_owned).collect();
    words.sort_by_key(|word| std::cmp::Reverse(word.len()));
    words.truncate(16);
    grades.extend(Some(words).filter(|words| !words.is_empty()));
    let finders = |needles: Vec<String>| needles.iter().map(|needle| Finder::new(needle).into_owned()).collect();
    crate::draft::distinct(grades).into_iter().map(|needles| Grade(finders(needles))).collect()
}

impl View {
    pub(crate) fn index_for_search(&self) {
        while self.shared.search.read().stamp < self.stamp {
            let mut index = self.shared.search.write();
            for stamp in index.stamp + 1..=self.stamp.min(index.stamp + STRIDE) {
                let topics = self.shared.commits.read().topics(stamp - 1, stamp).to_vec();
                let then = self.at_stamp(stamp);
                for node in
                    topics.into_iter().filter(|(_, types)| types & CHANGES_TERMS != 0).filter_map(|(t, _)| t.node())
                {
                    index.set(node, stamp, then.profile(node).map(|profile| terms(node, &profile)).as_deref());
                }
                index.stamp = stamp;
            }
        }
    }

    pub(crate) fn search_all(&self, search: &Search) -> Vec<NodeNo> {
        self.matches(search, None, usize::MAX).into_iter().map(Slot::node).collect()
    }

    pub(crate) fn search_after(
        &self,
        search: &Search,
        after: Option<&Cursor>,
        count: usize,
    ) -> Result<Vec<(NodeNo, Cursor)>, Refusal> {
        let matches = self.matches(search, after.map(Cursor::slot).transpose()?, count);
        Ok(matches.into_iter().map(|slot| (slot.node(), Cursor::of(slot))).collect())
    }

    /// A match is ranked by its grade, and then by the revision that gave the node its terms.
    fn matches(&self, search: &Search, after: Option<Slot>, count: usize) -> Vec<Slot> {
        self.note_area(RECORDS.area);
        self.index_for_search();
        let drafted = self.drafted_terms();
        let (grades, index) = (grades(&search.text), self.shared.search.read());
        let (first_grade, from) = after.map_or((0, 0), |slot| ((slot.rank() >> 32) as usize, slot.rank() as Stamp));
        let mut found = Vec::new();
        for (number, grade) in grades.iter().enumerate().skip(first_grade) {
            let mut consider = |node: NodeNo, from: Stamp, terms: &str| {
                let slot = Slot::of((number as u64) << 32 | u64::from(from), node);
                if Some(slot) > after
                    && (search.types.is_empty() || search.types.contains(&node.node_type()))
                    && grades.iter().position(|grade| grade.fits(terms)) == Some(number)
                    && (search.include_disabled || !self.is_disabled(node))
                    && search.under.is_none_or(|under| self.in_scope(node, under, search.deep))
                {
                    found.push(slot);
                }
                if found.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let first = after.filter(|_| number == first_grade).map_or(0, |slot| index.place_after(from, slot.node()));
            let stored = index.scan(&grade.0[0], first, |document, terms| {
                let redrafted = || drafted.binary_search_by_key(&document.node, |(node, _)| *node).is_ok();
                if (document.from..document.until).contains(&self.stamp) && !redrafted() {
                    consider(document.node, document.from, terms)?;
                }
                ControlFlow::Continue(())
            });
            let mut drafted = drafted.iter().filter_map(|(node, terms)| Some((*node, terms.as_deref()?)));
            if stored.is_break()
                || drafted.try_for_each(|(node, terms)| consider(node, self.stamp + 1, terms)).is_break()
            {
                break;
            }
        }
        found
    }

    /// The nodes whose terms a draft has changed, by number.
    fn drafted_terms(&self) -> Vec<(NodeNo, Option<String>)> {
        let Some(overlay) = &self.overlay else { return Vec::new() };
        let stored = self.at_stamp(self.stamp);
        let terms_in = |view: &View, node| view.profile(node).map(|profile| terms(node, &profile));
        let nodes =
            overlay.topics.iter().filter(|(_, types)| *types & CHANGES_TERMS != 0).filter_map(|(t, _)| t.node());
        let mut drafted: Vec<_> = nodes.map(|node| (node, terms_in(self, node))).collect();
        drafted.retain(|(node, terms)| *terms != terms_in(&stored, *node));
        drafted.sort_unstable();
        drafted
    }
}
