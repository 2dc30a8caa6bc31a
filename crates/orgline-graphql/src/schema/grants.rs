//! Grants, the resources that they add up to, and sites.

use super::{
    enums::ResourceType,
    nodes::{OrgNode, Views},
    scalars::{DateTime, Texts},
};
use crate::context::Many;
use async_graphql::{ID, Object};
use orgline_core::{LinkRef, Time, View};
use std::sync::Arc;

pub(super) struct Grant(Arc<orgline_core::Grant>, Option<Time>);

impl Grant {
    /// With the end that it has in that view.
    pub(super) fn new(view: &View, grant: Arc<orgline_core::Grant>) -> Grant {
        let until = view.until(&LinkRef::of_grant(&grant));
        Grant(grant, until)
    }
}

/// What was granted to a node itself: one per namespace and resource.
#[Object]
impl Grant {
    /// The application that the resource belongs to.
    fn namespace(&self) -> &str {
        &self.0.namespace
    }

    /// The resource's code. `books:*` covers `books:1`.
    fn resource(&self) -> &str {
        &self.0.resource
    }

    /// What kind of thing it is.
    #[graphql(name = "type")]
    fn resource_type(&self) -> ResourceType {
        self.0.resource_type.into()
    }

    /// What may be done with it. `*` covers all.
    fn actions(&self) -> Texts {
        Texts::of(&self.0.actions)
    }

    /// On a unit, whether it extends from the direct members to the subtree.
    fn inherit(&self) -> bool {
        self.0.inherit
    }

    /// When it ends by itself. Null if it lasts.
    fn until(&self) -> Option<DateTime> {
        self.1.map(DateTime)
    }
}

pub(super) struct Resource(Views, orgline_core::Resource);

impl Resource {
    pub(super) fn all(views: &Views, resources: impl IntoIterator<Item = orgline_core::Resource>) -> Many<Resource> {
        resources.into_iter().map(|resource| Resource(views.clone(), resource)).collect()
    }
}

/// All the grants on one resource that reach a node, merged.
#[Object]
impl Resource {
    /// The application that it belongs to.
    fn namespace(&self) -> &str {
        &self.1.namespace
    }

    /// Its code, as granted.
    fn code(&self) -> &str {
        &self.1.code
    }

    /// What kind of thing it is.
    #[graphql(name = "type")]
    fn resource_type(&self) -> ResourceType {
        self.1.resource_type.into()
    }

    /// What may be done with it. `*` covers all.
    fn actions(&self) -> Texts {
        Texts::of(&self.1.actions)
    }

    /// The nodes that hold those grants.
    fn via(&self) -> Many<OrgNode> {
        self.0.nodes(self.1.via.iter().copied())
    }
}

pub(super) struct Site(pub(super) Arc<orgline_core::Site>);

/// An application that the organisation runs.
#[Object]
impl Site {
    /// Unique among sites.
    fn id(&self) -> ID {
        ID::from(&self.0.id)
    }

    /// Its name.
    fn title(&self) -> &str {
        &self.0.title
    }

    /// Its address.
    fn url(&self) -> &str {
        &self.0.url
    }
}
