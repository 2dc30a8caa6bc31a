//! The peer: the company in PostgreSQL, and the queries that answer what Orgline does.
//!
//! It has indexed, analysed tables and prepared statements, with `fsync` on, `shared_buffers=1GB` and no JIT.

use crate::{company::Company, harness::Outcome};
use orgline_core::ReviewerSource;
use std::fmt::Write;
use tokio_postgres::{Client, NoTls};

pub(crate) const FLAT_GROUPS: &str = "SELECT DISTINCT kind = 'u', id FROM places($1)";

pub(crate) const REVIEWERS: &str = "
    WITH place AS MATERIALIZED (SELECT * FROM places($1)), candidate AS (
        SELECT CASE WHEN place.kind = 'g' THEN 2 WHEN is_primary THEN 3 ELSE 4 END AS class, steps, step,
            CASE source
                WHEN 'p' THEN person_id
                WHEN 's' THEN (SELECT superior_id FROM person WHERE id = $1)
                ELSE (SELECT person_id FROM place line, LATERAL (
                        SELECT person_id FROM membership WHERE unit_id = line.id AND chief AND person_id <> $1 OFFSET 0) c
                      WHERE line.is_primary ORDER BY line.steps LIMIT 1)
            END AS reviewer
        FROM place, LATERAL (SELECT * FROM rule WHERE rule.kind = place.kind AND covered_id = place.id OFFSET 0) r
        WHERE step IS NULL OR step = $2 OFFSET 0
    )
    SELECT reviewer FROM candidate WHERE reviewer <> $1 ORDER BY class, steps, step IS NULL FETCH FIRST ROW WITH TIES";

pub(crate) const HEADCOUNT: &str = "
    WITH RECURSIVE below AS (SELECT $1::int AS id UNION ALL SELECT unit.id FROM unit JOIN below ON parent_id = below.id)
    SELECT count(DISTINCT person_id) FROM membership JOIN below ON unit_id = below.id";

pub(crate) const MOVE: &str = "
    WITH moved AS (UPDATE membership SET unit_id = $3 WHERE person_id = $1 AND unit_id = $2 RETURNING person_id)
    INSERT INTO change (actor, person_id, from_id, to_id) SELECT 'bench', person_id, $2, $3 FROM moved";

pub(crate) async fn connect(url: &str) -> Outcome<Client> {
    let (client, connection) = tokio_postgres::connect(url, NoTls).await?;
    tokio::spawn(connection);
    Ok(client)
}

/// The URL of a new, empty database on the server that `benches/run` started.
pub(crate) async fn create_database(name: &str) -> Outcome<String> {
    let server = std::env::var("BENCH_POSTGRES").map_err(|_| "start the benchmarks with benches/run")?;
    connect(&format!("{server}/postgres")).await?.batch_execute(&format!("CREATE DATABASE {name}")).await?;
    Ok(format!("{server}/{name}"))
}

fn or_null(number: Option<usize>) -> String {
    number.map_or_else(|| "NULL".to_owned(), |number| number.to_string())
}

/// Generated values only, so they need no escaping.
pub(crate) async fn insert(client: &Client, table: &str, rows: impl Iterator<Item = String>) -> Outcome {
    let mut statement = format!("INSERT INTO {table} VALUES ");
    for row in rows {
        write!(statement, "({row}),")?;
    }
    Ok(client.batch_execute(statement.trim_end_matches(',')).await?)
}

pub(crate) async fn load(client: &Client, company: &Company) -> Outcome {
    client.batch_execute(include_str!("peer.sql")).await?;
    let (people, groups) = (|| company.people.iter().enumerate(), || company.groups.iter().enumerate());
    let units = company.parents.iter().enumerate().map(|(n, parent)| format!("{n}, {}, 'Unit {n}'", or_null(*parent)));
    insert(client, "unit", units).await?;
    insert(client, "person", people().map(|(n, p)| format!("{n}, '{}', {}", p.name, or_null(p.superior)))).await?;
    let seats =
        people().flat_map(|(n, p)| p.units.iter().map(move |&u| format!("{n}, {u}, {}, {}", u == p.units[0], u == n)));
    insert(client, "membership", seats).await?;
    insert(client, "team", groups().map(|(n, _)| format!("{n}, 'Group {n}'"))).await?;
    let entries = groups().flat_map(|(n, group)| {
        let kinds = [('p', &group.people), ('u', &group.units), ('g', &group.groups)];
        kinds.into_iter().flat_map(move |(kind, ids)| ids.iter().map(move |id| format!("'{kind}', {id}, {n}")))
    });
    insert(client, "entry", entries).await?;
    let rules = company.rules.iter().map(|rule| {
        let source = match &rule.reviewers[0] {
            ReviewerSource::Person(id) => format!("'p', {id}"),
            ReviewerSource::Superior(_) => "'s', NULL".to_owned(),
            _ => "'c', NULL".to_owned(),
        };
        let step = rule.step.as_ref().map_or_else(|| "NULL".to_owned(), |step| format!("'{step}'"));
        format!("'{}', {}, {step}, {source}", &rule.covers[0].node_type.name()[..1], rule.covers[0].id)
    });
    insert(client, "rule", rules).await?;
    client.batch_execute("VACUUM ANALYZE").await?;
    Ok(client.batch_execute("CHECKPOINT").await?)
}
