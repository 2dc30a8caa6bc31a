//! What an export holds. A link that leads out of it is left out.

use crate::text::quote;
use foldhash::HashSet;
use orgline_core::{Code, Filter, Membership, NodeNo, NodeType, Refusal, Relation, View};

pub(super) struct Scope<'v> {
    pub(super) view: &'v View,
    /// The top of a subtree. `None` for the whole directory.
    pub(super) subtree: Option<NodeNo>,
    pub(super) tops: Vec<NodeNo>,
    /// Depth first.
    pub(super) units: Vec<NodeNo>,
    pub(super) people: Vec<NodeNo>,
    pub(super) groups: Vec<NodeNo>,
    nodes: HashSet<NodeNo>,
}

impl<'v> Scope<'v> {
    pub(super) fn of(view: &'v View, unit: Option<&str>) -> Result<Scope<'v>, Refusal> {
        let find = |id| {
            let missing = || Refusal::new(Code::NotFound, format!("there is no unit with the id {}", quote(id)));
            view.find(NodeType::Unit, id).ok_or_else(missing)
        };
        let subtree = unit.map(find).transpose()?;
        let all = |node_type| view.list(node_type, &Filter::everything(), None).to_vec();
        let tops = subtree.map_or_else(
            || all(NodeType::Unit).into_iter().filter(|&unit| view.parent(unit).is_none()).collect(),
            |top| vec![top],
        );
        let with_descendants = |&top: &NodeNo| [top].into_iter().chain(view.descendants(top, true).to_vec());
        let units: Vec<NodeNo> = tops.iter().flat_map(with_descendants).collect();
        let mut nodes: HashSet<NodeNo> = units.iter().copied().collect();
        let mut people = subtree.map_or_else(|| all(NodeType::Person), |top| view.members(top, true, true).to_vec());
        // The past still counts an erased person, but holds nothing of them that could be imported.
        people.retain(|&person| !view.is_erased(person));
        let mut groups = all(NodeType::Group);
        groups.retain(|&group| subtree.is_none() || view.parent(group).is_some_and(|unit| nodes.contains(&unit)));
        nodes.extend(people.iter().chain(&groups));
        Ok(Scope { view, subtree, tops, units, people, groups, nodes })
    }

    pub(super) fn holds(&self, node: NodeNo) -> bool {
        self.nodes.contains(&node)
    }

    /// `None` for a node outside.
    pub(super) fn id(&self, node: NodeNo) -> Option<String> {
        self.view.profile(node).filter(|_| self.holds(node)).map(|profile| profile.id().to_owned())
    }

    pub(super) fn seats(&self, person: NodeNo) -> Vec<(String, Membership)> {
        self.view.memberships(person).into_iter().filter_map(|seat| Some((self.id(seat.unit)?, seat))).collect()
    }

    pub(super) fn related(&self, person: NodeNo, relation: Relation) -> Vec<String> {
        self.view.relation(person, relation).iter().filter_map(|link| self.id(link.node)).collect()
    }

    /// The line manager, and the dotted lines.
    pub(super) fn superiors(&self, person: NodeNo) -> (Option<String>, Vec<String>) {
        let links = self.view.relation(person, Relation::Superior);
        let mut ids = links.iter().map(|link| self.id(link.node));
        (ids.next().flatten(), ids.flatten().collect())
    }
}
