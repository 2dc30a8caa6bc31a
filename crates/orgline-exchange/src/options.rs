//! What a caller can say about an import.

use crate::text::{quote, squeeze};
use orgline_core::{NodeType, Refusal};
use std::{fmt, str::FromStr};

/// What the rows of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// Each is `FIELD=COLUMN`, or `FIELD=COLUMN+COLUMN` for a field that spans columns.
    pub map: Vec<String>,
    /// The file's own markers for an empty cell.
    pub empty: Vec<String>,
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
}

impl ImportOptions {
    /// Reads the pairs of a query string. `map` and `empty` may repeat.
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
                "sheet" => options.sheet = given,
                "encoding" => options.encoding = given,
                "under" => options.under = given,
                "skipproblems" => options.skip_problems = flag()?,
                "sendmail" => options.send_mail = flag()?,
                "full" => options.full = flag()?,
                "allowmasschange" => options.allow_mass_change = flag()?,
                _ => {
                    let known = "filename, as, map, empty, sheet, encoding, under, full, allowMassChange, skipProblems and sendMail";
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
        ];
        (single.into_iter().filter_map(|(name, value)| Some((name, value?))))
            .chain(self.map.iter().map(|pair| ("map", pair.clone())))
            .chain(self.empty.iter().map(|marker| ("empty", marker.clone())))
            .map(|(name, value)| (name.to_owned(), value))
            .collect()
    }
}
