//! Organisations and units as WorkPlus names them.

use crate::dialects::Result;
use orgline_core::{Code, NodeNo, NodeRef, NodeType, Refusal, View};

pub(super) fn organization(view: &View, code: &str) -> Result<NodeNo> {
    let by_id = || view.find(NodeType::Unit, code).filter(|&unit| view.parent(unit).is_none());
    let missing = || Refusal::new(Code::NotFound, format!("no organisation has the code {code:?}"));
    view.unit_by_code(None, code).or_else(by_id).ok_or_else(missing)
}

pub(super) fn unit_in(view: &View, root: NodeNo, id: &str) -> Result<NodeNo> {
    let unit = view.resolve(&NodeRef::unit(id))?;
    if view.organization(unit) != root {
        return Err(Refusal::new(Code::NotFound, format!("the unit {id:?} is in another organisation")));
    }
    Ok(unit)
}
