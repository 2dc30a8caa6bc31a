//! Storing reviewer tables.

use crate::{
    Draft, Event, FactNo, MAX_DEPTH, NodeNo, NodeType, Refusal, ReviewerRule, ReviewerSource, ReviewerTable, RuleInput,
    Text, View,
    draft::distinct,
    limits::{MAX_RULES, check_count, check_id, check_name},
    projection::*,
    refusal::refuse,
};
use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;
use std::sync::Arc;

/// A table with its rules filed by the nodes they name, so that a review reads only those that apply.
pub(crate) struct IndexedTable {
    pub table: Arc<ReviewerTable>,
    /// The rules that cover each node. A node that only reviews has none.
    covering: HashMap<NodeNo, SmallVec<[u32; 4]>>,
    /// The groups whose members review, each once.
    pub(super) reviewing_groups: Vec<NodeNo>,
}

impl PartialEq for IndexedTable {
    fn eq(&self, other: &IndexedTable) -> bool {
        self.table == other.table
    }
}

impl IndexedTable {
    fn new(table: Arc<ReviewerTable>) -> Arc<IndexedTable> {
        let mut covering = HashMap::<NodeNo, SmallVec<[u32; 4]>>::default();
        for (at, rule) in table.rules.iter().enumerate() {
            rule.covers.iter().for_each(|node| covering.entry(*node).or_default().push(at as u32));
            for node in rule.reviewers.iter().filter_map(ReviewerSource::node) {
                covering.entry(node).or_default();
            }
        }
        let reviewers = table.rules.iter().flat_map(|rule| &rule.reviewers).filter_map(ReviewerSource::node);
        let reviewing_groups = distinct(reviewers.filter(|node| node.is_group()).collect());
        Arc::new(IndexedTable { table, covering, reviewing_groups })
    }

    pub(super) fn rules_covering(&self, node: NodeNo) -> impl Iterator<Item = usize> {
        self.covering.get(&node).into_iter().flatten().map(|&rule| rule as usize)
    }

    pub(crate) fn names(&self, node: NodeNo) -> bool {
        self.covering.contains_key(&node)
    }

    /// No step, then each that a rule is for.
    pub(crate) fn steps(&self) -> Vec<Option<Text>> {
        distinct([None].into_iter().chain(self.table.rules.iter().map(|rule| rule.step.clone())).collect())
    }
}

fn stored_rules(
    rules: &[RuleInput],
    named: impl Fn(NodeType, &str) -> Result<NodeNo, Refusal>,
) -> Result<Vec<ReviewerRule>, Refusal> {
    check_count("rules", rules.len(), MAX_RULES)?;
    let level = |what: &str, n: u32| match n as usize {
        1..=MAX_DEPTH => Ok(n),
        _ => Err(Refusal::invalid(format!("a rule's {what} must be from 1 to {MAX_DEPTH}, not {n}"))),
    };
    let source = |source: &ReviewerSource<String>| match source {
        ReviewerSource::Person(id) => named(NodeType::Person, id).map(ReviewerSource::Person),
        ReviewerSource::Group(id) => named(NodeType::Group, id).map(ReviewerSource::Group),
        ReviewerSource::Superior(n) => level("superior", *n).map(ReviewerSource::Superior),
        ReviewerSource::Chief(n) => level("chief", *n).map(ReviewerSource::Chief),
        ReviewerSource::Manager(n) => level("manager", *n).map(ReviewerSource::Manager),
    };
    let stored = |rule: &RuleInput| {
        rule.step.as_deref().map_or(Ok(()), |step| check_name("a rule's step", step))?;
        let covers = rule.covers.iter().map(|node| named(node.node_type, &node.id)).collect::<Result<_, _>>()?;
        let reviewers = rule.reviewers.iter().map(source).collect::<Result<_, _>>()?;
        Ok(ReviewerRule {
            step: rule.step.as_deref().map(Text::from),
            covers: distinct(covers),
            reviewers: distinct(reviewers),
        })
    };
    rules.iter().map(stored).collect()
}

impl View {
    pub(crate) fn table_at(&self, number: FactNo) -> Option<Arc<IndexedTable>> {
        if let Fact::Table(table) = self.get(&FACTS, number) { Some(table) } else { None }
    }

