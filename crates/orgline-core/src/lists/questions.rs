//! The lists that can be asked for, with their filters and sorts.

use super::{Contents, Cursor, Listing};
use crate::{GroupKind, NodeNo, NodeType, Search, Time, View, projection::List, search::collation_key};
use std::sync::Arc;

/// An order other than the usual one, which is by `order` and then by creation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// Ignoring case and accents; Chinese by its pinyin.
    Name,
    CreatedAsc,
    CreatedDesc,
    UpdatedAsc,
    UpdatedDesc,
}

/// Which nodes of a type. The default is all that are enabled.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Filter {
    /// Units below a unit; groups kept in it; people in a unit or a group, or reporting to a person.
    pub within: Option<NodeNo>,
    /// Takes `within` to any depth.
    pub deep: bool,
    /// For groups.
    pub kind: Option<GroupKind>,
    /// Matches as a search does. Blank text matches everything.
    pub text: Option<String>,
    /// Updated at or after this time.
    pub updated_since: Option<Time>,
    pub include_disabled: bool,
}

impl Filter {
    /// Every node, the disabled ones too.
    pub fn everything() -> Filter {
        Filter { include_disabled: true, ..Filter::default() }
    }
}

impl View {
    /// The enabled root units.
    pub fn organizations(&self, sort: Option<Sort>) -> Listing {
        let roots = Listing::new(self, Contents::Set(List::Children(None)), false);
        if sort.is_none() {
            roots
        } else {
            Listing::found_among(self, roots.known_total(), sort, move |_| roots.to_vec())
        }
    }

    /// The units directly below a unit.
    pub fn children(&self, unit: NodeNo, include_disabled: bool) -> Listing {
        Listing::new(self, Contents::Set(List::Children(Some(unit))), include_disabled)
    }

    /// Every unit below a unit, depth first.
    pub fn descendants(&self, unit: NodeNo, include_disabled: bool) -> Listing {
        Listing::new(self, Contents::Descendants(unit), include_disabled)
    }

    /// The groups kept in a unit.
    pub fn kept_groups(&self, unit: NodeNo, kind: Option<GroupKind>) -> Listing {
        self.list(NodeType::Group, &Filter { within: Some(unit), kind, ..Filter::default() }, None)
    }

    /// The people in a unit or a group; with `deep`, everyone whose flat groups hold it.
    pub fn members(&self, node: NodeNo, deep: bool, include_disabled: bool) -> Listing {
        match (deep, node.is_unit()) {
            (false, _) => Listing::new(self, Contents::Set(List::Members(node)), include_disabled),
            (true, true) => Listing::new(self, Contents::SubtreePeople(node), include_disabled),
            (true, false) => Listing::found(self, None, move |view| {
                view.people_below([node], include_disabled).into_iter().map(|slot| slot.node()).collect()
            }),
        }
    }

    /// The people, units and groups that a group lists.
    pub fn entries(&self, group: NodeNo, include_disabled: bool) -> Listing {
        Listing::new(self, Contents::Entries(group), include_disabled)
    }

    /// Those who have the person among their superiors; with `deep`, at any remove.
    pub fn subordinates(&self, person: NodeNo, deep: bool, include_disabled: bool) -> Listing {
        if !deep {
            return Listing::new(self, Contents::Set(List::Subordinates(person)), include_disabled);
        }
        Listing::found(self, None, move |view| {
            let below = view.all_subordinates(vec![person]).into_iter();
            below.filter(|&person| include_disabled || !view.is_disabled(person)).collect()
        })
    }

    /// The enabled people whose [manager](View::manager) this is.
    pub fn reports(&self, person: NodeNo, sort: Option<Sort>) -> Listing {
        let subordinates = self.size(List::Subordinates(person));
        // Anyone may lie behind a subordinate who is disabled.
        let at_most = Some(subordinates.count(true)).filter(|&all| all == subordinates.count(false));
        Listing::found_among(self, at_most, sort, move |view| view.managed_by(person))
    }

    /// The tops of the reporting lines: enabled people who are in one, and have no [manager](View::manager).
    pub fn top_managers(&self) -> Listing {
        Listing::found(self, None, |view| {
            let everyone = view.scan_after(List::All(NodeType::Person), None, false).nodes();
            everyone.filter(|&person| view.is_top_manager(person)).collect()
        })
    }

