//! Answers and their entities as Easemob writes them.

use std::time::Instant;

use orgline_core::{Field, NodeNo, NodeType};
use serde_json::{Value, json};

use crate::dialects::{
    Result, name_path,
    reader::{Reader, millis},
};

pub(super) struct Envelope {
    pub(super) action: String,
    /// The scheme and host that the caller used.
    pub(super) origin: String,
    pub(super) organization: String,
    pub(super) path: String,
    pub(super) started: Instant,
}

impl Envelope {
    pub(super) fn around(self, reader: &Reader, nodes: &[NodeNo]) -> Result<Value> {
        let Envelope { action, origin, organization, path, started } = self;
        let app = &reader.tenant;
        let mut envelope = json!({
            "action": action,
            "application": uuid(app, &[]),
            "applicationName": app,
            "organization": organization,
            "params": {},
            "path": path,
            "uri": format!("{origin}/easemob/{organization}/{app}{path}"),
            "count": nodes.len(),
        });
        envelope["entities"] = nodes.iter().map(|&node| entity(reader, node)).collect::<Result<_>>()?;
        Ok(timed(envelope, started))
    }
}

pub(super) fn timed(mut body: Value, started: Instant) -> Value {
    body["timestamp"] = jiff::Timestamp::now().as_millisecond().into();
    body["duration"] = json!(started.elapsed().as_millis());
    body
}

/// An entity's custom properties are the node's attributes.
fn entity(reader @ Reader { view, .. }: &Reader, node: NodeNo) -> Result<Value> {
    let own = reader.object(node)?;
    let place = |unit: Option<NodeNo>| unit.map(|unit| name_path::of(view, unit));
    let mut entity = Value::Object(own.attributes());
    entity["uuid"] = uuid(&reader.tenant, &node.to_bits().to_be_bytes()).into();
    entity["created"] = millis(view.created_at(node)).into();
    entity["modified"] = millis(view.updated_at(node)).into();
    if node.node_type() == NodeType::Unit {
        entity["type"] = "group".into();
        entity["path"] = own.id().into();
        entity["name"] = own.id().into();
        entity["fullname"] = own.name().into();
        entity["parent"] = place(view.parent(node)).unwrap_or_else(|| "/".into()).into();
    } else {
        entity["type"] = "user".into();
        entity["username"] = own.id().into();
        entity["name"] = own.name().into();
        entity["email"] = own.text(&Field::Email).into();
        entity["activated"] = (!own.disabled()).into();
        entity["department"] = place(view.primary_unit(node)).into();
    }
    Ok(entity)
}

/// A version 8 UUID that is the same on every gateway and after every restart.
fn uuid(tenant: &str, node: &[u8]) -> String {
    let hex = blake3::Hasher::new().update(tenant.as_bytes()).update(&[0]).update(node).finalize().to_hex();
    format!("{}-{}-8{}-8{}-{}", &hex[..8], &hex[8..12], &hex[12..15], &hex[15..18], &hex[18..30])
}
