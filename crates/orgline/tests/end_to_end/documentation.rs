//! Runs the GraphQL examples of the README and the docs against the demo company.
//!
//! Each page gets a fresh demo, and its blocks run in order. A `json` block with `data` that follows one is its
//! answer. A block that starts with `# Refused with CODE` must fail so, and one fenced `graphql no-run` is only
//! checked against the schema.

use crate::support::{Desk, Feed, OPERATOR, Server};
use orgline_graphql::{Api, OperationKind, Request};
use serde_json::{Value, json};
use std::{path::Path, time::Duration};

struct Block {
    line: usize,
    language: String,
    text: String,
}

fn blocks(page: &str) -> Vec<Block> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines().enumerate());
    while let Some((at, line)) = lines.next() {
        let Some(language) = line.trim().strip_prefix("```") else { continue };
        let body = lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != "```");
        blocks.push(Block { line: at + 1, language: language.into(), text: body.collect::<Vec<_>>().join("\n") });
    }
    blocks
}

async fn answer(server: &Server, api: &Api, query: &str) -> Value {
    let prepared = api.prepare(Request::new(query, json!({})));
    if !prepared.is_ok_and(|prepared| prepared.kind() == OperationKind::Subscription) {
        return server.post(OPERATOR, query, json!({})).await.unwrap();
    }
    // One that waits for the next commit has nothing to say, but a refusal comes at once.
    let mut feed = Feed::open(server, query).await;
    match tokio::time::timeout(Duration::from_secs(2), feed.next()).await {
        Ok(answer) => answer.unwrap_or(json!({ "errors": "the stream ended" })),
        Err(_) => Value::Null,
    }
}

async fn fault(server: &Server, api: &Api, block: &Block, next: Option<&Block>) -> Option<String> {
    if block.language == "graphql no-run" {
        let refused = api.prepare(Request::new(&block.text, json!({}))).err()?;
        return Some(String::from_utf8_lossy(refused.json()).into());
    }
    let answer = answer(server, api, &block.text).await;
    let code = block.text.trim().strip_prefix("# Refused with ").and_then(|rest| rest.split_whitespace().next());
    let shown =
        next.filter(|next| next.language == "json").and_then(|next| serde_json::from_str::<Value>(&next.text).ok());
    let is_right = match (code, shown.as_ref().and_then(|shown| shown.get("data"))) {
        (Some(code), _) => answer["errors"][0]["extensions"]["code"] == code,
        (None, Some(shown)) if !answer.is_null() => answer["errors"].is_null() && answer["data"] == *shown,
        (None, _) => answer["errors"].is_null(),
    };
    (!is_right).then(|| format!("the demo answers {answer}"))
}

#[tokio::test]
async fn every_graphql_example_works_on_the_demo() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([root.join("README.md")]);
    let (api, mut faults, mut examples) = (Api::default(), Vec::new(), 0);
    for page in pages {
        let (blocks, desk) = (blocks(&std::fs::read_to_string(&page).unwrap()), Desk::new());
        let mut demo = None;
        for (at, block) in blocks.iter().enumerate().filter(|(_, block)| block.language.starts_with("graphql")) {
            let demo = demo.get_or_insert_with(|| desk.serve("--demo"));
            let place = format!("{}:{}", page.file_name().unwrap().display(), block.line);
            faults.extend(fault(demo, &api, block, blocks.get(at + 1)).await.map(|fault| format!("{place}: {fault}")));
            examples += 1;
        }
    }
    assert!(examples > 0 && faults.is_empty(), "of {examples} examples, these fail:\n{}", faults.join("\n"));
}
