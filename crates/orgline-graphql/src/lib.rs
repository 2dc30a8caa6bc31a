//! Orgline's GraphQL API, apart from any transport.
//!
//! A transport reads a [`Request`], passes it through [`Api::prepare`], and gives the [`Prepared`] operation to
//! [`Api::execute`] or [`Api::subscribe`] with the caller's session. Each [`Answer`] is ready to send as JSON.

mod admission;
mod answer;
mod api;
mod execution;
mod limits;
mod request;
mod schema;

pub use admission::{OperationKind, Prepared};
pub use answer::{Answer, Error};
pub use api::{Api, sdl};
pub use limits::Limits;
pub use request::Request;