    /// Everyone for whom [`View::can`] is true.
    pub fn people_who_can(&self, namespace: &str, resource: &str, action: Option<&str>) -> Listing {
        let (namespace, resource, action) = (namespace.to_owned(), resource.to_owned(), action.map(str::to_owned));
        Listing::found(self, None, move |view| view.allowed_people(&namespace, &resource, action.as_deref()))
    }

    /// Best match first.
    pub fn search(&self, search: &Search) -> Listing {
        Listing::new(self, Contents::Search(Arc::new(search.clone())), search.include_disabled)
    }

    /// The nodes of a type that pass a filter.
    pub fn list(&self, node_type: NodeType, filter: &Filter, sort: Option<Sort>) -> Listing {
        let Filter { within, deep, kind, updated_since, include_disabled, .. } = *filter;
        let text = filter.text.clone().filter(|text| !text.trim().is_empty());
        let scope = self.scope(node_type, within, deep, include_disabled);
        if text.is_none() && kind.is_none() && updated_since.is_none() && sort.is_none() {
            return scope;
        }
        let search = text.map(|text| Search { text, under: within, deep, types: vec![node_type], include_disabled });
        let at_most = if search.is_none() { scope.known_total() } else { None };
        Listing::found_among(self, at_most, sort, move |view| {
            let mut nodes = search.as_ref().map_or_else(|| scope.to_vec(), |search| view.search_all(search));
            nodes.retain(|&node| {
                kind.is_none_or(|kind| view.group_kind(node) == kind)
                    && updated_since.is_none_or(|since| view.updated_at(node) >= since)
            });
            nodes
        })
    }

    fn scope(&self, node_type: NodeType, within: Option<NodeNo>, deep: bool, include_disabled: bool) -> Listing {
        let Some(within) = within else {
            return Listing::new(self, Contents::Set(List::All(node_type)), include_disabled);
        };
        match node_type {
            NodeType::Person if within.is_person() => self.subordinates(within, deep, include_disabled),
            NodeType::Person => self.members(within, deep, include_disabled),
            NodeType::Unit if !deep => self.children(within, include_disabled),
            NodeType::Group if !deep => Listing::new(self, Contents::Set(List::Kept(within)), true),
            NodeType::Unit => Listing::found(self, None, move |view| {
                let below = view.subtree(within).into_iter().skip(1).map(|(unit, _)| unit);
                below.filter(|&unit| include_disabled || !view.is_disabled(unit)).collect()
            }),
            NodeType::Group => Listing::found(self, None, move |view| {
                view.subtree(within).into_iter().flat_map(|(unit, _)| view.scan(List::Kept(unit)).nodes()).collect()
            }),
        }
    }

    /// Whether [`Filter::within`] holds the node.
    pub(crate) fn in_scope(&self, node: NodeNo, within: NodeNo, deep: bool) -> bool {
        match (node.is_person(), within.node_type(), deep) {
            (false, _, false) => self.parent(node) == Some(within),
            (false, _, true) => self.is_within(self.parent(node), within),
            (true, NodeType::Person, false) => self.superiors(node).contains(&within),
            (true, NodeType::Person, true) => self.all_superiors(vec![node]).contains(&within),
            (true, NodeType::Unit, false) => self.units_of(node).contains(&within),
            (true, NodeType::Group, false) => self.entry(within, node).is_some(),
            (true, _, true) => self.reach(node).holds(within),
        }
    }

    /// Bytes that sort as the list does.
    pub(super) fn sort_key(&self, node: NodeNo, sort: Option<Sort>) -> Cursor {
        let Some(sort) = sort else { return Cursor::of(self.standing(node).0) };
        let mut key = Cursor::from_bytes(&[]);
        match sort {
            Sort::Name => {
                key.0.extend(
                    self.last_profile(node).map(|profile| collation_key(profile.name())).unwrap_or_default().bytes(),
                );
                key.0.push(0);
            }
            Sort::UpdatedAsc | Sort::UpdatedDesc => key.0.extend((self.updated_at(node) ^ Time::MIN).to_be_bytes()),
            Sort::CreatedAsc | Sort::CreatedDesc => {}
        }
        key.0.extend(node.to_bits().to_be_bytes());
        if matches!(sort, Sort::CreatedDesc | Sort::UpdatedDesc) {
            key.0.iter_mut().for_each(|byte| *byte = !*byte);
        }
        key
    }
}
