//! Which of WRITE, POLICY and ADMIN each change takes.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::{Command, Draft, Event, GroupKind, LinkRef, Refusal, Rights, refusal::refuse};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

impl Draft {
    pub(crate) fn need_rights_to(&self, command: &Command) -> Result<(), Refusal> {
        use Command::*;
        match command {
            SetReviewerTable { .. }
            | RemoveReviewerTable { .. }
            | Grant { .. }
            | ExtendGrant { .. }
            | Revoke { .. } => self.need_policy(),
            // Which of the two rights it takes depends on the kind of group, which is checked once that is known.
            CreateGroup { .. }
            | UpdateGroup { .. }
            | RemoveGroup { .. }
            | AddToGroup { .. }
            | RemoveFromGroup { .. } => {
                if self.authority.rights.policy {
                    Ok(())
                } else {
                    self.need_directory()
                }
            }
            UpdatePerson { id, fields } => self.need_person(id, fields),
            Until { command, .. } => self.need_rights_to(command),
            // These need POLICY too once they give someone a grant, a role, a licence or a place in a rule.
            OffboardPerson { .. } | MergePeople { .. } | MergeUnits { .. } => self.need_directory(),
            CreateUnit { .. }
            | CreatePersonUnder { .. }
            | UpdateUnit { .. }
            | MoveUnit { .. }
            | RemoveUnit { .. }
            | CreatePerson { .. }
            | RemovePerson { .. }
            | AddMembers { .. }
            | RemoveMembers { .. }
            | MoveMembers { .. }
            | SetPrimaryUnit { .. }
            | AddRelations { .. }
            | RemoveRelations { .. }
            | SetRelations { .. }
            | SetSite { .. }
            | RemoveSite { .. }
            | PublishNotice { .. } => self.need_directory(),
        }
    }

    /// For an event of a revert, which no command stands behind.
    pub(crate) fn need_rights_for(&self, event: &Event) -> Result<(), Refusal> {
        self.need_scope_for(event)?;
        self.need_fields_of(event)
    }

    fn need_scope_for(&self, event: &Event) -> Result<(), Refusal> {
        match event {
            Event::PrivateFieldsSet { .. } => self.need_admin(),
            Event::GrantSet { .. } | Event::ReviewerTableSet { .. } => self.need_policy(),
            Event::ExpirySet { before, after, .. } => match after.as_ref().or(before.as_ref()).map(|it| &it.link) {
                Some(LinkRef::Grant { .. }) => self.need_policy(),
                Some(LinkRef::Entry { group, .. }) => self.need_right_to(self.view().group_kind(*group)),
                Some(LinkRef::Membership { .. } | LinkRef::StandIn { .. }) | None => self.need_directory(),
            },
            Event::NodeAdded { node, .. }
            | Event::NodeRemoved { node, .. }
            | Event::NodeUpdated { node, .. }
            | Event::NodeMoved { node, .. }
            | Event::EntriesAdded { group: node, .. }
            | Event::EntriesRemoved { group: node, .. }
                if node.is_group() =>
            {
                self.need_right_to(self.view().group_kind(*node))
            }
            Event::NodeAdded { .. }
            | Event::NodeRemoved { .. }
            | Event::NodeUpdated { .. }
            | Event::NodeMoved { .. }
            | Event::EntriesAdded { .. }
            | Event::EntriesRemoved { .. }
            | Event::MembersAdded { .. }
            | Event::MembersRemoved { .. }
            | Event::MembershipUpdated { .. }
            | Event::RelationSet { .. }
            | Event::SiteSet { .. }
            | Event::NoticePublished { .. }
            | Event::MergeSet { .. }
            | Event::PersonErased { .. } => self.need_directory(),
        }
    }

    pub(crate) fn need_directory(&self) -> Result<(), Refusal> {
        self.used_rights[0].store(true, Relaxed);
        if !self.authority.rights.directory {
            refuse!(Forbidden, "changing the directory needs the WRITE scope");
        }
        Ok(())
    }

    pub(crate) fn need_policy(&self) -> Result<(), Refusal> {
        self.used_rights[1].store(true, Relaxed);
        if !self.authority.rights.policy {
            refuse!(Forbidden, "changing grants, reviewer tables, or ROLE and LICENSE groups needs the POLICY scope");
        }
        Ok(())
    }

    pub(crate) fn need_right_to(&self, kind: GroupKind) -> Result<(), Refusal> {
        match kind {
            GroupKind::Group | GroupKind::Job => self.need_directory(),
            GroupKind::Role | GroupKind::License => self.need_policy(),
        }
    }

    pub(crate) fn need_admin(&self) -> Result<(), Refusal> {
        if !self.authority.admin {
            refuse!(Forbidden, "choosing the private fields needs the ADMIN scope");
        }
        Ok(())
    }

    /// The rights that its changes have needed since this was last asked, also those that were refused.
    pub(crate) fn take_used_rights(&mut self) -> Rights {
        let [directory, policy] = std::mem::take(&mut self.used_rights).map(AtomicBool::into_inner);
        Rights { directory, policy }
    }
}
