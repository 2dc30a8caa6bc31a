//! `orgline private`.

use crate::{
    client::{Client, Fields, Target, words},
    failure::{Failure, Result},
    terminal::{self, Out},
};
use clap::{Args, Subcommand};
use orgline_core::PrivateFields;
use serde_json::{Value, json};

/// List and choose the fields of people that only tokens with the scope private see
#[derive(Subcommand)]
#[command(after_help = "Example:\n  orgline private add mobile attributes.Salary")]
pub(crate) enum Private {
    /// List the private fields
    #[command(after_help = "Example:\n  orgline private list")]
    List {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        target: Target,
    },
    /// Make these fields private too, in the past as well
    #[command(after_help = "Example:\n  orgline private add mobile attributes.Salary")]
    Add(Named),
    /// Open these fields to every reader, in the past as well
    #[command(after_help = "Example:\n  orgline private remove mobile")]
    Remove(Named),
    /// Make just these fields private, and open all others
    #[command(after_help = "Example:\n  orgline private set mobile 'attributes.*'")]
    Set(Named),
}

#[derive(Args)]
pub(crate) struct Named {
    /// email, mobile, phone, location, avatar, tags, externalId, login, attributes.KEY, or attributes.* for all
    #[arg(value_name = "FIELD", required = true)]
    fields: Vec<String>,
    /// Why; the commit keeps it
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
    #[command(flatten)]
    target: Target,
}

impl Private {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        match self {
            Private::List { json, target } => {
                let data = target.ask("{ privateFields }", json!({})).await?;
                if json {
                    return out.json(&data["privateFields"]);
                }
                if data.list("privateFields").is_empty() {
                    terminal::note("No field is private.");
                }
                data.list("privateFields").iter().filter_map(Value::as_str).try_for_each(|name| out.line(name))
            }
            Private::Add(named) => named.change(out, |held, given| Ok(held.with(given.fields()))).await,
            Private::Remove(named) => named.change(out, without).await,
            Private::Set(named) => named.change(out, |_, given| Ok(given.clone())).await,
        }
    }
}

fn without(held: &PrivateFields, given: &PrivateFields) -> Result<PrivateFields> {
    let kept = PrivateFields::of(held.fields().iter().filter(|field| !given.covers(field)).cloned());
    match given.fields().iter().find(|field| kept.covers(field)) {
        Some(field) => Err(Failure::new(format!(
            "attributes.* keeps {} private; list the others with `orgline private set`",
            field.name()
        ))),
        None => Ok(kept),
    }
}

impl Named {
    /// `wanted` makes the new list from the one that is held and the fields that are named.
    async fn change(
        self,
        out: &mut Out,
        wanted: fn(&PrivateFields, &PrivateFields) -> Result<PrivateFields>,
    ) -> Result {
        const SET: &str = "mutation($fields: [String!]!, $options: WriteOptions) {
            set: setPrivateFields(fields: $fields, options: $options) {
                commit { revision } warnings { message } directory { privateFields } } }";
        let given = PrivateFields::named(&self.fields)?;
        let change = async |client: &Client| {
            let data = client.ask("{ revision privateFields }", json!({})).await?;
            let held: Vec<&str> = data.list("privateFields").iter().filter_map(Value::as_str).collect();
            let fields = wanted(&PrivateFields::named(&held)?, &given)?.names();
            // Someone else's change in between must not be undone.
            let options = json!({ "reason": self.reason, "expectedRevision": data["revision"] });
            client.ask(SET, json!({ "fields": fields, "options": options })).await
        };
        let result = &self.target.with(change).await?["set"];
        for warning in result.list("warnings") {
            terminal::note(format_args!("Warning: {}.", warning.text("message")));
        }
        let start = if result["commit"].is_null() { "Nothing changed. " } else { "" };
        match result["directory"].list("privateFields") {
            [] => out.line(format_args!("{start}No field is private.")),
            names => out.line(format_args!("{start}Private: {}.", words(names))),
        }
    }
}
