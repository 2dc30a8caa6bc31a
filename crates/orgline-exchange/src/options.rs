//! What a caller can say about an import.

use crate::text::{quote, squeeze};
use orgline_core::{NodeType, Refusal, Time};
use serde::Serialize;
use std::{fmt, str::FromStr};

/// What the rows of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TableKind {
    Units,
    People,
}

impl TableKind {
    pub(crate) fn node_type(self) -> NodeType {
        match self {
            TableKind::Units => NodeType::Unit,
            TableKind::People => NodeType::Person,
        }
    }
}

impl FromStr for TableKind {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<TableKind, Refusal> {
        match squeeze(text).as_str() {
            "units" | "unit" => Ok(TableKind::Units),
            "people" | "person" => Ok(TableKind::People),
            _ => Err(Refusal::invalid(format!("a table holds units or people, not {}", quote(text)))),
        }
    }
}

impl fmt::Display for TableKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            TableKind::Units => "units",
            TableKind::People => "people",
        })
    }
}

/// How to read a file and what to do with it. The defaults suit most files.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportOptions {
    /// Only a hint at the format: the content decides.
    pub file_name: Option<String>,
    /// What the rows are, where the headers leave it open.
    pub table: Option<TableKind>,
    /// Each is `FIELD=COLUMN`, or `FIELD=COLUMN+COLUMN` for a field that spans columns. A column is a header, a
    /// number from 1, `#3` for the third whatever the headers are, or `people#3` or `units#3` for that of one table.
    pub map: Vec<String>,
    /// The file's own markers for an empty cell: `TEXT`, or `COLUMN=TEXT` for one column. `COLUMN=` has the usual
    /// markers, such as `n/a`, read as values there.
    pub empty: Vec<String>,
    /// Columns to make private, in the same commit as their values. In a file with no columns, fields such as `mobile`.
    pub private: Vec<String>,
    /// Further statuses that mean enabled.
    pub active: Vec<String>,
    /// Further statuses that mean disabled. `blank` stands for an empty cell.
    pub inactive: Vec<String>,
    /// What stands between the names in a unit's path, or `none`.
    pub separator: Option<String>,
    /// What stands between the units in one cell, or `none`.
    pub list_separator: Option<String>,
    /// Reads `Ada Byron (1001)` and `Research (Ada Byron)` as whole names.
    pub keep_brackets: bool,
    /// The text of [`Report::saved_mapping`](crate::Report::saved_mapping). The other options overrule it.
    pub mapping: Option<String>,
    /// The name of the root that the file's top units go under. It is made if there is none.
    pub company: Option<String>,
    /// What termination dates are compared with, in place of the system's clock.
    pub now: Option<Time>,
    /// A workbook's sheet, by name or by its number from 1.
    pub sheet: Option<String>,
    /// A label of the Encoding Standard, such as `gbk`.
    pub encoding: Option<String>,
    /// The id of the unit that the file's top units go under.
    pub under: Option<String>,
    /// Leaves out each row or link that has a problem, and imports the rest.
    pub skip_problems: bool,
    /// Sends welcome mail to the people who are created.
    pub send_mail: bool,
    /// The file is everyone, within `under` if that is given: its columns replace what is held, and whoever it lacks leaves.
    pub full: bool,
    /// With `full`, goes on even if the file is empty or more than a fifth of the people would be disabled.
    pub allow_mass_change: bool,
    /// Commits nothing, and keeps the changes as the plan of this name. It replaces one that an earlier file made.
    pub plan: Option<String>,
}

impl ImportOptions {
    /// Reads the pairs of a query string. `map`, `empty`, `private`, `active` and `inactive` may repeat.
    pub fn from_pairs(pairs: impl IntoIterator<Item = (String, String)>) -> Result<ImportOptions, Refusal> {
        let mut options = ImportOptions::default();
        for (name, value) in pairs {
            let flag = || match value.as_str() {
                "" | "true" | "1" => Ok(true),
                "false" | "0" => Ok(false),
                _ => Err(Refusal::invalid(format!("{name} must be true or false, not {}", quote(&value)))),
            };
            let given = (!value.is_empty()).then(|| value.clone());
            match squeeze(&name).as_str() {
                "filename" => options.file_name = given,
                "as" => options.table = given.as_deref().map(str::parse).transpose()?,
                "map" => options.map.extend(given),
                "empty" => options.empty.extend(given),
                "private" => options.private.push(value.clone()),
                "active" => options.active.extend(given),
                "inactive" => options.inactive.extend(given),
                "separator" => options.separator = given,
                "listseparator" => options.list_separator = given,
                "keepbrackets" => options.keep_brackets = flag()?,
                "mapping" => options.mapping = given,
                "company" => options.company = given,
                "plan" => options.plan = Some(value.clone()),
                "sheet" => options.sheet = given,
                "encoding" => options.encoding = given,
                "under" => options.under = given,
                "skipproblems" => options.skip_problems = flag()?,
                "sendmail" => options.send_mail = flag()?,
                "full" => options.full = flag()?,
                "allowmasschange" => options.allow_mass_change = flag()?,
                _ => {
                    let known = "filename, as, map, mapping, empty, private, active, inactive, separator, \
                        listSeparator, keepBrackets, sheet, encoding, under, company, full, allowMassChange, \
                        skipProblems, sendMail and plan";
                    return Err(Refusal::invalid(format!("an import has no option {}; it has {known}", quote(&name))));
                }
            }
        }
        Ok(options)
    }

    /// The reverse of [`ImportOptions::from_pairs`].
    pub fn to_pairs(&self) -> Vec<(String, String)> {
        let flag = |set: bool| set.then(|| "true".to_owned());
        let single = [
            ("filename", self.file_name.clone()),
            ("as", self.table.map(|kind| kind.to_string())),
            ("sheet", self.sheet.clone()),
            ("encoding", self.encoding.clone()),
            ("under", self.under.clone()),
            ("skipProblems", flag(self.skip_problems)),
            ("sendMail", flag(self.send_mail)),
            ("full", flag(self.full)),
            ("allowMassChange", flag(self.allow_mass_change)),
            ("company", self.company.clone()),
            ("separator", self.separator.clone()),
            ("listSeparator", self.list_separator.clone()),
            ("keepBrackets", flag(self.keep_brackets)),
            ("mapping", self.mapping.clone()),
            ("plan", self.plan.clone()),
        ];
        (single.into_iter().filter_map(|(name, value)| Some((name, value?))))
            .chain(self.map.iter().map(|pair| ("map", pair.clone())))
            .chain(self.empty.iter().map(|marker| ("empty", marker.clone())))
            .chain(self.private.iter().map(|column| ("private", column.clone())))
            .chain(self.active.iter().map(|status| ("active", status.clone())))
            .chain(self.inactive.iter().map(|status| ("inactive", status.clone())))
            .map(|(name, value)| (name.to_owned(), value))
            .collect()
    }
}
