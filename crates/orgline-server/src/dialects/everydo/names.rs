//! Nodes as Everydo names them.

use crate::dialects::{Result, params::Params, reader::id_of};
use orgline_core::{Code, NodeNo, NodeRef, NodeType, Paging, Refusal, View};

/// What Everydo calls the company's own root.
pub(super) const HOME: &str = "default";

/// The unit with the id `default`, or else the first organisation.
pub(super) fn home(view: &View) -> Option<NodeNo> {
    view.find(NodeType::Unit, HOME).or_else(|| {
        let first = view.organizations(None).page(&Paging::of(1)).ok()?;
        first.items.first().map(|(root, _)| *root)
    })
}

/// A node as Orgline names it.
pub(super) fn translate(view: &View, node: NodeRef) -> Result<NodeRef> {
    match (node == NodeRef::unit(HOME)).then(|| home(view)).flatten() {
        Some(root) => Ok(NodeRef::unit(id_of(view, root)?)),
        None => Ok(node),
    }
}

/// The nodes in the parameter `objects`.
pub(super) fn objects(view: &View, params: &Params) -> Result<Vec<NodeRef>> {
    let read = |key: &String| match NodeRef::from_key(key) {
        Some(node) => translate(view, node),
        None => Err(Refusal::new(Code::Invalid, format!("{key:?} must start with ou:, group: or person:"))),
    };
    params.required_list("objects")?.iter().map(read).collect()
}
