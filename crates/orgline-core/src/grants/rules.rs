//! Granting and revoking.

use super::{EVERY_ACTION, merged_actions};
use crate::{
    Draft, Event, Grant, NodeRef, Refusal, ResourceType, Text,
    limits::{MAX_LINKS, check_count, check_id, check_name},
    projection::List,
    refusal::refuse,
};
use std::sync::Arc;

impl Draft {
    /// What is not given stays as it is. A new grant is on data, and is inherited.
    pub(crate) fn grant(
        &mut self,
        to: &NodeRef,
        namespace: &str,
        resource: &str,
        resource_type: Option<ResourceType>,
        actions: &[String],
        inherit: Option<bool>,
    ) -> Result<(), Refusal> {
        let holder = self.named_ref(to)?;
        check_id("the namespace", namespace)?;
        check_name("the resource", resource)?;
        actions.iter().try_for_each(|action| check_id("an action", action))?;
        let (number, before) = self.view().grants_on(List::Grants(holder), namespace, resource).pop().unzip();
        let held = before.iter().flat_map(|grant| grant.actions.iter().cloned());
        let actions = merged_actions(held.chain(actions.iter().map(|action| Text::from(action.as_str()))).collect());
        check_count("actions in one grant", actions.len(), MAX_LINKS)?;
        let resource_type =
            resource_type.or(before.as_ref().map(|held| held.resource_type)).unwrap_or(ResourceType::Data);
        let inherit = inherit.or(before.as_ref().map(|held| held.inherit)).unwrap_or(true);
        let (namespace, resource) = (namespace.into(), resource.into());
        let after = Some(Arc::new(Grant { holder, namespace, resource, resource_type, actions, inherit }));
        let number = number.unwrap_or(self.next_fact());
        if after == before { Ok(()) } else { self.emit(Event::GrantSet { number, before, after }) }
    }

    pub(crate) fn revoke(
        &mut self,
        from: &NodeRef,
        namespace: &str,
        resource: &str,
        actions: Option<&[String]>,
    ) -> Result<(), Refusal> {
        let holder = self.named_ref(from)?;
        let Some((number, before)) = self.view().grants_on(List::Grants(holder), namespace, resource).pop() else {
            return Ok(());
        };
        let mut kept = Vec::new();
        if let Some(revoked) = actions.filter(|actions| !actions.iter().any(|action| action == EVERY_ACTION)) {
            if !revoked.is_empty() && before.actions.iter().any(|action| &**action == EVERY_ACTION) {
                let holder = self.view().label(holder);
                refuse!(
                    Invalid,
                    "{holder} has every action (*) on {resource}; revoke the grant, then grant what stays"
                );
            }
            let revoked: foldhash::HashSet<&str> = revoked.iter().map(String::as_str).collect();
            kept.extend(before.actions.iter().filter(|action| !revoked.contains(&***action)).cloned());
            if kept.len() == before.actions.len() {
                return Ok(());
            }
        }
        let after = (!kept.is_empty()).then(|| Arc::new(Grant { actions: kept, ..Grant::clone(&before) }));
        self.emit(Event::GrantSet { number, before: Some(before), after })
    }
}
