//! Checks input values against their types.
//!
//! The library does this only together with the document, which is checked once and kept. It also passes over an
//! argument that holds a variable, and a misspelt field there would be dropped in silence. Nor does it
//! check that a variable's type fits the place where it is used.

use crate::{
    Limits,
    library::{InputFields, InputKind, InputPlace, Types, Wrapping},
    limits::over_limit,
};
use async_graphql::{
    Name, Value, Variables,
    parser::types::{BaseType, OperationDefinition, Type},
};
use async_graphql_value::Value as Literal;
use indexmap::IndexMap;
use orgline_core::Refusal;
use std::convert::Infallible;

/// The library's validation panics on a default value of an unknown type, so those are refused before it.
pub(super) fn check_variable_types(types: Types<'_>, operation: &OperationDefinition) -> Result<(), Refusal> {
    for definition in &operation.variable_definitions {
        let (name, declared) = (&definition.node.name.node, definition.node.var_type.node.to_string());
        if !types.is_input(&declared) {
            return Err(Refusal::invalid(format!("the type {declared} of ${name} is not an input type of the schema")));
        }
    }
    Ok(())
}

/// Fills in the defaults, checks every variable, and returns how many values they hold.
pub(super) fn check_variables(
    types: Types<'_>,
    operation: &OperationDefinition,
    variables: &mut Variables,
    limits: &Limits,
) -> Result<usize, Refusal> {
    let mut check = Check { types, operation, values: 0 };
    for definition in &operation.variable_definitions {
        let (name, declared) = (&definition.node.name.node, &definition.node.var_type.node);
        if let Some(default) = &definition.node.default_value {
            variables.entry(name.clone()).or_insert_with(|| default.node.clone());
        }
        match variables.get(name) {
            Some(value) if nests_deeper(value, limits.nesting) => {
                return Err(over_limit(format!("${name} nests deeper than the limit of {}", limits.nesting)));
            }
            Some(value) => check.declared(declared, value).map_err(|fault| fault.refusal(&format!("${name}")))?,
            None if declared.nullable => {}
            None => return Err(Refusal::invalid(format!("the variable ${name} of type {declared} is not given"))),
        }
    }
    Ok(check.values)
}

/// Checks an argument as it is written. Of the variables in it, this checks the types.
pub(super) fn check_argument(
    types: Types<'_>,
    operation: &OperationDefinition,
    argument: InputPlace,
    value: &Literal,
) -> Result<(), Refusal> {
    // Neither JSON nor a document can hold binary data, so that stands for the variable of that name.
    let Ok(value) = value.clone().into_const_with(|name| Ok::<_, Infallible>(Value::Binary(name.to_string().into())));
    Check { types, operation, values: 0 }.input(argument, &value).map_err(|fault| fault.refusal(argument.name))
}

/// Whether every value of the first type is one of the second.
fn is_subtype(given: &str, expected: &str) -> bool {
    match (Wrapping::of(given), Wrapping::of(expected)) {
        (Wrapping::NonNull(given), Wrapping::NonNull(expected)) | (Wrapping::List(given), Wrapping::List(expected)) => {
            is_subtype(given, expected)
        }
        (Wrapping::NonNull(given), _) => is_subtype(given, expected),
        _ => given == expected,
    }
}

fn nests_deeper(value: &Value, levels: usize) -> bool {
    match value {
        Value::List(items) => levels == 0 || items.iter().any(|item| nests_deeper(item, levels - 1)),
        Value::Object(fields) => levels == 0 || fields.values().any(|field| nests_deeper(field, levels - 1)),
        _ => false,
    }
}

fn count(value: &Value) -> usize {
    1 + match value {
        Value::List(items) => items.iter().map(count).sum(),
        Value::Object(fields) => fields.values().map(count).sum(),
        Value::String(text) => text.len() / 64,
        _ => 0,
    }
}

/// What is wrong, and where. It never quotes a value, which may be a secret.
struct Fault {
    path: String,
    cause: String,
    /// The place in the outermost list, when that holds changes.
    change: Option<usize>,
}

impl Fault {
    fn new(cause: impl Into<String>) -> Fault {
        Fault { path: String::new(), cause: cause.into(), change: None }
    }

    fn refusal(self, root: &str) -> Refusal {
        let refusal = Refusal::invalid(format!("{root}{} {}", self.path, self.cause));
        self.change.into_iter().fold(refusal, Refusal::at)
    }
}

struct Check<'a> {
    types: Types<'a>,
    operation: &'a OperationDefinition,
    values: usize,
}

