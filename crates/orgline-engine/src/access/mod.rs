//! Who is calling, and what they may do. Every read and write of a tenant goes through a [`Caller`].

mod caller;
mod credential;
mod registry;
mod scope;
mod sign_in;
mod tokens;
mod writes;

pub(crate) use caller::Caller;
pub(crate) use registry::{Access, OPERATOR_KEY, VERSION_KEY, new_version};
pub use scope::Scope;
pub use sign_in::{Identity, PersonBy};
pub use tokens::{NewToken, Token};
