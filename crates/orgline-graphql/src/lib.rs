//! Orgline's GraphQL API, apart from any transport.
//!
//! A transport reads a [`Request`], passes it through [`Api::prepare`], and gives the [`Prepared`] operation to
//! [`Api::execute`] or [`Api::subscribe`] with the caller's session. Each [`Answer`] is ready to send as JSON.
//!
//! To use async-graphql's own transports instead, give them a [`SignedIn`].

mod admission;
mod answer;
mod api;
mod context;
mod execution;
mod library;
mod limits;
mod request;
mod schema;
mod signed_in;

pub use admission::{OperationKind, Prepared};
#[doc(hidden)]
pub use answer::bug;
pub use answer::{Answer, Error};
pub use api::{Api, sdl};
#[doc(hidden)]
pub use execution::StockExecutor;
pub use limits::Limits;
pub use request::Request;
pub use schema::invalidated_fields;
pub use signed_in::SignedIn;
