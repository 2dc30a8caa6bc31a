//! The engine beside SQLite, which is in the same process and in memory, and so pays no network trip either.
//!
//! It runs inside one open transaction, with clustered integer keys. Each answer is one prepared recursive query, whose
//! few rows are sorted in Rust.

use super::engine::{flat_groups, in_memory, random_ids, review};
use crate::{
    company::{Company, STEP},
    harness::*,
};
use orgline_core::{NodeNo, NodeType, ReviewerSource, View};
use rusqlite::{Connection, Params, Statement, config::DbConfig, params};
use std::collections::BTreeSet;

const FLAT_GROUPS: &str = "
    WITH RECURSIVE above (node) AS (
        SELECT container FROM link WHERE node = ?1
        UNION ALL SELECT container FROM above CROSS JOIN link ON link.node = above.node
    )
    SELECT node FROM above";

/// The nearest rule wins: those of groups, then those above the primary unit, then the others.
const REVIEWERS: &str = "
    WITH RECURSIVE place (node, class, steps) AS MATERIALIZED (
        SELECT container, iif(container & 3 = 2, 2, iif(container = primary_unit, 3, 4)), 0
        FROM person CROSS JOIN link ON node = id WHERE id = ?1
        UNION ALL
        SELECT container, iif(container & 3 = 2, 2, class), iif(container & 3 = 2, 0, steps + 1)
        FROM place CROSS JOIN link ON link.node = place.node
    )
    SELECT class * 1000 + steps * 2 + (step IS NULL), CASE source
        WHEN 'person' THEN rule.person
        WHEN 'superior' THEN (SELECT superior FROM person WHERE id = ?1)
        ELSE (SELECT chief.person FROM place line CROSS JOIN chief ON unit = line.node
              WHERE line.class = 3 AND chief.person <> ?1 ORDER BY line.steps LIMIT 1)
    END
    FROM place CROSS JOIN rule ON covered = place.node WHERE step IS NULL OR step = ?2";

fn key(node_type: NodeType, number: usize) -> i64 {
    number as i64 * 4 + node_type as i64
}

fn key_of(view: &View, node: NodeNo) -> i64 {
    let number = view.profile(node).and_then(|profile| profile.id().parse().ok());
    number.map_or(-1, |number| key(node.node_type(), number))
}

pub(crate) fn run(company: &Company) -> Outcome {
    let (view, database) = (in_memory(company)?.latest(), load(company)?);
    let with_key = |[id, _]: [String; 2]| Ok((key(NodeType::Person, id.parse()?), id));
    let people = random_ids(company).into_iter().map(with_key).collect::<Outcome<Vec<(i64, String)>>>()?;
    let (mut groups_query, mut reviewers_query) = (database.prepare(FLAT_GROUPS)?, database.prepare(REVIEWERS)?);

    for (person, id) in &people[..5000] {
        let ours = flat_groups(&view, id).into_iter().flatten().map(|node| key_of(&view, node));
        same("flatGroups", BTreeSet::from_iter(ours), their_groups(&mut groups_query, *person)?.into_iter().collect())?;
        let ours = review(&view, id).into_iter().flat_map(|review| review.reviewers);
        let ours = BTreeSet::from_iter(ours.map(|reviewer| key_of(&view, reviewer.person)));
        same("review", ours, their_reviewers(&mut reviewers_query, *person)?.into_iter().collect())?;
    }

    let mut micros = [(); 4].map(|()| Samples::default());
    for _ in 0..ROUNDS {
        micros[0].0.push(micros_each(&people, |(_, id)| flat_groups(&view, id)));
        micros[1].0.push(micros_each(&people[..50_000], |(person, _)| their_groups(&mut groups_query, *person)));
        micros[2].0.push(micros_each(&people, |(_, id)| review(&view, id)));
        micros[3].0.push(micros_each(&people[..50_000], |(person, _)| their_reviewers(&mut reviewers_query, *person)));
    }
    let [groups, their_groups, reviewers, their_reviewers] = micros.map(|mut micros| micros.percentile(50));
    let version = rusqlite::version();
    faster(&format!("flat groups in the engine, against SQLite {version}"), groups, their_groups, 10.0);
    faster("reviewers, likewise", reviewers, their_reviewers, 10.0);
    Ok(())
}

/// Repeats are dropped here, which is quicker than in SQL.
fn their_groups(query: &mut Statement, person: i64) -> rusqlite::Result<Vec<i64>> {
    let mut groups = query.query_map([person], |row| row.get(0))?.collect::<rusqlite::Result<Vec<i64>>>()?;
    groups.sort_unstable();
    groups.dedup();
    Ok(groups)
}

/// The best of the few rows is picked here, which is quicker than a sort in SQL.
fn their_reviewers(query: &mut Statement, person: i64) -> rusqlite::Result<Vec<i64>> {
    let rows = query.query_map(params![person, STEP], |row| Ok((row.get(0)?, row.get(1)?)))?;
    let mut ranked = rows.collect::<rusqlite::Result<Vec<(i64, Option<i64>)>>>()?;
    ranked.retain(|(_, reviewer)| reviewer.is_some_and(|reviewer| reviewer != person));
    let best = ranked.iter().map(|(rank, _)| *rank).min();
    Ok(ranked.into_iter().filter(|(rank, _)| Some(*rank) == best).filter_map(|(_, reviewer)| reviewer).collect())
}

fn insert(database: &Connection, statement: &str, row: impl Params) -> Outcome {
    database.prepare_cached(statement)?.execute(row)?;
    Ok(())
}

fn load(company: &Company) -> Outcome<Connection> {
    use NodeType::{Group, Person, Unit};
    let database = Connection::open_in_memory()?;
    // Or it would plan a statement again for each new value.
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
    // The transaction stays open, which spares each query its own.
    database.execute_batch(concat!("PRAGMA temp_store = MEMORY; BEGIN;", include_str!("sqlite.sql")))?;
    let link = |node, container| insert(&database, "INSERT INTO link VALUES (?, ?)", [node, container]);
    for (unit, parent) in company.parents.iter().enumerate() {
        parent.map_or(Ok(()), |parent| link(key(Unit, unit), key(Unit, parent)))?;
        insert(&database, "INSERT INTO chief VALUES (?, ?)", [key(Unit, unit), key(Person, unit)])?;
    }
    for (number, person) in company.people.iter().enumerate() {
        let (id, superior) = (key(Person, number), person.superior.map(|superior| key(Person, superior)));
        insert(&database, "INSERT INTO person VALUES (?, ?, ?)", (id, superior, key(Unit, person.units[0])))?;
        person.units.iter().try_for_each(|&unit| link(id, key(Unit, unit)))?;
    }
    for (number, group) in company.groups.iter().enumerate() {
        for (node_type, entries) in [(Person, &group.people), (Unit, &group.units), (Group, &group.groups)] {
            entries.iter().try_for_each(|&entry| link(key(node_type, entry), key(Group, number)))?;
        }
    }
    for (place, rule) in (0_i64..).zip(&company.rules) {
        let (source, person) = match &rule.reviewers[0] {
            ReviewerSource::Person(id) => ("person", Some(key(Person, id.parse()?))),
            ReviewerSource::Superior(_) => ("superior", None),
            _ => ("chief", None),
        };
        let covered = key(rule.covers[0].node_type, rule.covers[0].id.parse()?);
        insert(&database, "INSERT INTO rule VALUES (?, ?, ?, ?, ?)", (covered, place, &rule.step, source, person))?;
    }
    database.execute_batch("ANALYZE")?;
    Ok(database)
}
