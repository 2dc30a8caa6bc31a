//! The one planner: decides, on a draft, the commands that make the directory say what a roster says.
//!
//! Nodes are settled first (units, then people, then groups) and links after them, so a record may name one that comes
//! later. Then those whom a sync or a full file lacks leave, and last come the values that had to wait for all that. What
//! is already true is not decided again.

mod company;
mod creation;
mod departures;
mod earlier;
mod full;
mod groups;
mod identity;
mod in_source;
mod index;
mod logins;
mod lookup;
mod loops;
mod mentions;
mod merged;
mod movers;
mod names;
mod newcomers;
mod order;
mod outcome;
mod parents;
mod paths;
mod people;
mod records;
mod rights;
mod seat_units;
mod seats;
mod skipped;
mod superiors;
mod units;
mod values;
mod wanted_seats;

pub(crate) use departures::Coverage;

use crate::{Location, Problem, Report, Roster, text::quote};
use foldhash::{HashMap, HashSet};
use index::Index;
use merged::{Key, Merged};
use orgline_core::{Code, Command, Draft, Field, Filter, Nearby, NodeNo, NodeType, Refusal, View, Warnings};
use records::Claim;
use values::Waiting;

/// For those that hold most of a roster's nodes, and are gone through in its order.
type NodeMap<V> = std::collections::HashMap<NodeNo, V, Nearby>;
type NodeSet = std::collections::HashSet<NodeNo, Nearby>;

/// Where a roster goes, and where it comes from.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PlanOptions<'p> {
    /// The id of the unit that the roster's top goes under.
    pub under: Option<&'p str>,
    /// In place of `under`, the name of the root that it goes under. That is made if there is none.
    pub company: Option<&'p str>,
    /// Makes it a sync: nodes follow their source ids, and only what came from this source is touched.
    pub source: Option<Source<'p>>,
    /// For a file: it is everyone, so what it gives replaces what is held, and whoever it lacks leaves.
    pub full: bool,
}

/// The source of a sync.
#[derive(Clone, Copy, Debug)]
pub struct Source<'p> {
    pub id: &'p str,
    /// Takes over the nodes and links that it lists and that were written by hand.
    pub adopt: bool,
}

/// What [`plan`] decided.
#[derive(Debug)]
#[non_exhaustive]
pub struct Plan {
    pub report: Report,
    /// In the order of their creation.
    pub created_people: Vec<NodeNo>,
    /// Every node that the roster stands for, even where its record had a problem.
    pub listed: HashSet<NodeNo>,
    /// Set when a full file is empty, or too many people would be disabled. Drop the draft unless that is meant.
    pub mass_change: Option<Refusal>,
    /// Problems left out all its people, or with no people all else.
    pub(crate) imports_nothing: bool,
}

/// Decides the roster on the draft. A row or link with a problem is left out and reported, so it is for the caller to
/// keep or drop the draft. `progress` is told the steps done and their total.
///
/// Refused if `under` does not exist, or the draft lacks the rights for a change.
pub fn plan(
    draft: &mut Draft,
    roster: &Roster,
    options: &PlanOptions,
    progress: &dyn Fn(u64, Option<u64>),
) -> Result<Plan, Refusal> {
    plan_covering(draft, roster, options, Coverage::default(), progress)
}

