//! A file's tables as they would be read, also where the reading is refused.

use super::{
    Choices, Row, Table,
    choices::exact_name,
    delimited, directory,
    grid::find_header,
    mapping::{DROPPED, Mapping},
    sheet::Sheet,
    sheets_to_read,
    slots::SLOTS,
    workbook::Workbook,
};
use crate::{
    ColumnPreview, FilePreview, TableKind, TablePreview,
    advice::Advice,
    read::{Reading, secrets},
};
use orgline_core::{Code, Refusal};
use serde_json::Value;

const SHOWN_VALUES: usize = 5;
const SHOWN_CHARACTERS: usize = 200;
/// As many as a spreadsheet has. A comma takes one byte of a file, and its column a hundred of the answer.
const MAX_COLUMNS: usize = 16_384;

struct Found {
    sheet: Option<String>,
    table: Table,
    /// Empty if it is not known what the rows are.
    kinds: Vec<TableKind>,
    /// If not, the first row stands in for it, as it will once a column is mapped.
    has_header: bool,
}

impl Found {
    fn in_rows(sheet: Option<String>, rows: Vec<Row>, choices: &Choices) -> Option<Found> {
        if rows.is_empty() {
            return None;
        }
        let header = find_header(&rows, choices).ok();
        let mut table = Table::under_row(rows, header.unwrap_or(0));
        directory::take_other_entries(&mut table, choices, &mut Reading::default());
        let kinds = match header {
            Some(_) => table.kinds(choices).into_iter().flatten().map(|verdict| verdict.kind).collect(),
            None => Vec::from_iter(choices.kind),
        };
        Some(Found { sheet, table, kinds, has_header: header.is_some() })
    }

    fn is_readable(&self) -> bool {
        self.has_header && !self.kinds.is_empty()
    }

    fn preview(&self, kind: Option<TableKind>, only_in: Option<TableKind>, choices: &Choices) -> TablePreview {
        let sheet = Sheet::new(&self.table, kind.unwrap_or(TableKind::People), choices);
        let mapping = kind.map(|_| Mapping::as_far_as_known(&sheet, &mut Advice::default()).0);
        let column = |at: usize| {
            let field = mapping.as_ref().and_then(|mapping| mapping.uses[at].first().copied());
            let is_withheld = secrets::is_secret(sheet.header(at)) && field.is_none_or(|field| field == DROPPED);
            ColumnPreview {
                number: at + 1,
                address: exact_name(&self.table.header, at, only_in),
                header: sheet.header(at).into(),
                field: field.filter(|_| self.table.type_column != Some(at)),
                values: if is_withheld { Vec::new() } else { first_values(&sheet, at) },
            }
        };
        let slots = SLOTS.iter().filter(|slot| kind.is_none_or(|kind| slot.suits(kind)));
        TablePreview {
            sheet: self.sheet.clone(),
            kind,
            rows: sheet.rows.len(),
            fields: slots.map(|slot| slot.name).collect(),
            columns: sheet.columns().map(column).collect(),
        }
    }
}

fn first_values(sheet: &Sheet, column: usize) -> Vec<String> {
    let mut cells = Vec::new();
    for cell in sheet.rows.iter().map(|row| row.cell(column)) {
        if !cell.is_empty() && !cells.contains(&cell) {
            cells.push(cell);
        }
        if cells.len() == SHOWN_VALUES {
            break;
        }
    }
    cells.into_iter().map(shown).collect()
}

/// A cell of attributes may hold a password among its keys.
fn shown(cell: &str) -> String {
    let json = serde_json::from_str(cell).ok().filter(|json: &Value| json.is_object());
    let scrubbed = json.map(|mut json| {
        secrets::scrub(&mut json);
        json.to_string()
    });
    let text = scrubbed.as_deref().unwrap_or(cell);
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

fn previews(found: &[Found], choices: &Choices) -> Result<Vec<TablePreview>, Refusal> {
    if found.iter().any(|it| it.table.header.len() > MAX_COLUMNS) {
        return Err(Refusal::new(Code::Limit, "a preview is limited to 16,384 columns"));
    }
    // A choice for all tables may be what shows the header or the kind, so an address must stay of that sort.
    let is_alone = found.iter().map(|it| it.kinds.len()).sum::<usize>() <= 1;
    let is_for_all = is_alone && choices.any_for_all_tables();
    let mut tables = Vec::new();
    for found in found {
        if found.kinds.is_empty() {
            tables.push(found.preview(None, None, choices));
        }
        for &kind in &found.kinds {
            let only_in = Some(kind).filter(|_| found.has_header && !is_for_all);
            tables.push(found.preview(Some(kind), only_in, choices));
        }
    }
    Ok(tables)
}

pub(crate) fn preview_delimited(text: &str, choices: &Choices, preview: &mut FilePreview) -> Result<(), Refusal> {
    let (rows, _) = delimited::parse(text, choices)?;
    preview.tables = previews(Found::in_rows(None, rows, choices).as_slice(), choices)?;
    Ok(())
}

/// It leaves out the sheets that an import passes over, unless that is all of them.
pub(crate) fn preview_workbook(
    bytes: &[u8],
    wanted: Option<&str>,
    choices: &Choices,
    preview: &mut FilePreview,
) -> Result<(), Refusal> {
    let mut workbook = Workbook::open(bytes)?;
    preview.sheets = workbook.sheet_names(true);
    let mut found = Vec::new();
    for name in sheets_to_read(&workbook, wanted)? {
        let rows = workbook.rows(&name)?;
        found.extend(Found::in_rows(Some(name), rows, choices));
    }
    for is_better in [Found::is_readable, |it: &Found| !it.table.rows.is_empty()] {
        if found.iter().any(is_better) {
            found.retain(is_better);
        }
    }
    preview.tables = previews(&found, choices)?;
    Ok(())
}
