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
use orgline_engine::TokenRequest;

fn ids(units: &[String]) -> Vec<ID> {
    units.iter().map(ID::from).collect()
}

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

    /// All that they may do, with the scopes that others include. ADMIN lists PRIVATE once a field is private.
    fn scopes(&self, ctx: &Context<'_>) -> Result<Vec<Scope>> {
        session(ctx).scopes().into_iter().map(Scope::of).collect()
    }

    /// The ids of the units in whose subtrees their writes must lie. Null for anywhere.
    fn within(&self, ctx: &Context<'_>) -> Option<Vec<ID>> {
        session(ctx).within().map(ids)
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

    /// The ids of the units in whose subtrees its writes must lie. Null for anywhere.
    fn within(&self) -> Option<Vec<ID>> {
        self.0.within.as_deref().map(ids)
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
    /// Its writes must lie within these units' subtrees. It still reads everything. Not with ADMIN.
    within: Option<Vec<ID>>,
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
        let mut request = TokenRequest::new(input.name, &scopes);
        request.expires_at = input.expires_at.map(|time| time.0);
        request.within = input.within.map(|units| units.into_iter().map(String::from).collect());
        session(ctx).issue_token(request).await.map(shown)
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
