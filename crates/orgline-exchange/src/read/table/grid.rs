//! Rows of text, and the header among them.

use super::{Choices, headers, kind::Verdict, kind_of, looks};
use crate::{
    Location, TableKind, hint,
    text::{first_few, quote, squeeze, tidy_name, trim},
};
use csv::StringRecord;
use foldhash::HashMap;
use orgline_core::Refusal;

/// How far down a header is looked for.
pub(super) const HEADER_ROWS: usize = 40;

/// The text of one value in a JSON document.
#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) text: String,
    /// The text is JSON: the value is no string.
    pub(crate) is_json: bool,
}

pub(crate) struct Row {
    pub(crate) location: Location,
    cells: StringRecord,
    /// The columns whose text is JSON.
    json: Vec<usize>,
}

impl Row {
    pub(super) fn new(location: Location, cells: StringRecord) -> Row {
        Row { location, cells, json: Vec::new() }
    }

    /// A row with each cell in the column given.
    pub(crate) fn sparse(location: Location, mut cells: Vec<(usize, Cell)>) -> Row {
        cells.sort_by_key(|(column, _)| *column);
        cells.dedup_by_key(|(column, _)| *column);
        let mut row = Row::new(location, StringRecord::new());
        for (column, cell) in cells {
            (row.cells.len()..column).for_each(|_| row.cells.push_field(""));
            row.cells.push_field(&cell.text);
            row.json.extend(cell.is_json.then_some(column));
        }
        row
    }

    /// Trimmed, and empty beyond the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        trim(self.cells.get(column).unwrap_or_default())
    }

    /// The row without its first cells, so that it has that many.
    pub(super) fn last_cells(&self, count: usize) -> Row {
        Row::new(self.location.clone(), self.cells.iter().skip(self.width().saturating_sub(count)).collect())
    }

    /// The row with each cell's text replaced.
    pub(super) fn rewritten(&self, rewrite: impl Fn(&str) -> String) -> Row {
        Row::new(self.location.clone(), self.cells.iter().map(rewrite).collect())
    }

    pub(super) fn is_json(&self, column: usize) -> bool {
        self.json.contains(&column)
    }

    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(trim).filter(|cell| !cell.is_empty())
    }

    /// How many of its cells look like headers.
    fn header_score(&self, choices: &Choices) -> usize {
        let is_comment = self.cell(0).starts_with("# ");
        // A mapping may name its columns by number, and that does not make a row of numbers the header.
        let is_named = |cell: &str| choices.names(cell) && !looks::is_number(cell);
        let known = self.filled().take(200).filter(|cell| is_named(cell) || headers::is_known(cell));
        known.count().saturating_sub(usize::from(is_comment))
    }

    /// Headers are words, whatever a title such as Manager in the rows below may suggest.
    fn has_values(&self) -> bool {
        self.filled().any(is_value)
    }

    /// A ruled line, a comment or a sum.
    fn is_furniture(&self, width: usize) -> bool {
        let mut cells = self.filled();
        let first = cells.next().unwrap_or_default();
        let is_rule = |cell: &str| cell.chars().all(|c| "-=_*+:|─` ".contains(c));
        let is_number = |cell: &str| cell.chars().all(|c| c.is_ascii_digit() || " .,-+人".contains(c));
        let is_sum =
            || ["total", "totals", "subtotal", "grandtotal", "合计", "总计", "小计"].contains(&&*squeeze(first));
        if is_rule(first) {
            first.len() > 2 && cells.all(is_rule)
        } else if first.starts_with("Example: ") {
            // Entra's templates come with such a row.
            self.cell(0) == first && width > 1
        } else if first.starts_with('#') {
            self.cell(0) == first
                && (first.starts_with("# ") && self.width() < width || cells.next().is_none() && width > 1)
        } else {
            width > 1 && cells.all(is_number) && is_sum()
        }
    }
}

fn is_value(cell: &str) -> bool {
    looks::is_number(cell) || looks::is_address(cell)
}

/// Whether the first row is a header in words that are not known: it has words above a column of numbers or addresses.
fn starts_with_labels(rows: &[Row]) -> bool {
    let [first, below @ ..] = rows else { return false };
    let has_values = |column| below.iter().take(HEADER_ROWS).all(|row| is_value(row.cell(column)));
    let is_labelled = |column| !first.cell(column).is_empty() && has_values(column);
    !below.is_empty() && !first.has_values() && (0..first.width()).any(is_labelled)
}

