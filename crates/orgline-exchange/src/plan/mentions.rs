//! The fields that name a person: a unit's owner, and a stand-in.

use super::Planner;
use crate::{Location, Mention};
use orgline_core::{Command, Field, Fields, Input, NodeNo, NodeType};

impl Planner<'_> {
    /// Sets a field that names a person, from all the node's records. `is_column` says that the file speaks of it.
    pub(super) fn mention<'m>(
        &mut self,
        node: NodeNo,
        field: Field,
        is_column: bool,
        mentions: impl Iterator<Item = (&'m Mention, &'m Location)> + Clone,
    ) {
        let is_blank =
            is_column && self.replaces(node) && mentions.clone().all(|(mention, _)| *mention == Mention::Unknown);
        for (mention, location) in mentions {
            self.set_mention(node, field.clone(), if is_blank { &Mention::Cleared } else { mention }, location);
        }
    }

    fn set_mention(&mut self, node: NodeNo, field: Field, mention: &Mention, location: &Location) {
        let (person, location) = match mention {
            Mention::Unknown => return,
            Mention::Cleared => (None, location),
            Mention::Set(reference) if self.means_none(NodeType::Person, reference) => return,
            Mention::Set(reference) => match self.find(NodeType::Person, reference, None) {
                None => return,
                person => (person, &reference.location),
            },
        };
        if self.view().profile(node).and_then(|profile| profile.node(&field)) != person {
            let input = person.map_or(Input::Null, |person| Input::Person(self.id(person)));
            self.decide(
                location,
                &Command::update(node.node_type(), self.id(node), Fields::default().with(field, input)),
            );
        }
    }
}
