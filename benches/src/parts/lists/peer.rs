//! The lists in PostgreSQL.

use super::{PAGE, questions::Question};
use crate::{
    company::{Company, email, mobile},
    harness::{Outcome, Samples},
    sql,
};
use orgline_core::{Cursor, Filter, MAX_PAGE, NodeNo, NodeType, Paging, Sort, View, initials, pinyin};
use std::{collections::HashMap, time::Instant};
use tokio_postgres::{Client, Row};

pub(super) struct Peer(Client);

/// Each person's cursor by name, which sorts as their name does.
fn name_keys(view: &View) -> Outcome<HashMap<NodeNo, Cursor>> {
    let everyone = view.list(NodeType::Person, &Filter::default(), Some(Sort::Name));
    let (mut keys, mut after) = (HashMap::new(), None);
    loop {
        let page = everyone.page(&Paging::of(MAX_PAGE).after(after))?;
        after = page.items.last().map(|(_, cursor)| cursor.clone());
        keys.extend(page.items);
        if !page.has_next {
            return Ok(keys);
        }
    }
}

impl Peer {
    /// The view gives the sort keys and the times.
    pub(super) async fn load(company: &Company, view: &View) -> Outcome<Peer> {
        let client = sql::connect(&sql::create_database("lists").await?).await?;
        sql::load(&client, company).await?;
        let columns = "id int, name_key bytea, updated bigint, words text, title text, location text, tag text, \
                       cost_centre text, external bool";
        client.batch_execute(&format!("CREATE TABLE detail ({columns})")).await?;
        let keys = name_keys(view)?;
        let rows = company.people.iter().enumerate().filter_map(|(id, person)| {
            let (node, details) = (view.find(NodeType::Person, &id.to_string())?, person.details.as_ref()?);
            let key: String = keys[&node].as_bytes().iter().map(|byte| format!("{byte:02x}")).collect();
            let [sound, letters] = [pinyin, initials].map(|spell| spell(&person.name).unwrap_or_default());
            let words = [person.name.clone(), sound, letters, email(id), mobile(id)].join(" ");
            let tag = details.tag.clone().unwrap_or_default();
            let texts = [&words, &details.title, &details.location, &tag, &details.cost_centre];
            let texts = texts.map(|text| format!("'{}'", text.to_lowercase())).join(", ");
            Some(format!("{id}, '\\x{key}', {}, {texts}, {}", view.updated_at(node), details.external))
        });
        sql::insert(&client, "detail", rows).await?;
        client.batch_execute(include_str!("peer.sql")).await?;
        client.batch_execute("VACUUM ANALYZE").await?;
        client.batch_execute("CHECKPOINT").await?;
        Ok(Peer(client))
    }

    /// The rows of a prepared statement, and the median of the microseconds that it takes.
    async fn timed(&self, statement: &str) -> Outcome<(Vec<Row>, f64)> {
        let (statement, mut micros) = (self.0.prepare(statement).await?, Samples::default());
        for _ in 0..100 {
            let start = Instant::now();
            self.0.query(&statement, &[]).await?;
            micros.0.push(start.elapsed().as_secs_f64() * 1e6);
        }
        Ok((self.0.query(&statement, &[]).await?, micros.percentile(50)))
    }

    pub(super) async fn total(&self, question: &Question) -> Outcome<(usize, f64)> {
        let (rows, micros) = self.timed(&format!("SELECT count(*) FROM {}", question.sql)).await?;
        Ok((rows[0].get::<_, i64>(0).try_into()?, micros))
    }

    /// The ids of the page that follows that person, or of the first.
    pub(super) async fn page(
        &self,
        question: &Question,
        sort: Option<Sort>,
        after: Option<&str>,
    ) -> Outcome<(Vec<String>, f64)> {
        let (key, order, beyond) = match sort {
            None => ("id", "id", '>'),
            Some(Sort::Name) => ("name_key", "name_key", '>'),
            _ => ("updated, id", "updated DESC, id DESC", '<'),
        };
        let mut rows = question.sql.to_owned();
        if let Some(id) = after {
            let quoted = Vec::from_iter(key.split(", ").map(|column| format!("quote_literal({column})"))).join(", ");
            let cursor = format!("SELECT concat_ws(', ', {quoted}) FROM staff WHERE id = {id}");
            let cursor: String = self.0.query_one(&cursor, &[]).await?.get(0);
            rows += &format!(" AND ({key}) {beyond} ({cursor})");
        }
        let (rows, micros) = self.timed(&format!("SELECT id FROM {rows} ORDER BY {order} LIMIT {PAGE}")).await?;
        Ok((rows.iter().map(|row| row.get::<_, i32>(0).to_string()).collect(), micros))
    }
}