/// Of the rows near the top, the place of the one with the most cells that look like headers, and their number.
pub(super) fn likeliest_header(rows: &[Row], choices: &Choices) -> Option<(usize, usize)> {
    let mut best: Option<(usize, usize)> = None;
    for (at, row) in rows.iter().take(HEADER_ROWS).enumerate() {
        let score = row.header_score(choices);
        let is_better = |&(top, most): &(usize, usize)| {
            let is_under_header = most > 0 && rows[top].filled().count() >= row.filled().count();
            score > most && !(row.has_values() && (is_under_header || score == 1))
        };
        if best.as_ref().is_none_or(is_better) {
            best = Some((at, score));
        }
        // No title, and no list of labels and values, looks this much like a header.
        if score >= 3 && score * 2 > row.filled().count() {
            break;
        }
    }
    best
}

/// The place of the header among the rows.
pub(super) fn find_header(rows: &[Row], choices: &Choices) -> Result<usize, Refusal> {
    let Some(first) = rows.first() else { return Err(Refusal::invalid("it has no rows")) };
    if let Some((at, 1..)) = likeliest_header(rows, choices) {
        return Ok(at);
    }
    if choices.any() || starts_with_labels(rows) {
        return Ok(0);
    }
    let cells = first_few(first.filled().map(quote).collect::<Vec<_>>().into_iter(), 8);
    let flag = hint::pair("map", "name", "COLUMN");
    let advice = format!("the first row must name the columns, and {flag} says which holds the name");
    Err(Refusal::invalid(format!("no header is recognised in {cells}; {advice}")))
}

/// Rows under a header.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Row>,
    /// The column that says of each row whether it is a unit or a person, as an export has.
    pub(super) type_column: Option<usize>,
    /// Titles, comments, sums and repeats of the header.
    pub(super) passed: Vec<Location>,
    /// A program wrote it to a known layout, so each cell means what it says, and nothing is judged by values.
    pub(crate) is_literal: bool,
    pub(crate) is_json: bool,
    /// The rows' places in a document say which is under which.
    pub(crate) is_nested: bool,
    /// For each column that holds a part of a JSON object or list, the column that holds the whole.
    pub(crate) wholes: HashMap<usize, usize>,
    /// What its format says that the rows are.
    pub(crate) known_kind: Option<TableKind>,
}

impl Table {
    pub(super) fn under_header(rows: Vec<Row>, choices: &Choices) -> Result<Table, Refusal> {
        let at = find_header(&rows, choices)?;
        Ok(Table::under_row(rows, at))
    }

    /// With that row as the header. What stands above it is passed over.
    pub(super) fn under_row(mut rows: Vec<Row>, at: usize) -> Table {
        let mut passed: Vec<Location> = rows.drain(..at).map(|row| row.location).collect();
        let top = rows.remove(0);
        let header: Vec<String> = top.cells.iter().map(tidy_name).collect();
        // SuccessFactors has a row of labels under that of its keys.
        let is_relabelling = |row: &Row| {
            let is_same = |column: &usize| headers::means_the_same(row.cell(*column), &header[*column]);
            let same = (0..header.len()).filter(is_same).count();
            same >= 3 && same * 2 > row.filled().count()
        };
        if rows.first().is_some_and(is_relabelling) {
            passed.push(rows.remove(0).location);
        }
        rows.retain(|row| {
            let is_data = !row.filled().eq(top.filled()) && !row.is_furniture(header.len());
            passed.extend((!is_data).then(|| row.location.clone()));
            is_data
        });
        let is_typed = |&column: &usize| {
            let mut types = rows.iter().map(|row| row_kind(row.cell(column)));
            squeeze(&header[column]) == "type" && types.all(|kind| kind.is_some())
        };
        let type_column = (0..header.len()).find(is_typed);
        Table { header, rows, type_column, passed, is_literal: type_column.is_some(), ..Table::default() }
    }

    /// What its rows are.
    pub(super) fn kinds(&self, choices: &Choices) -> Result<Vec<Verdict>, Refusal> {
        if self.type_column.is_none() {
            return Ok(vec![kind_of(self, choices)?]);
        }
        let kinds = [TableKind::Units, TableKind::People].into_iter();
        Ok(kinds.filter(|&kind| self.rows.iter().any(|row| self.is_of(row, kind))).map(Verdict::sure).collect())
    }

    /// Whether the column has JSON objects, and nothing else.
    pub(super) fn holds_objects(&self, column: usize) -> bool {
        let mut filled = self.rows.iter().filter(|row| !row.cell(column).is_empty()).peekable();
        self.is_json
            && filled.peek().is_some()
            && filled.all(|row| row.is_json(column) && row.cell(column).starts_with('{'))
    }

    pub(super) fn is_of(&self, row: &Row, kind: TableKind) -> bool {
        self.type_column.is_none_or(|column| row_kind(row.cell(column)) == Some(kind))
    }
}

fn row_kind(cell: &str) -> Option<TableKind> {
    let kinds = [("unit", TableKind::Units), ("person", TableKind::People)];
    kinds.into_iter().find(|(name, _)| cell.eq_ignore_ascii_case(name)).map(|(_, kind)| kind)
}
