//! What the caller has said about the columns.

use super::{
    blanks::Markers,
    slots::{Role, SLOTS, Slot},
};
use crate::{
    ImportOptions, TableKind, hint,
    saved_mapping::{SavedColumns, SavedMapping},
    text::{first_few, fold, quote, squeeze, trim},
};
use jiff::{Timestamp, civil::Date, tz::TimeZone};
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
    /// The one kind of table that it is for. Such a choice has no say in where the header is, or what the rows are.
    only_in: Option<TableKind>,
    is_used: Cell<bool>,
}

/// One field of a saved mapping.
struct Saved<'o> {
    kind: TableKind,
    purpose: Purpose,
    columns: &'o SavedColumns,
}

pub(crate) struct Choices<'o> {
    pub(crate) kind: Option<TableKind>,
    map: Vec<Choice<'o>>,
    saved: Vec<Saved<'o>>,
    empty: Vec<&'o str>,
    /// Each `--private`, and whether a table of people has had such a column.
    private: Vec<(&'o str, Cell<bool>)>,
    /// Folded statuses, and whether each is active. The first that fits counts.
    statuses: Vec<(String, bool)>,
    pub(super) separator: Option<String>,
    pub(super) list_separator: Option<String>,
    pub(super) keeps_brackets: bool,
    pub(super) today: Date,
}

