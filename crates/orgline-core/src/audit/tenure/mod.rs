//! Who had some access, or was in some unit or group, at any revision of an interval.
//!
//! The sets already hold each stay with its first and last revision. So this follows those down from the holders, and
//! never visits a commit that changed nothing on the way.

mod coverage;

use crate::{
    AccessCheck, Grant, Interval, Moment, NodeNo, NodeRef, NodeType, Past, Refusal, Revision, Time, View, Warning,
    grants::{Passing, allows, covering_codes, rank_of},
    nodes::ids,
    projection::{FACTS, Fact, List, Stamp},
    refusal::refuse,
};
use coverage::Coverage;
use std::{ops::Range, sync::Arc};

/// What people may have held.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Holding {
    /// As [`View::can`].
    Access(AccessCheck),
    /// Being an enabled deep member of the unit or group that had this id at the time.
    Membership(NodeRef),
}

impl Holding {
    /// Everyone who holds it in that view, in the order of creation.
    pub fn holders(&self, view: &View) -> Vec<NodeNo> {
        let mut people = match self {
            Holding::Access(check) => {
                view.people_who_can(&check.namespace, &check.resource, check.action.as_deref()).to_vec()
            }
            Holding::Membership(node) => {
                view.resolve(node).map(|node| view.members(node, true, false).to_vec()).unwrap_or_default()
            }
        };
        people.sort_unstable();
        people
    }

    /// Why the person holds it: one shortest chain from them to the unit, the group or the holder of a grant.
    pub fn via(&self, view: &View, person: NodeNo) -> Vec<NodeNo> {
        let chain = match self {
            Holding::Access(check) => view.why_can(person, check),
            Holding::Membership(node) => view.resolve(node).ok().and_then(|node| view.why(person, node)),
        };
        chain.unwrap_or_default()
    }

    /// Refuses a membership of a person, or of an id that no node has had. Warns of access that nobody was ever given,
    /// since a misspelt name would read as "nobody".
    pub fn check(&self, past: Past) -> Result<Option<Warning>, Refusal> {
        match self {
            Holding::Access(check) => {
                let is_unknown = grants_during(past.0, check, &(0..past.0.stamp + 1)).is_empty();
                let message = "no grant has ever allowed this; check the namespace, the resource and the action";
                Ok(is_unknown.then(|| Warning::new("NEVER_GRANTED", message)))
            }
            Holding::Membership(node) if node.node_type == NodeType::Person => {
                refuse!(Invalid, "a person has no members; give a unit or a group")
            }
            Holding::Membership(node) => past.resolve(node).map(|_| None),
        }
    }
}

/// One unbroken run of revisions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Period {
    /// The commit that began it. `None` if it held at the start of the interval already.
    pub started_by: Option<Revision>,
    /// The commit that ended it. `None` if it still held at the end.
    pub ended_by: Option<Revision>,
}

/// One person's periods, oldest first. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tenure {
    pub person: NodeNo,
    pub periods: Vec<Period>,
}

/// Everyone who held something in an interval.
#[derive(Clone, Debug)]
pub struct Tenures {
    /// At the end of the interval.
    view: View,
    holding: Holding,
    interval: Interval,
    all: Vec<Tenure>,
}

impl Tenures {
    /// In the order in which the people were created.
    pub fn all(&self) -> &[Tenure] {
        &self.all
    }

    /// What they held.
    pub fn holding(&self) -> &Holding {
        &self.holding
    }

    /// The directory at the end of the interval.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The revisions that were looked at.
    pub fn interval(&self) -> &Interval {
        &self.interval
    }

    /// The directory at the period's first revision.
    pub fn first_view(&self, period: &Period) -> View {
        self.view.at_stamp(period.started_by.unwrap_or(self.interval.from) as Stamp)
    }

    /// The directory at the last revision of the tenure's last period.
    pub fn last_view(&self, tenure: &Tenure) -> View {
        let ended_by = tenure.periods.last().and_then(|period| period.ended_by);
        self.view.at_stamp(ended_by.map_or(self.interval.to, |revision| revision - 1) as Stamp)
    }

    /// When the period began, or else the interval.
    pub fn starts_at(&self, period: &Period) -> Time {
        period.started_by.map_or(self.interval.starts_at, |revision| self.view.time_of(revision)).unwrap_or_default()
    }

    /// When it ended, if it did.
    pub fn ends_at(&self, period: &Period) -> Option<Time> {
        self.view.time_of(period.ended_by?)
    }

    /// [Why](Holding::via) it first held. Read it in [`Tenures::first_view`].
    pub fn via(&self, person: NodeNo, period: &Period) -> Vec<NodeNo> {
        self.holding.via(&self.first_view(period), person)
    }
}

impl Past<'_> {
    /// Everyone who held that at any revision of the interval.
    pub fn tenures(self, holding: Holding, mut interval: Interval) -> Result<Tenures, Refusal> {
        interval.warnings.extend(holding.check(self)?);
        let view = self.recorded(Moment::Revision(interval.to))?;
        let stamps = interval.from.min(interval.to) as Stamp..view.stamp + 1;
        let mut coverage = Coverage::new(&view, stamps.clone());
        match &holding {
            Holding::Access(check) => {
                for (stamps, grant) in grants_during(&view, check, &stamps) {
                    coverage.add(grant.holder, Passing::of(&grant), stamps);
                }
            }
            Holding::Membership(node) => {
                for (stamps, holder) in view.timeline(ids(node.node_type), node.id.as_str(), &stamps) {
                    holder.node.into_iter().for_each(|node| coverage.add(node, Passing::Deep, stamps.clone()));
                }
            }
        }
        let period = |held: Range<Stamp>| Period {
            started_by: (held.start > stamps.start).then_some(held.start.into()),
            ended_by: (held.end < stamps.end).then_some(held.end.into()),
        };
        let tenure =
            |(person, held): (NodeNo, Vec<_>)| Tenure { person, periods: held.into_iter().map(period).collect() };
        let all = coverage.people().into_iter().map(tenure).collect();
        Ok(Tenures { view, holding, interval, all })
    }
}

/// Each grant that allowed it, with the revisions at which it did.
fn grants_during(view: &View, check: &AccessCheck, within: &Range<Stamp>) -> Vec<(Range<Stamp>, Arc<Grant>)> {
    let mut grants = Vec::new();
    for code in covering_codes(&check.resource) {
        for stay in view.stays(List::AllGrants, Some(rank_of(&check.namespace, &code)), within) {
            for (stamps, fact) in view.timeline(&FACTS, &stay.slot.item, &stay.stamps) {
                let Fact::Grant(grant) = fact else { continue };
                let is_on_it = *grant.namespace == *check.namespace && *grant.resource == *code;
                if is_on_it && allows(&grant, check.action.as_deref()) {
                    grants.push((stamps, grant));
                }
            }
        }
    }
    grants
}
