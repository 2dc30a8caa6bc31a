//! Headcount, joiners and leavers over effective time.
//!
//! An effective state holds each fact as the last of its commits left it. So this dates the changes of the few facts
//! that decide who counts, and never builds a state. Its cost follows the history, however much of that is back-dated.

mod count;
mod spells;

use crate::{
    Event, EventType, NodeNo, NodeType, Past, Refusal, Time, View,
    projection::{List, MERGED_INTO, Stamp, Topic, Touch},
    refusal::refuse,
    spell_time,
};
use foldhash::HashMap;
use smallvec::SmallVec;
use spells::Spells;

const MAX_TIMES: usize = 200;

/// The people at one time, and how they changed since the time before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Turnover {
    pub at: Time,
    /// The headcount before, plus the joiners, less the leavers.
    pub headcount: usize,
    /// How often someone came to be counted. 0 at the first time.
    pub joiners: usize,
    /// How often someone ceased to be counted. 0 at the first time.
    pub leavers: usize,
}

/// Something true of a node that bears on who counts.
#[derive(Clone, Copy, PartialEq)]
enum Fact {
    /// Of a person.
    Enabled,
    /// Of a unit: it has the id that was asked for.
    Asked,
    /// A person's seat, or a unit's parent.
    In(NodeNo),
    /// Of a person.
    MergedInto(NodeNo),
}

/// Who counted when, in the whole directory or in one unit. [`Census::turnover`] gives the numbers.
pub struct Census {
    unit: Option<String>,
    times: Vec<Time>,
    facts: HashMap<NodeNo, SmallVec<[(Fact, Spells); 2]>>,
}

impl Census {
    /// Takes in a change that is yet to come: those events, which lead to that view at that time. Give them in order.
    pub fn foresee(&mut self, time: Time, events: &[Event], after: &View) {
        for node in events.iter().flat_map(Event::nodes) {
            self.note(node, after, time);
        }
    }

    fn facts_of(&self, node: NodeNo, view: &View) -> SmallVec<[Fact; 4]> {
        let mut facts = SmallVec::new();
        match (node.node_type(), &self.unit) {
            (NodeType::Person, unit) => {
                facts.extend(view.is_enabled(node).then_some(Fact::Enabled));
                facts.extend(view.get(&MERGED_INTO, node).map(Fact::MergedInto));
                if unit.is_some() {
                    facts.extend(view.units_of(node).into_iter().map(Fact::In));
                }
            }
            (NodeType::Unit, Some(id)) if view.exists(node) => {
                facts.extend((view.id_of(node) == *id).then_some(Fact::Asked));
                facts.extend(view.parent(node).map(Fact::In));
            }
            (NodeType::Unit | NodeType::Group, _) => {}
        }
        facts
    }

    /// Dates whatever differs between the node in that view and as it was last noted.
    fn note(&mut self, node: NodeNo, view: &View, time: Time) {
        let now = self.facts_of(node, view);
        let known = self.facts.entry(node).or_default();
        for fact in &now {
            if known.iter().all(|(other, _)| other != fact) {
                known.push((*fact, Spells::default()));
            }
        }
        for (fact, spells) in known {
            let holds = now.contains(fact);
            if holds != spells.holds_in_the_end() {
                spells.set_from(time, holds);
            }
        }
    }

    fn note_history(&mut self, node: NodeNo, latest: &View) {
        let mut types = EventType::OF_FIELDS | EventType::NodeMoved.bit() | EventType::MergeSet.bit();
        if node.is_person() && self.unit.is_some() {
            types |= EventType::MembersAdded.bit() | EventType::MembersRemoved.bit();
        }
        let fitting = |touches: &[Touch]| touches.iter().filter(|t| t.types & types != 0).map(|t| t.stamp).collect();
        let stamps: SmallVec<[Stamp; 8]> = latest.shared.touches.read(Topic::of_node(node), latest.stamp, fitting);
        for stamp in stamps {
            let time = latest.effective_time_of(stamp.into()).expect("the commit is not later than the view");
            self.note(node, &latest.at_stamp(stamp), time);
        }
    }
}

impl Past<'_> {
    /// A census of the enabled people at those effective times, which must ascend. With the id of a unit, it counts the
    /// deep members of whichever unit had that id.
    pub fn census(self, unit: Option<&str>, times: &[Time]) -> Result<Census, Refusal> {
        if times.len() > MAX_TIMES {
            refuse!(Limit, "times may hold {MAX_TIMES} times, not {}", times.len());
        }
        if let Some(pair) = times.windows(2).find(|pair| pair[0] > pair[1]) {
            refuse!(Invalid, "times must ascend, but {} comes after {}", spell_time(pair[1]), spell_time(pair[0]));
        }
        let types = [NodeType::Person].into_iter().chain(unit.map(|_| NodeType::Unit));
        let stays = types.flat_map(|node_type| self.0.stays(List::All(node_type), None, &(0..self.0.stamp + 1)));
        let mut nodes: Vec<NodeNo> = stays.map(|stay| stay.slot.node()).collect();
        nodes.sort_unstable();
        nodes.dedup();

        let mut census = Census { unit: unit.map(String::from), times: times.into(), facts: HashMap::default() };
        census.facts.reserve(nodes.len());
        for node in nodes {
            census.note_history(node, self.0);
        }
        Ok(census)
    }
}