    pub(crate) fn find_table(&self, id: &str) -> Option<(FactNo, Arc<IndexedTable>)> {
        self.scan_rank(List::ReviewerTables, fingerprint(id))
            .find_map(|slot| Some((slot.item, self.table_at(slot.item).filter(|held| *held.table.id == *id)?)))
    }

    pub(crate) fn indexed_tables(&self) -> Vec<(FactNo, Arc<IndexedTable>)> {
        self.facts(self.scan(List::ReviewerTables), View::table_at)
    }

    /// A table for one review.
    pub(super) fn passing_table(&self, rules: &[RuleInput]) -> Result<Arc<IndexedTable>, Refusal> {
        let rules = stored_rules(rules, |node_type, id| self.require(node_type, id))?;
        Ok(IndexedTable::new(Arc::new(ReviewerTable { id: Text::default(), name: Text::default(), rules })))
    }

    /// The stored table with that id.
    pub fn reviewer_table(&self, id: &str) -> Option<Arc<ReviewerTable>> {
        self.find_table(id).map(|(_, indexed)| indexed.table.clone())
    }

    /// Oldest first.
    pub fn reviewer_tables(&self) -> Vec<Arc<ReviewerTable>> {
        self.indexed_tables().into_iter().map(|(_, indexed)| indexed.table.clone()).collect()
    }
}

impl Editor {
    pub(crate) fn set_reviewer_table(&mut self, number: FactNo, table: Option<&Arc<ReviewerTable>>) {
        let filed = |table: &Arc<ReviewerTable>| (List::ReviewerTables, fingerprint(&*table.id));
        self.refile(number, self.table_at(number).map(|held| filed(&held.table)), table.map(filed));
        self.put_fact(number, table.cloned().map(IndexedTable::new).map_or(Fact::Absent, Fact::Table));
    }
}

impl Draft {
    pub(crate) fn set_reviewer_table(&mut self, id: &str, name: &str, rules: &[RuleInput]) -> Result<(), Refusal> {
        check_id("the reviewer table's id", id)?;
        check_name("the reviewer table's name", name)?;
        let rules = stored_rules(rules, |node_type, id| self.named(node_type, id))?;
        let (number, held) = self.view().find_table(id).unzip();
        let (number, before) = (number.unwrap_or(self.next_fact()), held.map(|held| held.table.clone()));
        let after = Some(Arc::new(ReviewerTable { id: id.into(), name: name.into(), rules }));
        if after == before { Ok(()) } else { self.emit(Event::ReviewerTableSet { number, before, after }) }
    }

    pub(crate) fn remove_reviewer_table(&mut self, id: &str) -> Result<(), Refusal> {
        let Some((number, held)) = self.view().find_table(id) else {
            refuse!(NotFound, "there is no reviewer table {id}")
        };
        self.emit(Event::ReviewerTableSet { number, before: Some(held.table.clone()), after: None })
    }

    /// Puts `heir` wherever a rule names one of the nodes, or else takes them out. A rule that is left empty stays, so
    /// that the others keep their places.
    pub(crate) fn replace_in_rules(&mut self, nodes: &[NodeNo], heir: Option<NodeNo>) -> Result<(), Refusal> {
        for (number, held) in self.view().indexed_tables() {
            let named: HashSet<NodeNo> = nodes.iter().copied().filter(|&node| held.names(node)).collect();
            if named.is_empty() {
                continue;
            }
            if heir.is_some() {
                self.need_policy()?;
            }
            let covered = |&node: &NodeNo| if named.contains(&node) { heir } else { Some(node) };
            let reviewer = |source: &ReviewerSource| match source.node().filter(|node| named.contains(node)) {
                Some(_) => heir.map(ReviewerSource::Person),
                None => Some(source.clone()),
            };
            let mut table = ReviewerTable::clone(&held.table);
            for rule in &mut table.rules {
                rule.covers = distinct(rule.covers.iter().filter_map(covered).collect());
                rule.reviewers = distinct(rule.reviewers.iter().filter_map(reviewer).collect());
            }
            self.emit(Event::ReviewerTableSet {
                number,
                before: Some(held.table.clone()),
                after: Some(Arc::new(table)),
            })?;
        }
        Ok(())
    }
}
