//! What the workbook library does not tell of an OpenDocument spreadsheet: merged cells, values that are shown as
//! codes, and its size. A few bytes can repeat a cell a billion times, and the library would hold each.
//!
//! A cell is judged by the text that it shows, so a code that looks like a quantity, such as 123.456, is read as its
//! number.

use super::{
    number_format::is_shown_as_code,
    workbook::{MAX_HELD_CELLS, MAX_UNPACKED, too_large, too_many_cells, unreadable},
};
use calamine::Dimensions;
use foldhash::HashMap;
use orgline_core::Refusal;
use quick_xml::{
    escape::resolve_xml_entity,
    events::{BytesRef, BytesStart, Event},
};
use std::io::{BufReader, Read};

/// The library holds no more of a row than this.
const MAX_COLUMNS: u64 = 16_384;

/// Of one sheet. Places are a row and a column, from 0.
#[derive(Default)]
pub(super) struct Layout {
    pub(super) merged: Vec<Dimensions>,
    /// The cells whose format makes a code of their value, as they are shown.
    pub(super) codes: HashMap<(u32, u32), String>,
}

/// By the name of the sheet.
pub(super) type Layouts = HashMap<String, Layout>;

#[derive(Default)]
struct Scan {
    layouts: Layouts,
    sheet: String,
    /// Where the open row and the open cell start, and how often each is repeated.
    row: (u64, u64),
    column: (u64, u64),
    /// Of the open cell.
    has_value: bool,
    number: Option<f64>,
    /// Its text, where that is stored apart from how it is shown.
    string: Option<String>,
    /// What it shows.
    text: String,
    /// How many elements are open inside it, and whether the outermost is a paragraph and not a comment or a drawing.
    depth: usize,
    is_in_paragraph: bool,
    hidden_bytes: u64,
    /// The rows and columns of this sheet, up to its last value.
    extent: (u64, u64),
    /// Of the sheets before it.
    cells: u64,
    bytes: u64,
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.try_get_attribute(name).ok()??;
    Some(found.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn count(tag: &BytesStart, name: &str) -> u64 {
    attribute(tag, name).map_or(1, |text| text.parse().unwrap_or(1).min(u64::from(u32::MAX)))
}

impl Scan {
    fn open(&mut self, tag: &BytesStart) {
        if self.depth == 0 {
            self.is_in_paragraph = tag.name().as_ref() == "text:p";
        }
        self.depth += 1;
        match tag.name().as_ref() {
            "table:table" => {
                self.cells = self.cells.saturating_add(self.extent.0.saturating_mul(self.extent.1));
                (self.sheet, self.row, self.extent) =
                    (attribute(tag, "table:name").unwrap_or_default(), (0, 0), (0, 0));
            }
            "table:table-row" => {
                self.row = (self.row.0 + self.row.1, count(tag, "table:number-rows-repeated"));
                self.column = (0, 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.column = (self.column.0 + self.column.1, count(tag, "table:number-columns-repeated"));
                let is_value = |key: &str| key.starts_with("office:") || key == "table:formula";
                self.has_value = tag.attributes().any(|it| it.is_err() || it.is_ok_and(|it| is_value(it.key.as_ref())));
                let is_number = attribute(tag, "office:value-type").as_deref() == Some("float");
                self.number = attribute(tag, "office:value").filter(|_| is_number).and_then(|text| text.parse().ok());
                self.string = attribute(tag, "office:string-value");
                self.depth = 0;
                (self.hidden_bytes, self.text) = (tag.len() as u64, String::new());
                if let (spanned @ 2.., Some(start)) = (count(tag, "table:number-rows-spanned"), self.place()) {
                    let end = (start.0.saturating_add(spanned as u32 - 1), start.1);
                    self.layout().merged.push(Dimensions { start, end });
                }
            }
            "text:s" => {
                self.hidden_bytes += count(tag, "text:c");
                self.add_text(" ");
            }
            _ => {}
        }
    }

    fn add_text(&mut self, text: &str) {
        if self.has_value && self.is_in_paragraph && self.depth > 0 {
            self.text.push_str(text);
        } else {
            self.hidden_bytes += text.len() as u64;
        }
    }

    fn add_entity(&mut self, entity: &BytesRef) {
        match entity.resolve_char_ref() {
            Ok(Some(letter)) => self.add_text(letter.encode_utf8(&mut [0; 4])),
            _ => self.add_text(resolve_xml_entity(entity).unwrap_or("?")),
        }
    }

    /// What the open cell shows, if that is a code and not its bare value.
    fn code(&self) -> Option<String> {
        let shown = self.text.trim();
        let is_code = match (self.number, self.string.as_deref().map(str::trim)) {
            (Some(number), _) => is_shown_as_code(number, shown),
            (None, Some(string)) => !string.is_empty() && shown != string && shown.contains(string),
            (None, None) => false,
        };
        is_code.then(|| shown.to_owned())
    }

    fn place(&self) -> Option<(u32, u32)> {
        self.row.0.try_into().ok().zip(self.column.0.try_into().ok())
    }

    fn layout(&mut self) -> &mut Layout {
        self.layouts.entry(self.sheet.clone()).or_default()
    }

    fn close_cell(&mut self) -> Result<(), Refusal> {
        if !std::mem::take(&mut self.has_value) {
            return Ok(());
        }
        let last_column = (self.column.0 + self.column.1).min(MAX_COLUMNS);
        self.extent = (self.row.0 + self.row.1.max(1), self.extent.1.max(last_column));
        if self.cells.saturating_add(self.extent.0.saturating_mul(self.extent.1)) > MAX_HELD_CELLS as u64 {
            return Err(too_many_cells());
        }
        let copies = self.row.1.max(1) * self.column.1.min(MAX_COLUMNS);
        self.bytes = self.bytes.saturating_add(copies.saturating_mul(self.text.len() as u64 + self.hidden_bytes));
        if let Some((shown, (top, left))) = self.code().zip(self.place()).filter(|_| self.bytes <= MAX_UNPACKED) {
            let columns = left..last_column as u32;
            let places =
                (top..top + self.row.1 as u32).flat_map(|row| columns.clone().map(move |column| (row, column)));
            self.layout().codes.extend(places.map(|place| (place, shown.clone())));
        }
        if self.bytes > MAX_UNPACKED { Err(too_large()) } else { Ok(()) }
    }
}

/// From the workbook's `content.xml`. Refused if it is too large to hold.
pub(super) fn layouts(content: impl Read) -> Result<Layouts, Refusal> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    reader.config_mut().expand_empty_elements = true;
    let (mut scan, mut buffer) = (Scan::default(), Vec::new());
    loop {
        match reader.read_event_into(&mut buffer).map_err(unreadable)? {
            Event::Start(tag) => scan.open(&tag),
            Event::End(tag) if tag.name().as_ref().ends_with("table-cell") => scan.close_cell()?,
            Event::End(_) => scan.depth = scan.depth.saturating_sub(1),
            Event::Text(text) => scan.add_text(&text),
            Event::CData(text) => scan.hidden_bytes += text.len() as u64,
            Event::GeneralRef(entity) => scan.add_entity(&entity),
            Event::Eof => return Ok(scan.layouts),
            _ => {}
        }
        buffer.clear();
    }
}
