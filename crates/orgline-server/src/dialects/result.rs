//! Most of a dialect fails with a refusal, which its route then puts in the vendor's envelope.

pub(super) type Result<T, E = orgline_core::Refusal> = std::result::Result<T, E>;
