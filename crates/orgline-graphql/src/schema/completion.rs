//! Finishes the registry: the interfaces, and the descriptions of arguments that mean the same everywhere.
//!
//! An interface's fields are written once, as an object. Here they are given to each type that implements it.

use super::{history, nodes};
use async_graphql::{
    ContextSelectionSet, OutputType, Positioned, ServerResult, Value,
    parser::types::Field,
    registry::{MetaType, MetaTypeId, Registry},
};
use std::borrow::Cow;

const COMMON_ARGUMENTS: [(&str, &str); 8] = [
    ("first", "The most items to give, up to 10,000."),
    ("after", "The `endCursor` of the page before, or the cursor of an edge."),
    ("offset", "How many items to skip."),
    ("includeDisabled", "Whether disabled people and units are listed too."),
    ("sort", "An order other than the usual one."),
    ("filter", "What an item must match."),
    ("input", "What to write."),
    ("options", "A reason, a dry run, conditions, or a key for retries."),
];

/// Registering this type does the work. It adds no type of its own.
pub(super) struct Completion;

impl OutputType for Completion {
    fn type_name() -> Cow<'static, str> {
        "Completion".into()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        nodes::complete_interface(registry);
        history::complete_interface(registry);
        describe_common_arguments(registry);
        registry.remove_unused_types();
        String::new()
    }

    async fn resolve(&self, _: &ContextSelectionSet<'_>, _: &Positioned<Field>) -> ServerResult<Value> {
        Ok(Value::Null)
    }
}

/// Registers an interface by its name alone, so that its own fields can lead back to it.
pub(super) fn declare_interface<T: OutputType>(registry: &mut Registry) -> String {
    registry.create_output_type::<T, _>(MetaTypeId::Interface, |_| MetaType::Interface {
        name: T::type_name().into(),
        description: None,
        fields: Default::default(),
        possible_types: Default::default(),
        extends: false,
        keys: None,
        visible: None,
        inaccessible: false,
        tags: Vec::new(),
        rust_typename: Some(std::any::type_name::<T>()),
        directive_invocations: Vec::new(),
        requires_scopes: Vec::new(),
    })
}

/// Gives the interface and each of its members the description and the fields of the object `Shared`.
pub(super) fn fill_interface<Shared: OutputType>(
    registry: &mut Registry,
    interface: &str,
    members: &[fn(&mut Registry) -> String],
) {
    let MetaType::Object { description: about, fields: shared, .. } = registry.create_fake_output_type::<Shared>()
    else {
        return;
    };
    let members: Vec<_> = members.iter().map(|register| register(registry).replace('!', "")).collect();
    for member in &members {
        registry.add_implements(member, interface);
        if let Some(MetaType::Object { fields, .. }) = registry.types.get_mut(member) {
            *fields = shared.clone().into_iter().chain(std::mem::take(fields)).collect();
        }
    }
    if let Some(MetaType::Interface { description, fields, possible_types, .. }) = registry.types.get_mut(interface) {
        (*description, *fields, *possible_types) = (about, shared, members.into_iter().collect());
    }
}

fn describe_common_arguments(registry: &mut Registry) {
    for meta in registry.types.values_mut() {
        let (MetaType::Object { fields, .. } | MetaType::Interface { fields, .. }) = meta else { continue };
        for (name, argument) in fields.values_mut().flat_map(|field| &mut field.args) {
            if let Some((_, description)) = COMMON_ARGUMENTS.iter().find(|(common, _)| common == name) {
                argument.description.get_or_insert_with(|| description.to_string());
            }
        }
    }
}
