//! The words that headers and cells are known by. They are data, in a file for each language and one for products.
//!
//! A line such as `[person email]` or `[unit nouns]` opens a list, which may go on in any file. Each line after it is
//! `RANK: word, word`. Words match whatever their case, accents, spaces and punctuation.
//!
//! Of several columns for one field, the lowest rank wins. A rank that ends in 5 makes a word tentative: the column's
//! values must bear it out. Give every new header such a rank, and every new id a rank from 45, so that a file which is
//! read right today reads the same.
//!
//! Under `[beside HEADER]`, `FIELD: header` says what a header means in a table that also has that other one.

use foldhash::HashMap;
use std::sync::{LazyLock, OnceLock};
use unicode_normalization::UnicodeNormalization;

const FILES: [&str; 8] = [
    include_str!("english.txt"),
    include_str!("chinese.txt"),
    include_str!("german.txt"),
    include_str!("french.txt"),
    include_str!("spanish.txt"),
    include_str!("portuguese.txt"),
    include_str!("japanese.txt"),
    include_str!("systems.txt"),
];

/// One word of a list.
pub(super) struct Entry {
    pub(super) list: &'static str,
    /// What stands before the colon.
    pub(super) label: &'static str,
    pub(super) written: &'static str,
}

impl Entry {
    pub(super) fn rank(&self) -> usize {
        self.label.parse().unwrap_or_default()
    }
}

pub(super) static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let (mut entries, mut list) = (Vec::new(), "");
    for line in FILES.iter().flat_map(|file| file.lines()).filter(|line| !line.starts_with('#')) {
        if let Some(name) = line.strip_prefix('[') {
            list = name.trim_end_matches(']');
        } else if let Some((label, words)) = line.split_once(": ") {
            entries.extend(words.split(", ").map(|written| Entry { list, label, written }));
        }
    }
    entries
});

pub(super) fn is_tentative(rank: usize) -> bool {
    rank % 10 == 5
}

/// Only the letters and digits, in lower case and without accents.
pub(super) fn plain(text: &str) -> String {
    if text.is_ascii() {
        return text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect();
    }
    text.nfkd().flat_map(char::to_lowercase).filter(|c| c.is_alphanumeric()).collect()
}

