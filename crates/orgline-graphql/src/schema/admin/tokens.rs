//! Callers, their tokens and their tenants.

use crate::{
    context::{One, Run},
    schema::{
        Result,
        enums::Scope,
        nodes::{Person, Typed},
        scalars::DateTime,
        session,
    },
};
use async_graphql::{Context, ID, InputObject, Object, SimpleObject};

pub(in crate::schema) struct Viewer;

/// The caller.
#[Object]
impl Viewer {
    /// The tenant that they act in.
    fn tenant(&self, ctx: &Context<'_>) -> ID {
        session(ctx).tenant().into()
    }

    /// What their commits name as their `actor`.
    fn actor(&self, ctx: &Context<'_>) -> String {
        session(ctx).actor().to_string()
    }

    /// All that they may do, with the scopes that others include.
    fn scopes(&self, ctx: &Context<'_>) -> Result<Vec<Scope>> {
        session(ctx).scopes().into_iter().map(Scope::of).collect()
    }

    /// Whether they hold the operator's token.
    fn operator(&self, ctx: &Context<'_>) -> bool {
        session(ctx).is_operator()
    }

    /// Who signed in. Null for an API token.
    fn person(&self, ctx: &Context<'_>) -> Option<Person> {
        let present = Run::of(ctx).present();
        session(ctx).person_in(present).map(|person| Typed::new(present, person))
    }
}

pub(in crate::schema) struct Token(pub(in crate::schema) orgline_engine::Token);

/// An API token, without its secret.
#[Object]
impl Token {
    /// For `revokeToken`.
    fn id(&self) -> ID {
        ID::from(&self.0.id)
    }

    /// The `actor` of its commits.
    fn name(&self) -> &str {
        &self.0.name
    }

    /// What it may do.
    fn scopes(&self) -> Result<Vec<Scope>> {
        self.0.scopes.iter().copied().map(Scope::of).collect()
    }

    /// When it was made.
    fn created_at(&self) -> DateTime {
        DateTime(self.0.created_at)
    }

    /// Null when it does not expire.
    fn expires_at(&self) -> Option<DateTime> {
        self.0.expires_at.map(DateTime)
    }
}

/// A token to make.
#[derive(InputObject)]
struct CreateTokenInput {
    /// The `actor` of its commits.
    name: String,
    /// What it may do.
    scopes: Vec<Scope>,
    /// Without this it lasts until it is revoked.
    expires_at: Option<DateTime>,
}

/// A token that was just made.
#[derive(SimpleObject)]
struct NewToken {
    /// For `revokeToken`.
    id: ID,
    /// Send it as `Authorization: Bearer SECRET`. It is shown this once.
    secret: String,
}

fn shown(token: orgline_engine::NewToken) -> One<NewToken> {
    One(NewToken { id: ID(token.id), secret: token.secret })
}

#[derive(Default)]
pub(in crate::schema) struct TokenWrites;

#[Object]
impl TokenWrites {
    /// Makes an API token for this tenant. Needs ADMIN.
    async fn create_token(&self, ctx: &Context<'_>, input: CreateTokenInput) -> Result<One<NewToken>> {
        let scopes: Vec<_> = input.scopes.into_iter().map(Into::into).collect();
        session(ctx).create_token(&input.name, &scopes, input.expires_at.map(|time| time.0)).await.map(shown)
    }

    /// Ends a token and its subscriptions. False when there is no such token. Needs ADMIN.
    async fn revoke_token(&self, ctx: &Context<'_>, #[graphql(desc = "The token's id.")] id: ID) -> Result<bool> {
        session(ctx).revoke_token(&id).await
    }

    /// Makes an empty tenant, and gives its first ADMIN token. Needs the operator's token.
    async fn create_tenant(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The tenant's id.")] id: ID,
    ) -> Result<One<NewToken>> {
        session(ctx).create_tenant(&id).await.map(shown)
    }
}
