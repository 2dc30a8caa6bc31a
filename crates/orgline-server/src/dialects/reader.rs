//! A view that counts the objects of one answer.

use std::{cell::Cell, sync::Arc};

use orgline_core::{Code, Field, NodeNo, Profile, Refusal, Time, View};

use super::Result;

pub(super) struct Reader {
    pub(super) view: View,
    pub(super) tenant: String,
    max_objects: usize,
    objects: Cell<usize>,
}

impl Reader {
    pub(super) fn new(view: View, tenant: &str, max_objects: usize) -> Reader {
        Reader { view, tenant: tenant.into(), max_objects, objects: Cell::new(0) }
    }

    /// The profile of a node that becomes one more object of the answer.
    pub(super) fn object(&self, node: NodeNo) -> Result<Arc<Profile>> {
        if self.objects.replace(self.objects.get() + 1) == self.max_objects {
            let message = format!("the answer holds more than the limit of {} objects", self.max_objects);
            return Err(Refusal::new(Code::Limit, message));
        }
        profile(&self.view, node)
    }

    /// The ids of these nodes, each counted as an object.
    pub(super) fn ids(&self, nodes: impl IntoIterator<Item = NodeNo>) -> Result<Vec<String>> {
        nodes.into_iter().map(|node| Ok(self.object(node)?.id().into())).collect()
    }
}

pub(super) fn profile(view: &View, node: NodeNo) -> Result<Arc<Profile>> {
    view.profile(node).ok_or_else(|| Refusal::new(Code::NotFound, format!("the {} is gone", node.node_type())))
}

pub(super) fn id_of(view: &View, node: NodeNo) -> Result<String> {
    Ok(profile(view, node)?.id().into())
}

/// A text field, empty when unset.
pub(super) fn text<'a>(profile: &'a Profile, field: &Field) -> &'a str {
    profile.text(field).unwrap_or_default()
}

pub(super) fn millis(time: Time) -> i64 {
    time / 1000
}
