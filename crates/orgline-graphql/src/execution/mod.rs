//! Runs prepared operations.

mod executor;
mod stock;
mod subscription;

pub(crate) use executor::Executor;
pub use stock::StockExecutor;
