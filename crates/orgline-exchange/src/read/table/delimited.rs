//! CSV and its relatives.

use super::{
    Choices, Row,
    grid::{HEADER_ROWS, likeliest_header},
};
use crate::{Location, read::within_limit};
use csv::StringRecord;
use orgline_core::Refusal;
use std::borrow::Cow;

const DELIMITERS: [(u8, &str); 4] = [
    (b',', "comma-separated text"),
    (b'\t', "tab-separated text"),
    (b';', "semicolon-separated text"),
    (b'|', "bar-separated text"),
];

/// The rows that hold anything, numbered as a spreadsheet shows them, and the name of the format.
pub(super) fn parse(text: &str, choices: &Choices) -> Result<(Vec<Row>, &'static str), Refusal> {
    let (text, (delimiter, format)) = declared(text).unwrap_or_else(|| (text, likeliest(text, choices)));
    let (text, mut rows) = (mend_quotes(text, delimiter)?, Vec::new());
    for row in split(&text, delimiter) {
        rows.push(row);
        within_limit(rows.len().saturating_sub(HEADER_ROWS))?;
    }
    Ok((rows, format))
}

/// Excel takes a first line such as `sep=;` for the delimiter, and does not show it.
fn declared(text: &str) -> Option<(&str, (u8, &'static str))> {
    let (first, rest) = text.split_once('\n')?;
    let (word, value) = first.trim_start_matches('"').split_at_checked(4)?;
    let delimiter = *value.as_bytes().first().filter(|byte| byte.is_ascii_punctuation() || **byte == b'\t')?;
    let known = DELIMITERS.into_iter().find(|&(known, _)| known == delimiter);
    (word.eq_ignore_ascii_case("sep=") && delimiter != b'"')
        .then(|| (rest, known.unwrap_or((delimiter, "delimited text"))))
}

/// The delimiter that brings out the best header.
fn likeliest(text: &str, choices: &Choices) -> (u8, &'static str) {
    let start = &text[..text.floor_char_boundary(64 << 10)];
    let merit = |&(delimiter, _): &(u8, &str)| {
        let rows: Vec<Row> = split(start, delimiter).take(HEADER_ROWS).collect();
        // Only the header's width counts: a list in a cell further down is no sign of a delimiter.
        likeliest_header(&rows, choices).map(|(at, score)| (score, rows[at].width()))
    };
    let is_possible = |&(delimiter, _): &(u8, &str)| delimiter == b',' || start.as_bytes().contains(&delimiter);
    DELIMITERS.into_iter().rev().filter(is_possible).max_by_key(merit).unwrap_or(DELIMITERS[0])
}

fn split(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut number) = (StringRecord::new(), 0);
    let rows = std::iter::from_fn(move || {
        // The reader passes over empty lines without a word, but a spreadsheet counts them.
        let rest = text.as_bytes().get(reader.position().byte() as usize..)?;
        number += 1 + rest.iter().take_while(|&&byte| byte == b'\n').count() as u32;
        // Text in memory, cut at ASCII bytes, with rows of any length: nothing is left that could fail.
        let is_read = reader.read_record(&mut record).ok()?;
        is_read.then(|| {
            let mut cells = StringRecord::with_capacity(record.as_slice().len(), record.len());
            record.iter().for_each(|cell| cells.push_field(crate::export::unguard(cell)));
            Row::new(Location::row(None, number), cells)
        })
    });
    rows.filter(|row| row.filled().next().is_some())
}

/// Makes the quoting strict where its meaning is plain, and refuses it where not. Left alone, the reader would take a
/// quote after a blank for text, and let a quote that is never closed swallow the rows after it.
fn mend_quotes(text: &str, delimiter: u8) -> Result<Cow<'_, str>, Refusal> {
    if !text.contains('"') {
        return Ok(text.into());
    }
    let ends_cell = |c: char| c == char::from(delimiter) || c == '\n';
    let is_blank = |c: char| c.is_whitespace() && !ends_cell(c);
    let (mut mended, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let start = rest.trim_start_matches(is_blank);
        let plain = rest.find(ends_cell).unwrap_or(rest.len());
        let end = match start.starts_with('"').then(|| quoted_length(start)) {
            None => {
                mended.push_str(&rest[..plain]);
                &rest[plain..]
            }
            Some(length) => {
                let (quoted, after) = start.split_at(length.unwrap_or(0));
                let after = after.trim_start_matches(is_blank);
                if length.is_some() && after.chars().next().is_none_or(ends_cell) {
                    mended.push_str(quoted);
                    after
                } else if length.is_some() && !quoted.contains(ends_cell) {
                    // Such as `"Bud" Abbott`, from a program that never quotes.
                    mended.push_str(&format!("\"{}\"", rest[..plain].replace('"', "\"\"")));
                    &rest[plain..]
                } else {
                    let line = text[..text.len() - rest.len()].matches('\n').count() + 1;
                    let advice = "close it, and write a quote inside a cell as two";
                    return Err(Refusal::invalid(format!(
                        "a quote on line {line} does not end with its cell; {advice}"
                    )));
                }
            }
        };
        let (separator, next) = end.split_at(end.len().min(1));
        mended.push_str(separator);
        rest = next;
    }
    Ok(mended.into())
}

/// Of the quoted text at the start, with both its quotes.
fn quoted_length(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += text[at..].find('"')? + 1;
        if !text[at..].starts_with('"') {
            return Some(at);
        }
        at += 1;
    }
}
