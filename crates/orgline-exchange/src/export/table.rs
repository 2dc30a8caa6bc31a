//! The directory as rows: one for each unit, and one for each seat of each person.

use super::{Scope, json::value};
use crate::{
    TableKind,
    document::{column_name, given_fields},
    text::{join_list, tidy, tidy_name},
};
use orgline_core::{Field, Membership, NodeNo, NodeType, Profile, ValueType};
use serde_json::Value;
use std::collections::BTreeMap;

/// Further attributes go in one column of JSON.
const MAX_ATTRIBUTE_COLUMNS: usize = 100;

#[derive(Clone, PartialEq)]
enum Content {
    Type,
    Id,
    Parent,
    Unit,
    /// For people to read: an import goes by the id.
    UnitName,
    JobTitle,
    Primary,
    Chief,
    Superior,
    DottedLines,
    Field(Field),
    Attribute(String),
    OtherAttributes,
}

/// The columns before the fields: each header, what it holds, and whether rows of units and of people have it.
const LEADING: [(&str, Content, [bool; 2]); 11] = {
    const UNITS: [bool; 2] = [true, false];
    const PEOPLE: [bool; 2] = [false, true];
    const BOTH: [bool; 2] = [true, true];
    [
        ("type", Content::Type, BOTH),
        ("id", Content::Id, BOTH),
        ("name", Content::Field(Field::Name), BOTH),
        ("parent", Content::Parent, UNITS),
        ("unit-id", Content::Unit, PEOPLE),
        ("unit", Content::UnitName, PEOPLE),
        ("job-title", Content::JobTitle, PEOPLE),
        ("primary", Content::Primary, PEOPLE),
        ("chief", Content::Chief, PEOPLE),
        ("superior", Content::Superior, PEOPLE),
        ("dotted-line", Content::DottedLines, PEOPLE),
    ]
};
const FIELD_ORDER: &str = "email mobile phone location avatar tags external kind code description number logo contact order externalId disabled";

/// A column for each further field of units and people that a cell can hold.
fn field_columns() -> impl Iterator<Item = Column> {
    let fits_a_cell = |field: &&Field| {
        !matches!(field.spec().value_type(), ValueType::Name | ValueType::Person | ValueType::Translations)
    };
    let column = |field: &Field| Column {
        header: column_name(field),
        content: Content::Field(field.clone()),
        kinds: [NodeType::Unit, NodeType::Person].map(|node_type| field.belongs_to(node_type)),
    };
    given_fields(FIELD_ORDER).into_iter().filter(fits_a_cell).map(column).filter(|column| column.kinds.contains(&true))
}

pub(super) struct Column {
    pub(super) header: String,
    content: Content,
    kinds: [bool; 2],
}

impl Column {
    pub(super) fn is_number(&self) -> bool {
        matches!(&self.content, Content::Field(field) if field.spec().value_type() == ValueType::Number)
    }
}

pub(super) struct Table<'s> {
    scope: &'s Scope<'s>,
    columns: Vec<Column>,
}

/// What one row is about.
struct Subject<'s> {
    node: NodeNo,
    profile: &'s Profile,
    attributes: serde_json::Map<String, Value>,
    seat: Option<(String, Membership)>,
}

