//! Who is calling, and what they may do. Every read and write of a tenant goes through a [`Caller`].

mod caller;
mod credential;
mod person_by;
mod registry;
mod scope;
mod sign_in;
mod tokens;
mod writes;

pub(crate) use caller::Caller;
pub use person_by::PersonBy;
pub(crate) use registry::{Access, OPERATOR_KEY, VERSION_KEY, new_version};
pub use scope::Scope;
pub use sign_in::Identity;
pub use tokens::{NewToken, Token, TokenRequest};