impl Check<'_> {
    fn declared(&mut self, declared: &Type, value: &Value) -> Result<(), Fault> {
        match &declared.base {
            BaseType::Named(name) if *value != Value::Null => self.named(name, value),
            _ => self.value(&declared.to_string(), value),
        }
    }

    /// A variable that may be omitted can stand where a default fills in for it.
    fn input(&mut self, place: InputPlace, value: &Value) -> Result<(), Fault> {
        match value {
            Value::Binary(name) if place.has_default => self.variable(place.ty.trim_end_matches('!'), name),
            _ => self.value(place.ty, value),
        }
    }

    fn variable(&self, expected: &str, name: &[u8]) -> Result<(), Fault> {
        let mut definitions = self.operation.variable_definitions.iter().map(|definition| &definition.node);
        let Some(variable) = definitions.find(|variable| variable.name.node.as_bytes() == name) else { return Ok(()) };
        let has_default = variable.default_value.as_ref().is_some_and(|default| default.node != Value::Null);
        let (name, declared) = (&variable.name.node, variable.var_type.node.to_string());
        if is_subtype(&declared, if has_default { expected.trim_end_matches('!') } else { expected }) {
            return Ok(());
        }
        Err(Fault::new(format!("is of type {expected}, so it cannot take ${name} of type {declared}")))
    }

    fn value(&mut self, expected: &str, value: &Value) -> Result<(), Fault> {
        match (Wrapping::of(expected), value) {
            (Wrapping::NonNull(_), Value::Null) => Err(Fault::new("cannot be null")),
            (_, Value::Null) => Ok(()),
            (_, Value::Binary(name)) => self.variable(expected, name),
            (Wrapping::List(item), Value::List(items)) => items.iter().enumerate().try_for_each(|(at, value)| {
                self.value(item, value).map_err(|fault| Fault {
                    path: format!("[{at}]{}", fault.path),
                    change: (item == "Change!").then_some(at),
                    ..fault
                })
            }),
            (Wrapping::NonNull(inner) | Wrapping::List(inner), _) => self.value(inner, value),
            (Wrapping::Named(name), _) => self.named(name, value),
        }
    }

    fn named(&mut self, name: &str, value: &Value) -> Result<(), Fault> {
        match (self.types.input(name), value) {
            (Some(InputKind::Object { fields: known, is_one_of }), Value::Object(fields)) => {
                self.object(name, known, is_one_of, fields)
            }
            (Some(InputKind::Enum(known)), _) => match value {
                Value::Enum(given) if known.contains(given) => Ok(()),
                Value::String(given) if known.contains(given) => Ok(()),
                _ => Err(Fault::new(format!("must be one of {}", known.names().join(", ")))),
            },
            (Some(InputKind::Scalar(scalar)), _) => {
                self.values += count(value);
                let fits = name != "Int" || matches!(value, Value::Number(n) if n.as_i64().is_some_and(fits_int));
                if fits && scalar.accepts(value) {
                    return Ok(());
                }
                Err(Fault::new(match name {
                    "Int" => "must be a whole number of 32 bits".into(),
                    "Revision" => "must be a revision: a whole number from 0".into(),
                    "DateTime" => "must be a time with its offset, such as 2025-03-01T09:00:00Z".into(),
                    _ => format!("must be of type {name}"),
                }))
            }
            _ => Err(Fault::new(format!("must be an object of type {name}"))),
        }
    }

    fn object(
        &mut self,
        name: &str,
        known: InputFields,
        one_of: bool,
        fields: &IndexMap<Name, Value>,
    ) -> Result<(), Fault> {
        for (key, value) in fields {
            let Some(field) = known.get(key.as_str()) else {
                return Err(Fault::new(format!("has no field {key}; the fields of {name} are {}", listed(known))));
            };
            self.input(field, value).map_err(|fault| Fault { path: format!(".{key}{}", fault.path), ..fault })?;
        }
        if one_of && (fields.len() != 1 || fields[0] == Value::Null) {
            return Err(Fault::new(format!("must have exactly one of {}", listed(known))));
        }
        let required = |field: &InputPlace| field.ty.ends_with('!') && !field.has_default;
        match known.iter().filter(required).find(|field| !fields.contains_key(field.name)) {
            Some(missing) => Err(Fault::new(format!("needs the field {}", missing.name))),
            None => Ok(()),
        }
    }
}

fn fits_int(number: i64) -> bool {
    i32::try_from(number).is_ok()
}

fn listed(fields: InputFields) -> String {
    fields.iter().map(|field| field.name).collect::<Vec<_>>().join(", ")
}
