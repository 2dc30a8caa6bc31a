//! How a file was read, kept so that next month's is read in the same way.
//!
//! A left-over column is judged again if it was empty, or looks like a status or private data. A saved encoding gives
//! way to a file that is valid UTF-8.

use crate::{ImportOptions, TableKind};
use orgline_core::Refusal;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// For each field as `--map` names it, its columns.
pub(crate) type SavedFields = BTreeMap<String, SavedColumns>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum SavedColumns {
    One(String),
    Several(Vec<String>),
    /// They are joined in the order of their script.
    Name {
        given: String,
        family: Vec<String>,
    },
}

impl SavedColumns {
    pub(crate) fn new(mut names: Vec<String>, is_split_name: bool) -> SavedColumns {
        match names.len() {
            1 => SavedColumns::One(names.remove(0)),
            2.. if is_split_name => SavedColumns::Name { given: names.remove(0), family: names },
            _ => SavedColumns::Several(names),
        }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        let (first, rest) = match self {
            SavedColumns::One(name) => (Some(name), &[][..]),
            SavedColumns::Several(names) => (None, &names[..]),
            SavedColumns::Name { given, family } => (Some(given), &family[..]),
        };
        first.into_iter().chain(rest).map(String::as_str)
    }

    pub(crate) fn is_split_name(&self) -> bool {
        matches!(self, SavedColumns::Name { .. })
    }
}

/// It holds nothing that could disable people or skip rows: those flags are given each time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub(crate) struct SavedMapping {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) units: Option<SavedFields>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) people: Option<SavedFields>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) empty: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) private: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) active: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) inactive: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) separator: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) list_separator: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sheet: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) encoding: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) under: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) company: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) keep_brackets: bool,
}

impl SavedMapping {
    /// The one that the options hold, or an empty one.
    pub(crate) fn given_in(options: &ImportOptions) -> Result<SavedMapping, Refusal> {
        let Some(text) = &options.mapping else { return Ok(SavedMapping::default()) };
        let unreadable = |error| Refusal::invalid(format!("the mapping is not one that an import saved: {error}"));
        serde_json::from_str(crate::text::trim(text)).map_err(unreadable)
    }

    /// All that the options add to it or overrule, except for the columns, which the readers fill in.
    pub(crate) fn with(&self, options: &ImportOptions) -> SavedMapping {
        let joined = |given: &[String], saved: &[String], contrary: &[String]| {
            let kept = saved.iter().filter(|text| !given.contains(text) && !contrary.contains(text));
            given.iter().chain(kept).cloned().collect()
        };
        let is_placed = options.under.is_some() || options.company.is_some();
        SavedMapping {
            units: None,
            people: None,
            empty: joined(&options.empty, &self.empty, &[]),
            private: joined(&options.private, &self.private, &[]),
            active: joined(&options.active, &self.active, &options.inactive),
            inactive: joined(&options.inactive, &self.inactive, &options.active),
            separator: options.separator.clone().or_else(|| self.separator.clone()),
            list_separator: options.list_separator.clone().or_else(|| self.list_separator.clone()),
            sheet: options.sheet.clone().or_else(|| self.sheet.clone()),
            encoding: options.encoding.clone().or_else(|| self.encoding.clone()),
            under: if is_placed { &options.under } else { &self.under }.clone(),
            company: if is_placed { &options.company } else { &self.company }.clone(),
            keep_brackets: options.keep_brackets || self.keep_brackets,
        }
    }

    /// What the rows are, if it has only one table.
    pub(crate) fn kind(&self) -> Option<TableKind> {
        match (&self.units, &self.people) {
            (Some(_), None) => Some(TableKind::Units),
            (None, Some(_)) => Some(TableKind::People),
            _ => None,
        }
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = (TableKind, &str, &SavedColumns)> {
        let tables = [(TableKind::Units, &self.units), (TableKind::People, &self.people)].into_iter();
        tables.flat_map(|(kind, fields)| {
            fields.iter().flatten().map(move |(field, columns)| (kind, field.as_str(), columns))
        })
    }

    pub(crate) fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default()
    }
}
