//! The library's validation passes over `__typename`, so it calls a variable unused that only a condition there uses.

use async_graphql::{
    Positioned,
    parser::types::{Directive, DocumentOperations, ExecutableDocument, InlineFragment, Selection, SelectionSet},
};

/// Puts `... @skip(if: $it) { __typename }` for `__typename @skip(if: $it)`, which means the same.
pub(super) fn expose_typename_conditions(document: &mut ExecutableDocument) {
    match &mut document.operations {
        DocumentOperations::Single(operation) => expose(&mut operation.node.selection_set),
        DocumentOperations::Multiple(all) => all.values_mut().for_each(|one| expose(&mut one.node.selection_set)),
    }
    for fragment in document.fragments.values_mut() {
        expose(&mut fragment.node.selection_set);
    }
}

fn expose(selections: &mut Positioned<SelectionSet>) {
    for selection in &mut selections.node.items {
        match &mut selection.node {
            Selection::Field(field) if field.node.name.node == "__typename" => {
                if field.node.directives.iter().any(has_variable) {
                    let (pos, directives) = (field.pos, std::mem::take(&mut field.node.directives));
                    let selection_set = Positioned::new(SelectionSet { items: vec![selection.clone()] }, pos);
                    let fragment = InlineFragment { type_condition: None, directives, selection_set };
                    selection.node = Selection::InlineFragment(Positioned::new(fragment, pos));
                }
            }
            Selection::Field(field) => expose(&mut field.node.selection_set),
            Selection::InlineFragment(fragment) => expose(&mut fragment.node.selection_set),
            Selection::FragmentSpread(_) => {}
        }
    }
}

fn has_variable(directive: &Positioned<Directive>) -> bool {
    directive.node.arguments.iter().any(|(_, value)| value.node.clone().into_const().is_none())
}
