//! A table's rows of one kind, and the values by which its columns are judged.

use super::{Choices, Row, Table, blanks, headers::meaning};
use crate::{TableKind, text::quote};
use foldhash::HashSet;
use std::cell::OnceCell;

/// Enough values to tell what a column looks like.
const SAMPLE: usize = 300;

pub(super) struct Sheet<'t> {
    pub(super) table: &'t Table,
    pub(super) choices: &'t Choices<'t>,
    pub(super) kind: TableKind,
    pub(super) rows: Vec<&'t Row>,
    samples: Vec<OnceCell<Vec<&'t str>>>,
    /// For each column, the texts that the caller calls empty.
    pub(super) markers: Vec<blanks::Markers<'t>>,
}

/// The part of the items that pass the test. Of none, none do.
pub(super) fn share<T>(items: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> f64 {
    let (passed, all) = items.into_iter().fold((0, 0), |(passed, all), item| (passed + u32::from(test(item)), all + 1));
    f64::from(passed) / f64::from(all.max(1))
}

impl<'t> Sheet<'t> {
    pub(super) fn new(table: &'t Table, kind: TableKind, choices: &'t Choices) -> Sheet<'t> {
        let rows = table.rows.iter().filter(|row| table.is_of(row, kind)).collect();
        let samples = vec![OnceCell::new(); table.header.len()];
        Sheet { table, choices, kind, rows, samples, markers: choices.markers(&table.header) }
    }

    pub(super) fn columns(&self) -> std::ops::Range<usize> {
        0..self.table.header.len()
    }

    pub(super) fn header(&self, column: usize) -> &'t str {
        &self.table.header[column]
    }

    /// Its header, or else its number.
    pub(super) fn label(&self, column: usize) -> String {
        if self.header(column).is_empty() { (column + 1).to_string() } else { self.header(column).into() }
    }

    /// How a message names it.
    pub(super) fn called(&self, column: usize) -> String {
        format!("column {}", quote(&self.label(column)))
    }

    /// How a flag names it: by its number where the header would not do.
    pub(super) fn address(&self, column: usize) -> String {
        let header = self.header(column);
        let is_first = self.table.header.iter().position(|other| other == header) == Some(column);
        if is_first && !header.is_empty() { header.into() } else { (column + 1).to_string() }
    }

    /// An object under the key of a field, such as `name`, is kept in parts. Any other is kept whole.
    pub(super) fn is_kept_elsewhere(&self, column: usize) -> bool {
        let is_in_parts = |whole: usize| {
            let meaning = meaning(self.header(whole), self.kind);
            meaning.is_some_and(|it| !it.is_tentative && !it.slot.role.takes_objects())
                && self.table.holds_objects(whole)
        };
        match self.table.wholes.get(&column) {
            Some(&whole) => !is_in_parts(whole),
            None => self.table.wholes.values().any(|&whole| whole == column) && is_in_parts(column),
        }
    }

    /// Empty where the cell says that there is nothing.
    pub(super) fn value(&self, row: &'t Row, column: usize) -> &'t str {
        let (cell, markers) = (row.cell(column), &self.markers[column]);
        let is_blank = markers.has(cell) || (markers.are_judged && !self.table.is_literal && blanks::says_none(cell));
        if is_blank { "" } else { cell }
    }

    pub(super) fn values(&self, column: usize) -> impl Iterator<Item = &'t str> {
        self.rows.iter().map(move |row| self.value(row, column)).filter(|value| !value.is_empty())
    }

    /// In the order of their first rows.
    pub(super) fn distinct(&self, column: usize) -> Vec<&'t str> {
        let mut seen = HashSet::default();
        self.values(column).filter(|value| seen.insert(*value)).collect()
    }

    /// Rows from all over the table.
    pub(super) fn sampled_rows(&self) -> impl Iterator<Item = &'t Row> {
        // An odd step does not fall in with a pattern of the rows.
        self.rows.iter().copied().step_by((self.rows.len() / SAMPLE) | 1)
    }

    /// Values from all over the column. It is empty only if the column is.
    pub(super) fn sample(&self, column: usize) -> &[&'t str] {
        self.samples[column].get_or_init(|| {
            let spread = self.sampled_rows().map(|row| self.value(row, column));
            let spread: Vec<&str> = spread.filter(|value| !value.is_empty()).collect();
            if spread.len() < SAMPLE / 10 { self.values(column).take(SAMPLE).collect() } else { spread }
        })
    }

    pub(super) fn is_filled(&self, column: usize) -> bool {
        !self.sample(column).is_empty()
    }

    pub(super) fn share(&self, column: usize, test: impl Fn(&str) -> bool) -> f64 {
        share(self.sample(column).iter().copied(), test)
    }

    /// How many of the sampled values differ, as a part of them all.
    pub(super) fn variety(&self, column: usize) -> f64 {
        let sample = self.sample(column);
        sample.iter().collect::<HashSet<_>>().len() as f64 / sample.len().max(1) as f64
    }

    /// Whether every row has a value there, and no two the same.
    pub(super) fn is_unique(&self, column: usize) -> bool {
        let mut seen = HashSet::default();
        self.rows.iter().map(|row| self.value(row, column)).all(|value| !value.is_empty() && seen.insert(value))
    }
}
