//! Knowing people in free text, in one pass however many they are.
//!
//! A phone number counts without its spaces or its country's code. A part of a double name, as in Ann Lee-Smith, does
//! not. Job reports, stored answers to retries and the erasure's own reason are likely to hold ids. In those, an id of
//! three letters and a number of five digits or more count too, and so does any id that is the whole text.

use super::identifiers::{Identifier, comparable};
use crate::{Code, Field, NodeNo, Refusal, Revision, View, fields::Matching, projection::Stamp};
use aho_corasick::{AhoCorasick, Match};
use foldhash::{HashMap, HashSet};
use std::cmp::Reverse;

/// With fewer digits it is an extension.
const PHONE_DIGITS: usize = 7;
/// From this length on, a number in a report is more likely an id than a count or a line.
const LONG_NUMBER: usize = 5;

/// How surely a text that holds an identifier is about its holder, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    /// Such as `2` or `it`.
    None,
    /// A long number.
    InReports,
    /// An id of three letters, which may also be a word, or a number that others have too.
    WhereNamed,
    Sure,
}

/// Where a text stands.
#[derive(Clone, Copy)]
pub(super) enum Setting {
    Anywhere,
    Commit(Revision),
    Report,
}

/// Scripts that put no space after a name: Thai to Myanmar, and Chinese, Japanese and Korean.
fn is_unspaced(letter: char) -> bool {
    matches!(letter, '\u{e00}'..='\u{11ff}' | '\u{2e80}'..='\u{d7ff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..)
}

fn strength(Identifier { field, text, .. }: &Identifier) -> Strength {
    let is_phone = field.as_ref().is_some_and(|field| field.spec().matching == Some(Matching::PhoneNumber));
    if is_phone && text.bytes().filter(u8::is_ascii_digit).count() >= PHONE_DIGITS {
        return Strength::Sure;
    }
    if !text.chars().any(char::is_alphabetic) {
        return if text.len() >= LONG_NUMBER { Strength::InReports } else { Strength::None };
    }
    // One Chinese character says as much as two letters.
    match text.chars().map(|letter| if is_unspaced(letter) { 2 } else { 1 }).sum::<usize>() {
        ..=2 => Strength::None,
        3 if !matches!(field, Some(Field::Name | Field::Login)) => Strength::WhereNamed,
        _ => Strength::Sure,
    }
}

/// The ways in which a text may spell the identifier.
fn spellings(identifier: Identifier) -> impl Iterator<Item = (String, Strength)> {
    let (strength, text) = (strength(&identifier), identifier.text);
    let others = match identifier.field {
        None => vec![format!("person:{text}"), format!("person {text}")],
        Some(field) if field.spec().matching == Some(Matching::PhoneNumber) && strength == Strength::Sure => {
            let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
            // At home the country's code is left out, and in many countries a zero takes its place.
            let national = text.strip_prefix('+').and_then(|rest| rest.split_once([' ', '-'])).map(|(_, rest)| rest);
            let national = national.filter(|rest| digits(rest).len() >= PHONE_DIGITS);
            let at_home = national.into_iter().flat_map(|rest| [rest.to_owned(), digits(rest)]);
            at_home.flat_map(|number| [format!("0{number}"), number]).chain([digits(&text)]).collect()
        }
        Some(_) => Vec::new(),
    };
    others.into_iter().map(|other| (other, Strength::Sure)).chain([(text, strength)])
}

/// A text that is searched for.
#[derive(Clone, Debug)]
struct Term {
    strength: Strength,
    /// The erased records that it identifies.
    theirs: Vec<NodeNo>,
    /// The other people whom it identifies.
    others: Vec<NodeNo>,
}

impl Default for Term {
    fn default() -> Term {
        Term { strength: Strength::None, theirs: Vec::new(), others: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Mentions {
    /// Their identifiers, and those of other people that hold one of theirs.
    finder: AhoCorasick,
    terms: Vec<Term>,
    /// All of their own, however short.
    whole: HashSet<String>,
    /// The commits that name each holder of a term, in order.
    named_in: HashMap<NodeNo, Vec<Stamp>>,
}

fn finder<'t>(texts: impl Iterator<Item = &'t String>) -> Result<AhoCorasick, Refusal> {
    AhoCorasick::new(texts).map_err(|_| Refusal::new(Code::Limit, "these are too many people for one erasure"))
}

/// The matches that are not part of a longer word, address or double name.
fn words<'t>(finder: &'t AhoCorasick, text: &'t str) -> impl Iterator<Item = Match> {
    finder.find_overlapping_iter(text).filter(move |found| {
        let (before, word, after) = (&text[..found.start()], &text[found.range()], &text[found.end()..]);
        let joiners: &[char] = match word {
            address if address.contains('@') => &['.', '-', '_', '+'],
            name if name.contains(' ') => &['-'],
            _ => &[],
        };
        !goes_on(word.chars().next(), before.chars().rev(), joiners)
            && !goes_on(word.chars().next_back(), after.chars(), joiners)
    })
}

/// Whether the word that ends in `edge` goes on in the letters `beyond` it, at once or after a joiner.
fn goes_on(edge: Option<char>, mut beyond: impl Iterator<Item = char>, joiners: &[char]) -> bool {
    let is_in_word = |letter: Option<char>| letter.is_some_and(|it| it.is_alphanumeric() && !is_unspaced(it));
    let next = beyond.next().and_then(|next| if joiners.contains(&next) { beyond.next() } else { Some(next) });
    is_in_word(edge) && is_in_word(next)
}

impl Mentions {
    /// `records` is in order.
    pub(super) fn of(view: &View, records: &[NodeNo]) -> Result<Mentions, Refusal> {
        let spelled = |record| view.identifiers(record).into_iter().flat_map(spellings);
        let (mut terms, mut whole) = (HashMap::<String, Term>::default(), HashSet::default());
        for &record in records {
            for (text, strength) in spelled(record) {
                whole.insert(text.clone());
                if strength > Strength::None {
                    let term = terms.entry(text).or_default();
                    term.strength = term.strength.max(strength);
                    term.theirs.push(record);
                }
            }
        }
        let theirs = finder(terms.keys())?;
        for other in view.other_records(records).take_while(|_| !records.is_empty()) {
            for (text, _) in spelled(other).filter(|(text, _)| words(&theirs, text).next().is_some()) {
                // Such as a switchboard's.
                let is_number = !text.chars().any(char::is_alphabetic);
                let term = terms.entry(text).or_default();
                term.others.push(other);
                if is_number {
                    term.strength = term.strength.min(Strength::WhereNamed);
                }
            }
        }
        let holders =
            terms.values().filter(|term| !term.theirs.is_empty()).flat_map(|it| it.theirs.iter().chain(&it.others));
        let holders: HashSet<NodeNo> = holders.copied().collect();
        let named_in = holders.into_iter().map(|holder| (holder, view.stamps_naming(holder))).collect();
        Ok(Mentions { finder: finder(terms.keys())?, terms: terms.into_values().collect(), whole, named_in })
    }

    pub(super) fn is_whole(&self, text: &str) -> bool {
        self.whole.contains(&comparable(text))
    }

    pub(super) fn are_in(&self, text: &str, setting: Setting) -> bool {
        let text = comparable(text);
        let mut found: Vec<Match> = words(&self.finder, &text).collect();
        found.sort_unstable_by_key(|found| (found.start(), Reverse(found.end())));
        // A longer match comes before those inside it, and someone else's hides them.
        let mut hidden_until = 0;
        for found in found {
            let term = &self.terms[found.pattern().as_usize()];
            if found.end() > hidden_until && self.counts(term, setting) {
                return true;
            }
            if !term.others.is_empty() {
                hidden_until = hidden_until.max(found.end());
            }
        }
        false
    }

    fn counts(&self, term: &Term, setting: Setting) -> bool {
        let revision = match setting {
            _ if term.theirs.is_empty() => return false,
            Setting::Anywhere => return term.strength == Strength::Sure,
            Setting::Report => return true,
            Setting::Commit(revision) => revision as Stamp,
        };
        let is_named = |people: &[NodeNo]| people.iter().any(|it| self.named_in[it].binary_search(&revision).is_ok());
        match term.strength {
            // Of two namesakes, it means the one whom the commit names.
            Strength::Sure => is_named(&term.theirs) || !is_named(&term.others),
            Strength::WhereNamed => is_named(&term.theirs),
            Strength::InReports | Strength::None => false,
        }
    }
}
