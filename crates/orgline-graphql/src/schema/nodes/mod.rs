//! Units, people and groups as answers.

mod group;
mod person;
mod shared;
mod unit;

use crate::{
    answer::write_json,
    context::{Many, resolve_object},
    library::{AnyObject, Interface, InterfaceName, Member, Registrar, Resolving, output_type},
};
use async_graphql::{ContainerType, Context, OutputType};
use group::GroupFields;
use orgline_core::{NodeNo, NodeType, Profile, View, Visible};
use person::PersonFields;
use shared::SharedFields;
use std::{borrow::Cow, marker::PhantomData, sync::Arc};
use unit::UnitFields;

/// A node in an answer. `T` only tells the schema its type; its fields follow from the node itself.
pub(super) struct Typed<T>(Node, PhantomData<fn() -> T>);

pub(super) type Unit = Typed<UnitFields>;
pub(super) type Person = Typed<PersonFields>;
pub(super) type Group = Typed<GroupFields>;
pub(super) type OrgNode = Typed<Interface<AnyNode>>;

/// A node at one revision.
#[derive(Clone)]
struct Node {
    view: Arc<View>,
    no: NodeNo,
    profile: Visible,
}

impl Node {
    fn other<T>(&self, no: NodeNo) -> Typed<T> {
        Typed::new(&self.view, no)
    }

    fn others<T>(&self, nos: impl IntoIterator<Item = NodeNo>) -> Many<Typed<T>> {
        nos.into_iter().map(|no| self.other(no)).collect()
    }

    fn text(&self, field: orgline_core::Field) -> Option<&str> {
        self.profile.text(&field)
    }

    fn whole_profile(&self) -> Arc<Profile> {
        self.profile.profile(&self.view)
    }

    fn key(&self) -> String {
        [self.no.node_type().name(), ":", self.profile.id()].concat()
    }

    fn views(&self) -> Views {
        Views::one(&self.view)
    }
}

impl<T> Typed<T> {
    /// A node that is gone from the view keeps its last fields.
    pub(super) fn new(view: &Arc<View>, no: NodeNo) -> Typed<T> {
        Typed(Node { view: view.clone(), no, profile: view.visible(no) }, PhantomData)
    }
}

/// Where the nodes of an answer are read: in one view, or in the view before it for those that are gone from it.
#[derive(Clone)]
pub(super) struct Views {
    pub(super) after: Arc<View>,
    before: Option<Arc<View>>,
}

impl Views {
    pub(super) fn one(view: &Arc<View>) -> Views {
        Views { after: view.clone(), before: None }
    }

    pub(super) fn between(before: View, after: View) -> Views {
        Views { after: Arc::new(after), before: Some(Arc::new(before)) }
    }

    pub(super) fn before(&self) -> &View {
        self.before.as_ref().unwrap_or(&self.after)
    }

    pub(super) fn node<T>(&self, no: NodeNo) -> Typed<T> {
        let before = self.before.as_ref().filter(|before| !self.after.exists(no) && before.exists(no));
        Typed::new(before.unwrap_or(&self.after), no)
    }

    pub(super) fn nodes<T>(&self, nos: impl IntoIterator<Item = NodeNo>) -> Many<Typed<T>> {
        nos.into_iter().map(|no| self.node(no)).collect()
    }
}

impl<T> AnyObject for Typed<T> {
    fn concrete_type(&self) -> Cow<'static, str> {
        match self.0.no.node_type() {
            NodeType::Unit => UnitFields::type_name(),
            NodeType::Person => PersonFields::type_name(),
            NodeType::Group => GroupFields::type_name(),
        }
    }

    fn field<'a>(&'a self, ctx: &'a Context<'a>) -> Resolving<'a> {
        field_of(&self.0, ctx)
    }

    /// Long lists mostly ask for these, so they skip their resolvers.
    fn write_plain(&self, field: &str, json: &mut Vec<u8>) -> bool {
        match field {
            "id" => write_json(json, self.0.profile.id()),
            "name" => write_json(json, self.0.profile.name()),
            "key" => write_json(json, &self.0.key()),
            _ => return false,
        }
        true
    }
}

fn field_of<'a>(node: &'a Node, ctx: &'a Context<'a>) -> Resolving<'a> {
    Box::pin(async move {
        let own = match node.no.node_type() {
            NodeType::Unit => UnitFields(node.clone()).resolve_field(ctx).await?,
            NodeType::Person => PersonFields(node.clone()).resolve_field(ctx).await?,
            NodeType::Group => GroupFields(node.clone()).resolve_field(ctx).await?,
        };
        if own.is_some() { Ok(own) } else { SharedFields(node.clone()).resolve_field(ctx).await }
    })
}

output_type!(impl[T: OutputType] Typed<T> as T; |self, ctx, _| resolve_object(ctx, self));

pub(super) enum AnyNode {}

impl InterfaceName for AnyNode {
    const NAME: &'static str = "OrgNode";
}

pub(super) fn complete_interface(schema: &mut Registrar) {
    let members = [Member::of::<Unit>(), Member::of::<Person>(), Member::of::<Group>()];
    schema.fill_interface::<AnyNode, SharedFields>(&members);
}
