//! What another person took from an erased one, in a merge that was reverted.
//!
//! Those values lie in the other's part of two commits: the merge and its undoing. Both parts can go together, as if
//! nothing had been taken, unless they also hold something of the other's own.

use crate::{Event, Field, NodeNo, Revision, View, Warning, audit::revert::inverse, projection::MERGED_INTO};

/// A merge of an erased record into someone who stays, which was undone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UndoneMerge {
    pub from: NodeNo,
    pub into: NodeNo,
    /// The merge, each commit that named `into` while it stood, and its undoing.
    pub revisions: Vec<Revision>,
    /// `into`, as a message names them.
    called: String,
}

/// What is to be done about the values that were taken in an [`UndoneMerge`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Taken {
    /// There were none.
    Nothing,
    /// Destroy the data of `into` in these two commits.
    Separable([Revision; 2]),
    /// They cannot go without some of the other's own.
    Entangled(Warning),
}

pub(super) fn undone(view: &View, records: &[NodeNo]) -> Vec<UndoneMerge> {
    let mut merges = Vec::new();
    for &from in records {
        for (stamps, into) in view.timeline(&MERGED_INTO, &from, &(0..view.stamp + 1)) {
            let stays = |into: &NodeNo| records.binary_search(into).is_err() && !view.is_erased(*into);
            let Some(into) = into.filter(|into| stays(into) && stamps.end <= view.stamp) else { continue };
            let named =
                view.stamps_naming(into).into_iter().filter(|stamp| (stamps.start..=stamps.end).contains(stamp));
            merges.push(UndoneMerge {
                from,
                into,
                revisions: named.map(Into::into).collect(),
                called: view.called(into),
            });
        }
    }
    merges
}

/// One piece of personal data that an event holds.
#[derive(PartialEq)]
enum Piece {
    /// The whole profile.
    All,
    Field(Field),
    /// Their title in that unit.
    Title(NodeNo),
}

/// Each piece of the person's data in the event, and whether there was a value before it.
fn pieces(event: &Event, person: NodeNo) -> Vec<(Piece, bool)> {
    let titled = |members: &[(NodeNo, crate::Seat)]| {
        members.iter().any(|(who, seat)| *who == person && seat.job_title.is_some())
    };
    match event {
        Event::NodeAdded { node, .. } | Event::NodeRemoved { node, .. } if *node == person => vec![(Piece::All, true)],
        Event::NodeUpdated { node, changes } if *node == person => {
            let personal = changes.iter().filter(|change| change.field.is_personal());
            personal.map(|change| (Piece::Field(change.field.clone()), change.before.is_some())).collect()
        }
        Event::MembersAdded { unit, members } if titled(members) => vec![(Piece::Title(*unit), false)],
        Event::MembersRemoved { unit, members } if titled(members) => vec![(Piece::Title(*unit), true)],
        Event::MembershipUpdated { person: who, unit, before, after } if *who == person => {
            let has_title = before.job_title.is_some() || after.job_title.is_some();
            has_title.then(|| (Piece::Title(*unit), before.job_title.is_some())).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

impl UndoneMerge {
    /// `commits` holds the events of each of its revisions.
    pub fn taken(&self, commits: &[Vec<Event>]) -> Taken {
        let [merge, between @ .., undoing] = commits else { return Taken::Nothing };
        let pieces_in =
            |events: &[Event], person| events.iter().flat_map(|event| pieces(event, person)).collect::<Vec<_>>();
        let is_taken = |(piece, had_value): &(Piece, bool)| !had_value && self.was_given(merge, piece);
        let (taken, own): (Vec<_>, Vec<_>) = pieces_in(merge, self.into).into_iter().partition(is_taken);
        if taken.is_empty() {
            return Taken::Nothing;
        }
        let is_shared = |piece: &Piece| *piece == Piece::All || taken.iter().any(|(other, _)| other == piece);
        let was_reused =
            between.iter().flat_map(|events| pieces_in(events, self.into)).any(|(piece, _)| is_shared(&piece));
        let is_exact = merge.iter().rev().filter_map(inverse).eq(undoing.iter().cloned());
        let [first, last] = [self.revisions[0], self.revisions[self.revisions.len() - 1]];
        if own.is_empty() && !was_reused && is_exact {
            return Taken::Separable([first, last]);
        }
        let message = format!(
            "values that {} took in the merge of revision {first} stay in that person's history until revision {last}, \
             since they cannot go without that person's own",
            self.called
        );
        Taken::Entangled(Warning::new("MERGED_VALUES", message))
    }

    /// Whether the merged record had that piece to give.
    fn was_given(&self, merge: &[Event], piece: &Piece) -> bool {
        merge.iter().any(|event| match (event, piece) {
            (Event::NodeRemoved { node, profile, .. }, Piece::Field(field)) => {
                *node == self.from && profile.get(field).is_some()
            }
            _ => pieces(event, self.from).iter().any(|(given, _)| given == piece),
        })
    }
}
