//! The size of a document, measured in linear time before the library walks it.

use crate::{Limits, limits::over_limit};
use async_graphql::parser::types::{ExecutableDocument, Selection, SelectionSet};
use orgline_core::Refusal;
use std::collections::HashMap;

/// The library looks a variable up by walking all of them.
const MOST_VARIABLES: usize = 2_000;

pub(super) fn check_bytes(text: &str, limits: &Limits) -> Result<(), Refusal> {
    if text.len() > limits.document_bytes {
        let (bytes, most) = (text.len(), limits.document_bytes);
        return Err(over_limit(format!(
            "the document has {bytes} bytes, over the limit of {most}; pass data in variables"
        )));
    }
    Ok(())
}

/// The parser recurses into values and types without a bound, so their depth is counted on the text.
pub(super) fn check_brackets(text: &str, limits: &Limits) -> Result<(), Refusal> {
    let mut rest = text.as_bytes();
    let mut depth = 0usize;
    while let Some((&byte, after)) = rest.split_first() {
        rest = after;
        match byte {
            b'{' | b'[' | b'(' if depth == limits.nesting => return Err(too_deep(limits)),
            b'{' | b'[' | b'(' => depth += 1,
            b'}' | b']' | b')' => depth = depth.saturating_sub(1),
            b'#' => rest = &rest[rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len())..],
            b'"' => {
                rest = after_string(rest).ok_or_else(|| Refusal::invalid("the document has a string with no end"))?
            }
            _ => {}
        }
    }
    Ok(())
}

/// What follows the string whose first quote was just read.
fn after_string(text: &[u8]) -> Option<&[u8]> {
    const BLOCK: &[u8] = b"\"\"\"";
    let block = text.strip_prefix(b"\"\"");
    let mut rest = block.unwrap_or(text);
    loop {
        rest = match (block, rest) {
            (_, []) | (None, [b'\r' | b'\n', ..]) => return None,
            (None, [b'"', after @ ..]) => return Some(after),
            (None, [b'\\', _, after @ ..]) => after,
            (Some(_), [b'\\', after @ ..]) if after.starts_with(BLOCK) => &after[BLOCK.len()..],
            (Some(_), _) if rest.starts_with(BLOCK) => return Some(&rest[BLOCK.len()..]),
            (_, [_, after @ ..]) => after,
        };
    }
}

fn too_deep(limits: &Limits) -> Refusal {
    over_limit(format!("the document nests deeper than the limit of {}", limits.nesting))
}

/// Measures the document as if each fragment were written out where it is spread, and returns its fields.
pub(super) fn check_expansion(document: &ExecutableDocument, limits: &Limits) -> Result<usize, Refusal> {
    let mut measure = Measure { document, limits, fragments: HashMap::new() };
    let mut total = Size::default();
    for (_, operation) in document.operations.iter() {
        let on_variables = operation.node.variable_definitions.iter().map(|variable| variable.node.directives.len());
        total.variables += operation.node.variable_definitions.len();
        total.directives += operation.node.directives.len() + on_variables.sum::<usize>();
        total.add(measure.selections(&operation.node.selection_set.node, 1)?);
        total.check(limits)?;
    }
    // The library expands the unused fragments too, before it reports them.
    if let Some(unused) = document.fragments.keys().find(|name| !measure.fragments.contains_key(name.as_str())) {
        return Err(Refusal::invalid(format!("fragment {unused} is never used")));
    }
    Ok(total.fields)
}

#[derive(Clone, Copy, Default)]
struct Size {
    fields: usize,
    aliases: usize,
    directives: usize,
    variables: usize,
    /// The values written in arguments, which are copied wherever their fragment is spread.
    argument_bytes: usize,
    depth: usize,
}

impl Size {
    fn add(&mut self, other: Size) {
        self.fields += other.fields;
        self.aliases += other.aliases;
        self.directives += other.directives;
        self.argument_bytes += other.argument_bytes;
        self.depth = self.depth.max(other.depth);
    }

    fn check(&self, limits: &Limits) -> Result<(), Refusal> {
        let measures = [
            ("fields", self.fields, limits.fields),
            ("aliases", self.aliases, limits.aliases),
            ("directives", self.directives, limits.directives),
            ("variables", self.variables, MOST_VARIABLES),
            ("bytes of arguments", self.argument_bytes, limits.document_bytes.saturating_mul(4)),
        ];
        match measures.into_iter().find(|(_, count, most)| count > most) {
            Some((what, _, most)) => {
                Err(over_limit(format!("with its fragments expanded, the document is over the limit of {most} {what}")))
            }
            None => Ok(()),
        }
    }
}

struct Measure<'a> {
    document: &'a ExecutableDocument,
    limits: &'a Limits,
    /// `None` while the fragment is being measured.
    fragments: HashMap<&'a str, Option<Size>>,
}

impl<'a> Measure<'a> {
    /// The recursion stops at the limit on nesting, in which a fragment counts as a level.
    fn selections(&mut self, selections: &'a SelectionSet, depth: usize) -> Result<Size, Refusal> {
        let mut size = Size::default();
        if selections.items.is_empty() {
            return Ok(size);
        }
        if depth > self.limits.nesting {
            return Err(too_deep(self.limits));
        }
        for selection in &selections.items {
            let directives = selection.node.directives();
            size.directives += directives.len();
            let mut arguments: Vec<_> = directives.iter().flat_map(|directive| &directive.node.arguments).collect();
            let inner = match &selection.node {
                Selection::Field(field) => {
                    size.fields += 1;
                    size.aliases += usize::from(field.node.alias.is_some());
                    arguments.extend(&field.node.arguments);
                    self.selections(&field.node.selection_set.node, depth + 1)?
                }
                Selection::InlineFragment(inline) => self.selections(&inline.node.selection_set.node, depth + 1)?,
                Selection::FragmentSpread(spread) => self.fragment(&spread.node.fragment_name.node, depth + 1)?,
            };
            size.add(inner);
            size.argument_bytes += arguments.iter().map(|(_, value)| value.node.to_string().len()).sum::<usize>();
            size.check(self.limits)?;
        }
        size.depth += 1;
        if depth + size.depth - 1 > self.limits.nesting { Err(too_deep(self.limits)) } else { Ok(size) }
    }

    fn fragment(&mut self, name: &'a str, depth: usize) -> Result<Size, Refusal> {
        if let Some(measured) = self.fragments.get(name) {
            return measured.ok_or_else(|| Refusal::invalid(format!("fragment {name} is spread inside itself")));
        }
        let fragment = self.document.fragments.get(name);
        let fragment = fragment.ok_or_else(|| Refusal::invalid(format!("there is no fragment named {name}")))?;
        self.fragments.insert(name, None);
        let mut size = self.selections(&fragment.node.selection_set.node, depth)?;
        size.directives += fragment.node.directives.len();
        self.fragments.insert(name, Some(size));
        Ok(size)
    }
}
