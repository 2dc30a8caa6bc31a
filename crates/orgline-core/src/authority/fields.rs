//! The rights to single fields: those that are private, and those that people keep themselves.

use crate::{Draft, Event, Field, Fields, LinkRef, NodeNo, NodeType, Refusal, refusal::refuse};

impl Draft {
    /// Whether that field of such nodes is private, and this writer must leave it alone.
    pub fn is_locked(&self, node_type: NodeType, field: &Field) -> bool {
        node_type == NodeType::Person && self.locked.as_ref().is_some_and(|locked| locked.covers(field))
    }

    fn is_own_field(&self, node: NodeNo, field: &Field) -> bool {
        self.authority.own_person == Some(node) && field.spec().is_self_service()
    }

    /// The refusal is the same whatever the field holds, also for a value that would change nothing.
    pub(crate) fn need_field(&self, node: NodeNo, field: &Field) -> Result<(), Refusal> {
        if self.is_locked(node.node_type(), field) && !self.is_own_field(node, field) {
            refuse!(Forbidden, "{} is private, so changing it needs the PRIVATE scope", field.name());
        }
        Ok(())
    }

    /// For a change that has a person take up unique values again. Whether those are free would tell what they are.
    pub(crate) fn need_keys(&self, what: &str, person: NodeNo, keys: &[Field]) -> Result<(), Refusal> {
        let Some(key) = keys.iter().find(|key| self.is_locked(person.node_type(), key)) else { return Ok(()) };
        let (person, key) = (self.view().label(person), key.name());
        refuse!(Forbidden, "{what} {person} needs the PRIVATE scope, since the {key} is private and must be unique")
    }

    /// What it takes to update a person: nothing for one's own contact details, and otherwise the directory.
    pub(super) fn need_person(&self, id: &str, Fields { set, clear_attributes }: &Fields) -> Result<(), Refusal> {
        let Some(own) = self.authority.own_person.filter(|_| !self.authority.rights.directory) else {
            return self.need_directory();
        };
        if self.view().find(NodeType::Person, id) != Some(own) {
            refuse!(Forbidden, "changing another person needs the WRITE scope; SELF covers only your own");
        }
        let other = set.iter().map(|(field, _)| field).find(|field| !field.spec().is_self_service());
        let Some(other) = other.map(Field::name).or(clear_attributes.then(|| "attributes".into())) else {
            return Ok(());
        };
        let kept: Vec<_> = Field::ALL.iter().filter(|field| field.spec().is_self_service()).map(Field::name).collect();
        refuse!(Forbidden, "changing your {other} needs the WRITE scope; SELF covers {}", kept.join(", "))
    }

    /// Whether the event changes only what the writer keeps of their own person.
    pub(super) fn is_self_service(&self, event: &Event) -> bool {
        match event {
            Event::NodeUpdated { node, changes } => changes.iter().all(|change| self.is_own_field(*node, &change.field)),
            Event::ExpirySet { before, after, .. } => before.iter().chain(after).all(
                |expiry| matches!(expiry.link, LinkRef::StandIn { person } if self.is_own_field(person, &Field::StandIn)),
            ),
            _ => false,
        }
    }

    /// The private fields that an undoing would set. Nobody chooses or sees those of a person who comes back whole.
    pub(super) fn need_fields_of(&self, undo: &Event) -> Result<(), Refusal> {
        match undo {
            Event::NodeAdded { node, .. } => {
                self.need_keys("bringing back", *node, &[self.sign_in_keys(), vec![Field::ExternalId]].concat())
            }
            Event::NodeUpdated { node, changes } => changes.iter().try_for_each(|change| {
                self.need_field(*node, &change.field)?;
                let enables = change.field == Field::Disabled && change.after.is_none();
                if enables { self.need_keys("enabling", *node, &self.sign_in_keys()) } else { Ok(()) }
            }),
            _ => Ok(()),
        }
    }
}
