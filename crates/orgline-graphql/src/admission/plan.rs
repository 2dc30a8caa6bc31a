//! Rewrites an operation into the plain form that the library runs correctly and fastest.
//!
//! In a plan there are no directives and no named fragments, and each response key stands once, so no field runs twice.
//! A selection is either fields alone or, on an interface, one inline fragment of fields for each concrete type.

use super::values;
use crate::{
    answer::located,
    library::{FieldType, Types},
    limits::over_limit,
};
use async_graphql::{
    Name, Pos, Positioned, ServerError, Value, Variables,
    parser::types::{
        Directive, ExecutableDocument, Field, InlineFragment, OperationDefinition, OperationType, Selection,
        SelectionSet, TypeCondition, VariableDefinition,
    },
};
use async_graphql_value::Value as Literal;
use indexmap::IndexMap;
use orgline_core::Refusal;

/// What an operation does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperationKind {
    /// Reads once.
    Query,
    /// Writes.
    Mutation,
    /// Reads as a stream.
    Subscription,
}

pub(crate) struct Plan {
    pub(crate) kind: OperationKind,
    pub(crate) variables: Vec<Positioned<VariableDefinition>>,
    pub(crate) roots: Vec<Root>,
    pub(super) fields: usize,
}

pub(crate) struct Root {
    pub(crate) field: Positioned<Field>,
    pub(crate) nullable: bool,
}

impl Plan {
    pub(super) fn new(
        types: Types<'_>,
        document: &ExecutableDocument,
        operation: &OperationDefinition,
        variables: &Variables,
        most_fields: usize,
    ) -> Result<Plan, ServerError> {
        let (kind, root) = match operation.ty {
            OperationType::Query => (OperationKind::Query, "Query"),
            OperationType::Mutation => (OperationKind::Mutation, "Mutation"),
            OperationType::Subscription => (OperationKind::Subscription, "Subscription"),
        };
        let mut planner = Planner { types, document, operation, variables, most_fields, fields: 0 };
        let fields = planner.fields(root, &[&operation.selection_set.node])?;
        let is_stream = |field: &Positioned<Field>| !field.node.name.node.starts_with("__");
        if kind == OperationKind::Subscription && !matches!(&fields[..], [only] if is_stream(only)) {
            let refusal = Refusal::invalid("a subscription selects exactly one of its root fields");
            return Err(located(refusal, operation.selection_set.pos));
        }
        let nullable = |name: &str| types.field(root, name).is_some_and(FieldType::is_nullable);
        let roots = fields.into_iter().map(|field| Root { nullable: nullable(&field.node.name.node), field }).collect();
        // The defaults are in the variables by now, and each run copies these.
        let bare = |definition: &Positioned<VariableDefinition>| {
            definition.clone().map(|full| VariableDefinition { directives: Vec::new(), default_value: None, ..full })
        };
        Ok(Plan {
            kind,
            variables: operation.variable_definitions.iter().map(bare).collect(),
            roots,
            fields: planner.fields,
        })
    }
}

type Occurrences<'a> = IndexMap<&'a str, Vec<&'a Positioned<Field>>>;

/// Its recursion follows the document, whose depth is already bounded.
struct Planner<'a> {
    types: Types<'a>,
    document: &'a ExecutableDocument,
    operation: &'a OperationDefinition,
    variables: &'a Variables,
    most_fields: usize,
    fields: usize,
}

