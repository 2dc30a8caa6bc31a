//! Who is active: status words, and termination dates.
//!
//! A `Status` column with no known word is only an attribute. Dates of zeros, dates before 1971 and `Present` mean
//! none. A hire date is read only beside a termination date.

use super::{
    Choices, Row, cells,
    dates::{self, Dates},
    mapping::{Mapping, Span},
    sheet::Sheet,
    slots::Role,
};
use crate::{
    advice::{Advice, Remedy},
    hint,
    read::vocabulary::{ACTIVE, DOUBTS, EMPLOYED_ANYHOW, INACTIVE, NO_DATE, plain, words},
    text::{counted, first_few, quote, split_brackets},
};
use foldhash::HashMap;
use orgline_core::{Code, Field};

/// What `--active` and `--inactive` call an empty cell.
const BLANK: &str = "blank";
/// A shorter word could be part of anything.
const TELLING: usize = 5;

/// Whether a status means that someone is active. A detail may follow it, as in `Terminated - Redundancy`, unless that
/// casts doubt on it. A word elsewhere says too little: `Formerly employed` is not employed.
fn by_vocabulary(cell: &str) -> Option<bool> {
    let of_phrase = |phrase: &str| {
        let word = plain(phrase);
        ACTIVE.rank(&word).or(EMPLOYED_ANYHOW.rank(&word)).map(|_| true).or(INACTIVE.rank(&word).map(|_| false))
    };
    of_phrase(cell).or_else(|| {
        let (status, detail) =
            cell.split_once(" - ").or_else(|| cell.split_once(['(', '（', ':', ',', '/', '_', '-']))?;
        let is_active = of_phrase(status).filter(|_| status.len() >= TELLING)?;
        let contrary = if is_active { &INACTIVE } else { &ACTIVE };
        let is_told = |word: &String| word.len() > 1 && contrary.rank(word).is_some();
        let is_doubtful = DOUBTS.is_among(detail) || words(detail).iter().any(is_told);
        (!is_doubtful).then_some(is_active)
    })
}

/// The halves of `Ada Byron (On Leave)`.
pub(super) fn name_and_status(text: &str) -> Option<(&str, bool)> {
    let (name, status) =
        split_brackets(text).filter(|(_, status)| status.len() >= TELLING && !EMPLOYED_ANYHOW.has(status))?;
    Some((name, by_vocabulary(status)?))
}

pub(super) fn by_word(cell: &str, choices: &Choices) -> Option<bool> {
    choices.is_active(cell).or_else(|| by_vocabulary(cell))
}

/// Whether the column says who is active. `Status` can also be over Full-time, Married or a state of the USA.
pub(super) fn holds_statuses(sheet: &Sheet, column: usize) -> bool {
    const MOST_WORDS: usize = 200;
    let values = sheet.distinct(column);
    let says_which = |cell: &&str| by_word(cell, sheet.choices).is_some() && !EMPLOYED_ANYHOW.has(cell);
    let says_active = |cell: &&str| cell.len() >= TELLING && ACTIVE.has(cell);
    let is_mostly_known = || sheet.share(column, |cell| by_word(cell, sheet.choices).is_some()) >= 0.5;
    values.len() <= MOST_WORDS && values.iter().any(says_which) && (values.iter().any(says_active) || is_mostly_known())
}

/// What stands for the termination date of someone who has none.
fn is_no_date(cell: &str) -> bool {
    cell.bytes().all(|byte| b"0./-: ".contains(&byte)) || NO_DATE.has(cell)
}

pub(super) fn is_date_or_none(cell: &str) -> bool {
    is_no_date(cell) || dates::is_date(cell)
}

fn is_active(role: &Role, cell: &str, choices: &Choices) -> Option<bool> {
    const ACCOUNT_DISABLED: i64 = 0x2;
    let by_mark = || match role {
        Role::Enabled => cells::flag(cell).ok(),
        Role::Value(Field::Disabled) => cells::flag(cell).ok().map(|is_disabled| !is_disabled),
        Role::AccountControl => Some(cell.trim_end_matches(".0").parse::<i64>().ok()? & ACCOUNT_DISABLED == 0),
        _ => None,
    };
    choices.is_active(cell).or_else(by_mark).or_else(|| by_vocabulary(cell))
}

/// What a table's columns of statuses and dates mean.
pub(super) struct Statuses<'t> {
    /// For a column and a text in it, whether that is active.
    words: HashMap<(usize, &'t str), bool>,
    dates: Dates,
    hire_date: Option<usize>,
}

