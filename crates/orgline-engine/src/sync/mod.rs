//! Following other directories: the sources of a tenant, their syncs and their schedule.

mod seal;

pub use seal::SecretKey;
