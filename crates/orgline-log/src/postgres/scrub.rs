//! Rewriting the tables without their dead rows.
//!
//! PostgreSQL keeps old bytes in freed pages, so this runs `VACUUM FULL` on the records and the entries.

use super::{pool::Connection, queries::Attempt};
use crate::Error;
use std::time::{Duration, Instant};

/// For older transactions to end, and again for the tables' locks. Every gateway's writes queue behind the latter.
const PATIENCE: Duration = Duration::from_secs(10);

/// Whether anything may still see a row that was replaced before the transaction `$1`.
const IS_STILL_SEEN: &str = "
    SELECT pg_snapshot_xmin(pg_current_snapshot()) < $1::text::xid8
        OR EXISTS (
            SELECT FROM pg_stat_activity
            WHERE (datname = current_database() OR datname IS NULL) AND age(backend_xmin) > age($1::text::xid8::xid)
        )
        OR EXISTS (SELECT FROM pg_replication_slots WHERE age(xmin) > age($1::text::xid8::xid))";

pub(super) async fn scrub(connection: &mut Connection) -> Attempt<()> {
    // VACUUM copies a dead row along for as long as any snapshot could see it.
    let now: String = connection.client.query_one("SELECT pg_current_xact_id()::text", &[]).await?.try_get(0)?;
    let began = Instant::now();
    while connection.client.query_one(IS_STILL_SEEN, &[&now]).await?.try_get(0)? {
        if began.elapsed() > PATIENCE {
            let why = "an older transaction in PostgreSQL, or on a standby, keeps the old rows in the tables";
            return Err(Error::Unavailable(why.into()).into());
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }

    let client = &connection.client;
    client.batch_execute(&format!("SET lock_timeout = {}", PATIENCE.as_millis())).await?;
    for table in ["orgline_records", "orgline_entries"] {
        let file = async || {
            client.query_one(&format!("SELECT pg_relation_filenode('{table}')"), &[]).await?.try_get::<_, u32>(0)
        };
        let old = file().await?;
        client.batch_execute(&format!("VACUUM FULL {table}")).await?;
        // For a user who may not rewrite the table, VACUUM only warns.
        if file().await? == old {
            return Err(
                Error::Unavailable(format!("the database user cannot rewrite {table}; make it the owner")).into()
            );
        }
    }
    Ok(())
}