/// The same for a sync, with all that its source should list.
pub(crate) fn plan_covering(
    draft: &mut Draft,
    roster: &Roster,
    options: &PlanOptions,
    coverage: Coverage,
    progress: &dyn Fn(u64, Option<u64>),
) -> Result<Plan, Refusal> {
    if options.under.is_some() && options.company.is_some() {
        return Err(Refusal::invalid("--company and --under both say where the file goes; give one of them"));
    }
    let under = options.under.map(|id| {
        let missing =
            || Refusal::new(Code::NotFound, format!("there is no unit with the id {} to go under", quote(id)));
        draft.view().find(NodeType::Unit, id).ok_or_else(missing)
    });
    let under = under.transpose()?;
    if let Some(source) = options.source {
        draft.set_origin(Some(source.id.into()));
    }
    let earlier_events = draft.events().len();
    let given_ids = given_ids(roster);
    let before = draft.view().clone();
    let mut warnings = Warnings::default();
    roster.advice.warnings.iter().for_each(|(code, message)| warnings.add(code, message.clone()));
    let mut planner = Planner {
        merged: Merged::of(&before),
        had_people: before.list(NodeType::Person, &Filter::everything(), None).total() > 0,
        before,
        draft,
        roster,
        under,
        source: options.source,
        is_full: options.full && options.source.is_none(),
        coverage,
        index: Index::default(),
        nodes: [roster.units.len(), roster.people.len(), roster.groups.len()].map(|count| vec![None; count]),
        is_seated: vec![false; roster.people.len()],
        claims: NodeMap::with_capacity_and_hasher(roster.len(), Nearby::default()),
        by_dn: HashMap::default(),
        by_given_id: HashMap::default(),
        in_source: None,
        last_spare_id: given_ids.iter().any(|id| id.starts_with("unit-") || id.starts_with("group-")).then_some(0),
        given_ids,
        ids_of_people: None,
        created: NodeSet::default(),
        implied: HashSet::default(),
        unplaced: HashSet::default(),
        named: HashSet::default(),
        spared: HashSet::default(),
        left_out: HashSet::default(),
        lost_links: 0,
        loose_titles: 0,
        company: None,
        earlier: Default::default(),
        missing: HashSet::default(),
        waiting: Vec::new(),
        promised: HashMap::default(),
        warnings,
        problems: roster.problems.clone(),
        forbidden: None,
        login_copy: None,
        forbidden_rows: HashSet::default(),
        progress: Progress { report: progress, done: 0, total: (roster.len() + 2 * roster.people.len()) as u64 },
    };
    planner.settle_private()?;
    if let Some(name) = options.company {
        planner.settle_company(name)?;
    }
    planner.note_left_out(roster.skipped.iter().map(|(node_type, record)| (*node_type, record)));
    planner.settle_units();
    planner.note_unsettled(NodeType::Unit);
    let seat_units = planner.find_seat_units();
    planner.settle_people(&seat_units);
    planner.note_unsettled(NodeType::Person);
    planner.settle_groups();
    planner.spare_skipped();
    planner.find_missing();
    let refused = planner.link_people(&seat_units);
    planner.link_groups();
    planner.clear_blanks();
    planner.settle_departures()?;
    planner.retry_superiors(refused);
    planner.settle_emptied_units(&seat_units)?;
    planner.settle_waiting();
    for (location, command) in &roster.facts {
        planner.decide(location, command);
        planner.progress.step();
    }
    planner.record_merges();
    planner.finish(earlier_events)
}

fn given_ids(roster: &Roster) -> HashSet<&str> {
    let records = roster.units.iter().map(|unit| &unit.record).chain(roster.groups.iter().map(|group| &group.record));
    records.filter_map(|record| record.id.as_deref()).collect()
}

