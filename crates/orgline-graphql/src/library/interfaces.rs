//! Interfaces whose fields are written once, as an object, and then given to each type that implements them.

use super::Selected;
use async_graphql::{
    OutputType, Positioned, ServerResult, Value,
    parser::types::Field,
    registry::{MetaType, MetaTypeId, Registry},
};
use std::{borrow::Cow, convert::Infallible, marker::PhantomData};

pub(crate) trait InterfaceName: Send + Sync {
    const NAME: &'static str;
}

/// An interface, with no values of its own. It is registered by its name alone, so that its fields can lead back to it.
pub(crate) struct Interface<N>(Infallible, PhantomData<N>);

impl<N: InterfaceName> OutputType for Interface<N> {
    fn type_name() -> Cow<'static, str> {
        N::NAME.into()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        registry.create_output_type::<Self, _>(MetaTypeId::Interface, |_| MetaType::Interface {
            name: N::NAME.into(),
            description: None,
            fields: Default::default(),
            possible_types: Default::default(),
            extends: false,
            keys: None,
            visible: None,
            inaccessible: false,
            tags: Vec::new(),
            rust_typename: Some(std::any::type_name::<Self>()),
            directive_invocations: Vec::new(),
            requires_scopes: Vec::new(),
        })
    }

    async fn resolve(&self, _: &Selected<'_>, _: &Positioned<Field>) -> ServerResult<Value> {
        match self.0 {}
    }
}

/// An object that implements an interface.
pub(crate) struct Member(fn(&mut Registry) -> String);

impl Member {
    pub(crate) fn of<T: OutputType>() -> Member {
        Member(T::create_type_info)
    }
}

/// The schema, while it can still be changed.
pub(crate) struct Registrar<'a>(&'a mut Registry);

impl Registrar<'_> {
    /// Gives the interface and each of its members the description and the fields of the object `Shared`.
    pub(crate) fn fill_interface<N: InterfaceName, Shared: OutputType>(&mut self, members: &[Member]) {
        let registry = &mut *self.0;
        let MetaType::Object { description: about, fields: shared, .. } = registry.create_fake_output_type::<Shared>()
        else {
            return;
        };
        let members: Vec<_> = members.iter().map(|Member(register)| register(registry).replace('!', "")).collect();
        for member in &members {
            registry.add_implements(member, N::NAME);
            if let Some(MetaType::Object { fields, .. }) = registry.types.get_mut(member) {
                *fields = shared.clone().into_iter().chain(std::mem::take(fields)).collect();
            }
        }
        if let Some(MetaType::Interface { description, fields, possible_types, .. }) = registry.types.get_mut(N::NAME) {
            *description = about;
            *fields = shared;
            *possible_types = members.into_iter().collect();
        }
    }

    /// Describes each argument of that name that has no description of its own.
    pub(crate) fn describe_arguments(&mut self, name: &str, description: &str) {
        for meta in self.0.types.values_mut() {
            let (MetaType::Object { fields, .. } | MetaType::Interface { fields, .. }) = meta else { continue };
            for argument in fields.values_mut().filter_map(|field| field.args.get_mut(name)) {
                argument.description.get_or_insert_with(|| description.into());
            }
        }
    }
}

/// The last changes to a schema.
pub(crate) trait Finish: Send + Sync {
    fn finish(schema: &mut Registrar);
}

/// Registering this type makes those changes. It adds no type of its own.
pub(crate) struct Finishing<F>(Infallible, PhantomData<F>);

impl<F: Finish> OutputType for Finishing<F> {
    fn type_name() -> Cow<'static, str> {
        "Finishing".into()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        F::finish(&mut Registrar(registry));
        registry.remove_unused_types();
        String::new()
    }

    async fn resolve(&self, _: &Selected<'_>, _: &Positioned<Field>) -> ServerResult<Value> {
        match self.0 {}
    }
}
