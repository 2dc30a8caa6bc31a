//! Private fields, writers within units, and self-service.

mod private;
mod twins;
mod within;
