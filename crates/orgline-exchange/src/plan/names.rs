//! Whether two names can be one person's.

use crate::text::{fold, words_key};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

fn without_accents(name: &str) -> String {
    name.nfd().filter(|&letter| !is_combining_mark(letter)).collect()
}

/// The same words in any order, with or without accents or middle names.
pub(super) fn is_same_name(one: &str, other: &str) -> bool {
    if one == other {
        return true;
    }
    let [words, others] = [one, other].map(|name| words_key(&without_accents(name)));
    let is_within =
        |few: &str, many: &str| few.contains(' ') && few.split(' ').all(|word| many.split(' ').any(|w| w == word));
    words == others || ((is_within(&words, &others) || is_within(&others, &words)) && share_a_given_name(one, other))
}

/// As after a marriage.
pub(super) fn share_a_given_name(one: &str, other: &str) -> bool {
    let given = |name: &str| {
        let after_surname = name.split_once(',').map_or(name, |(_, given)| given);
        fold(&without_accents(after_surname.split_whitespace().next().unwrap_or_default()))
    };
    given(one) == given(other)
}