fn purpose(field: &str) -> Result<Purpose, Refusal> {
    if let Some(key) = field.strip_prefix("attributes.").filter(|key| !key.is_empty()) {
        return Ok(Purpose::Attribute(Some(key.into())));
    }
    let squeezed = squeeze(field);
    let wanted = match squeezed.as_str() {
        "attribute" => return Ok(Purpose::Attribute(None)),
        "drop" | "dropped" | "ignore" | "skip" => return Ok(Purpose::Dropped),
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
    /// An option overrules what the saved mapping says of the same thing.
    pub(crate) fn of(options: &'o ImportOptions, saved: &'o SavedMapping) -> Result<Choices<'o>, Refusal> {
        let choice = |pair: &'o String| {
            let malformed = || Refusal::invalid(format!("--map takes FIELD=COLUMN, not {}", quote(pair)));
            let (field, columns) = pair.split_once('=').ok_or_else(malformed)?;
            let columns = trim(columns);
            let only_in = columns.split(['+', ',']).find_map(|name| numbered(trim(name))?.0);
            Ok(Choice { purpose: purpose(trim(field))?, columns, only_in, is_used: Cell::new(false) })
        };
        let field = |(kind, field, columns)| Ok(Saved { kind, purpose: purpose(field)?, columns });
        let words =
            [(&options.inactive, false), (&options.active, true), (&saved.inactive, false), (&saved.active, true)];
        let statuses =
            words.into_iter().flat_map(|(words, is_active)| words.iter().map(move |word| (fold(word), is_active)));
        let now = options.now.and_then(|now| Timestamp::from_microsecond(now).ok()).unwrap_or_else(Timestamp::now);
        let separator = |given: &Option<String>, saved: &Option<String>| {
            given.iter().chain(saved).find(|it| !it.is_empty()).cloned()
        };
        Ok(Choices {
            kind: options.table.or_else(|| saved.kind()),
            map: options.map.iter().map(choice).collect::<Result<_, Refusal>>()?,
            saved: saved.fields().map(field).collect::<Result<_, Refusal>>()?,
            empty: options.empty.iter().chain(&saved.empty).map(|marker| trim(marker)).collect(),
            private: options.private.iter().chain(&saved.private).map(|name| (trim(name), Cell::new(false))).collect(),
            statuses: statuses.collect(),
            separator: separator(&options.separator, &saved.separator),
            list_separator: separator(&options.list_separator, &saved.list_separator),
            keeps_brackets: options.keep_brackets || saved.keep_brackets,
            today: TimeZone::UTC.to_datetime(now).date(),
        })
    }

    pub(super) fn any(&self) -> bool {
        self.any_for_all_tables() || !self.saved.is_empty()
    }

    /// Whether some `--map` is not kept to one kind of table.
    pub(super) fn any_for_all_tables(&self) -> bool {
        self.map.iter().any(|choice| choice.only_in.is_none())
    }

    /// What the caller has said of that status.
    pub(super) fn is_active(&self, status: &str) -> Option<bool> {
        self.statuses.iter().find(|(word, _)| *word == fold(status)).map(|(_, is_active)| *is_active)
    }

    /// Whether that field is mapped in a table of that kind, or in one whose kind is still open.
    pub(super) fn gives(&self, role: &Role, kind: Option<TableKind>) -> bool {
        self.slots(kind).any(|slot| slot.role == *role)
    }

    fn slots(&self, kind: Option<TableKind>) -> impl Iterator<Item = &'static Slot> {
        let fitting = self.map.iter().filter(move |choice| choice.only_in.is_none() || choice.only_in == kind);
        fitting.filter_map(|choice| if let Purpose::Slot(slot) = choice.purpose { Some(slot) } else { None })
    }

    /// The kind of table that alone has all the fields mapped.
    pub(super) fn implied_kind(&self) -> Option<TableKind> {
        match [TableKind::Units, TableKind::People].map(|kind| self.slots(None).all(|slot| slot.suits(kind))) {
            [true, false] => Some(TableKind::Units),
            [false, true] => Some(TableKind::People),
            _ => None,
        }
    }

    /// Whether a mapping names a column with this header.
    pub(crate) fn names(&self, header: &str) -> bool {
        let names =
            self.map.iter().flat_map(|choice| [choice.columns].into_iter().chain(choice.columns.split(['+', ','])));
        let saved = self.saved.iter().flat_map(|saved| saved.columns.names());
        names.chain(saved).filter(|name| numbered(name).is_none()).any(|name| is_header(header, name))
    }

    /// For each column. A marker is `COLUMN=TEXT` only if there is such a column.
    pub(super) fn markers(&self, header: &[String]) -> Vec<Markers<'o>> {
        let mut all = vec![Markers { texts: Vec::new(), are_judged: true }; header.len()];
        for marker in &self.empty {
            let of_column =
                |(at, _): (usize, &str)| Some((column(header, trim(&marker[..at]))?, trim(&marker[at + 1..])));
            match marker.match_indices('=').find_map(of_column) {
                Some((column, "")) => all[column].are_judged = false,
                Some((column, text)) => all[column].texts.push(text),
                None => all.iter_mut().for_each(|markers| markers.texts.push(marker)),
            }
        }
        all
    }

    /// The columns that are to be private. A header that stands twice means both.
    pub(super) fn private_columns(&self, header: &[String]) -> Vec<usize> {
        let mut columns = Vec::new();
        for (name, is_used) in &self.private {
            let Some(first) = column(header, name) else { continue };
            is_used.set(true);
            columns.extend((0..header.len()).filter(|&at| at == first || is_header(&header[at], name)));
        }
        columns
    }

    /// Each `--private` that has fitted no column of people.
    pub(crate) fn unfitted_private(&self) -> impl Iterator<Item = &'o str> {
        self.private.iter().filter(|(_, is_used)| !is_used.get()).map(|(name, _)| *name)
    }

    /// The mappings that fit a table, each with its columns and whether those are the parts of a name.
    pub(super) fn fitting(&self, header: &[String], kind: TableKind) -> Vec<(Purpose, Vec<usize>, bool)> {
        let fit = |choice: &Choice| {
            let split =
                |by| choice.columns.split(by).map(|name| column(header, trim(name))).collect::<Option<Vec<_>>>();
            let columns = match &choice.purpose {
                _ if choice.only_in.is_some_and(|only| only != kind) => return None,
                Purpose::Slot(slot) if !slot.suits(kind) => return None,
                _ if choice.columns.is_empty() => Vec::new(),
                _ => column(header, choice.columns).map(|at| vec![at]).or_else(|| split('+')).or_else(|| split(','))?,
            };
            choice.is_used.set(true);
            Some((choice.purpose.clone(), columns, false))
        };
        let given: Vec<_> = self.map.iter().filter_map(fit).collect();
        let fit_saved = |saved: &Saved| {
            let is_replaced =
                |(purpose, ..): &(Purpose, _, _)| matches!(purpose, Purpose::Slot(_)) && *purpose == saved.purpose;
            let mut columns: Vec<usize> = saved.columns.names().filter_map(|name| column(header, name)).collect();
            columns.retain(|column| given.iter().all(|(_, taken, _)| !taken.contains(column)));
            let is_gone = columns.is_empty() && saved.columns.names().next().is_some();
            let suits = !matches!(saved.purpose, Purpose::Slot(slot) if !slot.suits(kind));
            let applies = saved.kind == kind && suits && !given.iter().any(is_replaced) && !is_gone;
            applies.then(|| (saved.purpose.clone(), columns, saved.columns.is_split_name()))
        };
        let saved: Vec<_> = self.saved.iter().filter_map(fit_saved).collect();
        [given, saved].concat()
    }

    /// The first field whose saved column the table lacks, and that column. An attribute may come and go.
    pub(super) fn first_lost(&self, header: &[String], kind: TableKind) -> Option<(&'static str, &'o str)> {
        self.saved.iter().filter(|saved| saved.kind == kind).find_map(|saved| match saved.purpose {
            Purpose::Slot(slot) if !self.gives(&slot.role, Some(kind)) => {
                Some((slot.name, saved.columns.names().find(|name| column(header, name).is_none())?))
            }
            _ => None,
        })
    }

    /// Refuses a mapping that fitted no table.
    pub(crate) fn all_used(&self, header: &[String]) -> Result<(), Refusal> {
        let Some(unused) = self.map.iter().find(|choice| !choice.is_used.get()) else { return Ok(()) };
        if let Some(kind) = unused.only_in {
            let message = format!("the file has no table of {kind} with that field and the column {}", unused.columns);
            return Err(Refusal::new(Code::NotFound, message));
        }
        if let (Purpose::Slot(slot), Some(_)) = (&unused.purpose, column(header, unused.columns)) {
            let kind = if slot.suits(TableKind::Units) { TableKind::Units } else { TableKind::People };
            let flag = hint::flag("as", &kind.to_string());
            return Err(Refusal::invalid(format!(
                "only a table of {kind} has the field {}; if this is one, pass {flag}",
                slot.name
            )));
        }
        let columns = first_few(header.iter().map(|text| quote(text)), 40);
        Err(Refusal::new(Code::NotFound, format!("there is no column {}; there are {columns}", quote(unused.columns))))
    }
}