impl<'t> Statuses<'t> {
    pub(super) fn judge(sheet: &Sheet<'t>, mapping: &Mapping, advice: &mut Advice) -> Statuses<'t> {
        let [ends, hire_date] = [Role::TerminationDate, Role::HireDate].map(|role| mapping.column(&role));
        let is_year_first = ends.is_some_and(|column| sheet.header(column).contains(super::looks::is_east_asian));
        let dates = Dates::judge(
            ends.into_iter().chain(hire_date).flat_map(|at| sheet.distinct(at)),
            sheet.choices.today,
            is_year_first,
        );
        let mut statuses = Statuses { words: HashMap::default(), dates, hire_date };
        for span in mapping.spans.iter().filter(|span| span.slot.role.is_status()) {
            span.columns.iter().for_each(|&column| statuses.judge_words(sheet, span, column, advice));
        }
        if let Some((column, text)) =
            ends.and_then(|at| Some((at, sheet.values(at).find(|cell| !is_date_or_none(cell))?)))
        {
            let text = format!(
                "if it means that they are still employed, pass {}",
                hint::pair("empty", &sheet.address(column), text)
            );
            advice
                .remedies
                .push(Remedy { about: "is no date", ..Remedy::for_column(&sheet.label(column), Code::Invalid, text) });
        }
        advice.notes.extend(ends.and_then(|column| statuses.note_on_dates(sheet, column)));
        statuses
    }

    fn judge_words(&mut self, sheet: &Sheet<'t>, span: &Span, column: usize, advice: &mut Advice) {
        let (mut inactive, mut unknown, values) = (Vec::new(), Vec::new(), sheet.distinct(column));
        for &cell in &values {
            match is_active(&span.slot.role, cell, sheet.choices) {
                Some(is_active) => {
                    self.words.insert((column, cell), is_active);
                    inactive.extend((!is_active).then_some(cell));
                }
                None => unknown.push(cell),
            }
        }
        let blank = sheet.choices.is_active(BLANK);
        self.words.extend(blank.map(|is_active| ((column, ""), is_active)));
        let (called, address) = (sheet.called(column), sheet.address(column));
        if let Some(word) = unknown.first() {
            let (active, inactive) = (hint::flag("active", word), hint::flag("inactive", word));
            let each = if unknown.len() > 1 { ", and likewise for each other word" } else { "" };
            let text = format!("pass {active} or {inactive}{each}");
            advice.remedies.push(Remedy::for_column(&span.label, Code::Invalid, text));
        }
        if let Some(word) = inactive.first().filter(|_| !sheet.table.is_literal) {
            let (overrule, unread) = (hint::flag("active", word), hint::pair("map", "attribute", &address));
            let words = first_few(inactive.iter().map(|word| quote(word)), 6);
            advice
                .notes
                .push(format!("Disabled where {called} says {words}. To overrule that, pass {overrule} or {unread}"));
        }
        // Workday, for one, writes Yes or nothing.
        let says_only_yes = !values.is_empty() && values.iter().all(|cell| cells::flag(cell) == Ok(true));
        let blanks = sheet.rows.len() - sheet.values(column).count();
        if span.slot.role == Role::Enabled && says_only_yes && blanks > 0 && blank.is_none() {
            let (rows, flag) = (counted(blanks, "row", "rows"), hint::flag("inactive", BLANK));
            let message =
                format!("{called} never says no, and is empty in {rows}; if that means inactive, pass {flag}");
            advice.warn("EMPTY_STATUS", message);
        }
    }

    fn note_on_dates(&self, sheet: &Sheet<'t>, column: usize) -> Option<String> {
        let dated = sheet.rows.iter().map(|row| (row, sheet.value(row, column))).filter(|(_, cell)| !cell.is_empty());
        let outcomes: Vec<bool> = dated.filter_map(|(row, cell)| self.has_left(row, cell).ok()).collect();
        let past = outcomes.iter().filter(|&&has_left| has_left).count();
        let (called, unread) = (sheet.called(column), hint::pair("map", "attribute", &sheet.address(column)));
        let rows = counted(past, "row", "rows");
        let what = format!("Disabled where {called} is before {}, with no later hire date: {rows}", self.dates.today);
        (!outcomes.is_empty()).then(|| format!("{what}. To overrule that, pass {unread}"))
    }

    /// `None` for an empty cell that says nothing.
    pub(super) fn is_active(&self, column: usize, cell: &str) -> Result<Option<bool>, String> {
        match self.words.get(&(column, cell)) {
            None if !cell.is_empty() => Err(format!("{} is neither an active nor an inactive status", quote(cell))),
            found => Ok(found.copied()),
        }
    }

    /// The date is the last day of work.
    pub(super) fn has_left(&self, row: &Row, cell: &str) -> Result<bool, String> {
        /// What systems write for no date is their own first day: in 1753, 1899, 1900 or 1970.
        const FIRST_REAL_YEAR: i16 = 1971;
        if is_no_date(cell) {
            return Ok(false);
        }
        let advice = "write it like 2026-03-31";
        let (earliest, latest) =
            self.dates.read(cell).ok_or_else(|| format!("{} is no date; {advice}", quote(cell)))?;
        let hired = self.hire_date.and_then(|column| self.dates.read(row.cell(column)));
        let is_back = hired.is_some_and(|(hired, _)| hired > latest && hired <= self.dates.today);
        if latest.year() < FIRST_REAL_YEAR || is_back || earliest >= self.dates.today {
            Ok(false)
        } else if latest < self.dates.today {
            Ok(true)
        } else {
            Err(format!("{} is past or to come, by whether the day or the month is first; {advice}", quote(cell)))
        }
    }
}
