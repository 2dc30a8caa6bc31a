//! The order in which people's records are settled, so that the order of a file's rows decides nothing.

use super::names::is_same_name;
use crate::{PersonRecord, Record, text::fold};
use foldhash::HashMap;
use orgline_core::Field;

/// The places of the records. A leaver goes before the newcomer who has their login or address.
pub(super) fn settling_order(people: &[PersonRecord]) -> Vec<usize> {
    let records = || people.iter().map(|person| &person.record);
    let mut active = HashMap::default();
    if records().any(Record::disables) {
        active.extend(records().filter(|it| !it.disables()).filter_map(|it| Some((passing_key(it)?, it.label()))));
    }
    let is_succeeded = |record: &Record| {
        let successor = || active.get(&passing_key(record)?);
        record.disables() && successor().is_some_and(|name| !is_same_name(name, record.label()))
    };
    let mut order: Vec<usize> = (0..people.len()).collect();
    order.sort_by_cached_key(|&at| (vagueness(&people[at].record), !is_succeeded(&people[at].record)));
    order
}

/// What the record is known by, if that can pass to someone else.
fn passing_key(record: &Record) -> Option<String> {
    record.login_key().or_else(|| record.text(&Field::Email).filter(|_| record.id.is_none())).map(fold)
}

/// Records that say surely who they are go first, so that a bare name finds them wherever its row stands.
fn vagueness(record: &Record) -> usize {
    let has = |field| record.text(&field).is_some();
    let keys = [record.id.is_some() || record.source_id.is_some(), has(Field::ExternalId), has(Field::Email)];
    keys.iter().position(|&has| has).unwrap_or(if has(Field::Mobile) { 3 } else { 4 })
}
