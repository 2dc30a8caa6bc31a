//! An event-sourced organisation engine to embed in a Rust program.
