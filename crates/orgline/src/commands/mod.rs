//! The commands that work on a store or through a server.

pub(crate) mod backup;
pub(crate) mod diff;
pub(crate) mod erase;
pub(crate) mod export;
pub(crate) mod import;
mod job;
pub(crate) mod log;
mod output_file;
pub(crate) mod plan;
pub(crate) mod private;
pub(crate) mod report;
pub(crate) mod source;
pub(crate) mod token;
pub(crate) mod tree;
pub(crate) mod verify;

use crate::failure::{Failure, Result};
use orgline_core::{NodeRef, NodeType};
use std::{io::Read, path::Path};

/// Reads a key, as a flag's value.
fn node(key: &str) -> std::result::Result<NodeRef, &'static str> {
    let read = || {
        let (kind, id) = key.split_once(':')?;
        Some(NodeRef { node_type: NodeType::ALL.into_iter().find(|it| it.name() == kind)?, id: id.into() })
    };
    read().ok_or("expected unit:ID, person:ID or group:ID")
}

/// A file, or standard input for `-`.
fn open_input(path: &Path) -> Result<Box<dyn Read + Send>> {
    if path == Path::new("-") {
        return Ok(Box::new(std::io::stdin()));
    }
    Ok(Box::new(std::fs::File::open(path).map_err(Failure::file("read", path))?))
}

fn read_input(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open_input(path)?.read_to_end(&mut bytes).map_err(Failure::file("read", path))?;
    Ok(bytes)
}
