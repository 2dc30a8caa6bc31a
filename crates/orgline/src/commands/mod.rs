//! The commands that work on a store or through a server.

pub(crate) mod backup;
pub(crate) mod diff;
pub(crate) mod export;
pub(crate) mod import;
mod job;
pub(crate) mod log;
mod output_file;
pub(crate) mod source;
pub(crate) mod token;
pub(crate) mod tree;
pub(crate) mod verify;

use crate::failure::{Failure, Result};
use std::{io::Read, path::Path};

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
