//! What a cell looks like, whatever its column is called.

use crate::read::vocabulary::{COMMON_GIVEN_NAMES, TITLE_WORDS, UNIT_WORDS, plain, words};

pub(super) fn is_east_asian(letter: char) -> bool {
    matches!(letter, '\u{3040}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}')
}

pub(super) fn has_digit(cell: &str) -> bool {
    cell.contains(char::is_numeric)
}

pub(super) fn is_number(cell: &str) -> bool {
    has_digit(cell) && cell.bytes().all(|byte| byte.is_ascii_digit() || b".-".contains(&byte))
}

pub(super) fn is_address(cell: &str) -> bool {
    let has_both_halves = cell.split_once('@').is_some_and(|(user, host)| !user.is_empty() && host.contains('.'));
    has_both_halves && !cell.contains([' ', '/'])
}

/// One short word, as an id or a login is.
pub(super) fn is_key(cell: &str) -> bool {
    cell.len() <= 80 && !cell.contains(char::is_whitespace) && (has_digit(cell) || !cell.contains(is_east_asian))
}

/// Written for people to read: `Research` or `研发部`, and not `d1` or `AD_PRES`.
pub(super) fn is_wording(cell: &str) -> bool {
    let is_capitalised = cell.starts_with(char::is_uppercase) && cell.contains(char::is_lowercase);
    (is_capitalised || cell.starts_with(is_east_asian)) && !has_digit(cell) && !cell.contains(['_', '='])
}

pub(super) fn is_job_title(cell: &str) -> bool {
    cell.len() <= 100 && TITLE_WORDS.is_among(cell)
}

pub(super) fn is_unit_name(cell: &str) -> bool {
    cell.len() <= 100 && UNIT_WORDS.is_among(cell)
}

/// Two to five words with capitals, or a few East Asian characters, and nothing that a title or a unit would have.
pub(super) fn is_personal_name(cell: &str) -> bool {
    let letters = || cell.chars().filter(|letter| !letter.is_whitespace());
    let has_its_shape = if letters().all(is_east_asian) {
        (2..=5).contains(&letters().count())
    } else {
        let capitals = cell.split_whitespace().filter(|word| word.starts_with(char::is_uppercase)).count();
        let is_spelt = letters().all(|letter| letter.is_alphabetic() || ",.-'’".contains(letter));
        is_spelt && capitals >= 2 && cell.split_whitespace().count() <= 5
    };
    has_its_shape && !is_job_title(cell) && !is_unit_name(cell)
}

pub(super) fn has_common_given_name(cell: &str) -> bool {
    let after_surname = cell.split_once(',').map_or(cell, |(_, given)| given);
    after_surname.split_whitespace().next().is_some_and(|word| COMMON_GIVEN_NAMES.has(word))
}

/// Whether the address is made from a word of the name.
pub(super) fn is_address_of(address: &str, name: &str) -> bool {
    let user = plain(address.split_once('@').map_or("", |(user, _)| user));
    words(name).iter().any(|word| word.len() > 1 && user.contains(word))
}
