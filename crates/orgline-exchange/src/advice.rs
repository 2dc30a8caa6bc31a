//! What a reader has to say beside its records: what it decided, what may be lost, and what would settle a problem.

use orgline_core::{Code, Field, Text};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Advice {
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<(&'static str, String)>,
    pub(crate) remedies: Vec<Remedy>,
    pub(crate) sensitive: Vec<Sensitive>,
}

/// A column that looks like pay, a birth date or the like. Only the planner knows whether it is private already.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sensitive {
    pub(crate) field: Field,
    pub(crate) label: String,
    /// How a flag names it.
    pub(crate) address: String,
}

impl Advice {
    pub(crate) fn warn(&mut self, code: &'static str, message: String) {
        self.warnings.push((code, message));
    }
}

/// What to do if problems of some kind arise. Only the planner finds out whether they do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Remedy {
    /// `None` for the problems of a whole row.
    pub(crate) column: Option<Text>,
    pub(crate) code: Code,
    /// What the problem's message must hold.
    pub(crate) about: &'static str,
    pub(crate) text: String,
}

impl Remedy {
    pub(crate) fn for_column(column: &str, code: Code, text: String) -> Remedy {
        Remedy { column: Some(column.into()), code, about: "", text }
    }

    pub(crate) fn for_row(code: Code, about: &'static str, text: String) -> Remedy {
        Remedy { column: None, code, about, text }
    }
}
