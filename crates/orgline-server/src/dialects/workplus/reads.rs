use std::collections::HashMap;

use orgline_core::{Code, Filter, Listing, NodeNo, NodeType, Paging, Refusal};
use serde_json::{Value, json};

use super::{names::unit_in, shapes::Shapes};
use crate::dialects::{Result, params::Params, reader::Reader};

/// What a GET below an organisation's code asks for.
pub(super) enum Read {
    Organization,
    Page,
    View,
    Tree,
    All,
    ById(String),
    BySerial(String),
}

impl Read {
    pub(super) fn at(path: &[String]) -> Option<Read> {
        Some(match path.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [] => Read::Organization,
            ["page-orgs"] => Read::Page,
            ["view"] => Read::View,
            ["tree"] => Read::Tree,
            ["list-all"] => Read::All,
            [id] => Read::ById(id.into()),
            ["serial", serial] => Read::BySerial(serial.into()),
            _ => return None,
        })
    }

    pub(super) fn answer(self, reader @ Reader { view, .. }: &Reader, root: NodeNo, params: &Params) -> Result<Value> {
        let shapes = Shapes::new(reader, root, params.flag("counting")?.unwrap_or(true))?;
        let top = || params.text("org_id")?.map_or(Ok(root), |id| unit_in(view, root, &id));
        let subtree = |top| [top].into_iter().chain(view.descendants(top, true).to_vec());
        match self {
            Read::Organization => shapes.unit(root),
            Read::ById(id) => shapes.unit(unit_in(view, root, &id)?),
            Read::BySerial(serial) => {
                let unit =
                    view.find_by_external_id(NodeType::Unit, &serial).filter(|&it| view.organization(it) == root);
                let missing = || Refusal::new(Code::NotFound, format!("no unit here has the serial number {serial:?}"));
                shapes.unit(unit.ok_or_else(missing)?)
            }
            Read::Page => {
                let mut filter = Filter::everything();
                filter.text = params.text("kw")?;
                filter.updated_since = params.number::<i64>("refresh_time")?.map(|millis| millis.saturating_mul(1000));
                let mut units = view.list(NodeType::Unit, &filter, None).to_vec();
                units.retain(|&unit| view.organization(unit) == root);
                let total_count = units.len();
                let records = page(Listing::of(view.clone(), units), params, "", |unit| shapes.unit(unit))?;
                Ok(json!({ "total_count": total_count, "records": records }))
            }
            Read::View => {
                let unit = top()?;
                let mut shown = shapes.placed_unit(unit)?;
                shown["employees"] =
                    page(view.members(unit, false, false), params, "employee_", |it| shapes.employee(it))?;
                shown["children"] = page(view.children(unit, false), params, "org_", |it| shapes.placed_unit(it))?;
                Ok(Value::Array(vec![shown]))
            }
            Read::All => subtree(top()?).map(|unit| shapes.unit(unit)).collect(),
            Read::Tree => {
                let top = top()?;
                // Backwards through a depth-first list, each unit comes after all that is below it.
                let mut finished: HashMap<Option<NodeNo>, Vec<Value>> = HashMap::new();
                for unit in subtree(top).rev() {
                    let mut shown = shapes.unit(unit)?;
                    shown["children"] = finished.remove(&Some(unit)).into_iter().flatten().rev().collect();
                    finished.entry(view.parent(unit)).or_default().push(shown);
                }
                Ok(finished.into_values().flatten().next().unwrap_or_default())
            }
        }
    }
}

/// The part of a list that `skip` and `limit` ask for, both under that prefix. Without a limit it is all the rest.
fn page(listing: Listing, params: &Params, prefix: &str, show: impl Fn(NodeNo) -> Result<Value>) -> Result<Value> {
    let offset = params.number(&format!("{prefix}skip"))?.unwrap_or(0);
    match params.number(&format!("{prefix}limit"))? {
        Some(first) => {
            listing.page(&Paging::of(first).skipping(offset))?.items.into_iter().map(|(it, _)| show(it)).collect()
        }
        None => listing.to_vec().into_iter().skip(offset).map(show).collect(),
    }
}