struct Planner<'p> {
    draft: &'p mut Draft,
    /// The directory as the planner found it.
    before: View,
    had_people: bool,
    roster: &'p Roster,
    under: Option<NodeNo>,
    source: Option<Source<'p>>,
    is_full: bool,
    coverage: Coverage,
    index: Index,
    merged: Merged,
    /// For each type, the node of each record. `None` while it is not settled, and if it is left out.
    nodes: [Vec<Option<NodeNo>>; 3],
    /// For each person's record, whether creating them gave them all the seats that it asks for.
    is_seated: Vec<bool>,
    claims: NodeMap<Claim>,
    by_dn: HashMap<(NodeType, &'p str), NodeNo>,
    /// The nodes of the records whose id, or else login, is not their node's id.
    by_given_id: HashMap<(NodeType, &'p str), NodeNo>,
    /// Gathered on first need.
    in_source: Option<in_source::Listed<'p>>,
    /// The ids of the roster's units and groups.
    given_ids: HashSet<&'p str>,
    /// Those of its people, gathered on first need.
    ids_of_people: Option<HashSet<&'p str>>,
    /// See [`Planner::spare_id`].
    last_spare_id: Option<u64>,
    created: NodeSet,
    /// The units that a name or path stood for, whether or not they have a record.
    implied: HashSet<NodeNo>,
    /// See [`Planner::note_unplaced`].
    unplaced: HashSet<NodeNo>,
    /// The nodes that a record stands for without speaking for them: a source manages them, or it was merged into them.
    named: HashSet<NodeNo>,
    /// The nodes of rows that were left out. They have not left, and nothing of theirs is cleared or ended.
    spared: HashSet<NodeNo>,
    /// The folded keys and names of those rows. A link to one is lost with it, and is no further problem.
    left_out: HashSet<(NodeType, String)>,
    lost_links: usize,
    /// How many job titles became attributes, for want of a unit.
    loose_titles: usize,
    /// The root that `under` is, where the caller gave its name.
    company: Option<NodeNo>,
    earlier: earlier::Earlier,
    /// Those that the roster should list, and does not.
    missing: HashSet<NodeNo>,
    waiting: Vec<Waiting<'p>>,
    /// The keys of the records that have a value waiting. Their old holders may still answer to them.
    promised: HashMap<(NodeType, Key), NodeNo>,
    warnings: Warnings,
    problems: Vec<Problem>,
    /// A missing scope is no fault of one row, so it refuses the whole roster. A row outside a writer's units is.
    forbidden: Option<Refusal>,
    forbidden_rows: HashSet<String>,
    /// The open attribute in which the file repeats a login that is private.
    login_copy: Option<&'p Field>,
    progress: Progress<'p>,
}

impl Planner<'_> {
    fn view(&self) -> &View {
        self.draft.view()
    }

    fn id(&self, node: NodeNo) -> String {
        self.view().profile(node).map(|profile| profile.id().to_owned()).unwrap_or_default()
    }

    fn ids(&self, nodes: impl IntoIterator<Item = NodeNo>) -> Vec<String> {
        nodes.into_iter().map(|node| self.id(node)).collect()
    }

    /// How a message names a node: `Ada Byron (17)`.
    fn called(&self, node: NodeNo) -> String {
        self.view().profile(node).map(|profile| format!("{} ({})", profile.name(), profile.id())).unwrap_or_default()
    }

    fn is_listed(&self, node: NodeNo) -> bool {
        self.claims.contains_key(&node) || self.implied.contains(&node) || self.named.contains(&node)
    }

    fn problem(&mut self, location: &Location, refusal: Refusal) {
        match refusal.code {
            Code::Forbidden if !self.draft.is_limited() => _ = self.forbidden.get_or_insert(refusal),
            // What else fails in such a row mostly follows from that.
            _ if self.is_forbidden(location) => {}
            Code::Forbidden => self.forbid_row(location, refusal),
            Code::NotFound if self.roster.may_name_outsiders => {
                self.warnings.add("OUTSIDE_FILE", format!("{location}: {refusal}, so that link is left out"));
            }
            code => self.problems.push(Problem::new(location, code, refusal.message)),
        }
    }

    /// The value, or else a problem at that location.
    fn check<T>(&mut self, location: &Location, result: Result<T, Refusal>) -> Option<T> {
        result.map_err(|refusal| self.problem(location, refusal)).ok()
    }

    /// Whether the command was accepted. If not, that is a problem at the location.
    fn decide(&mut self, location: &Location, command: &Command) -> bool {
        let decided = self.draft.decide(command);
        self.check(location, decided).is_some()
    }

    /// Tries the commands again and again while any gets through, because one change of a hierarchy can be a loop until
    /// another is made. Gives back those that stay refused.
    fn decide_in_any_order<T>(&mut self, commands: Vec<(T, Command)>) -> Vec<(T, Refusal)> {
        let mut waiting: Vec<_> = commands.into_iter().map(|(tag, command)| (tag, command, None)).collect();
        loop {
            let before = waiting.len();
            waiting.retain_mut(|(_, command, refusal)| {
                *refusal = self.draft.decide(command).err();
                refusal.is_some()
            });
            if waiting.len() == before {
                return waiting.into_iter().filter_map(|(tag, _, refusal)| Some((tag, refusal?))).collect();
            }
        }
    }
}

struct Progress<'p> {
    report: &'p dyn Fn(u64, Option<u64>),
    done: u64,
    total: u64,
}

impl Progress<'_> {
    fn step(&mut self) {
        self.done += 1;
        if self.done.is_multiple_of(1024) {
            (self.report)(self.done.min(self.total), Some(self.total));
        }
    }
}
