//! Finishes the schema: the interfaces, and the descriptions of arguments that mean the same everywhere.

use super::{history, nodes};
use crate::library::{Finish, Registrar};

const COMMON_ARGUMENTS: [(&str, &str); 10] = [
    ("first", "The most items to give, up to 10,000."),
    ("after", "The `endCursor` of the page before, or the cursor of an edge."),
    ("last", "The most items to give from the end, up to 10,000. With it, `first` is not used."),
    ("before", "The `startCursor` of the page after, or the cursor of an edge."),
    ("offset", "How many items to skip, at the end that the page is taken from."),
    ("includeDisabled", "Whether disabled people and units are listed too."),
    ("sort", "An order other than the usual one."),
    ("filter", "What an item must match."),
    ("input", "What to write."),
    ("options", "A reason, a dry run, conditions, or a key for retries."),
];

pub(super) struct Completion;

impl Finish for Completion {
    fn finish(schema: &mut Registrar) {
        nodes::complete_interface(schema);
        history::complete_interface(schema);
        for (name, description) in COMMON_ARGUMENTS {
            schema.describe_arguments(name, description);
        }
    }
}
