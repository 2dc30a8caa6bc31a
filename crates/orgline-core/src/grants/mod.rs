//! Grants on resources, and what follows from them by inheritance.

mod rules;

use crate::{FactNo, Grant, NodeNo, ResourceType, Text, View, draft::distinct, groups::Reach, projection::*};
use foldhash::HashMap;
use std::sync::Arc;

pub(crate) const EVERY_ACTION: &str = "*";

/// All that a node may do with one resource, merged from its own grants and those it inherits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resource {
    pub namespace: Text,
    pub code: Text,
    /// That of the oldest grant.
    pub resource_type: ResourceType,
    pub actions: Vec<Text>,
    /// Who holds the grants, oldest grant first.
    pub via: Vec<NodeNo>,
}

/// Something that a person may or may not do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct AccessCheck {
    pub namespace: String,
    pub resource: String,
    /// Without one, any grant counts.
    pub action: Option<String>,
}

impl AccessCheck {
    /// That action on that resource.
    pub fn new(namespace: &str, resource: &str, action: Option<&str>) -> AccessCheck {
        AccessCheck { namespace: namespace.into(), resource: resource.into(), action: action.map(str::to_owned) }
    }
}

/// The holders of some grants, by whom those pass to.
#[derive(Default, PartialEq)]
pub(crate) struct Grantees {
    pub people: Vec<NodeNo>,
    /// Units whose own members have them.
    pub direct: Vec<NodeNo>,
    /// Units and groups below which everyone has them.
    pub deep: Vec<NodeNo>,
}

/// Who has a grant.
#[derive(Clone, Copy)]
pub(crate) enum Passing {
    /// The person who holds it.
    Holder,
    /// The unit's own members.
    Direct,
    /// Everyone below the unit or the group.
    Deep,
}

impl Passing {
    pub(crate) fn of(grant: &Grant) -> Passing {
        match grant.holder {
            person if person.is_person() => Passing::Holder,
            unit if unit.is_unit() && !grant.inherit => Passing::Direct,
            _ => Passing::Deep,
        }
    }
}

pub(crate) fn rank_of(namespace: &str, resource: &str) -> u64 {
    fingerprint((namespace, resource))
}

/// Each action once, and `*` alone.
pub(crate) fn merged_actions(actions: Vec<Text>) -> Vec<Text> {
    if actions.iter().any(|action| &**action == EVERY_ACTION) { vec![EVERY_ACTION.into()] } else { distinct(actions) }
}

/// The codes whose grants cover a resource: itself, `books:*` for `books:1`, and `*`.
pub(crate) fn covering_codes(resource: &str) -> Vec<String> {
    let prefixes = resource.match_indices(':').map(|(at, _)| &resource[..=at]).chain([""]);
    let grantable = prefixes.filter(|prefix| prefix.len() < crate::limits::MAX_NAME_BYTES);
    distinct(grantable.map(|prefix| format!("{prefix}*")).chain([resource.to_owned()]).collect())
}

pub(crate) fn allows(grant: &Grant, action: Option<&str>) -> bool {
    action.is_none_or(|asked| grant.actions.iter().any(|held| **held == *asked || &**held == EVERY_ACTION))
}

impl View {
    pub(crate) fn grant_at(&self, number: FactNo) -> Option<Arc<Grant>> {
        if let Fact::Grant(grant) = self.get(&FACTS, number) { Some(grant) } else { None }
    }

    pub(crate) fn grants_of(&self, holder: NodeNo) -> Vec<(FactNo, Arc<Grant>)> {
        self.facts(self.scan(List::Grants(holder)), View::grant_at)
    }

    /// The grants of a list that are on exactly that resource.
    pub(crate) fn grants_on(&self, list: List, namespace: &str, resource: &str) -> Vec<(FactNo, Arc<Grant>)> {
        let mut grants = self.facts(self.scan_rank(list, rank_of(namespace, resource)), View::grant_at);
        grants.retain(|(_, grant)| *grant.namespace == *namespace && *grant.resource == *resource);
        grants
    }

    /// What was granted to the node itself, oldest first.
    pub fn grants(&self, node: NodeNo, namespace: Option<&str>) -> Vec<Arc<Grant>> {
        let grants = self.grants_of(node).into_iter().map(|(_, grant)| grant);
        grants.filter(|grant| namespace.is_none_or(|namespace| *grant.namespace == *namespace)).collect()
    }

    /// Whether a grant to something that `node` is in passes down to it.
    fn passes_to(&self, grant: &Grant, node: NodeNo) -> bool {
        grant.inherit || !grant.holder.is_unit() || grant.holder == node || self.seat(node, grant.holder).is_some()
    }

    /// What was granted to the node or to anything that it inherits from. Nothing for a disabled person.
    pub fn resources(
        &self,
        node: NodeNo,
        namespace: Option<&str>,
        resource_type: Option<ResourceType>,
    ) -> Vec<Resource> {
        let mut resources = self.resources_within(&self.reach(node));
        resources.retain(|resource| {
            namespace.is_none_or(|namespace| *resource.namespace == *namespace)
                && resource_type.is_none_or(|resource_type| resource.resource_type == resource_type)
        });
        resources
    }