fn is_header(header: &str, name: &str) -> bool {
    let squeezed = squeeze(name);
    if squeezed.is_empty() { !name.is_empty() && fold(header) == fold(name) } else { squeeze(header) == squeezed }
}

/// `#3` is the third column, even if a header reads 3. `people#3` and `units#3` are that of one kind of table.
fn numbered(name: &str) -> Option<(Option<TableKind>, usize)> {
    let (kind, number) = name.split_once('#')?;
    let kind = match kind {
        "" => None,
        "units" => Some(TableKind::Units),
        "people" => Some(TableKind::People),
        _ => return None,
    };
    Some((kind, number.parse().ok()?))
}

/// By its header, or by its number from 1.
fn column(header: &[String], name: &str) -> Option<usize> {
    let by_number = |number: usize| number.checked_sub(1).filter(|&at| at < header.len());
    if let Some(at) = header.iter().position(|text| text == name) {
        return Some(at);
    }
    if let Some((_, number)) = numbered(name) {
        return by_number(number);
    }
    header.iter().position(|text| is_header(text, name)).or_else(|| by_number(name.parse().ok()?))
}

/// A name that [`column`] takes for that column and no other.
pub(super) fn exact_name(header: &[String], at: usize, only_in: Option<TableKind>) -> String {
    let kind = only_in.map(|kind| kind.to_string()).unwrap_or_default();
    let mut name = format!("{kind}#{}", at + 1);
    // A header that is spelt so would win, but a number may have any zeros in front.
    while column(header, &name) != Some(at) {
        name.insert(kind.len() + 1, '0');
    }
    name
}
