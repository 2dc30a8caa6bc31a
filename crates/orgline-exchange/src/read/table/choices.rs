//! What the caller has said about the columns.

use super::vocabulary::{Role, SLOTS, Slot};
use crate::{
    ImportOptions, TableKind,
    text::{first_few, fold, quote, squeeze, trim},
};
use orgline_core::{Code, Refusal};
use std::cell::Cell;

/// What a column is used for.
#[derive(Clone, PartialEq)]
pub(super) enum Purpose {
    Slot(&'static Slot),
    /// Under this key, or else under the column's header.
    Attribute(Option<String>),
    Dropped,
}

/// One `--map`.
struct Choice<'o> {
    purpose: Purpose,
    columns: &'o str,
    is_used: Cell<bool>,
}

pub(crate) struct Choices<'o> {
    pub(crate) kind: Option<TableKind>,
    map: Vec<Choice<'o>>,
    empty: Vec<&'o str>,
}

fn purpose(field: &str) -> Result<Purpose, Refusal> {
    if let Some(key) = field.strip_prefix("attributes.").filter(|key| !key.is_empty()) {
        return Ok(Purpose::Attribute(Some(key.into())));
    }
    let squeezed = squeeze(field);
    let wanted = match squeezed.as_str() {
        "attribute" => return Ok(Purpose::Attribute(None)),
        "drop" | "ignore" | "skip" => return Ok(Purpose::Dropped),
        "manager" => "superior",
        "department" => "unit",
        "title" => "jobtitle",
        other => other,
    };
    SLOTS.iter().find(|slot| squeeze(slot.name) == wanted).map(Purpose::Slot).ok_or_else(|| {
        let names = SLOTS.iter().map(|slot| slot.name).collect::<Vec<_>>().join(", ");
        Refusal::invalid(format!(
            "--map has no field {}; it has {names}, attributes.KEY, attribute and drop",
            quote(field)
        ))
    })
}

impl<'o> Choices<'o> {
    pub(crate) fn of(options: &'o ImportOptions) -> Result<Choices<'o>, Refusal> {
        let choice = |pair: &'o String| {
            let malformed = || Refusal::invalid(format!("--map takes FIELD=COLUMN, not {}", quote(pair)));
            let (field, columns) = pair.split_once('=').ok_or_else(malformed)?;
            Ok(Choice { purpose: purpose(trim(field))?, columns: trim(columns), is_used: Cell::new(false) })
        };
        let map = options.map.iter().map(choice).collect::<Result<_, Refusal>>()?;
        Ok(Choices { kind: options.table, map, empty: options.empty.iter().map(|marker| trim(marker)).collect() })
    }

    pub(super) fn any(&self) -> bool {
        !self.map.is_empty()
    }

    pub(super) fn gives(&self, role: &Role) -> bool {
        self.slots().any(|slot| slot.role == *role)
    }

    fn slots(&self) -> impl Iterator<Item = &'static Slot> {
        self.map.iter().filter_map(|choice| if let Purpose::Slot(slot) = choice.purpose { Some(slot) } else { None })
    }

    /// The kind of table that alone has all the fields mapped.
    pub(super) fn implied_kind(&self) -> Option<TableKind> {
        match [TableKind::Units, TableKind::People].map(|kind| self.slots().all(|slot| slot.suits(kind))) {
            [true, false] => Some(TableKind::Units),
            [false, true] => Some(TableKind::People),
            _ => None,
        }
    }

    /// Whether a mapping names a column with this header.
    pub(super) fn names(&self, header: &str) -> bool {
        let names =
            self.map.iter().flat_map(|choice| [choice.columns].into_iter().chain(choice.columns.split(['+', ','])));
        names.into_iter().any(|name| is_header(header, name))
    }

    pub(super) fn is_empty_marker(&self, cell: &str) -> bool {
        self.empty.iter().any(|marker| marker.eq_ignore_ascii_case(cell))
    }

    /// The mappings that fit a table, each with its columns. With none, it keeps its field from being recognised.
    pub(super) fn fitting(&self, header: &[String], kind: TableKind) -> Vec<(Purpose, Vec<usize>)> {
        let fit = |choice: &Choice| {
            let split =
                |by| choice.columns.split(by).map(|name| column(header, trim(name))).collect::<Option<Vec<_>>>();
            let columns = match &choice.purpose {
                Purpose::Slot(slot) if !slot.suits(kind) => return None,
                _ if choice.columns.is_empty() => Vec::new(),
                _ => column(header, choice.columns).map(|at| vec![at]).or_else(|| split('+')).or_else(|| split(','))?,
            };
            choice.is_used.set(true);
            Some((choice.purpose.clone(), columns))
        };
        self.map.iter().filter_map(fit).collect()
    }

    /// Refuses a mapping that fitted no table.
    pub(crate) fn all_used(&self, header: &[String]) -> Result<(), Refusal> {
        let Some(unused) = self.map.iter().find(|choice| !choice.is_used.get()) else { return Ok(()) };
        if let (Purpose::Slot(slot), Some(_)) = (&unused.purpose, column(header, unused.columns)) {
            let kind = if slot.suits(TableKind::Units) { TableKind::Units } else { TableKind::People };
            return Err(Refusal::invalid(format!("only a table of {kind} has the field {}; see --as", slot.name)));
        }
        let columns = first_few(header.iter().map(|text| quote(text)), 40);
        Err(Refusal::new(Code::NotFound, format!("there is no column {}; there are {columns}", quote(unused.columns))))
    }
}

fn is_header(header: &str, name: &str) -> bool {
    let squeezed = squeeze(name);
    if squeezed.is_empty() { !name.is_empty() && fold(header) == fold(name) } else { squeeze(header) == squeezed }
}

/// By its header, or by its number from 1.
fn column(header: &[String], name: &str) -> Option<usize> {
    (header.iter().position(|text| text == name))
        .or_else(|| header.iter().position(|text| is_header(text, name)))
        .or_else(|| name.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < header.len()))
}