    pub(crate) fn resources_within(&self, reach: &Reach) -> Vec<Resource> {
        let node = reach.nodes()[0];
        if node.is_person() && reach.disabled {
            return Vec::new();
        }
        let held = reach.nodes().iter().flat_map(|&holder| self.grants_of(holder));
        let mut grants: Vec<_> = held.filter(|(_, grant)| self.passes_to(grant, node)).collect();
        grants.sort_unstable_by_key(|(number, _)| *number);
        let mut resources: Vec<Resource> = Vec::new();
        let mut places = HashMap::default();
        for (_, grant) in &grants {
            let at = *places.entry((&grant.namespace, &grant.resource)).or_insert(resources.len());
            match resources.get_mut(at) {
                Some(resource) => {
                    resource.actions = merged_actions([&resource.actions[..], &grant.actions].concat());
                    resource.via.push(grant.holder);
                }
                None => resources.push(Resource {
                    namespace: grant.namespace.clone(),
                    code: grant.resource.clone(),
                    resource_type: grant.resource_type,
                    actions: grant.actions.clone(),
                    via: vec![grant.holder],
                }),
            }
        }
        resources
    }

    fn covering_grants(&self, list: List, namespace: &str, codes: &[String], action: Option<&str>) -> Vec<Arc<Grant>> {
        if self.size(list).count(true) == 0 {
            return Vec::new();
        }
        let grants = codes.iter().flat_map(|code| self.grants_on(list, namespace, code)).map(|(_, grant)| grant);
        grants.filter(|grant| allows(grant, action)).collect()
    }

    /// Whether the person may do that. A grant on `books:*` covers `books:1`; without an action, any grant counts.
    pub fn can(&self, person: NodeNo, namespace: &str, resource: &str, action: Option<&str>) -> bool {
        self.can_within(&self.reach(person), namespace, resource, action)
    }

    /// [`View::can`] for each check, in order.
    pub fn can_each(&self, person: NodeNo, checks: &[AccessCheck]) -> Vec<bool> {
        let reach = self.reach(person);
        let can =
            |check: &AccessCheck| self.can_within(&reach, &check.namespace, &check.resource, check.action.as_deref());
        checks.iter().map(can).collect()
    }

    fn can_within(&self, reach: &Reach, namespace: &str, resource: &str, action: Option<&str>) -> bool {
        !reach.disabled && self.nearest_holder(reach, namespace, resource, action).is_some()
    }

    /// The nearest node whose grant allows it to the start of the reach.
    fn nearest_holder(&self, reach: &Reach, namespace: &str, resource: &str, action: Option<&str>) -> Option<NodeNo> {
        let (person, codes) = (reach.nodes()[0], covering_codes(resource));
        let mut grants =
            reach.nodes().iter().flat_map(|&n| self.covering_grants(List::Grants(n), namespace, &codes, action));
        Some(grants.find(|grant| self.passes_to(grant, person))?.holder)
    }

    /// One shortest chain from the person to the holder of a grant that allows it. For their own grant, the person.
    pub(crate) fn why_can(&self, person: NodeNo, check: &AccessCheck) -> Option<Vec<NodeNo>> {
        let reach = self.reach(person);
        let holder = self.nearest_holder(&reach, &check.namespace, &check.resource, check.action.as_deref())?;
        if holder == person { Some(vec![person]) } else { reach.chain_to(holder) }
    }

    /// Who holds the grants that allow it.
    pub(crate) fn grantees(&self, check: &AccessCheck) -> Grantees {
        let (mut grantees, codes) = (Grantees::default(), covering_codes(&check.resource));
        for grant in self.covering_grants(List::AllGrants, &check.namespace, &codes, check.action.as_deref()) {
            match Passing::of(&grant) {
                Passing::Holder => grantees.people.push(grant.holder),
                Passing::Direct => grantees.direct.push(grant.holder),
                Passing::Deep => grantees.deep.push(grant.holder),
            }
        }
        grantees
    }

    /// How many grants [`View::grantees`] reads, counted up to `most`.
    pub(crate) fn count_grants(&self, check: &AccessCheck, most: usize) -> usize {
        let ranks = covering_codes(&check.resource).into_iter().map(|code| rank_of(&check.namespace, &code));
        ranks.flat_map(|rank| self.scan_rank(List::AllGrants, rank)).take(most).count()
    }
}

impl Editor {
    pub(crate) fn set_grant(&mut self, number: FactNo, grant: Option<&Arc<Grant>>) {
        let before = self.grant_at(number);
        for list_of in [|grant: &Grant| List::Grants(grant.holder), |_: &Grant| List::AllGrants] {
            let filed = |grant: &Arc<Grant>| (list_of(grant), rank_of(&grant.namespace, &grant.resource));
            self.refile(number, before.as_ref().map(filed), grant.map(filed));
        }
        self.put_fact(number, grant.cloned().map_or(Fact::Absent, Fact::Grant));
    }
}
