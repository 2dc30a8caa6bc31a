//! One commit of `orgline log`, for people or for programs.

use crate::{
    client::{Client, Fields, Pages},
    failure::Result,
    moment,
    terminal::{Out, Tone},
};
use indicatif::HumanCount;
use serde_json::{Value, json};

/// GraphQL wants one shape for one name, so each `before` and `after` has an alias that [`flatten`] takes off.
const EVENT: &str = "type: __typename summary
    ... on NodeAdded { node { key } }
    ... on NodeUpdated { node { key } changes { field before after } }
    ... on NodeMoved { node { key } from { key } to_unit: to { key } }
    ... on NodeRemoved { node { key } }
    ... on MembersAdded { node { key } members(first: 10000) { nodes { key } pageInfo { hasNextPage } } }
    ... on MembersRemoved { node { key } members(first: 10000) { nodes { key } pageInfo { hasNextPage } } }
    ... on MembershipUpdated { person { key } unit { key } changes { field before after } }
    ... on RelationSet { person { key } relation before { key } after { key } }
    ... on GrantSet { node { key } before_grant: before { namespace resource type actions inherit }
        after_grant: after { namespace resource type actions inherit } }
    ... on ReviewerTableSet {
        before_table: before { id name rules { step covers { key } reviewers { person { key } group { key } superior chief manager } } }
        after_table: after { id name rules { step covers { key } reviewers { person { key } group { key } superior chief manager } } } }
    ... on SiteSet { before_site: before { id title url } after_site: after { id title url } }
    ... on NoticePublished { to { key } payload }
    ... on MergeSet { node { key } into { key } merged }
    ... on ExpirySet { link node { key } container { key } namespace resource before_end: before after_end: after }
    ... on PrivateFieldsSet { before_fields: before after_fields: after }
    ... on PersonErased { person { key } }";

const EVENT_PAGE: usize = 1000;

#[derive(Clone, Copy)]
pub(super) enum Form {
    Text { is_full: bool },
    Json,
}

impl Form {
    fn event(self) -> &'static str {
        if matches!(self, Form::Json) { EVENT } else { "summary" }
    }

    /// What to ask of a commit. [`Form::print`] fetches any further events.
    pub(super) fn selection(self) -> String {
        format!(
            "revision time effectiveAt actor command reason hash eventCount events(first: 10) {{ {} }}",
            self.event()
        )
    }

    pub(super) async fn print(self, client: &Client, mut commit: Value, out: &mut Out) -> Result {
        let (revision, count) = (commit.number("revision"), commit.number("eventCount"));
        let mut events = commit["events"].as_array_mut().map(std::mem::take).unwrap_or_default();
        if !matches!(self, Form::Text { is_full: false }) && (events.len() as u64) < count {
            let document = format!(
                "query($first: Int!, $offset: Int) {{
                   commit(revision: {revision}) {{ events(first: $first, offset: $offset) {{ {} }} }} }}",
                self.event()
            );
            let rest = Pages::new(client, &document, json!({ "offset": events.len() }), "/commit/events");
            events.extend(rest.of_size(EVENT_PAGE).all().await?);
        }
        if matches!(self, Form::Text { .. }) {
            return print_text(out, &commit, &events);
        }
        for (place, event) in events.iter_mut().enumerate() {
            if event["members"]["pageInfo"]["hasNextPage"] == true {
                event["members"]["nodes"] = all_members(client, revision, place).await?.into();
            }
            *event = flatten(event.take());
        }
        commit["events"] = events.into();
        out.json(&commit)
    }
}

async fn all_members(client: &Client, revision: u64, place: usize) -> Result<Vec<Value>> {
    let page = "members(first: $first, after: $after) { nodes { key } pageInfo { hasNextPage endCursor } }";
    let document = format!(
        "query($first: Int!, $after: String) {{ commit(revision: {revision}) {{ events(first: 1, offset: {place}) {{
           ... on MembersAdded {{ {page} }} ... on MembersRemoved {{ {page} }} }} }} }}"
    );
    Pages::new(client, &document, json!({}), "/commit/events/0/members").all().await
}

/// Turns each node into its key and each connection into a list, and takes off the aliases. Users' own JSON stays.
fn flatten(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(flatten).collect(),
        Value::Object(mut fields) => match fields.remove("key").or_else(|| fields.remove("nodes")) {
            Some(inner) => flatten(inner),
            None => {
                let field = |(name, value): (String, Value)| match name.as_str() {
                    "changes" | "payload" => (name, value),
                    _ => (name.split('_').next().unwrap_or_default().into(), flatten(value)),
                };
                Value::Object(fields.into_iter().map(field).collect())
            }
        },
        scalar => scalar,
    }
}

fn print_text(out: &mut Out, commit: &Value, events: &[Value]) -> Result {
    out.part(Tone::Changed, format_args!("Revision {}", commit["revision"]))?;
    out.part(Tone::Plain, format_args!("  {}  {}", moment::readable(&commit["time"]), commit.text("actor")))?;
    out.part(Tone::Faint, format_args!("  {}", commit.text("command")))?.end()?;
    if commit["effectiveAt"] != commit["time"] {
        out.part(Tone::Changed, format_args!("  Effective from {}", moment::readable(&commit["effectiveAt"])))?
            .end()?;
    }
    if let Some(reason) = commit["reason"].as_str() {
        out.part(Tone::Strong, format_args!("  {reason}"))?.end()?;
    }
    events.iter().try_for_each(|event| out.line(format_args!("    {}", event.text("summary"))))?;
    if let rest @ 1.. = commit.number("eventCount").saturating_sub(events.len() as u64) {
        out.part(Tone::Faint, format_args!("    and {} more; --full lists all", HumanCount(rest)))?.end()?;
    }
    out.end()
}
