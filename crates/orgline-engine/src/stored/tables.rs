//! What an erasure and the passing of time do with each table. A new table must answer both.
//!
//! ```text
//! table           holds                                                  kept
//! tenants         each tenant's id                                       always
//! tokens          name, scopes, expiry and a hash of the secret          until revoked
//! limited_tokens  the same, for tokens with units or PRIVATE             until revoked
//! idempotency     digests of the key and the input, and the outcome      a day; a refusal is not kept
//! jobs            state and report                                       30 days
//! sources         settings, with the secret encrypted                    until removed
//! mail            the numbers of people whose welcome mail is due        until sent or given up
//! plans           a heading, and the changes as JSON                     until removed
//! meta            a hash of the operator's token, and the engine's marks
//! ```
//!
//! The first release does not read `limited_tokens`, so it cannot take such a token for an unlimited one.
#![deny(clippy::wildcard_enum_match_arm)]

use super::{jobs, outbox, personal::OnErasure, plans, receipts};
use orgline_core::Time;
use orgline_log::{Error, Result, Table};

/// Where tokens are kept, each under `TENANT/ID`.
pub(crate) const TOKEN_TABLES: [Table; 2] = [Table::Tokens, Table::LimitedTokens];

pub(crate) fn on_erasure(table: Table) -> Result<OnErasure> {
    Ok(match table {
        Table::Meta | Table::Tenants | Table::Tokens | Table::LimitedTokens | Table::Sources => OnErasure::Keep,
        Table::Idempotency => OnErasure::Blank(receipts::without),
        Table::Jobs => OnErasure::Blank(jobs::without),
        Table::Mail => OnErasure::Delete(outbox::key),
        Table::Plans => OnErasure::Rewrite(plans::erase),
        _ => return Err(Error::Invalid(format!("an erasure does not know the table {}", table.name()))),
    })
}

/// Says whether an entry has expired by that time.
pub(crate) type Expiry = fn(&[u8], Time) -> bool;

/// `None` for a table whose entries stay until they are deleted.
pub(crate) fn expiry(table: Table) -> Option<Expiry> {
    match table {
        Table::Idempotency => Some(receipts::has_expired),
        Table::Jobs => Some(jobs::has_expired),
        Table::Meta
        | Table::Tenants
        | Table::Tokens
        | Table::LimitedTokens
        | Table::Sources
        | Table::Mail
        | Table::Plans => None,
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_erasure_knows_every_table() {
        let unknown: Vec<_> = Table::ALL.iter().filter(|&&table| on_erasure(table).is_err()).collect();
        assert!(unknown.is_empty(), "{unknown:?}");
    }
}
