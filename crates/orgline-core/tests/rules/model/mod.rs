//! A deliberately naive directory: plain lists, searched from end to end for every answer.

mod answers;
mod changes;
mod ends;
pub(crate) mod facts;
mod handovers;
mod look_ups;
mod random;
mod rows;

pub(crate) use answers::{Answers, answers_of};
pub(crate) use random::{FIRST_END, RESOURCES, STEPS, random_command, random_id, random_staff_command};
pub(crate) use rows::Row;

use orgline_core::{Field, Input, ResourceType, RuleInput, Time};
use std::collections::BTreeMap;

/// Nodes are named by their keys.
#[derive(Clone, Default)]
pub(crate) struct Model {
    /// Oldest first, as are the other lists.
    nodes: Vec<Node>,
    seats: Vec<Seat>,
    /// Group and entry.
    entries: Vec<(String, String)>,
    /// Person and superior.
    superiors: Vec<(String, String)>,
    /// Both ways round.
    colleagues: Vec<(String, String)>,
    grants: Vec<Grant>,
    tables: Vec<(String, Vec<RuleInput>)>,
    /// How many there have been.
    merges: usize,
    /// When links end, by their owner and what they lead to: a unit, a group, a resource or `standIn`.
    ends: BTreeMap<(String, String), Time>,
}

#[derive(Clone)]
struct Node {
    key: String,
    parent: Option<String>,
    fields: BTreeMap<Field, Input>,
}

#[derive(Clone, Default)]
struct Seat {
    person: String,
    unit: String,
    title: Option<String>,
    chief: bool,
    primary: bool,
}

#[derive(Clone)]
struct Grant {
    holder: String,
    resource: String,
    resource_type: ResourceType,
    actions: Vec<String>,
    inherit: bool,
}

fn firsts<'a>(pairs: &'a [(String, String)], second: &'a str) -> impl Iterator<Item = String> {
    pairs.iter().filter(move |pair| pair.1 == second).map(|pair| pair.0.clone())
}

fn seconds<'a>(pairs: &'a [(String, String)], first: &'a str) -> impl Iterator<Item = String> {
    pairs.iter().filter(move |pair| pair.0 == first).map(|pair| pair.1.clone())
}

/// All that `next` leads to from `start`, nearest first, with `start` itself only if there is a loop.
fn reachable(start: &str, next: impl Fn(&str) -> Vec<String>) -> Vec<String> {
    let (mut found, mut done) = (vec![start.to_owned()], 0);
    while done < found.len() {
        for key in next(&found[done].clone()) {
            if !found[1..].contains(&key) {
                found.push(key);
            }
        }
        done += 1;
    }
    found.split_off(1)
}

impl Model {
    fn node(&self, key: &str) -> Option<&Node> {
        self.nodes.iter().find(|node| node.key == key)
    }

    fn field(&self, key: &str, field: Field) -> Option<&Input> {
        self.node(key)?.fields.get(&field)
    }

    fn enabled(&self, key: &str) -> bool {
        self.field(key, Field::Disabled) != Some(&Input::Flag(true))
    }

    /// Nearest first.
    fn ancestors(&self, unit: &str) -> Vec<String> {
        reachable(unit, |key| self.node(key).and_then(|node| node.parent.clone()).into_iter().collect())
    }

    fn root(&self, unit: &str) -> String {
        self.ancestors(unit).pop().unwrap_or(unit.to_owned())
    }

    fn directly_in(&self, key: &str) -> Vec<String> {
        let parent = self.node(key).and_then(|node| node.parent.clone()).filter(|_| key.starts_with("unit:"));
        let units = self.seats.iter().filter(|seat| seat.person == key).map(|seat| seat.unit.clone());
        units.chain(parent).chain(firsts(&self.entries, key)).collect()
    }

    fn flat(&self, key: &str) -> Vec<String> {
        reachable(key, |key| self.directly_in(key))
    }

    fn above(&self, person: &str) -> Vec<String> {
        reachable(person, |key| seconds(&self.superiors, key).collect())
    }
}