impl<'a> Planner<'a> {
    fn selections(&mut self, parent: &str, sets: &[&'a SelectionSet]) -> Result<SelectionSet, ServerError> {
        let concrete_types = self.types.implementors(parent);
        let Some(concrete_types) = concrete_types.filter(|_| sets.iter().any(|set| self.narrows(parent, set))) else {
            return Ok(selection_set(self.fields(parent, sets)?));
        };
        let mut items = Vec::new();
        for concrete in concrete_types {
            let fields = self.fields(concrete, sets)?;
            if !fields.is_empty() {
                items.push(unplaced(Selection::InlineFragment(unplaced(InlineFragment {
                    type_condition: Some(unplaced(TypeCondition { on: unplaced(Name::new(concrete)) })),
                    directives: Vec::new(),
                    selection_set: unplaced(selection_set(fields)),
                }))));
            }
        }
        Ok(SelectionSet { items })
    }

    fn fields(&mut self, parent: &str, sets: &[&'a SelectionSet]) -> Result<Vec<Positioned<Field>>, ServerError> {
        let mut occurrences = Occurrences::new();
        for set in sets {
            self.collect(parent, set, &mut occurrences);
        }
        occurrences.values().map(|same_key| self.merge(parent, same_key)).collect()
    }

    fn collect(&self, parent: &str, set: &'a SelectionSet, into: &mut Occurrences<'a>) {
        for selection in set.items.iter().filter(|selection| self.is_included(selection.node.directives())) {
            if let Selection::Field(field) = &selection.node {
                into.entry(&field.node.response_key().node).or_default().push(field);
            } else if let Some((condition, inner)) = self.fragment(&selection.node)
                && condition.is_none_or(|condition| self.types.applies(condition, parent))
            {
                self.collect(parent, inner, into);
            }
        }
    }

    fn merge(&mut self, parent: &str, same_key: &[&'a Positioned<Field>]) -> Result<Positioned<Field>, ServerError> {
        let Positioned { pos, node: first } = same_key[0];
        self.fields += same_key.len();
        if self.fields > self.most_fields {
            let message =
                format!("with its fragments expanded, the document is over the limit of {} fields", self.most_fields);
            return Err(located(over_limit(message), *pos));
        }
        if let Some(other) = same_key[1..].iter().find(|other| !asks_the_same(first, &other.node)) {
            let key = first.response_key();
            let refusal =
                Refusal::invalid(format!("{key} is selected twice with other fields or arguments; use an alias"));
            return Err(located(refusal, other.pos));
        }
        let definition = self.types.field(parent, &first.name.node);
        let mut arguments = Vec::new();
        for (name, value) in &first.arguments {
            if let Some(argument) = definition.and_then(|field| field.argument(&name.node)) {
                values::check_argument(self.types, self.operation, argument, &value.node)
                    .map_err(|fault| located(fault, value.pos))?;
            }
            // Given an omitted variable, the library would pass over the argument's default.
            if !matches!(&value.node, Literal::Variable(variable) if !self.variables.contains_key(variable)) {
                arguments.push((name.clone(), value.clone()));
            }
        }
        let inner: Vec<_> = same_key.iter().map(|field| &field.node.selection_set.node).collect();
        let selections = match definition {
            Some(field) => self.selections(field.named_type(), &inner)?,
            None => SelectionSet::default(),
        };
        let (alias, name) = (first.alias.clone(), first.name.clone());
        let field = Field { alias, name, arguments, directives: Vec::new(), selection_set: unplaced(selections) };
        Ok(Positioned::new(field, *pos))
    }

    /// Whether some fragment in the set applies to only some of the interface's types.
    fn narrows(&self, interface: &str, set: &'a SelectionSet) -> bool {
        let mut fragments = set.items.iter().filter_map(|selection| self.fragment(&selection.node));
        fragments
            .any(|(condition, inner)| condition.is_some_and(|on| on != interface) || self.narrows(interface, inner))
    }

    fn fragment(&self, selection: &'a Selection) -> Option<(Option<&'a str>, &'a SelectionSet)> {
        let (condition, set) = match selection {
            Selection::Field(_) => return None,
            Selection::InlineFragment(inline) => (inline.node.type_condition.as_ref(), &inline.node.selection_set),
            Selection::FragmentSpread(spread) => {
                let fragment = &self.document.fragments.get(&spread.node.fragment_name.node)?.node;
                (Some(&fragment.type_condition), &fragment.selection_set)
            }
        };
        Some((condition.map(|condition| condition.node.on.node.as_str()), &set.node))
    }

    fn is_included(&self, directives: &[Positioned<Directive>]) -> bool {
        directives.iter().all(|directive| {
            let condition = match directive.node.get_argument("if").map(|condition| &condition.node) {
                Some(Literal::Variable(name)) => self.variables.get(name) == Some(&Value::Boolean(true)),
                literal => literal == Some(&Literal::Boolean(true)),
            };
            match directive.node.name.node.as_str() {
                "skip" => !condition,
                "include" => condition,
                _ => true,
            }
        })
    }
}

fn asks_the_same(a: &Field, b: &Field) -> bool {
    a.name.node == b.name.node
        && a.arguments.len() == b.arguments.len()
        && a.arguments.iter().all(|(name, value)| b.get_argument(&name.node) == Some(value))
}

fn selection_set(fields: Vec<Positioned<Field>>) -> SelectionSet {
    SelectionSet { items: fields.into_iter().map(|field| unplaced(Selection::Field(field))).collect() }
}

fn unplaced<T>(node: T) -> Positioned<T> {
    Positioned::new(node, Pos::default())
}