/// The plain words of a text, also where only a capital parts them, as in `RaceDesc` and `SSNNumber`.
pub(super) fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.nfc().collect();
    let (mut words, mut start) = (Vec::new(), 0);
    for at in 1..=letters.len() {
        let (last, next, after) = (letters[at - 1], letters.get(at), letters.get(at + 1));
        let is_boundary = next.is_none_or(|next| {
            let starts_a_word = last.is_lowercase() || after.is_some_and(|after| after.is_lowercase());
            !next.is_alphanumeric() || last.is_numeric() != next.is_numeric() || (next.is_uppercase() && starts_a_word)
        });
        if is_boundary {
            words.push(plain(&String::from_iter(&letters[start..at])));
            start = at;
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

struct Words {
    ranks: HashMap<String, usize>,
    /// The same, best first.
    ordered: Vec<(usize, String)>,
    written: Vec<&'static str>,
}

/// One of the lists that are no field's headers.
pub(super) struct List {
    name: &'static str,
    words: OnceLock<Words>,
}

impl List {
    fn words(&self) -> &Words {
        self.words.get_or_init(|| {
            let entries = || ENTRIES.iter().filter(|entry| entry.list == self.name);
            let mut ordered: Vec<_> = entries().map(|entry| (entry.rank(), plain(entry.written))).collect();
            ordered.sort_by_key(|(rank, _)| *rank);
            let ranks = ordered.iter().rev().map(|(rank, word)| (word.clone(), *rank)).collect();
            Words { ranks, ordered, written: entries().map(|entry| entry.written).collect() }
        })
    }

    /// Of a word that is plain already.
    pub(super) fn rank(&self, word: &str) -> Option<usize> {
        self.words().ranks.get(word).copied()
    }

    pub(super) fn has(&self, text: &str) -> bool {
        self.rank(&plain(text)).is_some()
    }

    pub(super) fn as_written(&self) -> &[&'static str] {
        &self.words().written
    }

    /// Each plain word with its rank, best first.
    pub(super) fn ranked(&self) -> impl Iterator<Item = (usize, &str)> {
        self.words().ordered.iter().map(|(rank, word)| (*rank, word.as_str()))
    }

    /// Whether some words of the text in a row are in the list.
    pub(super) fn is_among(&self, text: &str) -> bool {
        const LONGEST_RUN: usize = 3;
        let words = words(text);
        let is_run = |length| words.windows(length).any(|run| self.rank(&run.concat()).is_some());
        // Chinese and Japanese have no spaces.
        let is_inside = |whole: &String| self.ranked().any(|(_, word)| !word.is_ascii() && whole.contains(word));
        (1..=LONGEST_RUN).any(is_run) || words.iter().filter(|word| !word.is_ascii()).any(is_inside)
    }

    /// The same, or a long word of the list is part of a compound such as `Bruttogehalt`.
    pub(super) fn is_within(&self, header: &str) -> bool {
        const LONG: usize = 6;
        let is_part = |whole: &String| self.ranked().any(|(_, word)| word.len() >= LONG && whole.contains(word));
        self.is_among(header) || words(header).iter().any(is_part)
    }
}

macro_rules! lists {
    ($($list:ident = $name:literal,)*) => {
        $(pub(super) static $list: List = List { name: $name, words: OnceLock::new() };)*
        #[cfg(test)]
        const NAMES: &[&str] = &[$($name),*];
    };
}

lists! {
    // The parts that headers are made of.
    GIVEN_NAMES = "given names",
    FAMILY_NAMES = "family names",
    SECOND_FAMILY_NAMES = "second family names",
    HALF_NAMES = "names that may be half",
    UNIT_NOUNS = "unit nouns",
    PERSON_NOUNS = "person nouns",
    POST_NOUNS = "post nouns",
    PARENT_NOUNS = "parent nouns",
    SUPERIOR_NOUNS = "superior nouns",
    DOTTED_LINE_NOUNS = "dotted-line nouns",
    LEVEL_NOUNS = "level nouns",
    ID_ENDINGS = "id endings",
    CODE_ENDINGS = "code endings",
    NAME_ENDINGS = "name endings",
    PATH_ENDINGS = "path endings",
    ADDRESS_ENDINGS = "address endings",
    LOGIN_ENDINGS = "login endings",
    JOINING_WORDS = "joining words",
    PERSON_OBJECTS = "objects of a person",
    JOB_OBJECTS = "objects of a job",
    // What cells say.
    YES = "yes",
    NO = "no",
    ACTIVE = "active",
    INACTIVE = "inactive",
    EMPLOYED_ANYHOW = "employed anyhow",
    DOUBTS = "doubts",
    NO_DATE = "no date",
    ERAS = "eras",
    NULL = "null",
    NONE = "none",
    NO_LINK = "no link",
    SLASHED_NAMES = "names with a slash",
    MONTHS = "months",
    SALUTATIONS = "salutations",
    TITLE_WORDS = "words of titles",
    UNIT_WORDS = "words of units",
    COMMON_GIVEN_NAMES = "common given names",
    // What a word anywhere in a header suggests.
    LIKE_A_STATUS = "like a status",
    LIKE_A_LINK = "like a link",
    LIKE_A_UNIT = "like a unit",
    LIKE_AN_ID = "like an id",
    OTHER_PEOPLE = "other people",
    MEASURES = "measures",
    NOT_A_STATUS = "not a status",
    PRIVATE = "private",
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::table::is_field;

    #[test]
    fn every_line_is_read_into_a_list_that_is_used() {
        for line in FILES.iter().flat_map(|file| file.lines()) {
            assert!(line.is_empty() || line.starts_with(['#', '[']) || line.contains(": "), "{line}");
        }
        for Entry { list, label, written } in ENTRIES.iter() {
            assert!(!plain(written).is_empty(), "{list}: {written}");
            match list.split_once(' ') {
                Some(("beside", _)) => assert!(is_field(label), "{label}"),
                Some(("unit" | "person" | "both", field)) if is_field(field) => _ = label.parse::<usize>().unwrap(),
                _ => assert!(NAMES.contains(list) && label.parse::<usize>().is_ok(), "{list}: {label}"),
            }
        }
        assert!(NAMES.iter().all(|name| ENTRIES.iter().any(|entry| entry.list == *name)));
    }

    #[test]
    fn no_word_says_both_yes_and_no() {
        for (one, other) in [(&YES, &NO), (&ACTIVE, &INACTIVE), (&EMPLOYED_ANYHOW, &INACTIVE)] {
            assert_eq!(one.ranked().find(|(_, word)| other.rank(word).is_some()), None);
        }
    }

    #[test]
    fn words_are_parted_by_capitals_digits_and_punctuation() {
        assert_eq!(words("SSNNumber2 (Prénom)_x"), ["ssn", "number", "2", "prenom", "x"]);
        assert_eq!(words("ManagerID"), ["manager", "id"]);
    }
}