impl<'s> Table<'s> {
    pub(super) fn of(scope: &'s Scope<'s>) -> Table<'s> {
        // A column carries only text, and only what survives being read as a cell.
        let mut keys = BTreeMap::<String, ([bool; 2], bool)>::new();
        for (kind, nodes) in [&scope.units, &scope.people].into_iter().enumerate() {
            for (key, value) in nodes.iter().filter_map(|&node| scope.view.profile(node)).flat_map(|p| p.attributes()) {
                let is_plain = tidy_name(&key) == key && value.as_str().is_some_and(|t| !t.is_empty() && tidy(t) == t);
                let (kinds, all_plain) = keys.entry(key).or_insert(([false; 2], true));
                kinds[kind] = true;
                *all_plain &= is_plain;
            }
        }
        let mut columns: Vec<_> =
            LEADING.map(|(header, content, kinds)| Column { header: header.into(), content, kinds }).into();
        columns.extend(field_columns());
        // A directory without logins keeps the columns that programs know it by.
        if !scope.people.iter().filter_map(|&person| scope.view.profile(person)).any(|p| p.flag(&Field::Login)) {
            columns.retain(|column| column.content != Content::Field(Field::Login));
        }
        // A full import would take an empty column to say that nobody has a value.
        columns.retain(|it| !matches!(&it.content, Content::Field(field) if scope.view.hides(NodeType::Person, field)));
        let most_columns = columns.len() + MAX_ATTRIBUTE_COLUMNS;
        let mut others = Column { header: "attributes".into(), content: Content::OtherAttributes, kinds: [false; 2] };
        for (key, (kinds, all_plain)) in keys {
            if all_plain && columns.len() < most_columns {
                columns.push(Column { header: format!("attributes.{key}"), content: Content::Attribute(key), kinds });
            } else {
                others.kinds = [0, 1].map(|kind| others.kinds[kind] || kinds[kind]);
            }
        }
        columns.push(others);
        Table { scope, columns }
    }

    /// The columns that rows of those kinds have.
    pub(super) fn columns(&self, kinds: &[TableKind]) -> Vec<&Column> {
        self.columns.iter().filter(|column| kinds.iter().any(|&kind| column.kinds[kind as usize])).collect()
    }

    /// Gives `write` the cells of each row of that kind.
    pub(super) fn rows<E>(
        &self,
        kind: TableKind,
        columns: &[&Column],
        mut write: impl FnMut(Vec<String>) -> Result<(), E>,
    ) -> Result<(), E> {
        for &node in if kind == TableKind::Units { &self.scope.units } else { &self.scope.people } {
            let Some(profile) = self.scope.view.profile(node) else { continue };
            let mut seats = if kind == TableKind::People { self.scope.seats(node) } else { Vec::new() }.into_iter();
            let mut subject = Subject { node, profile: &profile, attributes: profile.attributes(), seat: seats.next() };
            loop {
                let cell =
                    |column: &&Column| column.kinds[kind as usize].then(|| self.cell(&subject, &column.content))?;
                write(columns.iter().map(|column| cell(column).unwrap_or_default()).collect())?;
                subject.seat = seats.next();
                if subject.seat.is_none() {
                    break;
                }
            }
        }
        Ok(())
    }

    fn cell(&self, subject: &Subject, content: &Content) -> Option<String> {
        let (scope, node, seat) = (self.scope, subject.node, subject.seat.as_ref().map(|(_, seat)| seat));
        let mark = |is_set: bool| is_set.then(|| "true".to_owned());
        match content {
            Content::Type => Some(node.node_type().to_string()),
            Content::Id => Some(subject.profile.id().into()),
            Content::Parent => scope.id(scope.view.parent(node)?),
            Content::Unit => Some(join_list(&[&subject.seat.as_ref()?.0])),
            Content::UnitName => Some(scope.view.profile(seat?.unit)?.name().into()),
            Content::JobTitle => seat?.job_title.as_deref().map(str::to_owned),
            Content::Primary => mark(seat?.primary),
            Content::Chief => mark(seat?.chief),
            Content::Superior => Some(join_list(&[scope.superiors(node).0?])),
            Content::DottedLines => Some(join_list(&scope.superiors(node).1)),
            Content::Field(field) => match value(scope, subject.profile, field)? {
                Value::String(text) => Some(text),
                Value::Array(items) => Some(join_list(&items.iter().filter_map(Value::as_str).collect::<Vec<_>>())),
                other => Some(other.to_string()),
            },
            Content::Attribute(key) => subject.attributes.get(key)?.as_str().map(str::to_owned),
            Content::OtherAttributes => {
                let has_column =
                    |key: &String| self.columns.iter().any(|c| matches!(&c.content, Content::Attribute(k) if k == key));
                let mut others = subject.attributes.clone();
                others.retain(|key, _| !has_column(key));
                (!others.is_empty()).then(|| Value::Object(others).to_string())
            }
        }
    }
}
