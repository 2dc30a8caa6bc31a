//! JSON objects as the rows of a table.
//!
//! Of a list such as `emails` or `organizations`, the primary item is read. An object whose keys name no field is kept
//! whole as an attribute, and is never a name.

use super::{memo::Memo, object::Item};
use crate::{
    Location,
    read::{
        table::{Cell, Row, Table, is_known},
        within_limit,
    },
};
use foldhash::HashMap;
use orgline_core::{Code, Refusal};

const MAX_CELLS: usize = 100_000_000;
/// How far into a value its parts are looked for.
const MAX_LEVELS: usize = 3;

/// A table that grows a column for each new key.
pub(super) struct Rows {
    pub(super) table: Table,
    columns: HashMap<String, usize>,
    /// For each row, the row of the node that it is nested in.
    pub(super) holders: Vec<Option<usize>>,
    known: Memo,
    cells: usize,
}

impl Default for Rows {
    fn default() -> Rows {
        let mut table = Table::default();
        table.is_json = true;
        Rows { table, columns: HashMap::default(), holders: Vec::new(), known: Memo::of(is_known), cells: 0 }
    }
}

pub(super) fn text_cell(text: String) -> Cell {
    Cell { text, is_json: false }
}

impl Rows {
    fn column(&mut self, key: String) -> usize {
        let new_column = |key: &String| {
            self.table.header.push(key.clone());
            self.table.header.len() - 1
        };
        *self.columns.entry(key).or_insert_with_key(new_column)
    }

    /// The cell of each value, and of the parts of it that may be fields, under keys such as `name.first`.
    pub(super) fn spread(&mut self, values: Vec<(&str, Item)>) -> Vec<(String, Cell)> {
        let mut cells = Vec::with_capacity(values.len());
        for (key, item) in values {
            let item = unwrapped(item);
            cells.push((key.to_owned(), item.cell()));
            if !item.is_compound() || key.eq_ignore_ascii_case("translations") {
                continue;
            }
            // Under its own key, a header would be taken for the name of an attribute.
            let is_attributes = key.eq_ignore_ascii_case("attributes");
            let (whole, keeps_all) =
                (self.column(key.into()), !is_attributes && self.known.holds_for(key) && item.object().is_some());
            for (key, cell) in parts(if is_attributes { "attribute" } else { key }, &item) {
                if keeps_all || self.known.holds_for(&key) {
                    let part = self.column(key.clone());
                    self.table.wholes.insert(part, whole);
                    cells.push((key, cell));
                }
            }
        }
        cells
    }

    pub(super) fn push(
        &mut self,
        location: Location,
        cells: Vec<(String, Cell)>,
        holder: Option<usize>,
    ) -> Result<usize, Refusal> {
        let row = Row::sparse(location, cells.into_iter().map(|(key, cell)| (self.column(key), cell)).collect());
        self.cells += self.table.header.len();
        if self.cells > MAX_CELLS {
            return Err(Refusal::new(Code::Limit, "the objects have too many different keys to be read as one table"));
        }
        self.table.rows.push(row);
        self.holders.push(holder);
        within_limit(self.holders.len())?;
        Ok(self.holders.len() - 1)
    }
}

/// MongoDB writes an id as `{"$oid": "…"}`.
fn unwrapped(item: Item) -> Item {
    let is_wrapped = item.json().strip_prefix('{').is_some_and(|inside| inside.trim_start().starts_with("\"$oid\""));
    is_wrapped.then(|| item.object()?.get("$oid")).flatten().unwrap_or(item)
}

/// The plain values inside a compound one, each under the keys that lead to it.
fn parts(key: &str, item: &Item) -> Vec<(String, Cell)> {
    let (mut found, mut left) = (Vec::new(), vec![(key.to_owned(), item.clone(), 0)]);
    while let Some((key, item, level)) = left.pop() {
        let inside = match (item.object(), item.items()) {
            (Some(object), _) if level < MAX_LEVELS => {
                object.entries().map(|(part, item)| (format!("{key}.{part}"), item)).collect()
            }
            (_, Some(items)) if level == 0 => choices_of(&key, items),
            // Keycloak gives each attribute as a list.
            (_, Some(mut items)) if items.len() == 1 && !items[0].is_compound() => vec![(key, items.remove(0))],
            _ => {
                found.extend((level > 0 && !item.is_null()).then(|| (key, item.cell())));
                continue;
            }
        };
        left.extend(inside.into_iter().rev().map(|(key, item)| (key, item, level + 1)));
    }
    found
}

/// Directories list a person's addresses, numbers and jobs, each with a type and perhaps marked as the primary one.
fn choices_of<'j>(key: &str, items: Vec<Item<'j>>) -> Vec<(String, Item<'j>)> {
    let mut objects: Vec<_> = items.iter().filter_map(|item| Some((item.object()?, item))).collect();
    objects.sort_by_key(|(object, _)| object.text("primary").as_deref() != Some("true"));
    let Some((first, whole)) = objects.first() else {
        return items.into_iter().take(1).map(|item| (format!("{key}.work"), item)).collect();
    };
    if first.get("value").or(first.get("address")).is_none() {
        let is_of_jobs = ["title", "department"].iter().any(|part| first.get(part).is_some());
        return Vec::from_iter(is_of_jobs.then(|| (key.to_owned(), (*whole).clone())));
    }
    let typed = objects.iter().filter_map(|(object, _)| {
        let kind = object.text("type").map_or("work".into(), |kind| kind.to_lowercase());
        Some((format!("{key}.{kind}"), object.get("value").or(object.get("address"))?))
    });
    typed.collect()
}
