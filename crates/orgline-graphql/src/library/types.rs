//! Questions about the schema's types, answered from the library's registry.

use async_graphql::{
    Value,
    indexmap::IndexMap,
    registry::{MetaEnumValue, MetaField, MetaInputValue, MetaType, MetaTypeName, Registry, ScalarValidatorFn},
};

#[derive(Clone, Copy)]
pub(crate) struct Types<'a>(pub(super) &'a Registry);

impl<'a> Types<'a> {
    /// `None` for `__typename`.
    pub(crate) fn field(self, parent: &str, name: &str) -> Option<FieldType<'a>> {
        self.0.types.get(parent)?.field_by_name(name).map(FieldType)
    }

    /// The objects that implement an interface. `None` for any other type.
    pub(crate) fn implementors(self, name: &str) -> Option<impl Iterator<Item = &'a str> + use<'a>> {
        Some(self.0.types.get(name)?.possible_types()?.iter().map(String::as_str))
    }

    /// Whether a fragment on `condition` applies to `parent`.
    pub(crate) fn applies(self, condition: &str, parent: &str) -> bool {
        condition == parent || self.0.types.get(condition).is_some_and(|on| on.is_possible_type(parent))
    }

    /// Whether a variable can have that type, which may be wrapped.
    pub(crate) fn is_input(self, declared: &str) -> bool {
        self.0.concrete_type_by_name(declared).is_some_and(MetaType::is_input)
    }

    pub(crate) fn input(self, name: &str) -> Option<InputKind<'a>> {
        match self.0.types.get(name)? {
            MetaType::InputObject { input_fields, oneof, .. } => {
                Some(InputKind::Object { fields: InputFields(input_fields), is_one_of: *oneof })
            }
            MetaType::Enum { enum_values, .. } => Some(InputKind::Enum(EnumValues(enum_values))),
            MetaType::Scalar { is_valid, .. } => Some(InputKind::Scalar(ScalarCheck(is_valid.as_ref()))),
            _ => None,
        }
    }
}

/// A field of an object or of an interface.
#[derive(Clone, Copy)]
pub(crate) struct FieldType<'a>(&'a MetaField);

impl<'a> FieldType<'a> {
    pub(crate) fn is_nullable(self) -> bool {
        !self.0.ty.ends_with('!')
    }

    /// Its type, without lists and marks.
    pub(crate) fn named_type(self) -> &'a str {
        MetaTypeName::concrete_typename(&self.0.ty)
    }

    pub(crate) fn argument(self, name: &str) -> Option<InputPlace<'a>> {
        self.0.args.get(name).map(InputPlace::of)
    }
}

/// An argument, or a field of an input object.
#[derive(Clone, Copy)]
pub(crate) struct InputPlace<'a> {
    pub(crate) name: &'a str,
    /// As the schema writes it, such as `[ID!]!`.
    pub(crate) ty: &'a str,
    pub(crate) has_default: bool,
}

impl<'a> InputPlace<'a> {
    fn of(meta: &'a MetaInputValue) -> InputPlace<'a> {
        InputPlace { name: &meta.name, ty: &meta.ty, has_default: meta.default_value.is_some() }
    }
}

pub(crate) enum InputKind<'a> {
    Object { fields: InputFields<'a>, is_one_of: bool },
    Enum(EnumValues<'a>),
    Scalar(ScalarCheck<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct InputFields<'a>(&'a IndexMap<String, MetaInputValue>);

impl<'a> InputFields<'a> {
    pub(crate) fn get(self, name: &str) -> Option<InputPlace<'a>> {
        self.0.get(name).map(InputPlace::of)
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = InputPlace<'a>> {
        self.0.values().map(InputPlace::of)
    }
}

pub(crate) struct EnumValues<'a>(&'a IndexMap<String, MetaEnumValue>);

impl EnumValues<'_> {
    pub(crate) fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.0.keys().map(String::as_str).collect()
    }
}

pub(crate) struct ScalarCheck<'a>(Option<&'a ScalarValidatorFn>);

impl ScalarCheck<'_> {
    pub(crate) fn accepts(&self, value: &Value) -> bool {
        self.0.is_none_or(|is_valid| is_valid(value))
    }
}

/// The outermost layer of a type as the schema writes it.
#[derive(Clone, Copy)]
pub(crate) enum Wrapping<'a> {
    NonNull(&'a str),
    List(&'a str),
    Named(&'a str),
}

impl Wrapping<'_> {
    pub(crate) fn of(ty: &str) -> Wrapping<'_> {
        match MetaTypeName::create(ty) {
            MetaTypeName::NonNull(inner) => Wrapping::NonNull(inner),
            MetaTypeName::List(item) => Wrapping::List(item),
            MetaTypeName::Named(name) => Wrapping::Named(name),
        }
    }
}
