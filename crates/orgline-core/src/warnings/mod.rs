//! What a write did that its writer may not have meant. Nothing here is worked out until it is asked for.

mod access;
mod identity;
mod lines;
mod private;

use crate::{
    Command, EventType, NodeNo,
    NodeType::{Person, Unit},
    View,
};
use foldhash::{HashMap, HashSet};
use std::{panic::resume_unwind, thread};

/// Of each code, so that a large import gives a report that can be read.
const MOST_OF_A_CODE: usize = 20;
/// Of a write that names this many nodes, a second thread checks half.
const SHARED_NODES: usize = 10_000;

/// Something that succeeded, and that its writer may not have meant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Warning {
    /// Its kind, for programs to branch on, such as `SHARED_EMAIL`.
    pub code: String,
    pub message: String,
}

impl Warning {
    /// A warning of that kind.
    pub fn new(code: impl Into<String>, message: impl Into<String>) -> Warning {
        Warning { code: code.into(), message: message.into() }
    }
}

/// Gathers warnings: each once, and of one code only the first few, with a count of the rest.
#[derive(Debug, Default)]
pub struct Warnings {
    kept: Vec<Warning>,
    seen: HashSet<Warning>,
    counts: HashMap<&'static str, usize>,
}

impl Warnings {
    /// Adds one.
    pub fn add(&mut self, code: &'static str, message: String) {
        let warning = Warning::new(code, message);
        if !self.seen.insert(warning.clone()) {
            return;
        }
        let count = self.counts.entry(code).or_default();
        *count += 1;
        if *count <= MOST_OF_A_CODE {
            self.kept.push(warning);
        }
    }

    /// Whether [`Warnings::add_for_write`] looks at this command. Of the others, the difference tells all.
    pub fn depend_on(command: &Command) -> bool {
        use Command::*;
        matches!(
            command,
            Grant { .. }
                | ExtendGrant { .. }
                | Revoke { .. }
                | OffboardPerson { .. }
                | MergePeople { .. }
                | MergeUnits { .. }
                | Until { .. }
        )
    }

    /// Adds those of a write that led from one view to the other, by these commands.
    pub fn add_for_write<'c>(&mut self, before: &View, after: &View, commands: impl IntoIterator<Item = &'c Command>) {
        let commands: Vec<&Command> = commands.into_iter().collect();
        let successions = commands.iter().filter_map(|command| succession(before, command)).collect();
        let has_erasures = !before.shared.commits.read().by_type(EventType::PersonErased).is_empty();
        let mut write = Write { before, after, successions: &successions, has_erasures, warnings: Found::default() };
        let nodes: Vec<NodeNo> = before.topics_between(after).iter().filter_map(|(topic, _)| topic.node()).collect();
        if nodes.len() < SHARED_NODES {
            write.check_nodes(&nodes);
        } else {
            write.check_nodes_on_two_threads(&nodes);
        }
        commands.into_iter().for_each(|command| write.check_command(command));
        write.check_private_fields();
        write.warnings.0.into_iter().for_each(|(code, message)| self.add(code, message));
    }

    /// The warnings, with those of one code together.
    pub fn finish(self) -> Vec<Warning> {
        let mut all = self.kept;
        for (code, count) in self.counts.into_iter().filter(|(_, count)| *count > MOST_OF_A_CODE) {
            all.push(Warning::new(code, format!("there are {} more of this kind", count - MOST_OF_A_CODE)));
        }
        all.sort_by(|a, b| a.code.cmp(&b.code));
        all
    }
}

fn succession(before: &View, command: &Command) -> Option<[NodeNo; 2]> {
    let Command::OffboardPerson { id, successor: Some(successor) } = command else { return None };
    Some([before.find(Person, id)?, before.find(Person, successor)?])
}

/// Every warning that the checks gave, in order.
#[derive(Default)]
struct Found(Vec<(&'static str, String)>);

impl Found {
    fn add(&mut self, code: &'static str, message: String) {
        self.0.push((code, message));
    }
}

/// The two sides of one write.
struct Write<'w> {
    before: &'w View,
    after: &'w View,
    /// Each leaver who has a successor, and that successor.
    successions: &'w HashSet<[NodeNo; 2]>,
    /// Without any, no new id need be hashed to look for its tombstone.
    has_erasures: bool,
    warnings: Found,
}

impl Write<'_> {
    fn check_nodes(&mut self, nodes: &[NodeNo]) {
        for &node in nodes {
            self.check_identity(node);
            self.check_access(node);
            if node.is_person() {
                self.check_reports(node);
            }
        }
    }

    fn check_nodes_on_two_threads(&mut self, nodes: &[NodeNo]) {
        let (first, second) = nodes.split_at(nodes.len() / 2);
        let mut other = Write { warnings: Found::default(), ..*self };
        let was_helped = thread::scope(|scope| {
            let helper = thread::Builder::new().spawn_scoped(scope, || other.check_nodes(second));
            self.check_nodes(first);
            helper.map(|helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic))).is_ok()
        });
        if !was_helped {
            other.check_nodes(second);
        }
        self.warnings.0.append(&mut other.warnings.0);
    }

    fn check_command(&mut self, command: &Command) {
        let held = |node_type, id: &str| self.before.find(node_type, id);
        match command {
            Command::Grant { namespace, resource, actions, .. }
            | Command::ExtendGrant { namespace, resource, actions, .. } => {
                self.check_stars(namespace, resource, actions)
            }
            Command::Revoke { from, namespace, resource, actions } => {
                self.check_revoke(from, namespace, resource, actions.as_deref());
            }
            Command::OffboardPerson { id, .. } => held(Person, id).into_iter().for_each(|id| self.check_vacancies(id)),
            Command::MergePeople { from, .. } => held(Person, from).into_iter().for_each(|from| self.check_merge(from)),
            Command::MergeUnits { from, .. } => held(Unit, from).into_iter().for_each(|from| self.check_merge(from)),
            Command::Until { command, .. } => {
                self.check_command(command);
                self.check_ends(command);
            }
            _ => {}
        }
    }

    fn called(&self, node: NodeNo) -> String {
        self.after.called(node)
    }

    /// Whether the node exists and is enabled, before and after.
    fn is_enabled(&self, node: NodeNo) -> [bool; 2] {
        [self.before, self.after].map(|view| view.is_enabled(node))
    }
}
