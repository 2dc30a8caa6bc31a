//! What a gateway sets in its sessions, and the check that they are its own.
//!
//! ```text
//! statement_timeout                          2 minutes; none for a scrub, a backup, a restore or a very large write
//! lock_timeout                               none; 10 s for a scrub
//! idle_in_transaction_session_timeout        2 minutes; 5 s while a slow write holds its tenant's turn
//! idle_session_timeout, transaction_timeout  none
//! ```
//!
//! Gateways use `LISTEN`, prepared statements and advisory locks, so each connection needs a session of its own.
//!
//! A start is refused if two connections share a session or one changes its session, as behind a pooler in transaction
//! or statement mode.

use std::time::Duration;
use tokio_postgres::{Client, Error, SimpleQueryMessage};

/// When the server ends a statement that the gateway has given up on. Work with more patience lifts it.
pub(super) const STATEMENT_LIMIT: Duration = Duration::from_secs(120);

/// In a busy pool a client may get the same session a few times by chance.
const PROBES: usize = 3;

/// Replaces the server's defaults. An answered write must be on disk, and a stalled gateway must not hold locks for
/// ever. The server's time limits would cancel a replay, a write that waits its turn, or the listener. Older servers
/// lack some of them.
pub(super) async fn set_up(client: &Client) -> Result<(), Error> {
    let limit = STATEMENT_LIMIT.as_millis();
    let settings = format!(
        "SET statement_timeout = {limit};
        SELECT set_config(name, '0', false)
        FROM unnest(ARRAY['lock_timeout', 'idle_session_timeout', 'transaction_timeout']) AS name
        WHERE current_setting(name, true) IS NOT NULL;
        SET default_transaction_isolation = 'read committed';
        SET idle_in_transaction_session_timeout = '120s';
        SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
    );
    client.batch_execute(&settings).await
}

/// Until the next [`set_up`].
pub(super) async fn lift_statement_limit(client: &Client) -> Result<(), Error> {
    client.batch_execute("SET statement_timeout = 0").await
}

/// Whether each of two connections keeps a session to itself. A pooler in transaction mode gives both the same one
/// when it is idle, and each a changing one when it is busy. Nothing is left that would affect its other clients.
pub(super) async fn are_own(one: &Client, other: &Client) -> Result<bool, Error> {
    for client in [one, other] {
        // Some proxies tie a client to its session once it has set something, which is as good.
        client.batch_execute("SET orgline.probe = on").await?;
    }
    let (ones, others) = (process_of(one).await?, process_of(other).await?);
    if ones == others {
        return Ok(false);
    }
    // Twice in a row, so that sessions which are handed out in turn do not fall into step with the asking.
    for (client, first) in [(one, &ones), (one, &ones), (other, &others), (other, &others)].repeat(PROBES) {
        if process_of(client).await? != *first {
            return Ok(false);
        }
    }
    Ok(true)
}

/// By the simple protocol, since a prepared statement is itself lost with a session.
async fn process_of(client: &Client) -> Result<Option<String>, Error> {
    for message in client.simple_query("SELECT pg_backend_pid()").await? {
        if let SimpleQueryMessage::Row(row) = message {
            return Ok(row.try_get(0)?.map(String::from));
        }
    }
    Ok(None)
}
