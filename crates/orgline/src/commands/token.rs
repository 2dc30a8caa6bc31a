//! `orgline token` and `orgline tenant`.

use crate::{
    client::{Client, Fields, Target, words},
    failure::{Failure, Result},
    moment,
    terminal::{self, Out},
};
use clap::{Subcommand, builder::PossibleValuesParser};
use jiff::Timestamp;
use serde_json::{Value, json};

/// Create, list and revoke tokens
#[derive(Subcommand)]
#[command(after_help = "Example:\n  orgline token create intranet --scope read")]
pub(crate) enum Token {
    /// Create a token, and print its secret this once
    #[command(
        after_help = "Examples:\n  orgline token create auditor --scope audit --expires 90d\n  orgline token create hr-nordics --scope write,private --within nordics"
    )]
    Create {
        /// Who or what uses it. Its commits carry this name
        name: String,
        /// What it may do; repeat it, or separate them with commas. Each includes read
        #[arg(long, value_delimiter = ',', default_value = "read", ignore_case = true)]
        #[arg(value_parser = PossibleValuesParser::new(["read", "write", "policy", "audit", "admin", "private"]))]
        scope: Vec<String>,
        /// The id of a unit whose subtree its writes must lie within; repeat it [default: anywhere]
        #[arg(long, value_name = "UNIT")]
        within: Vec<String>,
        /// When it stops working: a span such as 90d or 12h, a date or a time [default: never]
        #[arg(long, value_name = "WHEN", value_parser = moment::expiry)]
        expires: Option<Timestamp>,
        /// Print the id and the secret as JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        target: Target,
    },
    /// List the tokens, without their secrets
    #[command(after_help = "Example:\n  orgline token list --tenant acme")]
    List {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        target: Target,
    },
    /// Revoke a token, and end its streams
    #[command(after_help = "Example:\n  orgline token revoke ID")]
    Revoke {
        /// The token's id, as `orgline token list` shows it
        id: String,
        #[command(flatten)]
        target: Target,
    },
    /// Replace a lost operator's token, and print the new one. Stop the server first
    #[command(after_help = "Example:\n  orgline token reset-operator --data /var/lib/orgline")]
    ResetOperator {
        #[command(flatten)]
        target: Target,
    },
}

impl Token {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        match self {
            Token::Create { name, scope, within, expires, json, target } => {
                const CREATE: &str =
                    "mutation($input: CreateTokenInput!) { token: createToken(input: $input) { id secret } }";
                let scopes: Vec<_> = scope.iter().map(|scope| scope.to_uppercase()).collect();
                let mut input = json!({ "name": name, "scopes": scopes, "expiresAt": expires });
                if !within.is_empty() {
                    input["within"] = within.into();
                }
                let data = target.ask_or_create(CREATE, json!({ "input": input })).await?;
                print_secret(out, &data["token"], json)
            }
            Token::List { json, target } => {
                let data = target.ask("{ tokens { id name scopes createdAt expiresAt within } }", json!({})).await?;
                if json {
                    return out.json(&data["tokens"]);
                }
                let row = |token: &Value| {
                    let [created, expires] = ["createdAt", "expiresAt"].map(|field| moment::readable(&token[field]));
                    let expires = if expires.is_empty() { "never".into() } else { expires };
                    let mut scopes = words(token.list("scopes")).to_lowercase();
                    if token["within"].is_array() {
                        scopes = format!("{scopes} within {}", words(token.list("within")));
                    }
                    [token.text("id").into(), token.text("name").into(), scopes, created, expires]
                };
                out.table(["ID", "NAME", "SCOPES", "CREATED", "EXPIRES"], data.list("tokens").iter().map(row).collect())
            }
            Token::Revoke { id, target } => {
                let data = target.ask("mutation($id: ID!) { revokeToken(id: $id) }", json!({ "id": id })).await?;
                if data["revokeToken"] != true {
                    // What was given is not repeated, in case it was the secret.
                    return Err(Failure::new("no token has that id; `orgline token list` shows the ids"));
                }
                out.line(format_args!("Revoked token {id}."))
            }
            Token::ResetOperator { target } => {
                let reset = async |client: &Client| match client {
                    Client::Local { session, .. } => Ok(session.engine().reset_operator_token().await?),
                    Client::Remote(_) => Err(Failure::new("this works only on the store: give --data or --postgres")),
                };
                out.line(target.with(reset).await?)
            }
        }
    }
}

/// Create and list tenants, which share nothing with each other
#[derive(Subcommand)]
#[command(after_help = "Example:\n  orgline tenant create acme")]
pub(crate) enum Tenant {
    /// Create a tenant, and print the secret of its first admin token this once
    #[command(after_help = "Example:\n  orgline tenant create acme")]
    Create {
        /// The new tenant's id
        id: String,
        /// Print the token's id and secret as JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        target: Target,
    },
    /// List the tenants, one a line
    #[command(after_help = "Example:\n  orgline tenant list")]
    List {
        #[command(flatten)]
        target: Target,
    },
}

impl Tenant {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        match self {
            Tenant::Create { id, json, target } => {
                const CREATE: &str = "mutation($id: ID!) { token: createTenant(id: $id) { id secret } }";
                let data = target.ask_or_create(CREATE, json!({ "id": id })).await?;
                print_secret(out, &data["token"], json)
            }
            Tenant::List { target } => {
                let data = target.ask("{ tenants }", json!({})).await?;
                data.list("tenants").iter().try_for_each(|id| out.line(id.as_str().unwrap_or_default()))
            }
        }
    }
}

/// The secret stands alone on standard output, for `$(...)`.
fn print_secret(out: &mut Out, token: &Value, json: bool) -> Result {
    if json {
        return out.json(token);
    }
    terminal::note(format_args!("Created token {}. Its secret is shown only this once:", token.text("id")));
    out.line(token.text("secret"))
}
