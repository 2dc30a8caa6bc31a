//! Walks a long list a page at a time.

use super::Client;
use crate::failure::Result;
use serde_json::Value;

/// The rest of a connection, asked with `$first` and `$after`, or of a plain list, asked with `$first` and `$offset`.
pub(crate) struct Pages<'a> {
    client: &'a Client,
    document: &'a str,
    variables: Value,
    /// A JSON pointer to the connection or the list in the answer's data.
    pointer: &'a str,
    size: usize,
    wanted: usize,
}

impl<'a> Pages<'a> {
    pub(crate) fn new(client: &'a Client, document: &'a str, variables: Value, pointer: &'a str) -> Pages<'a> {
        Pages { client, document, variables, pointer, size: 10_000, wanted: usize::MAX }
    }

    pub(crate) fn of_size(self, size: usize) -> Pages<'a> {
        Pages { size, ..self }
    }

    pub(crate) fn at_most(self, wanted: Option<usize>) -> Pages<'a> {
        Pages { wanted: wanted.unwrap_or(usize::MAX), ..self }
    }

    pub(crate) async fn next(&mut self) -> Result<Option<Vec<Value>>> {
        if self.wanted == 0 {
            return Ok(None);
        }
        let (first, mut data) = loop {
            let first = self.size.min(self.wanted);
            self.variables["first"] = first.into();
            match self.client.ask(self.document, self.variables.clone()).await {
                // Items differ in weight and servers in their limits, so only trying tells what fits in an answer.
                Err(failure) if failure.is_limit() && first > 1 => self.size = first.div_ceil(4),
                data => break (first, data?),
            }
        };
        let (items, has_more) = match data.pointer_mut(self.pointer).map(Value::take) {
            Some(Value::Array(items)) => {
                let offset = self.variables["offset"].as_u64().unwrap_or(0) + items.len() as u64;
                self.variables["offset"] = offset.into();
                let is_full = items.len() == first;
                (items, is_full)
            }
            Some(mut connection @ Value::Object(_)) => {
                self.variables["after"] = connection["pageInfo"]["endCursor"].take();
                let nodes = connection["nodes"].as_array_mut().map(std::mem::take).unwrap_or_default();
                (nodes, connection["pageInfo"]["hasNextPage"] == true)
            }
            _ => (Vec::new(), false),
        };
        self.wanted = if has_more { self.wanted.saturating_sub(items.len()) } else { 0 };
        Ok(Some(items))
    }

    pub(crate) async fn all(mut self) -> Result<Vec<Value>> {
        let mut all = Vec::new();
        while let Some(page) = self.next().await? {
            all.extend(page);
        }
        Ok(all)
    }
}
