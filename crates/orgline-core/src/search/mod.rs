//! Finding nodes by parts of their names, readings, ids, addresses and numbers.
//!
//! Matches rank as whole terms, then beginnings, then parts. Of equal matches, the one whose terms have stood longest
//! comes first.

mod documents;
mod index;
mod needles;
mod spelling;
mod wider;

pub(crate) use index::SearchIndex;
pub(crate) use needles::Needles;
pub(crate) use spelling::collation_key;
pub use spelling::{initials, pinyin};

use crate::{
    NodeNo, NodeType, View,
    projection::{Slot, Stamp},
};
use documents::Documents;
use needles::Grade;
use std::ops::ControlFlow;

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
    /// Widens what is matched. What only this finds comes after the other matches.
    pub also: Vec<SearchField>,
}

/// Something more that the words of a search may match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchField {
    /// In any membership.
    JobTitle,
    Location,
    Tags,
    /// The units above a node, for further words than one that matches the node itself.
    Path,
}

impl Search {
    /// That text, among all enabled nodes.
    pub fn of(text: impl Into<String>) -> Search {
        Search { text: text.into(), ..Search::default() }
    }

    fn admits(&self, view: &View, node: NodeNo) -> bool {
        (self.types.is_empty() || self.types.contains(&node.node_type()))
            && (self.include_disabled || !view.is_disabled(node))
            && self.under.is_none_or(|under| view.in_scope(node, under, self.deep))
    }
}

/// A match is ranked by its grade, and then by the revision that gave the node its terms.
fn slot_of(grade: usize, from: Stamp, node: NodeNo) -> Slot {
    Slot::of((grade as u64) << 32 | u64::from(from), node)
}

/// All the matches, best first, if there are few. One pass finds those, where each grade would take one of its own.
fn few_matches(documents: &Documents, needles: &Needles, grades: &[Grade]) -> Option<Vec<Slot>> {
    const FEW: usize = 128;
    let mut found = Vec::new();
    for weakest in needles.weakest_grades() {
        let scanned = documents.scan(&weakest, None, |node, from, terms| {
            found.extend(grades.iter().position(|grade| grade.fits(terms)).map(|grade| slot_of(grade, from, node)));
            if found.len() <= FEW { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        scanned.continue_value()?;
    }
    found.sort_unstable();
    found.dedup();
    Some(found)
}

/// Up to `count` admitted matches after that one, a grade at a time.
fn best_matches(
    documents: &Documents,
    grades: &[Grade],
    after: Option<Slot>,
    count: usize,
    admits: impl Fn(NodeNo) -> bool,
) -> Vec<Slot> {
    let mut found = Vec::new();
    let first_grade = after.map_or(0, |slot| (slot.rank() >> 32) as usize);
    for (number, grade) in grades.iter().enumerate().skip(first_grade) {
        let resume = after.filter(|_| number == first_grade).map(|slot| (slot.rank() as Stamp, slot.node()));
        let scanned = documents.scan(grade, resume, |node, from, terms| {
            if !grades[..number].iter().any(|better| better.fits(terms)) && admits(node) {
                found.push(slot_of(number, from, node));
            }
            if found.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if scanned.is_break() {
            break;
        }
    }
    found
}

impl View {
    /// Up to `count` matches after that one, best first.
    pub(crate) fn matches(&self, search: &Search, after: Option<Slot>, count: usize) -> Vec<Slot> {
        let needles = Needles::of(&search.text, self);
        let (grades, documents) = (needles.grades(), self.documents());
        let mut found = match few_matches(&documents, &needles, &grades) {
            Some(few) => {
                let ahead = few.into_iter().filter(|slot| Some(*slot) > after);
                ahead.filter(|slot| search.admits(self, slot.node())).take(count).collect()
            }
            None => best_matches(&documents, &grades, after, count, |node| search.admits(self, node)),
        };
        drop(documents);
        if search.also.is_empty() || found.len() >= count {
            return found;
        }
        let mut graded = needles.find(self, None);
        graded.sort_unstable();
        for (number, nodes) in (grades.len()..).zip(self.wider_matches(search, &needles)) {
            let ahead = nodes.into_iter().map(|node| slot_of(number, 0, node)).filter(|slot| Some(*slot) > after);
            let is_new = |slot: &Slot| graded.binary_search(&slot.node()).is_err() && search.admits(self, slot.node());
            found.extend(ahead.filter(is_new).take(count - found.len()));
        }
        found
    }
}
