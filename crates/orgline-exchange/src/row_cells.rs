//! The cells behind a record's fields. An earlier import that did not know their columns kept them as attributes.

use orgline_core::Field;
use std::sync::Arc;

/// What a column is read as now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Holds {
    Id,
    /// The name, or a part of it.
    Name,
    /// A unit's parent or path.
    Place,
    UnitId,
    Other,
}

/// Some columns of a table, row after row in one text.
#[derive(Debug, PartialEq)]
pub(crate) struct TableCells {
    /// The attribute that each would have been.
    columns: Vec<(Field, Holds)>,
    text: String,
    ends: Vec<usize>,
}

impl TableCells {
    pub(crate) fn new(headers: impl Iterator<Item = (String, Holds)>) -> TableCells {
        let columns = headers.map(|(header, holds)| (Field::Attribute(header.into()), holds)).collect();
        TableCells { columns, text: String::new(), ends: vec![0] }
    }

    pub(crate) fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len());
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RowCells {
    table: Arc<TableCells>,
    row: u32,
    /// The record is of the unit that the row's person is in.
    pub(crate) is_of_a_member: bool,
}

impl RowCells {
    pub(crate) fn new(table: &Arc<TableCells>, row: usize) -> RowCells {
        RowCells { table: table.clone(), row: row as u32, is_of_a_member: false }
    }

    pub(crate) fn of_their_unit(&self) -> RowCells {
        RowCells { is_of_a_member: true, ..self.clone() }
    }

    /// Each cell, the attribute that it would have been, and what it is read as.
    pub(crate) fn all(&self) -> impl Iterator<Item = (&str, &Field, Holds)> {
        let TableCells { columns, text, ends } = &*self.table;
        let bounds = ends[self.row as usize * columns.len()..].windows(2);
        bounds.zip(columns).map(|(bounds, (field, holds))| (&text[bounds[0]..bounds[1]], field, *holds))
    }

    pub(crate) fn holding(&self, wanted: Holds) -> impl Iterator<Item = (&str, &Field)> {
        self.all().filter(move |(.., holds)| *holds == wanted).map(|(cell, field, _)| (cell, field))
    }
}
