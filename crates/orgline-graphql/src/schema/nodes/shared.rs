//! The fields that every node has.

use super::Node;
use crate::{
    context::{Many, One},
    schema::{
        enums::ResourceType,
        grants::{Grant, Resource},
        scalars::{DateTime, Json},
    },
};
use async_graphql::{ID, Object, SimpleObject};
use orgline_core::Field;

pub(super) struct SharedFields(pub(super) Node);

/// A unit, a person or a group.
#[Object]
impl SharedFields {
    /// Text, kept exactly as given. Units, people and groups each have their own ids.
    fn id(&self) -> ID {
        self.0.profile.id().into()
    }

    /// `unit:ID`, `person:ID` or `group:ID`.
    fn key(&self) -> String {
        self.0.key()
    }

    /// What people call it. It need not be unique.
    fn name(&self) -> &str {
        self.0.profile.name()
    }

    /// Its place in lists: ascending, with null last, and then by creation.
    fn order(&self) -> Option<f64> {
        self.0.profile.order()
    }

    /// Its id in another system, unique among nodes of its type.
    fn external_id(&self) -> Option<&str> {
        self.0.text(Field::ExternalId)
    }

    /// Free-form fields, as a JSON object.
    fn attributes(&self) -> Json {
        Json::of(&self.0.whole_profile().attributes())
    }

    /// The source that it is synced from. Null when it was written by hand or imported from a file.
    fn origin(&self) -> Option<One<Origin>> {
        let source = self.0.text(Field::Source)?.into();
        Some(One(Origin { source, source_id: self.0.text(Field::SourceId).map(String::from) }))
    }

    /// The time of the commit that added it.
    fn created_at(&self) -> DateTime {
        DateTime(self.0.view.created_at(self.0.no))
    }

    /// When its own fields, its parent or its direct links last changed. Derived answers do not count.
    fn updated_at(&self) -> DateTime {
        DateTime(self.0.view.updated_at(self.0.no))
    }

    /// What was granted to it or to anything that it inherits from, merged per resource.
    fn resources(
        &self,
        #[graphql(desc = "Only those of this application.")] namespace: Option<String>,
        #[graphql(name = "type", desc = "Only those of this type.")] resource_type: Option<ResourceType>,
    ) -> Many<Resource> {
        let resources = self.0.view.resources(self.0.no, namespace.as_deref(), resource_type.map(Into::into));
        Resource::all(&self.0.views(), resources)
    }

    /// What was granted to it itself.
    fn grants(&self, #[graphql(desc = "Only those of this application.")] namespace: Option<String>) -> Many<Grant> {
        let grants = self.0.view.grants(self.0.no, namespace.as_deref());
        grants.into_iter().map(|grant| Grant::new(&self.0.view, grant)).collect()
    }
}

/// Where a synced node came from.
#[derive(SimpleObject)]
struct Origin {
    /// The id of the source.
    source: ID,
    /// The node's stable id in that source.
    source_id: Option<String>,
}
