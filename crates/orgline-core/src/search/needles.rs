//! What a text is looked for as: by grade for a search, and without them for a filter.

use super::{
    index::{CONTACT, END, NAME, SOUND, digits_of},
    spelling::fold,
};
use crate::{NodeNo, NodeType, View, draft::distinct, fields::FieldBits, limits::MAX_NAME_BYTES};
use memchr::memmem::Finder;
use std::{ops::ControlFlow, sync::Arc};

const MOST_WORDS: usize = 16;

/// One grade of match: all of these needles are in a node's terms. The first is the one to scan for.
pub(super) struct Grade(pub(super) Vec<Finder<'static>>);

impl Grade {
    pub(super) fn fits(&self, terms: &str) -> bool {
        self.0.iter().all(|needle| needle.find(terms.as_bytes()).is_some())
    }
}

fn grades_of(needles: impl IntoIterator<Item = Vec<String>>) -> Vec<Grade> {
    let finders = |needles: Vec<String>| needles.iter().map(|needle| Finder::new(needle).into_owned()).collect();
    let needles = distinct(needles.into_iter().filter(|needles| !needles.is_empty()).collect());
    needles.into_iter().map(|needles| Grade(finders(needles))).collect()
}

/// A text to look for, folded. An empty one finds nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Needles {
    text: Arc<str>,
    /// The fields of people that it is not looked for in. Kept sets are filed by this too, so readers share none amiss.
    hidden: FieldBits,
}

impl Needles {
    /// For the reader of that view.
    pub(crate) fn of(text: &str, view: &View) -> Needles {
        let text = Some(fold(text)).filter(|text| text.len() <= 4 * MAX_NAME_BYTES).unwrap_or_default();
        Needles { text: text.into(), hidden: view.hidden_terms() }
    }

    /// As it is typed for a reading, with no spaces.
    fn sound(&self) -> String {
        Some(self.text.replace([' ', '\''], ""))
            .filter(|joined| !joined.is_empty())
            .unwrap_or_else(|| self.text.to_string())
    }

    fn number(&self) -> String {
        digits_of(&self.text).unwrap_or_else(|| self.text.to_string())
    }

    /// Longest first.
    pub(super) fn words(&self) -> Vec<String> {
        self.parts(&[' ', ','])
    }

    /// The same, where people write a path as `Sales/EMEA` or `Sales > EMEA`.
    pub(super) fn words_of_path(&self) -> Vec<String> {
        self.parts(&[' ', ',', '/', '\\', '>', '›', '→'])
    }

    fn parts(&self, separators: &[char]) -> Vec<String> {
        let mut words: Vec<_> =
            self.text.split(separators).filter(|word| !word.is_empty()).map(str::to_owned).collect();
        words.sort_by_key(|word| std::cmp::Reverse(word.len()));
        words.truncate(MOST_WORDS);
        words
    }

    /// Best first: whole terms, then beginnings, then parts, then all the words in any order.
    pub(super) fn grades(&self) -> Vec<Grade> {
        if self.text.is_empty() {
            return Vec::new();
        }
        let (text, sound, number) = (&*self.text, self.sound(), self.number());
        let needles = [
            [NAME, text, END],
            [CONTACT, text, END],
            [CONTACT, &number, END],
            [NAME, text, ""],
            [SOUND, &sound, END],
            [" ", text, ""],
            [SOUND, &sound, ""],
            [CONTACT, text, ""],
            ["", text, ""],
            ["", &sound, ""],
            ["", &number, ""],
        ];
        grades_of(needles.iter().map(|parts| vec![parts.concat()]).chain([self.words()]))
    }

    /// The grades of which one fits whenever any does.
    fn weakest(&self) -> Vec<Vec<String>> {
        if self.text.is_empty() {
            return Vec::new();
        }
        let words = Some(self.words()).filter(|words| !words.is_empty()).unwrap_or_else(|| vec![self.text.to_string()]);
        let other_forms = [self.sound(), self.number()].into_iter().filter(|form| *form != *self.text);
        other_forms.map(|form| vec![form]).chain([words]).collect()
    }

    pub(super) fn weakest_grades(&self) -> Vec<Grade> {
        grades_of(self.weakest())
    }

    pub(crate) fn fit(&self, view: &View, node: NodeNo) -> bool {
        let Some(terms) = view.terms_of(node, self.hidden) else { return false };
        self.weakest().iter().any(|needles| needles.iter().all(|needle| terms.contains(needle)))
    }

    /// The nodes that it fits, of one type or of all, in any order and perhaps twice.
    pub(crate) fn find(&self, view: &View, node_type: Option<NodeType>) -> Vec<NodeNo> {
        let (documents, mut found) = (view.documents(), Vec::new());
        for grade in self.weakest_grades() {
            let _ = documents.scan(&grade, None, |node, _, _| {
                found.extend(node_type.is_none_or(|wanted| node.node_type() == wanted).then_some(node));
                ControlFlow::Continue(())
            });
        }
        found
    }
}
